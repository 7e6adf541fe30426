"""The "Made from" sheet: the file, date, settings, edits and warnings behind the figures."""

from collections.abc import Sequence
from datetime import datetime

from depotplan.files.writing import look
from depotplan.files.writing.xlsx.book import Workbook
from depotplan.files.writing.xlsx.sheet import Layout, Worksheet
from depotplan.geography.corrected import faults_of
from depotplan.geography.lanes import lanes_of
from depotplan.model import columns
from depotplan.model.actions import describe
from depotplan.model.columns import Kind
from depotplan.model.correcting.wording import describe_correction
from depotplan.model.messages import Level, Message
from depotplan.model.network import Network
from depotplan.model.scenario import Scenario
from depotplan.model.wording import counted, number
from depotplan.version import __version__

MADE_FROM = "Made from"
_NOUNS = ("depot", "hub", "town", "lane")
_LONGEST_IN_FOOTER = 40


def footer_for(network: Network, subject: str = "") -> str:
    names = (
        name if len(name) <= _LONGEST_IN_FOOTER else f"{name[: _LONGEST_IN_FOOTER - 1]}…"
        for name in (network.source.name, subject)
    )
    return " · ".join(filter(None, (f"{datetime.now():%Y-%m-%d}", *names)))


def source_lines(network: Network) -> list[tuple[str, str]]:
    """Labels and their texts, which the report shows too."""
    sizes = len(network.depots), len(network.hubs), len(network.towns), len(lanes_of(network))
    return [
        # Only the file's name: its folder is no business of whoever receives the figures.
        ("File", network.source.name),
        ("Data", ", ".join(counted(count, noun) for count, noun in zip(sizes, _NOUNS, strict=True) if count)),
        ("Date", f"{datetime.now():%Y-%m-%d %H:%M}"),
        ("Program", f"depotplan {__version__}"),
    ]


def source_text(network: Network) -> str:
    """The same in one line, for a first page."""
    return " · ".join(text for _, text in source_lines(network) if text)


def correction_lines(network: Network) -> list[tuple[str, str]]:
    """What the planner has changed since the file was read. What is typed into a new plan corrects nothing."""
    if network.source.typed:
        return []
    faults = faults_of(network)
    made = [(each.title, each.fault) for each in network.source.corrections]
    made += [(describe_correction(each), faults.get(each, "")) for each in network.corrections]
    return [("Not applied in full", f"{title}. {fault}") if fault else ("Corrected", title) for title, fault in made]


def setting_lines(network: Network) -> list[tuple[str, str]]:
    settings = network.settings
    lines = []
    for column in columns.SETTINGS.columns:
        value = getattr(settings, column.field)
        if column.field == "cost_per_distance" and not network.has_rate:
            lines.append((column.heading, "Not given, so 1 for any lane that has only a distance"))
        elif value == value and value != column.blank:
            unit = settings.unit(column.kind) if column.kind is not Kind.NUMBER else ""
            lines.append((column.heading, value if column.kind.is_text else f"{number(value, 10)} {unit}".rstrip()))
    if len(network.rates):
        lines.append(("Freight", "From the Rates sheet, for any lane that has no cost of its own"))
    return lines


def write_origin(
    book: Workbook, network: Network, scenarios: Sequence[Scenario], messages: Sequence[Message], footer: str
) -> str:
    """Returns the sheet's name."""
    with book.sheet(MADE_FROM, Layout((26, 74), gridlines=False, footer=footer)) as sheet:
        look.paragraph(sheet, MADE_FROM, look.TITLE)
        for label, text in source_lines(network):
            _line(sheet, label, text)
        if corrections := correction_lines(network):
            look.section(sheet, "Corrections")
        for label, text in corrections:
            _line(sheet, label, text)
        if scenarios:
            look.section(sheet, "Scenario" if len(scenarios) == 1 else "Scenarios")
        for scenario in scenarios:
            edits = [describe(edit, network.settings) for edit in scenario.edits] or [
                "The baseline, with no edits." if corrections else "The data as read, with no edits."
            ]
            for at, edit in enumerate(edits):
                _line(sheet, "" if at else scenario.name, edit)
        if settings := setting_lines(network):
            look.section(sheet, "Settings")
        for label, text in settings:
            _line(sheet, label, text)
        look.section(sheet, "Warnings and notes")
        for message in sorted(messages, key=lambda message: list(Level).index(message.level)):
            _line(sheet, message.level.capitalize(), message.text)
        if not messages:
            look.paragraph(sheet, "None.", look.QUIET)
    return sheet.name


def _line(sheet: Worksheet, label: str, text: str) -> None:
    look.paragraph(sheet, text, label=(label, look.QUIET))
