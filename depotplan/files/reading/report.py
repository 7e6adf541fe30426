"""Gathers what reading has to tell: messages, questions, and the ranges that were used."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from depotplan.files.reading.choices import ADD_UP, Choices, Option, Question
from depotplan.files.reading.formats.cells import Area
from depotplan.model.arrays import Ints
from depotplan.model.messages import Cell, Fix, Level, Message
from depotplan.model.names import name_key
from depotplan.model.wording import listed

MOST_OF_A_KIND = 50


@dataclass
class Report:
    choices: Choices
    found: list[tuple[str, Area]] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    answers_used: set[str] = field(default_factory=set)
    restated: set[Message] = field(default_factory=set)
    standard_lists: set[str] = field(default_factory=set)
    by_the_load: list[Area] = field(default_factory=list)
    """The costs that are headed as being for a whole truck."""
    shared_out: list[Area] = field(default_factory=list)
    """Those of them that have been divided by what a truck holds."""
    _list_notes: dict[str, tuple[Message, str]] = field(default_factory=dict)
    _messages: dict[Message, None] = field(default_factory=dict)

    @property
    def messages(self) -> tuple[Message, ...]:
        """Errors first, then warnings, then notes."""
        return tuple(sorted(self._messages, key=lambda message: list(Level).index(message.level)))

    @property
    def failed(self) -> bool:
        return any(message.level is Level.ERROR for message in self._messages)

    def take_over(self, other: "Report") -> None:
        """Adds all that another has gathered."""
        self.found += other.found
        self.questions += other.questions
        self.answers_used |= other.answers_used
        self.restated |= other.restated
        self.standard_lists |= other.standard_lists
        self._list_notes |= other._list_notes
        self._messages |= other._messages

    def say(self, level: Level, text: str, cell: Cell | None = None, *fixes: Fix) -> None:
        self._messages[Message(level, text, cell, fixes)] = None

    def error(self, text: str, cell: Cell | None = None, *fixes: Fix) -> None:
        self.say(Level.ERROR, text, cell, *fixes)

    def warn(self, text: str, cell: Cell | None = None, *fixes: Fix) -> None:
        self.say(Level.WARNING, text, cell, *fixes)

    def note(self, text: str, cell: Cell | None = None) -> None:
        self.say(Level.NOTE, text, cell)

    def first_of(self, faults: Ints, what: str, level: Level = Level.ERROR) -> list[Any]:
        """As many faults of one kind as are worth a message each. The rest are counted."""
        if len(faults) > MOST_OF_A_KIND:
            self.say(level, f"{len(faults):,} {what}. The first {MOST_OF_A_KIND} are listed.")
        return faults[:MOST_OF_A_KIND].tolist()

    def read(self, role: str, area: Area, detail: str = "", *, names: Sequence[Area] = ()) -> None:
        """Records what was read from where, and where its names stand. A standard list gets one note in all."""
        self.found += [(role, area), *(("names", each) for each in names)]
        note = Message(Level.NOTE, f"{role[:1].upper()}{role[1:]}: {area}{', ' if detail else ''}{detail}.", area.first)
        if area.sheet in self.standard_lists:
            earlier, first_detail = self._list_notes.get(area.sheet, (None, detail))
            if earlier:
                self._messages.pop(earlier, None)
                note = self._list_note(area.sheet, first_detail)
            self._list_notes[area.sheet] = note, first_detail
        self._restate(note)

    def _list_note(self, sheet: str, detail: str) -> Message:
        found = [(role, area) for role, area in self.found if area.sheet == sheet]
        whole = Area.around([area for _, area in found])
        roles = list(dict.fromkeys(role for role, _ in found if "names" not in role))
        parts = [str(whole), detail if detail[-1:].isalpha() else "", f"with {listed(roles, 20)}" if roles else ""]
        return Message(Level.NOTE, f"{sheet}: {', '.join(filter(None, parts))}.", whole.first)

    def _restate(self, message: Message) -> None:
        self._messages[message] = None
        self.restated.add(message)

    def ask(self, question: Question, cell: Cell | None = None) -> None:
        """Puts a question. Until it has an answer it is also an error, which names the flag that settles it."""
        if question in self.questions:
            return
        self.questions.append(question)
        if question.answer is None:
            ways = [
                f'--{question.key} "{option.value}"'
                + (f" ({option.label})" if option.label not in option.value else "")
                for option in question.options
            ]
            text = f"{question.text} Choose in the Import view, or give {listed(ways, 14, 'or')}."
            self._restate(Message(Level.ERROR, text, cell))

    def choose(
        self, text: str, options: Sequence[Option], *, may_add: bool = False, cell: Cell | None = None
    ) -> list[int]:
        """The options that the planner has picked. Until there is an answer, the first stands in for it."""
        answers = {name_key(answer) for answer in self.choices.use}
        keys = [{name_key(option.value), name_key(str(option.area or option.value))} for option in options]
        picked = [at for at, names in enumerate(keys) if names & answers]
        self.answers_used |= answers & set().union(*keys)
        if may_add and not picked and ADD_UP in answers:
            picked = list(range(len(options)))
            self.answers_used.add(ADD_UP)
        if len(picked) > 1 and not may_add:
            picked = []
        question = Question("use", text, (*options, *([Option("add them up", ADD_UP)] if may_add else [])))
        if picked:
            question = replace(question, answer=options[picked[0]].value if len(picked) == 1 else ADD_UP)
        self.ask(question, options[0].area.first if options[0].area else cell)
        return picked or [0]
