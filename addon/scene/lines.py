"""The views as curve objects around the part."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from bpy.types import Collection, Object
from mathutils import Matrix

from ...core.errors import LayoutError
from ...core.geometry.arrays import Floats
from ...core.model.drawing import ACROSS, Drawing, viewpoint
from ..settings import as_typed
from . import nodes, splines, tree

STAND_OFF = 0.6  # of the part's diagonal, so that no view covers it when seen from a corner
FLATNESS = 1e-4  # of their extent: how far the lines of one view may lie from one plane
USUAL_VIEWS = ("right", "front", "top")  # along each axis
COLOURS = {"VISIBLE": (1, 1, 1, 1), "HIDDEN": (0.4, 0.6, 1, 1), "IGNORED": (0.1, 0.1, 0.1, 1)}


def scale_of(drawing: Collection) -> float:
    """The millimetres per Blender unit at which the drawing was built."""
    return as_typed(drawing.three_view.mm_per_unit)


def stand(obj: Object, view: str, size: Floats, mm_per_unit: float) -> None:
    """Put an object's XY plane on a view's projection plane, on the viewer's side of the part."""
    axis, side = viewpoint(view)
    u, v = np.eye(3)[list(ACROSS[axis])]
    place = (side > 0) * size[axis] + side * STAND_OFF * np.linalg.norm(size)
    obj.rotation_euler = Matrix(np.array([u, v, np.cross(u, v)]).T).to_euler()
    obj.location[axis] = place / mm_per_unit


def tags(view: str) -> dict[str, Any]:
    """The properties in which an object stores its view's name."""
    side, _, caption = view.partition(" ")
    return {"view": side, "caption": caption}


def name_of(obj: Object) -> str:
    """The name of an object's view: the reverse of `tags`."""
    return f"{obj.three_view.view} {obj.three_view.caption}".strip()


def new_curve(name: str) -> bpy.types.Curve:
    """A curve whose points stay in one plane."""
    curve = bpy.data.curves.new(name, "CURVE")
    curve.dimensions, curve.fill_mode = "2D", "NONE"
    return curve


def build(drawing: Collection, part: Object, source: Drawing) -> None:
    """Replace the curves: for each view, an object of visible and one of hidden lines."""
    home, scale = tree.folder(drawing, "VIEWS"), scale_of(drawing)
    tree.remove(tree.members(drawing, "LINES"))
    for view in source.views:
        for style in ("VISIBLE", "HIDDEN"):
            strokes = [each for each in view.strokes if each.hidden == (style == "HIDDEN")]
            if strokes:
                what = "section" if view.cuts and style == "VISIBLE" else style
                name = f"{view.name} {what}".title()
                obj = tree.new_member(name, new_curve(name), "LINES", part, **tags(view.name))
                for stroke in strokes:
                    splines.add_stroke(obj.data, stroke, scale)
                stand(obj, view.name, source.size, scale)
                if view.cuts:
                    obj.location[view.axis] = view.cuts[0].level / scale
                set_style(obj, style)
                home.objects.link(obj)


def set_style(obj: Object, style: str) -> None:
    """Declare all of a curve object's lines visible, hidden or ignored."""
    obj.three_view.style, obj.color = style, COLOURS[style]
    nodes.set_dashed(obj, style == "HIDDEN")


def twin(obj: Object, style: str, view: str = "") -> Object:
    """The curve object in the same plane with lines of another style or view; new if need be."""
    about, home = obj.three_view, obj.users_collection[0]
    view = view or name_of(obj)
    for other in home.objects:
        theirs = other.three_view
        alike = other.type == "CURVE" and (theirs.kind, name_of(other)) == (about.kind, view)
        if alike and theirs.style == style and other.matrix_world == obj.matrix_world:
            return other
    other = obj.copy()
    other.data = obj.data.copy()
    other.data.splines.clear()
    other.name = other.data.name = (
        f"{obj.name.removesuffix(' ' + about.style.title())} {style.title()}"
    )
    set_style(other, style)
    home.objects.link(other)
    return other


