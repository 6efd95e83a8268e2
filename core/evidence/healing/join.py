"""Join pieces into whole lines and arcs. Drop duplicates, and hidden lines under visible ones."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
import shapely

from ...geometry.arrays import Ints, components, dot, groups, unit
from ...geometry.profiles import left_of
from ...model.stroke import Stroke
from ...strokes.measures import ends_of, shapes_of

MAX_SKEW = 0.2  # the sine of the largest angle between a short piece and its line or tangent
KINK = 8  # in tolerances: a piece that runs this far sideways is on another line
WIDEST_GAP = 0.1  # radians: a wider gap in a small circle is intended, however short it is
SEAM = 1e-9  # radians: the rounding allowed where an angle wraps round

Span = tuple[float, float, float]  # start, end, slack


def join(strokes: Sequence[Stroke], tolerance: float, gap: float) -> list[Stroke]:
    """Join the pieces of each line and circle across `gap`, and drop what is drawn twice."""
    lines, arcs, curves = ([s for s in strokes if s.kind == k] for k in ("line", "arc", "curve"))
    lines = [line for line in lines if math.dist(*line.points) > tolerance]
    whole = [*_join_lines(lines, tolerance, gap), *_join_arcs(arcs, tolerance, gap)]
    return whole + _distinct_curves(curves, whole, tolerance)


def _collinear(lines: Sequence[Stroke], tolerance: float, gap: float) -> Ints:
    """A label for each line, shared by collinear ones that follow each other within `gap`."""
    ends, shapes = ends_of(lines), shapes_of(lines)
    steps = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(steps, axis=1)
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", gap)
    a, b = np.where(lengths[a] >= lengths[b], (a, b), (b, a))
    normals = unit(steps)[:, ::-1] * (-1, 1)
    off = np.abs(dot(ends[b] - ends[a, :1], normals[a, None])).max(1)
    same = (off <= tolerance) & (np.abs(dot(normals[a], steps[b])) <= MAX_SKEW * lengths[b])
    return components(len(lines), a[same], b[same])


def _cocircular(arcs: Sequence[Stroke], tolerance: float) -> Ints:
    """A label for each arc, shared by those on one circle."""
    circles = np.array([(*arc.centre, arc.radius) for arc in arcs])
    centres = shapely.points(circles[:, :2])
    a, b = shapely.STRtree(centres).query(centres, "dwithin", tolerance)
    same = np.abs(circles[a, 2] - circles[b, 2]) <= tolerance
    return components(len(arcs), a[same], b[same])


def _join_lines(lines: Sequence[Stroke], tolerance: float, gap: float) -> Iterator[Stroke]:
    if not lines:
        return
    for _, members in groups(_collinear(lines, tolerance, gap)):
        pieces = [lines[i] for i in members]
        if len(pieces) == 1:
            yield pieces[0]
            continue
        origin, far = min(pieces, key=lambda s: (s.slack, -math.dist(*s.points))).points
        direction = (far - origin) / math.dist(far, origin)
        # A speck at a blunt corner lies on both of its lines, but they do not run one way.
        aside = np.abs(np.diff(ends_of(pieces) @ left_of(direction))[:, 0]) > KINK * tolerance
        yield from _join_lines(list(compress(pieces, aside)), tolerance, gap)
        pieces = list(compress(pieces, ~aside))
        along = np.sort((ends_of(pieces) - origin) @ direction).tolist()
        spans = [(a, b, s.slack) for (a, b), s in zip(along, pieces, strict=True)]
        for hidden, (a, b, slack) in _runs(spans, [s.hidden for s in pieces], gap):
            yield Stroke.line(origin + a * direction, origin + b * direction, hidden, slack)


def _join_arcs(arcs: Sequence[Stroke], tolerance: float, gap: float) -> Iterator[Stroke]:
    if not arcs:
        return
    for _, members in groups(_cocircular(arcs, tolerance)):
        pieces = [arcs[i] for i in members]
        best = min(pieces, key=lambda s: (s.slack, -s.sweep))
        angle = min(gap / best.radius, WIDEST_GAP)
        if len(pieces) == 1 and (best.sweep == math.tau or angle < best.sweep < math.tau - angle):
            yield best
            continue
        # Three turns, so that the runs that start in the middle one are whole
        turns = (-math.tau, 0.0, math.tau)
        spans = [(s.start + t, s.start + s.sweep + t, s.slack) for s in pieces for t in turns]
        for hidden, (a, b, slack) in _runs(spans, [s.hidden for s in pieces for _ in turns], angle):
            if b - a > math.tau:
                yield Stroke.arc(best.centre, best.radius, hidden=hidden, slack=slack)
            elif SEAM <= a < math.tau + SEAM:
                yield Stroke.arc(best.centre, best.radius, a, b - a, hidden, slack)


def _runs(spans: list[Span], hidden: list[bool], gap: float) -> Iterator[tuple[bool, Span]]:
    """The visible runs, and what they leave of the hidden ones."""
    seen = _union([s for s, h in zip(spans, hidden, strict=True) if not h], gap)
    yield from ((False, run) for run in seen if run[1] - run[0] > gap / 2)
    for start, end, slack in _union([s for s, h in zip(spans, hidden, strict=True) if h], gap):
        for low, high, _ in seen:
            if low < end and high > start:
                if low - start > gap:
                    yield True, (start, low, slack)
                start = high
        if end - start > gap:
            yield True, (start, end, slack)


def _union(spans: list[Span], gap: float) -> list[Span]:
    """Overlapping spans as one, which takes the least slack (uncertainty) of its pieces."""
    runs: list[Span] = []
    for start, end, slack in sorted(spans):
        if runs and start <= runs[-1][1] + gap:
            runs[-1] = (runs[-1][0], max(runs[-1][1], end), min(runs[-1][2], slack))
        else:
            runs.append((start, end, slack))
    return runs


def _distinct_curves(
    curves: Sequence[Stroke], others: Sequence[Stroke], tolerance: float
) -> list[Stroke]:
    """The curves that do not lie wholly on a stroke of their own style or on a visible one."""
    if not curves:
        return []
    strokes = [*others, *sorted(curves, key=lambda s: (s.hidden, -s.length))]
    shapes = shapes_of(strokes)
    tree, kept = shapely.STRtree(shapes), np.ones(len(strokes), bool)
    for index in range(len(others), len(strokes)):
        curve = strokes[index]
        reach = max(tolerance, min(curve.slack / 2, curve.length / 50))
        near = tree.query(shapes[index], "dwithin", reach)
        near = [i for i in near if i < index and kept[i] and strokes[i].hidden <= curve.hidden]
        if near:
            probes = shapely.points(curve.points[:: 1 + len(curve.points) // 24])
            kept[index] = shapely.distance(probes[:, None], shapes[near]).min(1).max() > reach
    return [strokes[i] for i in range(len(others), len(strokes)) if kept[i]]
