"""Make nearly equal coordinates equal, and near tangencies exact, across all the views.

Every coordinate and radius becomes an unknown. Those that agree within their uncertainty (doubt, or
slack) are merged, the most accurate first. The rest move until ends lie on the strokes that they
touch.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats
from ...model.clock import Clock
from ...model.drawing import View
from ...model.stroke import SAG, Stroke
from ...strokes.index import SHALLOW
from ...strokes.measures import shapes_of
from .conditions import EXTREME, ON_CIRCLE, ON_LINE, OWN_CIRCLE, SLOPE, TANGENT
from .join import MAX_SKEW
from .noise import Noise
from .relax import MAX_MOVE, Condition, relax
from .unknowns import ALONE, RADII, SLOPES, Unknowns

MIN_SAGITTA = 30  # times the noise: a shallower arc with a unique radius may be any curve
MAX_CENTRE_MOVE = 3  # times an arc's doubt: how far its centre may go to meet another
MAX_CENTRE_DOUBT = 30.0  # times an arc's doubt: the most that its centre and radius have
AVERAGING_LENGTH = 40  # times the noise: a longer traced stroke averages out its pixels' errors
TRACED_FREEDOM = 2.0  # times a traced value's doubt, since programs put lines on whole pixels
MIN_NOISE_SHARE = 0.4  # of the noise: what averaging leaves in the longest stroke

Conditions = dict[Condition, list[Sequence[int]]]


@dataclass
class _Sketch:
    """A line or arc in terms of unknowns."""

    stroke: Stroke
    doubt: float  # the uncertainty of its position
    reach: float  # the uncertainty of its ends
    ends: list[tuple[int, int]]  # none for a full circle
    circle: tuple[int, ...] = ()  # centre u, centre v, radius
    upright: bool = False  # a line along u or v


@dataclass(frozen=True)
class _Settled:
    """The unknowns after snapping."""

    values: Floats  # (unknowns,) in mm or radians
    free: Bools  # no exact stroke pins it down
    alone: Bools  # it was merged with none


def snap(
    views: Sequence[View],
    noise: Noise,
    tolerance: float,
    clock: Clock,
    stated: Sequence[tuple[float, int]] = (),
) -> list[View]:
    """The views made consistent. Exact strokes of an exact drawing stay as they are.

    An unknown near one of the `stated` (value, scale) pairs takes that value.
    """
    if not noise.along and not any(s.slack for v in views for s in v.strokes if s.kind != "curve"):
        return list(views)
    unknowns = Unknowns()
    for value, scale in stated:
        unknowns.add(value, scale, 0.0)
    conditions: Conditions = defaultdict(list)
    sketches = []
    for view in views:
        clock.tick()
        gaps = _gaps_between_circles(view.strokes, noise)
        sketches.append(
            [
                _line(stroke, view.across, noise, tolerance, unknowns)
                if stroke.kind == "line"
                else _arc(stroke, view.across, noise, unknowns, conditions, gaps.get(stroke, 0.0))
                for stroke in view.strokes
                if stroke.kind != "curve"
            ]
        )
        _meetings(sketches[-1], conditions)
    if noise.across:
        _slopes([sketch for own in sketches for sketch in own], unknowns, conditions)
    group, values, freedom = unknowns.merged(tolerance)
    grouped = {each: group[np.array(rows, int)].tolist() for each, rows in conditions.items()}
    freedom = freedom * (TRACED_FREEDOM if noise.traced else 1)
    values, freedom = relax(values, freedom, grouped, clock)
    alone = np.bincount(group)[group] == 1
    settled = _Settled(values[group], freedom[group] > tolerance / 5, alone)
    snapped = []
    for view, own in zip(views, sketches, strict=True):
        curves = [stroke for stroke in view.strokes if stroke.kind == "curve"]
        redrawn = [_redrawn(sketch, settled, noise, tolerance) for sketch in own]
        snapped.append(replace(view, strokes=(*redrawn, *curves)))
    return snapped


def _gaps_between_circles(strokes: Sequence[Stroke], noise: Noise) -> dict[Stroke, float]:
    """The gaps between circles about one centre that are distinct, though within the noise."""
    circles = [s for s in strokes if s.sweep == math.tau and noise.across and not noise.traced]
    centres = shapely.points(np.reshape([circle.centre for circle in circles], (-1, 2)))
    pairs = shapely.STRtree(centres).query(centres, "dwithin", noise.across).T.tolist()
    gaps = ((circles[a], abs(circles[a].radius - circles[b].radius)) for a, b in pairs)
    return {circle: gap for circle, gap in gaps if noise.across / 2 < gap < 2 * noise.across}


def _share(stroke: Stroke, noise: Noise) -> float:
    """How much of the noise is left in a stroke's position."""
    if not noise.traced:
        return 1.0
    share = math.sqrt(AVERAGING_LENGTH * noise.across / stroke.length)
    return min(1.0, max(MIN_NOISE_SHARE, share))


