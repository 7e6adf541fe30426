"""The standard workbook, declared once. The reader, the template, saved projects and the Data view follow it.

To add a column: declare it here, and give the matching class in `network.py` a field of the same name.
"""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from math import inf, nan
from typing import Literal


class Kind(Enum):
    """What a value is, which settles its unit, its format and the values that it may take."""

    TEXT = auto()
    STATUS = auto()
    QUANTITY = auto()
    MONEY = auto()
    UNIT_COST = auto()
    DISTANCE = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    NUMBER = auto()
    SHARE = auto()

    @property
    def is_text(self) -> bool:
        return self in (Kind.TEXT, Kind.STATUS)

    @property
    def limits(self) -> tuple[float, float]:
        return _LIMITS.get(self, (-inf, inf))


_LIMITS = {Kind.QUANTITY: (0, inf), Kind.DISTANCE: (0, inf), Kind.LATITUDE: (-90, 90), Kind.LONGITUDE: (-180, 180)}

NO_LANE_COST = 1e15
"""A cost or distance this large means that there is no lane."""

EACH = -1
"""In a column of positions, a blank: each product, or each period."""

Reference = Literal["", "place", "depot", "facility", "town", "product", "period", "junction"]
DELIVERY = "delivery"
TRUNK = "trunk"


class Status(StrEnum):
    OPEN = "open"
    REQUIRED = "required"
    CANDIDATE = "candidate"
    CLOSED = "closed"


@dataclass(frozen=True)
class Column:
    """`blank` is what an empty cell means. `action` is the scenario action that changes the value.

    A column that `refers` to places, products or periods holds their positions. An `occasional` one is shown and
    written only where it is used.
    """

    heading: str
    field: str
    kind: Kind
    note: str
    blank: float | str = nan
    required: bool = False
    action: str = ""
    refers: Reference = ""
    occasional: bool = False


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: tuple[Column, ...]

    def column(self, field: str) -> Column:
        return next(column for column in self.columns if column.field == field)


def _text(heading: str, field: str, note: str, *, required: bool = False, action: str = "") -> Column:
    return Column(heading, field, Kind.TEXT, note, "", required, action)


def _reference(heading: str, field: str, refers: Reference, note: str, *, required: bool = False) -> Column:
    return Column(heading, field, Kind.TEXT, note, "", required, refers=refers, occasional=not required)


_LOAD_SIZE = Column(
    "Load size",
    "load_size",
    Kind.QUANTITY,
    "What a truck holds. If given, the costs are for one full load.",
    occasional=True,
)
_COORDINATES = (
    Column("Latitude", "latitude", Kind.LATITUDE, "Degrees north, such as 53.35. For the map and for estimates."),
    Column("Longitude", "longitude", Kind.LONGITUDE, "Degrees east, such as -6.26. West is negative."),
)
ADDRESS = tuple(
    replace(column, occasional=True)
    for column in (
        _text("Country", "country", "A name or an ISO code. With it, a place that has no coordinates is looked up."),
        _text("Region", "region", "The state, province or county, which tells a town from its namesakes."),
        _text("Postcode", "postcode", "It is looked up before the name."),
        _text("Found as", "found_as", "What the coordinates were looked up as."),
        _text("Match doubt", "doubt", "Why the coordinates may be wrong. Clear it once they are checked."),
    )
)
_FACILITY = (
    Column("Minimum", "minimum", Kind.QUANTITY, "The least it sends when in use.", 0, action="set minimum"),
    Column(
        "Handling cost", "handling_cost", Kind.UNIT_COST, "Paid on each unit it sends.", 0, action="set handling cost"
    ),
    Column("Fixed cost", "fixed_cost", Kind.MONEY, "Paid whenever it is open.", 0, action="set fixed cost"),
    Column(
        "Status",
        "status",
        Kind.STATUS,
        "open (the default), required, candidate or closed. Solve uses the first two. "
        "Find sites may also close an open one or open a candidate.",
        Status.OPEN,
    ),
    _text("Site", "site", "The town or junction where it stands. Blank: its own name.", action="move"),
    *_COORDINATES,
    Column(
        "Storage",
        "storage",
        Kind.QUANTITY,
        "The most stock that it holds at the end of a period.",
        inf,
        occasional=True,
    ),
    *ADDRESS,
)

