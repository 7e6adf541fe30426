"""The last step of reading a workbook."""

from depotplan.files.reading.doubts import raise_doubts
from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.report import Report
from depotplan.model.network import Network


def finished(network: Network, book: Workbook, report: Report) -> Network:
    raise_doubts(network, book, report)
    return network
