"""Reads the rows of a company's lists, by name, and says what became of every other column."""

from dataclasses import dataclass, field, replace

import numpy as np

from depotplan.files.reading import fixes
from depotplan.files.reading.choices import Option
from depotplan.files.reading.company.headings import Holds, is_by_the_load, not_modelled
from depotplan.files.reading.company.kinds import standard_columns
from depotplan.files.reading.company.lists import HeadedList, Texts
from depotplan.files.reading.company.parts import part_of
from depotplan.files.reading.formats.cells import Content, Workbook
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.ledger import Ledger
from depotplan.files.reading.tables.page import Lexicon, Page
from depotplan.files.reading.tables.parts import Block
from depotplan.files.reading.tables.values import Values
from depotplan.files.reading.tables.vocabulary import Role, address_field, column_for, column_headed, term_of
from depotplan.model import columns
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.columns import Column, Sheet
from depotplan.model.messages import Cell
from depotplan.model.names import Names, name_key
from depotplan.model.needs import first_rows
from depotplan.model.progress import Progress
from depotplan.model.wording import counted, listed


@dataclass
class Records:
    """A list's rows as the columns of a standard sheet. `row` is each record's row of the list."""

    source: HeadedList
    row: Ints
    texts: dict[str, Texts] = field(default_factory=dict)
    figures: dict[str, Floats] = field(default_factory=dict)
    column: dict[str, int] = field(default_factory=dict)
    """Where each was read from."""
    of_places: list[int] = field(default_factory=list)
    """The columns that describe the places themselves, such as their coordinates."""

    def text(self, name: str) -> Texts:
        return self.texts.get(name) or Texts.blank(len(self.row))

    def cell(self, record: int, name: str) -> Cell:
        return self.source.cell(self.row[record], self.column.get(name, int(self.source.columns[0])))

    def taken(self, rows: Flags | Ints) -> "Records":
        texts = {name: each.taken(rows) for name, each in self.texts.items()}
        return replace(
            self, row=self.row[rows], texts=texts, figures={name: each[rows] for name, each in self.figures.items()}
        )


