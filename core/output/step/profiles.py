"""The true lines, arcs and free curves that a ring's edges approximate."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from ...geometry.arrays import Floats, dot, unit
from ...geometry.profiles import left_of
from ...part.shapes import Ring
from .snapping import Snapper

_LEAST_BEND = 1e-6  # radians: an edge that bends less is straight
_CORNER_ANGLE = 0.05  # radians: a curve that turns less at a point has no corner there; tuned
_CENTRE_TOLERANCE = 2e-3  # of the radius, between the centres of one arc's edges; tuned
_FEW_EDGES = 2  # arcs this short, one after another, are the pieces of a free curve


@dataclass(frozen=True, eq=False)
class Segment:
    """A line through two points, a free curve through more, or an arc if it has a centre."""

    points: Floats  # (n, 2)
    centre: Floats | None = None  # (2,)
    radius: float = 0.0

    @property
    def is_line(self) -> bool:
        """Whether the segment is straight."""
        return self.centre is None and len(self.points) == 2

    @property
    def sweep(self) -> float:
        """An arc's angle in radians; negative if it runs clockwise."""
        x, y = (self.points - self.centre).T
        return float(
            np.ptp(angles := np.unwrap(np.arctan2(y, x))) * np.sign(angles[-1] - angles[0])
        )

    @property
    def middle(self) -> Floats:
        """(2,) the point half way along an arc."""
        x, y = self.points[0] - self.centre
        angle = math.atan2(y, x) + self.sweep / 2
        return self.centre + self.radius * np.array([math.cos(angle), math.sin(angle)])

    def heading(self, end: int) -> Floats:
        """(2,) the unit tangent at its start (0) or its end (-1)."""
        if self.centre is not None:
            return left_of(unit(self.points[end] - self.centre)) * np.sign(self.sweep)
        return unit(np.diff(self.points, axis=0)[end])

    def normal(self, point: Floats) -> tuple[Floats, float]:
        """A line's or an arc's unit normal near a point, and the signed distance to the curve."""
        if self.centre is not None:
            return unit(point - self.centre), self.radius - math.dist(point, self.centre)
        normal = left_of(self.heading(0))
        return normal, float(normal @ (self.points[0] - point))


def segments_of(
    ring: Ring, snapper: Snapper, snap: Callable[[Floats], Floats], closed: bool = True
) -> list[Segment]:
    """A ring's segments, which meet exactly. `snap` moves a (2,) point onto those seen before."""
    found = []
    for segment in _simplified(_recognised(ring, snapper, closed), 2 * snapper.reach, closed):
        points = segment.points.copy()
        if segment.centre is None:
            points[[0, -1]] = snap(points[0]), snap(points[-1])
            segment = Segment(points)
        else:
            segment = Segment(points, snap(segment.centre), snapper.radius(segment.radius))
        if np.ptp(points, axis=0).max() > snapper.reach:
            found.append(segment)
    if len(found) > 1:
        for before, after in zip(found, found[1:] + found[:closed]):
            before.points[-1] = after.points[0] = _junction(before, after, snapper)
    for segment, end in () if closed or not found else ((found[0], 0), (found[-1], -1)):
        if segment.centre is not None:
            normal, way = segment.normal(segment.points[end])
            segment.points[end] += way * normal
    found = [each for each in found if np.ptp(each.points, axis=0).max() > 1e-6]
    return [each for each in found if each.centre is None or each.sweep]


def _recognised(ring: Ring, snapper: Snapper, closed: bool) -> list[Segment]:
    ends = np.stack([ring.points, np.roll(ring.points, -1, axis=0)], axis=1)
    steps, normals, bends = ends[:, 1] - ends[:, 0], ring.normals, ring.bends
    lengths, turns = np.linalg.norm(steps, axis=1), bends[:, 1] - bends[:, 0]
    curved = np.abs(bends).max(1) > _LEAST_BEND
    # The true normals at an edge's ends cross at the centre of its circle.
    radii = (
        lengths
        * np.cos(bends[:, 1])
        / np.where(np.abs(turns) > _LEAST_BEND, np.sin(turns), _LEAST_BEND)
    )
    centres = ends[:, 0] - radii[:, None] * normals[:, 0]
    smooth = dot(normals[:, 0], np.roll(normals[:, 1], 1, axis=0)) > math.cos(_CORNER_ANGLE)
    apart = np.linalg.norm(centres - np.roll(centres, 1, axis=0), axis=1)
    aside = np.abs(dot(left_of(unit(steps + np.roll(steps, 1, axis=0))), steps))
    alike = np.where(curved, apart < _CENTRE_TOLERANCE * np.abs(radii), aside < snapper.reach / 4)
    smooth &= curved == np.roll(curved, 1)
    order = np.arange(len(ends) - (not closed))
    if closed:  # begin at a corner, or else where the curve changes
        order = np.roll(order, -int(np.argmin(smooth.astype(int) + (smooth & alike))))
    found = []
    for stretch in np.split(order, np.flatnonzero(~smooth[order[1:]]) + 1):
        runs = np.split(stretch, np.flatnonzero(~alike[stretch[1:]]) + 1)
        for short, group in groupby(runs, lambda run: len(run) <= _FEW_EDGES and curved[run[0]]):
            own = list(group)
            free = short and len(own) > 1 + all(len(run) > 1 for run in own)
            for run in [np.concatenate(own)] if free else own:
                points = np.vstack([ends[run, 0], ends[run[-1], 1]])
                if not curved[run[0]]:
                    found.append(Segment(points[[0, -1]]))
                elif free:
                    found.append(_fitted(points, snapper))
                else:
                    found.append(_arc(points, np.median(centres[run], axis=0), snapper))
    return found


