"""Where two walls meet in a bend, and the part that walls make once they are joined."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, product

import numpy as np
import shapely

from ...evidence.strips import line_error
from ...evidence.tracing import Tracing
from ...geometry.arrays import Floats, components, cross, unit
from ...geometry.regions import opened, polygons_in
from ...part.forms import tidied
from ...strokes.maps import inverse
from .planes import EDGE_ON, NARROWEST
from .sheet import Bend, BentSheet, Wall, mapped


@dataclass(frozen=True, eq=False)
class Joint:
    """A bend that two walls could have."""

    walls: tuple[int, int]
    bend: Bend
    drawn: int  # how many of its two arcs a view shows
    # (n, 2, 2) the stretches along it that both walls reach: the start and end of each wall's
    stretches: Floats = field(default_factory=lambda: np.empty((0, 2, 2)))
    margin: float = 0.0  # by which the walls may stop short of it

    @property
    def shared(self) -> Floats:
        """(n, 2) the part of each stretch that has both walls."""
        return np.c_[self.stretches[..., 0].max(1), self.stretches[..., 1].min(1)]

    def flat(self, end: int, wall: Wall) -> Floats:
        """The (2, 3) map from the wall at one end to (along the axis, away from the bend)."""
        bend = self.bend
        spoke, ahead = bend.spoke(end * bend.angle + np.array([0, math.pi / 2]))
        ways = np.array([bend.frame[2], ahead if end else -ahead])
        return np.c_[ways @ wall.frame[:2].T, -ways @ (bend.origin + bend.radius * spoke)]

    def depth(self, thickness: float) -> float:
        """How far the bend reaches past the end of a wall, as seen square to that."""
        outer = self.bend.radius + thickness / 2
        return outer * math.sin(min(self.bend.angle, math.pi / 2))


def joints_of(walls: Sequence[Wall], tracing: Tracing, thickness: float) -> list[Joint]:
    """The bends that both of their walls reach. One that no view shows has the usual radius."""

    def reached(joints: Iterable[Joint]) -> list[Joint]:
        return [*filter(None, (_reached(joint, walls, tracing, thickness) for joint in joints))]

    pairs = list(combinations(range(len(walls)), 2))
    drawn = reached(j for pair in pairs for j in _drawn_joints(pair, walls, tracing, thickness))
    radius = float(np.median([joint.bend.radius for joint in drawn] or [thickness / 2]))
    part = components(len(walls), *np.array([(0, 0), *(joint.walls for joint in drawn)]).T)
    return drawn + reached(
        Joint((a, b), replace(_bend(walls[a], walls[b], sides, radius), square=not drawn), 0)
        for a, b in pairs
        if part[a] != part[b] and _axis(walls[a], walls[b]).any()
        for sides in product((1, -1), repeat=2)
    )


def _axis(a: Wall, b: Wall) -> Floats:
    """The direction of the line in which two walls meet; null if they are parallel."""
    axis = cross(a.frame[2], b.frame[2])
    return unit(axis) * (np.linalg.norm(axis) > EDGE_ON)


def _bend(a: Wall, b: Wall, sides: Sequence[float], radius: float) -> Bend:
    """The bend between two walls, whose axis lies on a given side of each."""
    axis = _axis(a, b)
    levels = np.array([a.level, b.level]) + np.multiply(sides, radius)
    origin = np.linalg.solve([a.frame[2], b.frame[2], axis], np.r_[levels, 0])
    start, end = -sides[0] * a.frame[2], -sides[1] * b.frame[2]
    frame = np.array([start, unit(end - (end @ start) * start), axis])
    return Bend(origin, frame, radius, math.acos(start @ end), np.zeros((2, 2)))


def _drawn_joints(
    pair: tuple[int, int], walls: Sequence[Wall], tracing: Tracing, thickness: float
) -> Iterator[Joint]:
    """The bends between two walls that have an arc, inner or outer, in a view along them."""
    (a, b), found = (walls[k] for k in pair), dict[Bend, set[bool]]()
    error = line_error(tracing.drawing) + tracing.same / 2
    for view in tracing.views:
        if np.abs(np.array([a.frame[2], b.frame[2]]) @ view.view.frame[2]).max() > EDGE_ON:
            continue
        arcs = sorted((arc for arc in view.arcs if arc.sweep < 4), key=lambda arc: -arc.radius)
        for arc in arcs:
            centre, middle = (
                np.array([arc.centre, arc.points[len(arc.points) // 2]]) @ view.view.frame[:2]
            )
            apart = np.array([wall.frame[2] @ centre - wall.level for wall in (a, b)])
            radius, out = float(np.abs(apart).mean()), unit(middle - centre)
            off = np.abs(np.abs(np.abs(apart) - arc.radius) - thickness / 2).max()
            if max(off, np.ptp(np.abs(apart)), thickness / 2 - radius) > error:
                continue
            radius, start = max(radius, thickness / 2), -np.sign(apart[0]) * a.frame[2]
            if _axis(a, b).any():
                bend = _bend(a, b, np.sign(apart).tolist(), radius)
            else:  # a hem
                axis = view.view.frame[2]
                frame = np.array([start, unit(out - (out @ start) * start), axis])
                origin = centre - (apart[0] - np.sign(apart[0]) * radius) * a.frame[2]
                bend = Bend(origin, frame, radius, math.pi, np.zeros((2, 2)))
            within = out @ bend.spoke(bend.angle / 2) > math.cos(bend.angle / 2)
            if within and (bend.angle < math.pi or arc.sweep > 2):
                alike = (each for each in found if math.dist(bend.origin, each.origin) < thickness)
                found.setdefault(next(alike, bend), set()).add(arc.radius > radius)
    # One half circle is as likely the round end of a tab.
    return (
        Joint(pair, k, len(arcs))
        for k, arcs in found.items()
        if len(arcs) > 1 or _axis(a, b).any() or k.radius < thickness
    )


def _reached(
    joint: Joint, walls: Sequence[Wall], tracing: Tracing, thickness: float
) -> Joint | None:
    """The joint with the stretches that both of its walls reach; None if there are none."""
    far, near = 2 * tracing.drawing.diagonal, tracing.same + line_error(tracing.drawing)
    # A view at a slant may show the wall's far face to end, where it seems to show the near one.
    for margin in (near, near + thickness / 2):
        spans = []
        for end, wall in enumerate(walls[k] for k in joint.walls):
            flat = joint.flat(end, wall)
            line = mapped(shapely.LineString([(-far, margin), (far, margin)]), inverse(flat))
            parts = shapely.get_parts(shapely.line_merge(mapped(line & wall.region, flat)))
            spans.append(shapely.bounds(parts)[:, ::2])
        both = np.reshape(list(product(*spans)), (-1, 2, 2))
        if len(both := both[both[..., 1].min(1) - both[..., 0].max(1) > thickness + margin]):
            return replace(joint, stretches=both, margin=margin)
    return None


def joined(walls: Sequence[Wall], tracing: Tracing, thickness: float) -> Iterator[BentSheet]:
    """The part that the walls make, each cut back or extended to its bends.

    A sheet has no loops, so of the bends that no view shows, the longest are taken.
    Ears of a wall beside a bend may only stand for the bend's own lines, so a second part has none.
    """
    walls = [replace(wall, region=part) for wall in walls for part in tidied(wall.region, tracing)]
    walls = [wall for wall in walls if opened(wall.region, NARROWEST * thickness).area]
    regions, taken = [wall.region for wall in walls], [shapely.Polygon()] * len(walls)
    bands, far = list(taken), 2 * tracing.drawing.diagonal
    joints, links, bends = joints_of(walls, tracing, thickness), [(0, 0)], []
    for joint in sorted(joints, key=lambda each: (-each.drawn, -np.diff(each.shared).sum())):
        part, margin = components(len(walls), *np.array(links).T), joint.margin
        if part[joint.walls[0]] == part[joint.walls[1]] and not joint.drawn:
            continue
        links.append(joint.walls)
        depth = joint.depth(thickness) + margin
        for spans, shared in zip(joint.stretches, joint.shared, strict=True):
            own = np.where(np.abs(spans - shared) < margin, spans, shared)
            bends.append(replace(joint.bend, spans=own))
            for end, k in enumerate(joint.walls):
                back, ends = inverse(joint.flat(end, walls[k])), np.abs(spans[end] - shared) < depth
                low, high = np.where(ends, spans[end], shared)
                regions[k] |= mapped(shapely.box(low, -margin, high, margin), back)
                low, high = (low, high) + margin * ends * (-1, 1)
                bands[k] |= mapped(shapely.box(-far, -depth, far, 0), back)
                taken[k] |= mapped(shapely.box(low, -2 * depth, high, 0), back)
    if not bends:
        return
    regions = [region - cut for region, cut in zip(regions, taken, strict=True)]
    beside = [polygons_in(region & band) for region, band in zip(regions, bands, strict=True)]
    ears = [
        shapely.union_all([ear for ear in own if ear.dwithin(cut, tracing.same)])
        for own, cut in zip(beside, taken, strict=True)
    ]
    scraps = [ear - opened(own, NARROWEST * thickness) for ear, own in zip(ears, regions)]
    differ = shapely.area(ears).sum() - shapely.area(scraps).sum() > thickness**2
    for gone in [scraps, ears][: 1 + int(differ)]:
        trimmed = (replace(w, region=own - cut) for w, own, cut in zip(walls, regions, gone))
        yield BentSheet(thickness, list(trimmed), bends)
