"""A grid or a column of costs for each product, which the layout takes for rivals, is read once for each."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from depotplan.files.reading.choices import ADD_UP, Option
from depotplan.files.reading.report import Report
from depotplan.geography.lanes import lanes_of
from depotplan.model.company import ProductLanes
from depotplan.model.names import Names, name_key
from depotplan.model.network import LaneRows, Network

_MOST_READINGS = 60


def option_of_each_product(report: Report, products: Names) -> list[Option] | None:
    """For the one open question whose options each name one product, if there is such a question."""
    open_questions = [question for question in report.questions if question.answer is None]
    if len(open_questions) != 1 or open_questions[0].key != "use" or not 0 < len(products) <= _MOST_READINGS:
        return None
    options = [option for option in open_questions[0].options if option.value != ADD_UP]
    found = []
    for product in products:
        pattern = rf"(?<![^\W_]){re.escape(name_key(product))}(?![^\W_])"
        named = [option for option in options if re.search(pattern, name_key(f"{option.label} {option.value}"))]
        if len(named) != 1:
            return None
        found += named
    return found if len(set(found)) == len(found) else None


def with_own_costs(options: list[Option], read: Callable[[Option], Network | None]) -> Network | None:
    """Each reading gives one product's lanes. Limits on the lanes are the same in each, and are shared."""
    networks = []
    own = ProductLanes.of()
    for product, option in enumerate(options):
        network = read(option)
        if network is None:
            return None
        networks.append(network)
        lanes = lanes_of(network)
        ends = {"origin": lanes.origin, "destination": lanes.destination}
        own = own.joined(ProductLanes.of(**ends, product=product, cost=lanes.freight, distance=lanes.distance))
    lanes = lanes_of(networks[0])
    limited = lanes.taken((lanes.minimum > 0) | np.isfinite(lanes.capacity))
    rows = LaneRows.of(limited.origin, limited.destination, minimum=limited.minimum, capacity=limited.capacity)
    return replace(networks[0], charts=(), roads=None, lane_rows=rows, product_lanes=own)
