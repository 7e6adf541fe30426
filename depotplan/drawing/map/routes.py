"""The lines that flows follow, as arrays of (flow, point, x or y) in pixels."""

import struct

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream
from PySide6.QtGui import QPolygonF

from depotplan.model.arrays import Floats

_CURVE_POINTS = 25


def curves(start: Floats, end: Floats, sag: Floats) -> Floats:
    """They leave and arrive level unless they sag. One that does not go on to a later tier swings out to the right."""
    across, down = (end - start).T
    swing = np.minimum(20 + np.abs(down) / 4, 70)
    first = start + np.column_stack([np.where(across > 1, across / 2, swing), sag])
    second = end + np.column_stack([np.where(across > 1, -across / 2, swing), sag])
    t = np.linspace(0, 1, _CURVE_POINTS)[:, None]
    weights = ((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3)
    return np.sum([w * point[:, None] for w, point in zip(weights, (start, first, second, end), strict=True)], axis=0)


def distances_to(lines: Floats, x: float, y: float) -> Floats:
    """How near each route comes to a pixel."""
    along = np.diff(lines, axis=1)
    offset = np.array([x, y]) - lines[:, :-1]
    share = np.clip((along * offset).sum(axis=2) / np.maximum((along**2).sum(axis=2), 1e-9), 0, 1)
    return np.linalg.norm(offset - share[..., None] * along, axis=2).min(axis=1)


def polygon(points: Floats) -> QPolygonF:
    """Goes through Qt's stream format, since a Python object for each point of a coastline would be far slower."""
    made = QPolygonF()
    data = QByteArray(struct.pack(">I", len(points)) + points.astype(">f8").tobytes())
    QDataStream(data) >> made
    return made
