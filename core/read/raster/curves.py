"""Ellipses and other conics, which tracing gives as rows of arcs."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Floats, dot
from ...model.stroke import Stroke
from ...strokes.chains import chains, near_ends, outward, pieces_along
from ...strokes.measures import ends_of
from .tracing.pieces import SCATTER

SMOOTH_COSINE = 0.9  # the least between two arcs that continue each other; tuned


def with_conics(strokes: list[Stroke], widths: list[float]) -> tuple[list[Stroke], list[float]]:
    """The strokes and their pens, with one curve for three or more arcs that follow a conic."""
    own = [index for index, stroke in enumerate(strokes) if 0 < stroke.sweep < np.pi]
    if len(own) < 3:
        return strokes, widths
    arcs, pen = [strokes[index] for index in own], max(widths)
    headings, hidden = outward(arcs), np.array([arc.hidden for arc in arcs])
    a, b = near_ends(ends_of(arcs).reshape(-1, 2), pen)
    along = -dot(headings[a], headings[b])
    # Arcs run anticlockwise, so two that bend the same way meet end to start
    good = (along > SMOOTH_COSINE) & (a % 2 != b % 2) & (hidden[a // 2] == hidden[b // 2])
    curves, pens, used = [], [], set()
    for chain, closed in chains(a[good], b[good], -along[good]):
        pieces = pieces_along(arcs, chain)
        points = np.vstack([pieces[0][:1], *(each[1:] for each in pieces)])
        points[-1] = points[0] if closed else points[-1]
        if len(chain) < 3:
            continue
        smooth = _on_conic(points)
        if np.hypot(*(smooth - points).T).mean() < SCATTER * pen:
            curves.append(Stroke.curve(smooth, arcs[chain[0] // 2].hidden))
            pens.append(widths[own[chain[0] // 2]])
            used |= {own[end // 2] for end in chain}
    kept = [index for index in range(len(strokes)) if index not in used]
    return [*(strokes[k] for k in kept), *curves], [*(widths[k] for k in kept), *pens]


def _on_conic(points: Floats) -> Floats:
    """The points moved onto their nearest conic."""
    mean, scale = points.mean(0), np.ptp(points, axis=0).max()
    local = (points - mean) / scale
    conic = np.linalg.svd(_terms(local), full_matrices=False)[2][-1]
    a, b, c, d, e, _ = conic
    for _ in range(2):
        slope = local @ np.array([[2 * a, b], [b, 2 * c]]) + (d, e)
        local = local - slope * (_terms(local) @ conic / (dot(slope, slope) + 1e-12))[:, None]
    return local * scale + mean


def _terms(points: Floats) -> Floats:
    x, y = points.T
    return np.c_[x * x, x * y, y * y, x, y, np.ones(len(x))]
