"""Questions data that can be read but can hardly be right. Each doubt is a warning with its cell and its remedy.

The checks look only at the finished network, the cells and the ranges that were used, so they hold whichever reading
made the network. `coordinates` finds places that lie where they cannot, `distances` roads that are shorter than the
straight line, and `unseen` what counts although the planner cannot see it. `sources` finds the cell that a figure
came from.
"""

from depotplan.files.reading.doubts.coordinates import question_coordinates
from depotplan.files.reading.doubts.distances import question_distances
from depotplan.files.reading.doubts.sources import Sources
from depotplan.files.reading.doubts.unseen import question_hidden_lines, question_stored_zeros
from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.report import Report
from depotplan.model.network import Network


def raise_doubts(network: Network, book: Workbook, report: Report) -> None:
    sources = Sources(book, report.found)
    misplaced = question_coordinates(network, sources, report)
    question_distances(network, misplaced, sources, report)
    question_hidden_lines(sources, report)
    if book.zeros_in_doubt:
        question_stored_zeros(sources, report)
