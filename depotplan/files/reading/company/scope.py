"""Settles which products and periods are planned apart, which are added up, and which are left out."""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.files.reading.choices import ADD_UP, EACH_PERIOD, GROUPINGS, TOTAL, Option, Question
from depotplan.files.reading.company import calendar
from depotplan.files.reading.company.records import Records
from depotplan.files.reading.report import Report
from depotplan.model.names import Names, name_key
from depotplan.model.wording import listed


@dataclass(frozen=True)
class Scope:
    """`planned_as` takes a name's key to the name that it is planned under. That is blank where all are added up.

    A name that it lacks is left out, if `is_a_choice`, and otherwise unknown.
    """

    names: Names
    planned_as: dict[str, str]
    is_a_choice: bool = False

    @classmethod
    def apart(cls, names: list[str]) -> "Scope":
        return cls(Names(names), {name_key(name): name for name in names})

    @classmethod
    def pooled(cls, names: list[str], *, is_a_choice: bool = False) -> "Scope":
        return cls(Names(), dict.fromkeys(map(name_key, names), ""), is_a_choice)

    def chosen(self, records: Records, column: str) -> Records:
        if not self.is_a_choice or column not in records.texts:
            return records
        texts = records.texts[column]
        is_kept = np.array([not name or name_key(name) in self.planned_as for name in texts.names], bool)
        return records.taken(is_kept[texts.position])


def product_scope(names: list[str], report: Report) -> Scope:
    picked = _picked(names, report)
    if picked is None:
        return Scope.apart(names)
    if len(picked) == 1:
        return replace(Scope.apart(picked), is_a_choice=True)
    report.warn(f"{listed(picked)} were added up, so one of them may be sent where another is wanted.")
    return Scope.pooled(picked, is_a_choice=True)


def period_scope(demand: Records, others: list[str], limits_are_for: str, report: Report) -> Scope:
    """`others` are the periods that only the supply has. `limits_are_for` is a period, if the workbook tells of one."""
    names = list(dict.fromkeys([*demand.text("period").in_use, *others]))
    asked = report.choices.periods
    if not names:
        return Scope.apart([])
    if not asked and (picked := _picked(names, report)):
        return _added_up(picked, limits_are_for if len(picked) > 1 else "", report, is_a_choice=True)
    dates = calendar.dates_of(names)
    heading = demand.source.headings[demand.column["period"]] if "period" in demand.column else None
    are_dated_lines = bool(dates and heading and heading.has({"date", "fecha", "datum"}))
    way = asked
    if not way and are_dated_lines:
        way = limits_are_for if limits_are_for in GROUPINGS[:-1] else TOTAL
    elif not way and limits_are_for:
        way = TOTAL if limits_are_for == "year" and not all(name.isdigit() for name in names) else EACH_PERIOD
    if are_dated_lines:
        _ask(
            demand,
            "The orders have dates. They can be planned as one whole, or period by period.",
            (TOTAL, *GROUPINGS),
            way,
            report,
        )
    elif asked or (not way and len(names) > 1):
        text = (
            f"The demand is given for {listed(names, 4)}. "
            "Are the supplies, limits and fixed costs for each of them, or for all together?"
        )
        _ask(demand, f'{text} (To plan just one, give --use "{names[0]}".)', (EACH_PERIOD, TOTAL), way, report)

    if way in GROUPINGS:
        return _grouped(names, way, demand, report)
    if way != TOTAL:
        return Scope.apart(calendar.in_order(names))
    if dates:
        first = min(dates[0])
        last = max(dates[0])
        span = f"The orders from {first} to {last}" if len(dates) == 1 else "The orders"
        report.note(
            f"{span} were added up, and the limits hold for all of that time. "
            "To plan month by month, choose that in the Import view (File › Check what was read, or --periods month)."
        )
    return _added_up(names, "" if limits_are_for == "year" else limits_are_for, report)


def _picked(names: list[str], report: Report) -> list[str] | None:
    """Those that the planner has chosen, or None if no choice is about them."""
    answers = set(map(name_key, report.choices.use))
    picked = [name for name in names if name_key(name) in answers]
    report.answers_used |= set(map(name_key, picked))
    if not picked and ADD_UP in answers and len(names) > 1:
        report.answers_used.add(ADD_UP)
        return names
    return picked or None


def _added_up(names: list[str], limits_are_for: str, report: Report, *, is_a_choice: bool = False) -> Scope:
    if limits_are_for in GROUPINGS:
        report.warn(
            f"The periods were added up, but a heading says that a limit is for one {limits_are_for}. "
            "It was not multiplied."
        )
    return Scope.pooled(names, is_a_choice=is_a_choice)


def _ask(demand: Records, text: str, ways: tuple[str, ...], answer: str, report: Report) -> None:
    labels = {EACH_PERIOD: "for each period", TOTAL: "all together"}
    options = tuple(Option(labels.get(way, f"by {way}"), way) for way in ways)
    report.ask(Question("periods", text, options, answer or None), demand.cell(0, "period"))


def _grouped(names: list[str], grouping: str, demand: Records, report: Report) -> Scope:
    readings = calendar.dates_of(names)
    cell = demand.cell(0, "period")
    if not readings:
        odd = next((name for name in names if not calendar.dates_of([name])), names[0])
        report.error(
            f'{cell}: "{odd}" is not a date, so it cannot be put in a {grouping}. Give --periods each or total.', cell
        )
        return Scope.apart(names)
    options = [Option("day first", "day first"), Option("month first", "month first")]
    text = f'A date such as "{names[0]}" can be read in two ways.'
    dates = readings[report.choose(text, options, cell=cell)[0] if len(readings) > 1 else 0]
    planned_as = {name_key(name): calendar.grouped(day, grouping) for name, day in zip(names, dates, strict=True)}
    return Scope(Names(calendar.every_group(min(dates), max(dates), grouping)), planned_as)


def names_in(lists: list[Records], column: str) -> list[str]:
    """As first listed, and first spelt."""
    spellings: dict[str, str] = {}
    for name in (name for each in lists for name in each.text(column).in_use):
        spellings.setdefault(name_key(name), name)
    return list(spellings.values())
