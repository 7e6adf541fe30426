"""What the planner may settle about how a file is read, and the questions that ask for it."""

import codecs
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from depotplan.files.reading.formats.cells import Area
from depotplan.model.messages import InputError, Message
from depotplan.model.names import Names, name_key
from depotplan.model.wording import listed

ADD_UP = "all"
LEAVE_OUT = "leave out"
IGNORE = "ignore"
EACH_PERIOD = "each"
TOTAL = "total"
GROUPINGS = ("week", "month", "quarter", "year")
PERIODS = (EACH_PERIOD, TOTAL, *GROUPINGS)


@dataclass(frozen=True)
class Option:
    """`value` is what goes into the choices to pick it."""

    label: str
    value: str
    area: Area | None = None


@dataclass(frozen=True)
class Question:
    """`key` is the choice that settles it, and `answer` the value of the option that is chosen already."""

    key: str
    text: str
    options: tuple[Option, ...]
    answer: str | None = None


class UnsettledError(InputError):
    """The file can be read in more than one way."""

    def __init__(self, messages: Iterable[Message], questions: Iterable[Question]) -> None:
        super().__init__(messages)
        self.questions = tuple(questions)


@dataclass(frozen=True)
class Choices:
    sheet: str = ""
    use: tuple[str, ...] = ()
    decimal: str = ""
    encoding: str = ""
    ranges: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    country: str = ""
    road_map: str = ""
    periods: str = ""

    @classmethod
    def of(cls, given: Mapping[str, Any] | None) -> "Choices":
        """Checks choices that are given as plain data."""
        given = {key: value for key, value in (given or {}).items() if value is not None}
        keys = Names(each.name for each in fields(cls))
        for key in given.keys() - set(keys):
            raise InputError(f'"{key}" is not a reading choice.{keys.suggestion(key)} There are {listed(keys)}.')
        if not all(isinstance(given.get(key, ""), str) for key in ("sheet", "decimal", "encoding")):
            raise InputError("The choices sheet, decimal and encoding must be text.")
        if not isinstance(given.get("country", ""), str) or not isinstance(given.get("road_map", ""), str | Path):
            raise InputError("The choice country must be text, and road_map the name of a file.")
        if given.get("road_map"):
            given["road_map"] = str(Path(given["road_map"]).absolute())
        if given.get("decimal", "") not in ("", ".", ","):
            raise InputError('The choice decimal must be "." or ",".')
        if given.get("periods", "") not in ("", *PERIODS):
            raise InputError(f"The choice periods must be {listed(PERIODS, len(PERIODS), 'or')}.")
        ranges = given.get("ranges", {})
        if not isinstance(ranges, Mapping):
            raise InputError('The choice ranges must look like {"costs": "Sheet1!B2:F4"}.')
        _check_encoding(given.get("encoding") or "utf-8")
        marked = {name_key(str(role)): _texts("ranges", cells) for role, cells in ranges.items()}
        return cls(**{**given, "use": _texts("use", given.get("use", ())), "ranges": marked})

    @property
    def marked_areas(self) -> list[Area]:
        return [area for cells in self.ranges.values() for text in cells if (area := Area.parse(text, self.sheet))]

    def with_mark(self, role: str, area: Area) -> "Choices":
        """The mark replaces those that it overlaps, but cells that are ignored are only taken out of other marks.

        With no role it removes marks: those that ignore cells, if there are such, or else the others.
        """

        def overlapped(name: str) -> list[str]:
            cells = self.ranges.get(name, ())
            return [text for text in cells if (old := Area.parse(text, area.sheet)) and old.overlaps(area)]

        def covers(text: str) -> bool:
            old = Area.parse(text, area.sheet)
            return old is not None and Area.around([old, area]) == old

        if role == IGNORE:
            replaced = {}
        elif not role and overlapped(IGNORE):
            replaced = {IGNORE: overlapped(IGNORE)}
        else:
            replaced = {name: overlapped(name) for name in self.ranges}
            replaced[IGNORE] = list(filter(covers, overlapped(IGNORE)))
        ranges = {
            name: tuple(text for text in cells if text not in replaced.get(name, ()))
            for name, cells in self.ranges.items()
        }
        return replace(self, ranges=ranges | ({role: (*ranges.get(role, ()), str(area))} if role else {}))

    def with_answer(self, question: Question, option: Option) -> "Choices":
        if question.key == "sheet":
            return replace(self, sheet=option.value, use=())
        if question.key == "decimal":
            return replace(self, decimal=option.value)
        if question.key == "periods":
            return replace(self, periods=option.value)
        rivals = {name_key(each.value) for each in question.options if each.value != ADD_UP}
        # Each part of a sum is named, so that "all" does not answer other questions too.
        picked = [each for each in question.options if each.value != ADD_UP] if option.value == ADD_UP else [option]
        kept = [answer for answer in self.use if name_key(answer) not in rivals]
        return replace(self, use=(*kept, *(each.value for each in picked)))

    def as_data(self) -> dict[str, Any]:
        data = {**vars(self), "use": list(self.use)}
        data["ranges"] = {role: list(cells) for role, cells in self.ranges.items() if cells}
        return {key: value for key, value in data.items() if value}


def _texts(key: str, value: object) -> tuple[str, ...]:
    texts = (value,) if isinstance(value, str) else value
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"The choice {key} takes a text or a list of texts.")
    return tuple(texts)


def _check_encoding(encoding: str) -> None:
    try:
        "".encode(codecs.lookup(encoding).name)
    except (LookupError, ValueError):
        raise InputError(f'"{encoding}" is not an encoding. Use a name such as utf-8, cp1250 or shift-jis.') from None