def _simplified(segments: list[Segment], reach: float, closed: bool) -> list[Segment]:
    """Neighbours that lie within reach of one line or one circle become one."""
    found = segments[:1]
    for segment in segments[1:]:
        while found and (both := _joined(found[-1], segment, reach)):
            segment = both
            found.pop()
        found.append(segment)
    if closed and len(found) > 2 and (both := _joined(found[-1], found[0], reach)):
        return [both, *found[1:-1]]
    return found


def _joined(before: Segment, after: Segment, reach: float) -> Segment | None:
    points = np.vstack([before.points, after.points[1:]])
    if before.is_line and after.is_line:
        line = Segment(points[[0, -1]])
        return line if abs(line.normal(points[1])[1]) < reach else None
    arc, other = sorted((before, after), key=lambda each: (each.centre is None, -len(each.points)))
    if arc.centre is None:
        return None
    probes = np.vstack([other.points, other.points.mean(0)]) if other.is_line else other.points
    onward = before.heading(-1) @ after.heading(0) > 0
    on_arc = np.abs(np.linalg.norm(probes - arc.centre, axis=1) - arc.radius).max() < reach
    return replace(arc, points=points) if onward and on_arc else None


def _arc(points: Floats, centre: Floats, snapper: Snapper) -> Segment:
    radii = np.linalg.norm(points - centre, axis=1)
    if np.ptp(radii) > 2 * snapper.chord or radii.max() > 100 * snapper.diagonal:
        return _fitted(points, snapper)
    # An end may lie on a chord, inside the circle.
    return Segment(points, centre, float(np.median(radii[1:-1]) if len(radii) > 2 else radii.max()))


def _fitted(points: Floats, snapper: Snapper) -> Segment:
    """The arc through some points if there is one, else the free curve."""
    if len(points) < 3:
        return Segment(points)
    inner = points[1:-1] if len(points) > 5 else points
    about = inner - inner.mean(0)
    terms = np.c_[2 * about, np.ones(len(about))]
    centre = np.linalg.lstsq(terms, dot(about, about), rcond=None)[0][:2] + inner.mean(0)
    radius = float(np.median(np.linalg.norm(inner - centre, axis=1)))
    misses = np.abs(np.linalg.norm(points - centre, axis=1) - radius)
    is_arc = misses[1:-1].max() < snapper.chord / 4 and misses.max() < snapper.chord
    curve = Segment(points)
    return replace(curve, centre=centre, radius=radius) if is_arc else curve


def _junction(before: Segment, after: Segment, snapper: Snapper) -> Floats:
    """(2,) where two segments' carriers cross or touch, near the corner that the ring has."""
    start = after.points[0] if after.centre is None else before.points[-1]
    carriers = [each for each in (before, after) if each.is_line or each.centre is not None]
    arcs = [each for each in carriers if each.centre is not None]
    if not arcs:
        return start.copy()
    if len(carriers) == 2:
        arc = min(arcs, key=lambda each: each.radius)
        other = after if arc is before else before
        assert arc.centre is not None
        normal, way = other.normal(arc.centre)
        touch = arc.centre + way * normal
        near = math.dist(touch, start) ** 2 < 16 * snapper.chord * arc.radius
        if near and abs(abs(way) - arc.radius) < snapper.reach:
            return touch
    point = start.copy()
    for _ in range(8):
        normals, ways = zip(*(each.normal(point) for each in carriers))
        point += np.linalg.lstsq(np.array(normals), np.array(ways), rcond=1e-3)[0]
    return point if math.dist(point, start) < 8 * snapper.chord else start.copy()
