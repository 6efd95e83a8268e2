"""Recognise the drawing of a part of one thickness, after Tamura, Kanoh and Nishihara."""

from __future__ import annotations

import math

import numpy as np

from ....evidence.strips import SHORTEST_FLANGE, THICKEST, Strips, commonest_width, strips_of
from ....geometry.arrays import Bools, Floats, norm
from ....model.drawing import Drawing
from ....model.tolerances import APART
from ....settings import Settings


def _strips(drawing: Drawing) -> list[Strips]:
    widest, skew = THICKEST * drawing.diagonal, APART * drawing.tolerance
    found = (strips_of(view.strokes, widest, skew) for view in drawing.views)
    return [each.where(each.widths > 10 * drawing.tolerance) for each in found]


def omits_thickness_lines(drawing: Drawing, thickness: float) -> bool:
    """Whether hidden lines across the thickness are so rare that the drafter must skip them."""
    hidden = [stroke.length for view in drawing.views for stroke in view.strokes if stroke.hidden]
    return sum(abs(length - thickness) <= APART * drawing.tolerance for length in hidden) <= 2


def sheet_thickness(drawing: Drawing, settings: Settings) -> float:
    """The thickness in the settings, or the commonest gap between parallel lines, or 0."""
    if settings.thickness or not settings.sheet_metal:
        return settings.thickness * settings.sheet_metal
    widest = float(np.median(drawing.size)) / SHORTEST_FLANGE
    return commonest_width(_strips(drawing), widest, APART * drawing.tolerance)


def within_sheet(drawing: Drawing, thickness: float, points: Floats) -> Bools:
    """Whether each (n, 3) point lies between two faces that are the thickness apart."""
    reach = APART * drawing.tolerance
    slabs = []
    for view, strips in zip(drawing.views, _strips(drawing), strict=True):
        own = strips.where(np.abs(strips.widths - thickness) <= reach)
        slabs += list(np.c_[own.normals @ view.frame[:2], own.offsets])
    within = np.zeros(len(points), bool)
    for axis, normal in enumerate(np.eye(3)):
        levels = _levels(drawing, axis)
        paired = (np.abs(levels[:, None] + thickness - levels) <= reach).any(1)
        slabs += [np.r_[normal, level] for level in levels[paired]]
    for slab in slabs:
        within |= np.abs(points @ slab[:3] - slab[3] - thickness / 2) <= thickness / 2 + reach
    for view in drawing.views:
        circles = [(*s.centre, s.radius) for s in view.strokes if 0 < s.sweep < math.tau]
        arcs = np.reshape(circles, (-1, 3))
        for *centre, radius in arcs[arcs[:, 2] >= thickness - reach]:
            inner = radius - thickness  # a bend has a sharp corner or a second arc there
            if inner <= reach or (np.abs(arcs - (*centre, inner)).max(1) <= reach).any():
                apart = norm(points[:, view.across] - centre)
                within |= (apart >= inner) & (apart <= radius)
    return within


def _levels(drawing: Drawing, axis: int) -> Floats:
    """The coordinates on an axis at which lines are drawn."""
    views = [view for view in drawing.views if view.axis != axis]
    lines = [(v, s) for v in views for s in v.strokes if s.kind == "line"]
    spans = [s.bounds[:, v.across.index(axis)] for v, s in lines]
    return np.unique([low for low, high in spans if high - low <= drawing.tolerance])
