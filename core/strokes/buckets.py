"""A grid of buckets that finds the strokes at a point. Slack is a position's uncertainty."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints, columns_at, dot, max_of, runs, unit
from ..geometry.profiles import left_of
from ..model.stroke import SAG, Stroke

_BUCKETS = 64  # along each side of a view, unless many thin strokes lie side by side
_MOST_BUCKETS = 150_000
_MAX_SLACK = 2e-3  # of the view's diagonal: the most slack that a query may add


def along(stroke: Stroke, shares: Floats) -> tuple[Floats, Floats]:
    """(n, 2) points and unit tangents at fractions of a stroke's length."""
    if stroke.kind == "arc":
        angles = stroke.start + shares * stroke.sweep
        radial = np.array([np.cos(angles), np.sin(angles)]).T
        return stroke.centre + stroke.radius * radial, left_of(radial)
    steps = stroke.points[1:] - stroke.points[:-1]
    if len(steps) == 1:
        tangents = steps / max(stroke.length, 1e-300)
        return stroke.points[0] + shares[:, None] * steps, tangents.repeat(len(shares), 0)
    lengths = np.sqrt(dot(steps, steps))
    ends = np.cumsum(lengths)
    index = np.minimum(np.searchsorted(ends, shares * ends[-1]), len(steps) - 1)
    tangents = unit(steps[index])
    left = ends[index] - shares * ends[-1]
    return stroke.points[index + 1] - left[:, None] * tangents, tangents


def along_each(strokes: Sequence[Stroke], owners: Ints, shares: Floats) -> tuple[Floats, Floats]:
    """`along` for many strokes: each of the (n,) fractions is on the stroke that `owners` gives."""
    rows = [(*s.centre, s.radius, s.start, s.sweep, *s.points[0], *s.points[-1]) for s in strokes]
    rows_of = np.reshape(rows, (-1, 9)).take(owners, 0)
    angles = rows_of[:, 3] + shares * rows_of[:, 4]
    radial, steps = np.array([np.cos(angles), np.sin(angles)]).T, rows_of[:, 7:] - rows_of[:, 5:7]
    round_ = rows_of[:, 4:5] > 0
    on_arcs = rows_of[:, :2] + rows_of[:, 2:3] * radial
    points = np.where(round_, on_arcs, rows_of[:, 5:7] + shares[:, None] * steps)
    tangents = np.where(round_, left_of(radial), unit(steps))
    for index, stroke in enumerate(strokes):
        if stroke.kind == "curve" and len(own := np.flatnonzero(owners == index)):
            points[own], tangents[own] = along(stroke, shares[own])
    return points, tangents


