"""The outlines of SVG's shapes."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import svgelements

from ...geometry.arrays import Floats
from ..painter import Conic, Subpath
from .css import Properties
from .values import ACROSS, DOWN, Ruler, numbers_of


def placed(path: list[Subpath], matrix: Floats) -> list[Subpath]:
    """The path under a (3, 3) transform."""
    turn, offset = matrix[:2, :2].T, matrix[:2, 2]

    def moved(segment: Floats | Conic) -> Floats | Conic:
        if isinstance(segment, Conic):
            return segment._replace(frame=segment.frame @ turn + np.outer((1, 0, 0), offset))
        return segment @ turn + offset

    return [[moved(segment) for segment in subpath] for subpath in path]


def _pair(style: Properties, ruler: Ruler, x: str, y: str) -> tuple[float, float]:
    return ruler.length(style.get(x), ACROSS), ruler.length(style.get(y), DOWN)


def _radii(style: Properties, ruler: Ruler) -> tuple[float, float]:
    """The radii `rx` and `ry`. A missing one equals the other."""
    rx, ry = ruler.length(style.get("rx"), ACROSS, -1), ruler.length(style.get("ry"), DOWN, -1)
    return max(0.0, ry if rx < 0 else rx), max(0.0, rx if ry < 0 else ry)


def _through(points: Floats) -> list[Subpath]:
    return [list(np.stack([points[:-1], points[1:]], 1))]


def _line(style: Properties, ruler: Ruler) -> list[Subpath]:
    return [[np.array([_pair(style, ruler, "x1", "y1"), _pair(style, ruler, "x2", "y2")])]]


def _polyline(style: Properties, ruler: Ruler, closed: bool = False) -> list[Subpath]:
    numbers = numbers_of(style.get("points", ""))
    points = np.reshape(numbers[: len(numbers) // 2 * 2], (-1, 2))
    return _through(np.vstack([points, points[: int(closed)]]))


def _ellipse(style: Properties, ruler: Ruler) -> list[Subpath]:
    rx, ry = (ruler.length(style["r"]),) * 2 if "r" in style else _radii(style, ruler)
    frame = np.array([_pair(style, ruler, "cx", "cy"), (rx, 0), (0, ry)])
    return [[Conic(frame, 0.0, math.tau)]] if min(rx, ry) > 0 else []


def _rect(style: Properties, ruler: Ruler) -> list[Subpath]:
    size = np.array(_pair(style, ruler, "width", "height"))
    if size.min() <= 0:
        return []
    square = np.array([(1, 1), (0, 1), (0, 0), (1, 0), (1, 1)])
    corners = _pair(style, ruler, "x", "y") + square * size
    radii = np.minimum(_radii(style, ruler), size / 2)
    if not radii.all():
        return _through(corners)
    centres = corners + (1 - 2 * square) * radii
    subpath: list[Floats | Conic] = []
    for n, outward in enumerate(np.array([(0, 1), (-1, 0), (0, -1), (1, 0)])):
        frame = np.vstack([centres[n], np.diag(radii)])
        subpath += [
            Conic(frame, n * math.pi / 2, math.pi / 2),
            centres[n : n + 2] + outward * radii,
        ]
    return [subpath]


def _path(style: Properties, ruler: Ruler) -> list[Subpath]:
    def xy(*points: Any) -> Floats:
        return np.array([(point.x, point.y) for point in points], float)

    parts = svgelements.Path()
    with suppress(ValueError, TypeError, IndexError):  # a viewer draws up to the first error
        parts.parse(style.get("d", "").removeprefix("path(").strip("\"')"))
    path: list[list[Floats | Conic]] = [[]]
    for part in parts:
        if isinstance(part, svgelements.Move) or part.start is None or part.end is None:
            path.append([])
        elif isinstance(part, svgelements.Arc) and part.sweep:
            frame = xy(part.center, part.prx, part.pry)
            frame[1:] -= frame[0]
            path[-1].append(Conic(frame, part.get_start_t(), part.sweep))
        elif isinstance(part, svgelements.CubicBezier):
            path[-1].append(xy(part.start, part.control1, part.control2, part.end))
        elif isinstance(part, svgelements.QuadraticBezier):
            a, b, c = xy(part.start, part.control, part.end)
            path[-1].append(np.array([a, (a + 2 * b) / 3, (c + 2 * b) / 3, c]))
        else:
            path[-1].append(xy(part.start, part.end))
    return list(filter(None, path))


# tag -> its outline, in its own user units
SHAPES: dict[str, Callable[[Properties, Ruler], list[Subpath]]] = {
    "line": _line,
    "polyline": _polyline,
    "polygon": lambda style, ruler: _polyline(style, ruler, closed=True),
    "circle": _ellipse,
    "ellipse": _ellipse,
    "rect": _rect,
    "path": _path,
}
