"""The report's last section: the file, settings, edits and warnings behind its figures."""

from collections.abc import Sequence
from datetime import datetime

from depotplan.gui.report.document import Document
from depotplan.model import columns
from depotplan.model.actions import describe
from depotplan.model.messages import Level, Message
from depotplan.model.network import Network
from depotplan.model.scenario import Scenario
from depotplan.model.wording import counted, listed, number
from depotplan.version import __version__

_MOST_EDITS, _MOST_MESSAGES = 12, 25


def add_origin(
    document: Document, network: Network, scenarios: Sequence[Scenario], messages: Sequence[Message]
) -> None:
    settings = network.settings
    sizes = {
        "depot": len(network.depots),
        "hub": len(network.hubs),
        "town": len(network.towns),
        "lane": len(network.lanes),
    }
    document.heading("Made from", keep=150)
    document.labelled("File", network.source.name)
    document.labelled("Data", listed([counted(count, noun) for noun, count in sizes.items() if count]))
    document.labelled("Made", f"{datetime.now():%Y-%m-%d %H:%M}, by depotplan {__version__}")
    for column in columns.SETTINGS.columns:
        value = getattr(settings, column.field)
        if value == value and value != column.blank:
            document.labelled(column.heading, value if column.kind.is_text else number(value, 10))
    document.gap(6)
    for scenario in scenarios:
        edits = [describe(edit, settings) for edit in scenario.edits[:_MOST_EDITS]]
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
