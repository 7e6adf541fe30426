"""Removes the noise of binary arithmetic from figures that are to be shown."""

import numpy as np

from depotplan.model.arrays import Floats


def tidy(value: float) -> float:
    """Drops the last digits of a sum, where binary noise would show 0.3 as 0.30000000000000004."""
    return value if float(value).is_integer() else float(f"{value:.15g}")


def difference(figure: float, less: float) -> float:
    """Without the noise that is left when two large figures cancel."""
    return float(tidy_all(np.array(figure - less), np.array(figure)))


def tidy_all(values: Floats, like: Floats | None = None) -> Floats:
    """As `tidy`, to 14 digits of each value or of the larger figures that it was worked out from."""
    size = np.abs(values) if like is None else np.maximum(np.abs(values), np.abs(like))
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(13 - np.floor(np.log10(size)), 0, 22)
        return np.where(np.isfinite(values) & (size > 1e-9), np.rint(values * scale) / scale, values) + 0.0
