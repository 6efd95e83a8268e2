"""Extruded shapes, and blends round flat faces, as functions of variables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..geometry.arrays import Floats, Ints
from ..geometry.sweeps import Extruded, Surface
from ..model.drawing import ACROSS
from ..part.shapes import (
    Box,
    CutCylinder,
    EdgeBlend,
    Extrusion,
    Shape,
)
from .bodies import Body, Carry, Shown, plane
from .elements import Element, Level, box_of
from .equations import Point, Values, place
from .swept import NOTHING, Mark, Swept


class ExtrudedBody(Swept):
    """A box, a cut cylinder or an extruded profile."""

    def __post_init__(self) -> None:
        shape = self.shape
        shape = shape.extrusion() if isinstance(shape, Box | CutCylinder) else shape
        assert isinstance(shape, Extrusion)
        self._sketch(shape.outline.rings, shape.frame)
        self.ends = [self.variables.new(shape.low), self.variables.new(shape.high)]

    def _flat(self, points: Floats, values: Values) -> Floats:
        return points @ self.frame[:2].T

    def _box(self, points: Floats, start: Values) -> Floats:
        corners = np.c_[[points.min(0), points.max(0)], place(self.ends, start)] @ self.frame
        return np.sort(corners, axis=0)

    def _in_part(self, point: Point) -> Point:
        rows = self.frame[:2, ACROSS[self.axis]].round().T.tolist()
        return [point[0] * u + point[1] * v for u, v in rows]

    def _marked(self, mark: Mark, about: dict[str, Any], start: Values) -> Iterator[Element]:
        return self._level(mark, self.frame[mark.k], about, start)

    def located(
        self, points: Floats, normals: Floats, values: Values, start: Values
    ) -> tuple[Floats, Ints]:
        apart, sides = np.zeros(len(points)), np.zeros(len(points), int)
        flat = np.abs(normals @ self.frame[2]) > 0.5
        offsets = np.abs(points[flat] @ self.frame[2, :, None] - place(self.ends, values))
        apart[flat], sides[flat] = offsets.min(1), len(self.segments) + offsets.argmin(1)
        apart[~flat], sides[~flat] = super().located(points[~flat], normals[~flat], values, start)
        return apart, sides

    def elements(self, shown: Shown, start: Values) -> Iterator[Element]:
        yield from super().elements(shown, start)
        points = np.vstack([each.points for each in self.sketches[0].segments])
        for side, (end, way) in enumerate(zip(self.ends, (-1, 1)), len(self.segments)):
            box = self._box(points, start)
            box[:, self.axis] = end.at(start) * self.frame[2, self.axis]
            span = self._span(self.sketches[0], start)
            about = {"side": (self.number, side), "span": span, "box": box}
            mark = Mark("face", 2, end, points, shown.get(side, NOTHING), way)
            yield from self._level(mark, self.frame[2], about, start)

    def surface(self, side: int, values: Values) -> Surface | None:
        if side >= len(self.segments):
            return plane(self.frame[2], self.ends[side - len(self.segments)].at(values))
        segment = self.segments[side]
        return None if segment.kind == "curve" else Extruded(segment.carrier(values), self.frame)

    def fault(self, values: Values, start: Values) -> str:
        low, high = place(self.ends, values)
        return "a depth would shrink to nothing" if high <= low else super().fault(values, start)

    def shaped(self, values: Values, start: Values, carry: Carry) -> Shape:
        low, high = place(self.ends, values).tolist()
        outline = self._outline(values, start)
        if isinstance(self.shape, Box):
            return Box(*self._box(outline.points, values))
        return Extrusion(outline, self.frame, low, high)


class RimBody(ExtrudedBody):
    """A blend round a flat face. Its path follows the walls that it lies on, as a profile would."""

    shape: EdgeBlend

    def __post_init__(self) -> None:
        Body.__post_init__(self)
        self._sketch([self.shape.path], self.shape.frame, self.shape.closed)
        self.ends = [self.variables.new(self.shape.level)] * 2

    def located(
        self, points: Floats, normals: Floats, values: Values, start: Values
    ) -> tuple[Floats, Ints]:
        return np.full(len(points), self.tolerances.chord), np.full(len(points), -1)

    def elements(self, shown: Shown, start: Values) -> Iterator[Element]:
        below = self.shape.size * self.frame[2]  # its walls may end where it starts
        for each in super().elements({}, start):
            is_wall = not (isinstance(each, Level) and each.axis == self.axis)
            box = box_of(np.vstack([each.box, each.box - is_wall * below]))
            yield replace(each, outward=0, box=each.box if box is None else box)
        for size in Body.elements(self, {0: shown.get(-1, NOTHING)}, start):
            yield replace(size, side=(self.number, -1))

    def surface(self, side: int, values: Values) -> Surface | None:
        return None

    def fault(self, values: Values, start: Values) -> str:
        return Body.fault(self, values, start) or Swept.fault(self, values, start)

    def shaped(self, values: Values, start: Values, carry: Carry) -> Shape:
        path, level = self.sketches[0].ring(values, start)[0], self.ends[0].at(values)
        return replace(self.shape, path=path, level=level, size=self._size.at(values))
