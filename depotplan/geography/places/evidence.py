"""The workbook's own distances, as evidence of where its places are.

A *link* is one known distance, seen from one of its ends. The *scale* is the workbook's distance for each km of
straight line: it holds both the detour and the unit, which may be unknown.
"""

from dataclasses import dataclass

import numpy as np

from depotplan.geography.places.records import KnownDistances
from depotplan.geography.places.sphere import km_apart
from depotplan.model.arrays import Flags, Floats, Ints

MOST_LINKS = 16
# Road km and road miles.
USUAL_SCALES = (1.25, 1.25 / 1.609344)
_FEWEST_TO_FIT = 5
# A town is not a point, so a few km count for little on a short trip.
_SLACK_KM = 8
# A road may go far round a bay, but cannot be much shorter than usual.
_USUAL_SHORTFALL = 0.10
_USUAL_EXCESS = 0.18
_TOO_SHORT = -0.35
_TOO_LONG = 0.45
_LOOSE_FIT = 0.18


@dataclass(frozen=True, eq=False)
class Links:
    """Sorted by place. `degree` counts each place's distances before they were thinned to `MOST_LINKS`."""

    place: Ints
    other: Ints
    distance: Floats
    degree: Ints

    def straight_km(self, points: Floats) -> Floats:
        """NaN where either end has no point."""
        return km_apart(points[self.place], points[self.other])


def links_of(known: KnownDistances | None, place_count: int) -> Links:
    """Each place keeps its shortest distances, which tell most, and an even spread of the rest."""
    known = known or KnownDistances(np.zeros(0, int), np.zeros(0, int), np.zeros(0))
    usable = np.flatnonzero(_are_real(known.distance) & (known.origin != known.destination))
    usable = usable[np.argsort(known.distance[usable])]
    place = np.stack([known.origin[usable], known.destination[usable]], axis=1).ravel()
    other = np.stack([known.destination[usable], known.origin[usable]], axis=1).ravel()
    order = np.argsort(place, kind="stable")
    degree = np.bincount(place, minlength=place_count)
    rank = np.arange(len(place)) - np.repeat(np.cumsum(degree) - degree, degree)
    half = MOST_LINKS // 2
    stride = np.repeat(np.maximum(np.ceil((degree - half) / half), 1).astype(int), degree)
    kept = order[(rank < half) | ((rank - half) % stride == 0)]
    return Links(place[kept], other[kept], known.distance[usable[kept // 2]], degree)


def _are_real(distance: Floats) -> Flags:
    """Planners write 0, or one huge figure such as 9999, where there is no lane."""
    real = np.isfinite(distance) & (distance > 0)
    largest = distance[real].max(initial=0)
    is_largest = distance == largest
    next_largest = distance[real & ~is_largest].max(initial=0)
    is_mark = largest > 1.5 * next_largest > 0 and (is_largest.sum() > 2 or set(f"{largest:.0f}") == {"9"})
    return real & ~is_largest if is_mark else real


def fit_scale(links: Links, points: Floats, fewest: int = _FEWEST_TO_FIT) -> float | None:
    """The median, which wrong matches do not move while they are fewer than half."""
    straight = links.straight_km(points)
    apart = straight > _SLACK_KM
    if apart.sum() < 2 * fewest:
        return None
    return float(np.median(links.distance[apart] / straight[apart]))


def misfit(distance: Floats, straight_km: Floats, scale: float) -> Floats:
    """Roughly the share by which a distance is longer than the map would have it."""
    return np.log((distance / scale + _SLACK_KM) / (straight_km + _SLACK_KM))


def log_likelihood(misfits: Floats) -> Floats:
    """Student's t, whose long tails forgive one mistyped distance."""
    deviations = misfits / np.where(misfits < 0, _USUAL_SHORTFALL, _USUAL_EXCESS)
    return -2.5 * np.log1p(deviations**2 / 4)


def _is_gross(misfits: Floats) -> Flags:
    return (misfits < _TOO_SHORT) | (misfits > _TOO_LONG)


@dataclass(frozen=True, eq=False)
class Verdicts:
    """For each place: the link that contradicts it most or -1, whether most do, and whether they bear it out."""

    worst_link: Ints
    is_refuted: Flags
    is_borne_out: Flags


def judge(links: Links, points: Floats, scale: float, is_given: Flags) -> Verdicts:
    """A distance that does not fit is held against only one of its ends, the likelier culprit."""
    count = len(points)
    misfits = misfit(links.distance, links.straight_km(points), scale)
    measured = np.bincount(links.place, np.isfinite(misfits), count)
    gross = _is_gross(misfits)
    share = np.bincount(links.place, gross, count) / np.maximum(measured, 1)
    # A misplaced depot spoils the distances of all its towns, so where both ends fit badly the busier is blamed.
    suspicion = np.where(share >= 0.5, 1 + links.degree, share)
    suspicion[is_given] = -1
    blamed = gross & (suspicion[links.place] >= suspicion[links.other])
    blamed_count = np.bincount(links.place, blamed, count)
    heard = measured - np.bincount(links.place, gross & ~blamed, count)
    is_refuted = (blamed_count > 0) & (2 * blamed_count >= heard)
    # A namesake not far off spoils no one distance badly, but all of them somewhat.
    sizes = np.where(gross & ~blamed, 0, np.nan_to_num(np.abs(misfits)))
    usual_size = np.median(sizes[sizes > 0]) if sizes.any() else 0
    is_loose = (heard >= 2) & (np.bincount(links.place, sizes, count) > heard * max(_LOOSE_FIT, 3 * usual_size))
    is_suspect = is_refuted | is_loose
    telling = np.flatnonzero((is_suspect[links.place] & (sizes > 0)) | (blamed & (misfits < _TOO_SHORT)))
    telling = telling[np.argsort(np.abs(misfits[telling]))]
    worst_link = np.full(count, -1)
    # Of several links of one place the last, which fits worst, is the one that stays.
    worst_link[links.place[telling]] = telling
    return Verdicts(worst_link, is_refuted, (heard >= 2) & (blamed_count == 0))
