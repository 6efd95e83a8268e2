"""Cones with no outline in any view, such as the chamfer of a nut or of a short arc."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Floats, dot, unit
from ...geometry.probes import THREE_PLACES
from ...geometry.profiles import left_of
from ...geometry.strokes.buckets import along
from ...model.clock import Work
from ...model.drawing import ACROSS, Stroke
from ..candidates import Candidate, Evidence
from ..lifting import Lifts, unexplained_curves
from .axes import RevolutionAxis, axes_of_revolution
from .revolved import surface_about

# Both are in slacks of the curve, across the axis and along it.
_SPAN, _LONG = 5, 25  # what it must span between two rims, and to fix a cone from one
_BEYOND = 1.3  # times as far as the curve, if no second rim ends the cone
_ROUND = math.pi / 12  # designers' angles are multiples of this


def cones_under_curves(evidence: Evidence) -> Iterator[Candidate]:
    """A cone through one rim or two, if an unexplained curve lies on it."""
    curves = [curve for curve in unexplained_curves(evidence) if curve.stroke.kind != "line"]
    for axis in range(3) if curves else ():
        for turning_axis in axes_of_revolution(evidence, axis):
            evidence.clock.tick(Work.PROPOSAL)
            rims = _rims(evidence, turning_axis)
            for curve in curves if len(rims) and not turning_axis.slack else ():
                if meridian := _meridian(turning_axis, rims, curve):
                    quadrants = turning_axis.covers.any(0)
                    yield from (
                        replace(c, doubt=1)
                        for c in surface_about(turning_axis, meridian, quadrants)
                    )


def _rims(evidence: Evidence, turning_axis: RevolutionAxis) -> Floats:
    """(n, 2) radius and height of each circular edge about an axis that all the views draw."""
    levels = evidence.levels(turning_axis.axis)
    points = np.empty((len(turning_axis.arcs), len(levels), len(THREE_PLACES), 3))
    points[..., ACROSS[turning_axis.axis]] = np.array(
        [along(arc, THREE_PLACES)[0] for arc in turning_axis.arcs]
    )[:, None]
    points[..., turning_axis.axis] = levels[:, None]
    arc, level = np.nonzero((evidence.share_drawn(points) == 1).all(-1))
    return np.unique(np.c_[turning_axis.radii[arc], levels[level]], axis=0)


def _meridian(turning_axis: RevolutionAxis, rims: Floats, curve: Lifts) -> Stroke | None:
    """The line in (radius, height) on which the curve lies, from a rim to another if it can."""
    radial = curve.points[:, ACROSS[turning_axis.axis]] - turning_axis.centre
    points = np.c_[np.sqrt(dot(radial, radial)), curve.points[:, turning_axis.axis]]
    # Each try runs from a rim through a point at one end of the curve: (rims, tries, points).
    offsets = points - rims[:, None]
    ways = unit(offsets[:, curve.stations[:, [0, -1]].any(1)])
    aside, ahead = (w @ offsets.transpose(0, 2, 1) for w in (left_of(ways), ways))
    on = (np.abs(aside) <= curve.slack) & (ahead > 0)
    on &= curve.covered(on)[..., None]
    if not on.any():
        return None
    nearest, farthest = np.where(on, ahead, np.inf).min(2), np.where(on, ahead, 0).max(2)
    span = (farthest - np.minimum(nearest, farthest)) * np.abs(ways).min(2) / curve.slack
    span *= nearest < farthest / 2
    rim, through = np.unravel_index(span.argmax(), span.shape)
    if span[rim, through] < _SPAN:
        return None
    start, reach = rims[rim], farthest[rim, through]
    way = unit(offsets[rim, on[rim, through]].sum(0))
    give = curve.slack / reach  # radians
    others = rims - start
    ends = (others @ way > reach - curve.slack) & (np.abs(unit(others) @ left_of(way)) <= give)
    if ends.any():
        return Stroke.line(start, rims[ends][(others[ends] @ way).argmin()])
    angle = math.atan2(way[1], way[0])
    rounded = round(angle / _ROUND) * _ROUND
    if span[rim, through] < _LONG or abs(angle - rounded) > give:
        return None
    way = np.array([math.cos(rounded), math.sin(rounded)])
    return Stroke.line(start, start + _BEYOND * reach * way)
