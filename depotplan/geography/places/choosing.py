"""Picks one candidate for each place, by its weight, the other places and the workbook's distances.

A *score* is the logarithm of how likely a candidate is, so that each kind of evidence adds to it. Each place is judged
against the present picks of the others, for a few rounds (iterated conditional modes).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from depotplan.geography.places import evidence
from depotplan.geography.places.evidence import Links
from depotplan.geography.places.records import Candidate
from depotplan.geography.places.sphere import NearestPoints, km_apart, vectors
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.progress import Progress

_ROUNDS = 3
_SURE = 0.8
_SAME_PLACE_KM = 1
_SAME_TOWN_KM = 12
_LEAST_SPACING_KM = 25
_CLOSE_CALL = 0.1
# The errors of one place's distances go together, so many of them tell little more than a few.
_INDEPENDENT_LINKS = 5
_FAVOUR_FOR_USUAL_SCALE = 2


@dataclass(frozen=True, eq=False)
class Choice:
    """For each place: its candidates' positions, likeliest first; its point or NaN; and its close rival or -1."""

    ranking: list[list[int]]
    points: Floats
    rival: Ints
    scale: float


class _Field:
    """The candidates of all places, in one row."""

    def __init__(self, candidates: Sequence[Sequence[Candidate]]) -> None:
        flat = [candidate for own in candidates for candidate in own]
        self.counts = np.array([len(own) for own in candidates], int)
        self.first = np.cumsum(self.counts) - self.counts
        self.owner = np.repeat(np.arange(len(candidates)), self.counts)
        self.points = vectors([one.match.latitude for one in flat], [one.match.longitude for one in flat])
        self.prior = np.log([one.weight for one in flat])
        self.contested = np.flatnonzero(self.counts[self.owner] > 1)
        self.has_any = self.counts > 0

    def order(self, scores: Floats) -> Ints:
        """By place, and then from the best down."""
        return np.lexsort((-scores, self.owner))

    def best(self, scores: Floats) -> Ints:
        """Of each place that has a candidate."""
        return self.order(scores)[self.first[self.has_any]]

    def picks(self, scores: Floats) -> tuple[Floats, Floats]:
        """The point of each place's best candidate, and the chance that it is the right one."""
        best = self.best(scores)
        points = np.full((len(self.counts), 3), np.nan)
        points[self.has_any] = self.points[best]
        odds = np.exp(scores - np.repeat(scores[best], self.counts[self.has_any]))
        chance = np.zeros(len(self.counts))
        chance[self.has_any] = 1 / np.bincount(self.owner, odds)[np.flatnonzero(self.has_any)]
        return points, chance


def choose(candidates: Sequence[Sequence[Candidate]], links: Links, progress: Progress) -> Choice:
    field = _Field(candidates)
    scores = field.prior
    for _ in range(_ROUNDS if len(field.contested) else 0):
        progress.check()
        scores = field.prior + _nearness(field, scores)
    scale = evidence.USUAL_SCALES[0]
    if len(links.place):
        scores, scale = _with_distances(field, scores, links, progress)
    points, _ = field.picks(scores)
    order = field.order(scores)
    positions = (order - field.first[field.owner]).tolist()
    ranking = [positions[first : first + count] for first, count in zip(field.first, field.counts, strict=True)]
    return Choice(ranking, points, _rivals(field, scores, points), evidence.fit_scale(links, points) or scale)


def _rivals(field: _Field, scores: Floats, points: Floats) -> Ints:
    """A namesake next door is the same town listed twice, or so near that the choice hardly matters."""
    best = np.repeat(scores[field.best(scores)], field.counts[field.has_any])
    is_close = scores - best > np.log(_CLOSE_CALL)
    rivals = np.flatnonzero(is_close & (km_apart(field.points, points[field.owner]) > _SAME_TOWN_KM))
    rivals = rivals[np.argsort(scores[rivals])]
    rival = np.full(len(points), -1)
    rival[field.owner[rivals]] = rivals - field.first[field.owner[rivals]]
    return rival


