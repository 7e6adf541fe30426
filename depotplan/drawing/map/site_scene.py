"""The heat map: every site coloured by what the plan would cost with a depot there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from depotplan.drawing.charts.legend import Key
from depotplan.drawing.charts.symbols import Symbol
from depotplan.drawing.map.areas import Area
from depotplan.drawing.map.details import about_lane, about_place
from depotplan.drawing.map.plan_scene import (
    TOP_PRIORITY,
    Look,
    facility_labels,
    facility_marks,
    lay_out,
    network_and_plan,
    serving_facility,
    unplaced_note,
)
from depotplan.drawing.map.scene import Flows, Scene, rgb
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import Network
from depotplan.model.wording import counted, percent
from depotplan.planning.siting.results import NEAR_MISS
from depotplan.results.plan import Plan

# The best is the green that stands out most from the ground, and lightness runs one way. Red is kept for trouble.
_HEAT = {
    False: ("#00512c", "#14853f", "#58b365", "#a5cf8d", "#cfd8b6", "#dcdcd4"),
    True: ("#b9fb9a", "#62d96f", "#2fae6b", "#2b8567", "#3f6260", "#474d57"),
}
# The classes are narrow at the cheap end, where the choice is made.
_CLASS_SHARES = (0.03, 0.1, 0.25, 0.45, 0.7, 1.0)


@dataclass(frozen=True, eq=False)
class SiteValues:
    """Lower is better, and NaN is a site with no complete plan. `facility` names the depot that is being placed."""

    sites: Sequence[str]
    values: Floats
    title: str
    describe: Callable[[float], str]
    facility: str = ""


def site_scene(result: Plan | Network, heat: SiteValues, look: Look) -> Scene:
    network, plan = network_and_plan(result)
    layout = lay_out(network, plan, serving_facility(network, plan), look)
    colours = _HEAT[look.theme.dark]
    marks, facility_keys = facility_marks(network, layout, look, named=False)
    marks.put(slice(network.first_town, network.place_count), Symbol.RING, look.neutral)
    town = network.towns.names.find_all(heat.sites)
    places = network.first_town + town[town >= 0]
    values = heat.values[town >= 0]
    works = np.isfinite(values)
    ranked = np.sort(heat.values[np.isfinite(heat.values)])
    keys = [Key(f"{heat.title} with {heat.facility} at each site" if heat.facility else heat.title, heading=True)]
    labels = facility_labels(network)
    areas = []
    if len(ranked):
        limits = np.unique(np.quantile(ranked, _CLASS_SHARES, method="inverted_cdf"))
        shades = [colours[at] for at in np.linspace(0, len(colours) - 1, len(limits)).round().astype(int)]
        grade = np.searchsorted(limits, values[works])
        marks.symbol[places[works]] = Symbol.DOT
        marks.colour[places[works]] = np.array([rgb(shade) for shade in shades])[grade]
        marks.priority[places[works]] = 1 - np.searchsorted(ranked, values[works]) / len(ranked)
        marks.area[places[works]] = 0.6 - 0.05 * grade
        best = int(np.argmin(np.where(np.isfinite(heat.values), heat.values, np.inf)))
        keys.append(Key(f"Best: {heat.sites[best]}, {heat.describe(ranked[0])}", Symbol.STAR, look.theme.base))
        keys += [
            Key(f"Up to {heat.describe(limit)}", Symbol.DOT, shade) for limit, shade in zip(limits, shades, strict=True)
        ]
        if town[best] >= 0:
            place = network.first_town + int(town[best])
            marks.put(place, Symbol.STAR, look.theme.base)
            marks.priority[place], labels[place] = TOP_PRIORITY, f"Best: {heat.sites[best]}"
        if not layout.is_diagram:
            near = places[values <= ranked[0] + NEAR_MISS * abs(ranked[0])]
            areas.append(Area.around(layout, near, network.first_town, rgb(colours[1]), look.theme))
            keys.append(Key(f"Shaded: within {percent(NEAR_MISS)} of the best", Symbol.SWATCH, colours[3]))
    if not works.all():
        marks.put(places[~works], Symbol.CROSS, look.theme.muted)
        marks.area[places[~works]] = 0.3
        keys.append(Key("No complete plan", Symbol.CROSS, look.theme.muted))
    if len(places) < len(network.towns):
        keys.append(Key("Not costed", Symbol.RING, look.neutral))
    if others := int((town < 0).sum()):
        facility_keys.append(Key(f"Not coloured: {counted(others, 'site')} outside the towns."))
    value_at = dict(zip(places.tolist(), values.tolist(), strict=True))

    def about(place: int) -> list[str]:
        if place not in value_at:
            return about_place(network, None, place)
        return [network.place_names[place], *_about_site(heat, ranked, value_at[place])]

    none: Ints = np.zeros(0, np.int64)
    return Scene(
        network,
        look.theme,
        layout,
        marks,
        Flows(none, none, np.zeros(0), none, np.zeros(0, bool), none),
        (*keys, *facility_keys, *unplaced_note(network, layout, look)),
        about,
        partial(about_lane, network, None),
        labels,
        areas=tuple(areas),
    )


def _about_site(heat: SiteValues, ranked: Floats, value: float) -> list[str]:
    if not np.isfinite(value):
        return ["No complete plan from here"]
    return [f"{heat.title}: {heat.describe(value)}", f"Rank {np.searchsorted(ranked, value) + 1:,} of {len(ranked):,}"]
