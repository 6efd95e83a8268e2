"""Implicit surfaces: a profile extruded along a line or revolved about one."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Floats, Ints, dot, unit
from .profiles import Circle, Line, Profile, chords

_ROOT_SAMPLES = 24  # along a ray through a tilted surface of revolution


def frame_along(direction: Floats | int) -> Floats:
    """(3, 3) rows u, v, w with w the direction. For an axis, u and v are a view's along it."""
    w = np.eye(3)[direction] if isinstance(direction, int) else unit(np.asarray(direction, float))
    axis = int(np.abs(w).argmax())
    if abs(w[axis]) > 1 - 1e-12:
        return np.eye(3)[[*(k for k in range(3) if k != axis), axis]]
    u = np.eye(3)[np.abs(w).argmin()]
    u = unit(u - (u @ w) * w)
    return np.array([u, np.cross(w, u), w])


def corners(box: Floats) -> Floats:
    """(8, 3) corners of a (2, 3) box."""
    return np.array(np.meshgrid(*box.T)).reshape(3, -1).T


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

    def net(self, box: Floats, count: int) -> Floats:
        """(along the profile, along the sweep, 3) points that cover the surface within a box."""
        local = corners(box) @ self.frame.T
        low, high = local.min(0), local.max(0)
        outline = _spread(self.profile, low[:2], high[:2], count) @ self.frame[:2]
        return outline[:, None] + np.outer(_stations(low[2], high[2], count), self.frame[2])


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
        radial = self._radial(points)
        return np.stack([np.sqrt(dot(radial, radial)), points @ self.frame[2]], axis=-1)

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
        flat = np.stack([apart, origins @ self.frame[2]], axis=-1)
        # A line that grazes the surface does so in the plane of the axis.
        grazing = np.abs(self.profile.distance(flat)) <= graze
        level, radii = self.profile.hits(flat * (0, 1), np.array([1.0, 0.0]), graze)
        which, half = chords(apart[level], radii, graze)
        which = np.r_[level[which], np.flatnonzero(grazing)]
        return which, (offsets @ direction)[which] + np.r_[half, np.zeros(grazing.sum())]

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

        stops = np.tile(np.linspace(*reach, _ROOT_SAMPLES), (len(origins), 1))
        which, along = roots(self.distance, stops)
        turning, turn = roots(lambda points: self.normals(points)[:, axis], stops)
        grazing = np.abs(self.distance(at(turning, turn))) <= graze
        return np.r_[which, turning[grazing]], np.r_[along, turn[grazing]]

    def net(self, box: Floats, count: int) -> Floats:
        local = corners(box) @ self.frame.T
        low, high = local.min(0) - (*self.centre, 0), local.max(0) - (*self.centre, 0)
        near = np.linalg.norm(np.clip(0, low[:2], high[:2]))
        far = np.linalg.norm(np.maximum(-low[:2], high[:2]))
        outline = _spread(self.profile, np.array([near, low[2]]), np.array([far, high[2]]), count)
        outline = outline[outline[:, 0] > 0]
        ring = _spread(Circle(np.zeros(2), 1.0), low[:2], high[:2], 2 * count, clip=False)
        flat = outline[:, None, :1] * ring + self.centre
        return flat @ self.frame[:2] + outline[:, None, 1:] * self.frame[2]


def _stations(low: float, high: float, count: int) -> Floats:
    """Evenly spaced values, off the middle and the ends, where designs put their vertices."""
    return low + (high - low) * np.clip((np.arange(count + 2) - 0.573) / count, 0.003, 0.996)


def _spread(profile: Profile, low: Floats, high: Floats, count: int, clip: bool = True) -> Floats:
    """Points on a profile, evenly spread over its part inside a rectangle."""
    chain = profile.trace(low, high)
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(chain, axis=0), axis=1))]

    def at(stops: Floats) -> Floats:
        return np.stack([np.interp(stops, along, chain[:, k]) for k in (0, 1)], axis=-1)

    fine = np.linspace(0, along[-1], 129)
    within = np.flatnonzero(((at(fine) >= low) & (at(fine) <= high)).all(1))
    if clip and len(within):
        fine = fine[max(within[0] - 1, 0) : within[-1] + 2]
    points = at(_stations(fine[0], fine[-1], count))
    return points - profile.distance(points)[:, None] * profile.shape(points)[0]


Surface = Extruded | Revolved
