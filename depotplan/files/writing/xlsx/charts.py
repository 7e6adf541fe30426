"""Excel's own bar charts, drawn from cells. openpyxl makes the part that describes one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from depotplan.files.writing.xlsx.text import HEADER, printable

_BAR_COLOUR = "3D6B99"


@dataclass(frozen=True)
class Chart:
    """`label_cells` and `value_cells` are references with their sheet. Their contents are stored too, for previews."""

    title: str
    label_cells: str
    labels: Sequence[str]
    value_cells: str
    values: Sequence[float]
    number_format: str


def chart_xml(chart: Chart) -> str:
    from openpyxl.chart import BarChart
    from openpyxl.chart.chartspace import ChartContainer, ChartSpace
    from openpyxl.chart.label import DataLabelList
    from openpyxl.chart.plotarea import PlotArea
    from openpyxl.xml.functions import tostring

    bars: Any = BarChart(barDir="bar", varyColors=False, gapWidth=50, ser=[_series(chart)])
    bars.title = printable(chart.title)
    bars.title.overlay = False
    bars.title.tx.rich.p[0].r[0].rPr = _characters(11, bold=True)
    bars.series[0].dLbls = DataLabelList(
        numFmt=None,
        txPr=_text(9),
        showVal=True,
        showSerName=False,
        showCatName=False,
        showLegendKey=False,
        showPercent=False,
    )
    # The first row is on top, as in the cells, and the labels stay clear of bars that point left.
    bars.x_axis.scaling.orientation = "maxMin"
    bars.x_axis.tickLblPos = "low"
    bars.x_axis.tickLblSkip = 1
    bars.x_axis.txPr = _text(9)
    bars.x_axis.delete = False
    # Each bar carries its figure, so no scale is needed. It starts at zero, or lengths would be out of proportion.
    bars.y_axis.delete = True
    bars.y_axis.majorGridlines = None
    known = [0, *(value for value in chart.values if not math.isnan(value))]
    room_for_figures = 0.3 * (max(known) - min(known)) or 1
    bars.y_axis.scaling.min = min(known) - room_for_figures if min(known) < 0 else 0
    bars.y_axis.scaling.max = max(known) + room_for_figures
    plot = PlotArea(_charts=[bars], _axes=[bars.x_axis, bars.y_axis])
    container = ChartContainer(title=bars.title, autoTitleDeleted=False, plotArea=plot, plotVisOnly=True)
    space: Any = ChartSpace(chart=container, roundedCorners=False)
    return HEADER + tostring(space.to_tree()).decode()


def _series(chart: Chart) -> Any:
    from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumRef, NumVal, StrData, StrRef, StrVal
    from openpyxl.chart.series import Series
    from openpyxl.chart.shapes import GraphicalProperties

    count = len(chart.labels)
    labels = [StrVal(idx=at, v=printable(text)) for at, text in enumerate(chart.labels)]
    values = [NumVal(idx=at, v=float(value)) for at, value in enumerate(chart.values) if not math.isnan(value)]
    stored_values = NumData(formatCode=chart.number_format, ptCount=count, pt=values)
    return Series(
        cat=AxDataSource(strRef=StrRef(f=chart.label_cells, strCache=StrData(ptCount=count, pt=labels))),
        val=NumDataSource(numRef=NumRef(f=chart.value_cells, numCache=stored_values)),
        spPr=GraphicalProperties(solidFill=_BAR_COLOUR),
        invertIfNegative=False,
    )


def _characters(points: int, *, bold: bool = False) -> Any:
    from openpyxl.drawing.text import CharacterProperties

    return CharacterProperties(sz=100 * points, b=bold)


def _text(points: int) -> Any:
    from openpyxl.chart.text import RichText
    from openpyxl.drawing.text import Paragraph, ParagraphProperties, RichTextProperties

    return RichText(
        bodyPr=RichTextProperties(wrap="none"), p=[Paragraph(pPr=ParagraphProperties(defRPr=_characters(points)), r=[])]
    )
