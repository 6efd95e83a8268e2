"""Making nearly equal coordinates equal, and near tangencies exact, across all the views.

Every coordinate and radius becomes a figure. Figures that agree within their uncertainty are
merged, the surest first. What is left is relaxed until ends lie on the strokes that they touch.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ..clock import Clock
from ..drawing import Stroke, View
from ..geometry.arrays import Bools, Floats, Ints
from .noise import Noise
from .relax import Condition, relax
from .strokes import shapes_of

RADII, SLOPES, ALONE = 3, 4, 5  # the scales after those of the three axes; nothing merges on ALONE
WIDEST_TANGENT = 0.2  # radians: strokes that meet at a wider angle are never made tangent
DEEP = 30  # times the noise: a shallower arc with a radius all its own may be any curve
LOOSEST_CENTRE = 3  # times an arc's own uncertainty: how far its centre may go to meet another

Conditions = dict[Condition, list[Sequence[int]]]


@dataclass
class _Figures:
    """Measured values, each on one of a few scales."""

    rows: list[tuple[float, int, float, float]] = field(default_factory=list)

    def add(self, value: float, scale: int, reach: float, doubt: float | None = None) -> int:
        """A figure that may merge with one within `reach`, and whose own error is `doubt`."""
        self.rows.append((value, scale, reach, reach if doubt is None else doubt))
        return len(self.rows) - 1

    def add_end(
        self, point: list[float], heading: float, axes: list[int], across: float, along: float
    ) -> tuple[int, int]:
        """The two figures of an end, which is less sure along its stroke than across it."""
        u, v = (across + (along - across) * abs(f(heading)) for f in (math.cos, math.sin))
        return self.add(point[0], axes[0], u), self.add(point[1], axes[1], v)

    def merged(self, tolerance: float) -> tuple[Ints, Floats, Floats]:
        """Each figure's group, and each group's value and freedom."""
        places: list[list[tuple[float, int]]] = [[] for _ in range(ALONE + 1)]
        group, count = np.zeros(len(self.rows), int), 0
        for index in sorted(range(len(self.rows)), key=lambda i: self.rows[i][3]):
            value, scale, reach, _ = self.rows[index]
            known = places[scale]
            at = bisect_left(known, (value, 0))
            near = [(abs(value - v), g) for v, g in known[max(at - 1, 0) : at + 1]]
            if scale != ALONE and near and min(near)[0] <= max(reach, tolerance / 10):
                group[index] = min(near)[1]
            else:
                known.insert(at, (value, count))
                group[index], count = count, count + 1
        values, _, _, doubts = np.array(self.rows).T
        weights = np.maximum(doubts, tolerance * 1e-6) ** -2.0
        total = np.bincount(group, weights)
        # Copies of one rounded number are no surer than the number
        freedom = np.full(count, np.inf)
        np.minimum.at(freedom, group, doubts)
        return group, np.bincount(group, weights * values) / total, freedom


@dataclass
class _Sketch:
    """A line or arc in terms of figures."""

    stroke: Stroke
    doubt: float  # of its position
    reach: float  # of its ends
    ends: list[tuple[int, int]]  # none for a full circle
    circle: tuple[int, ...] = ()  # centre u, centre v, radius
    upright: bool = False  # a line along u or v


@dataclass(frozen=True)
class _Settled:
    """The figures after snapping."""

    values: Floats
    free: Bools  # no exact stroke pins it down
    alone: Bools  # it was merged with none


def snap(views: Sequence[View], noise: Noise, tolerance: float, clock: Clock) -> list[View]:
    """The views made consistent. Exact strokes of an exact drawing stay as they are."""
    if not noise.along and not any(s.slack for v in views for s in v.strokes if s.kind != "curve"):
        return list(views)
    figures = _Figures()
    conditions: Conditions = defaultdict(list)
    sketches = []
    for view in views:
        clock.tick()
        sketches.append(
            [
                _line(stroke, view.across, noise, tolerance, figures)
                if stroke.kind == "line"
                else _arc(stroke, view.across, noise, figures, conditions)
                for stroke in view.strokes
                if stroke.kind != "curve"
            ]
        )
        _meetings(sketches[-1], conditions)
    if noise.across:
        _slopes([sketch for own in sketches for sketch in own], figures, conditions)
    group, values, freedom = figures.merged(tolerance)
    grouped = {
        condition: group[np.array(rows, int)].tolist() for condition, rows in conditions.items()
    }
    values, freedom = relax(values, freedom, grouped, clock)
    settled = _Settled(
        values[group], freedom[group] > tolerance / 5, np.bincount(group)[group] == 1
    )
    snapped = []
    for view, own in zip(views, sketches, strict=True):
        curves = [stroke for stroke in view.strokes if stroke.kind == "curve"]
        redrawn = [_redrawn(sketch, settled, noise, tolerance) for sketch in own]
        snapped.append(replace(view, strokes=(*redrawn, *curves)))
    return snapped


def _line(
    stroke: Stroke, axes: list[int], noise: Noise, tolerance: float, figures: _Figures
) -> _Sketch:
    doubt, reach = max(noise.across, stroke.slack), max(noise.along, stroke.slack)
    a, b = stroke.points.tolist()
    for k in (0, 1):
        if abs(a[k] - b[k]) <= min(max(doubt, tolerance / 10), 0.2 * abs(a[1 - k] - b[1 - k])):
            place = figures.add((a[k] + b[k]) / 2, axes[k], doubt, doubt / 2)
            ends = [figures.add(end[1 - k], axes[1 - k], reach) for end in (a, b)]
            pairs = [(end, place) if k else (place, end) for end in ends]
            return _Sketch(stroke, doubt, reach, pairs, upright=True)
    heading = math.atan2(b[1] - a[1], b[0] - a[0])
    pairs = [figures.add_end(end, heading, axes, doubt, reach) for end in (a, b)]
    return _Sketch(stroke, doubt, reach, pairs)


def _arc(
    stroke: Stroke, axes: list[int], noise: Noise, figures: _Figures, conditions: Conditions
) -> _Sketch:
    doubt, radius = max(noise.across, stroke.slack), stroke.radius
    reach = max(noise.along, stroke.slack)
    # The shorter an arc, the less it says about its circle
    vague = doubt * min(30.0, 1 / (1 - math.cos(stroke.sweep / 2) + 1e-9))
    loose = min(max(doubt, vague / 2), LOOSEST_CENTRE * doubt, radius / 4)
    centre = [figures.add(stroke.centre[k], axes[k], loose, vague) for k in (0, 1)]
    circle = (
        *centre,
        figures.add(radius, RADII, loose / (2 if stroke.sweep > math.pi else 1), vague),
    )
    for quarter in range(4):
        if (quarter * math.pi / 2 - stroke.start) % math.tau <= stroke.sweep:
            k, sign = quarter % 2, 1 if quarter < 2 else -1
            extreme = figures.add(stroke.centre[k] + sign * radius, axes[k], doubt)
            low, high = (centre[k], extreme)[::sign]
            conditions[_EXTREME].append((low, high, circle[2]))
    points = [] if stroke.sweep == math.tau else stroke.points[[0, -1]].tolist()
    headings = stroke.start + math.pi / 2, stroke.start + stroke.sweep + math.pi / 2
    ends = [figures.add_end(p, headings[k], axes, doubt, reach) for k, p in enumerate(points)]
    conditions[_OWN_CIRCLE] += [(*end, *circle) for end in ends]
    if ends and doubt:  # the ends alone would let the arc bulge
        middle = stroke.points[len(stroke.points) // 2].tolist()
        conditions[_OWN_CIRCLE].append(
            (*(figures.add(x, ALONE, 0, doubt) for x in middle), *circle)
        )
    return _Sketch(stroke, doubt, reach, ends, circle)


def _meetings(sketches: list[_Sketch], conditions: Conditions) -> None:
    """Keep each end on the arcs and slanted lines that it touches, and tangent if nearly so."""
    ends = [(sketch, k) for sketch in sketches for k in range(len(sketch.ends))]
    if not ends:
        return
    points = [sketch.stroke.points[-k] for sketch, k in ends]
    widest = max(s.reach + 6e-4 * s.stroke.radius for s in sketches)  # an arc's chords sag
    tree = shapely.STRtree(shapes_of([sketch.stroke for sketch in sketches]))
    for i, j in tree.query(shapely.points(points), "dwithin", widest).T.tolist():
        (own, k), other = ends[i], sketches[j]
        reach = max(own.reach, other.doubt)
        if own is other or not reach or _distance(points[i], other.stroke) > reach:
            continue
        if other.circle:
            conditions[_ON_CIRCLE].append((*own.ends[k], *other.circle))
        elif not other.upright:
            conditions[_ON_LINE].append((*own.ends[k], *other.ends[0], *other.ends[1]))
        if (own.circle or other.circle) and _nearly_tangent(own, other, points[i], reach):
            if own.circle and other.circle:
                conditions[_ON_LINE].append((*own.ends[k], *own.circle[:2], *other.circle[:2]))
            else:
                arc, line = (own, other) if own.circle else (other, own)
                row = (*own.ends[k], *arc.circle[:2], *line.ends[0], *line.ends[1])
                conditions[_TANGENT].append(row)


def _slopes(sketches: list[_Sketch], figures: _Figures, conditions: Conditions) -> None:
    """Give lines of nearly one slope the same one, as the sides of a cone have in every view."""
    figures.add(math.pi / 4, SLOPES, 0.0)  # a chamfer's
    for sketch in sketches:
        if not sketch.circle and not sketch.upright:
            rise, run = np.sort(np.abs(np.diff(sketch.stroke.points, axis=0)[0])).tolist()
            doubt = min(sketch.doubt / math.hypot(rise, run), WIDEST_TANGENT / 2)
            slope = figures.add(math.atan2(rise, run), SLOPES, doubt)
            a, b = sketch.ends
            if rise != abs(np.diff(sketch.stroke.points[:, 1])[0]):
                a, b = a[::-1], b[::-1]
            conditions[_SLOPE].append((*a, *b, slope))


def _distance(point: Floats, stroke: Stroke) -> float:
    if stroke.kind == "arc":
        return abs(math.dist(point, stroke.centre) - stroke.radius)
    return abs(float(_on_line(np.r_[point, stroke.points.ravel()])))


def _nearly_tangent(a: _Sketch, b: _Sketch, point: Floats, reach: float) -> bool:
    if a.circle and b.circle and math.dist(a.stroke.centre, b.stroke.centre) < 4 * reach:
        return False
    normals, allowed = [], 0.0
    for sketch in (a, b):
        stroke = sketch.stroke
        if sketch.circle:
            normals.append(math.atan2(*(point - stroke.centre)[::-1]))
            allowed += reach / stroke.radius + 3 * sketch.doubt / min(
                stroke.length, 2 * stroke.radius
            )
        else:
            normals.append(math.atan2(*(stroke.points[1] - stroke.points[0])[::-1]) + math.pi / 2)
            allowed += 0 if sketch.upright else sketch.doubt / math.dist(*stroke.points)
    return abs(math.sin(normals[0] - normals[1])) < min(allowed, WIDEST_TANGENT)


def _radius_apart(arguments: Floats) -> Floats:
    low, high, radius = arguments
    return high - low - radius


def _on_circle(arguments: Floats) -> Floats:
    u, v, centre_u, centre_v, radius = arguments
    return np.hypot(u - centre_u, v - centre_v) - radius


def _on_line(arguments: Floats) -> Floats:
    u, v, au, av, bu, bv = arguments
    return ((u - au) * (bv - av) - (v - av) * (bu - au)) / (np.hypot(bu - au, bv - av) + 1e-30)


def _at_foot(arguments: Floats) -> Floats:
    """The radius to the point is square to the line from a to b."""
    u, v, centre_u, centre_v, au, av, bu, bv = arguments
    along = (u - centre_u) * (bu - au) + (v - centre_v) * (bv - av)
    return along / (np.hypot(bu - au, bv - av) + 1e-30)


def _at_slope(arguments: Floats) -> Floats:
    au, av, bu, bv, slope = arguments
    return np.abs(bv - av) * np.cos(slope) - np.abs(bu - au) * np.sin(slope)


_SLOPE = Condition(_at_slope)
_EXTREME, _TANGENT = Condition(_radius_apart), Condition(_at_foot)
_ON_LINE, _ON_CIRCLE = Condition(_on_line), Condition(_on_circle)
_OWN_CIRCLE = Condition(_on_circle, firm=True)


def _redrawn(sketch: _Sketch, settled: _Settled, noise: Noise, tolerance: float) -> Stroke:
    stroke = sketch.stroke
    if not sketch.reach:
        return stroke
    ends = settled.values[np.array(sketch.ends, int)]
    own = list(sketch.circle) or [index for end in sketch.ends for index in end]
    # What rests on exact strokes is exact, and a noisy drawing is now as good as it will get
    slack = stroke.slack if stroke.slack > noise.across and settled.free[own].any() else 0.0
    if not sketch.circle:
        return Stroke.line(ends[0], ends[1], stroke.hidden, slack)
    centre, radius = settled.values[own[:2]], float(settled.values[own[2]])
    if radius < stroke.radius / 2:
        return replace(stroke, slack=sketch.reach)
    if not sketch.ends:
        return Stroke.arc(centre, radius, hidden=stroke.hidden, slack=slack)
    off = float(np.abs(np.hypot(*(ends - centre).T) - radius).max())
    sagitta = radius * (1 - math.cos(stroke.sweep / 2))
    doubtful = stroke.slack and settled.alone[own[2]] and sagitta < DEEP * noise.across
    if off > tolerance / 2 or doubtful:
        slack = max(slack, sketch.doubt)
    start, end = np.arctan2(*(ends - centre).T[::-1]).tolist()
    sweep = stroke.sweep + math.remainder(end - start - stroke.sweep, math.tau)
    return Stroke.arc(centre, radius, start, min(max(sweep, 1e-9), math.tau), stroke.hidden, slack)