DEPOTS = Sheet(
    "Depots",
    (
        _text("Depot", "names", "The depot's name.", required=True),
        Column("Supply", "capacity", Kind.QUANTITY, "The most it can send. Blank: no limit.", inf, True, "set supply"),
        *_FACILITY,
    ),
)
HUBS = Sheet(
    "Hubs",
    (
        _text("Hub", "names", "A place that goods pass through, with no supply of its own.", required=True),
        Column(
            "Capacity", "capacity", Kind.QUANTITY, "The most it can pass on. Blank: no limit.", inf, action="set supply"
        ),
        *_FACILITY,
    ),
)
TOWNS = Sheet(
    "Towns",
    (
        _text("Town", "names", "The name of the town or customer.", required=True),
        Column("Demand", "demand", Kind.QUANTITY, "How much it needs.", 0, True, "set demand"),
        Column(
            "Shortage cost",
            "shortage_cost",
            Kind.UNIT_COST,
            "Paid on each unit not delivered. Blank: it must be served in full.",
            action="set shortage cost",
        ),
        *_COORDINATES,
        _text("Current depot", "current_depot", "The depot that serves it today, to show what the plan saves."),
        *ADDRESS,
    ),
)
LANES = Sheet(
    "Lanes",
    (
        _reference("From", "origin", "place", "Where the lane starts. Lanes are one-way.", required=True),
        _reference("To", "destination", "place", "Where the lane ends.", required=True),
        Column("Distance", "distance", Kind.DISTANCE, "Its length.", action="set lane distance"),
        Column(
            "Cost",
            "cost",
            Kind.UNIT_COST,
            "For one unit. Blank: Distance × the rate in Settings.",
            action="set lane cost",
        ),
        Column("Minimum", "minimum", Kind.QUANTITY, "The least it must carry.", 0, action="set lane minimum"),
        Column(
            "Capacity",
            "capacity",
            Kind.QUANTITY,
            "The most it can carry. Blank: no limit.",
            inf,
            action="set lane capacity",
        ),
        _LOAD_SIZE,
    ),
)
ROADS = Sheet(
    "Roads",
    (
        _reference("From", "start", "junction", "A town or a mere junction. Roads are two-way.", required=True),
        _reference("To", "end", "junction", "The other end of this stretch of road.", required=True),
        Column("Distance", "distance", Kind.DISTANCE, "Its length. Lanes follow the shortest route.", required=True),
    ),
)
SCENARIOS = Sheet(
    "Scenarios",
    (
        _text("Scenario", "name", "Rows with the same name make one scenario.", required=True),
        _text("Action", "action", "What to change, such as close, move or scale demand.", required=True),
        _text("Place", "place", "The depot, hub or town, or where the lane starts."),
        _text("To", "to", "The new site, or where the lane ends."),
        Column("Value", "value", Kind.NUMBER, "The new figure, or the factor (1.15 or 115%)."),
        replace(_text("Product", "product", "The one product that the edit is for. Blank: all."), occasional=True),
        replace(_text("Period", "period", "The one period that the edit is for. Blank: all."), occasional=True),
    ),
)

