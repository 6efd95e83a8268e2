"""Sort a solid's surfaces into families: those extruded in one direction, or round one axis.

A surface's rim is the sample points of its faces. A level is a coordinate along a sweep.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from .....geometry.arrays import Floats, dot, groups
from .....geometry.boxes import bounds_of, padded
from .....geometry.profiles import Circle, Line, Profile, Spline
from .....geometry.sweeps import Extruded, Revolved, Surface, corners, frame_along
from .....model.clock import Clock, Work
from .....model.solid import Solid
from .....model.tolerances import PARALLEL, Tolerances
from .curves import Curve, Division, join
from .families import Axis, Family
from .sections import Section


class Catalogue:
    """A solid's surfaces, sorted into families."""

    def __init__(self, solid: Solid, tolerances: Tolerances, clock: Clock):
        self.solid, self.tolerances = solid, tolerances
        self.rims = [np.zeros((0, 3))] * len(solid.surfaces)  # (n, 3) the face points of each
        for index, members in groups(solid.face_surfaces):
            self.rims[index] = solid.face_points.take(members, 0)
        self.planes = {  # surface -> (4,) its normal and offset
            index: np.r_[surface.profile.normal @ surface.frame[:2], surface.profile.offset]
            for index, surface in enumerate(solid.surfaces)
            if isinstance(surface, Extruded) and isinstance(surface.profile, Line)
        }
        self._frames = [frame_along(axis) for axis in (2, 1, 0)]
        self._axes: dict[int, list[Axis]] = {}  # by frame
        self._centres: dict[int, Floats] = {}
        self.axes: dict[int, list[Axis]] = {}  # by surface; a sphere has several
        self._find_axes()
        self._pivots = np.reshape(self._find_pivots(), (-1, 6))
        self.families: list[Family] = []
        swept = {self._frame(s.frame[2]) for k, s in enumerate(solid.surfaces) if self._is_wall(k)}
        for index in sorted(swept | {0, 1, 2}):
            clock.tick(Work.FAMILY)
            self.families.append(self._extruded(index))
        for axis in (axis for axes in self._axes.values() for axis in axes):
            clock.tick(Work.FAMILY)
            if len(axis.surfaces) > 1 or isinstance(solid.surfaces[axis.surfaces[0]], Revolved):
                self.families.append(self._revolved(axis))

    def _is_wall(self, index: int) -> bool:
        return isinstance(self.solid.surfaces[index], Extruded) and index not in self.planes

    def _frame(self, direction: Floats) -> int:
        """The index of the frame along a direction, which is added if it is new."""
        for index, frame in enumerate(self._frames):
            if max(map(abs, (frame[:2] @ direction).tolist())) < PARALLEL:
                return index
        self._frames.append(frame_along(direction))
        return len(self._frames) - 1

    def _find_axes(self) -> None:
        spheres = []
        for index, surface in enumerate(self.solid.surfaces):
            if surface.kind == "sphere":
                spheres.append(index)
            elif isinstance(surface, Revolved) or isinstance(surface.profile, Circle):
                self._enrol(index, self._frame(surface.frame[2]), make=True)
        for index in spheres:
            for frame in range(len(self._frames)):
                self._enrol(index, frame, make=False)
            if index not in self.axes:
                for frame in range(3):
                    self._enrol(index, frame, make=True)
        for axis in (axis for axes in self._axes.values() for axis in axes):
            axis.division.segments = self.tolerances.segments(axis.radius)

    def _enrol(self, index: int, frame: int, make: bool) -> None:
        """Add a surface to its axis along a frame."""
        surface, axes = self.solid.surfaces[index], self._axes.setdefault(frame, [])
        centre = self._frames[frame][:2] @ _pivot(surface)
        centres = self._centres.get(frame, np.zeros((0, 2)))
        found = np.flatnonzero(np.abs(centres - centre).max(1) <= self.tolerances.same)
        if len(found):
            axis = axes[found[0]]
        elif make:
            axes.append(axis := Axis(self._frames[frame], centre))
            self._centres[frame] = np.vstack([centres, centre])
        else:
            return
        axis.surfaces.append(index)
        axis.radius = max(axis.radius, axis.flatten(self.rims[index])[:, 0].max(initial=0))
        if surface.kind in ("sphere", "cylinder") and isinstance(surface.profile, Circle):
            axis.radius = max(axis.radius, surface.profile.radius)
        self.axes.setdefault(index, []).append(axis)

    def _find_pivots(self) -> list[Floats]:
        """A point and a direction of each axis; the direction is null for a sphere's centre."""
        return [
            np.r_[_pivot(surface), surface.frame[2] * (surface.kind != "sphere")]
            for surface in (self.solid.surfaces[index] for index in self.axes)
        ]

    def _planes_along(self, direction: Floats) -> list[tuple[int, float]]:
        """The planes perpendicular to a direction, each with its level."""
        indices, planes = list(self.planes), np.reshape(list(self.planes.values()), (-1, 4))
        cosines = planes[:, :3] @ direction
        square = np.flatnonzero(np.abs(cosines) > 1 - PARALLEL**2 / 2)
        return [(indices[k], planes[k, 3] * np.sign(cosines[k])) for k in square]

    def _extruded(self, index: int) -> Family:
        frame, tolerances = self._frames[index], self.tolerances
        curves = [curve for k in range(len(self.rims)) if (curve := self._trace(k, index))]
        local: Floats = corners(self.solid.box) @ frame.T
        reach = 0.0
        own = [self.rims[curve.surface] for curve in curves if curve.surface not in self.planes]
        if index > 2 and any(map(len, own)):  # a tilted sweep matters only near its own faces
            local = np.vstack(own) @ frame.T
            reach = 0.5 * np.ptp(local[:, :2], axis=0).max() + tolerances.overshoot
        extent = padded(bounds_of(local), reach)
        ties = join(curves, tolerances)
        curves += _borders(curves, extent[:, :2], tolerances)
        bounds = padded(extent, 2 * tolerances.overshoot)
        levels, loose = self._levels(frame[2], curves, extent[:, 2])
        section = Section(curves, ties, bounds[:, :2], tolerances)
        return Family(frame, section, np.r_[bounds[0, 2], levels, bounds[1, 2]], None, loose)

    def _trace(self, k: int, index: int) -> Curve | None:
        """A surface as it is seen along a frame, if that is edge-on."""
        surface, frame = self.solid.surfaces[k], self._frames[index]
        if k in self.planes:
            normal, offset = frame @ self.planes[k][:3], self.planes[k][3]
            if abs(normal[2]) >= PARALLEL:
                return None
            rim = self.rims[k] @ frame.T
            offset -= normal[2] * rim[:, 2].sum() / max(len(rim), 1)
            return Curve(Line(normal[:2], offset), k, rim[:, :2])
        if isinstance(surface, Revolved) or self._frame(surface.frame[2]) != index:
            return None
        rim = self.rims[k] @ frame.T
        if isinstance(surface.profile, Spline):
            points = surface.profile.points @ surface.frame[:2] @ frame[:2].T
            return Curve(Spline(points), k, rim[:, :2])
        assert isinstance(surface.profile, Circle)
        axis = self.axes[k][0]
        return Curve(Circle(axis.centre, surface.profile.radius), k, rim[:, :2], axis.division)

    def _levels(
        self, direction: Floats, curves: list[Curve], extent: Floats
    ) -> tuple[Floats, frozenset[float]]:
        """Where an extrusion may end: at a plane, at an axis that it runs into, or past a face."""
        tolerances = self.tolerances
        levels = _spaced([], [at for _, at in self._planes_along(direction)], tolerances.same / 4)
        levels = _spaced(levels, list(extent), 2 * tolerances.same)
        shaped = [c.surface for c in curves if c.square is None and len(c.rim)]
        if shaped:
            square = np.abs(self._pivots[:, 3:] @ direction) < PARALLEL
            at_axes = list(np.unique(self._pivots[square, :3] @ direction))
            levels = _spaced(levels, at_axes, tolerances.chord)
        firm = len(levels)
        for surface in shaped:
            along = self.rims[surface] @ direction
            for end, sign in ((along.min(), -1), (along.max(), 1)):
                beyond = sign * (np.array(levels) - end)
                if not ((beyond > -tolerances.chord) & (beyond < 2 * tolerances.overshoot)).any():
                    levels.append(end + sign * tolerances.overshoot)
        found = np.sort(levels)
        low, high = padded(extent, 3 * tolerances.same)
        return found[(found > low) & (found < high)], frozenset(levels[firm:])

    def _revolved(self, axis: Axis) -> Family:
        tolerances, direction = self.tolerances, axis.frame[2]
        curves = []
        for index in axis.surfaces:
            profile = _meridian(self.solid.surfaces[index], direction)
            segments = tolerances.segments(profile.radius) if isinstance(profile, Circle) else 0
            curves.append(Curve(profile, index, axis.flatten(self.rims[index]), Division(segments)))
        heights = np.concatenate([curve.rim[:, 1] for curve in curves])
        heights = heights if len(heights) else np.zeros(1)
        # One ring holds the faces, whose outermost edges may have no sample. A second lets a cutter
        # clear the corners of a square round them.
        near, far = np.array([1.15, 1.5]) * axis.radius + 2 * tolerances.overshoot
        bounds = np.array([[0, heights.min() - near], [far, heights.max() + near]])
        curves.append(Curve(Line(np.array([1.0, 0.0]), near)))
        for index, level in self._planes_along(direction):
            if bounds[0, 1] < level < bounds[1, 1]:
                curves.append(Curve(Line(np.array([0.0, 1.0]), level), index))
        ties = join(curves, tolerances)
        self._mark_sectors(axis, curves)
        levels = np.unique(np.r_[np.arange(5) * math.pi / 2, axis.division.marks])
        return Family(axis.frame, Section(curves, ties, bounds, tolerances), levels, axis)

    def _mark_sectors(self, axis: Axis, curves: list[Curve]) -> None:
        """Mark the planes through an axis: faces, and where a bend runs on as a cylinder."""
        normals = [
            plane[:3]
            for plane in self.planes.values()
            if abs(plane[:3] @ axis.origin - plane[3]) < 2 * self.tolerances.same
            and abs(plane[:3] @ axis.frame[2]) < PARALLEL
        ]
        square = self._pivots[np.abs(self._pivots[:, 3:] @ axis.frame[2]) < PARALLEL]
        square = square[square[:, 3:].any(1)]
        points, ways = square[:, :3], square[:, 3:]
        feet = points + dot(axis.origin - points, ways)[:, None] * ways
        for curve in curves:
            if isinstance(curve.profile, Circle):
                apart = np.abs(axis.flatten(feet) - curve.profile.centre).max(1)
                normals += list(square[apart < self.tolerances.chord, 3:])
        for normal in normals:
            angle = math.atan2(normal @ axis.frame[1], normal @ axis.frame[0])
            axis.division.mark(angle + math.pi / 2)
            axis.division.mark(angle - math.pi / 2)

    @cached_property
    def homes(self) -> dict[int, list[tuple[Family, Curve]]]:
        """For each surface, the families in whose section it is a curve."""
        found: dict[int, list[tuple[Family, Curve]]] = {}
        for family in self.families:
            for curve in family.section.curves:
                if not (family.axis and curve.surface in self.planes):
                    found.setdefault(curve.surface, []).append((family, curve))
        return found

    @cached_property
    def face_boxes(self) -> Floats:
        """(s, 2, 3) the bounds of each surface's face points."""
        nowhere = np.full((2, 3), np.inf) * [[1], [-1]]
        return np.array([bounds_of(rim) if len(rim) else nowhere for rim in self.rims])


