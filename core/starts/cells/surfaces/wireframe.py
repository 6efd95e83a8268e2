"""Candidate vertices and straight edges: what the views agree on, as Senda finds them."""

from __future__ import annotations

import numpy as np
import shapely

from ....geometry.arrays import Bools, Floats, Ints, binned, distinct_rows, runs
from ....geometry.probes import THREE_PLACES
from ....model.clock import Work
from ....strokes.index import StrokeIndex
from .candidates import ProposerInput

_MOST_PAIRS = 400_000  # of vertices; a drawing with more gives no wireframe


def _straight(evidence: ProposerInput, view: int) -> Bools:
    """For each stroke of a view, whether it is a line, and no chord of a coarse curve."""
    strokes = enumerate(evidence.lookups[view].strokes)
    return np.array([s.kind == "line" and (view, i) not in evidence.derived for i, s in strokes])


def _corners(lookup: StrokeIndex, straight: Bools) -> Floats:
    """(n, 2) points at which some of a view's lines end or cross."""
    ends = lookup.ends[0].reshape(-1, 2, 2)[straight]
    lines = shapely.linestrings(ends)
    a, b = shapely.STRtree(lines).query(lines, "crosses")
    crossings = shapely.get_coordinates(shapely.intersection(lines[a[a < b]], lines[b[a < b]]))
    points = np.vstack([ends.reshape(-1, 2), crossings])
    return points[distinct_rows(binned(points, lookup.reach))[0]]


def vertices_of(evidence: ProposerInput, spare: int = 0) -> Floats:
    """(n, 3) points that are corners in two views, and on a stroke in all but `spare`."""
    found = [np.zeros((0, 3))]
    corners = [_corners(own, _straight(evidence, v)) for v, own in enumerate(evidence.lookups)]
    for i, first in enumerate(evidence.lookups):
        for j, second in enumerate(evidence.lookups[:i]):
            if first.view.axis == second.view.axis:
                continue
            shared = 3 - first.view.axis - second.view.axis
            own, other = (lookup.view.across.index(shared) for lookup in (first, second))
            ordered = corners[j][np.argsort(corners[j][:, other], kind="stable")]
            low, high = (
                np.searchsorted(ordered[:, other], corners[i][:, own] + margin)
                for margin in (-first.reach, first.reach)
            )
            a, b = runs(low, high - low)
            points = np.empty((len(a), 3))
            points[:, second.view.across] = ordered[b]
            points[:, first.view.across] = corners[i][a]
            found.append(points[(evidence.share_drawn(points[:, None]) < 1).sum(1) <= spare])
    points = np.vstack(found)
    return points[distinct_rows(binned(points, evidence.lookups[0].reach))[0]]


def edges_of(evidence: ProposerInput, vertices: Floats, spare: int = 0) -> Ints:
    """(m, 2) pairs of vertices whose joining line is drawn in all views but `spare`."""
    pairs = [np.zeros((0, 2), int)]
    for view, lookup in enumerate(evidence.lookups):
        vertex, stroke = lookup.find(vertices[:, lookup.view.across])
        straight = _straight(evidence, view)[stroke]
        order = np.lexsort((vertex[straight], stroke[straight]))
        vertex, stroke = vertex[straight][order], stroke[straight][order]
        after = np.searchsorted(stroke, stroke, "right") - np.arange(len(stroke)) - 1
        if after.sum() > _MOST_PAIRS:
            keep = lookup.runs_along[stroke] < 0
            after = after * keep * (after[keep].sum() <= _MOST_PAIRS)
        a, b = runs(np.arange(len(stroke)) + 1, after)
        pairs.append(np.c_[vertex[a], vertex[b]])
    edges = np.vstack(pairs)
    edges = edges[distinct_rows(edges)[0]]
    undrawn = np.zeros(len(edges), int)
    for share in THREE_PLACES[[1], None], THREE_PLACES[:, None]:
        evidence.clock.tick(Work.PROPOSAL)
        edges = edges[undrawn <= spare]
        start, end = vertices[edges[:, :1]], vertices[edges[:, 1:]]
        undrawn = (evidence.share_drawn(start + share * (end - start)) < 1).sum(1)
    return edges[undrawn <= spare]
