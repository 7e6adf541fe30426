"""Joins a company's records to the network that the layout gave, turning names into positions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from depotplan.files.reading import fixes
from depotplan.files.reading.company.records import Records
from depotplan.files.reading.company.scope import Scope
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.parts import loose_key
from depotplan.geography.lanes import unpriced_rows
from depotplan.model import columns
from depotplan.model.arrays import Flags, Ints
from depotplan.model.columns import EACH
from depotplan.model.company import DemandRows, ProductLanes, Products, Rates, StockRows, SupplyRows
from depotplan.model.names import Names, name_key
from depotplan.model.needs import first_rows, group_numbers, sum_by
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, LaneRows, Network, PlaceKind


@dataclass(frozen=True)
class Joiner:
    products: Scope
    periods: Scope
    report: Report

    def with_products(self, network: Network, listed: list[Records]) -> Network:
        names = self.products.names
        sizes = np.ones(len(names))
        for records in (each for each in listed if "size" in each.figures):
            self._refuse_repeats(records, records.texts["names"].position, "names")
            position = names.find_all(records.texts["names"].names)[records.texts["names"].position]
            sizes[position[position >= 0]] = records.figures["size"][position >= 0]
            if not names and (records.figures["size"] != 1).any():
                self.report.warn(
                    "The products' sizes were not used, as the products were added up.", records.cell(0, "size")
                )
        return replace(network, products=Products.of(names, size=sizes), periods=self.periods.names)

    def with_demand(self, network: Network, records: Records) -> Network:
        """Rows that say the same but for their quantity are added up, which makes few of an export's many."""
        town = self._places(records, "town", network, ("town",)) - network.first_town
        product, period = self._scope(records, are_required=True)
        depots = records.text("current_depot")
        shortage_cost = records.figures.get("shortage_cost", np.full(len(town), np.nan))
        if self.report.failed or not len(town):
            return network
        group = group_numbers(town, product, period, depots.position, np.unique(shortage_cost, return_inverse=True)[1])
        first = first_rows(group)
        order = np.argsort(first)
        first = first[order]
        rows = DemandRows.of(
            town=town[first],
            product=product[first],
            period=period[first],
            demand=sum_by(group, records.figures["demand"])[order],
            shortage_cost=shortage_cost[first],
            current_depot=[depots.names[at] for at in depots.position[first].tolist()],
        )
        return network.with_demand(rows)

    def with_supply(self, network: Network, records: Records) -> Network:
        depot = self._places(records, "depot", network, ("depot",))
        product, period = self._scope(records)
        figures = records.figures
        for column, scope in (("product", self.products), ("period", self.periods)):
            is_blank = records.text(column).is_blank
            # A row for each of several that are now added up stands for all of them.
            if column in records.texts and not scope.names and is_blank.any() and not is_blank.all():
                cell = records.cell(int(is_blank.argmax()), column)
                self.report.error(
                    f"{cell}: a supply for each {column} cannot be added to those for one. Name its {column}.", cell
                )
        if self.report.failed:
            return network
        return replace(network, supply=SupplyRows.of(depot=depot, product=product, period=period, **figures))

    def with_unit_costs(self, network: Network, records: Records) -> Network:
        """From a list of their own, for the supplies that another list has given."""
        supply = network.supply
        depot = self._places(records, "depot", network, ("depot",))
        product, period = self._scope(records)
        self._refuse_repeats(records, group_numbers(depot, product, period), "depot")
        keys = zip(depot.tolist(), product.tolist(), period.tolist(), strict=True)
        given = dict(zip(keys, records.figures["unit_cost"].tolist(), strict=True))
        wanted = zip(supply.depot.tolist(), supply.product.tolist(), supply.period.tolist(), strict=True)
        costs = np.array([given.get(key, given.get((*key[:2], EACH), np.nan)) for key in wanted])
        for row in self.report.first_of(np.flatnonzero(np.isnan(costs) & (supply.supply > 0)), "supplies have no cost"):
            cell = records.cell(0, "unit_cost")
            name = network.depots.names[supply.depot[row]]
            self.report.error(f"{cell}: {name} has a supply that has no cost in this list. Add a row for it.", cell)
        return replace(network, supply=replace(supply, unit_cost=supply.unit_cost + np.nan_to_num(costs)))

    def with_stock(self, network: Network, records: Records) -> Network:
        place = self._places(records, "place", network, ("depot", "hub"))
        product, _ = self._scope(records)
        self._refuse_repeats(records, group_numbers(place, product), "place")
        return replace(network, stock=StockRows.of(place=place, product=product, **records.figures))

    def with_rates(self, network: Network, records: Records) -> Network:
        legs = records.text("leg")
        keys = [name_key(name) for name in legs.names]
        is_unknown = np.array([key not in ("", columns.DELIVERY, columns.TRUNK) for key in keys], bool)[legs.position]
        self._refuse(
            records,
            is_unknown,
            "leg",
            f'is not a leg. Type "{columns.DELIVERY}" or "{columns.TRUNK}", or leave it blank.',
        )
        return replace(network, rates=Rates.of(leg=[keys[at] for at in legs.position.tolist()], **records.figures))

    def with_lanes(self, network: Network, records: Records) -> Network:
        """In place of the rows that stood in for them."""
        origin = self._places(records, "origin", network, AS_ORIGIN)
        destination = self._places(records, "destination", network, AS_DESTINATION)
        product, _ = self._scope(records)
        names_a_product = ~records.text("product").is_blank
        if names_a_product.any() and not self.products.names:
            cell = records.cell(int(names_a_product.argmax()), "product")
            self.report.error(
                f"{cell}: products with lanes of their own cannot be added up. Plan them apart, or pick one.",
                cell,
            )
        minimum = records.figures.get("minimum", np.zeros(len(origin)))
        self._refuse(
            records,
            minimum > records.figures.get("capacity", np.inf),
            "minimum",
            "is above the lane's capacity. Lower it.",
        )
        if self.report.failed:
            return network

        def table(rows: Flags) -> dict[str, Any]:
            ends = {"origin": origin[rows], "destination": destination[rows]}
            return ends | {name: values[rows] for name, values in records.figures.items()}

        count = network.place_count
        stated = network.lane_rows
        stood_in = np.isin(stated.origin.astype(np.int64) * count + stated.destination, origin * count + destination)
        common = LaneRows.of(**table(~names_a_product))
        own = ProductLanes.of(product=product[names_a_product], **table(names_a_product))
        network = replace(
            network, lane_rows=common.joined(stated.taken(~stood_in)), product_lanes=network.product_lanes.joined(own)
        )
        unpriced = unpriced_rows(network)
        is_unpriced = np.isin(
            np.arange(len(origin)), np.flatnonzero(~names_a_product)[unpriced[unpriced < len(common)]]
        )
        self._refuse(
            records, is_unpriced, "origin", "starts a lane that has no cost or distance. Type one, or x for no lane."
        )
        return network

    def _scope(self, records: Records, *, are_required: bool = False) -> tuple[Ints, Ints]:
        found = []
        for column, scope in (("product", self.products), ("period", self.periods)):
            texts = records.text(column)
            is_unknown = np.array([bool(name) and name_key(name) not in scope.planned_as for name in texts.names], bool)
            self._refuse(records, is_unknown[texts.position], column, f"is a {column} that has no demand.", scope.names)
            if are_required and scope.names:
                self._refuse(records, texts.is_blank, column, f"has no {column}, though other rows do. Type one.")
            planned = [scope.planned_as.get(name_key(name), "") for name in texts.names]
            found.append(np.where(texts.is_blank, EACH, scope.names.find_all(planned)[texts.position]))
        return found[0], found[1]

    def _places(self, records: Records, column: str, network: Network, kinds: Sequence[PlaceKind]) -> Ints:
        texts = records.texts[column]
        found = [network.find_place(name, kinds) for name in texts.names]
        if None in found:
            spelling = {loose_key(name): name for name in network.place_names}
            found = [network.find_place(spelling.get(loose_key(name), name), kinds) for name in texts.names]
        places = np.array([-1 if place is None else place for place in found], np.int64)[texts.position]
        known = network.towns.names if kinds == ("town",) else network.place_names
        self._refuse(
            records, places < 0, column, f"is not among the {' or '.join(f'{kind}s' for kind in kinds)}.", known
        )
        return places

    def _refuse_repeats(self, records: Records, group: Ints, column: str) -> None:
        is_repeat = np.ones(len(group), bool)
        is_repeat[np.unique(group, return_index=True)[1]] = False
        self._refuse(records, is_repeat, column, "is listed twice. Remove one of its rows.")

    def _refuse(self, records: Records, is_faulty: Flags, column: str, fault: str, known: Names | None = None) -> None:
        for record in self.report.first_of(
            np.flatnonzero(is_faulty), f"rows of {records.source.sheet.name} cannot be used"
        ):
            cell = records.cell(record, column)
            texts = records.text(column)
            name = texts.names[texts.position[record]]
            subject = f'"{name}"' if name else "this row" if column in ("product", "period") else "this figure"
            self.report.error(
                f"{cell}: {subject} {fault}{known.suggestion(name) if known else ''}", cell, fixes.leave_out(cell)
            )


