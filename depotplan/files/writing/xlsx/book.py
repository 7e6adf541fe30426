"""A workbook: the archive that holds the sheets, and the parts that tie them together."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from depotplan.files.writing.atomic import cannot_write, replacing
from depotplan.files.writing.xlsx.charts import Chart, chart_xml
from depotplan.files.writing.xlsx.drawings import drawings_xml
from depotplan.files.writing.xlsx.notes import notes_drawing, notes_text
from depotplan.files.writing.xlsx.sheet import Layout, Worksheet, span
from depotplan.files.writing.xlsx.styles import Styles
from depotplan.files.writing.xlsx.text import HEADER, MAIN, RELATIONS, escaped, quoted, sheet_name, text_element
from depotplan.model.messages import column_letters
from depotplan.model.progress import Progress

_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument"


@contextmanager
def new_workbook(path: Path, protect: Iterable[Path], progress: Progress) -> Iterator["Workbook"]:
    if path.suffix.lower() != ".xlsx":
        raise cannot_write(path, "a workbook's name must end in .xlsx.")
    with replacing(path, protect) as temporary, ZipFile(temporary, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        book = Workbook(archive, progress)
        yield book
        book.finish()
        progress.check()


class Workbook:
    def __init__(self, archive: ZipFile, progress: Progress) -> None:
        self.progress = progress
        self._archive = archive
        self._sheets: list[Worksheet] = []
        self._tabs: list[Worksheet] = []
        self._styles = Styles()
        self._strings: dict[str, int] = {}
        self._types = {
            "workbook": "spreadsheetml.sheet.main",
            "styles": "spreadsheetml.styles",
            "sharedStrings": "spreadsheetml.sharedStrings",
        }

    @contextmanager
    def sheet(self, name: str, layout: Layout, *, first: bool = False) -> Iterator[Worksheet]:
        """The name is changed as far as Excel demands. With `first`, its tab goes before those written so far."""
        name = sheet_name(name, [sheet.name for sheet in self._sheets])
        number = len(self._sheets) + 1
        self.progress.report(f"Writing {name}")
        with self._archive.open(f"xl/worksheets/sheet{number}.xml", "w") as out:
            sheet = Worksheet(name, layout, out, self._styles, self._strings, self.progress)
            yield sheet
            sheet.finish()
        self._sheets.append(sheet)
        self._tabs.insert(0 if first else len(self._tabs), sheet)
        self._types[f"worksheets/sheet{number}"] = "spreadsheetml.worksheet"
        links = self._add_drawings(sheet, number) if sheet.drawings else []
        if sheet.notes:
            links += self._add_notes(sheet, number)
        if links:
            self._add(f"xl/worksheets/_rels/sheet{number}.xml.rels", _relations(links))

    def finish(self) -> None:
        parts = [("worksheet", f"worksheets/sheet{number + 1}.xml") for number in range(len(self._sheets))]
        parts += [("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")]
        self._add_strings()
        self._add("xl/styles.xml", self._styles.xml())
        self._add("xl/workbook.xml", self._contents())
        self._add("xl/_rels/workbook.xml.rels", _relations(parts))
        self._add("_rels/.rels", _relations([("officeDocument", "xl/workbook.xml")]))
        overrides = "".join(
            f'<Override PartName="/xl/{part}.xml" ContentType="{_TYPE}.{kind}+xml"/>'
            for part, kind in self._types.items()
        )
        self._add(
            "[Content_Types].xml",
            f'{HEADER}<Types xmlns="{_PACKAGE}/content-types"><Default Extension="xml" ContentType="application/xml"/>'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="png" ContentType="image/png"/>'
            f'<Default Extension="vml" ContentType="{_TYPE}.vmlDrawing"/>{overrides}</Types>',
        )

    def _add(self, part: str, contents: str | bytes) -> None:
        # Unlike `writestr`, this stamps no date, so the same data always gives the same bytes.
        with self._archive.open(part, "w") as out:
            out.write(contents.encode() if isinstance(contents, str) else contents)

    def _add_drawings(self, sheet: Worksheet, number: int) -> list[tuple[str, str]]:
        """Returns the sheet's link to them."""
        links = []
        for at, drawing in enumerate(sheet.drawings, 1):
            if isinstance(drawing.content, Chart):
                part = f"charts/chart{number}_{at}"
                self._add(f"xl/{part}.xml", chart_xml(drawing.content))
                self._types[part] = "drawingml.chart"
                links.append(("chart", f"../{part}.xml"))
            else:
                part = f"media/image{number}_{at}"
                self._add(f"xl/{part}.png", drawing.content.png)
                links.append(("image", f"../{part}.png"))
        self._add(f"xl/drawings/drawing{number}.xml", drawings_xml(sheet.drawings))
        self._add(f"xl/drawings/_rels/drawing{number}.xml.rels", _relations(links))
        self._types[f"drawings/drawing{number}"] = "drawing"
        return [("drawing", f"../drawings/drawing{number}.xml")]

    def _add_notes(self, sheet: Worksheet, number: int) -> list[tuple[str, str]]:
        """Returns the sheet's links to them."""
        drawing = f"drawings/vmlDrawing{number}.vml"
        comments = f"comments{number}"
        self._add(f"xl/{drawing}", notes_drawing(sheet.notes, number))
        self._add(f"xl/{comments}.xml", notes_text(sheet.notes))
        self._types[comments] = "spreadsheetml.comments"
        return [("vmlDrawing", f"../{drawing}"), ("comments", f"../{comments}.xml")]

    def _add_strings(self) -> None:
        texts = list(self._strings)
        batch = 20_000
        with self._archive.open("xl/sharedStrings.xml", "w") as out:
            out.write(f'{HEADER}<sst xmlns="{MAIN}" uniqueCount="{len(texts)}">'.encode())
            for first in range(0, len(texts), batch):
                self.progress.check()
                out.write("".join(f"<si>{text_element(text)}</si>" for text in texts[first : first + batch]).encode())
            out.write(b"</sst>")

    def _contents(self) -> str:
        numbers = {sheet: number for number, sheet in enumerate(self._sheets, 1)}
        tabs = "".join(
            f'<sheet name="{escaped(sheet.name)}" sheetId="{numbers[sheet]}" r:id="rId{numbers[sheet]}"/>'
            for sheet in self._tabs
        )
        names = "".join(_defined_names(sheet, tab) for tab, sheet in enumerate(self._tabs))
        return (
            f'{HEADER}<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}"><bookViews><workbookView tabRatio="850"/>'
            f"</bookViews><sheets>{tabs}</sheets>{f'<definedNames>{names}</definedNames>' if names else ''}</workbook>"
        )


