"""The primitive of a new hole, pocket or boss: a sketch, swept between two levels."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from manifold3d import Manifold

from ...compare.lines import Fault
from ...errors import SettingsError
from ...geometry.arrays import Floats, following, groups
from ...geometry.regions import as_region, as_section, grown, opened, polygons_in
from ...model.drawing import Drawing
from ...model.facts import Facts
from ...notation.callouts import DRILL_POINT, parse_callout
from ...part.features.base import clusters
from ...part.shapes import Cylinder, Extrusion, Outline, Primitive, Revolution, Ring, Spin, Stack
from ...part.workpiece import body_of
from .sketches import Sketch

End = Literal["AS_DRAWN", "THROUGH", "BLIND"]
_MOST_TRIALS = 8  # of the depths that a sheet offers, since each takes a whole comparison


class Span(NamedTuple):
    """Two levels along a sketch's w."""

    low: float
    high: float
    point: int = 0  # -1 or 1 if a drill's point lies beyond the low or the high one

    @staticmethod
    def between(*levels: float) -> Span:
        """The span of two levels in either order."""
        return Span(min(levels), max(levels))


def shadow_of(stack: Stack, frame: Floats) -> shapely.Geometry:
    """The region that a solid covers in a frame's (u, v)."""
    return as_region(_turned(stack, frame).project())


def prisms(
    role: str,
    sketches: Sequence[Sketch],
    end: End,
    depth: float,
    stack: Stack,
    drawing: Drawing,
    faults: Sequence[Fault],
    cost: Callable[[Stack], float],
) -> list[Primitive]:
    """A hole, pocket or boss for each sketch. Equal ones get the end with the least `cost`."""
    sizes = np.array([[math.sqrt(each.region.area), *each.frame[2]] for each in sketches])
    made: list[Primitive] = []
    for _, equal in groups(clusters(sizes, drawing.tolerances.rough)):
        columns = [_Column(sketches[k], role, stack, drawing) for k in equal]
        spans = [each.spans(end, depth, faults) for each in columns]
        trials = [
            [each.primitive(own[min(k, len(own) - 1)]) for each, own in zip(columns, spans)]
            for k in range(max(map(len, spans)))
        ]
        if len(trials) > 1:
            trials.sort(key=lambda trial: round(cost(stack.then([*made, *trial])), 6))
        made += trials[0]
    return made


def _turned(stack: Stack, frame: Floats) -> Manifold:
    return body_of(stack.mesh).transform(np.c_[frame, np.zeros(3)])


