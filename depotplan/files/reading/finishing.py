"""The last step of reading a workbook."""

from dataclasses import replace

from depotplan.files.reading.doubts import raise_doubts
from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.report import Report
from depotplan.geography.lanes import lanes_of
from depotplan.model.network import Network


def finished(network: Network, book: Workbook, report: Report) -> Network:
    raise_doubts(network, book, report)
    return replace(network, lanes=lanes_of(network))
