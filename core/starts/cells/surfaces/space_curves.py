"""The smooth curves in space that all three views draw. Some are edges of the part."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from ....geometry.arrays import Floats, Ints, all_of, binned, distinct_rows, dot, norm, unit
from ....geometry.polylines import nearest_on, places_of
from ....geometry.probes import THREE_PLACES
from ....model.clock import Clock, Work
from ....model.drawing import View
from ....model.stroke import Stroke
from ....model.tolerances import SMOOTH, WIDEST_FACET, Tolerances
from ....strokes.projections import Projections

# Fractions of a piece: closer at the ends, where it may turn perpendicular to its axis.
_STATIONS = (1 - np.cos(np.linspace(0, math.pi, 33))) / 2
_ARC_STEP = math.tau / 256  # radians
_MIN_COSINE = math.cos(0.6 * WIDEST_FACET)  # between a curve and a piece that goes on from it
_MOST_CURVES = 120


def pieces_of(drawn: Projections, reach: float, clock: Clock) -> Floats:
    """(n, stations, 3) 3D pieces made of a stroke in each of two views, and drawn in the third."""
    found = []
    for one, other in combinations(drawn.views, 2):
        axis = 3 - one.axis - other.axis
        first, second = (_MonotonePieces(view, axis, reach) for view in (one, other))
        low = np.maximum(first.spans[:, :1], second.spans[:, 0])
        high = np.minimum(first.spans[:, 1:], second.spans[:, 1])
        p, q = np.nonzero(high - low > 2 * reach)
        for shares in (THREE_PLACES[1:2], THREE_PLACES, _STATIONS):
            clock.tick(Work.POINT, len(p) * len(shares))
            points, spans = np.empty((len(p), len(shares), 3)), np.c_[low[p, q], high[p, q]]
            points[..., axis] = spans[:, :1] + np.diff(spans) * shares
            points[..., other.axis] = first.heights(p, spans, shares)
            points[..., one.axis] = second.heights(q, spans, shares)
            kept = drawn.in_view([view.axis for view in drawn.views].index(axis), points).all(1)
            p, q, points = p[kept], q[kept], points[kept]
        # Each is found along all three axes. One that it mostly follows measures it best.
        extents = np.ptp(points, axis=1)
        found.append(points[extents[:, axis] > extents.max(1) / 3])
    pieces = np.vstack(found)
    boxes = np.sort(pieces[:, [0, -1]], axis=1).reshape(-1, 6)
    rising = np.sign(np.round((pieces[:, -1] - pieces[:, 0]) / reach))
    slopes = (rising * np.roll(rising, 1, axis=1)).astype(int)
    return pieces[distinct_rows(binned(boxes, reach), binned(pieces.mean(1), 4 * reach), slopes)[0]]


def curves_near(
    points: Floats, pieces: Floats, trust: Floats, tolerances: Tolerances, clock: Clock
) -> list[Floats]:
    """The polylines that the pieces near some (n, 3) points belong to.

    Long and near pieces go first, and those with much `trust`.
    """
    reach, curves = tolerances.reach, list[Floats]()
    probes = pieces[:, ::8].reshape(-1, 3)
    squares = dot(probes, probes)[:, None] - 2 * probes @ points.T + dot(points, points)
    apart = np.sqrt(np.abs(squares.min(1))).reshape(len(pieces), -1)
    lengths = norm(pieces[:, -1] - pieces[:, 0])
    order = np.argsort((apart.mean(1) + 4 * reach) / np.sqrt(lengths) / trust, kind="stable")
    pieces, left = pieces[order], (apart.min(1) < 0.6 * tolerances.blend + lengths / 6)[order]
    boxes = np.stack([pieces.min(1), pieces.max(1)], axis=1)
    while left.any() and len(curves) < _MOST_CURVES:
        clock.tick(Work.PROPOSAL)
        curve, left[first] = pieces[first := left.argmax()], False
        for _ in range(2):
            curve = _prolonged(curve, pieces, boxes, tolerances)[::-1]
        curves.append(curve := _thinned(curve, tolerances.chord))
        within = (boxes[:, 0] > curve.min(0) - reach) & (boxes[:, 1] < curve.max(0) + reach)
        if len(near := np.flatnonzero(left & all_of(within))):
            off = nearest_on(curve, pieces[near, ::8].reshape(-1, 3))[0]
            left[near] = off.reshape(len(near), -1).max(1) > reach
    return curves


def _thinned(line: Floats, chord: float) -> Floats:
    """A polyline, reduced to its ends if it is straight."""
    ends = line[[0, -1]]
    return ends if nearest_on(ends, line)[0].max() < chord else line


def _prolonged(curve: Floats, pieces: Floats, boxes: Floats, tolerances: Tolerances) -> Floats:
    """A curve with the pieces that run on smoothly from its end, until it closes."""
    reach = tolerances.reach
    while (curve[0] != curve[-1]).any():
        if not len(rest := _following(curve, pieces, boxes, tolerances)):
            break
        places = places_of(onward := np.vstack([curve[-1], rest]))[1:]
        (apart,), (place,) = nearest_on(onward, curve[:1])
        if apart < reach and places_of(curve)[-1] > 4 * reach:
            return np.vstack([curve, rest[places < place - reach], curve[0]])
        if (again := (nearest_on(curve, rest)[0] < reach / 4) & (places > 2 * reach)).any():
            return np.vstack([curve, rest[: again.argmax()]])
        curve = np.vstack([curve, rest])
    return curve


def _following(curve: Floats, pieces: Floats, boxes: Floats, tolerances: Tolerances) -> Floats:
    """(n, 3) the rest of a piece that passes a curve's end, or else that begins just ahead."""
    end, reach, gap = curve[-1], tolerances.reach, 2 * tolerances.dash
    way = _heading(curve[::-1] - end, reach) * -1
    near = pieces[all_of((boxes[:, 0] - gap < end) & (end < boxes[:, 1] + gap))]
    offsets = np.vstack([near, near[:, ::-1]]) - end
    ahead = offsets @ way
    # From the end, each piece runs to its first point that lies well ahead.
    first = (ahead > reach).argmax(1)
    rows = np.flatnonzero((ahead[:, -1] > 2 * reach) & (ahead[:, 0] < gap))
    far, before = offsets[rows, first[rows]], offsets[rows, np.maximum(first[rows] - 1, 0)]
    steps = unit(offsets[rows, np.maximum(first[rows], 1)] - before)
    aside = norm(far - dot(far, steps)[:, None] * steps)
    jumps = np.maximum(ahead[rows, 0], 0) * (first[rows] == 0)
    good = (steps @ way > _MIN_COSINE) & (aside < 3 * reach)
    if not good.any():
        return curve[:0]
    # It keeps to its own course where another curve crosses it at a slant.
    misses = np.round((jumps + aside) / reach + norm(steps - way) / SMOOTH / 2)
    best = rows[np.where(good, misses, np.inf).argmin()]
    return np.asarray(end + offsets[best, first[best] :])


