"""A plate or a stepped block: each region of one view is a flat face at some height.

If both side views have only lines along and square to one axis, then every face is square to that
axis or runs along it. So the heights of all regions can be read together from the side views, in
a time that follows the size of the drawing. A plate has only the heights 0 and its thickness.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..compare.candidate import Candidate, Claim
from ..evidence.tracing import TracedView, tracing_of
from ..geometry.arrays import Bools, Floats, dot, unit
from ..geometry.regions import filled, polygons_in
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing, View
from ..model.tolerances import PARALLEL
from ..part.forms import extruded, revolved
from ..part.shapes import Primitive, Stack
from ..strokes.measures import thinned

MANY_HOLES = 8  # with fewer, the cells are quick enough for a plate that they model better
MANY_STROKES = 300  # the same for any stepped part. The cells also list its other solutions
CORNER = (
    0.8  # the cosine between two edges of a region, below which a side view draws their meeting
)


def stepped_candidate(drawing: Drawing, clock: Clock) -> Candidate | None:
    """The stepped part whose views are exactly the drawn ones, if there is one."""
    plans = [(plan, _Steps(plan)) for plan in _plans(drawing)]
    is_plate = any(not plan.hidden and len(steps.levels) == 2 for plan, steps in plans)
    claim = Claim(fault_cost=0, plate=is_plate)
    for _, steps in plans:
        with clock.stage("features"):
            primitives = steps.primitives()
            stack = Stack(drawing.tolerances.grid).then(primitives) if primitives else None
        found = stack and Candidate.of(stack, drawing, Conventions(), claim, clock)
        if found and not found.faults and not found.is_doubtful:
            return found
    return None


def _plans(drawing: Drawing) -> Iterator[TracedView]:
    """Of three views, each whose two neighbours have only lines along and square to its axis."""
    if sorted(view.axis for view in drawing.views) == [0, 1, 2]:
        for plan in tracing_of(drawing).views:
            if all(_is_upright(side, drawing) for side in drawing.views if side is not plan.view):
                yield plan


def _is_upright(side: View, drawing: Drawing) -> bool:
    """Whether each stroke of a view is a line along its u or its v."""
    if not side.strokes or any(stroke.kind != "line" for stroke in side.strokes):
        return False
    spans = np.ptp([stroke.points for stroke in side.strokes], axis=1)
    return bool((spans.min(1) < 2 * drawing.tolerance).all())


@dataclass(frozen=True, eq=False)
class _Steps:
    """The regions of a plan view, and their heights above the part's flat side."""

    plan: TracedView

    @cached_property
    def reach(self) -> float:
        return 4 * self.plan.tracing.drawing.tolerance

    @cached_property
    def top(self) -> float:
        return float(self.plan.tracing.drawing.size[self.plan.view.axis])

    @cached_property
    def regions(self) -> list[shapely.Polygon]:
        plan = self.plan
        return plan.faces_between(plan.view.strokes) if plan.hidden else plan.faces

    def level(self, height: Floats | float) -> Floats:
        """The coordinate at a height, and the reverse. Steps that are dashed face away."""
        upward = (self.plan.view.side > 0) != bool(self.plan.hidden)
        return np.asarray(height if upward else self.top - np.asarray(height))

    @cached_property
    def side_lines(self) -> list[tuple[int, Floats, Floats]]:
        """For each side view: the plan's coordinate that it shares, its floors and its walls.

        Floors are (n, 3) rows of height, start and end; walls of place, lower and upper height.
        """
        view, found = self.plan.view, []
        for side in self.plan.tracing.beside(view.axis):
            shared, k = 3 - view.axis - side.view.axis, side.view.across.index(view.axis)
            ends = side.lines()
            heights, places = np.sort(self.level(ends[..., k])), np.sort(ends[..., 1 - k])
            flat = np.ptp(heights, axis=1) < np.ptp(places, axis=1)
            floors, walls = np.c_[heights[:, 0], places][flat], np.c_[places[:, 0], heights][~flat]
            found.append((view.across.index(shared), self._joined(floors), self._joined(walls)))
        return found

    def _joined(self, lines: Floats) -> Floats:
        """(n, 3) rows of place, start and end, sorted, with lines that run on as one."""
        lines = lines[np.argsort(lines[:, 0])]
        row = np.cumsum(np.diff(lines[:, 0], prepend=-np.inf) > self.reach / 4)
        joined: list[list[float]] = []
        for k in np.lexsort((lines[:, 1], row)):
            place, start, end = lines[k].tolist()
            if joined and joined[-1][3] == row[k] and start < joined[-1][2] + self.reach:
                joined[-1][2] = max(joined[-1][2], end)
            else:
                joined.append([place, start, end, row[k]])
        return np.reshape(joined, (-1, 4))[:, :3]

    @cached_property
    def levels(self) -> Floats:
        """The sorted heights at which side views draw anything."""
        floors = [floors[:, 0] for _, floors, _ in self.side_lines]
        return thinned(np.sort(np.concatenate([[0, self.top], *floors])), self.reach)

    def _has_floor(self, region: shapely.Polygon) -> Bools:
        """For each level, whether both side views draw a line along all of a region there."""
        box, allowed = np.reshape(region.bounds, (2, 2)), np.ones(len(self.levels), bool)
        for k, floors, _ in self.side_lines:
            spans = (floors[:, 1] < box[0, k] + self.reach) & (
                floors[:, 2] > box[1, k] - self.reach
            )
            allowed &= (np.abs(floors[spans, :1] - self.levels) < self.reach).any(0)
        return allowed | (self.levels < self.reach)

    def _has_wall(self, border: shapely.Geometry, height: float) -> Bools:
        """For each level, whether the wall along a border is drawn from there to a height."""
        low, high = np.minimum(self.levels, height), np.maximum(self.levels, height)
        allowed = high - low > self.reach
        for k, _, walls in self.side_lines:
            for place in np.unique(_edge_places(border, k)):
                first, last = np.searchsorted(walls[:, 0], (place - self.reach, place + self.reach))
                starts, ends = walls[first:last, 1:].T[..., None]
                allowed &= ((starts < low + self.reach) & (ends > high - self.reach)).any(0)
        return allowed

    def heights(self) -> Floats | None:
        """The height of each region, working inward; None if one has none that the views allow.

        Of several that are allowed, the one with the tallest walls explains most lines.
        """
        regions = np.array(self.regions, object)
        borders = shapely.boundary(regions)
        rim = filled(shapely.union_all(regions)).boundary
        tree, heights = shapely.STRtree(borders), np.full(len(regions), np.nan)
        waiting = sorted(tree.query(rim, "intersects").tolist(), key=lambda k: -regions[k].area)
        queued = set(waiting)
        for number in waiting:
            near = [k for k in tree.query(borders[number], "intersects").tolist() if k != number]
            known = [(rim, 0.0), *((borders[k], heights[k]) for k in near if heights[k] >= 0)]
            allowed, walls = self._has_floor(regions[number]), np.zeros(len(self.levels))
            for other, height in known:
                if (border := borders[number] & other).length > self.reach:
                    allowed &= self._has_wall(border, height)
                    walls += border.length * np.abs(self.levels - height)
            if not allowed.any():
                return None
            heights[number] = self.levels[np.where(allowed, walls, -1).argmax()]
            waiting += [k for k in near if k not in queued]
            queued.update(near)
        return heights if (heights >= 0).all() else None

    def primitives(self) -> tuple[Primitive, ...]:
        """The base, its bosses and its cuts; nothing if the cells should model the part."""
        plan, tracing = self.plan, self.plan.tracing
        large = tracing.drawing.stroke_count > MANY_STROKES
        if not (large or (len(self.levels) == 2 and not plan.hidden)) or not self.regions:
            return ()
        if len(self.levels) == 2:  # a plate needs no lines along its thickness to tell its holes
            face = max(self.regions, key=lambda region: len(region.interiors))
            heights = np.array([self.top * (region is face) for region in self.regions])
        elif (read := self.heights()) is None:
            return ()
        else:
            heights = read
        found = tuple(self._shapes(heights))
        return found if large or len(found) > MANY_HOLES or _is_plain(found, plan) else ()

    def _shapes(self, heights: Floats) -> Iterator[Primitive]:
        regions, tracing, axis = (
            np.array(self.regions, object),
            self.plan.tracing,
            self.plan.view.axis,
        )
        outline, beyond = filled(shapely.union_all(regions)), tracing.tolerances.overshoot
        base = heights[shapely.intersects(regions, outline.boundary)].min()

        def parts(height: float, chosen: Bools) -> list[shapely.Polygon]:
            """The connected parts of some regions that have a face at a height."""
            faces = shapely.multipoints(shapely.point_on_surface(regions[heights == height]))
            whole = polygons_in(shapely.union_all(regions[chosen]))
            shapely.prepare(faces)
            return [part for part in whole if faces.intersects(part)]

        def span(low: float, high: float) -> tuple[float, float]:
            return tuple(np.sort(self.level(np.array([low, high]))).tolist())

        if not base or outline.geom_type != "Polygon":
            return
        yield from extruded(outline, axis, span(0, base), "base", tracing)
        uncut = shapely.multipoints(shapely.point_on_surface(regions[heights >= base]))
        for height in np.unique(heights[heights > base]):
            for part in parts(height, heights >= height):
                # What is cut below the base anyway needs no hole in the boss.
                kept = [r for r in part.interiors if shapely.Polygon(r).intersects(uncut)]
                boss = shapely.Polygon(part.exterior, kept)
                yield from extruded(boss, axis, span(0, height), "boss", tracing)
        for height in np.unique(heights[heights < base])[::-1]:
            for part in parts(height, heights <= height):
                yield from self._cut(part, span(height or -beyond, self.top + beyond), not height)

    def _cut(
        self, part: shapely.Polygon, span: tuple[float, float], through: bool
    ) -> list[Primitive]:
        tracing, axis, circles = self.plan.tracing, self.plan.view.axis, self.plan.circles
        points = shapely.get_coordinates(part)
        middle = (points.min(0) + points.max(0)) / 2
        radii = np.linalg.norm(points - middle, axis=1)
        for *centre, radius in circles[np.abs(circles[:, :2] - middle).max(1) < tracing.same]:
            if np.abs(radii - radius).max() < 1.2 * tracing.tolerances.chord:
                profile = shapely.box(0, span[0], radius, span[1])
                return revolved(profile, axis, np.array(centre), "hole", tracing)
        return extruded(part, axis, span, "cut" if through else "pocket", tracing)


def _edge_places(border: shapely.Geometry, k: int) -> Floats:
    """Along one coordinate, where a side view draws a wall: at its corners and silhouettes."""
    found = [np.empty(0)]
    for line in shapely.get_parts(shapely.line_merge(border)):
        points = shapely.get_coordinates(line)
        points = np.vstack([points, points[1:2]]) if line.is_closed else points
        ways = unit(np.diff(points, axis=0))
        turning_back = ways[:-1, k] * ways[1:, k] < -PARALLEL
        found.append(points[1:-1, k][(dot(ways[:-1], ways[1:]) < CORNER) | turning_back])
    return np.concatenate(found)


def _is_plain(primitives: tuple[Primitive, ...], plan: TracedView) -> bool:
    """Whether a plate has only round holes, no free curve, and no outline that is part-round."""
    kinds = [stroke.kind for stroke in plan.view.strokes]
    if not primitives or "curve" in kinds:
        return False
    part_round = 0 < kinds.count("line") <= 2 and len(plan.circles) <= len(primitives)
    return not part_round and all(hole.role == "hole" for hole in primitives[1:])
