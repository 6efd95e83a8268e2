"""Recover lines and arcs from the polylines and splines that an exporter wrote for them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...geometry.arrays import Bools, Floats
from ...model.clock import Clock
from ...model.stroke import Stroke
from ...strokes.chains import SCRAP_SWEEP, link_facets, link_scraps
from ...strokes.fitting import (
    CORNER,
    FEW_POINTS,
    arc_over,
    fit_circle,
    fit_line,
    steps_of,
    turns_of,
)
from ...strokes.measures import offsets_to_nearest
from .bends import Bend, Gauge, bend_of, share_circles, stroke_of

POLYGON_SHARE = 0.6  # of a run's corners: if other views draw edges at these, it is a polygon
ROUNDING_TURN = 5e-5  # radians: the turn that rounding to six decimals gives a straight line
MAX_CURVE_STEP = 0.04  # of the diagonal: a longer step in a polyline is a line of its own
MOST_TANGENT_PIECES = 40  # lines and arcs in one smooth polyline
FACET_TURN = 2e-3  # radians: a polyline that mostly turns less is too fine to be a polygon
MIN_KINK = 0.1  # radians: the least turn that is a corner if its neighbours turn far less
ARC_VARIATION = 0.004  # of the greatest curvature: its change from step to step along an arc
MIN_JUMP = 0.3  # of the greater curvature: two pieces that differ less are one free curve


def refit(strokes: Sequence[Stroke], gauge: Gauge, clock: Clock) -> list[Stroke]:
    """The strokes of one view as lines, arcs and smooth curves.

    A refitted stroke's slack says how uncertain it is.
    """
    result, bends = [], []
    for stroke in link_facets(link_scraps(strokes, gauge.diagonal), gauge.tight, gauge.diagonal):
        if stroke.kind != "curve":
            result.append(stroke)
            continue
        clock.tick()
        for piece in _pieces(stroke.points, stroke.hidden, gauge):
            if isinstance(piece, Stroke):
                result.append(piece)
            else:
                bends.append(piece)
    if bends:
        share_circles(bends, [s for s in result if s.kind == "arc"], gauge, clock)
    result += [stroke_of(bend, gauge) for bend in bends]
    return _with_chords_bent(result, gauge.noise) if gauge.noise else result


def _with_chords_bent(strokes: list[Stroke], noise: float) -> list[Stroke]:
    """Turn each line that cannot be told from a piece of a drawn circle into that piece."""
    arcs = [s for s in strokes if s.kind == "arc" and s.sweep > CORNER]
    if not arcs:
        return strokes
    circles = np.array([(*arc.centre, arc.radius) for arc in arcs])
    longest = math.sqrt(8 * circles[:, 2].max() * noise)
    result = list(strokes)
    for index, line in enumerate(strokes):
        if line.kind == "line" and math.dist(*line.points) < longest:
            probes = np.vstack([line.points, line.points.mean(0)])
            offs = np.linalg.norm(probes[:, None] - circles[:, :2], axis=2) - circles[:, 2]
            worst = np.abs(offs).max(0)
            arc = arcs[int(worst.argmin())]
            outward = abs((probes[1] - probes[0]) @ (probes[2] - arc.centre))
            if worst.min() < noise and outward < noise * arc.radius:
                centre = np.array(arc.centre)
                result[index] = arc_over(line.points, centre, arc.radius, line.hidden, arc.slack)
    return result


def _pieces(points: Floats, hidden: bool, gauge: Gauge) -> Iterator[Stroke | Bend]:
    """A polyline cut at its corners and flats, into lines and smooth runs."""
    ends, sagitta = fit_line(points)
    if sagitta <= gauge.tight:
        yield Stroke.line(ends[0], ends[1], hidden)
        return
    points = _without_tiny_steps(points, gauge.tight)
    if not gauge.noise:  # points along a straight step would hide how the steps turn
        turns = np.abs(turns_of(points))
        points = points[np.r_[True, turns >= min(ROUNDING_TURN, turns.max(initial=0) / 1000), True]]
    turns = np.abs(turns_of(points))
    if len(points) < 4 or _is_polygon(points, turns, gauge):
        yield from (Stroke.line(a, b, hidden) for a, b in pairwise(points))
        return
    bend = bend_of(points, hidden, sagitta, gauge)
    lengths = steps_of(points)
    # Noise alone turns a short step this far
    wobble = 2 * gauge.noise / np.minimum(lengths[:-1], lengths[1:])
    corners = turns > CORNER + wobble
    kinks = corners | _sharp(turns - wobble, turns)
    # A long chord between two short ones lies on their circle too, but is a flat
    bulges = lengths**2 / (8 * bend.radius)
    if bend.round and not corners.any() and bulges.max() <= max(gauge.tight, 9 * np.median(bulges)):
        yield bend
    elif len(cuts := np.flatnonzero(kinks | _beside_long(lengths)) + 1):
        runs = (points[a : b + 1] for a, b in pairwise([0, *cuts, len(points) - 1]))
        pieces = [piece for run in runs for piece in _pieces(run, hidden, gauge)]
        free = any(isinstance(piece, Bend) and not piece.round for piece in pieces)
        # A long step in a free curve is where that curve is flat
        whole = free and not kinks.any() and lengths.max() < MAX_CURVE_STEP * gauge.diagonal
        yield from [replace(bend, round=False)] if whole else pieces
    elif len(lengths) < FEW_POINTS:
        yield from (Stroke.line(a, b, hidden) for a, b in pairwise(points))
    else:
        yield from _tangent_pieces(points, hidden, gauge) or [bend]


def _without_tiny_steps(points: Floats, least: float) -> Floats:
    """The points without steps so short that their direction means nothing."""
    steps = steps_of(points)
    if steps.min() > least:
        return points
    kept = np.diff(np.r_[0, steps.cumsum()] // (2 * least), prepend=-1) > 0
    kept[np.flatnonzero(kept)[-1]] = False
    kept[[0, -1]] = True
    return points[kept]


def _is_polygon(points: Floats, turns: Floats, gauge: Gauge) -> bool:
    """Whether the other views draw an edge at most of the corners."""
    if np.median(turns) < FACET_TURN:
        return False
    inner, seen = points[1:-1], np.zeros(len(points) - 2, bool)
    for along, edges in enumerate(gauge.edges):
        reach = max(gauge.tight / 10, gauge.noise / 2)
        met = np.abs(offsets_to_nearest(inner[:, along], edges)) <= reach
        halfway = (points[:-1, along] + points[1:, along]) / 2
        by_chance = np.abs(offsets_to_nearest(halfway, edges)) <= reach
        if by_chance.mean() < met.mean() / 2 + 0.1:
            seen |= met
    return bool(seen.mean() >= POLYGON_SHARE)


def _sharp(sure: Floats, turns: Floats) -> Bools:
    """Which inner points turn far more than their neighbours. `sure` is `turns` less the noise."""
    around = np.r_[0, 0, turns, 0, 0]
    nearby = np.max([around[:-4], around[1:-3], around[3:-1], around[4:]], axis=0)
    return sure > np.maximum(MIN_KINK, 4 * nearby)


def _beside_long(lengths: Floats) -> Bools:
    """Which inner points end a step that is far longer than the others."""
    beside = np.r_[0, lengths, 0]
    long = lengths > 3 * np.maximum(beside[:-2], beside[2:])
    long |= lengths > 30 * np.median(lengths)
    return long[:-1] | long[1:]


def _tangent_pieces(points: Floats, hidden: bool, gauge: Gauge) -> list[Stroke | Bend]:
    """The lines and arcs of a run whose curvature changes in jumps; else nothing."""
    limit = max(gauge.tight / 5, 0.75 * gauge.noise)
    if not gauge.noise:
        steps = steps_of(points)
        curvatures = turns_of(points) / (steps[:-1] + steps[1:])
        if np.mean(np.abs(np.diff(curvatures)) < ARC_VARIATION * np.abs(curvatures).max()) < 0.5:
            return []
    pieces: list[Stroke | Bend] = []
    start, before = 0, None
    while start < len(points) - 1:
        straight, curved = (_longest(points, start, limit, fit) for fit in (fit_line, fit_circle))
        run = points[start : max(straight, curved) + 1]
        centre, radius, error = fit_circle(run)
        length = float(steps_of(run).sum())
        if straight >= curved - 1 and math.dist(run[0], points[straight]) > 100 * limit:
            run, curvature = points[start : straight + 1], 0.0
            pieces.append(Stroke.line(run[0], run[-1], hidden, 4 * limit))
        elif len(run) > 4 and length > SCRAP_SWEEP * radius and length**2 / radius > 300 * limit:
            curvature = math.copysign(1 / radius, turns_of(run).sum())
            pieces.append(Bend(run, hidden, centre, radius, max(error, limit), True))
        else:
            return []
        gradual = before is not None and _is_gradual(before, curvature)
        if gradual or len(pieces) > MOST_TANGENT_PIECES:
            return []
        start, before = start + len(run) - 1, curvature
    return pieces if len(pieces) > 1 else []


def _is_gradual(before: float, after: float) -> bool:
    return abs(after - before) <= MIN_JUMP * max(abs(before), abs(after))


def _longest(points: Floats, start: int, limit: float, fit: Callable[[Floats], tuple]) -> int:
    """The last point up to which one line, or one circle, fits from the start."""
    low, high = start + 1, len(points) - 1
    while low < high:
        middle = (low + high + 1) // 2
        error = fit(points[start : middle + 1])[-1]
        low, high = (middle, high) if error <= limit else (low, middle - 1)
    return low