class RecordReader:
    def __init__(self, book: Workbook, report: Report, progress: Progress) -> None:
        self._book = book
        self._report = report
        self._progress = progress

    def amounts(self, rows: HeadedList, sheet: Sheet) -> Records:
        """Demand or supply. A list of unit costs is a supply with no limit."""
        is_demand = sheet is columns.DEMAND
        key, _, _, amount, *_ = sheet.columns
        kinds = (
            (Holds.DESTINATION, Holds.PLACE, Holds.ORIGIN)
            if is_demand
            else (Holds.ORIGIN, Holds.PLACE, Holds.DESTINATION)
        )
        texts = {key.field: self._best_known(rows, next(filter(None, map(rows.holding, kinds))))}
        if products := rows.holding(Holds.PRODUCT):
            texts["product"] = self._best_known(rows, products)
        if periods := rows.holding(Holds.PERIOD):
            texts["period"] = max(
                periods, key=lambda at: (rows.headings[at].has({"date"}), not rows.headings[at].has({"year"}))
            )
        senders = [at for at in rows.holding(Holds.CURRENT_DEPOT, Holds.ORIGIN) if at != texts[key.field]]
        if is_demand and senders:
            texts["current_depot"] = self._best_known(rows, senders)

        figures = {column: at for column, at in standard_columns(rows, sheet).items() if not column.kind.is_text}
        amounts = rows.holding(Holds.DEMAND if is_demand else Holds.SUPPLY) or rows.holding(Holds.QUANTITY)
        if amounts and amount not in figures:
            figures[amount] = self._chosen(rows, amounts, amount)
        extra, role = (
            (sheet.column("shortage_cost"), (Role.SHORTAGE,))
            if is_demand
            else (sheet.column("unit_cost"), (Role.COST, Role.HANDLING))
        )
        prices = [
            at
            for at in _with_role(rows, *role)
            if not column_headed(columns.DEPOTS, rows.headings[at])
            and not rows.headings[at].has({"holding", "storage"})
        ]
        if extra not in figures and prices:
            figures[extra] = self._chosen(rows, prices, extra)

        records = self._read(rows, texts, figures, required=[key.field])
        self._with_years(records, periods)
        self._tell_namesakes_apart(records, key.field)
        records.figures.setdefault(amount.field, np.full(len(records.row), np.inf))
        self._account(records, columns.TOWNS if is_demand else columns.DEPOTS, key.field)
        return records

    def lanes(self, rows: HeadedList) -> Records:
        sheet = columns.PRODUCT_LANES
        texts = {"origin": rows.holding(Holds.ORIGIN)[0], "destination": rows.holding(Holds.DESTINATION)[0]}
        if products := rows.holding(Holds.PRODUCT):
            texts["product"] = self._best_known(rows, products)
        figures = {
            column: at for column, at in standard_columns(rows, columns.LANES).items() if not column.kind.is_text
        }
        others = {
            "cost": _with_role(rows, Role.COST),
            "distance": _with_role(rows, Role.DISTANCE),
            "minimum": _with_role(rows, Role.MINIMUM),
            "capacity": rows.holding(Holds.SUPPLY),
            "load_size": rows.holding(Holds.LOAD_SIZE),
        }
        for name, candidates in others.items():
            if candidates and sheet.column(name) not in figures:
                figures[sheet.column(name)] = self._chosen(rows, candidates, sheet.column(name))
        records = self._read(rows, texts, figures, required=["origin", "destination"])
        self._check_cost_basis(records)
        self._account(records)
        return records

    def standard(self, rows: HeadedList, sheet: Sheet) -> Records:
        """Products, Stock or Rates."""
        given = standard_columns(rows, sheet)
        texts = {column.field: at for column, at in given.items() if column.kind.is_text}
        required = [column.field for column in sheet.columns if column.required]
        for name in set(required) - texts.keys():
            likely = (
                rows.holding(Holds.PRODUCT) if sheet is columns.PRODUCTS else rows.holding(Holds.ORIGIN, Holds.PLACE)
            )
            texts[name] = self._best_known(rows, likely or [int(rows.columns[0])])
        if sheet is columns.STOCK and (products := rows.holding(Holds.PRODUCT)):
            texts.setdefault("product", products[0])
        if sheet is columns.RATES and not any(column.field.startswith("cost") for column in given):
            cell = rows.cell(0, int(rows.columns[0]))
            remedy = 'Head it "Cost" or "Cost per unit distance". If it is for a truck, add a column "Load size".'
            self._report.error(f"{cell}: these rates have no cost that could be used. {remedy}", cell)
        records = self._read(
            rows, texts, {column: at for column, at in given.items() if not column.kind.is_text}, required
        )
        self._account(records)
        return records

    def _read(
        self,
        rows: HeadedList,
        texts: dict[str, int],
        figures: dict[Column, int],
        required: list[str],
    ) -> Records:
        rows = self._without_totals(rows, texts, list(figures.values()))
        records = Records(rows, np.arange(len(rows.rows)))
        for name, at in texts.items():
            self._progress.check()
            records.texts[name] = rows.texts(at)
            records.column[name] = at
            role = {"product": "product", "period": "period", "current_depot": "current depot"}.get(name, "names")
            self._report.found.append((role, rows.area(at)))
            is_faulty = rows.sheet.contents[rows.rows, at] > Content.TEXT
            is_missing = records.texts[name].is_blank & (name in required)
            for row in self._report.first_of(np.flatnonzero(is_faulty | is_missing), "rows have no name"):
                cell = rows.cell(row, at)
                self._report.error(
                    f'{cell}: this row has no name under "{rows.headings[at].text}". Type one.',
                    cell,
                    fixes.leave_out(cell),
                )
        for column, at in figures.items():
            records.figures[column.field] = self._figures(rows, [at], column)[:, 0]
            records.column[column.field] = at
        return records

    def _figures(self, rows: HeadedList, at: list[int], column: Column) -> Floats:
        part = part_of(rows.sheet, rows.rows, np.array(at))
        lexicon = Lexicon([part], self._progress)
        decimal = self._report.choices.decimal or lexicon.decimal_mark(self._book)
        page = Page.of(part, self._book, lexicon, decimal, self._progress)
        block = Block(page, np.arange(len(rows.rows)), np.arange(len(at)))
        if not len(rows.rows):
            return np.zeros((0, len(at)))
        values = Values(self._report, Ledger(), decimal).read(block, column)
        role = {"cost": "costs", "distance": "distances"}.get(column.field, column.heading.lower())
        self._report.read(role, rows.area(*at), counted(len(rows.rows), "row"))
        if column.required and len(blanks := np.argwhere(part.contents == Content.BLANK)):
            cell = block.cell(*blanks[0])
            meaning = "no limit" if np.isinf(column.blank) else "0"
            self._report.warn(
                f"{cell}: a blank {column.heading.lower()} counts as {meaning} ({counted(len(blanks), 'cell')}).", cell
            )
        if column.field in ("size", "load_size", "capacity_use"):
            is_too_small = values < 0 if column.field == "capacity_use" else values <= 0
            for row, _ in self._report.first_of(np.argwhere(is_too_small), "sizes are too small"):
                cell = block.cell(row)
                self._report.error(
                    f"{cell}: the {column.heading.lower()} cannot be {block.text(row)}. Type a figure above 0.", cell
                )
        return np.where(np.isnan(values), column.blank, values)

    def _without_totals(self, rows: HeadedList, texts: dict[str, int], figures: list[int]) -> HeadedList:
        """A row that a formula sums, or that names nothing but a total, is no record. Nor is a note with no figure."""
        if not texts:
            return rows
        named = np.zeros(len(rows.rows), np.int64)
        says_total = np.zeros(len(rows.rows), bool)
        for at in texts.values():
            column = rows.texts(at)
            is_total = np.array([_is_total(name) for name in column.names], bool)[column.position]
            says_total |= is_total
            named += ~column.is_blank & ~is_total
        sheet = rows.sheet
        is_sum = np.zeros(sheet.contents.shape[0], bool)
        for area in self._book.totals:
            across, down = sheet.window(area)
            if area.sheet == sheet.name and any(down.start <= at < down.stop for at in figures):
                is_sum[across] = True
        has_figure = (
            (sheet.contents[np.ix_(rows.rows, np.array(figures))] != Content.BLANK).any(axis=1)
            if figures
            else named > 0
        )
        is_last = np.arange(len(rows.rows)) == len(rows.rows) - 1
        may_be_total = (
            says_total
            | (is_sum[rows.rows] & (named < len(texts)))
            | ((named == 0) & is_last & (len(texts) > 1) & (set(texts) != {"leg"}))
        )
        left_out = may_be_total | (~has_figure & (named == 0) & (set(texts) != {"leg"}))
        if (may_be_total & has_figure).any():
            numbers = [
                str(rows.cell(row, figures[0])) for row in np.flatnonzero(may_be_total & has_figure)[:9].tolist()
            ]
            self._report.note(f"Left out: {listed(numbers, 8)} (sums of other figures).")
        return rows.only(~left_out)

    def _with_years(self, records: Records, periods: list[int]) -> None:
        """A column of months beside one of years names each period by both."""
        rows = records.source
        years = [at for at in periods if rows.headings[at].has({"year"}) and at != records.column["period"]]
        if not years or rows.headings[records.column["period"]].has({"date"}):
            return
        month = records.texts["period"]
        year = rows.texts(years[0])
        pairs, position = np.unique(year.position * len(month.names) + month.position, return_inverse=True)
        names = (
            f"{year.names[pair // len(month.names)]} {month.names[pair % len(month.names)]}" for pair in pairs.tolist()
        )
        records.texts["period"] = Texts(Names(names), position)
        records.column["year"] = years[0]

    def _tell_namesakes_apart(self, records: Records, key: str) -> None:
        """Springfield in two states is two towns, unless another sheet knows it by that name alone."""
        rows = records.source
        for at in (at for at, heading in rows.headings.items() if address_field(heading) in ("region", "country")):
            places = records.texts[key]
            regions = rows.texts(at)
            pairs, position = np.unique(places.position * len(regions.names) + regions.position, return_inverse=True)
            place, region = np.divmod(pairs, len(regions.names))
            is_shared = np.bincount(place) > 1
            if not is_shared.any():
                continue
            elsewhere = self._names_beyond(rows)
            names = []
            for one, within in zip(place.tolist(), region.tolist(), strict=True):
                name = places.names[one]
                is_namesake = is_shared[one] and regions.names[within] and name_key(name) not in elsewhere
                names.append(f"{name}, {regions.names[within]}" if is_namesake else name)
            distinct = Names(dict.fromkeys(names))
            records.texts[key] = Texts(distinct, distinct.find_all(names)[position])

    def _names_beyond(self, rows: HeadedList) -> set[str]:
        return {name_key(text) for sheet in self._book.sheets if sheet.name != rows.sheet.name for text in sheet.texts}

    def _best_known(self, rows: HeadedList, candidates: list[int]) -> int:
        """Of columns such as Customer and Town, the one whose names the other sheets know."""
        if len(candidates) == 1:
            return candidates[0]
        elsewhere = self._names_beyond(rows)

        def fit(column: int) -> tuple[float, bool]:
            names = rows.texts(column).names[:200]
            share = sum(name_key(name) in elsewhere for name in names) / len(names)
            return round(share, 1), rows.headings[column].has({"town", "city"})

        return max(candidates, key=fit)

    def _chosen(self, rows: HeadedList, candidates: list[int], column: Column) -> int:
        if len(candidates) == 1:
            return candidates[0]
        options = [Option(rows.headings[at].text, rows.headings[at].text, rows.area(at)) for at in candidates]
        text = f"Which column of {rows.sheet.name} gives the {column.heading.lower()}?"
        return candidates[self._report.choose(text, options)[0]]

    def _check_cost_basis(self, records: Records) -> None:
        """With a Load size, the cost is for a load. Only the standard heading, or one that says so, may be taken so."""
        if "cost" not in records.column:
            return
        heading = records.source.headings[records.column["cost"]]
        is_by_load = is_by_the_load(heading)
        cell = records.cell(0, "cost")
        if is_by_load and np.isnan(records.figures.get("load_size", np.full(1, np.nan))).any():
            self._report.error(
                f'{cell}: "{heading.text}" is for a whole truck. '
                'Give what a truck holds on each lane, in a column "Load size".',
                cell,
            )
        elif not is_by_load and "load_size" in records.figures and heading.words != ("cost",):
            del records.figures["load_size"], records.column["load_size"]

    def _account(self, records: Records, places: Sheet | None = None, key: str = "") -> None:
        """Every other column describes the places, is left out for a reason, or is warned about."""
        rows = records.source
        harmless = []
        for at, heading in rows.headings.items():
            if at in records.column.values() or not rows.sheet.contents[rows.rows, at].any():
                continue
            describes = places and column_for(places, heading)
            if describes and not describes.required and self._is_same_for_each_place(records, key, at):
                records.of_places.append(at)
            elif not rows.has_figures(at):
                self._question_texts(rows, at)
            elif rows.holds[at] in (
                Holds.CODE,
                Holds.PRODUCT,
                Holds.PERIOD,
                Holds.ORIGIN,
                Holds.DESTINATION,
            ) or heading.role in (Role.ASIDE, Role.TOTAL):
                harmless.append(str(rows.area(at)))
            else:
                reason = (
                    f"{not_modelled(heading)} are not modelled."
                    if not_modelled(heading)
                    else "If the plan depends on it, give it a standard heading."
                )
                self._report.warn(f'{rows.area(at)} ("{heading.text}") was not used. {reason}', rows.area(at).first)
        if harmless:
            self._report.note(f"Left out: {listed(harmless, 8)} (codes, sums or descriptions).")

    def _is_same_for_each_place(self, records: Records, key: str, at: int) -> bool:
        place = np.unique(records.texts[key].position, return_inverse=True)[1]
        value = records.source.texts(at).position[records.row]
        return bool((value == value[first_rows(place)][place]).all())

    def _question_texts(self, rows: HeadedList, at: int) -> None:
        """A line that was cancelled, or a quantity in another unit, would be added up with the rest."""
        heading = rows.headings[at]
        if heading.role is Role.STATUS or heading.has({"uom", "unit", "mode"}):
            values = rows.texts(at).in_use
            if len(values) > 1:
                text = (
                    f'{rows.area(at)} ("{heading.text}") tells {listed(values)} apart, but every row was counted alike.'
                )
                self._report.warn(f"{text} Remove the rows that should not count.", rows.area(at).first)


def _with_role(rows: HeadedList, *roles: Role) -> list[int]:
    return [
        at
        for at, heading in rows.headings.items()
        if heading.role in roles
        and rows.has_figures(at)
        and not_modelled(heading) in ("", "Revenue and prices")
        and not heading.has({"sales", "selling"})
    ]


def _is_total(name: str) -> bool:
    """ "Total", "Grand total" and "Kells Total" are. "Total Feeds Ltd" is a customer."""
    return len(name) < 60 and bool(parts := term_of(name).words) and parts[-1] in words.TOTAL
