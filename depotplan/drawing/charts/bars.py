"""What a bar chart shows."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from depotplan.model.wording import number


@dataclass(frozen=True)
class Bar:
    """`parts` are stacked. With none, only the note is shown. A `flagged` bar is not to be compared with the rest."""

    label: str
    parts: tuple[float, ...] = ()
    note: str = ""
    flagged: bool = False
    best: bool = False

    @property
    def total(self) -> float:
        return math.fsum(self.parts)

    def spans(self) -> list[tuple[float, float]]:
        """Where each part begins and ends. Negative parts stack away from zero on their own side."""
        ends = {True: 0.0, False: 0.0}
        spans = []
        for part in self.parts:
            spans.append((ends[part < 0], ends[part < 0] + part))
            ends[part < 0] += part
        return spans


@dataclass(frozen=True)
class Bars:
    """`series` names the parts, and `describe` writes a value. `axis` says what the labels of upright bars are."""

    bars: tuple[Bar, ...]
    series: tuple[str, ...] = ()
    describe: Callable[[float], str] = number
    title: str = ""
    axis: str = ""
    upright: bool = False

    @property
    def reach(self) -> tuple[float, float]:
        """The range to draw. It always includes zero, so that lengths are in true proportion."""
        ends = [0.0, *(end for bar in self.bars for _, end in bar.spans())]
        return (min(ends), max(ends)) if any(ends) else (0.0, 1.0)

    def details(self, index: int) -> list[str]:
        bar = self.bars[index]
        lines = [f"{self.axis}: {bar.label}" if self.axis else bar.label]
        if len(bar.parts) > 1:
            lines += [f"{name}: {self.describe(part)}" for name, part in zip(self.series, bar.parts, strict=False)]
            lines.append(f"Total: {self.describe(bar.total)}")
        elif bar.parts:
            lines.append(self.describe(bar.total))
        return [*lines, bar.note] if bar.note else lines


def round_step(most: float) -> float:
    """The largest of 1, 2, 5, 10, 20... that is no more than `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    return next((step * power for step in (5, 2) if step * power <= most), power)