def _pivot(surface: Surface) -> Floats:
    """(3,) a point on a round surface's axis; for a sphere, its centre."""
    profile = surface.profile
    if isinstance(surface, Revolved):
        height = profile.centre[1] if isinstance(profile, Circle) else 0.0
        return np.r_[surface.centre, height] @ surface.frame
    assert isinstance(profile, Circle)
    return profile.centre @ surface.frame[:2]


def _meridian(surface: Surface, direction: Floats) -> Profile:
    """A round surface's profile in (distance from the axis, height along the direction)."""
    profile, flip = surface.profile, np.array([1.0, np.sign(surface.frame[2] @ direction)])
    if isinstance(profile, Line):
        return Line(profile.normal * flip, profile.offset)
    if isinstance(profile, Spline):
        return Spline(profile.points * flip)
    if isinstance(surface, Extruded):
        return Line(np.array([1.0, 0.0]), profile.radius)
    return replace(profile, centre=np.array([profile.centre[0], _pivot(surface) @ direction]))


def _borders(curves: list[Curve], extent: Floats, tolerances: Tolerances) -> list[Curve]:
    """Lines round a (2, 2) extent, where the curves have none."""
    found = []
    for k in (0, 1):
        lines = [c.profile for c in curves if c.square == k and isinstance(c.profile, Line)]
        for level in extent[:, k]:
            if all(abs(line.offset * line.normal[k] - level) > tolerances.chord for line in lines):
                found.append(Curve(Line(np.eye(2)[k], level)))
    return found


def _spaced(levels: list[float], more: list[float], gap: float) -> list[float]:
    """The levels, and those of `more` that keep a gap from the others."""
    levels = list(levels)
    for level in map(float, more):
        if all(abs(other - level) > gap for other in levels):
            levels.append(level)
    return levels
