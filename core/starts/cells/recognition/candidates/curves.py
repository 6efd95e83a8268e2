"""Surfaces as the curves of a 2D section, and the vertices that all primitives give them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np
import shapely

from .....geometry.arrays import Floats, unit
from .....geometry.profiles import Circle, Line, Profile, Spline
from .....geometry.sweeps import stations
from .....model.tolerances import Tolerances, sag


@dataclass(eq=False)
class Division:
    """Where the circles about one centre have their vertices."""

    segments: int
    marks: tuple[float, ...] = ()  # radians, at which faces end

    def mark(self, angle: float) -> None:
        """Add a vertex at an angle, unless there is one."""
        quarter = round(angle / (math.pi / 2)) * math.pi / 2
        near = 2e-4  # radians; a vertex moved this far along its circle leaves no gap
        angle = (quarter if abs(angle - quarter) < near else angle) % math.tau
        if all(abs(angle - mark) > near for mark in self.marks):
            self.marks = (*self.marks, angle)


@dataclass(frozen=True, eq=False)
class Curve:
    """A surface as it appears in a section."""

    profile: Profile
    surface: int = -1  # into the solid's surfaces; -1 for a line that carries no face
    rim: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # (n, 2) points of its faces
    division: Division = field(default_factory=lambda: Division(0))  # for circles

    @cached_property
    def square(self) -> int | None:
        """The coordinate that is constant along it, if there is one."""
        if not isinstance(self.profile, Line):
            return None
        across, up = map(abs, self.profile.normal.tolist())
        return int(up > across) if min(across, up) < 1e-9 else None

    def chain(self, tolerances: Tolerances, bounds: Floats) -> Floats:
        """(n, 2) the polyline that every primitive uses for it. A line's spans the bounds."""
        profile = self.profile
        if isinstance(profile, Circle):
            angles = stations(self.division.segments, 0, math.tau, self.division.marks)
            angles[-1] = 0
            return profile.centre + profile.radius * np.array([np.cos(angles), np.sin(angles)]).T
        if isinstance(profile, Spline):
            line = shapely.linestrings(profile.points)
            return shapely.get_coordinates(shapely.simplify(line, tolerances.chord / 3))
        (left, bottom), (right, top) = bounds.tolist()
        a, b = profile.normal.tolist()
        reach = (abs(b) * (right - left) + abs(a) * (top - bottom)) / 2 + tolerances.overshoot
        middle, offset = (a * (bottom + top) - b * (left + right)) / 2, profile.offset
        ends = (middle - reach, middle + reach)
        return np.array([(offset * a - end * b, offset * b + end * a) for end in ends])

    def error(self, tolerances: Tolerances) -> float:
        """How far its chain may lie from it."""
        if isinstance(self.profile, Circle):
            return sag(self.profile.radius, self.division.segments)
        return tolerances.chord / 3 if isinstance(self.profile, Spline) else 0.0


def join(curves: list[Curve], tolerances: Tolerances) -> list[Floats]:
    """Mark each circle where its faces end, and give a short line (tie) across each tangency.

    A tie separates the two cusps beside a tangent point even if the curves just miss each other.
    """
    circles = [(c, c.profile) for c in curves if isinstance(c.profile, Circle)]
    lines = [c.profile for c in curves if isinstance(c.profile, Line)]
    if not circles:
        return []
    centres = np.array([circle.centre for _, circle in circles])
    radii = np.array([circle.radius for _, circle in circles])
    # Another curve crosses a circle on a chord, known by its normal and its distance out.
    normals = np.reshape([line.normal for line in lines], (-1, 2))
    out = np.array([line.offset for line in lines]) - centres @ normals.T
    which, line = np.nonzero(np.abs(out) < radii[:, None] + tolerances.chord)
    chords = list(zip(which, normals[line], out[which, line], strict=True))
    reach = (radii + tolerances.chord)[:, None]
    boxes = shapely.box(*(centres - reach).T, *(centres + reach).T)
    pairs = shapely.STRtree(boxes).query(boxes)
    ties = []
    for a, b in pairs[:, pairs[0] != pairs[1]].T:
        apart = math.dist(centres[a], centres[b])
        if apart > tolerances.same:
            normal = (centres[b] - centres[a]) / apart
            if abs(apart - radii[a] - radii[b]) < tolerances.chord / 2:
                chords.append((a, normal, radii[a]))
            elif abs(apart - abs(radii[a] - radii[b])) < tolerances.chord / 2:
                chords.append((a, normal, math.copysign(radii[a], radii[a] - radii[b])))
            else:
                chords.append((a, normal, (apart**2 + radii[a] ** 2 - radii[b] ** 2) / 2 / apart))
    crossings: dict[int, list[tuple[float, float]]] = {}
    for index, normal, distance in chords:
        curve, circle = circles[index]
        if abs(abs(distance) - circle.radius) < tolerances.chord / 2:
            outward = normal * np.sign(distance)
            curve.division.mark(math.atan2(outward[1], outward[0]))
            span = circle.radius + np.array([-1, 1]) * tolerances.chord
            ties.append(circle.centre + np.outer(span, outward))
        if abs(distance) < circle.radius - tolerances.same and len(curve.rim):
            half, (a, b) = math.sqrt(circle.radius**2 - distance**2), normal.tolist()
            own = crossings.setdefault(index, [])
            own += [(distance * a - h * b, distance * b + h * a) for h in (half, -half)]
    for index, spokes in crossings.items():
        curve, circle = circles[index]
        apart = np.abs((curve.rim - circle.centre).T.copy() - np.array(spokes)[..., None])
        for across, up in compress(spokes, apart.max(1).min(1) < tolerances.chord / 2):
            curve.division.mark(math.atan2(up, across))
    return ties


def prolonged(chain: Floats, lengths: Floats) -> Floats:
    """A polyline carried straight on at its two ends."""
    ends = chain[[0, -1]]
    tips = ends + unit(ends - chain[[1, -2]]) * lengths[:, None]
    return np.vstack([tips[0], chain, tips[1]])