class StrokeBuckets:
    """Strokes in a view of a given (2,) size. A point is on one within `reach` and its slack."""

    def __init__(
        self, strokes: Sequence[Stroke], size: Floats, reach: float, margin: float = 0.0
    ) -> None:
        """`margin` is the most slack that a query may add before a wider index is needed."""
        self.strokes, self.reach, self._size, self._margin = strokes, reach, size, margin
        if not strokes:
            return
        self.slack = np.array([s.slack for s in strokes])
        narrow = np.array([s.bounds[1] - s.bounds[0] for s in strokes]) < size / _BUCKETS
        counts = np.clip(narrow.sum(0), _BUCKETS, _BUCKETS**2 // 4)
        self._counts = (counts / max(1, math.sqrt(counts.prod() / _MOST_BUCKETS))).astype(int)
        if self._counts.max() < 2 * _BUCKETS:  # in buckets this wide, the margin costs nothing
            self._margin = margin = _MAX_SLACK * math.hypot(*size)
        self._pitch = np.maximum(size / self._counts, 2 * (reach + margin))
        # A piece is a whole arc, or one segment of a line or curve.
        chains = [s.points[[0, -1]] if s.kind == "arc" else s.points for s in strokes]
        self._owner = np.repeat(np.arange(len(strokes)), [len(c) - 1 for c in chains])
        starts = np.concatenate([c[:-1] for c in chains])
        steps = np.concatenate([c[1:] for c in chains]) - starts
        # (5, pieces) each: start, step and its inverse square; centre, radius and angles
        self._chords = np.array([*starts.T, *steps.T, 1 / np.maximum(dot(steps, steps), 1e-300)])
        arcs = np.array([(*s.centre, s.radius, s.start, s.sweep) for s in strokes])
        self._arcs = arcs[self._owner].T.copy()
        self._reaches = reach + self.slack[self._owner]
        self._fill_buckets()

    def _fill_buckets(self) -> None:
        counts = np.array([len(s.points) - 1 for s in self.strokes])
        owner, place = runs(np.zeros_like(counts), counts)
        first = np.searchsorted(self._owner, owner)
        piece = first + np.where(self._arcs[2][first] > 0, 0, place)
        start = np.concatenate([s.points[:-1] for s in self.strokes])
        step = np.concatenate([s.points[1:] for s in self.strokes]) - start
        parts = np.ceil(max_of(np.abs(step) / self._pitch) + 1e-9).astype(int)
        chord, part = runs(np.zeros_like(parts), parts)
        half = step[chord] / parts[chord, None] / 2
        middle = start[chord] + (2 * part[:, None] + 1) * half
        sagitta = SAG * self._arcs[2][piece]
        pad = np.abs(half) + (self.reach + self._margin + self.slack[owner] + sagitta)[chord, None]
        low, high = self._bucket((middle - pad).T), self._bucket((middle + pad).T)
        width, height = high - low + 1
        entry, offset = runs(np.zeros(len(width), int), width * height)
        across, up = np.divmod(offset, height[entry])
        buckets = (low[0][entry] + across) * self._counts[1] + low[1][entry] + up
        keys = np.unique(buckets * len(self._owner) + piece[chord[entry]])
        buckets, self._members = np.divmod(keys, len(self._owner))
        self._sizes = np.bincount(buckets, minlength=self._counts.prod())
        self._starts = self._sizes.cumsum() - self._sizes

    @cached_property
    def _wide(self) -> StrokeBuckets:
        margin = _MAX_SLACK * float(np.linalg.norm(self._size))
        return StrokeBuckets(self.strokes, self._size, self.reach, margin)

    def _bucket(self, points: Floats) -> Ints:
        """(2, n) the column and row of each of (2, n) points."""
        places = np.maximum(np.ascontiguousarray(points) / self._pitch[:, None], 0)
        return np.minimum(places, self._counts[:, None] - 1).astype(int)

    def find(self, points: Floats, slack: Floats | float = 0.0) -> tuple[Ints, Ints]:
        """Every (point, stroke) pair in which the (n, 2) point lies on the stroke."""
        return self.measure(points, slack)[:2]

    def measure(self, points: Floats, slack: Floats | float = 0.0) -> tuple[Ints, Ints, Floats]:
        """The pairs that `find` gives, and the distance within each."""
        if not self.strokes:
            return np.zeros(0, int), np.zeros(0, int), np.zeros(0)
        if not self._margin and np.max(slack, initial=0) > 0:
            return self._wide.measure(points, slack)
        across, up = points = np.ascontiguousarray(points.T)
        column, row = self._bucket(points)
        bucket = column * self._counts[1] + row
        which, member = runs(self._starts[bucket], self._sizes[bucket])
        piece, across, up = self._members[member], across[which], up[which]
        x, y, u, v, inverse = columns_at(self._chords, piece)
        x, y = across - x, up - y
        share = np.minimum(np.maximum((x * u + y * v) * inverse, 0), 1)
        if len(curved := self._arcs[2][piece].nonzero()[0]):
            share[curved] = share[curved] > 0.5
        x, y = x - share * u, y - share * v
        apart = np.sqrt(x * x + y * y)
        if len(curved):
            x, y, radius, start, sweep = columns_at(self._arcs, piece[curved])
            x, y = across[curved] - x, up[curved] - y
            beside = (np.arctan2(y, x) - start) % math.tau <= sweep
            apart[curved[beside]] = np.abs(np.sqrt(x * x + y * y) - radius)[beside]
        extra = np.minimum(slack[which] if isinstance(slack, np.ndarray) else slack, self._margin)
        near = (apart <= self._reaches[piece] + extra).nonzero()[0]
        return which[near], self._owner[piece[near]], apart[near]

    def drawn(self, points: Floats, slack: Floats | float = 0.0) -> Bools:
        """Whether a stroke passes through each point of an (..., 2) array."""
        found = np.zeros(points.shape[:-1], bool)
        found.ravel()[self.measure(points.reshape(-1, 2), slack)[0]] = True
        return found