class _Column:
    """A sketch, and the material that lies under it."""

    def __init__(self, sketch: Sketch, role: str, stack: Stack, drawing: Drawing) -> None:
        self.sketch, self.role, self.stack, self.drawing = sketch, role, stack, drawing
        self.tolerances = tolerances = drawing.tolerances
        self.solid = _turned(stack, sketch.frame)
        self.corners = stack.mesh.vertices[stack.mesh.triangles] @ sketch.frame.T
        self.ends = self.corners[..., 2].min(), self.corners[..., 2].max()
        self.inner = grown(sketch.region, -tolerances.rough)
        under = self._within(self.inner, self.ends[0], min(sketch.level, self.ends[1]))
        if under.is_empty() and role != "boss":
            raise SettingsError(f"There is no material for a {role} at that place.")
        bottom, top = self.ends if under.is_empty() else under.bounding_box()[2::3]
        self.bottom, self.top = self._level(bottom), self._level(top)

    def spans(self, end: End, depth: float, faults: Sequence[Fault]) -> list[Span]:
        """Where the feature may run, the likeliest first."""
        bottom, top, boss = self.bottom, self.top, self.role == "boss"
        if end == "BLIND":
            blind = Span(self._seat(), top + depth) if boss else Span(top - depth, top)
            if self.role != "hole":
                return [blind]
            apart = np.abs(np.subtract(self._drawn_levels(None), blind.low))
            may_be_flat = bool((apart < self.tolerances.reach).any())  # only if its end is drawn
            return [blind._replace(point=-1), *[blind] * may_be_flat]
        through = Span(*self.ends) if boss else Span(bottom, top)
        if end == "THROUGH" or not self.sketch.view:
            return [through]
        levels, called = self._drawn_levels(faults), self._called_out()[1]
        found = called + [
            Span.between(*map(self._level, each)) for each in self._drawn_walls(faults)
        ]
        if boss:
            found += [Span.between(self._seat(), level) for level in levels]
        else:
            found += [Span(level, top) for level in levels]
        found = [each for each in found if each.high - each.low > self.tolerances.sloppy]
        if boss:
            return [*list(dict.fromkeys(found))[: _MOST_TRIALS - 1], through]
        found = [Span(max(s.low, bottom), min(s.high, top)) for s in found]
        found = [each for each in found if each.low < each.high]
        # Where the views do not tell, a callout's depth wins over going through.
        found.insert(len(called), through)
        if self.role == "hole":
            pairs = ((s._replace(point=-1 if s.high == top else 1), s) for s in found)
            found = [each for pair in pairs for each in pair[pair[1] == through :]]
        return list(dict.fromkeys(found))[:_MOST_TRIALS]

    def primitive(self, span: Span) -> Primitive:
        """The cutter or the boss. A cutter reaches into the air wherever it comes out."""
        (low, high, point), sketch, cuts = span, self.sketch, self.role != "boss"
        if cuts:
            low, high = low - self._air(low, -1), high + self._air(high, 1)
            point *= span[point > 0] == (low, high)[point > 0]  # no point is needed in the air
        if not sketch.circle:
            region = self._on_faces(sketch.region)
            region = self._opened_out(region, span) if cuts else region
            outline = sketch.outline(region, self.tolerances.overlap)
            kind, shape = "extruded profile", Extrusion(outline, sketch.frame, low, high)
            return Primitive(kind, self.role, "difference" if cuts else "union", shape)
        radius, half = self._called_out()[0] / 2, (high - low) / 2
        origin = np.r_[sketch.circle.centre, low + half] @ sketch.frame
        spin = Spin(origin, sketch.frame, self.tolerances.segments(radius))
        if not point:
            cylinder = Cylinder(spin, radius, high - low)
            return Primitive("cylinder", self.role, "difference" if cuts else "union", cylinder)
        tips = np.array([-half, half]) + point * DRILL_POINT * radius * (np.array([-1, 1]) == point)
        ring = Ring.straight([(0, tips[0]), (radius, -half), (radius, half), (0, tips[1])])
        return Primitive(
            "revolved profile", "hole", "difference", Revolution(spin, Outline((ring,)))
        )

    def _within(self, region: shapely.Geometry, low: float, high: float) -> Manifold:
        if high <= low or region.is_empty:
            return Manifold()
        return self.solid ^ as_section(region).extrude(high - low).translate((0, 0, low))

    def _air(self, level: float, way: int) -> float:
        """How far a cutter can pass a level without meeting more material."""
        near, far = self.tolerances.chord, 2 * self.tolerances.overshoot
        beyond = self._within(self.inner, *sorted((level + way * near, level + way * far)))
        if beyond.is_empty():
            return far / 2
        gap = way * (beyond.bounding_box()[2 if way > 0 else 5] - level)
        return gap / 2 * (gap > 2 * near)

    def _seat(self) -> float:
        """The lowest level of the faces on which a boss stands."""
        frame, start = (
            self.sketch.frame,
            min(self.sketch.level, self.ends[1]) + self.tolerances.chord,
        )
        drop, hits = start - self.ends[0] + self.tolerances.chord, []
        for point in shapely.get_coordinates([self.inner, self.inner.representative_point()]):
            first = np.r_[point, start] @ frame
            hits += self.stack.crossings(first, first - drop * frame[2])[:1]
        return self._level(start - drop * max(hits)) if hits else self.bottom

    def _faces(self, axis: int) -> Floats:
        """The levels of the solid's flat faces that are square to one of the frame's axes."""
        flat = np.ptp(self.corners[..., axis], axis=1) == 0
        wide = np.ptp(self.corners, axis=1).max(1) > self.tolerances.sloppy
        return np.unique(self.corners[flat & wide, 0, axis])

    def _level(self, value: float, axis: int = 2) -> float:
        """A coordinate, moved on to a face of the solid if only the ink's error parts them."""
        faces = self._faces(axis)
        near = faces[np.abs(faces - value) < self.tolerances.reach]
        return float(near[np.abs(near - value).argmin()]) if len(near) else float(value)

    def _on_faces(self, region: shapely.Polygon) -> shapely.Polygon:
        """A region whose sides along u and v are flush with the faces that they nearly meet."""
        rings = []
        for ring in Outline.of(region).rings:
            points, steps = ring.points.copy(), np.abs(following(ring.points) - ring.points)
            for k, axis in np.argwhere(steps < self.tolerances.same).tolist():
                if steps[k].max() > self.tolerances.sloppy:
                    points[[k, (k + 1) % len(points)], axis] = self._level(points[k, axis], axis)
            rings.append(points)
        flush = shapely.Polygon(rings[0], rings[1:])
        return flush if flush.is_valid else region

    def _opened_out(self, region: shapely.Polygon, span: Span) -> shapely.Polygon:
        """A pocket's region, grown into the air on its open sides so that it leaves no skin."""
        tolerances = self.tolerances
        around = grown(region, tolerances.overshoot)
        window = grown(around.envelope, tolerances.overshoot)  # wider, since it cuts thin tips off
        beside = self._within(window, span.low + tolerances.chord, span.high - tolerances.chord)
        walls = opened(as_region(beside.project()) - region, tolerances.reach)
        air = polygons_in(opened(around - walls - region, tolerances.reach))
        if not air:
            return region
        skins = (grown(each, tolerances.reach) for each in air)
        whole = shapely.union_all([region, *((each & around) - walls for each in skins)])
        return max(polygons_in(whole.simplify(tolerances.grid)), key=lambda each: each.area)

    def _called_out(self) -> tuple[float, list[Span]]:
        """A round sketch's diameter as it is written, and the depths that callouts give it."""
        circle, view, unit = self.sketch.circle, self.sketch.view, self.drawing.figure_unit
        diameter, spans = 2 * circle.radius if circle else 0.0, []
        facts = view.facts if view and circle else Facts()
        for text in [each.text for each in facts.leaders] + [
            each.text for each in facts.dimensions
        ]:
            for step in parse_callout(text, [diameter], unit).steps:
                if step.diameter == diameter and step.depth:
                    spans.append(Span(self.top - step.depth, self.top))
            written = (s.diameter for s in parse_callout(text, (), unit).steps if not s.tapped)
            near = (size for size in written if abs(size - diameter) < self.tolerances.rough)
            diameter = next(near, diameter)
        return diameter, spans

    def _side_lines(self, faults: Sequence[Fault] | None) -> list[tuple[Floats, Floats]]:
        """For each view from the side: the sketch's extent, and (n, 2, 2) lines in (across, w)."""
        frame, found = self.sketch.frame, []
        for view in self.drawing.views:
            along = view.frame[:2] @ frame[2]
            if np.abs(along).max() < 0.5:
                continue
            across = view.frame[np.abs(along).argmin()]
            extent = shapely.get_coordinates(self.sketch.region) @ frame[:2] @ across
            left = (f.stroke for f in faults or () if f.kind == "extra" and f.view == view.name)
            lines = [
                s.points for s in (view.strokes if faults is None else left) if s.kind == "line"
            ]
            ends = np.reshape(lines, (-1, 2, 2)) @ view.frame[:2] @ np.c_[across, frame[2]]
            found.append((np.array([extent.min(), extent.max()]), ends))
        return found

    def _drawn_walls(self, faults: Sequence[Fault]) -> list[Floats]:
        """The (2,) levels between which side views draw the walls: left-over lines first."""
        found = []
        for extent, lines in (*self._side_lines(faults), *self._side_lines(None)):
            walls = (np.abs(lines[..., 0, None] - extent).max(1) < self.tolerances.reach).any(1)
            found += sorted(lines[walls, :, 1], key=np.ptp)
        return found

    def _drawn_levels(self, faults: Sequence[Fault] | None) -> list[float]:
        """The levels of the lines, or the left-over ones, that could be a floor or a top."""
        found: list[tuple[float, float]] = []
        for extent, lines in self._side_lines(faults):
            shared = np.ptp(lines[..., 0].clip(*extent), axis=1)
            level = np.ptp(lines[..., 1], axis=1) < self.tolerances.rough
            own = level & (shared > self.tolerances.sloppy)
            found += zip(shared[own], lines[own, 0, 1])
        return [self._level(level) for _, level in sorted(found, reverse=True)]
