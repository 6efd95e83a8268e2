"""Lines that may be no edges at all: tangent lines, and the sides of threads."""

from __future__ import annotations

import numpy as np
import shapely

from ..geometry.arrays import Floats, dot, norm, unit
from ..model.tolerances import SMOOTH
from ..strokes.chains import near_ends, outward
from ..strokes.measures import ends_of, offsets_to_nearest
from .axes import THREAD, axes_of
from .tracing import TracedView


def doubtful_lines(traced: TracedView) -> Floats:
    """(n, 2, 2) the possible tangent and thread lines of one view."""
    lines = np.concatenate([_tangent_lines(traced), thread_lines(traced)])
    middles = shapely.points(lines.mean(1))
    return lines[~shapely.dwithin(traced.hatched.boundary, middles, traced.tracing.same / 2)]


def thread_lines(traced: TracedView) -> Floats:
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
        points, headings = _smooth_joints(other)
        shared = 3 - traced.view.axis - other.view.axis
        k, own = other.view.across.index(shared), traced.view.across.index(shared)
        misses = offsets_to_nearest(
            lines[..., own], np.sort(points[np.abs(headings[:, k]) > 0.1, k])
        )
        parallel = np.ptp(lines[..., own], axis=1) < tracing.same / 2
        found.append(lines[parallel & (np.abs(misses) < tracing.same / 2).all(1)])
    # The faces of a fillet meet along a line that starts where its border is smooth.
    points, headings = _smooth_joints(traced)
    joints = shapely.STRtree(shapely.points(points))
    short = lines[norm(lines[:, 1] - lines[:, 0]) < tracing.tolerances.blend]
    ends = joints.query(shapely.points(short.reshape(-1, 2)), "dwithin", tracing.same / 2)
    square = np.abs(dot(unit(short[:, 1] - short[:, 0])[ends[0] // 2], headings[ends[1]])) < SMOOTH
    across = np.bincount(np.unique(ends[0, square]) // 2, minlength=len(short)) == 2
    return np.concatenate([short[across], *found])


def _smooth_joints(traced: TracedView) -> tuple[Floats, Floats]:
    """(n, 2) the points at which a curved stroke runs into another, and the directions there."""
    strokes = traced.view.strokes
    points, headings = ends_of(strokes).reshape(-1, 2), outward(strokes)
    a, b = near_ends(points, traced.tracing.same / 2)
    # The pieces of one line or of one circle have equal radii.
    radii = np.repeat([np.nan if s.kind == "curve" else s.radius for s in strokes], 2)
    alike = np.abs(radii[a] - radii[b]) < traced.tracing.same
    a = a[(dot(headings[a], headings[b]) < -0.99) & ~alike]
    return points[a], headings[a]
