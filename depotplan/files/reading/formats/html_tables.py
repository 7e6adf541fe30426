"""Lays the tables of a web page out on one sheet, one below the other, with the lines of text between them."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from depotplan.files.reading.formats.cells import Area, Content, SheetBuilder, too_large
from depotplan.files.reading.formats.html_cells import cell_content, is_hidden

_UNSHOWN = frozenset({"script", "style", "title", "xml", "noframes", "select"})
_BREAKS = frozenset({"br", "p", "div", "caption", "li", "hr", "h1", "h2", "h3", "h4", "h5", "h6"})
_ROW_GROUPS = frozenset({"thead", "tbody", "tfoot"})
_CLASS_NAME = re.compile(r"\s*\w*\.([\w-]+)\s*")
_NEW_LINE = "\0"
_LINES_OF_DIGITS = re.compile(r"(?<=\d)\s*\0[\s\0]*(?=\d)")
_SPAN = re.compile(r"\s*(\d{1,9})", re.ASCII)
# The limits that HTML itself sets.
_WIDEST_SPAN = 1000
_TALLEST_SPAN = 65534
# Our own, past which reading would take minutes.
_MOST_COLUMNS = 1 << 20
_MOST_SPANNED_CELLS = 10_000_000
_MOST_UNFINISHED_TAGS = 1000
_DEEPEST = 100
_BATCH = 20_000


@dataclass(slots=True)
class _Cell:
    row: int
    column: int
    tag: dict[str, str]
    text: list[str] = field(default_factory=list)
    height: int = 1
    width: int = 1

    @property
    def shown(self) -> str:
        text = "".join(self.text)
        if _NEW_LINE in text:
            # 12 above 345 is not 12 345.
            text = _LINES_OF_DIGITS.sub(" / ", text).replace(_NEW_LINE, " ")
        return " ".join(text.split())


@dataclass
class _Table:
    """A table that is being read. Its cells wait until it is known where on the sheet they go."""

    waiting: list[_Cell] = field(default_factory=list)
    open_cell: _Cell | None = None
    in_row: bool = False
    row: int = -1
    column: int = 0
    taken_until: dict[int, int] = field(default_factory=dict)
    """For each column, the row after the last that a cell from above reaches into."""
    declared_columns: int = 0
    hidden: bool = False
    group_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    top: int | None = None
    """The sheet's row for the table's first, once some of it is on the sheet."""


class TableParser(HTMLParser):
    """Like a browser, it does without closing tags."""

    def __init__(self, builder: SheetBuilder, from_1904: bool) -> None:
        super().__init__()
        self._builder = builder
        self._from_1904 = from_1904
        self._tables: list[_Table] = []
        self._line: list[str] = []
        self._next_row = 0
        self._spanned_cells = 0
        self._unshown = ""
        self._class_styles: dict[str, str] = {}
        self.has_table = False
        self.ends_in_table = False
        self.ends_in_row = False

    def close(self) -> None:
        # The parser would search to the end of the page again for each tag after one that is never finished.
        if self.rawdata.count("<") > _MOST_UNFINISHED_TAGS:
            raise ValueError("a tag or a comment has no end")
        super().close()
        self.ends_in_table = bool(self._tables)
        self.ends_in_row = any(table.in_row for table in self._tables)
        self._end_tables()
        self._end_line()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._unshown and tag not in ("body", "table"):
            return
        self._unshown = tag if tag in _UNSHOWN else ""
        if tag == "table":
            self._start_table(self._attributes(attrs))
        elif tag in _BREAKS:
            self._break()
        elif not self._tables:
            return
        elif tag in ("td", "th"):
            self._start_cell(self._tables[-1], self._attributes(attrs))
        elif tag == "tr":
            self._start_row(self._tables[-1], is_hidden(self._attributes(attrs)))
        elif tag == "col":
            self._declare_columns(self._tables[-1], self._attributes(attrs))
        elif tag in _ROW_GROUPS:
            self._tables[-1].group_hidden = is_hidden(self._attributes(attrs))
            self._tables[-1].in_row = False
        elif tag == "sup":
            self.handle_data("^")  # The mark of a footnote is no further digit.
        elif tag == "input":
            given = self._attributes(attrs)
            if given.get("type", "text").lower() in ("text", "number"):
                self.handle_data(given.get("value", ""))

    def handle_endtag(self, tag: str) -> None:
        if self._unshown:
            self._unshown = "" if tag == self._unshown else self._unshown
        elif tag in _BREAKS:
            self._break()
        elif not self._tables:
            return
        elif tag == "table":
            self._end_table()
        elif tag in ("body", "html"):
            self._end_tables()
        elif tag in ("td", "th"):
            self._tables[-1].open_cell = None
        elif tag == "tr":
            self._tables[-1].open_cell = None
            self._tables[-1].in_row = False

    def handle_data(self, data: str) -> None:
        if self._unshown == "style":
            self._read_styles(data)
        elif self._unshown:
            return
        elif self._tables and self._tables[-1].open_cell:
            self._tables[-1].open_cell.text.append(data)
        elif self._line or data.strip():
            self._line.append(data)

    def _read_styles(self, css: str) -> None:
        # Rules for print or for narrow screens say nothing of what Excel shows.
        for rule in css.replace("<!--", "").partition("@media")[0].split("}"):
            selectors, _, style = rule.partition("{")
            for selector in selectors.split(","):
                if match := _CLASS_NAME.fullmatch(selector):
                    self._class_styles[match[1]] = style

    def _attributes(self, attrs: list[tuple[str, str | None]]) -> dict[str, str]:
        given = {name: value or "" for name, value in attrs}
        styles = [self._class_styles.get(name, "") for name in given.get("class", "").split()]
        given["style"] = ";".join([*styles, given.get("style", "")])
        return given

    def _break(self) -> None:
        if self._tables and self._tables[-1].open_cell:
            self._tables[-1].open_cell.text.append(_NEW_LINE)
        else:
            self._end_line()

    def _end_line(self) -> None:
        """A heading or a caption takes a row of its own."""
        if text := " ".join("".join(self._line).split()):
            self._builder.add(self._next_row, 0, Content.TEXT, text)
            self._next_row += 1
            for table in self._tables:
                table.top = None
        self._line = []

    def _start_table(self, tag: dict[str, str]) -> None:
        if len(self._tables) > _DEEPEST:
            raise ValueError("tables are nested without end")
        self._end_line()
        if self._tables and not self._tables[-1].open_cell:
            self._end_table()  # Only a cell can hold a table, so the last one was left open.
        self._tables.append(_Table(hidden=is_hidden({"style": tag["style"]})))
        self.has_table = True

    def _declare_columns(self, table: _Table, tag: dict[str, str]) -> None:
        count = _span(tag.get("span", ""), _WIDEST_SPAN)
        if is_hidden(tag):
            self._builder.hide_columns(table.declared_columns, count)
        table.declared_columns += count

    def _start_row(self, table: _Table, hidden: bool) -> None:
        table.open_cell = None
        if len(table.waiting) >= _BATCH:
            self._place_all()
        table.row += 1
        table.column = 0
        table.in_row = True
        if hidden or table.hidden or table.group_hidden:
            table.hidden_rows.add(table.row)

    def _start_cell(self, table: _Table, tag: dict[str, str]) -> None:
        if not table.in_row:
            self._start_row(table, hidden=False)
        while table.taken_until.get(table.column, 0) > table.row:
            table.column += 1
        cell = _Cell(table.row, table.column, tag)
        cell.height = _span(tag.get("rowspan", ""), _TALLEST_SPAN)
        cell.width = _span(tag.get("colspan", ""), _WIDEST_SPAN)
        table.column += cell.width
        self._spanned_cells += (cell.height - 1) * cell.width
        if table.column > _MOST_COLUMNS or self._spanned_cells > _MOST_SPANNED_CELLS:
            raise too_large(self._builder.name)
        if cell.height > 1:
            table.taken_until |= dict.fromkeys(range(cell.column, table.column), cell.row + cell.height)
        table.open_cell = cell
        table.waiting.append(cell)

    def _end_tables(self) -> None:
        while self._tables:
            self._end_table()

    def _end_table(self) -> None:
        table = self._tables[-1]
        table.open_cell = None
        filled = [cell for cell in table.waiting if cell.shown]
        holder = self._tables[-2].open_cell if len(self._tables) > 1 else None
        if holder and table.top is None and len(filled) <= 1:
            # Report writers wrap a single value in a table of its own, to align it.
            for cell in filled:
                holder.text += [_NEW_LINE, cell.shown, _NEW_LINE]
                holder.tag = holder.tag | cell.tag
        else:
            self._place_all()
            # A table of one row is a title, or the headings of the next table, so no gap follows it.
            if table.row > 0:
                self._next_row += 1
        self._tables.pop()

    def _place_all(self) -> None:
        """Puts the innermost table's cells on the sheet, below those that came before it in the tables around it."""
        for table in self._tables:
            self._place(table)
        for table in self._tables[:-1]:
            table.top = None

    def _place(self, table: _Table) -> None:
        builder = self._builder
        for cell in table.waiting:
            content, value = cell_content(cell.tag, cell.shown, self._from_1904)
            if value == "" and content is Content.TEXT:
                continue
            if table.top is None:
                # The first table keeps its empty first rows, so that addresses are those that Excel shows.
                table.top = self._next_row - cell.row if self._next_row else 0
            row = table.top + cell.row
            builder.add(row, cell.column, content, value, "x:fmla" in cell.tag)
            self._next_row = max(self._next_row, row + 1)
            if cell.height > 1 or cell.width > 1:
                builder.merge(Area(builder.name, row, cell.column, row + cell.height - 1, cell.column + cell.width - 1))
            if cell.row in table.hidden_rows:
                builder.hide_rows(row)
            elif is_hidden(cell.tag):
                builder.hide_columns(cell.column)
        table.waiting = []
        if table.open_cell:
            table.open_cell.text = []
            table.open_cell.tag = {"style": ""}
            table.waiting.append(table.open_cell)


def _span(written: str, most: int) -> int:
    match = _SPAN.match(written)
    return min(max(int(match[1]), 1), most) if match else 1
