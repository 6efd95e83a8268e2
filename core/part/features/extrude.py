"""A profile that is extruded: a plate, a boss, a rib, a pocket or a notch."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...geometry.sweeps import frame_along
from ..faces import Survey
from ..shapes import Box, Cylinder, Extrusion, Outline, Primitive, Ring
from .axial import Axial, placement, rotation
from .base import Builder, figure


@dataclass(frozen=True, eq=False, kw_only=True)
class Extrude(Axial):
    """An extruded profile. `width` and `height` stretch the profile about its centre."""

    kind = "extrude"
    sizes = ("width", "height", "depth")
    options = ("centre", "angle")
    extents = ("width", "height")

    profile: Outline  # round its centre
    width: float
    height: float
    template: Primitive  # it gives the kind, the role and a cylinder's facets

    @classmethod
    def from_primitive(cls, index: int, survey: Survey) -> Extrude | None:
        primitive = survey.primitives[index]
        readings = [
            (each.outline, placement(index, each.frame, each.low, each.high, survey))
            for each in _extrusions(primitive)
        ]
        if not readings:
            return None
        # A box is read along the axis on which it meets most faces, and then along its shortest.
        outline, placed = max(
            readings, key=lambda each: ("end" in each[1], each[1]["start"].maker is not None)
        )
        centre = shapely.get_coordinates(shapely.Polygon(outline.rings[0].points).centroid)[0]
        width, height = np.ptp(outline.bounds, axis=0).tolist()
        return cls(
            centre=tuple(centre.tolist()),
            profile=_mapped(outline, np.eye(2), -centre),
            width=width,
            height=height,
            template=primitive,
            **placed,
        )

    @property
    def footprint(self) -> list[Floats]:
        return [ring.points for ring in self.profile.rings]

    def build(self, builder: Builder) -> tuple[Primitive, ...]:
        low, _, _, high = self.levels(builder)
        stretch = np.array([self.width, self.height]) / np.ptp(self.profile.bounds, axis=0)
        matrix = np.diag(stretch) @ rotation(self.angle)
        outline = _mapped(self.profile, matrix, np.array(self.centre))
        kind, shape = self.template.kind, self.template.shape
        if isinstance(shape, Box) and not self.angle % 90:
            corners = np.c_[outline.bounds, (low, high)] @ self.frame
            shape = Box(corners.min(0), corners.max(0))
        elif isinstance(shape, Cylinder) and np.isclose(*stretch):
            spin = replace(shape.spin, origin=np.r_[self.centre, (low + high) / 2] @ self.frame)
            shape = Cylinder(spin, shape.radius * stretch[0], high - low)
        else:
            kind = kind if isinstance(shape, Extrusion) else "extruded profile"
            shape = Extrusion(outline, self.frame, low, high)
        return (Primitive(kind, self.template.role, self.operation, shape),)

    def describe(self) -> str:
        role, size = self.template.role, f"{figure(self.width)} × {figure(self.height)} "
        if self.template.kind == "cylinder" and np.isclose(self.width, self.height):
            size = f"⌀{figure(self.width)} "
        elif self.operation != "union" and role != "pocket":  # its profile may reach into the air
            size = "extruded "
        return f"{size}{role}, {self.describe_end()}"


def _extrusions(primitive: Primitive) -> list[Extrusion]:
    """The ways to read a primitive as an extruded profile, the shortest first."""
    shape = primitive.shape
    if primitive.clips or primitive.operation == "intersect":
        return []
    if isinstance(shape, Box):
        found = []
        for axis in np.argsort(shape.high - shape.low, kind="stable").tolist():
            frame = frame_along(axis)
            (u0, v0, low), (u1, v1, high) = (frame @ shape.low).tolist(), frame @ shape.high
            ring = Ring.straight([(u0, v0), (u1, v0), (u1, v1), (u0, v1)])
            found.append(Extrusion(Outline((ring,)), frame, low, float(high)))
        return found
    if type(shape) is Cylinder and shape.spin.whole:
        return [shape.extrusion()]
    return [shape] if isinstance(shape, Extrusion) else []


def _mapped(outline: Outline, matrix: Floats, step: Floats) -> Outline:
    return Outline(tuple(Ring(ring.points @ matrix + step, ring.bends) for ring in outline.rings))
