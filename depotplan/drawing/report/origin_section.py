"""The report's last section: the file, settings, edits and warnings behind its figures."""

from collections.abc import Sequence

from depotplan.drawing.report.document import Document
from depotplan.files.writing.origin_sheet import MADE_FROM, correction_lines, setting_lines, source_lines
from depotplan.model.actions import describe
from depotplan.model.messages import Level, Message
from depotplan.model.network import Network
from depotplan.model.scenario import Scenario
from depotplan.model.wording import counted

_MOST_EDITS = 12
_MOST_MESSAGES = 25


def add_origin(
    document: Document, network: Network, scenarios: Sequence[Scenario], messages: Sequence[Message]
) -> None:
    document.heading(MADE_FROM, keep=150)
    for label, text in (*source_lines(network), *correction_lines(network), *setting_lines(network)):
        document.labelled(label, text)
    document.gap(6)
    for scenario in scenarios:
        edits = [describe(edit, network.settings) for edit in scenario.edits[:_MOST_EDITS]]
        if len(scenario.edits) > _MOST_EDITS:
            edits.append(f"and {counted(len(scenario.edits) - _MOST_EDITS, 'more edit')}")
        document.labelled(scenario.name, "; ".join(edits) or "The data as read, with no edits")
    document.gap(6)
    shown = sorted(messages, key=lambda each: list(Level).index(each.level))[:_MOST_MESSAGES]
    for message in shown:
        if message.level is not Level.NOTE:
            document.labelled(message.level.capitalize(), message.text)
    if notes := [message.text for message in shown if message.level is Level.NOTE]:
        document.labelled("Notes", " ".join(notes))
    if len(messages) > _MOST_MESSAGES:
        document.note(f"The first {_MOST_MESSAGES} of {len(messages):,} messages are shown. A workbook lists them all.")
