"""Strokes as Blender splines, and splines as strokes."""

from __future__ import annotations

import math
from itertools import groupby

import bpy
import numpy as np
from bpy.types import Curve, Spline

from ...core.geometry.arrays import Bools, Floats
from ...core.model.stroke import Stroke
from ...core.read.painter import CUBIC, CUBIC_STEPS

ARC_STEP = math.pi / 4  # a Bezier this long strays from its arc by 4e-6 of the radius
BEZIER_SLACK = 5e-4  # of the extent; Blender's own circles are out of round by about half of it
STRAIGHTNESS = 1e-4  # of a segment's length: handles this near its chord are on it
BEZIER_PARTS = ("handle_left", "co", "handle_right")


def stroke_controls(stroke: Stroke) -> Floats:
    """(n, 2) the points of a stroke's spline. For an arc: handle, knot, handle, and so on."""
    if stroke.kind != "arc":
        return stroke.points
    count = math.ceil(stroke.sweep / ARC_STEP - 1e-6) or 1
    angles = stroke.start + np.arange(count + (not _is_circle(stroke))) * stroke.sweep / count
    spokes = stroke.radius * np.c_[np.cos(angles), np.sin(angles)]
    handles = 4 / 3 * math.tan(stroke.sweep / count / 4) * spokes[:, ::-1] * (-1, 1)
    return stroke.centre + np.stack([spokes - handles, spokes, spokes + handles], 1).reshape(-1, 2)


