"""The scene of a plan that a search proposes, with the area around each new site that would do nearly as well."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from depotplan.drawing.charts.legend import Key
from depotplan.drawing.charts.symbols import Symbol
from depotplan.drawing.map.areas import Area
from depotplan.drawing.map.plan_scene import Look, plan_scene
from depotplan.drawing.map.scene import Scene
from depotplan.model.wording import percent
from depotplan.planning.siting.recommendation import Site
from depotplan.planning.siting.results import NEAR_MISS, NearMisses
from depotplan.results.plan import Plan

MOST_AREAS = 10
"""Any more would lie on top of one another."""
_MOST_WITH_SITES = 20
"""With more depots, labels that also name their sites would hide the map."""


def proposal_scene(plan: Plan, near_misses: Sequence[NearMisses], look: Look) -> Scene:
    scene = plan_scene(plan, look)
    if not scene.layout.is_diagram:
        has_few = plan.network.depots.in_use.sum() <= _MOST_WITH_SITES
        scene = replace(scene, labels={**scene.labels, **_labels_of_points(plan)} if has_few else {})
    if not near_misses or len(near_misses) > MOST_AREAS or scene.layout.is_diagram:
        return scene
    network = plan.network
    areas = []
    lines: dict[int, list[str]] = {}
    for each in near_misses:
        depot = network.find_place(each.depot, ("depot", "hub"))
        assert depot is not None
        places = network.town_places(each.towns)
        colour = int(scene.marks.colour[depot])
        areas.append(Area.around(scene.layout, np.append(places, depot), network.first_town, colour, look.theme))
        for place, total, solved in zip(places.tolist(), each.total_cost.tolist(), each.solved.tolist(), strict=True):
            amount = network.settings.money(total)
            lines.setdefault(place, []).append(f"Total with {each.depot} here: {'' if solved else 'at most '}{amount}")

    def about(place: int) -> list[str]:
        return [*scene.about_place(place), *lines.get(place, ())]

    keys = [*scene.keys, Key(f"Shaded: sites within {percent(NEAR_MISS)} of this total", Symbol.SWATCH, look.neutral)]
    if not all(each.complete for each in near_misses):
        keys.append(Key("Not every town was tried, so there may be more."))
    return replace(scene, areas=tuple(areas), keys=tuple(keys), about_place=about)


def _labels_of_points(plan: Plan) -> dict[int, str]:
    """A depot between towns is labelled by its nearest town, and not by its coordinates."""
    network = plan.network
    sites = {place: Site.of(network, place) for place in np.flatnonzero(network.depots.in_use).tolist()}
    return {place: f"{network.place_names[place]} {site.name}" for place, site in sites.items() if site.nearest_town}