def lies_on_view(obj: Object, drawing: Collection) -> bool:
    """Whether a curve object is flat and, seen along its view, overlaps a drawing's curves."""
    part = tree.part_of(drawing)
    points = points_of(obj, part)
    others = np.vstack([points[:0], *(points_of(each, part) for each in objects_of(drawing))])
    if not len(points) or not len(others):
        return False
    near = (points.max(axis=0) >= others.min(axis=0)) & (points.min(axis=0) <= others.max(axis=0))
    return any(near[list(ACROSS[axis])].all() for axis in flat_axes(points))


def adopt(drawing: Collection, obj: Object) -> None:
    """Add a user's curve object to a drawing's views. It stays in its own collections too."""
    tree.folder(drawing, "VIEWS").objects.link(obj)
    attach(drawing, obj)


def attach(drawing: Collection, obj: Object) -> None:
    """Parent a curve object to the part, without moving it, unless it has a parent."""
    part = tree.part_of(drawing)
    if part and obj.parent is None:
        obj.parent, obj.matrix_parent_inverse = part, part.matrix_world.inverted_safe()


def plane_of(drawing: Collection, view: str) -> float | None:
    """Where a view's curves stand along its axis, in the part's units."""
    part, objects = tree.part_of(drawing), objects_of(drawing)
    for obj in objects:
        drawn = obj.data.splines and obj.three_view.style != "IGNORED"
        if drawn and view_of(obj, part, objects) == view:
            first = np.append(splines.controls(obj.data.splines[0])[0], 1)
            return float(pose(obj, part)[viewpoint(view)[0]] @ first)
    return None


def objects_of(drawing: Collection) -> list[Object]:
    """The curve objects that make the drawing: its own, and any other among its views."""
    beside = [obj for each in tree.folders(drawing, "VIEWS") for obj in each.all_objects]
    found = dict.fromkeys(tree.members(drawing, "LINES") + beside)
    return [obj for obj in found if obj.type == "CURVE" and obj.three_view.kind != "FAULT"]


def pose(obj: Object, part: Object | None) -> Floats:
    """(3, 4) the map from an object's axes to the part's, in Blender units."""
    if obj.parent == part:  # exact, wherever the part has been moved
        matrix = obj.matrix_parent_inverse @ obj.matrix_basis if part else obj.matrix_basis
    else:
        matrix = (part.matrix_world.inverted_safe() if part else Matrix()) @ obj.matrix_world
    return np.array(matrix)[:3]


def points_of(obj: Object, part: Object | None) -> Floats:
    """(n, 3) a curve object's control points in the part's axes."""
    points = np.vstack([np.zeros((0, 3)), *map(splines.controls, obj.data.splines)])
    return np.c_[points, np.ones(len(points))] @ pose(obj, part).T


def flat_axes(points: Floats) -> list[int]:
    """The axes along which some points have no extent."""
    extent = np.ptp(points, axis=0) if len(points) else np.zeros(3)
    return np.flatnonzero(extent <= FLATNESS * extent.max()).tolist()


def view_of(obj: Object, part: Object | None, others: Sequence[Object]) -> str:
    """The view that a curve object belongs to: the one it names, or the nearest that it fits."""
    if obj.three_view.view != "auto":
        return name_of(obj)
    points = points_of(obj, part)
    axes = flat_axes(points)
    if not axes:
        raise LayoutError(
            f'"{obj.name}" lies in no front, top or side plane. Flatten it, or choose its view.'
        )
    planes = [
        (abs(theirs[0, axis] - points[0, axis]), named)
        for other in others
        if other.three_view.view != "auto"
        and (axis := viewpoint(named := name_of(other))[0]) in axes
        and len(points)
        and len(theirs := points_of(other, part))
    ]
    # A lone line fits two planes. If it lies in neither, the way its object faces decides.
    facing = max(axes, key=lambda axis: abs(pose(obj, part)[axis, 2]))
    close = FLATNESS * np.ptp(points, axis=0).max() if len(points) else 0
    fitting = [each for each in planes if each[0] <= close or viewpoint(each[1])[0] == facing]
    return min(fitting)[1] if fitting else USUAL_VIEWS[facing]