def add_stroke(curve: Curve, stroke: Stroke, mm_per_unit: float) -> None:
    """Append a stroke to a curve, in its XY plane."""
    points = stroke_controls(stroke) / mm_per_unit
    if stroke.kind != "arc":
        add_polyline(curve, points)
        return
    spline = curve.splines.new("BEZIER")
    spline.bezier_points.add(len(points) // 3 - 1)
    for index, part in enumerate(BEZIER_PARTS):
        spline.bezier_points.foreach_set(part, np.pad(points[index::3], ((0, 0), (0, 1))).ravel())
    spline.use_cyclic_u = _is_circle(stroke)


def add_polyline(curve: Curve, points: Floats) -> None:
    """Append (n, 2) points to a curve."""
    spline = curve.splines.new("POLY")
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", np.c_[points, np.tile((0, 1), (len(points), 1))].ravel())


def controls(spline: Spline) -> Floats:
    """(n, 3) a spline's points, in the order of `stroke_controls`."""
    if spline.type == "BEZIER":
        parts = [_vectors(spline.bezier_points, part, 3) for part in BEZIER_PARTS]
        return np.stack(parts, axis=1).reshape(-1, 3)
    return _vectors(spline.points, "co", 4)[:, :3]


def could_be(spline: Spline, stroke: Stroke) -> bool:
    """Whether a spline is of the type that `add_stroke` makes of a stroke."""
    kind = "BEZIER" if stroke.kind == "arc" else "POLY"
    return spline.type == kind and spline.use_cyclic_u == _is_circle(stroke)


def to_strokes(spline: Spline, to_view: Floats, hidden: bool) -> list[Stroke]:
    """A spline's lines and smooth runs. `to_view` is the (2, 4) map from its axes to mm."""
    points = _traced(spline) if spline.type == "NURBS" else controls(spline)
    points = points @ to_view[:, :3].T + to_view[:, 3]
    if len(points) < 2:
        return []
    if spline.type != "BEZIER":
        return polyline(np.vstack([points, points[:1]]) if spline.use_cyclic_u else points, hidden)
    chain = np.vstack([points[1:], points[:2]])
    count = len(points) // 3 - (not spline.use_cyclic_u)
    strokes = []
    for straight, run in groupby((chain[3 * k : 3 * k + 4] for k in range(count)), _is_straight):
        if straight:
            strokes += [line for segment in run for line in polyline(segment[::3], hidden)]
        else:
            samples = [CUBIC @ segment for segment in run]
            curve = np.vstack([*(each[:-1] for each in samples), samples[-1][-1:]])
            strokes.append(Stroke.curve(curve, hidden, BEZIER_SLACK * np.ptp(curve, axis=0).max()))
    return strokes


def complete_selection(curve: Curve) -> int:
    """Select whole splines that have only lone points selected. Counts those with a selection."""
    count = 0
    for spline in curve.splines:
        points, flag = _knots(spline)
        chosen = np.array([getattr(point, flag) for point in points])
        count += bool(chosen.any())
        if chosen.any() and (spline.type == "NURBS" or not selected_segments(spline).any()):
            points.foreach_set(flag, [True] * len(points))
    return count


def selected_points(curve: Curve) -> Floats:
    """(n, 3) the selected control points, without handles."""
    chosen = [
        point.co[:3]
        for points, flag in map(_knots, curve.splines)
        for point in points
        if getattr(point, flag)
    ]
    return np.reshape(chosen, (-1, 3))


def move_selected(source: Curve, target: Curve) -> None:
    """Move the selected segments to another curve with the same axes."""
    for spline in list(source.splines):
        chosen = selected_segments(spline)
        if not chosen.any():
            continue
        for selected, run in groupby(range(len(chosen)), chosen.__getitem__):
            segments = list(run)
            whole = len(segments) == len(chosen)
            indices = None if whole else [*segments, segments[-1] + 1]
            _copy(spline, target if selected else source, indices)
        source.splines.remove(spline)


def _knots(spline: Spline) -> tuple[bpy.types.bpy_prop_collection, str]:
    """A spline's points, and the name of the flag that selects one."""
    bezier = spline.type == "BEZIER"
    return (spline.bezier_points, "select_control_point") if bezier else (spline.points, "select")


def has_selection(spline: Spline) -> bool:
    """Whether any of a spline's points is selected."""
    points, flag = _knots(spline)
    return any(getattr(point, flag) for point in points)


def selected_segments(spline: Spline) -> Bools:
    """For each of a spline's segments, whether both its ends are selected."""
    points, flag = _knots(spline)
    chosen = np.array([getattr(point, flag) for point in points], bool)
    both = chosen & np.roll(chosen, -1)
    return both if spline.use_cyclic_u else both[:-1]


def _copy(spline: Spline, curve: Curve, indices: list[int] | None = None) -> None:
    """Append a spline to a curve, or an open one through some of its points."""
    points, copy = _knots(spline)[0], curve.splines.new(spline.type)
    rows = np.arange(len(points)) if indices is None else np.array(indices) % len(points)
    copied = _knots(copy)[0]
    copied.add(len(rows) - 1)
    parts, width = (BEZIER_PARTS, 3) if spline.type == "BEZIER" else (("co",), 4)
    for part in parts:
        copied.foreach_set(part, _vectors(points, part, width)[rows].ravel())
    if indices is None:
        for name in ("use_cyclic_u", "use_endpoint_u", "use_bezier_u", "order_u"):
            setattr(copy, name, getattr(spline, name))


def _is_circle(stroke: Stroke) -> bool:
    return stroke.kind == "arc" and stroke.sweep > math.tau - 1e-9


def _vectors(points: bpy.types.bpy_prop_collection, name: str, width: int) -> Floats:
    values = np.empty(len(points) * width, np.float32)
    points.foreach_get(name, values)
    return values.reshape(-1, width).astype(float)


def _is_straight(segment: Floats) -> bool:
    chord = segment[3] - segment[0]
    aside = np.abs((segment - segment[0]) @ (chord[1], -chord[0])).max()
    return bool(aside < STRAIGHTNESS * (chord @ chord) or not np.ptp(segment, axis=0).any())


def polyline(points: Floats, hidden: bool, slack: float = 0.0) -> list[Stroke]:
    """No stroke, a line, or a curve that the core will split at its corners."""
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    if len(points) == 2:
        return [Stroke.line(points[0], points[1], hidden)]
    return [Stroke.curve(points, hidden, slack)] if len(points) > 2 else []


def _traced(spline: Spline) -> Floats:
    """(n, 3) points along a NURBS spline, as Blender evaluates it."""
    curve = bpy.data.curves.new("Trace", "CURVE")
    obj = bpy.data.objects.new("Trace", curve)
    try:
        curve.dimensions = "3D"
        _copy(spline, curve)
        curve.splines[0].resolution_u = CUBIC_STEPS
        return _vectors(obj.to_mesh().vertices, "co", 3)
    finally:
        bpy.data.batch_remove([obj, curve])
