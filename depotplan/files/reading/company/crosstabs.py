"""Turns a table that has products, periods or places across its top into a list with a row for each figure."""

from dataclasses import replace

import numpy as np

from depotplan.files.reading.company.calendar import is_period
from depotplan.files.reading.company.headings import PLACES, Holds
from depotplan.files.reading.company.lists import HeadedList
from depotplan.files.reading.company.parts import part_of, write
from depotplan.files.reading.company.sides import PRICES, is_of_production, side_of
from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.vocabulary import Role, Term, term_of
from depotplan.model.names import name_key

_MOST_PRODUCTS_ACROSS = 400
_BEYOND_ANY_ROW = 1 << 30


def unfold_crosstabs(lists: list[HeadedList]) -> list[HeadedList]:
    """Any other list stays as it is."""
    products = _listed_products(lists) or _products_across_both_sides(lists)
    return [_unfold(_with_first_column_known(each, products), products, lists) or each for each in lists]


def _unfold(rows: HeadedList, products: set[str], lists: list[HeadedList]) -> HeadedList | None:
    figures = [
        at for at in rows.columns.tolist() if rows.holds[at] not in (*PLACES, Holds.CODE) and rows.has_figures(at)
    ]
    periods = {at: rows.headings[at].text for at in figures if is_period(rows.headings[at].text)}
    own = {at: tag for at, tag in _tags(rows).items() if name_key(tag) in products}
    has_place = bool(rows.holding(*PLACES))
    is_between_places = bool(rows.holding(Holds.ORIGIN) and rows.holding(Holds.DESTINATION))
    is_priced = rows.title.role is Role.COST
    side = side_of(rows)

    if has_place and len(periods) > 1 and side and not is_between_places:
        return _unfolded(rows, periods, "Period", side.title())
    if has_place and len(own) > 1 and not rows.holding(Holds.PRODUCT):
        if is_between_places:
            if is_priced:
                return _unfolded(rows, own, "Product", rows.title.text)
            has_a_price = any(heading.role in PRICES for heading in rows.headings.values())
            return _unfolded(rows, own, "Product", "Cost") if rows.title.has(words.LANE) and not has_a_price else None
        if is_of_production(rows) and not side:
            return _unfolded(rows, own, "Product", "Unit cost")
        return _unfolded(rows, own, "Product", side.title()) if side else None
    if is_between_places or not rows.holding(Holds.PRODUCT, Holds.PERIOD):
        return None

    elsewhere = {name_key(text) for each in lists if each is not rows for text in _names(each)}
    headings = {at: rows.headings[at] for at in figures if not rows.holds[at] and not rows.headings[at].pure}
    places = {at: heading.text for at, heading in headings.items() if heading.text}
    if not places or 2 * sum(name_key(name) in elsewhere for name in places.values()) <= len(places):
        return None
    if is_priced and rows.holding(Holds.ORIGIN) and rows.holding(Holds.PRODUCT):
        return _unfolded(rows, places, "To", rows.title.text)
    if side and not has_place:
        return _unfolded(rows, places, "Town" if side is Holds.DEMAND else "Depot", side.title())
    return None


