"""Axes of revolution, from the concentric arcs of the view that looks along them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .....geometry.arrays import Bools, Floats, norm
from .....model.drawing import ACROSS
from .....model.stroke import Stroke
from .....strokes.index import StrokeIndex
from ..candidates import Guess, ProposerInput

COMPASS = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])  # east, north, west and south
ANGLE_MARGIN = 0.01  # radians by which an arc may fall short of a direction and still reach it


@dataclass(frozen=True, eq=False)
class RevolutionAxis:
    """An axis of revolution, with the concentric arcs that show it."""

    axis: int
    centre: Floats  # (2,) across the axis
    radii: Floats  # (n,)
    reaches: Bools  # (n, 4) whether each arc reaches east, north, west and south
    covers: Bools  # (n, 4) whether it enters the quadrant anticlockwise from each of those
    slack: float = 0.0
    arcs: tuple[Stroke, ...] = ()


def axes_of_revolution(evidence: ProposerInput, axis: int) -> list[RevolutionAxis]:
    """The centres of the drawn and the guessed arcs that a view along an axis shows."""
    drawn = [Guess(axis, i.strokes[s]) for i, s in evidence.slanted() if i.view.axis == axis]
    arcs = [g for g in (*drawn, *evidence.guesses) if g.axis == axis and g.stroke.kind == "arc"]
    arcs.sort(key=lambda arc: arc.stroke.slack)
    rows = [(*s.centre, s.radius, s.start, s.sweep, s.slack) for s in (a.stroke for a in arcs)]
    data = np.reshape(rows, (-1, 6))
    turn = (np.arange(4) * math.pi / 2 - data[:, 3:4] + ANGLE_MARGIN) % math.tau
    covers = (turn < data[:, 4:5]) | (turn > math.tau * 0.75 + 2 * ANGLE_MARGIN)
    reaches = turn <= data[:, 4:5] + 2 * ANGLE_MARGIN
    for row, arc in enumerate(arcs):
        reaches[row] = arc.reaches or reaches[row]
    turning_axes, left = [], np.arange(len(arcs))
    while len(left):
        first = data[left[0]]
        reach = evidence.lookups[0].reach + data[left, 5]
        same = np.abs(data[left, :2] - first[:2]).max(1) <= reach
        own, left = left[same], left[~same]
        strokes = tuple(arcs[index].stroke for index in own)
        seen = data[own, 2], reaches[own], covers[own]
        turning_axes.append(RevolutionAxis(axis, first[:2], *seen, first[5], strokes))
    return turning_axes


def unseen_axes(
    evidence: ProposerInput, axis: int, seen: list[RevolutionAxis]
) -> list[RevolutionAxis]:
    """The axes of drafted bosses and holes with a fillet at each end, which leave no circle.

    Both other views show the same two slanted lines, which are no outlines about an axis `seen`.
    """
    views = {lookup.view.axis: lookup for lookup in evidence.showing(axis)}
    if len(views) < 2:
        return []
    first, reach = _tapers(views[ACROSS[axis][1]], axis), evidence.lookups[0].reach
    second = _tapers(views[ACROSS[axis][0]], axis) if len(first) else first
    a, b = np.nonzero(np.abs(first[:, None] - second)[..., 1:5].max(2) <= reach)
    centres, everywhere = np.c_[first[a, 0], second[b, 0]], np.ones((2, 4), bool)
    apart = norm(centres[:, None] - np.reshape([each.centre for each in seen], (-1, 2)))
    known = (apart < first[a, 1:2] / 10).any(1)
    taken = [np.isin(lines, lines[known]).any(1) for lines in (first[a, 5:], second[b, 5:])]
    return [
        RevolutionAxis(axis, centres[k], first[a[k], 1:3], everywhere, everywhere)
        for k in np.flatnonzero(~np.all(taken, axis=0))
    ]


def _tapers(lookup: StrokeIndex, axis: int) -> Floats:
    """(n, 7) for mirrored lines with tangent ends: the middle, two radii, heights and indices."""
    slanted = (lookup.runs_along < 0) & (lookup.arcs[:, 2] == 0) & ~lookup.vague
    if slanted.sum() < 2:
        return np.zeros((0, 7))
    ends = lookup.ends[0].reshape(-1, 2, 2)[slanted & lookup.smooth.reshape(-1, 2).all(1)]
    up = lookup.view.across.index(axis)
    ends = np.take_along_axis(ends, ends[..., up].argsort(1)[..., None], 1)
    at, heights = ends[..., 1 - up], ends[..., up]
    middles, radii = (at[:, None] + at) / 2, (at[:, None] - at) / 2
    level = np.abs(heights[:, None] - heights).max(2) <= lookup.reach
    a, b = np.nonzero(level & (np.ptp(middles, axis=2) <= lookup.reach) & (radii.min(2) > 0))
    return np.c_[middles[a, b, 0], radii[a, b], heights[a], a, b]
