"""A bent part as flat walls and the bends between them, and the primitives that those make."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import shapely

from ...evidence.tracing import Tracing
from ...geometry.arrays import Bools, Floats, cross
from ...geometry.regions import polygons_in, rings_of
from ...geometry.sweeps import frame_along, stations
from ...part.forms import ring_of
from ...part.shapes import Cylinder, Extrusion, Outline, Primitive, Ring, Spin
from ...strokes.fitting import fit_circle
from ...strokes.maps import placed

_LEAST_HOLE_CORNERS = 12  # a ring with fewer is a polygon
_HOLE_OVERSHOOT = 0.05  # of the thickness: little, so that a hole spares the far leaf of a hem
_WIDEST_TAPERED = math.radians(140)  # a wider bend has square ends


def mapped(shape: shapely.Geometry, affine: Floats) -> shapely.Geometry:
    """A shape under a (2, 3) map."""
    return shapely.transform(shape, lambda points: placed(points, affine))


@dataclass(frozen=True, eq=False)
class Wall:
    """A flat piece of the sheet."""

    frame: Floats  # (3, 3) rows u, v and the normal
    level: float  # of its middle plane
    region: shapely.Geometry  # in (u, v)
    circles: Floats  # (n, 3) centre and radius of the arcs that its edges may follow

    def lifted(self, points: Floats, height: float = 0.0) -> Floats:
        """(..., 3) the places of (..., 2) points, at a height above the middle plane."""
        return points @ self.frame[:2] + (self.level + height) * self.frame[2]

    def holds(self, points: Floats, reach: float) -> Bools:
        """Which of (..., 3) points lie on its middle plane and on its region."""
        own = points @ self.frame.T
        near = shapely.dwithin(self.region, shapely.points(own[..., :2]), reach)
        return near & (np.abs(own[..., 2] - self.level) < reach)

    def moved(self, pose: Floats) -> Wall:
        """The wall under a rigid (3, 4) map, in the usual frame of its new normal."""
        turned = self.frame @ pose[:, :3].T
        frame, origin = frame_along(turned[2]), self.level * turned[2] + pose[:, 3]
        flat = frame[:2] @ np.c_[turned[:2].T, origin]
        region = mapped(self.region, flat)
        circles = np.c_[placed(self.circles[:, :2], flat), self.circles[:, 2]]
        return Wall(frame, float(frame[2] @ origin), region, circles)


@dataclass(frozen=True, eq=False)
class Bend:
    """A piece of the sheet that curves round an axis, from one wall to another."""

    origin: Floats  # (3,) on the axis
    frame: Floats  # (3, 3) rows: from the axis to its start, the way that it sets out, the axis
    radius: float  # of its middle surface
    angle: float  # radians
    spans: Floats  # (2, 2) from the origin along the axis, at its start and at its end
    square: bool = False  # it is a sharp corner, outside as well as inside

    def spoke(self, angle: Floats | float) -> Floats:
        """(..., 3) the directions from the axis at some angles."""
        return np.stack([np.cos(angle), np.sin(angle)], -1) @ self.frame[:2]

    def rims(self, height: float) -> Floats:
        """(2, n, 3) the arcs at its two ends, at a height outside its middle surface."""
        arc = self.origin + self.spoke(np.linspace(0, self.angle, 25)) * (self.radius + height)
        return arc + np.linspace(self.spans[0], self.spans[1], 25).T[..., None] * self.frame[2]

    def moved(self, pose: Floats) -> Bend:
        """The bend under a rigid (3, 4) map."""
        origin = pose[:, :3] @ self.origin + pose[:, 3]
        return replace(self, origin=origin, frame=self.frame @ pose[:, :3].T)


@dataclass(frozen=True, eq=False)
class BentSheet:
    """Walls of one thickness, and their bends."""

    thickness: float
    walls: Sequence[Wall]
    bends: Sequence[Bend]

    def moved(self, pose: Floats) -> BentSheet:
        """The part under a rigid (3, 4) map."""
        walls, bends = [w.moved(pose) for w in self.walls], [b.moved(pose) for b in self.bends]
        return BentSheet(self.thickness, walls, bends)

    def edges(self) -> list[Floats]:
        """(n, 3) polylines along the rims of its faces."""
        half, found = self.thickness / 2, []
        for wall in self.walls:
            rings = (np.vstack([ring, ring[:1]]) for ring in rings_of(wall.region))
            found += [wall.lifted(ring, side) for ring in rings for side in (-half, half)]
        return [*found, *(rim for bend in self.bends for rim in bend.rims(half))]

    def primitives(self, tracing: Tracing) -> list[Primitive]:
        """The base, each flange with its bend, and then the round holes."""
        steps: list[Primitive] = []
        holes: list[Primitive] = []
        for wall, bends in self._tree(tracing):
            outer, *inner = rings_of(wall.region)
            drilled = [self._hole(wall, ring, tracing) for ring in inner]
            rings = [outer, *(ring for ring, hole in zip(inner, drilled) if not hole)]
            outline = Outline(tuple(ring_of(ring, wall.circles, tracing) for ring in rings))
            low, high = wall.level - self.thickness / 2, wall.level + self.thickness / 2
            shape, role = Extrusion(outline, wall.frame, low, high), "flange" if steps else "base"
            steps.append(Primitive("extruded profile", role, "union", shape))
            steps += [self._bend(bend, tracing) for bend in bends]
            holes += filter(None, drilled)
        return steps + holes

    def _tree(self, tracing: Tracing) -> Iterator[tuple[Wall, list[Bend]]]:
        """The largest piece of wall, and each that hangs on an earlier one, with those bends."""
        plain = (wall.region.simplify(tracing.tolerances.grid / 4) for wall in self.walls)
        walls = [
            replace(w, region=p) for w, own in zip(self.walls, plain) for p in polygons_in(own)
        ]
        rims = np.reshape([bend.rims(0)[:, [0, -1]] for bend in self.bends], (-1, 2, 2, 3))
        ends, reach = np.linspace(rims[:, 0], rims[:, 1], 7)[1:-1], tracing.tolerances.chord
        touch = {each: each.holds(ends, reach).any(0) for each in walls}  # by bend and end
        held = np.zeros((len(rims), 2), bool)
        waiting = sorted(walls, key=lambda wall: -wall.region.area)
        wall = next(iter(waiting), None)
        while wall:
            yield wall, list(compress(self.bends, (touch[wall] & held[:, ::-1] & ~held).any(1)))
            waiting.remove(wall)
            held |= touch[wall]
            wall = next((each for each in waiting if (touch[each] & held[:, ::-1]).any()), None)

    def _hole(self, wall: Wall, ring: Floats, tracing: Tracing) -> Primitive | None:
        centre, radius, error = fit_circle(ring)
        steps = np.linalg.norm(ring - np.roll(ring, 1, 0), axis=1)
        is_round = error < min(tracing.same / 2, radius / 10) and steps.max() < 0.6 * radius
        if len(ring) < _LEAST_HOLE_CORNERS or not is_round:
            return None
        spin = Spin(wall.lifted(centre), wall.frame, tracing.tolerances.segments(radius))
        depth = self.thickness * (1 + 2 * _HOLE_OVERSHOOT)
        return Primitive("cylinder", "hole", "difference", Cylinder(spin, radius, depth))

    def _bend(self, bend: Bend, tracing: Tracing) -> Primitive:
        """Its cross-section, extruded along the axis."""
        tolerances, frame = tracing.tolerances, frame_along(bend.frame[2])
        inner, outer = bend.radius - self.thickness / 2, bend.radius + self.thickness / 2
        # Slanted faces do not coincide once they are rounded to the grid, so there it overlaps.
        ends = np.array([0, bend.angle])
        slanted = np.abs(bend.spoke(ends + math.pi / 2)).max(1) < 1 - 1e-12
        ends += slanted * [-1, 1] * tolerances.overlap / max(inner, self.thickness / 4)
        first, ahead = bend.spoke(ends[0] + np.array([0, math.pi / 2])) @ frame[:2].T
        start, sweep = math.atan2(first[1], first[0]), ends[1] - ends[0]
        start -= sweep * (first[0] * ahead[1] < first[1] * ahead[0])
        count = 1 if bend.square else tolerances.segments(outer)
        angles = np.array([start, start + sweep]) if bend.square else stations(count, start, sweep)
        centre, spokes = frame[:2] @ bend.origin, np.c_[np.cos(angles), np.sin(angles)]
        outside, bends = outer * spokes, np.outer(np.diff(angles), (-0.5, 0.5))
        if bend.square:
            mitre = outside.sum(0) / (1 + math.cos(sweep))
            ring = Ring.straight(centre + np.array([outside[0], mitre, outside[1], (0, 0)]))
        elif inner < tolerances.chord / 10:
            ring = Ring.with_arc(centre, outer, angles, centre[None])
        else:
            points = centre + np.vstack([outside, inner * spokes[::-1]])
            ring = Ring(points, np.vstack([bends, (0, 0), -bends[::-1], (0, 0)]))
        clips = tuple(self._taper(bend, tracing))
        lows, highs = bend.spans.T
        span = np.array([lows.min(), highs.max()] if clips else [lows.max(), highs.min()])
        low, high = np.sort((bend.origin + np.outer(span, bend.frame[2])) @ frame[2]).tolist()
        shape = Extrusion(Outline((ring,)), frame, low, high)
        return Primitive("extruded profile", "bend", "union", shape, clips)

    def _taper(self, bend: Bend, tracing: Tracing) -> Iterator[Primitive]:
        """The wedges that slant the ends of a bend between walls of unequal length."""
        middle, outer = bend.spoke(bend.angle / 2), bend.radius + self.thickness
        frame = np.array([bend.spoke((bend.angle + math.pi) / 2), bend.frame[2], middle])
        frame[2] = cross(frame[0], frame[1])
        half, far = bend.radius * math.sin(bend.angle / 2), 2 * outer
        origin = frame @ bend.origin
        for (first, last), way in zip(bend.spans.T, (-1, 1), strict=True):
            if abs(first - last) > tracing.same and bend.angle < _WIDEST_TAPERED:
                across = np.array([-outer, outer])
                edge = np.c_[across, (first + last) / 2 + across * (last - first) / half / 2]
                beyond = np.c_[across[::-1], [way * (np.max(way * edge[:, 1]) + far)] * 2]
                outline = Outline.of(shapely.Polygon(np.vstack([edge, beyond]) + origin[:2]))
                shape = Extrusion(outline, frame, origin[2] - far, origin[2] + far)
                yield Primitive("extruded profile", "clip", "difference", shape)