def _unfolded(rows: HeadedList, across: dict[int, str], names_heading: str, figures_heading: str) -> HeadedList | None:
    """Each cell keeps its address. A blank is no amount, but a blank price is no row."""
    if len(set(map(name_key, across.values()))) < len(across):
        return None  # Two groups of columns, which hold different things.
    kept = [at for at in rows.columns.tolist() if at not in across]
    row, turn = np.indices((len(rows.rows), len(across))).reshape(2, -1)
    column = np.array(list(across))[turn]
    is_blank = rows.sheet.contents[rows.rows[row], column] == Content.BLANK
    is_amount = figures_heading.lower() in (Holds.DEMAND, Holds.SUPPLY)
    wanted = np.flatnonzero(~is_blank | is_amount)

    source_rows = np.repeat(np.append(rows.header, rows.rows[row[wanted]])[:, None], len(kept) + 2, axis=1)
    source_rows[:, -2] = rows.header
    source_columns = np.empty_like(source_rows)
    source_columns[:, :-2] = kept
    source_columns[:, -2:] = np.append(column[0], column[wanted])[:, None]
    cells = source_rows, source_columns
    sheet = rows.sheet
    sheet = replace(
        sheet,
        contents=sheet.contents[cells],
        values=sheet.values[cells],
        formulas=sheet.formulas[cells],
        # Beyond the file's own rows, so that none of its ranges is taken to cover these.
        rows=_BEYOND_ANY_ROW + np.arange(len(source_rows)),
        columns=np.arange(len(kept) + 2),
        addresses=np.stack([sheet.rows[source_rows], sheet.columns[source_columns]], axis=-1),
    )
    sheet = part_of(sheet, np.arange(len(source_rows)), sheet.columns)
    for position, name in enumerate(across.values()):
        write(sheet, 1 + np.flatnonzero(turn[wanted] == position), -2, name)
    write(sheet, 1 + np.flatnonzero(is_blank[wanted]), -1, 0.0)
    renamed = {new: rows.headings[old].text for new, old in enumerate(kept)}
    renamed |= {len(kept): names_heading, len(kept) + 1: figures_heading}
    return HeadedList(sheet, 0, 1 + np.arange(len(wanted)), sheet.columns, (), rows.caption, renamed, cut_from=rows)


def _with_first_column_known(rows: HeadedList, products: set[str]) -> HeadedList:
    """Products or months may run down the side with no heading of their own."""
    first = int(rows.columns[0])
    if rows.holds[first] or len(rows.rows) > _MOST_PRODUCTS_ACROSS:
        return rows
    names = [name for name in rows.texts(first).in_use if not term_of(name).has(words.TOTAL)]
    if len(names) > 1 and all(name_key(name) in products for name in names):
        return replace(rows, renamed={first: "Product"})
    if len(names) > 1 and all(map(is_period, names)):
        return replace(rows, renamed={first: "Period"})
    return rows


def _listed_products(lists: list[HeadedList]) -> set[str]:
    return {name_key(name) for each in lists for at in each.holding(Holds.PRODUCT) for name in each.texts(at).in_use}


def _products_across_both_sides(lists: list[HeadedList]) -> set[str]:
    """With no list of them, products are known by heading columns both of the depots and of the towns."""
    of_places = [each for each in lists if len(each.holding(*PLACES)) == 1]
    wanted, supplied = (
        {name_key(tag) for each in of_places if side_of(each) is side for tag in _tags(each).values()}
        for side in (Holds.DEMAND, Holds.SUPPLY)
    )
    shared = wanted & supplied
    if len(shared) < 2 or any(map(is_period, shared)):
        return set()
    # In a grid the headings are places too.
    places = {name_key(name) for each in lists for name in each.texts(int(each.columns[0])).names}
    return set() if shared & places else wanted | supplied


def _tags(rows: HeadedList) -> dict[int, str]:
    """For each column of figures, the product that its heading may name: "Feed", "Feed (t)" or "Feed demand"."""
    tags = {column: _tag(heading) for column, heading in rows.headings.items() if rows.has_figures(column)}
    return {column: tag for column, tag in tags.items() if tag and rows.holds[column] not in (*PLACES, Holds.CODE)}


def _tag(heading: Term) -> str:
    may_name_one = heading.role in (Role.NONE, Role.SPLIT, Role.DEMAND, Role.SUPPLY, Role.CAPACITY)
    if not may_name_one or name_key(heading.text) in ("x", "y"):
        return ""
    amounts = words.DEMAND | words.SUPPLY | words.CAPACITY | {"of", "for"}
    parts = heading.text.partition("(")[0].replace("_", " ").split()
    return " ".join(part for part in parts if not term_of(part).has(amounts)).strip(" -:")


def _names(rows: HeadedList) -> list[str]:
    """Its headings, and the names in its first column and its columns of places."""
    columns = {int(rows.columns[0]), *rows.holding(*PLACES)}
    return [*(heading.text for heading in rows.headings.values()), *(n for at in columns for n in rows.texts(at).names)]
