"""A plate, with or without holes, which needs no search.

If both side views have only lines along the plate's thickness, besides its two faces, then every
other face stands square to the plate. The third view's loops then leave just one solid.
"""

from __future__ import annotations

import numpy as np
import shapely

from ..evidence.tracing import TracedView, Tracing
from ..model.drawing import Drawing, View
from ..part.forms import extruded, revolved
from ..part.shapes import Primitive

_MANY = 8  # holes; with fewer, the cells are quick enough for a plate that they model better


def perforated_plate(drawing: Drawing) -> tuple[Primitive, ...] | None:
    """The primitives of the only solid that the views can show, if it is such a plate."""
    if sorted(view.axis for view in drawing.views) != [0, 1, 2]:
        return None
    for traced in Tracing(drawing).views:
        view = traced.view
        sides = (side for side in drawing.views if side is not view)
        if all(_is_edge_on(side, view.axis, drawing) for side in sides):
            return None if traced.hidden else _plate(traced)
    return None


def _is_edge_on(side: View, axis: int, drawing: Drawing) -> bool:
    """Whether each stroke runs through the whole thickness, or along one of the two faces."""
    if not side.strokes or any(stroke.kind != "line" for stroke in side.strokes):
        return False
    ends, k = np.array([stroke.points for stroke in side.strokes]), side.across.index(axis)
    slack, levels = 2 * drawing.tolerance, ends[..., k]
    on_faces = np.minimum(np.abs(levels), np.abs(levels - drawing.size[axis])) < slack
    return bool(on_faces.all() and (np.ptp(ends, axis=1).min(1) < slack).all())


def _plate(traced: TracedView) -> tuple[Primitive, ...] | None:
    tracing, axis = traced.tracing, traced.view.axis
    face = max(traced.faces, key=lambda face: len(face.interiors), default=None)
    if face is None or len(face.interiors) != len(traced.faces) - 1:
        return None
    thickness, beyond = float(tracing.drawing.size[axis]), tracing.tolerances.overshoot
    found = extruded(shapely.Polygon(face.exterior), axis, (0, thickness), "base", tracing)
    circles, through = traced.circles, (-beyond, thickness + beyond)
    for ring in face.interiors:
        points = shapely.get_coordinates(ring)
        middle = (points.min(0) + points.max(0)) / 2
        own = circles[np.abs(circles[:, :2] - middle).max(1) < tracing.same]
        radii = np.linalg.norm(points - middle, axis=1)
        if len(own) and np.abs(radii - own[0, 2]).max() < 1.2 * tracing.tolerances.chord:
            profile = shapely.box(0, through[0], own[0, 2], through[1])
            found += revolved(profile, axis, own[0, :2], "hole", tracing)
        else:
            found += extruded(shapely.Polygon(ring), axis, through, "cut", tracing)
    return tuple(found) if len(found) > _MANY or _is_plain(found, traced) else None


def _is_plain(primitives: list[Primitive], traced: TracedView) -> bool:
    """Whether it has only round holes, no free curve, and no outline that is a part-round shape."""
    kinds = [stroke.kind for stroke in traced.view.strokes]
    if not primitives or "curve" in kinds:
        return False
    part_round = 0 < kinds.count("line") <= 2 and len(traced.circles) <= len(primitives)
    return not part_round and all(hole.role == "hole" for hole in primitives[1:])
