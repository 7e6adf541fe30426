import numpy as np
from PySide6.QtCore import QRectF

from depotplan.drawing.map.areas import Area
from depotplan.drawing.map.layout import Layout
from depotplan.drawing.theme import LIGHT


def test_an_area_takes_in_no_other_town():
    x, y = np.random.default_rng(1).random((2, 300))
    layout = Layout(x, y, QRectF(0, 0, 1, 1), np.arange(300))
    inside = np.hypot(x - 0.5, y - 0.5) < 0.2
    area = Area.around(layout, np.flatnonzero(inside), 0, 0, LIGHT)
    covered = (np.hypot(x[:, None] - x[area.points], y[:, None] - y[area.points]) <= area.radii).any(axis=1)
    assert not covered[~inside].any()
    assert covered[inside].mean() > 0.9


def test_an_area_may_hold_every_town():
    layout = Layout(np.array([0.0, 1]), np.array([0.0, 1]), QRectF(0, 0, 1, 1), np.arange(2))
    assert np.isfinite(Area.around(layout, np.arange(2), 0, 0, LIGHT).radii).all()