PRODUCTS = Sheet(
    "Products",
    (
        _text("Product", "names", "The product's name.", required=True),
        Column("Size", "size", Kind.NUMBER, "The capacity and freight that one unit takes. Blank: 1.", 1),
    ),
)
DEMAND = Sheet(
    "Demand",
    (
        _reference("Town", "town", "town", "The town or customer.", required=True),
        _reference("Product", "product", "product", "What it needs."),
        _reference("Period", "period", "period", "When it needs it, such as Jan or 2026-W14."),
        replace(TOWNS.column("demand"), kind=Kind.NUMBER, note="Repeated rows add up. A negative one is a return."),
        TOWNS.column("shortage_cost"),
        TOWNS.column("current_depot"),
    ),
)
SUPPLY = Sheet(
    "Supply",
    (
        _reference("Depot", "depot", "depot", "A depot supplies only what it has rows for.", required=True),
        _reference("Product", "product", "product", "Blank: each product."),
        _reference("Period", "period", "period", "Blank: each period."),
        Column("Supply", "supply", Kind.QUANTITY, "The most it newly takes in a period.", inf, True, "set supply"),
        Column("Unit cost", "unit_cost", Kind.UNIT_COST, "Paid to make or buy one unit.", 0),
        Column(
            "Capacity use",
            "capacity_use",
            Kind.NUMBER,
            "How much of the depot's own Supply one unit takes. Blank: its Size.",
            occasional=True,
        ),
    ),
)
STOCK = Sheet(
    "Stock",
    (
        _reference("Place", "place", "facility", "Only the depots and hubs listed here hold stock.", required=True),
        _reference("Product", "product", "product", "Blank: each product."),
        Column("Opening stock", "opening", Kind.QUANTITY, "What it holds at the start.", 0),
        Column("Closing stock", "closing", Kind.QUANTITY, "The least it must hold at the end.", 0),
        Column("Holding cost", "holding_cost", Kind.UNIT_COST, "Paid on each unit left at the end of a period.", 0),
    ),
)
PRODUCT_LANES = Sheet(
    "Lanes by product",
    (
        *LANES.columns[:2],
        _reference("Product", "product", "product", "The row gives this product's own cost and limits.", required=True),
        *LANES.columns[2:],
    ),
)
"""In a workbook these are rows of the sheet Lanes."""
RATES = Sheet(
    "Rates",
    (
        _text("Leg", "leg", f"{DELIVERY} (into a town), {TRUNK} (any other lane), or blank for both."),
        Column("Up to", "up_to", Kind.DISTANCE, "The longest lane in this band. Blank: any.", inf),
        Column("Cost", "cost", Kind.UNIT_COST, "Paid whatever the distance.", 0),
        Column("Cost per unit distance", "cost_per_distance", Kind.NUMBER, "Paid on top of the Cost.", 0),
        replace(_LOAD_SIZE, occasional=False),
    ),
)

COMPANY_TABLES = {
    "products": PRODUCTS,
    "demand": DEMAND,
    "supply": SUPPLY,
    "stock": STOCK,
    "product_lanes": PRODUCT_LANES,
    "rates": RATES,
}
"""The tables that most networks leave empty, by their fields in `Network`."""
TABLES = {"depots": DEPOTS, "hubs": HUBS, "towns": TOWNS, "lane_rows": LANES, **COMPANY_TABLES}

SETTINGS = Sheet(
    "Settings",
    (
        Column(
            "Cost per unit distance",
            "cost_per_distance",
            Kind.NUMBER,
            "What it costs to carry one unit for one unit of distance. Blank: 1.",
            action="set rate",
        ),
        Column(
            "Maximum distance",
            "maximum_distance",
            Kind.DISTANCE,
            "No town is served over a longer lane than this.",
            inf,
            action="set maximum distance",
        ),
        Column(
            "Maximum per lane",
            "lane_capacity",
            Kind.QUANTITY,
            "The most that a lane carries, unless it has a Capacity of its own.",
            inf,
        ),
        Column("Detour factor", "detour_factor", Kind.NUMBER, "Road distance ÷ straight-line distance, for estimates."),
        Column(
            "CO2 per unit distance",
            "co2_per_distance",
            Kind.NUMBER,
            "kg of CO2 for one unit over one unit of distance.",
        ),
        _text("Currency", "currency", "For display, such as € or USD."),
        _text("Distance unit", "distance_unit", "Such as km or miles."),
        _text("Quantity unit", "quantity_unit", "For display, such as t or pallets."),
        _text("Country", "country", "A name or an ISO code. With it, places that have no coordinates are looked up."),
        _text("Road map", "road_map", "An OpenStreetMap extract (.osm.pbf), to measure by road and not estimate."),
        Column(
            "Fewest depots",
            "fewest_depots",
            Kind.NUMBER,
            "Find sites opens no fewer, unless you give a number.",
            occasional=True,
        ),
        Column(
            "Most depots",
            "most_depots",
            Kind.NUMBER,
            "Find sites opens no more, unless you give a number.",
            occasional=True,
        ),
    ),
)
"""Unlike the other sheets, each of these is a row, under the headings Setting and Value."""
