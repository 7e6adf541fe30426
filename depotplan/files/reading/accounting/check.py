"""The one check that every reading by layout ends with."""

from depotplan.files.reading.accounting.figures import account_for_figures
from depotplan.files.reading.accounting.labels import question_cost_bases, question_splits
from depotplan.files.reading.accounting.missed_places import ask_about_missed_places
from depotplan.files.reading.choosing.selection import Selection
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.parts import Findings
from depotplan.model.network import Network


def account_for_everything(network: Network, findings: Findings, selection: Selection, context: Context) -> None:
    question_splits(selection, context)
    question_cost_bases(selection, findings, network.settings.quantity_unit, context)
    ask_about_missed_places(selection, context)
    if not context.report.failed:
        account_for_figures(network, findings, selection, context)