def simplified(network: Network) -> Network:
    """The same network with the plain columns of Depots and Towns, where those can say it all."""
    demand = network.demand
    supply = network.supply
    has_one_product = len(network.products) <= 1 and (network.sizes == 1).all() and not len(network.product_lanes)
    if not has_one_product or len(network.periods) > 1 or len(network.stock):
        return network
    if (
        supply.unit_cost.any()
        or not np.isnan(supply.capacity_use).all()
        or len(set(supply.product.tolist())) > 1
        or len(set(supply.period.tolist())) > 1
    ):
        return network
    if len(np.unique(demand.town)) < len(demand) or (demand.demand < 0).any():
        return network
    towns = network.towns
    depots = network.depots
    if len(demand):
        priced = ~np.isnan(demand.shortage_cost)
        towns = towns.with_values(demand.town[priced], shortage_cost=demand.shortage_cost[priced])
        of_town = dict(zip(demand.town.tolist(), demand.current_depot, strict=True))
        towns = replace(
            towns, current_depot=tuple(of_town.get(row) or own for row, own in enumerate(towns.current_depot))
        )
    if len(supply):
        depots = replace(
            depots, capacity=np.minimum(depots.capacity, np.bincount(supply.depot, supply.supply, len(depots)))
        )
    nothing: dict[str, Any] = {
        "products": Products.of(),
        "periods": Names(),
        "demand": DemandRows.of(),
        "supply": SupplyRows.of(),
    }
    return replace(network, depots=depots, towns=towns, **nothing)
