"""Shapes of revolution as functions of variables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..geometry.arrays import Floats
from ..geometry.sweeps import Revolved, Surface, radius_and_height
from ..model.drawing import ACROSS
from ..part.shapes import (
    Cone,
    Cylinder,
    Outline,
    Revolution,
    Ring,
    Shape,
    Sphere,
)
from ..part.shapes.turned import Turned
from .bodies import Carry, Shown
from .elements import Element, Level, Size, box_of
from .equations import Point, Values, place
from .swept import MAJOR_SWEEP, NOTHING, WAYS, Mark, Swept


class TurnedBody(Swept):
    """A shape of revolution. Its profile is in (radius, level along the frame's w)."""

    turned = True
    shape: Turned

    def __post_init__(self) -> None:
        spin = self.shape.spin
        lift = np.array([0, spin.origin @ spin.frame[2]])
        self._sketch(
            [Ring(r.points + lift, r.bends) for r in self.shape.section().rings], spin.frame
        )
        self.centre = [self.variables.new(spin.origin[k]) for k in ACROSS[self.axis]]

    def _origin(self, values: Values) -> Floats:
        return place(self.centre, values) @ np.eye(3)[list(ACROSS[self.axis])]

    def _flat(self, points: Floats, values: Values) -> Floats:
        return radius_and_height(points, self.frame, self.frame[:2] @ self._origin(values))

    def _box(self, points: Floats, start: Values) -> Floats:
        (_, low), (radius, high) = points.min(0), points.max(0)
        box = self._origin(start) + np.array([[-radius], [radius]])
        box[:, self.axis] = sorted(self.frame[2, self.axis] * each for each in (low, high))
        return box

    def _in_part(self, point: Point) -> Point:
        return point[0], point[1] * round(self.frame[2, self.axis])

    def _marked(self, mark: Mark, about: dict[str, Any], start: Values) -> Iterator[Element]:
        if mark.k:
            radii = mark.points[:, 0].min(), mark.points[:, 0].max()
            yield from self._level(mark, self.frame[2], about | {"radii": radii}, start)
        elif mark.place.terms:
            box, radius = self._box(mark.points, start), mark.place.at(start)
            yield Size(
                kind="circle" if self.shape.spin.sweep > MAJOR_SWEEP else "arc",
                length=mark.place,
                value=radius,
                axis=self.axis,
                centre=self.centre,
                box=box,
                shown=box_of(mark.seen),
                outward=mark.outward,
                **about,
            )
            for k, way in WAYS if len(mark.seen) else ():
                axis, level = ACROSS[self.axis][k], self.centre[k] + mark.place * way
                value = level.at(start)
                on = box_of(mark.seen[abs(mark.seen[:, axis] - value) < 2 * self.tolerances.chord])
                if on is not None:
                    own = {"place": level, "value": value, "box": on, "shown": on, **about}
                    yield Level(kind="extreme", axis=axis, **own)

    def elements(self, shown: Shown, start: Values) -> Iterator[Element]:
        yield from super().elements(shown, start)
        box = self._box(np.vstack([each.points for each in self.segments]), start)
        seen = box_of(np.vstack([NOTHING, *shown.values()]))
        span, whole = self._span(self.sketches[0], start), self.shape.spin.whole
        for each in (box, seen) if whole else ():
            if each is not None:
                each[:, ACROSS[self.axis]] = place(self.centre, start)
        for axis, level in zip(ACROSS[self.axis], self.centre):
            own: Any = {"side": (self.number, -1), "box": box, "shown": seen, "span": span}
            kind: Any = "axis" if whole else "corner"  # its flat sides lie there
            yield Level(kind=kind, axis=axis, place=level, value=level.at(start), **own)

    def surface(self, side: int, values: Values) -> Surface | None:
        if (segment := self.segments[side]).kind == "curve":
            return None
        return Revolved(segment.carrier(values), self.frame, self.frame[:2] @ self._origin(values))

    def fault(self, values: Values, start: Values) -> str:
        radii = (each.start[0] for each in self.segments)
        if any(each.at(values) < self.near <= each.at(start) for each in radii):
            return "a diameter would shrink to nothing"
        return super().fault(values, start)

    def shaped(self, values: Values, start: Values, carry: Carry) -> Shape:
        shape, outline = self.shape, self._outline(values, start)
        (_, low), (widest, high) = outline.bounds.tolist()
        arc = next((each for each in self.segments if each.kind == "arc"), None)
        middle, points = (low + high) / 2, outline.points
        sizes: dict[str, Any]
        if isinstance(shape, Cylinder):
            sizes = {"radius": widest, "depth": high - low}
        elif isinstance(shape, Cone):
            bottom, top = (points[(points[:, 1] > middle) == k, 0].max() for k in (False, True))
            sizes = {"radius_bottom": float(bottom), "radius_top": float(top), "depth": high - low}
        elif isinstance(shape, Revolution) or arc is None:
            rings = tuple(Ring(ring.points - (0, middle), ring.bends) for ring in outline.rings)
            shape, sizes = Revolution(shape.spin, Outline(rings)), {}
        else:
            major, middle, radius = place([*arc.centre, arc.radius], values).tolist()
            sizes = {"major_radius": major, "minor_radius": radius}
            if isinstance(shape, Sphere):
                bottom, top = ((np.array([low, high]) - middle) / radius).round(9).clip(-1, 1)
                sizes = {"radius": radius, "bottom": float(bottom), "top": float(top)}
        spin = replace(shape.spin, origin=self._origin(values) + middle * self.frame[2])
        return replace(shape, spin=spin, **sizes)
