"""A primitive's shape as a function of variables, if it is no swept profile."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from ..geometry.arrays import Floats, Ints, norm
from ..geometry.sweeps import Extruded, Surface
from ..model.tolerances import Tolerances
from ..part.shapes import BallCorner, FreeForm, RollingFillet, RuledSlab, Shape
from ..part.shapes.flat import Stretched
from ..part.shapes.moving import moved_shape
from .elements import Element, Level, Size, box_of
from .equations import Expression, Values, Variables, place

Shown = dict[int, Floats]  # for each side that is on the solid, the (n, 3) vertices of its faces
_SQUARE_COSINE = 1 - 1e-6  # between an axis and the normal of a face that is square to it


class Carry(Protocol):
    """Where (n, 3) points go with the faces that they lie on, and their (n, k, 3) normals."""

    def __call__(self, points: Floats, normals: Floats | None = None) -> tuple[Floats, Floats]: ...


@dataclass(eq=False)
class Body:
    """A shape that goes with the faces on which it lies, and has at most a radius of its own.

    Such are a rolled blend, a ruled slab, and whatever stands at a slant.
    """

    shape: Shape
    number: int
    sign: int  # 1 if it is material, and -1 if it is taken away
    variables: Variables
    tolerances: Tolerances
    near: float  # in mm: places that are this close are one
    ties: list[Expression] = field(default_factory=list)  # the equations that it always obeys

    def __post_init__(self) -> None:
        sizes = self.shape.dimensions
        is_blend = isinstance(self.shape, RollingFillet) or len(sizes) == 1
        self._name = next((n for n in ("radius", "width")[: 1 + is_blend] if n in sizes), "")
        self._size = self.variables.new(sizes.get(self._name, 0.0))
        self._middle = self.shape.anchor

    def located(
        self, points: Floats, normals: Floats, values: Values, start: Values
    ) -> tuple[Floats, Ints]:
        """For (n, 3) points of the solid, the distance to the nearest side, and its number."""
        return np.full(len(points), self.tolerances.chord), np.zeros(len(points), int)

    def elements(self, shown: Shown, start: Values) -> Iterator[Element]:
        """Its levels, sizes and slopes."""
        seen = box_of(shown.get(0, np.zeros(0)))
        box = box_of(self.shape.mesh(self.tolerances.grid).vertices) if seen is None else seen
        assert box is not None
        self._middle, is_turned = box.mean(0), "segments" in self.shape.dimensions
        if self._name:
            yield Size(
                kind="circle" if is_turned else "arc" if self._name == "radius" else "chamfer",
                length=self._size,
                value=self._size.at(start),
                side=(self.number, 0),
                box=box,
                shown=seen,
                outward=1,
            )

    def runs_along(self, axis: int) -> bool:
        """Whether it is extruded along an axis, or turned about it."""
        return False

    def forms(self, start: Values) -> Iterator[tuple[int, float, list[Expression]]]:
        """For each curved, slanted or tiny side, its number, its length and what keeps its form."""
        yield from ()

    def surface(self, side: int, values: Values) -> Surface | None:
        """The surface of one of its sides, if it is a simple one."""
        return None

    def fault(self, values: Values, start: Values) -> str:
        """Why it cannot have some values, as the end of a sentence; empty if it can."""
        return "a radius would vanish" * bool(self._name and self._size.at(values) < self.near)

    def shaped(self, values: Values, start: Values, carry: Carry) -> Shape:
        """The shape that it has for some values."""
        shape = self.shape
        if self._name:
            shape = shape.resized(**{self._name: self._size.at(values)})
        if isinstance(shape, RollingFillet):
            points, normals = carry(shape.points, shape.normals)
            return replace(shape, points=points, normals=normals)
        if isinstance(shape, RuledSlab):
            rulings = carry(shape.rulings.reshape(-1, 3))[0]
            return replace(shape, rulings=rulings.reshape(-1, 2, 3))
        point = shape.point if isinstance(shape, BallCorner) else self._middle
        return moved_shape(shape, carry(point[None])[0][0] - point)


class Faceted(Body):
    """A polyhedron or a mesh. Its vertices keep their places between its levels."""

    shape: Stretched

    def __post_init__(self) -> None:
        corners, self._levels = self.shape.corners, list[tuple[int, Expression]]()
        for axis in range(3):
            found = corners[:, axis]
            if isinstance(shape := self.shape, FreeForm):
                flat = np.abs(shape.normals[..., axis]) > _SQUARE_COSINE * norm(shape.normals)
                found = np.r_[found[shape.triangles[flat.all(1), 0]], found.min(), found.max()]
            found = np.sort(found)
            distinct = found[np.diff(found, prepend=-np.inf) > self.near]
            self._levels += [(axis, self.variables.new(value)) for value in distinct]

    def elements(self, shown: Shown, start: Values) -> Iterator[Element]:
        corners, seen = self.shape.corners, shown.get(0, np.zeros((0, 3)))
        for axis, level in self._levels:
            value = level.at(start)
            own, on = (each[np.abs(each[:, axis] - value) <= self.near] for each in (corners, seen))
            low, high = corners[:, axis].min(), corners[:, axis].max()
            yield Level(
                kind="face" if len(own) > 2 else "corner",
                axis=axis,
                place=level,
                value=value,
                side=(self.number, 0),
                box=np.array([own.min(0), own.max(0)]),
                shown=box_of(on),
                span=float(norm(np.ptp(corners, axis=0))),
                outward=int(value > high - self.near) - int(value < low + self.near),
            )

    def _along(self, axis: int, values: Values) -> Floats:
        return place((level for k, level in self._levels if k == axis), values)

    def fault(self, values: Values, start: Values) -> str:
        crossed = any((np.diff(self._along(axis, values)) <= 0).any() for axis in range(3))
        return "two faces would pass each other" * crossed

    def shaped(self, values: Values, start: Values, carry: Carry) -> Shape:
        corners = self.shape.corners.copy()
        for axis in range(3):
            old, new = self._along(axis, start), self._along(axis, values)
            corners[:, axis] += np.interp(corners[:, axis], old, new - old)
        return replace(self.shape, corners=corners)


def plane(normal: Floats, level: float) -> Surface:
    """The plane at a level along a unit vector that points along an axis."""
    axis = int(np.abs(normal).argmax())
    return Extruded.across(axis, level * float(normal[axis]))
