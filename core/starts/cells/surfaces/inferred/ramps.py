"""Guess ramps: slanted lines that a view has lost, between corners that the other views show."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .....geometry.arrays import Bools, Floats, binned, distinct_rows
from .....model.stroke import Stroke
from .....strokes.index import StrokeIndex
from ..candidates import Guess, ProposerInput
from .strokes import MOST_GUESSES, is_new

_DEPTHS = 64  # places at which an edge behind a corner is looked for
# A guess scores 1 for each view with an unexplained edge behind an end, 1 for an undrawn edge, and
# these for an end at a loose end or at one of `_lone_crossings`.
_LOOSE_END_SCORE, _CROSSING_SCORE = 2, 1.5
_SCORE_MARGIN = 1.5  # by how much a guess may score less than the best


def ramps(evidence: ProposerInput) -> Iterator[Guess]:
    """The lines between two such corners that lie nearest the last attempt's faults."""
    for v, lookup in enumerate(evidence.lookups):
        lone = _lone_crossings(evidence, lookup)
        points = np.vstack([lookup.ends[0], lone])
        points = points[distinct_rows(binned(points, lookup.reach))[0]]
        depths = np.linspace(0, evidence.drawing.size[lookup.view.axis], _DEPTHS + 2)[1:-1]
        shown, doubted = _edges_behind(evidence, lookup, points, depths)
        for marks, worth in (
            (lookup.ends[0][lookup.loose], _LOOSE_END_SCORE),
            (lone, _CROSSING_SCORE),
        ):
            doubted += worth * (np.abs(points[:, None] - marks).max(2) <= lookup.reach).any(1)
        a, b = np.nonzero(np.triu(shown @ shown.T.astype(int) > 1))
        low, high = np.minimum(points[a], points[b]), np.maximum(points[a], points[b])
        undrawn = evidence.undrawn_in(v)[:, None]
        wanted = ((undrawn >= low - lookup.reach) & (undrawn <= high + lookup.reach)).all(2).any(0)
        merit = (doubted[a] + doubted[b] + wanted) * ((high - low).min(1) > lookup.reach)
        # Of equals, the shorter line is likelier.
        merit = merit - (merit > 0) * (high - low).sum(1) / (4 * evidence.drawing.diagonal)
        best = [i for i in np.argsort(-merit, kind="stable")[:MOST_GUESSES] if merit[i] > 0]
        for i in best:
            line, both = Stroke.line(points[a[i]], points[b[i]]), depths[shown[a[i]] | shown[b[i]]]
            if is_new(lookup, line) and merit[i] > merit[best[0]] - _SCORE_MARGIN:
                depth = both[0] - depths[0], both[-1] + depths[0]
                yield Guess(lookup.view.axis, line, depth=depth)


def _edges_behind(
    evidence: ProposerInput, lookup: StrokeIndex, points: Floats, depths: Floats
) -> tuple[Bools, Floats]:
    """(points, depths) where the other views draw an edge, and in how many it is unexplained."""
    edges = np.empty((len(points), len(depths), 3))
    edges[..., lookup.view.across], edges[..., lookup.view.axis] = points[:, None], depths
    shown, doubted = np.ones(edges.shape[:2], bool), np.zeros(len(points))
    for w, other in enumerate(evidence.lookups):
        if other.view.axis != lookup.view.axis:
            which, stroke = other.find(edges[..., other.view.across].reshape(-1, 2))
            shown &= np.bincount(which, minlength=shown.size).reshape(shown.shape) > 0
            loose = np.isin(stroke, [s for u, s in evidence.unexplained if u == w])
            doubted[np.unique(which[loose] // len(depths))] += 1
    return shown, doubted


def _lone_crossings(evidence: ProposerInput, lookup: StrokeIndex) -> Floats:
    """Points on a view's strokes at the coordinates of other views' lines, one unused in this."""
    levels, lone = [], []
    for k, axis in enumerate(lookup.view.across):
        views = [i for i in evidence.showing(axis) if i.view.axis != lookup.view.axis]
        others = [i.lines_across(axis)[:, 0] for i in views]
        levels.append(np.unique(np.concatenate([[], *others])))
        used = np.r_[lookup.ends[0][:, k], lookup.bounds[..., k].ravel()]
        lone.append(np.abs(levels[k][:, None] - used).min(1) > lookup.reach)
    points = np.stack(np.meshgrid(*levels, indexing="ij"), axis=-1)[lone[0][:, None] | lone[1]]
    return points[lookup.drawn(points)]
