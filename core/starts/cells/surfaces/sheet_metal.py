"""Recognise the drawing of a part of one thickness, after Tamura, Kanoh and Nishihara."""

from __future__ import annotations

import math

import numpy as np

from ....geometry.arrays import Bools, Floats, norm, unit
from ....geometry.profiles import left_of
from ....model.drawing import Drawing
from ....model.tolerances import APART
from ....settings import Settings

_MAX_THICKNESS = 0.08  # of the diagonal
_MIN_FLANGE = 4  # the length of a flange, in thicknesses
_MOST_LINES = 400  # of a view, the longest first


def _flanges(drawing: Drawing) -> Floats:
    """(n, 6) thickness, length, normal and lower offset of the strips between parallel lines."""
    found = [np.zeros((0, 6))]
    for view in drawing.views:
        lines = sorted((s for s in view.strokes if s.kind == "line"), key=lambda s: -s.length)
        ends = np.reshape([s.points for s in lines[:_MOST_LINES]], (-1, 2, 2))
        ways = unit(ends[:, 1] - ends[:, 0])
        # [a, b, end]: where line b's ends lie, along and across line a
        along, across = (np.einsum("ak,bek->abe", w, ends) for w in (ways, left_of(ways)))
        own = np.arange(len(ends))
        offset, span = across[own, own, 0], along[own, own]
        apart = across[..., 0] - offset[:, None]
        shared = np.minimum(along.max(2), span[:, 1:]) - np.maximum(along.min(2), span[:, :1])
        parallel = np.ptp(across, axis=2) < APART * drawing.tolerance
        gap = np.abs(apart)
        thin = (gap > 10 * drawing.tolerance) & (gap < _MAX_THICKNESS * drawing.diagonal)
        a, b = np.nonzero(np.triu(parallel & thin & (shared > _MIN_FLANGE * gap)))
        normals = np.zeros((len(a), 3))
        normals[:, view.across] = left_of(ways[a])
        lower = offset[a] + np.minimum(apart[a, b], 0)
        found.append(np.c_[gap[a, b], shared[a, b], normals, lower])
    return np.vstack(found)


def omits_thickness_lines(drawing: Drawing, thickness: float) -> bool:
    """Whether hidden lines across the thickness are so rare that the drafter must skip them."""
    hidden = [stroke.length for view in drawing.views for stroke in view.strokes if stroke.hidden]
    return sum(abs(length - thickness) <= APART * drawing.tolerance for length in hidden) <= 2


def sheet_thickness(drawing: Drawing, settings: Settings) -> float:
    """The thickness in the settings, or the commonest gap between parallel lines, or 0."""
    if settings.thickness or not settings.sheet_metal:
        return settings.thickness * settings.sheet_metal
    flanges = _flanges(drawing)
    gaps, lengths = flanges[flanges[:, 0] * _MIN_FLANGE < np.median(drawing.size), :2].T
    if not len(gaps):
        return 0.0
    order = np.argsort(gaps, kind="stable")
    sums = np.r_[0, np.cumsum(lengths[order])]
    low, high = (np.searchsorted(gaps[order], gaps + s * drawing.tolerance) for s in (-3, 3))
    return float(gaps[(sums[high] - sums[low]).argmax()])


def within_sheet(drawing: Drawing, thickness: float, points: Floats) -> Bools:
    """Whether each (n, 3) point lies between two faces that are the thickness apart."""
    reach = APART * drawing.tolerance
    flanges = _flanges(drawing)
    slabs = list(flanges[np.abs(flanges[:, 0] - thickness) <= reach, 2:])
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
