"""Which vague strokes look like the trace of a face, and not like a piece of some curve."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Floats
from ..ink import SHALLOW, Ink
from .candidates import Evidence


def shows_a_face(evidence: Evidence, ink: Ink, index: int) -> bool:
    """Whether a line or arc turns well, ends as a wall does, or runs from rim to rim."""
    stroke = ink.strokes[index]
    if stroke.kind == "curve":
        return False
    if stroke.sweep >= SHALLOW:
        return True
    ends, smooth = stroke.points[[0, -1]], ink.smooth[2 * index :][:2]
    # Both ends of a speck would pass on the strength of one vertex.
    reach = min(ink.reach + stroke.slack, stroke.length / 3)
    ruled = np.array([_is_ruled(evidence, ink, end, reach) for end in ends])
    return bool(ruled.any() and (ruled | smooth).all()) or any(
        np.ptp(ends[:, k]) > 2 * reach and all(_on_rim(ink, k, end, reach) for end in ends)
        for k in (0, 1)
    )


def _is_ruled(evidence: Evidence, ink: Ink, point: Floats, reach: float) -> bool:
    """Whether the other views draw an edge that this one sees end-on at a point."""
    for other in evidence.showing(ink.view.axis):
        axis = 3 - ink.view.axis - other.view.axis
        lines = other.lines_across(axis)
        if not (np.abs(lines[:, 0] - point[ink.view.across.index(axis)]) <= reach).any():
            return False
    return True


def _on_rim(ink: Ink, k: int, point: Floats, reach: float) -> bool:
    """Whether a line at one value of the view's coordinate `k` passes through a point."""
    level, first, last = ink.lines_across(ink.view.across[k]).T
    beside = (first - reach <= point[1 - k]) & (point[1 - k] <= last + reach)
    return bool((beside & (np.abs(level - point[k]) <= reach)).any())