def _heading(offsets: Floats, reach: float) -> Floats:
    """(3,) the direction of the first of some offsets that is long enough to have one."""
    return unit(offsets[(dot(offsets, offsets) > 4 * reach**2).argmax() or -1])


class _MonotonePieces:
    """A view's strokes, cut into pieces that each run one way along an axis."""

    def __init__(self, view: View, axis: int, reach: float) -> None:
        k, self._reach = view.across.index(axis), reach
        own = (stroke for stroke in view.strokes if np.ptp(stroke.bounds[:, k]) > reach)
        lines = [line for stroke in own for line in _monotone(_fine_points(stroke)[:, [k, 1 - k]])]
        self.spans = np.reshape([line[[0, -1], 0] for line in lines], (-1, 2))
        self._pitch = 2 * float(np.abs(self.spans).max(initial=0)) + 1
        shifted = (line + (self._pitch * index, 0) for index, line in enumerate(lines))
        self._table = np.vstack([*shifted, (self._pitch * len(lines), 0)]).T.copy()

    def heights(self, pieces: Ints, spans: Floats, shares: Floats) -> Floats:
        """(n, m) the other coordinate of n pieces, at m shares of an (n, 2) span of each."""
        own = self.spans[pieces]
        spans = np.where(abs(own - spans) < self._reach / 4, own, spans)
        places = self._pitch * pieces[:, None] + spans[:, :1] + np.diff(spans) * shares
        return np.asarray(np.interp(places, *self._table))


def _fine_points(stroke: Stroke) -> Floats:
    """(n, 2) a stroke's polyline; an arc's has a point wherever it turns back along an axis."""
    if stroke.kind != "arc":
        return stroke.points
    first, last = stroke.start, stroke.start + stroke.sweep
    angles = np.clip(np.arange(first // _ARC_STEP, last / _ARC_STEP + 1) * _ARC_STEP, first, last)
    return stroke.centre + stroke.radius * np.c_[np.cos(angles), np.sin(angles)]


def _monotone(line: Floats) -> Iterator[Floats]:
    """The monotone runs of a polyline in its first coordinate, each in ascending order."""
    signs = np.sign(np.diff(line[:, 0]))
    turns = [0, *(np.flatnonzero(signs[1:] != signs[:-1]) + 1).tolist(), len(signs)]
    for first, last in pairwise(turns):
        yield line[first : last + 1][:: int(signs[first]) or 1]
