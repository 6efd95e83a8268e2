"""Find the fillet or chamfer (blend) that a curve lies on, as its end or its mitre does.

A wall is a stroke of a plan view, extruded. A level is a plane parallel to that view. A curve is
lifted to the 3D points that it may stand for, and its slack is its uncertainty.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .....geometry.arrays import Bools, Floats, Ints, dot, unit
from .....geometry.profiles import left_of
from .....model.drawing import Drawing
from .....strokes.index import StrokeIndex
from ..candidates import ProposerInput
from ..lifting import Lifts
from .shapes import Blend

_MIN_SIZE, _MAX_SIZE = 2e-3, 0.3  # of the diagonal: a smaller blend is lost in its curves' slack
_MIN_SPAN = 0.7  # of a blend's size: the width plus the height that a curve must cross
_MOST_SIZES = 10


def blends_under(evidence: ProposerInput, curve: Lifts) -> list[Blend]:
    """The blends of the one size on which a lifted curve lies most closely."""
    sizes, guessed = _sizes(evidence, curve)
    found = [
        (off + 0.3 * guessed[sizes == blend.size].all(), blend)
        for plan in evidence.lookups
        for off, blend in _on_walls_of(evidence, plan, curve, sizes)
    ]
    found.sort(key=lambda pair: pair[0])
    return [blend for _, blend in found[:4] if blend.size == found[0][1].size]


def drawn_radii(drawing: Drawing, reach: float) -> Floats:
    """The radii of the arcs that may show a fillet, the commonest first."""
    strokes = (stroke for view in drawing.views for stroke in view.strokes)
    radii = np.array([s.radius for s in strokes if 0 < s.sweep < 1.01 * math.pi])
    _, first, counts = np.unique(np.round(radii / reach), return_index=True, return_counts=True)
    return radii[first[np.argsort(-counts, kind="stable")]]


def _sizes(evidence: ProposerInput, curve: Lifts) -> tuple[Floats, Bools]:
    """The radii seen in the drawing and the curve's own extents, and which are only the latter."""
    seen = drawn_radii(evidence.drawing, evidence.lookups[0].reach)
    seen = seen[seen < 4 * curve.stroke.length][:_MOST_SIZES]
    sizes = np.r_[seen, np.ptp(curve.stroke.bounds, axis=0)]
    shares = sizes / evidence.drawing.diagonal
    fits = (shares > _MIN_SIZE) & (shares < _MAX_SIZE)
    return sizes[fits], (np.arange(len(sizes)) >= len(seen))[fits]


def _on_walls_of(
    evidence: ProposerInput, plan: StrokeIndex, curve: Lifts, sizes: Floats
) -> Iterator[tuple[float, Blend]]:
    """(distance as a share of the slack, blend) along the strokes of one view."""
    levels = evidence.levels(plan.view.axis)
    heights = curve.points[:, plan.view.axis] - levels[:, None]
    walls = np.flatnonzero(~plan.vague)
    asides, beyonds = _beside(plan, walls, curve.points[:, plan.view.across])
    for size in sizes.tolist():
        near = (np.abs(asides) <= 1.02 * size) & (beyonds <= 2 * size)
        low = np.abs(heights) <= 1.02 * size
        ws, ls = np.flatnonzero(curve.covered(near)), np.flatnonzero(curve.covered(low))
        d, h = np.abs(asides[ws, None]) / size, np.abs(heights[ls]) / size
        for rounded, off in (
            (True, np.hypot(1 - d, 1 - h) - 1),
            (False, (d + h - 1) / math.sqrt(2)),
        ):
            on = near[ws, None] & low[ls] & (np.abs(off) * size <= curve.slack)
            for w, k in zip(*np.nonzero(curve.covered(on)), strict=True):
                aside, height = asides[ws[w]], heights[ls[k]]
                flat = not rounded and plan.strokes[walls[ws[w]]].kind == "line"
                for side, rise in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                    own = on[w, k] & (side * aside > 0) & (rise * height > 0)
                    if not curve.covered(own) or (flat and curve.stroke.kind != "line"):
                        continue
                    crossed = np.ptp(aside[own]) + np.ptp(height[own]) > _MIN_SPAN * size
                    if crossed and beyonds[ws[w], own].min() < size:
                        wall, level = int(walls[ws[w]]), float(levels[ls[k]])
                        error = float(np.abs(off[w, k, own]).mean()) * size / curve.slack
                        yield error, Blend(plan, wall, side, level, rise, size, size, rounded)


def _beside(plan: StrokeIndex, walls: Ints, points: Floats) -> tuple[Floats, Floats]:
    """(walls, points) how far each point is to the left of a line or arc, and past its ends."""
    ends, half = plan.ends[0].reshape(-1, 2, 2)[walls], plan.lengths[walls, None] / 2
    ways, offsets = unit(ends[:, 1:] - ends[:, :1]), points - ends[:, :1]
    straight = dot(offsets, left_of(ways)), np.abs(dot(offsets, ways) - half) - half
    radius, start, sweep = plan.arcs[walls, 2:].T[..., None]
    radial = points - plan.arcs[walls, None, :2]
    turn = np.arctan2(radial[..., 1], radial[..., 0]) - start - sweep / 2
    beyond = np.abs((turn + math.pi) % math.tau - math.pi) * radius - half
    aside = np.where(radius > 0, radius - np.sqrt(dot(radial, radial)), straight[0])
    return aside, np.where(radius > 0, beyond, straight[1])
