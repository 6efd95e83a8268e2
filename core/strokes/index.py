"""An index of a view's strokes: which lie at a point, and how their ends meet.

A stroke's slack is how far it may lie from the true edge. A vague stroke is a fitted or a short,
flat one, which may be a piece of any curve. Ends are numbered 2 * stroke, plus 1 for the last.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints, dot
from ..geometry.profiles import left_of
from ..model.drawing import Drawing, View
from ..model.stroke import Stroke
from ..model.tolerances import APART, SMOOTH
from .buckets import StrokeBuckets, along_each

SHALLOW = 0.45  # radians: an arc that turns less does not fix its circle well
_SHORT_ARC, _SHORT_LINE = 0.04, 0.004  # of `Tolerances.grain`: a shorter stroke is vague


class StrokeIndex:
    """The index of one view. Arrays have one entry for each stroke."""

    def __init__(self, view: View, drawing: Drawing) -> None:
        self.view, self.strokes, self._drawing = view, view.strokes, drawing
        self.reach = APART * drawing.tolerance
        self.bounds = np.array([s.bounds for s in view.strokes]).reshape(-1, 2, 2)
        self.lengths = np.array([s.length for s in view.strokes])
        self.slack = np.array([s.slack for s in view.strokes])
        self.arcs = np.array([(*s.centre, s.radius, s.start, s.sweep) for s in view.strokes])
        self.hidden = np.array([s.hidden for s in view.strokes], bool)
        self.straight = np.array([s.kind == "line" for s in view.strokes], bool)
        self.runs_along = self._runs_along()
        self.vague = self._vague()
        self.slack[self.vague] = np.maximum(self.slack[self.vague], drawing.tolerances.vague)
        self._loosened = [
            replace(stroke, slack=slack) if slack > stroke.slack else stroke
            for stroke, slack in zip(view.strokes, self.slack.tolist(), strict=True)
        ]
        self._index = self._indexed(self._loosened)
        self._lines = [self._lines_across(k) for k in (0, 1)]
        self.find = self._index.find
        self.drawn = self._index.drawn  # also counts the lines that `excuse` lets pass

    def _indexed(self, strokes: list[Stroke]) -> StrokeBuckets:
        return StrokeBuckets(strokes, self._drawing.size[self.view.across], self.reach)

    def _runs_along(self) -> Ints:
        """0 or 1 for a line parallel to u or v, else -1."""
        extent = self.bounds[:, 1] - self.bounds[:, 0]
        flat = extent <= self._drawing.tolerance + self.slack[:, None] / 4
        return np.where(self.straight & flat.any(1), extent.argmax(1), -1)

    def _vague(self) -> Bools:
        """Which strokes are vague. An arc on the circle of a reliable one is not."""
        circles, sweeps = self.arcs[:, :3], self.arcs[:, 4]
        limits = np.where(sweeps > 0, _SHORT_ARC, _SHORT_LINE) * self._drawing.tolerances.grain
        flat = (self.lengths < limits) & (sweeps < SHALLOW)
        free = np.array([s.kind == "curve" for s in self.strokes])
        vague = (self.runs_along < 0) & (free | (self.slack > self.reach) | flat)
        plain = circles[~vague & (sweeps > 0)]
        for index in np.flatnonzero(vague & (sweeps > 0)):
            vague[index] = not (np.abs(plain - circles[index]).max(1) < self.reach).any()
        return vague

    def _lines_across(self, k: int, among: Bools | bool = True) -> Floats:
        bounds = self.bounds[(self.runs_along == 1 - k) & among]
        return np.c_[bounds[:, :, k].mean(1), bounds[:, :, 1 - k]]

    def lines_across(self, axis: int, solid: bool = False) -> Floats:
        """(n, 3) coordinate, start and end of the lines that are perpendicular to an axis."""
        k = self.view.across.index(axis)
        return self._lines_across(k, ~self.hidden) if solid else self._lines[k]

    @cached_property
    def ends(self) -> tuple[Floats, Floats]:
        """(2 strokes, 2) each stroke's two ends, and the directions in which it leaves them."""
        owners, last = np.divmod(np.arange(2 * len(self.strokes)), 2)
        points, tangents = along_each(self.strokes, owners, last * 1.0)
        return points, tangents * (1 - 2 * last[:, None])

    @cached_property
    def chords(self) -> tuple[Floats, Floats]:
        """(n, 2) first and last points of the segments of all the strokes' polylines."""
        lines = [stroke.points for stroke in self.strokes]
        return np.vstack([own[:-1] for own in lines]), np.vstack([own[1:] for own in lines])

    @cached_property
    def loose(self) -> Bools:
        """(2 strokes,) whether an end touches no other stroke."""
        end, stroke = self.find(self.ends[0])
        whole = np.abs(np.diff(self.ends[0].reshape(-1, 2, 2), axis=1)).max((1, 2)) <= self.reach
        touched = np.bincount(end[stroke != end // 2], minlength=2 * len(self.strokes)) > 0
        return ~touched & ~np.repeat(whole, 2)

    @cached_property
    def smooth(self) -> Bools:
        """(2 strokes,) whether an end runs into another stroke without a corner."""
        points, leaving = self.ends
        step = self.reach + 2 * np.repeat(self.slack, 2)
        end, stroke = self.find(points - 2 * step[:, None] * leaving, -0.6 * self.reach)
        return np.bincount(end[stroke != end // 2], minlength=len(points)) > 0

    @cached_property
    def _open_joints(self) -> StrokeBuckets:
        points, gap = self.ends[0], 1.5 * self._drawing.tolerances.hair
        near, _, apart = self._index.measure(points, gap)
        exact = near[apart <= 0.3 * self._drawing.tolerance]
        loose = np.bincount(near, minlength=len(points)) > 1
        loose &= np.bincount(exact, minlength=len(points)) <= 1
        loose &= np.repeat([s.sweep < math.tau for s in self.strokes], 2)
        slack = np.repeat(self.slack, 2)
        loose |= np.repeat([s.slack > 0 or s.kind == "curve" for s in self.strokes], 2)
        joints = zip(points[loose], slack[loose].tolist(), strict=True)
        return self._indexed([Stroke.line(p, p, slack=gap + own) for p, own in joints])

    def at_open_joint(self, points: Floats) -> Bools:
        """Whether each point is at a joint whose strokes do not quite meet.

        Any surface may close such a gap. Otherwise the cells inside and outside the part would
        merge.
        """
        return self._open_joints.drawn(points)

    def inflections(self) -> Iterator[tuple[int, float]]:
        """(axis, coordinate) where an outline runs smoothly through a direction along an axis.

        The face there is edge-on in another view too, but with no sharp edge on it CAD programs
        may draw nothing.
        """
        points, leaving = self.ends
        curved = np.repeat(self.runs_along < 0, 2)
        bend = np.diff([s.points[[0, len(s.points) // 2, -1]] for s in self.strokes], axis=1)
        inward = (bend * [[1], [-1]]).reshape(-1, 2)
        for k, axis in enumerate(self.view.across):
            level = curved & (np.abs(leaving[:, k]) < SMOOTH) & (dot(inward, left_of(leaving)) != 0)
            rising, falling = (np.sort(points[level & (s * inward[:, k] > 0), k]) for s in (1, -1))
            first, last = (np.searchsorted(falling, rising + s * self.reach) for s in (-1, 1))
            yield from ((axis, coordinate) for coordinate in set(rising[last > first].tolist()))

    def excuse(self, levels: list[tuple[int, float]]) -> None:
        """Let lines right across the view, at these (axis, coordinate), count as drawn."""
        excused = []
        for axis, coordinate in levels:
            k = self.view.across.index(axis)
            ends = np.outer([0, 1], self._drawing.size[self.view.across])
            ends[:, k] = coordinate
            excused.append(Stroke.line(*ends))
            self._lines[k] = np.vstack([self._lines[k], [coordinate, *ends[:, 1 - k]]])
        if excused:
            self.drawn = self._indexed(self._loosened + excused).drawn


def indexes_of(drawing: Drawing) -> tuple[StrokeIndex, ...]:
    """One index for each view, in the drawing's order."""
    lookups = tuple(StrokeIndex(view, drawing) for view in drawing.views)
    levels = [(lookup.view.axis, *level) for lookup in lookups for level in lookup.inflections()]
    for lookup in lookups:
        lookup.excuse([(k, at) for seen, k, at in levels if lookup.view.axis not in (seen, k)])
    return lookups
