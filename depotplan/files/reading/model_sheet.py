"""Settles which sheet holds the model, where a workbook has several."""

from dataclasses import fields, replace

import numpy as np

from depotplan.files.reading.building.network import build_network
from depotplan.files.reading.choices import Option, Question
from depotplan.files.reading.choosing.grids import between_places, split_plans
from depotplan.files.reading.choosing.other_sheets import only_what_is_lacking
from depotplan.files.reading.choosing.roles import keys_with, with_roles
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.context import Context, preferred
from depotplan.files.reading.tables.page import Page
from depotplan.files.reading.tables.parts import Findings
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role
from depotplan.geography.lanes import lanes_of
from depotplan.model.columns import DEPOTS, TOWNS
from depotplan.model.names import Names
from depotplan.model.network import Network
from depotplan.model.wording import listed


def build_model(found: dict[Page, Findings], marked: Findings, context: Context) -> Network | None:
    report = context.report
    # The parts that a company's lists leave of one sheet are pages of their own.
    sheets: dict[str, Findings] = {}
    for page, findings in found.items():
        earlier = sheets.get(page.sheet.name)
        sheets[page.sheet.name] = Findings.joined([earlier, findings]) if earlier else findings
    whole = [page for page, findings in found.items() if _is_whole_model(findings)]
    models = [page.sheet.name for page in preferred(whole, lambda page: not page.sheet.hidden)]
    is_standard = {axis.declared for findings in sheets.values() for axis in findings.lists} >= {DEPOTS, TOWNS}

    def build(home: str, report: Report) -> Network | None:
        rivals = {page.sheet.name for page in whole} if home in (page.sheet.name for page in whole) else set()
        parts = [
            each for name, each in sheets.items() if name == home or not (name in rivals or (rivals and each.lists))
        ]
        if report.choices.sheet and home in sheets:
            others = [each for each in parts if each is not sheets[home]]
            parts = [sheets[home], *only_what_is_lacking(sheets[home], others, is_whole=bool(rivals))]
        return build_network(
            Findings.joined([marked, *parts]), replace(context, report=report, home=home, ledger=context.ledger.copy())
        )

    if wanted := report.choices.sheet:
        names = Names(sheet.name for sheet in context.book.sheets)
        if (at := names.find(wanted)) is None:
            report.error(f'There is no sheet "{wanted}".{names.suggestion(wanted)} The sheets are {listed(names, 20)}.')
            return None
        if len(models) > 1:
            report.ask(_which_sheet(models, names[at]))
        return build(names[at], report)
    if own := [grid.block for grid in marked.grids] + [each.block for each in marked.series]:
        return build(own[0].area.sheet, report)
    if is_standard or not models:
        return build("", report)
    if len(models) > 1:
        first = build(models[0], Report(report.choices))
        if not all(_same_network(first, build(name, Report(report.choices))) for name in models[1:]):
            report.ask(_which_sheet(models, None))
            return None
        report.note(f"{listed(models)} hold the same model.")
    for page in whole:
        if page.sheet.name not in models:
            report.note(f"The hidden sheet {page.sheet.name} holds another model, which was not read.")
    return build(models[0], report)


def _which_sheet(models: list[str], answer: str | None) -> Question:
    return Question(
        "sheet", "Several sheets hold a model of their own.", tuple(Option(name, name) for name in models), answer
    )


def _is_whole_model(findings: Findings) -> bool:
    if findings.lists or not (findings.grids or findings.lanes):
        return False
    series = with_roles(findings.series, findings.grids) + [each for lanes in findings.lanes for each in lanes.series]
    signed = {key for each in series if each.sign for key in each.axis.keys}
    sources, sinks = (keys_with(series, Role.BALANCE, *roles) | signed for roles in (SUPPLIES, (Role.DEMAND,)))
    if not sources or not sinks:
        return False
    return bool(findings.lanes or split_plans(between_places(findings.grids, sources | sinks), series)[0])


def _same_network(first: Network | None, second: Network | None) -> bool:
    if first is None or second is None or repr(first.settings) != repr(second.settings):
        return False
    tables = [(network.depots, network.hubs, network.towns, lanes_of(network)) for network in (first, second)]
    pairs = [
        (getattr(mine, each.name), getattr(theirs, each.name))
        for mine, theirs in zip(*tables, strict=True)
        for each in fields(mine)
        if each.name != "names"
    ]
    return all(np.array_equal(a, b, equal_nan=True) if isinstance(a, np.ndarray) else a == b for a, b in pairs)