class _Neighbourhood:
    """How far a point lies from a set of places, and how far they usually lie from each other."""

    def __init__(self, points: Floats) -> None:
        self.points = np.unique(points, axis=0)
        self._nearest = NearestPoints(self.points)
        # Where there are enough, the second nearest counts, so that two wrong matches do not vouch for each other.
        self._rank = 1 if len(self.points) < 8 else 2
        usual_gap = np.quantile(self.gaps(self.points, self.points), 0.75, method="lower")
        self.spacing = max(float(usual_gap), _LEAST_SPACING_KM)

    def gaps(self, points: Floats, own: Floats) -> Floats:
        """A place is not its own neighbour, so `own` gives, for each point, the one of the set to leave out."""
        km, rows = self._nearest.to(points, self._rank + 1)
        is_own = km_apart(self.points[rows[:, :-1]], own[:, None]) < _SAME_PLACE_KM
        return np.where(is_own.any(axis=1), km[:, -1], km[:, -2])


def _nearness(field: _Field, scores: Floats) -> Floats:
    """Nothing for a candidate among the places that are sure, and less the further it lies outside them."""
    points, chance = field.picks(scores)
    # Where every name has namesakes, the surer half must do.
    sure = points[chance >= min(_SURE, np.quantile(chance[field.has_any], 0.5, method="lower"))]
    nearness = np.zeros(len(scores))
    if len(np.unique(sure, axis=0)) >= 3:
        around = _Neighbourhood(sure)
        gaps = around.gaps(field.points[field.contested], points[field.owner[field.contested]])
        excess = np.maximum(gaps / around.spacing - 1, 0)
        nearness[field.contested] = -1.25 * np.log1p(excess**2)
    return nearness


def far_from_the_rest(points: Floats) -> Flags:
    """Far by the usual gap between the places, and by the size of the area that they cover."""
    placed = np.flatnonzero(np.isfinite(points[:, 0]))
    is_far = np.zeros(len(points), bool)
    if len(np.unique(points[placed], axis=0)) >= 4:
        around = _Neighbourhood(points[placed])
        centre = np.median(around.points, axis=0)
        radius = np.median(km_apart(around.points, centre / max(float(np.linalg.norm(centre)), 1e-9)))
        is_far[placed] = around.gaps(points[placed], points[placed]) > max(4 * around.spacing, 1.5 * radius)
    return is_far


def _with_distances(field: _Field, start: Floats, links: Links, progress: Progress) -> tuple[Floats, float]:
    """A wrong depot spoils the fitted scale, so the usual scales are tried too, and the best fit of all is kept."""
    favours: dict[float, float] = dict.fromkeys(evidence.USUAL_SCALES, _FAVOUR_FOR_USUAL_SCALE)
    if fitted := evidence.fit_scale(links, field.picks(start)[0], fewest=2):
        favours.setdefault(fitted, 0)
    share = np.minimum(1, _INDEPENDENT_LINKS / np.bincount(links.place)[links.place])
    trials = []
    for scale, favour in favours.items():
        scores = _settled(field, start, links, share, scale, progress)
        misfits = evidence.misfit(links.distance, links.straight_km(field.picks(scores)[0]), scale)
        fit = np.nansum(share * evidence.log_likelihood(misfits))
        trials.append((favour + fit + start[field.best(scores)].sum(), scores, scale))
    _, scores, scale = max(trials, key=lambda trial: trial[0])
    return scores, scale


def _settled(field: _Field, start: Floats, links: Links, share: Floats, scale: float, progress: Progress) -> Floats:
    """Depots and towns take turns, depots first, since each has many towns to go by."""
    link_counts = np.bincount(links.place, minlength=len(field.counts))
    others_degree = np.bincount(links.place, links.degree[links.other], len(field.counts))
    is_busy = links.degree * link_counts > others_degree
    scores = start.copy()
    for turn in [is_busy, ~is_busy] * _ROUNDS:
        progress.check()
        points, chance = field.picks(scores)
        judged = field.contested[turn[field.owner[field.contested]]]
        # Every candidate of this turn is paired with every link of its place.
        counts = link_counts[field.owner[judged]]
        pair_owner = np.repeat(np.arange(len(judged)), counts)
        first_link = np.searchsorted(links.place, field.owner[judged])
        link = np.arange(counts.sum()) + np.repeat(first_link - np.cumsum(counts) + counts, counts)
        other = links.other[link]
        straight = km_apart(field.points[judged][pair_owner], points[other])
        misfits = evidence.misfit(links.distance[link], straight, scale)
        fit = share[link] * chance[other] * evidence.log_likelihood(misfits)
        scores[judged] = start[judged] + np.bincount(pair_owner, np.nan_to_num(fit), len(judged))
    return scores