def _line(
    stroke: Stroke, axes: list[int], noise: Noise, tolerance: float, unknowns: Unknowns
) -> _Sketch:
    doubt, reach = max(noise.across, stroke.slack), max(noise.along, stroke.slack)
    a, b = stroke.points.tolist()
    for k in (0, 1):
        if abs(a[k] - b[k]) <= min(max(doubt, tolerance / 10), MAX_SKEW * abs(a[1 - k] - b[1 - k])):
            error = doubt / 2 * _share(stroke, noise)
            place = unknowns.add((a[k] + b[k]) / 2, axes[k], doubt, error)
            ends = [unknowns.add(end[1 - k], axes[1 - k], reach) for end in (a, b)]
            pairs = [(end, place) if k else (place, end) for end in ends]
            return _Sketch(stroke, doubt, reach, pairs, upright=True)
    heading = math.atan2(b[1] - a[1], b[0] - a[0])
    pairs = [unknowns.add_end(end, heading, axes, doubt, reach) for end in (a, b)]
    return _Sketch(stroke, doubt, reach, pairs)


def _arc(
    stroke: Stroke,
    axes: list[int],
    noise: Noise,
    unknowns: Unknowns,
    conditions: Conditions,
    gap: float,  # to a circle close beside it, or 0
) -> _Sketch:
    doubt, radius = max(noise.across, stroke.slack), stroke.radius
    reach = max(noise.along, stroke.slack)
    # The shorter an arc, the less it says about its circle
    vague = doubt * min(MAX_CENTRE_DOUBT, 1 / (1 - math.cos(stroke.sweep / 2) + 1e-9))
    loose = min(max(doubt, vague / 2), MAX_CENTRE_MOVE * doubt, radius / 4)
    vague *= _share(stroke, noise)
    centre = [unknowns.add(stroke.centre[k], axes[k], loose, vague) for k in (0, 1)]
    # A shallow arc that fits its own points exactly can still have a slightly wrong radius
    scale = RADII if doubt or stroke.sweep >= SHALLOW else ALONE
    radius_reach = loose / (2 if stroke.sweep > math.pi else 1)
    circle = (*centre, unknowns.add(radius, scale, radius_reach, vague))
    for quarter in range(4):
        if (quarter * math.pi / 2 - stroke.start) % math.tau <= stroke.sweep:
            k, sign = quarter % 2, 1 if quarter < 2 else -1
            # Two close circles go first and stay apart, so that each line joins the nearer one.
            within, sure = (gap / 2, doubt / 4) if gap else (doubt, doubt)
            extreme = unknowns.add(stroke.centre[k] + sign * radius, axes[k], within, sure)
            low, high = (centre[k], extreme)[::sign]
            conditions[EXTREME].append((low, high, circle[2]))
    points = [] if stroke.sweep == math.tau else stroke.points[[0, -1]].tolist()
    headings = stroke.start + math.pi / 2, stroke.start + stroke.sweep + math.pi / 2
    ends = [unknowns.add_end(p, headings[k], axes, doubt, reach) for k, p in enumerate(points)]
    conditions[OWN_CIRCLE] += [(*end, *circle) for end in ends]
    if ends and doubt:  # the ends alone would let the arc bulge
        middle = stroke.points[len(stroke.points) // 2].tolist()
        point = [unknowns.add(x, ALONE, 0, doubt * _share(stroke, noise)) for x in middle]
        conditions[OWN_CIRCLE].append((*point, *circle))
    return _Sketch(stroke, doubt, reach, ends, circle)


def _meetings(sketches: list[_Sketch], conditions: Conditions) -> None:
    """Keep each end on the arcs and slanted lines that it touches, and tangent if nearly so."""
    ends = [(sketch, k) for sketch in sketches for k in range(len(sketch.ends))]
    if not ends:
        return
    points = [sketch.stroke.points[-k] for sketch, k in ends]
    widest = max(s.reach + SAG * s.stroke.radius for s in sketches)
    tree = shapely.STRtree(shapes_of([sketch.stroke for sketch in sketches]))
    for i, j in tree.query(shapely.points(points), "dwithin", widest).T.tolist():
        (own, k), other = ends[i], sketches[j]
        reach = max(own.reach, other.doubt)
        if own is other or not reach or _distance(points[i], other.stroke) > reach:
            continue
        if other.circle:
            conditions[ON_CIRCLE].append((*own.ends[k], *other.circle))
        elif not other.upright:
            conditions[ON_LINE].append((*own.ends[k], *other.ends[0], *other.ends[1]))
        if (own.circle or other.circle) and _nearly_tangent(own, other, points[i], reach):
            if own.circle and other.circle:
                conditions[ON_LINE].append((*own.ends[k], *own.circle[:2], *other.circle[:2]))
            else:
                arc, line = (own, other) if own.circle else (other, own)
                row = (*own.ends[k], *arc.circle[:2], *line.ends[0], *line.ends[1])
                conditions[TANGENT].append(row)


def _slopes(sketches: list[_Sketch], unknowns: Unknowns, conditions: Conditions) -> None:
    """Give lines of nearly one slope the same one, as the sides of a cone have in every view."""
    unknowns.add(math.pi / 4, SLOPES, 0.0)  # a chamfer's
    for sketch in sketches:
        if not sketch.circle and not sketch.upright:
            rise, run = np.sort(np.abs(np.diff(sketch.stroke.points, axis=0)[0])).tolist()
            doubt = min(sketch.doubt / math.hypot(rise, run), MAX_SKEW / 2)
            slope = unknowns.add(math.atan2(rise, run), SLOPES, doubt)
            a, b = sketch.ends
            if rise != abs(np.diff(sketch.stroke.points[:, 1])[0]):
                a, b = a[::-1], b[::-1]
            conditions[SLOPE].append((*a, *b, slope))


def _distance(point: Floats, stroke: Stroke) -> float:
    if stroke.kind == "arc":
        return abs(math.dist(point, stroke.centre) - stroke.radius)
    return abs(float(ON_LINE.breach(np.r_[point, stroke.points.ravel()])))


def _nearly_tangent(a: _Sketch, b: _Sketch, point: Floats, reach: float) -> bool:
    if a.circle and b.circle and math.dist(a.stroke.centre, b.stroke.centre) < 4 * reach:
        return False
    normals, allowed = [], 0.0
    for sketch in (a, b):
        stroke = sketch.stroke
        if sketch.circle:
            normals.append(math.atan2(*(point - stroke.centre)[::-1]))
            span = min(stroke.length, 2 * stroke.radius)
            allowed += reach / stroke.radius + 3 * sketch.doubt / span
        else:
            normals.append(math.atan2(*(stroke.points[1] - stroke.points[0])[::-1]) + math.pi / 2)
            allowed += 0 if sketch.upright else sketch.doubt / math.dist(*stroke.points)
    return abs(math.sin(normals[0] - normals[1])) < min(allowed, MAX_SKEW)


def _redrawn(sketch: _Sketch, settled: _Settled, noise: Noise, tolerance: float) -> Stroke:
    """The stroke through its settled unknowns, with the slack that is left to it."""
    stroke = sketch.stroke
    if not sketch.reach:
        return stroke
    ends = settled.values[np.array(sketch.ends, int)]
    own = list(sketch.circle) or [index for end in sketch.ends for index in end]
    # What rests on exact strokes is exact, and snapping has used up the drawing's noise
    slack = stroke.slack if stroke.slack > noise.across and settled.free[own].any() else 0.0
    if not sketch.circle:
        return Stroke.line(ends[0], ends[1], stroke.hidden, slack)
    centre, radius = settled.values[own[:2]], float(settled.values[own[2]])
    # A shallow arc says so little of its circle that snapping can throw it far from its ink.
    thrown = np.abs(np.hypot(*(stroke.points - centre).T) - radius).max()
    farthest = MAX_MOVE * sketch.reach * (TRACED_FREEDOM if noise.traced else 1)
    if radius < stroke.radius / 2 or thrown > farthest:
        return replace(stroke, slack=sketch.reach)
    if not sketch.ends:
        return Stroke.arc(centre, radius, hidden=stroke.hidden, slack=slack)
    off = float(np.abs(np.hypot(*(ends - centre).T) - radius).max())
    sagitta = radius * (1 - math.cos(stroke.sweep / 2))
    doubtful = stroke.slack and settled.alone[own[2]] and sagitta < MIN_SAGITTA * noise.across
    if off > tolerance / 2 or doubtful:
        slack = max(slack, sketch.doubt)
    start, end = np.arctan2(*(ends - centre).T[::-1]).tolist()
    sweep = stroke.sweep + math.remainder(end - start - stroke.sweep, math.tau)
    return Stroke.arc(centre, radius, start, min(max(sweep, 1e-9), math.tau), stroke.hidden, slack)
