"""The scene of a network or of its plan, and the parts that other scenes build on."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from depotplan.drawing.charts.legend import Key
from depotplan.drawing.charts.symbols import Symbol
from depotplan.drawing.map.details import about_lane, about_place
from depotplan.drawing.map.layout import Layout, geographic_layout, placed_share
from depotplan.drawing.map.scene import Flows, Marks, Scene, rgb
from depotplan.drawing.map.tiers import tiered_layout
from depotplan.drawing.theme import DepotColours, Theme
from depotplan.geography.lanes import lanes_of
from depotplan.model.arrays import Floats, Ints
from depotplan.model.names import name_key
from depotplan.model.network import Network
from depotplan.model.wording import counted, number
from depotplan.results.deliveries import Deliveries
from depotplan.results.flow import Flow, Shipments
from depotplan.results.plan import Plan
from depotplan.results.scope import WHOLE, Scope

# Label priorities. Towns lie between 0 and 1, and those that are short between 1 and 2.
BLOCK_PRIORITY = 3
FACILITY_PRIORITY = 4
TOP_PRIORITY = 6
_MOST_KEYS = 10
_MOST_UNSOLVED_LANES = 300
_LONGEST_CHAIN = 50


@dataclass(frozen=True, eq=False)
class Look:
    """`diagram` chooses between the map and the diagram. None: the map, if it can show half the places."""

    theme: Theme
    colours: DepotColours
    diagram: bool | None = None

    def wants_diagram(self, network: Network) -> bool:
        share = placed_share(network)
        return not share or (share < 0.5 if self.diagram is None else self.diagram)

    @property
    def neutral(self) -> str:
        return "#7b8490" if self.theme.dark else "#939ca8"


def network_and_plan(result: Plan | Network) -> tuple[Network, Plan | None]:
    """A plan that ships nothing for want of any solution is drawn as its network."""
    if isinstance(result, Network):
        return result, None
    return result.network, result if result.costs else None


def plan_scene(result: Plan | Network, look: Look, scope: Scope = WHOLE) -> Scene:
    network, whole = network_and_plan(result)
    plan = scope.part_of(whole) if whole else None
    demand = scope.demand(network)
    supplier = serving_facility(network, plan)
    towns = slice(network.first_town, network.place_count)
    layout = lay_out(network, plan, supplier, look)
    lanes = _drawn_lanes(network, plan, look)
    marks, keys = facility_marks(network, layout, look)
    if scope != WHOLE:
        keys.insert(0, Key(scope.name(network), heading=True))
    palette = np.append(marks.colour[: network.first_town], rgb(look.neutral))
    marks.symbol[towns], marks.colour[towns] = Symbol.DOT, palette[supplier]
    marks.area[towns] = marks.priority[towns] = shares(demand)
    keys.append(Key("Town, sized by demand", Symbol.DOT, look.neutral))
    if len(idle := network.first_town + np.flatnonzero((demand == 0) & (supplier < 0))):
        marks.put(idle, Symbol.RING, look.neutral)
        keys.append(Key("No demand", Symbol.RING, look.neutral))
    if plan and len(short := network.first_town + np.flatnonzero(plan.short)):
        marks.put(short, Symbol.TRIANGLE, look.theme.bad)
        marks.priority[short] += 1
        keys.append(Key(f"Short: {counted(len(short), 'town')}", Symbol.TRIANGLE, look.theme.bad))

    estimated = lanes.estimated
    colour = np.concatenate([palette[:-1], palette[supplier]])[lanes.origin]
    # With every distance estimated, dashes would tell nothing apart.
    dashed = estimated & ~estimated.all()
    flows = Flows.bundled(layout, lanes.origin, lanes.destination, lanes.volume, colour, dashed, lanes.lane)
    if len(flows):
        keys.append(Key("Shipment, wider for more" if plan else "Lane", Symbol.LINE, look.neutral))
    if dashed.any():
        keys.append(Key("Estimated distance", Symbol.DASHES, look.neutral))
    elif estimated.any():
        keys.append(Key("All distances are estimated from coordinates.", colour=look.theme.warning))
    if not plan:
        keys.append(Key("Not solved yet." if result is network else "There is no plan to show."))
    return Scene(
        network,
        look.theme,
        layout,
        marks,
        flows,
        (*keys, *unplaced_note(network, layout, look)),
        partial(about_place, network, plan, scope=scope),
        partial(about_lane, network, plan),
        facility_labels(network) | (_shortfall_labels(plan) if plan and layout.is_diagram else {}),
    )


def serving_facility(network: Network, plan: Flow | None) -> Ints:
    """For each town, the depot or hub behind most of what it gets, even by way of other towns; or -1."""
    if not plan:
        return np.full(len(network.towns), -1)
    supplier = Deliveries.of(plan).main_supplier()
    for _ in range(_LONGEST_CHAIN):
        if not len(onward := np.flatnonzero(supplier >= network.first_town)):
            break
        supplier[onward] = supplier[supplier[onward] - network.first_town]
    return np.where(supplier < network.first_town, supplier, -1)


def lay_out(network: Network, plan: Flow | None, supplier: Ints, look: Look, earlier: Network | None = None) -> Layout:
    if look.wants_diagram(network):
        return tiered_layout(network, _drawn_lanes(network, plan, look), supplier)
    return geographic_layout(network, earlier)


def _drawn_lanes(network: Network, plan: Flow | None, look: Look) -> Shipments:
    """With no plan, a small diagram shows its usable lanes, with nothing on them."""
    if plan:
        return plan.shipments
    lanes = lanes_of(network)
    few = len(lanes) <= _MOST_UNSOLVED_LANES and look.wants_diagram(network)
    rows = np.flatnonzero(lanes.usable) if few else np.zeros(0, np.int64)
    return Shipments.on(lanes, rows, np.zeros(len(rows)))


def facility_marks(network: Network, layout: Layout, look: Look, *, named: bool = True) -> tuple[Marks, list[Key]]:
    """Marks for every point, of which only the facilities' are filled in. Unless `named`, the legend is by kind."""
    marks = Marks.blank(len(layout.x))
    count = network.first_town
    in_use = network.facilities.in_use
    is_depot = np.arange(count) < len(network.depots)
    colours = look.colours.of_facilities(network)
    marks.symbol[:count] = np.where(
        is_depot,
        np.where(in_use, Symbol.SQUARE, Symbol.EMPTY_SQUARE),
        np.where(in_use, Symbol.DIAMOND, Symbol.EMPTY_DIAMOND),
    )
    marks.colour[:count] = [rgb(colour) for colour in colours]
    marks.priority[:count] = FACILITY_PRIORITY + in_use
    marks.priority[list(layout.blocks)] = BLOCK_PRIORITY
    kinds = {Symbol.EMPTY_SQUARE: "Depot not in use", Symbol.EMPTY_DIAMOND: "Hub not in use"}
    keys = []
    if named and in_use.sum() <= _MOST_KEYS and not layout.is_diagram:
        for place in np.flatnonzero(in_use):
            keys.append(Key(network.place_names[place], Symbol(marks.symbol[place]), colours[place].name()))
    else:
        kinds = {Symbol.SQUARE: "Depot", Symbol.DIAMOND: "Hub"} | kinds
    return marks, keys + [Key(text, symbol, look.neutral) for symbol, text in kinds.items() if symbol in marks.symbol]


def facility_labels(network: Network) -> dict[int, str]:
    """A facility whose name does not say where it stands has its site added."""
    sites = enumerate(zip(network.facilities.names, network.facilities.stands_at, strict=True))
    return {place: f"{name} at {site}" for place, (name, site) in sites if name_key(site) not in name_key(name)}


def _shortfall_labels(plan: Flow) -> dict[int, str]:
    """A diagram has room to say by how much a town is short."""
    first_town = plan.network.first_town
    names = plan.network.towns.names
    return {
        first_town + town: f"{names[town]}: {number(plan.short[town], 3)} short"
        for town in np.flatnonzero(plan.short).tolist()
    }


def unplaced_note(network: Network, layout: Layout, look: Look) -> list[Key]:
    missing = np.flatnonzero(np.isnan(layout.x[: network.place_count]))
    if not len(missing):
        return []
    count = counted(len(missing), "place")
    names = network.listed_places(missing, 3)
    return [Key(f"{count} not shown (no coordinates): {names}.", colour=look.theme.warning)]


def shares(values: Floats) -> Floats:
    """Each value's size as a share of the largest."""
    return np.abs(values) / (np.abs(values).max(initial=0) or 1)
