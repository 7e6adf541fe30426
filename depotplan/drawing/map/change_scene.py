"""The scene of what changes between two plans: who changes depot, who gains and who loses."""

from functools import partial

import numpy as np

from depotplan.drawing.charts.legend import Key
from depotplan.drawing.charts.symbols import Symbol
from depotplan.drawing.map.details import about_lane, about_place
from depotplan.drawing.map.layout import Layout
from depotplan.drawing.map.plan_scene import (
    FACILITY_PRIORITY,
    Look,
    facility_labels,
    facility_marks,
    lay_out,
    serving_facility,
    shares,
    unplaced_note,
)
from depotplan.drawing.map.scene import Flows, Marks, Scene, rgb
from depotplan.model.arrays import Ints
from depotplan.model.network import Network
from depotplan.model.wording import counted
from depotplan.results.comparison import changes_table
from depotplan.results.plan import Plan
from depotplan.results.table import Table

# From ColorBrewer's colour-blind-safe purple-to-green scheme, by whether the theme is dark.
_GAIN = {False: "#1b7837", True: "#7fbf7b"}
_LOSS = {False: "#762a83", True: "#c2a5cf"}


def change_scene(before: Plan, after: Plan, look: Look) -> Scene:
    network = after.network
    table = changes_table(before, after)
    theme = look.theme
    assert table.places is not None
    layout = lay_out(network, after, serving_facility(network, after), look, before.network)
    marks, facility_keys = facility_marks(network, layout, look, named=False)
    places = table.places
    towns = table.places - network.first_town
    change = np.nan_to_num(table.column("Change").values)
    switched = table.column("Changes depot").values > 0
    # A town that goes without costs less to serve, but that is no gain; nor is it a loss to be served at last.
    shorter = after.short[towns] > before.short[towns]
    fuller = after.short[towns] < before.short[towns]
    gains = fuller | (~shorter & (change < 0))
    losses = ~shorter & ~fuller & (change > 0)

    marks.put(slice(network.first_town, network.place_count), Symbol.RING, look.neutral)
    marks.put(places, Symbol.DOT, look.neutral)
    marks.colour[places[gains]], marks.colour[places[losses]] = rgb(_GAIN[theme.dark]), rgb(_LOSS[theme.dark])
    marks.symbol[places[switched]] = Symbol.RINGED_DOT
    marks.put(places[shorter], Symbol.TRIANGLE, theme.bad)
    marks.area[places] = 0.08 + 0.92 * shares(change)
    marks.priority[network.first_town : network.place_count] = shares(network.towns.demand) / 10
    marks.priority[places] = 1 + marks.area[places]
    groups = [
        ("Costs less or gets more" if fuller.any() else "Costs less", gains, Symbol.DOT, _GAIN[theme.dark]),
        ("Costs more", losses, Symbol.DOT, _LOSS[theme.dark]),
        ("Goes short", shorter, Symbol.TRIANGLE, theme.bad),
        ("Changes depot", switched & ~shorter, Symbol.RINGED_DOT, look.neutral),
    ]
    keys = [
        Key(f"{text}: {counted(int(rows.sum()), 'town')}", symbol, colour)
        for text, rows, symbol, colour in groups
        if rows.any()
    ]
    if len(table) < len(network.towns):
        keys.append(Key("No change", Symbol.RING, look.neutral))
    flows = _new_flows(after, layout, marks, places[switched])
    if len(flows):
        keys.append(Key("From its new depot", Symbol.LINE, look.neutral))
    moves, old_sites = _moves(before.network, network, layout, marks)
    if moves:
        facility_keys.append(Key("Moved", Symbol.DASHES, theme.text))
    if change.any():
        facility_keys.append(Key("Larger marks change more in cost."))
    row_of = dict(zip(places.tolist(), range(len(table)), strict=True))

    def about(place: int) -> list[str]:
        if place not in row_of:
            return about_place(network, after, place) + ["No change"] * (place >= network.first_town)
        return _about_change(network, table, row_of[place])

    return Scene(
        network,
        theme,
        layout,
        marks,
        flows,
        (*keys, *facility_keys, *unplaced_note(network, layout, look)),
        about,
        partial(about_lane, network, after),
        facility_labels(network) | old_sites,
        moves,
    )


def _new_flows(plan: Plan, layout: Layout, marks: Marks, switched: Ints) -> Flows:
    used = plan.shipments.taken(np.isin(plan.shipments.destination, switched))
    thin = np.zeros(len(used))
    solid = np.zeros(len(used), bool)
    return Flows.bundled(layout, used.origin, used.destination, thin, marks.colour[used.origin], solid, used.lane)


def _moves(
    earlier: Network, network: Network, layout: Layout, marks: Marks
) -> tuple[tuple[tuple[int, int], ...], dict[int, str]]:
    """Marks the sites that facilities have left, and gives the arrows from them and their labels."""
    moves = []
    labels = {}
    for old, name in enumerate(() if layout.is_diagram else earlier.facilities.names):
        point = network.place_count + old
        place = network.facilities.names.find(name)
        if place is None or earlier.location_of(old) != network.location_of(place):
            marks.symbol[point] = Symbol.EMPTY_SQUARE if old < len(earlier.depots) else Symbol.EMPTY_DIAMOND
            marks.colour[point] = 0x888888 if place is None else marks.colour[place]
            marks.priority[point] = FACILITY_PRIORITY
            labels[point] = f"{name} before"
            if place is not None and not np.isnan(layout.x[point] + layout.x[place]):
                moves.append((point, place))
    return tuple(moves), labels


def _about_change(network: Network, table: Table, row: int) -> list[str]:
    def text(title: str) -> str:
        column = table.column(title)
        value = column.values[row]
        return column.labels[value] or "nowhere" if column.kind.is_text else network.settings.figure(value, column.kind)

    def pair(title: str, before: str, after: str) -> str:
        was = text(before)
        now = text(after)
        return f"{title}: {now}" if was == now else f"{title}: {was} → {now}"

    change = table.column("Change").values[row]
    by = "" if np.isnan(change) else f" ({network.settings.money(change, signed=True)})"
    return [
        text("Town"),
        pair("Served from", "Was served from", "Now served from"),
        pair("Delivered", "Delivered before", "Delivered after"),
        f"{pair('Cost to serve', 'Cost before', 'Cost after')}{by}",
    ]
