"""The surface of a fillet or chamfer (blend) between an extruded stroke and a level plane."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .....geometry.arrays import Floats, unit
from .....geometry.profiles import Circle, Line, left_of
from .....geometry.sweeps import Extruded, frame_along
from .....model.stroke import Stroke
from .....model.tolerances import SMOOTH
from .....strokes.buckets import along
from .....strokes.index import StrokeIndex
from ..candidates import ProposedSurface, box_along
from ..revolution.axes import RevolutionAxis
from ..revolution.revolved import surface_about


class Blend(NamedTuple):
    """A blend along one stroke of a plan view."""

    lookup: StrokeIndex
    stroke: int
    side: int  # +1 if it lies to the left of the stroke
    level: float  # of the plane that it runs into
    rise: int  # +1 if it lies above that plane
    size: float  # its radius, or a chamfer's width
    height: float
    rounded: bool


def surfaces_of(blend: Blend) -> Iterator[ProposedSurface]:
    """A blend's surface, and separators (planes that only divide cells) where it meets the next."""
    lookup, size = blend.lookup, blend.size
    stroke, axis = lookup.strokes[blend.stroke], lookup.view.axis
    heights = sorted((blend.level, blend.level + blend.rise * blend.height))
    points, tangents = along(stroke, np.linspace(0, 1, 33))
    sharp = ~lookup.smooth[2 * blend.stroke :][:2]
    # At a corner it may run on to a mitre.
    beyond = 1.5 * size * (sharp * [-1, 1])[:, None] * tangents[[0, -1]]
    points = np.vstack([points, points[[0, -1]] + beyond])
    inward = blend.side * left_of(np.vstack([tangents, tangents[[0, -1]]]))
    band = np.vstack([points, points + size * inward])
    box = box_along(axis, np.array([band.min(0), band.max(0)]), *heights)
    stops = tuple((axis, height) for height in heights)
    if stroke.kind == "arc":
        yield from _about_arc(blend, stroke, box)
    else:
        up = np.eye(3)[axis]
        way, aside, foot = np.zeros((3, 3))
        way[lookup.view.across] = tangents[0]
        aside[lookup.view.across] = inward[0]
        foot[lookup.view.across] = points[0]
        foot[axis] = blend.level
        if blend.rounded:
            frame = frame_along(way)
            centre = foot + size * (aside + blend.rise * up)
            surface = Extruded(Circle(frame[:2] @ centre, size), frame)
            ridge = Extruded.plane(aside, float(aside @ centre))
            if lookup.runs_along[blend.stroke] < 0:
                yield ProposedSurface(ridge, box, separator=True, stops=stops)
            else:
                stops += ((int(np.abs(aside).argmax()), float(np.abs(aside) @ centre)),)
        else:
            normal = unit(aside * blend.height + blend.rise * up * size)
            surface = Extruded.plane(normal, float(normal @ (foot + size * aside)))
        yield ProposedSurface(surface, box, stops=stops, doubt=1, blend=size * blend.rounded)
    for end in np.flatnonzero(~sharp) * 32:
        if np.abs(tangents[end]).min() > SMOOTH / 10:
            across = np.array([points[end], points[end] + size * inward[end]])
            joint = box_along(axis, np.sort(across, axis=0), *heights)
            wall = Extruded(Line.through(*across), frame_along(axis))
            yield ProposedSurface(wall, joint, separator=True, stops=stops)


def _about_arc(blend: Blend, stroke: Stroke, box: Floats) -> Iterator[ProposedSurface]:
    size, level, rise = blend.size, blend.level, blend.rise
    inner = stroke.radius - blend.side * size
    if inner < -blend.lookup.reach:
        return
    inner = inner if inner > blend.lookup.reach else 0.0
    top = level + rise * blend.height
    meridian = Stroke.line(np.array([inner, level]), np.array([stroke.radius, top]))
    if blend.rounded:
        start = math.atan2(-rise, blend.side) - math.pi / 4
        meridian = Stroke.arc((inner, level + rise * size), size, start, math.pi / 2)
    nothing = np.zeros((0, 4), bool)
    axis, centre = blend.lookup.view.axis, np.array(stroke.centre)
    turning_axis = RevolutionAxis(axis, centre, np.zeros(0), nothing, nothing)
    for candidate in surface_about(turning_axis, meridian, np.ones(4, bool)):
        yield replace(candidate, boxes=box, doubt=1)
