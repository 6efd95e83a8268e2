"""Shapes of revolution, whole or over an angle."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ...errors import SettingsError
from ...geometry.arrays import Floats
from ...geometry.mesh import Mesh
from ...geometry.sweeps import stations
from .base import Shape
from .flat import Extrusion
from .outline import Outline, Ring

_AXIS_TOLERANCE = 1e-9  # of the largest radius: above the rounding error of cos(90 degrees)


@dataclass(frozen=True, eq=False)
class Spin:
    """An axis, and the angle swept about it."""

    origin: Floats  # (3,) on the axis; heights count from here
    frame: Floats  # (3, 3) rows u, v, w, with w the axis; angles run from u towards v
    segments: int = 48  # in a whole turn
    start: float = 0.0  # radians, like the next two
    sweep: float = math.tau
    marks: tuple[float, ...] = ()  # further stations, where a neighbouring face is tangent

    @property
    def whole(self) -> bool:
        """Whether the sweep is a full turn."""
        return self.sweep > math.tau - 1e-9


@dataclass(frozen=True, eq=False)
class Turned(Shape):
    """A shape made by revolving a profile in (radius, height) about an axis."""

    spin: Spin
    lengths: ClassVar[tuple[str, ...]]  # the attributes that are its dimensions

    @abstractmethod
    def section(self) -> Outline:
        """The profile that is revolved, in (radius, height)."""

    @property
    def anchor(self) -> Floats:
        return self.spin.origin

    @property
    def dimensions(self) -> dict[str, float]:
        lengths = {name: float(getattr(self, name)) for name in self.lengths}
        return lengths | {"segments": self.spin.segments}

    def _resized(self, dimensions: dict[str, float]) -> Shape:
        segments = round(dimensions.pop("segments"))
        return replace(self, spin=replace(self.spin, segments=segments), **self._fields(dimensions))

    def _fields(self, lengths: dict[str, float]) -> dict[str, Any]:
        """The values of the fields that give these lengths."""
        return lengths

    def _mesh(self) -> Mesh:
        spin, section = self.spin, self.section()
        angles = stations(spin.segments, spin.start, spin.sweep, spin.marks)
        angles = angles[:-1] if spin.whole else angles
        outward = np.c_[np.cos(angles), np.sin(angles)] @ spin.frame[:2]
        planes = np.stack([outward, np.broadcast_to(spin.frame[2], outward.shape)], axis=1)
        points = section.points
        index = np.arange(len(angles) * len(points)).reshape(len(angles), -1)
        index = np.where(points[:, 0] <= _AXIS_TOLERANCE * points[:, 0].max(), index[0], index)
        normals = section.normals @ planes[:, None]
        return section.sweep(spin.origin + points @ planes, normals, index, spin.whole)


@dataclass(frozen=True, eq=False)
class Cylinder(Turned):
    """A cylinder with the origin at its middle."""

    radius: float
    depth: float
    lengths = ("radius", "depth")

    def section(self) -> Outline:
        return Cone(self.spin, self.radius, self.radius, self.depth).section()

    def extrusion(self) -> Extrusion:
        """The cylinder's arc, closed by its chord and extruded along the axis."""
        spin = self.spin
        *centre, middle = (spin.frame @ spin.origin).tolist()
        angles = stations(spin.segments, spin.start, spin.sweep, spin.marks)
        ring = Ring.with_arc(np.array(centre), self.radius, angles, np.zeros((0, 2)))
        half = self.depth / 2
        return Extrusion(Outline((ring,)), spin.frame, middle - half, middle + half)


@dataclass(frozen=True, eq=False)
class CutCylinder(Cylinder):
    """A cylinder whose arc is closed by its chord, where a `Cylinder`'s is closed by two radii."""

    def _mesh(self) -> Mesh:
        return self.extrusion()._mesh()


@dataclass(frozen=True, eq=False)
class Cone(Turned):
    """A cone or a frustum with the origin at half its depth."""

    radius_bottom: float
    radius_top: float
    depth: float
    lengths = ("radius_bottom", "radius_top", "depth")

    def section(self) -> Outline:
        half = self.depth / 2
        points = [(0, -half), (self.radius_bottom, -half), (self.radius_top, half), (0, half)]
        return Outline((Ring.straight(list(dict.fromkeys(points))),))

    def _fields(self, lengths: dict[str, float]) -> dict[str, Any]:
        if not lengths["radius_bottom"] + lengths["radius_top"]:
            raise SettingsError("One of a cone's radii must be greater than 0.")
        return lengths


@dataclass(frozen=True, eq=False)
class Sphere(Turned):
    """A sphere about the origin, or its slice between two heights."""

    radius: float
    bottom: float = -1.0  # as a share of the radius, like the next
    top: float = 1.0
    lengths = ("radius",)

    def section(self) -> Outline:
        first, last = math.asin(self.bottom), math.asin(self.top)
        angles = stations(self.spin.segments, first, last - first)
        cuts = [(0, self.radius * share) for share in (self.top, self.bottom) if abs(share) < 1]
        return Outline(
            (Ring.with_arc(np.zeros(2), self.radius, angles, np.reshape(cuts, (-1, 2))),)
        )


@dataclass(frozen=True, eq=False)
class Torus(Turned):
    """A torus about the origin."""

    major_radius: float
    minor_radius: float
    tube_segments: int = 32
    lengths = ("major_radius", "minor_radius")

    def section(self) -> Outline:
        centre, angles = np.array([self.major_radius, 0]), stations(self.tube_segments, 0, math.tau)
        return Outline((Ring.with_arc(centre, self.minor_radius, angles, np.zeros((0, 2))),))

    def _fields(self, lengths: dict[str, float]) -> dict[str, Any]:
        if lengths["minor_radius"] >= lengths["major_radius"]:
            raise SettingsError("A torus's minor radius must be less than its major radius.")
        return lengths


@dataclass(frozen=True, eq=False)
class Revolution(Turned):
    """Any revolved profile."""

    outline: Outline
    lengths = ("radius", "depth")

    @property
    def radius(self) -> float:
        """The greatest distance from the axis."""
        return float(self.outline.bounds[1, 0])

    @property
    def depth(self) -> float:
        """The extent along the axis."""
        return float(np.ptp(self.outline.bounds[:, 1]))

    def section(self) -> Outline:
        return self.outline

    def _fields(self, lengths: dict[str, float]) -> dict[str, Any]:
        factors = np.array([lengths["radius"] / self.radius, lengths["depth"] / self.depth])
        return {"outline": self.outline.scaled(factors, np.zeros(2))}
