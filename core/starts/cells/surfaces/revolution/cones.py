"""Cones with one outline or none, such as the chamfer of a nut, or a drill point in a slot.

A rim is a circular edge about the axis. A meridian is the outline in (radius, height).
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .....geometry.arrays import Floats, dot, unit
from .....geometry.probes import THREE_PLACES
from .....geometry.profiles import left_of
from .....model.clock import Work
from .....model.drawing import ACROSS
from .....model.stroke import Stroke
from .....strokes.buckets import along
from ..candidates import ProposedSurface, ProposerInput
from ..lifting import Lifts, unexplained_curves
from .axes import RevolutionAxis, axes_of_revolution
from .meridians import meridian_of
from .revolved import surface_about

_ONE_OUTLINE_SCORE = 3 / 4  # Chao's possibility score for a rim and one of a view's two outlines
# What a curve must span, across the axis and along it, in units of its slack (uncertainty)
_MIN_SPAN, _MIN_FREE_SPAN = 5, 25  # to give a cone between two rims, and from one rim
_FREE_LENGTH = 1.3  # times as far as the curve: where a cone ends without a second rim
_ANGLE_STEP = math.pi / 12  # designers' angles are multiples of this


def cones_under_curves(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """A cone through one rim or two, if an unexplained curve lies on it."""
    curves = [curve for curve in unexplained_curves(evidence) if curve.stroke.kind != "line"]
    for axis in range(3) if curves else ():
        for turning_axis in axes_of_revolution(evidence, axis):
            evidence.clock.tick(Work.PROPOSAL)
            rims = _rims(evidence, turning_axis)
            for curve in curves if len(rims) and not turning_axis.slack else ():
                if meridian := _meridian(turning_axis, rims, curve):
                    yield from _cone(turning_axis, meridian)


def cones_with_one_outline(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """A cone from a line that an attempt left over, if it points at a drawn radius and level."""
    settings = evidence.settings
    if (
        not evidence.tried
        or max(settings.threshold_cone, settings.threshold_cut_cone) > _ONE_OUTLINE_SCORE
    ):
        return
    strays = [(evidence.lookups[v], s) for v, s in sorted(evidence.unexplained - evidence.derived)]
    slanted = [(lookup, lookup.strokes[s]) for lookup, s in strays if lookup.runs_along[s] < 0]
    lines = [(lookup, stroke) for lookup, stroke in slanted if stroke.kind == "line"]
    for axis in range(3) if lines else ():
        for turning_axis in axes_of_revolution(evidence, axis):
            evidence.clock.tick(Work.PROPOSAL)
            rims = np.dstack(np.meshgrid(turning_axis.radii, evidence.levels(axis))).reshape(-1, 2)
            for lookup, line in () if turning_axis.slack else lines:
                outline = lookup.view.axis != axis and meridian_of(turning_axis, lookup, line)
                if outline and (meridian := _to_rim(outline, rims, lookup.reach)):
                    yield from _cone(turning_axis, meridian)


def _to_rim(outline: Stroke, rims: Floats, reach: float) -> Stroke | None:
    """A line in (radius, height), extended to a rim that lies within its own length of it."""
    start, end = outline.points
    way = unit(end - start)
    ahead, aside = (rims - start) @ way, (rims - start) @ left_of(way)
    on = (np.abs(aside) <= reach) & (np.abs(ahead / outline.length - 0.5) < 1.5)
    if not on.any():
        return None
    ends = np.r_[0, outline.length, ahead[on]]
    return Stroke.line(start + ends.min() * way, start + ends.max() * way)


def _cone(turning_axis: RevolutionAxis, meridian: Stroke) -> Iterator[ProposedSurface]:
    for candidate in surface_about(turning_axis, meridian, turning_axis.covers.any(0)):
        yield replace(candidate, doubt=1)


def _rims(evidence: ProposerInput, turning_axis: RevolutionAxis) -> Floats:
    """(n, 2) radius and height of each circular edge about an axis that all the views draw."""
    levels = evidence.levels(turning_axis.axis)
    points = np.empty((len(turning_axis.arcs), len(levels), len(THREE_PLACES), 3))
    on_arcs = np.array([along(arc, THREE_PLACES)[0] for arc in turning_axis.arcs])
    points[..., ACROSS[turning_axis.axis]] = on_arcs[:, None]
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
    if span[rim, through] < _MIN_SPAN:
        return None
    start, reach = rims[rim], farthest[rim, through]
    way = unit(offsets[rim, on[rim, through]].sum(0))
    give = curve.slack / reach  # radians
    others = rims - start
    ends = (others @ way > reach - curve.slack) & (np.abs(unit(others) @ left_of(way)) <= give)
    if ends.any():
        return Stroke.line(start, rims[ends][(others[ends] @ way).argmin()])
    angle = math.atan2(way[1], way[0])
    rounded = round(angle / _ANGLE_STEP) * _ANGLE_STEP
    if span[rim, through] < _MIN_FREE_SPAN or abs(angle - rounded) > give:
        return None
    way = np.array([math.cos(rounded), math.sin(rounded)])
    return Stroke.line(start, start + _FREE_LENGTH * reach * way)
