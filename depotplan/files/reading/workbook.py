"""Reads a network from cells in two ways, by the formulas and by the layout, and keeps the better reading."""

from dataclasses import dataclass, replace
from pathlib import Path

from depotplan.files.reading.by_layout import read_by_layout
from depotplan.files.reading.choices import Choices, Question, UnsettledError
from depotplan.files.reading.finishing import finished
from depotplan.files.reading.formats.cells import Area, Workbook
from depotplan.files.reading.formulas.survey import survey
from depotplan.files.reading.formulas.weighing.verdict import Verdict, weigh
from depotplan.files.reading.report import Report
from depotplan.model.messages import InputError, Message
from depotplan.model.names import name_key
from depotplan.model.network import Network, Source
from depotplan.model.progress import Progress


@dataclass(frozen=True)
class Reading:
    """All that came of reading a workbook. `found` are the ranges that were used, each with its role."""

    network: Network | None
    messages: tuple[Message, ...]
    questions: tuple[Question, ...] = ()
    found: tuple[tuple[str, Area], ...] = ()
    restated: frozenset[Message] = frozenset()

    @property
    def remarks(self) -> list[Message]:
        """The messages that say more than the questions and the ranges do."""
        return [message for message in self.messages if message not in self.restated]

    def network_or_error(self) -> Network:
        if self.network is not None:
            return self.network
        if unanswered := [question for question in self.questions if question.answer is None]:
            raise UnsettledError(self.messages, unanswered)
        raise InputError(self.messages)


def read_workbook(book: Workbook, path: Path | None, choices: Choices, progress: Progress) -> Reading:
    report = Report(choices)
    network = None
    if any(sheet.contents.size for sheet in book.sheets):
        surveyed = survey(book, path, progress)
        layout = Verdict(read_by_layout(surveyed.book, report, progress), report)
        verdict = weigh(surveyed, layout, progress)
        network = verdict.network
        report = verdict.report
    else:
        name = Source(path).name
        report.error(f"{name} is empty. Fill in the depots, towns and costs, or start from the template.")
    for note in book.notes:
        report.note(note)
    if network is not None:
        for answer in choices.use:
            if name_key(answer) not in report.answers_used:
                report.warn(f'The choice "{answer}" answers no question about this file, and was not used.')
        choices = replace(choices, use=tuple(each for each in choices.use if name_key(each) in report.answers_used))
        network = finished(network, book, path, report, progress)
        network = replace(network, messages=report.messages, source=Source(path, choices.as_data()))
    return Reading(
        network,
        report.messages,
        tuple(report.questions),
        tuple(dict.fromkeys(report.found)),
        frozenset(report.restated),
    )
