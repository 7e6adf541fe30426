"""Finds where a place lies from its distances to three or more places that are known."""

import numpy as np

from depotplan.geography.distances import EARTH_RADIUS_KM
from depotplan.geography.places import evidence
from depotplan.geography.places.evidence import MOST_LINKS, Links
from depotplan.geography.places.sphere import km_apart
from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Progress

_BEARINGS = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_AT_ONCE = 500
_STEPS = 14
_WORST_TYPICAL_MISFIT = 0.15
_CLEAR_LEAD = 1.0


class _Surroundings:
    """For each of some places, a row of the known points that it has distances to, the nearest first. NaN pads it."""

    def __init__(self, places: Ints, links: Links, points: Floats, scale: float) -> None:
        self._scale = scale
        self.points = np.full((len(places), MOST_LINKS, 3), np.nan)
        self.distance = np.full((len(places), MOST_LINKS), np.nan)
        starts = np.searchsorted(links.place, places)
        ends = np.searchsorted(links.place, places, side="right")
        is_known = np.isfinite(points[:, 0])
        for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
            # A distance that is given both ways, or to two places in one town, counts once.
            seen: dict[bytes, int] = {}
            for link in range(start, end):
                if is_known[links.other[link]]:
                    seen.setdefault(points[links.other[link]].tobytes(), link)
            own = list(seen.values())
            self.points[row, : len(own)] = points[links.other[own]]
            self.distance[row, : len(own)] = links.distance[own]
        self.counts = np.isfinite(self.distance).sum(axis=1)

    def misfits(self, trials: Floats) -> Floats:
        """For each place, each of its trial points and each of its links."""
        cosine = np.clip(trials @ self.points.transpose(0, 2, 1), -1, 1)
        return evidence.misfit(self.distance[:, None], EARTH_RADIUS_KM * np.arccos(cosine), self._scale)

    def scores(self, trials: Floats) -> Floats:
        return np.nansum(evidence.log_likelihood(self.misfits(trials)), axis=2)


def trilaterate(places: Ints, links: Links, points: Floats, scale: float, progress: Progress) -> Floats:
    """A point for each of `places`. NaN where the distances are too few, disagree, or allow two places far apart."""
    found = np.full((len(places), 3), np.nan)
    known_counts = np.bincount(links.place, np.isfinite(points[links.other, 0]), len(points))
    hopeful = np.flatnonzero(known_counts[places] >= 3)
    for start in range(0, len(hopeful), _AT_ONCE):
        progress.check()
        rows = hopeful[start : start + _AT_ONCE]
        found[rows] = _best_points(_Surroundings(places[rows], links, points, scale), scale)
    return found


def likeliest_scale(links: Links, points: Floats, progress: Progress) -> float | None:
    """Where no distance joins two known places: km or miles, if the rest can be placed far better by one of them."""
    wanted = np.flatnonzero(np.isnan(points[:, 0]) & (links.degree >= 3))[:_AT_ONCE]
    own = np.isin(links.place, wanted) & np.isfinite(points[links.other, 0])
    if not own.any():
        return None
    typical = {}
    for scale in evidence.USUAL_SCALES:
        trial = points.copy()
        trial[wanted] = trilaterate(wanted, links, points, scale, progress)
        misfits = evidence.misfit(links.distance, links.straight_km(trial), scale)[own]
        typical[scale] = np.nan_to_num(np.abs(misfits), nan=_WORST_TYPICAL_MISFIT).mean()
    better, worse = sorted(typical, key=lambda scale: typical[scale])
    return better if typical[better] < typical[worse] / 2 else None


def _best_points(around: _Surroundings, scale: float) -> Floats:
    """Starts on the circle around the nearest known place, once at its best point and once on the far side of it."""
    rows = np.arange(len(around.counts))
    radius = around.distance[:, 0] / scale
    circle = _circles(around.points[:, 0], radius, _BEARINGS)
    scores = around.scores(circle)
    first = scores.argmax(axis=1)
    is_far_side = np.cos(_BEARINGS - _BEARINGS[first, None]) < 0.3
    second = np.where(is_far_side, scores, -np.inf).argmax(axis=1)
    both = np.stack([_climbed(around, circle[rows, start], radius) for start in (first, second)], axis=1)
    scores = around.scores(both)
    best = both[rows, scores.argmax(axis=1)]
    # Known places in one line cannot tell a point from its mirror image.
    is_two_places = km_apart(both[:, 0], both[:, 1]) > np.maximum(0.7 * radius, 30)
    is_mirrored = is_two_places & (np.ptp(scores, axis=1) < _CLEAR_LEAD)
    typical = np.nanmean(np.abs(around.misfits(best[:, None])[:, 0]), axis=1)
    best[is_mirrored | (typical > _WORST_TYPICAL_MISFIT) | (around.counts < 3)] = np.nan
    return best


def _climbed(around: _Surroundings, points: Floats, radius: Floats) -> Floats:
    """Steps to the best of the points around, in ever shorter steps."""
    for step in range(_STEPS):
        trials = np.concatenate([points[:, None], _circles(points, 0.35 * radius * 0.78**step, _BEARINGS[::4])], axis=1)
        points = trials[np.arange(len(points)), around.scores(trials).argmax(axis=1)]
    return points


def _circles(centres: Floats, radius_km: Floats, bearings: Floats) -> Floats:
    east = np.cross([0, 0, 1], centres)
    east /= np.maximum(np.linalg.norm(east, axis=1, keepdims=True), 1e-12)
    north = np.cross(centres, east)
    outwards = north[:, None] * np.cos(bearings)[:, None] + east[:, None] * np.sin(bearings)[:, None]
    angle = radius_km[:, None, None] / EARTH_RADIUS_KM
    return centres[:, None] * np.cos(angle) + outwards * np.sin(angle)
