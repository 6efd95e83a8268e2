"""Implicit surfaces: a profile extruded along a line or revolved about one."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Bools, Floats, Ints, dot, unit
from .profiles import Circle, Line, Profile, chords

_FRAMES = np.eye(3)[[[1, 2, 0], [0, 2, 1], [0, 1, 2]]]  # along each axis
_CORNERS = np.array([(x, y, z) for y in (0, 1) for x in (0, 1) for z in (0, 1)])
_ROOT_SAMPLES = 24  # along a ray through a tilted surface of revolution


def frame_along(direction: Floats | int) -> Floats:
    """(3, 3) rows u, v, w with w the direction. Along an axis, u and v are those of its view."""
    if isinstance(direction, int):
        return np.array(_FRAMES[direction])
    w = unit(np.asarray(direction, float))
    axis = int(np.abs(w).argmax())
    if abs(w[axis]) > 1 - 1e-12:
        return np.array(_FRAMES[axis])
    u = np.eye(3)[np.abs(w).argmin()]
    u = unit(u - (u @ w) * w)
    return np.array([u, np.cross(w, u), w])


def corners(box: Floats) -> Floats:
    """(8, 3) corners of a (2, 3) box."""
    return np.where(_CORNERS, box[1], box[0])


def radius_and_height(points: Floats, frame: Floats, centre: Floats) -> Floats:
    """(n, 2) for (n, 3) points, about the line along a frame's w through a (2,) centre."""
    local: Floats = frame @ points.T
    local[:2] -= centre[:, None]
    local[1] = np.sqrt(local[0] * local[0] + local[1] * local[1])
    return local[1:].T


@dataclass(frozen=True, eq=False)
class _Sweep:
    profile: Profile
    frame: Floats  # (3, 3) from `frame_along`; may be left-handed

    @cached_property
    def axis(self) -> int | None:
        """The axis that the sweep's direction is parallel to, or None if it is tilted."""
        axis = int(np.abs(self.frame[2]).argmax())
        return axis if self.frame[2, axis] > 1 - 1e-12 else None

    def flatten(self, points: Floats) -> Floats:
        """(n, 3) points in the profile's plane, as (n, 2)."""
        raise NotImplementedError

    def distance(self, points: Floats) -> Floats:
        """Signed distances of (n, 3) points."""
        return self.profile.distance(self.flatten(points))


@dataclass(frozen=True, eq=False)
class Extruded(_Sweep):
    """A plane, a cylinder or an extruded spline. The profile is in the frame's (u, v)."""

    @staticmethod
    def plane(normal: Floats, offset: float) -> Extruded:
        """The plane normal . p = offset, swept along an axis that it contains if there is one."""
        along = np.eye(3)[np.abs(normal).argmin()]
        frame = frame_along(along - (along @ normal) * normal)
        return Extruded(Line(frame[:2] @ normal, offset), frame)

    @staticmethod
    def across(axis: int, level: float) -> Extruded:
        """The plane at one coordinate of an axis."""
        frame = _FRAMES[int(axis == 0)]
        return Extruded(Line(frame[:2, axis], level), frame)

    @property
    def kind(self) -> str:
        """The drafter's name for the surface."""
        return {Line: "plane", Circle: "cylinder"}.get(type(self.profile), "extruded spline")

    def flatten(self, points: Floats) -> Floats:
        return points @ self.frame[:2].T

    def normals(self, points: Floats) -> Floats:
        """(n, 3) unit gradients of the distance."""
        return self.profile.shape(self.flatten(points))[0] @ self.frame[:2]

    def curvatures(self, points: Floats, tangents: Floats) -> Floats:
        """(n,) how fast the surface bends away from its normal along each unit tangent."""
        return self.profile.shape(self.flatten(points))[1] * (1 - (tangents @ self.frame[2]) ** 2)

    def hits(self, origins: Floats, axis: int, reach: Floats, graze: float) -> tuple[Ints, Floats]:
        """Where lines along an axis meet the surface, as (which line, coordinate on the axis).

        `origins` are (n, 3) with 0 on the axis. Hits outside the range `reach` may be left out.
        """
        direction = self.frame[:2, axis]
        speed = math.hypot(*direction)
        if speed < 1e-7:
            return np.zeros(0, int), np.zeros(0)
        which, along = self.profile.hits(self.flatten(origins), direction / speed, graze)
        return which, along / speed

    def cuts(self, middles: Floats, halves: Floats) -> Bools:
        """Whether the surface may pass through each box, given as (n, 3) middles and half sizes."""
        if isinstance(self.profile, Line):
            normal = self.profile.normal @ self.frame[:2]
            return np.abs(self.distance(middles)) < halves @ np.abs(normal)
        return self.profile.cuts(self.flatten(middles), halves @ np.abs(self.frame[:2].T))


