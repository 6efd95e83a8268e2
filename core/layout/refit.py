"""Lines and arcs again, from the polylines and splines that stand for them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from ..clock import Clock
from ..drawing import Stroke
from ..geometry.arrays import Bools, Floats
from .chains import CORNER, link_facets, link_scraps
from .fitting import arc_over, conic_error, fit_circle, fit_line, smoothed, turns_of
from .strokes import EXACT, ROUGH, offsets_to_nearest

WITNESSED = 0.6  # of its corners: a run with this many edges in other views is a true polygon
STRAIGHT_ON = 5e-5  # radians: what six decimals leave of no turn at all
FLAT = 0.04  # of the diagonal: a longer step in a polyline is a line of its own
LEAST_FACETS = 6  # of a polyline that stands for a free curve
MOST_TANGENT_PIECES = 40


@dataclass(frozen=True)
class Gauge:
    """What a run of points is measured against."""

    diagonal: float
    noise: float  # how far a point may be from where it was meant to be; 0 if exact
    edges: tuple[Floats, Floats]  # sorted u and v at which the other views have an edge

    @property
    def tight(self) -> float:
        """The distance within which points lie on a line or circle."""
        return max(EXACT * self.diagonal, 0.75 * self.noise)


@dataclass(eq=False)
class _Bend:
    """A smooth run of points, and its circle if it has one."""

    points: Floats
    hidden: bool
    centre: Floats
    radius: float
    error: float
    round: bool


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
        _share_circles(bends, [s for s in result if s.kind == "arc"], gauge, clock)
    result += [_stroke(bend, gauge) for bend in bends]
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
            along = (
                abs(np.diff(line.points, axis=0)[0] @ (probes[2] - arc.centre)) < noise * arc.radius
            )
            if worst.min() < noise and along:
                result[index] = arc_over(
                    line.points, np.array(arc.centre), arc.radius, line.hidden, arc.slack
                )
    return result


def _pieces(points: Floats, hidden: bool, gauge: Gauge) -> Iterator[Stroke | _Bend]:
    ends, sagitta = fit_line(points)
    if sagitta <= gauge.tight:
        yield Stroke.line(ends[0], ends[1], hidden)
        return
    points = _without_specks(points, gauge.tight)
    if not gauge.noise:  # points along a straight step would hide how the steps turn
        turns = np.abs(turns_of(points))
        points = points[np.r_[True, turns >= min(STRAIGHT_ON, turns.max(initial=0) / 1000), True]]
    turns = np.abs(turns_of(points))
    if len(points) < 4 or _is_polygon(points, turns, gauge):
        yield from (Stroke.line(a, b, hidden) for a, b in pairwise(points))
        return
    bend = _bend(points, hidden, sagitta, gauge)
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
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
        free = any(isinstance(piece, _Bend) and not piece.round for piece in pieces)
        # A long step in a free curve is where that curve is flat
        whole = free and not kinks.any() and lengths.max() < FLAT * gauge.diagonal
        yield from [replace(bend, round=False)] if whole else pieces
    elif len(lengths) < LEAST_FACETS:
        yield from (Stroke.line(a, b, hidden) for a, b in pairwise(points))
    else:
        yield from _tangent_pieces(points, hidden, gauge) or [bend]


def _without_specks(points: Floats, least: float) -> Floats:
    """The points without steps so short that their direction means nothing."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    if steps.min() > least:
        return points
    kept = np.diff(np.r_[0, steps.cumsum()] // (2 * least), prepend=-1) > 0
    kept[np.flatnonzero(kept)[-1]] = False
    kept[[0, -1]] = True
    return points[kept]


def _is_polygon(points: Floats, turns: Floats, gauge: Gauge) -> bool:
    """Whether the other views draw an edge at most of the corners."""
    if np.median(turns) < 2e-3:
        return False
    inner, seen = points[1:-1], np.zeros(len(points) - 2, bool)
    for along, edges in enumerate(gauge.edges):
        reach = max(gauge.tight / 10, gauge.noise / 2)
        met = np.abs(offsets_to_nearest(inner[:, along], edges)) <= reach
        halfway = (points[:-1, along] + points[1:, along]) / 2
        by_chance = np.abs(offsets_to_nearest(halfway, edges)) <= reach
        if by_chance.mean() < met.mean() / 2 + 0.1:
            seen |= met
    return bool(seen.mean() >= WITNESSED)


def _sharp(sure: Floats, turns: Floats) -> Bools:
    """Which inner points surely turn far more than their neighbours."""
    around = np.r_[0, 0, turns, 0, 0]
    nearby = np.max([around[:-4], around[1:-3], around[3:-1], around[4:]], axis=0)
    return sure > np.maximum(0.1, 4 * nearby)


def _beside_long(lengths: Floats) -> Bools:
    """Which inner points end a step that is far longer than the others."""
    beside = np.r_[0, lengths, 0]
    long = lengths > 3 * np.maximum(beside[:-2], beside[2:])
    long |= lengths > 30 * np.median(lengths)
    return long[:-1] | long[1:]


def _bend(points: Floats, hidden: bool, sagitta: float, gauge: Gauge) -> _Bend:
    """A circle's misfit is scatter, which no ellipse does much to mend."""
    centre, radius, error = fit_circle(points)
    if error < 3e-4 * min(sagitta, gauge.diagonal / 2) or error < min(
        gauge.noise / 2, sagitta / 15
    ):
        is_round = True
    elif sagitta < 3 * gauge.noise:  # too shallow to tell, and most likely a fillet
        is_round = error < min(gauge.noise / 2, sagitta / 2)
    elif len(points) > 7 and error < max(
        min(ROUGH * gauge.diagonal / 2, 0.01 * sagitta), min(gauge.noise, sagitta / 3)
    ):
        is_round = error < 6 * conic_error(points)
    else:
        is_round = False
    return _Bend(points, hidden, centre, radius, error, is_round)


def _tangent_pieces(points: Floats, hidden: bool, gauge: Gauge) -> list[Stroke | _Bend]:
    """The lines and arcs of a run whose curvature changes in jumps; else nothing."""
    limit = max(gauge.tight / 5, 0.75 * gauge.noise)
    if not gauge.noise:
        steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
        curvatures = turns_of(points) / (steps[:-1] + steps[1:])
        if np.mean(np.abs(np.diff(curvatures)) < 0.004 * np.abs(curvatures).max()) < 0.5:
            return []
    pieces: list[Stroke | _Bend] = []
    start, before = 0, None
    while start < len(points) - 1:
        straight, curved = (_longest(points, start, limit, round) for round in (False, True))
        run = points[start : max(straight, curved) + 1]
        centre, radius, error = fit_circle(run)
        length = float(np.linalg.norm(np.diff(run, axis=0), axis=1).sum())
        if straight >= curved - 1 and math.dist(run[0], points[straight]) > 100 * limit:
            run, curvature = points[start : straight + 1], 0.0
            pieces.append(Stroke.line(run[0], run[-1], hidden, 4 * limit))
        elif len(run) > 4 and length > 0.3 * radius and length**2 / radius > 300 * limit:
            curvature = math.copysign(1 / radius, turns_of(run).sum())
            pieces.append(_Bend(run, hidden, centre, radius, max(error, limit), True))
        else:
            return []
        gradual = before is not None and abs(curvature - before) <= 0.3 * max(
            map(abs, (curvature, before))
        )
        if gradual or len(pieces) > MOST_TANGENT_PIECES:
            return []
        start, before = start + len(run) - 1, curvature
    return pieces if len(pieces) > 1 else []


def _longest(points: Floats, start: int, limit: float, round: bool) -> int:
    """The last point up to which one line, or one circle, fits from the start."""
    low, high = start + 1, len(points) - 1
    while low < high:
        middle = (low + high + 1) // 2
        run = points[start : middle + 1]
        error = fit_circle(run)[2] if round else fit_line(run)[1]
        low, high = (middle, high) if error <= limit else (low, middle - 1)
    return low


def _share_circles(bends: list[_Bend], arcs: list[Stroke], gauge: Gauge, clock: Clock) -> None:
    """Put each bend on a drawn circle that it follows, or on one circle with its fellows."""
    if arcs:
        circles = np.array([(*arc.centre, arc.radius) for arc in arcs])
        for bend in bends:
            _take_circle(bend, circles, gauge)
    loose = [bend for bend in bends if bend.round and bend.error]
    if len(loose) < 2:
        return
    loose.sort(key=lambda bend: -float(np.ptp(bend.points, axis=0).sum()))
    tree = shapely.STRtree(shapely.points([bend.centre for bend in loose]))
    taken: set[int] = set()
    for index, first in enumerate(loose):
        if index in taken:
            continue
        clock.tick()
        fellows, circle = [first], (first.centre, first.radius, first.error)
        for other in sorted(tree.query(shapely.Point(first.centre), "dwithin", first.radius / 3)):
            bend = loose[other]
            if other > index and other not in taken and 0.7 < bend.radius / first.radius < 1.4:
                joint = fit_circle(np.vstack([b.points for b in (*fellows, bend)]))
                if joint[2] <= max(0.75 * gauge.noise, 3 * max(circle[2], bend.error)):
                    fellows, circle = [*fellows, bend], joint
                    taken.add(other)
        for bend in fellows:
            bend.centre, bend.radius, bend.error = circle


def _take_circle(bend: _Bend, circles: Floats, gauge: Gauge) -> None:
    probes = bend.points[:: 1 + len(bend.points) // 8]
    offs = np.linalg.norm(probes[:, None] - circles[:, :2], axis=2) - circles[:, 2]
    x, y, radius = circles[np.abs(offs).max(0).argmin()]
    off = np.abs(np.hypot(*(bend.points - (x, y)).T) - radius).max()
    allowed = min(ROUGH * gauge.diagonal / 2, fit_line(bend.points)[1] / 20, 8 * bend.error)
    if off <= gauge.tight or (
        off <= allowed and (bend.round or off < 20 * conic_error(bend.points))
    ):
        bend.centre, bend.radius, bend.error, bend.round = np.array([x, y]), radius, 0.0, True


def _stroke(bend: _Bend, gauge: Gauge) -> Stroke:
    rough = ROUGH * gauge.diagonal
    if not bend.round:
        return Stroke.curve(smoothed(bend.points, rough / 4), bend.hidden, max(rough, gauge.noise))
    exact = bend.error < EXACT * gauge.diagonal / 200
    slack = 0.0 if exact else min(rough, max(3 * bend.error, EXACT * gauge.diagonal))
    if bend.error <= gauge.noise:
        slack = min(slack, gauge.noise)
    return arc_over(bend.points, bend.centre, bend.radius, bend.hidden, slack)
