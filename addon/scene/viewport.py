"""Selecting and framing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import bpy
import numpy as np
from bpy.types import Collection, Context, Object, SpaceView3D
from mathutils import Euler, Quaternion, Vector

from ...core.errors import ThreeViewError
from ...core.model.drawing import viewpoint
from . import tree

FROM_A_CORNER = Euler((1.05, 0, 0.75)).to_quaternion()  # the front, top and right all show


def leave_edit_mode(context: Context) -> None:
    """Write back whatever is being edited, and return to Object Mode."""
    active = context.view_layer.objects.active
    if active and active.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


@contextmanager
def edits_written(context: Context) -> Iterator[None]:
    """Leave Edit Mode for the length of a block."""
    active, editing = context.view_layer.objects.active, context.mode == "EDIT_CURVE"
    leave_edit_mode(context)
    try:
        yield
    finally:
        if editing:
            context.view_layer.objects.active = active
            bpy.ops.object.mode_set(mode="EDIT")


@contextmanager
def in_object_mode(context: Context) -> Iterator[None]:
    """Leave Edit Mode. If the block is refused, go back to it, where the selection still is."""
    active = context.view_layer.objects.active
    editing = active and active.mode == "EDIT"
    leave_edit_mode(context)
    try:
        yield
    except ThreeViewError:
        if editing:
            bpy.ops.object.mode_set(mode="EDIT")
        raise


def selected_curves(context: Context) -> list[Object]:
    """The curve objects in Edit Mode, or else the selected ones, without fault marks."""
    objects = context.view_layer.objects
    chosen = context.objects_in_mode if context.mode == "EDIT_CURVE" else objects.selected
    return [obj for obj in chosen if obj.type == "CURVE" and obj.three_view.kind != "FAULT"]


def choose(context: Context, obj: Object) -> None:
    """Make an object the only selected one. A primitive is shown for as long as it is chosen."""
    objects = context.view_layer.objects
    leave_edit_mode(context)
    context.view_layer.update()
    if objects.get(obj.name) != obj:  # its collection is excluded
        return
    for each in filter(None, {objects.active, *objects.selected}):
        each.select_set(False)
        if each.three_view.kind == "PRIMITIVE":
            each.hide_set(True)
    obj.hide_set(False)
    if obj.three_view.kind == "PRIMITIVE" and obj.parent and obj.parent.name in objects:
        obj.parent.hide_set(False)  # Apply hides the part
    obj.select_set(True)
    objects.active = obj


def choose_all(context: Context, objects: Sequence[Object]) -> None:
    """Make some objects the only selected ones, and the first of them active."""
    for obj in objects[:1]:
        choose(context, obj)
    for obj in objects[1:]:
        if context.view_layer.objects.get(obj.name) == obj:
            obj.hide_set(False)
            obj.select_set(True)


def show_fault(context: Context, obj: Object) -> None:
    """Choose a fault's curve, and look squarely at it on its view."""
    choose(context, obj)
    axis, side = viewpoint(obj.three_view.view)
    towards = Vector(side * np.eye(3)[axis])
    facing = Quaternion() if towards.z > 0 else towards.to_track_quat("Z", "Y")
    if obj.parent:
        facing = obj.parent.matrix_world.to_quaternion() @ facing
    _look_at(context, [obj], facing, room=2.0, least=obj.data.bevel_depth * 80)
    for space in _spaces(context):
        space.region_3d.view_perspective = "ORTHO"  # so that the view's lines lie on the part's


def present(context: Context, drawings: Sequence[Collection]) -> None:
    """Select the last of some new parts, and frame them all with their views."""
    parts = [part for drawing in drawings if (part := tree.part_of(drawing))]
    choose(context, parts[-1])
    _look_at(context, parts, FROM_A_CORNER, room=2.0 if len(parts) == 1 else 1.2)
    _show_colours(context)


def present_sheet(context: Context, drawing: Collection) -> None:
    """Look down on a flat sheet, with its edges selected so that Tab edits them."""
    objects = tree.members(drawing, "SHEET")
    choose(context, objects[0])
    _look_at(context, objects, objects[0].matrix_world.to_quaternion(), room=0.8)
    for space in _spaces(context):
        space.region_3d.view_perspective = "ORTHO"
    _show_colours(context)


def visit(context: Context, drawing: Collection) -> None:
    """Select and frame a drawing's part, or its sheet if it has no solid."""
    if tree.members(drawing, "SHEET") and not drawing.three_view.source:
        present_sheet(context, drawing)
    elif tree.part_of(drawing):
        present(context, [drawing])


def _show_colours(context: Context) -> None:
    for space in _spaces(context):
        if space.shading.wireframe_color_type == "THEME":  # which is black, on dark grey
            space.shading.wireframe_color_type = "OBJECT"


def _spaces(context: Context) -> list[SpaceView3D]:
    screen = context.screen or next((each.screen for each in context.window_manager.windows), None)
    return [area.spaces.active for area in screen.areas if area.type == "VIEW_3D"] if screen else []


def _look_at(
    context: Context, objects: Sequence[Object], facing: Quaternion, room: float, least: float = 0
) -> None:
    """Aim the 3D views at some objects, with `room` times their extent in sight."""
    graph = context.evaluated_depsgraph_get()
    corners = [
        obj.matrix_world @ Vector(corner)
        for obj in objects
        for corner in obj.evaluated_get(graph).bound_box
    ]
    low, high = np.min(corners, axis=0), np.max(corners, axis=0)
    for space in _spaces(context):
        # The viewport sees 72 mm of film across its width, and some 40 in height.
        distance = room * max(float(np.linalg.norm(high - low)), least) * space.lens / 40
        view = space.region_3d
        if view.view_perspective == "CAMERA":
            view.view_perspective = "PERSP"
        view.view_location, view.view_distance = (low + high) / 2, distance
        view.view_rotation = facing
        space.clip_start = min(space.clip_start, distance / 20)
        space.clip_end = max(space.clip_end, distance * 4)
