"""Lines that may be no edges at all: tangent lines, and the sides of threads."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Floats, dot
from ..strokes.chains import near_ends, outward
from ..strokes.measures import ends_of, offsets_to_nearest
from .axes import THREAD, axes_of
from .tracing import TracedView


def doubtful_lines(traced: TracedView) -> Floats:
    """(n, 2, 2) the possible tangent and thread lines of one view."""
    return np.concatenate([_tangent_lines(traced), _thread_lines(traced)])


def _thread_lines(traced: TracedView) -> Floats:
    """The dashed lines that run just outside a hole, where no view has a circle for them."""
    tracing, lines = traced.tracing, traced.lines(hidden=True)
    beside, explained = np.zeros((2, len(lines)), bool)
    for axis in axes_of(tracing) if len(lines) else ():
        if axis.axis != traced.view.axis and axis.circles:
            places = lines[..., 1 - traced.view.across.index(axis.axis)] - axis.offset(traced)
            ratios = np.abs(places).min(1)[:, None] / axis.radii
            parallel = np.ptp(places, axis=1) < tracing.same / 2
            beside |= parallel & ((ratios > THREAD[0]) & (ratios < THREAD[1])).any(1)
            explained |= parallel & (np.abs(ratios - 1) * axis.radii < tracing.same).any(1)
    return lines[beside & ~explained]


def _tangent_lines(traced: TracedView) -> Floats:
    """(n, 2, 2) the lines that may be where an arc of another view runs into its neighbour."""
    tracing, lines, found = traced.tracing, traced.lines(), []
    for other in tracing.beside(traced.view.axis):
        strokes = other.view.strokes
        points, headings = ends_of(strokes).reshape(-1, 2), outward(strokes)
        a, b = near_ends(points, tracing.same / 2)
        shared = 3 - traced.view.axis - other.view.axis
        k, own = other.view.across.index(shared), traced.view.across.index(shared)
        smooth = (dot(headings[a], headings[b]) < -0.99) & (np.abs(headings[a, k]) > 0.1)
        misses = offsets_to_nearest(lines[..., own], np.sort(points[a[smooth], k]))
        parallel = np.ptp(lines[..., own], axis=1) < tracing.same / 2
        found.append(lines[parallel & (np.abs(misses) < tracing.same / 2).all(1)])
    return np.concatenate([lines[:0], *found])
