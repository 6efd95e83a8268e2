"""The variables of a list of primitives, and the primitives for other values of them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ..geometry.arrays import cross, groups, norm, unit
from ..geometry.mesh import Mesh
from ..model.tolerances import Tolerances
from ..part.shapes import Box, CutCylinder, EdgeBlend, Extrusion, Primitive, Shape
from ..part.shapes.flat import Stretched
from ..part.shapes.turned import Turned
from .bodies import Body, Faceted, Shown
from .carrying import carried
from .elements import Level, Size, Slope
from .equations import Expression, Values, Variables
from .extruded import ExtrudedBody, RimBody
from .patterns import pitch_circles
from .turned import TurnedBody

_STILL = 1e-9  # mm: a variable that changes by less has not moved
_CHAMFER_SKEW = 0.03  # of a chamfer's width: by how much its two legs may differ


class Skeleton:
    """Each level, centre and radius of some primitives is a variable.

    `mesh` is their solid. It tells what is a face of the part, and what lies in the air.
    """

    def __init__(
        self, primitives: Sequence[Primitive], mesh: Mesh, tolerances: Tolerances, near: float
    ) -> None:
        self.primitives, self.mesh = tuple(primitives), mesh
        self.tolerances, self.near = tolerances, near  # places within `near` mm are one
        variables = Variables()
        self.bodies: list[Body] = []
        self.makers: list[int] = []  # for each body, the index of its primitive
        self._owned: list[range] = []  # for each body, its variables
        for index, primitive in enumerate(primitives):
            for each, sign in _with_clips(primitive, 1):
                first, kind = len(variables.values), _kind_of_body(each.shape)
                self.bodies.append(
                    kind(each.shape, len(self.bodies), sign, variables, tolerances, near)
                )
                self.makers.append(index)
                self._owned.append(range(first, len(variables.values)))
        self.start = variables.values  # which still grows, by where slanted lines cross faces
        self.shown = self.sides_on(mesh, self.start)
        pairs = zip(self.bodies, self.shown)
        elements = [each for body, shown in pairs for each in body.elements(shown, self.start)]
        self.levels = [each for each in elements if isinstance(each, Level)]
        self.slopes = [each for each in elements if isinstance(each, Slope)]
        self.sizes = [each for each in elements if isinstance(each, Size)]
        self.sizes += [*self._chamfers(), *pitch_circles(self.sizes, self.start, 2 * near)]

    def along(self, axis: int) -> list[Level]:
        """The ascending levels along an axis that are on the solid."""
        return self._along[axis]

    @cached_property
    def _along(self) -> list[list[Level]]:
        shown = sorted((e for e in self.levels if e.shown is not None), key=lambda e: e.value)
        return [[each for each in shown if each.axis == axis] for axis in range(3)]

    def bounds(self, axis: int) -> tuple[Level, Level] | None:
        """The levels at which the solid starts and ends along an axis, if there are such."""
        own = [each for each in self.along(axis) if each.kind not in ("axis", "centre")]
        places = self.mesh.vertices[:, axis]
        found = [
            min(own, key=lambda each: abs(each.value - end) + self.near * (each.kind != "face"))
            for end in (places.min(), places.max())
            if any(abs(each.value - end) < 2 * self.tolerances.chord for each in own)
        ]
        return (found[0], found[1]) if len(found) == 2 else None

    def is_hollow(self, size: Size) -> bool:
        """Whether the material lies outside a circle, as round a hole."""
        return (size.outward or 1) * self.bodies[size.side[0]].sign < 0

    def sides_on(self, mesh: Mesh, values: Values) -> list[Shown]:
        """For each body, those of its sides that are faces of the solid for some values."""
        assert mesh.owners is not None
        corners = mesh.vertices[mesh.triangles]
        areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
        middles, normals, sizes = corners.mean(1), unit(areas), norm(areas)
        found: list[Shown] = [{} for _ in self.bodies]
        bodies = dict(groups(np.array(self.makers)))
        for index, own in groups(mesh.owners):
            located = (self.bodies[k].located for k in bodies[index])
            apart, sides = np.swapaxes(
                [each(middles[own], normals[own], values, self.start) for each in located], 0, 1
            )
            for row, number in enumerate(bodies[index]):
                on = (apart.argmin(0) == row) & (apart[row] < self.tolerances.stray)
                for side, members in groups(sides[row, on].astype(int)):
                    triangles = own[on][members]
                    points = corners[triangles].reshape(-1, 3)
                    if sizes[triangles].sum() > self.near * norm(
                        np.ptp(points, axis=0)
                    ):  # no sliver
                        found[number][side] = points
        return found

    def forms(self, shown: bool, longest: float = math.inf) -> list[Expression]:
        """What keeps the form of the curved and slanted sides, shown or hidden, shortest first."""
        found = [
            (length, equations)
            for body, sides in zip(self.bodies, self.shown)
            for side, length, equations in body.forms(self.start)
            if (side in sides) == shown and length < longest
        ]
        return [each for _, own in sorted(found, key=lambda each: each[0]) for each in own]

    def shift(self, values: Values) -> float:
        """How far some values move the faces and corners that are on the solid, at most."""
        own = (each for axis in self._along for each in axis if each.kind != "centre")
        return max((abs(each.place.at(values) - each.value) for each in own), default=0.0)

    def moved(self, values: Values) -> list[Body]:
        """The bodies that some values may change."""
        moved = np.abs(np.subtract(values, self.start)) > _STILL
        return [
            body
            for body, own in zip(self.bodies, self._owned)
            if moved[own].any() or (type(body) is Body and moved.any())
        ]

    def rebuilt(self, values: Values, moved: Sequence[Body]) -> list[Primitive]:
        """The primitives, with some bodies shaped for some values."""
        bodies, numbers = iter(self.bodies), {body.number for body in moved}
        carry = partial(carried, self.bodies, self.shown, self._along, self.start, values)

        def again(primitive: Primitive) -> Primitive:
            body, shape = next(bodies), primitive.shape
            if body.number in numbers:
                shape = body.shaped(values, self.start, carry)
            clips = tuple(map(again, primitive.clips))
            same = shape is primitive.shape and clips == primitive.clips
            return primitive if same else replace(primitive, shape=shape, clips=clips)

        return list(map(again, self.primitives))

    def _chamfers(self) -> Iterator[Size]:
        for slope in (each for each in self.slopes if each.shown is not None):
            legs: list[Expression] = [b - a for a, b in zip(slope.start, slope.end)]
            run, rise = (each.at(self.start) for each in legs)
            if abs(abs(run) - abs(rise)) < _CHAMFER_SKEW * abs(rise) + self.near:
                yield Size(
                    kind="chamfer",
                    length=legs[1] * np.sign(rise),
                    value=abs(rise),
                    side=slope.side,
                    box=slope.box,
                    shown=slope.shown,
                )


def _with_clips(primitive: Primitive, sign: int) -> Iterator[tuple[Primitive, int]]:
    sign *= -1 if primitive.operation == "difference" else 1
    yield primitive, sign
    for clip in primitive.clips:
        yield from _with_clips(clip, sign)


def _kind_of_body(shape: Shape) -> type[Body]:
    """The class that makes a shape a function of variables."""
    if isinstance(shape, Stretched):
        return Faceted
    frame = getattr(getattr(shape, "spin", shape), "frame", np.eye(3))
    square = np.abs(frame).max(1) > 1 - 1e-12
    if isinstance(shape, Box | CutCylinder | Extrusion | EdgeBlend):
        return (
            Body if not square.all() else RimBody if isinstance(shape, EdgeBlend) else ExtrudedBody
        )
    return TurnedBody if isinstance(shape, Turned) and square[2] else Body