def _defined_names(sheet: Worksheet, tab: int) -> str:
    """The filter's range, the part that is printed, and the headings that each printed page repeats."""
    prefix = f"{escaped(quoted(sheet.name))}!"
    layout = sheet.layout
    names = ""
    if sheet.filtered:
        cells = prefix + span(*sheet.filtered, fix="$")
        names += f'<definedName name="_xlnm._FilterDatabase" localSheetId="{tab}" hidden="1">{cells}</definedName>'
    if sheet.printed_rows:
        cells = prefix + span(0, 0, sheet.printed_rows - 1, len(layout.widths) - 1, fix="$")
        names += f'<definedName name="_xlnm.Print_Area" localSheetId="{tab}">{cells}</definedName>'
    if layout.frozen_rows:
        side = f"{prefix}$A:${column_letters(layout.frozen_columns - 1)}," if layout.frozen_columns else ""
        top = f"{prefix}$1:${layout.frozen_rows}"
        names += f'<definedName name="_xlnm.Print_Titles" localSheetId="{tab}">{side}{top}</definedName>'
    return names


def _relations(parts: Sequence[tuple[str, str]]) -> str:
    items = "".join(
        f'<Relationship Id="rId{number}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(parts, 1)
    )
    return f'{HEADER}<Relationships xmlns="{_PACKAGE}/relationships">{items}</Relationships>'
