"""A straight slot with round ends, such as a keyway."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from ...errors import SettingsError
from ...geometry.arrays import Floats
from ..faces import Survey
from ..shapes import Extrusion, Outline, Primitive, Ring
from .axial import Axial, placement, rotation
from .base import Builder, figure


@dataclass(frozen=True, eq=False, kw_only=True)
class Slot(Axial):
    """A slot. Its length includes its round ends, and lies along u until `angle` turns it."""

    kind = "slot"
    sizes = ("width", "length", "depth")
    options = ("centre", "angle")

    width: float
    length: float
    role: str = "slot"  # of its primitive
    segments: int = 48  # in its two ends together

    @classmethod
    def from_primitive(cls, index: int, survey: Survey) -> Slot | None:
        primitive = survey.primitives[index]
        shape = primitive.shape
        if primitive.operation != "difference" or primitive.clips:
            return None
        if not isinstance(shape, Extrusion) or len(shape.outline.rings) > 1:
            return None
        ring = shape.outline.rings[0]
        if not ring.bends.any():
            return None
        # Its straight sides are its longest edges, and give its direction and its width.
        sides = np.roll(ring.points, -1, axis=0) - ring.points
        u, v = sides[np.hypot(*sides.T).argmax()]
        angle = math.degrees(math.atan2(v, u)) % 180
        local = ring.points @ rotation(-angle)
        length, width = np.ptp(local, axis=0).tolist()
        centre = (local.min(0) + local.max(0)) / 2 @ rotation(angle)
        segments, tolerance = survey.drawing.tolerances.segments(width / 2), 2 * survey.tolerance
        if length < width + tolerance:
            return None
        ideal = _outline(width, length, angle, segments).points + centre
        if (
            shapely.LinearRing(ideal).hausdorff_distance(shapely.LinearRing(ring.points))
            > tolerance
        ):
            return None
        return cls(
            centre=tuple(centre.tolist()),
            angle=angle,
            width=width,
            length=length,
            role=primitive.role,
            segments=segments,
            **placement(index, shape.frame, shape.low, shape.high, survey),
        )

    @property
    def footprint(self) -> list[Floats]:
        return [_outline(self.width, self.length, self.angle, self.segments).points]

    def checked(self) -> Self:
        if self.length <= self.width:
            raise SettingsError("A slot must be longer than it is wide.")
        return super().checked()

    def build(self, builder: Builder) -> tuple[Primitive, ...]:
        low, _, _, high = self.levels(builder)
        ring = _outline(self.width, self.length, self.angle, self.segments)
        outline = Outline((Ring(ring.points + self.centre, ring.bends),))
        shape = Extrusion(outline, self.frame, low, high)
        return (Primitive("extruded profile", self.role, "difference", shape),)

    def describe(self) -> str:
        return f"{figure(self.width)} × {figure(self.length)} slot, {self.describe_end()}"


def _outline(width: float, length: float, angle: float, segments: int) -> Ring:
    """Two half circles and the sides between them, round the origin."""
    angles = np.linspace(-math.pi / 2, math.pi / 2, segments // 2 + 1)
    end = Ring.with_arc(np.array([(length - width) / 2, 0]), width / 2, angles, np.zeros((0, 2)))
    points = np.vstack([end.points, -end.points]) @ rotation(angle)
    return Ring(points, np.vstack([end.bends, end.bends]))