@dataclass(frozen=True, eq=False)
class Revolved(_Sweep):
    """A cone, sphere, torus or revolved spline. Its methods are those of `Extruded`.

    The profile is in (distance from the axis, w).
    """

    centre: Floats  # (2,) the axis, in the frame's (u, v)

    @property
    def kind(self) -> str:
        if isinstance(self.profile, Circle):
            return "torus" if self.profile.centre[0] else "sphere"
        return "cone" if isinstance(self.profile, Line) else "revolved spline"

    def _radial(self, points: Floats) -> Floats:
        return points @ self.frame[:2].T - self.centre

    def flatten(self, points: Floats) -> Floats:
        return radius_and_height(points, self.frame, self.centre)

    def normals(self, points: Floats) -> Floats:
        normal = self.profile.shape(self.flatten(points))[0]
        outward = unit(self._radial(points)) @ self.frame[:2]
        return normal[:, :1] * outward + normal[:, 1:] * self.frame[2]

    def curvatures(self, points: Floats, tangents: Floats) -> Floats:
        flat = self.flatten(points)
        normal, meridian = self.profile.shape(flat)
        around = np.cross(self.frame[2], unit(self._radial(points)) @ self.frame[:2])
        share = dot(tangents, around) ** 2
        return meridian * (1 - share) + normal[:, 0] / np.maximum(flat[:, 0], 1e-9) * share

    def hits(self, origins: Floats, axis: int, reach: Floats, graze: float) -> tuple[Ints, Floats]:
        if self.axis == axis:
            return self.profile.hits(self.flatten(origins), np.array([0.0, 1.0]), graze)
        if abs(self.frame[2, axis]) > 1e-9:
            return self._oblique_hits(origins, axis, reach, graze)
        direction, offsets = self.frame[:2, axis], -self._radial(origins)
        apart = np.abs(offsets @ (direction[::-1] * (-1, 1)))
        flat = np.array([apart, origins @ self.frame[2]]).T
        # A line that grazes the surface does so in the plane of the axis.
        grazing = np.abs(self.profile.distance(flat)) <= graze
        level, radii = self.profile.hits(flat * (0, 1), np.array([1.0, 0.0]), graze)
        which, half = chords(apart[level], radii, graze)
        which = np.append(level[which], np.flatnonzero(grazing))
        return which, (offsets @ direction)[which] + np.append(half, np.zeros(grazing.sum()))

    def _oblique_hits(
        self, origins: Floats, axis: int, reach: Floats, graze: float
    ) -> tuple[Ints, Floats]:
        """Find the lowest or highest distance along each line, then bisect on both sides."""
        step = np.eye(3)[axis]

        def at(which: Ints, along: Floats) -> Floats:
            return origins[which] + along[:, None] * step

        def roots(sign: Callable[[Floats], Floats], stops: Floats) -> tuple[Ints, Floats]:
            every = np.repeat(np.arange(len(origins)), stops.shape[1])
            below = sign(at(every, stops.ravel())).reshape(stops.shape) < 0
            which, place = np.nonzero(below[:, 1:] != below[:, :-1])
            low, high, first = stops[which, place], stops[which, place + 1], below[which, place]
            for _ in range(22):
                middle = (low + high) / 2
                same = (sign(at(which, middle)) < 0) == first
                low, high = np.where(same, middle, low), np.where(same, high, middle)
            return which, (low + high) / 2

        stops = np.tile(np.linspace(reach[0], reach[1], _ROOT_SAMPLES), (len(origins), 1))
        which, along = roots(self.distance, stops)
        turning, turn = roots(lambda points: self.normals(points)[:, axis], stops)
        grazing = np.abs(self.distance(at(turning, turn))) <= graze
        return np.r_[which, turning[grazing]], np.r_[along, turn[grazing]]

    def cuts(self, middles: Floats, halves: Floats) -> Bools:
        offsets, reach = np.abs(self._radial(middles)), halves @ np.abs(self.frame.T)
        near = np.linalg.norm(np.maximum(offsets - reach[:, :2], 0), axis=1)
        far = np.linalg.norm(offsets + reach[:, :2], axis=1)
        flat = np.c_[(far + near) / 2, middles @ self.frame[2]]
        return self.profile.cuts(flat, np.c_[(far - near) / 2, reach[:, 2]])


Surface = Extruded | Revolved


def is_edge_on(surface: Surface, axis: int) -> bool:
    """Whether a surface is extruded along an axis, so that a view along that sees its profile."""
    return isinstance(surface, Extruded) and surface.axis == axis


def stations(segments: int, start: float, sweep: float, marks: tuple[float, ...] = ()) -> Floats:
    """Ascending angles from `start` to `start + sweep`, at which an arc has its vertices.

    Those between are the multiples of a turn / `segments`, and the `marks`, wherever the arc
    starts, so that arcs of one circle share their chords.
    """
    step = math.tau / segments
    regular = np.arange(segments) * step
    if marks:
        apart = np.abs((regular[:, None] - marks + math.pi) % math.tau - math.pi).min(1)
        quarter = np.arange(segments) * 4 % segments == 0
        regular = np.append(regular[apart > np.where(quarter, 1e-9, step / 8)], marks)
    inner = np.sort((regular - start) % math.tau)
    inner = inner[(inner > 1e-7) & (inner < sweep - 1e-7)]
    return start + np.concatenate([[0], inner, [sweep]])
