"""Meridians: strokes as the outlines of surfaces of revolution, in (radius, height)."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .....geometry.arrays import Floats
from .....model.drawing import ACROSS
from .....model.stroke import Stroke
from .....strokes.index import StrokeIndex
from .axes import ANGLE_MARGIN, RevolutionAxis

# How far a cone's outline may be extended, in its own lengths
_MAX_EXTENSION = 3  # to reach a rim (a circular edge)
_FREE_EXTENSION = 1.5  # if there is none


def _middle(turning_axis: RevolutionAxis, lookup: StrokeIndex) -> tuple[int, float]:
    """Which of a view's coordinates runs along an axis, and where the other has that axis."""
    up = lookup.view.across.index(turning_axis.axis)
    return up, turning_axis.centre[ACROSS[turning_axis.axis].index(lookup.view.across[1 - up])]


def turned(
    turning_axis: RevolutionAxis, lookup: StrokeIndex, stroke: Stroke, points: Floats
) -> Floats:
    """A view's points in (distance from the axis towards the stroke, height)."""
    up, middle = _middle(turning_axis, lookup)
    side = 1 if stroke.bounds[0, 1 - up] + stroke.bounds[1, 1 - up] > 2 * middle else -1
    return np.array([side * (points[..., 1 - up] - middle), points[..., up]]).T


def meridian_of(turning_axis: RevolutionAxis, lookup: StrokeIndex, stroke: Stroke) -> Stroke | None:
    """A stroke in (distance from the axis, height), or None if it cannot be an outline."""
    up, middle = _middle(turning_axis, lookup)
    reach = lookup.reach + stroke.slack + turning_axis.slack
    low, high = stroke.bounds[:, 1 - up] - middle
    points = turned(turning_axis, lookup, stroke, stroke.points)
    crosses = low < -reach and high > reach
    if stroke.kind != "arc":
        if crosses:
            points = points[points[:, 0] >= 0]
        return replace(stroke, points=points) if len(points) > 1 + crosses else None
    centre = turned(turning_axis, lookup, stroke, np.array(stroke.centre))
    if abs(centre[0]) <= reach:
        heights = (stroke.bounds[:, up] - centre[1]) / stroke.radius
        first, last = np.arcsin(np.clip(heights, -1, 1))
        return Stroke.arc((0.0, centre[1]), stroke.radius, first, last - first, slack=stroke.slack)
    if crosses:
        return None
    start = points[0 if (high > -low) == (up == 1) else -1] - centre
    angle = math.atan2(start[1], start[0])
    return Stroke.arc(centre, stroke.radius, angle, stroke.sweep, slack=stroke.slack)


def run_on(
    turning_axis: RevolutionAxis, meridian: Stroke, corners: Floats, reach: float, freely: bool
) -> Stroke:
    """An outline extended past those of its (n, 2) sharp ends that lie on no rim.

    There another feature merely cuts it short. An arc goes to the end of its quadrant, and a line
    to the next rim, or if `freely` also where there is none.
    """
    reach += meridian.slack + turning_axis.slack
    radii, ends = np.append(0, turning_axis.radii), meridian.points[[0, -1]]
    cut = [end for end in corners if np.abs(abs(end[0]) - radii).min() > reach]
    short = [any(np.abs(end - other).max() <= reach for other in cut) for end in ends]
    if meridian.kind == "line" and any(short):
        before = _extended_end(ends[0], ends[0] - ends[1], radii, freely) if short[0] else ends[0]
        after = _extended_end(ends[1], ends[1] - ends[0], radii, freely) if short[1] else ends[1]
        return replace(meridian, points=np.array([before, after]))
    if any(short) and meridian.sweep > math.pi / 8 and meridian.centre[0] > 0:
        quarter = math.pi / 2
        first, last = meridian.start / quarter, (meridian.start + meridian.sweep) / quarter
        first = math.floor(first + ANGLE_MARGIN) if short[0] else first
        last = math.ceil(last - ANGLE_MARGIN) if short[1] else last
        span = first * quarter, (last - first) * quarter
        return Stroke.arc(meridian.centre, meridian.radius, *span, slack=meridian.slack)
    return meridian


def _extended_end(end: Floats, step: Floats, radii: Floats, freely: bool) -> Floats:
    """The new end. The radii include 0, so that it never passes the axis."""
    steps = (radii - end[0]) / step[0]
    steps = steps[(steps > 0) & (steps < _MAX_EXTENSION)]
    return end + step * (steps.min() if len(steps) else _FREE_EXTENSION * freely)
