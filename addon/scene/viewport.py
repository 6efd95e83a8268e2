"""Selecting and framing."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import bpy
import numpy as np
from bpy.types import Collection, Context, Object
from mathutils import Vector

from . import tree


def leave_edit_mode(context: Context) -> None:
    """Write back whatever is being edited, and return to Object Mode."""
    active = context.view_layer.objects.active
    if active and active.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


def choose(context: Context, obj: Object, frame: bool = False) -> None:
    """Make an object the only selected one. A primitive is shown for as long as it is chosen."""
    objects = context.view_layer.objects
    leave_edit_mode(context)
    context.view_layer.update()
    if objects.get(obj.name) != obj:  # its collection is excluded
        return
    previous = objects.active
    for each in list(objects.selected):
        each.select_set(False)
    if previous and previous.three_view.kind == "PRIMITIVE":
        previous.hide_set(True)
    obj.hide_set(False)
    if obj.three_view.kind == "PRIMITIVE" and obj.parent and obj.parent.name in objects:
        obj.parent.hide_set(False)  # Apply hides the part
    obj.select_set(True)
    objects.active = obj
    if frame:
        look_at(context, [obj], room=2.0)


def present(context: Context, drawings: Sequence[Collection]) -> None:
    """Select the last of some new parts, and frame them all with their views."""
    parts = [part for drawing in drawings if (part := tree.part_of(drawing))]
    choose(context, parts[-1])
    look_at(context, parts, room=2.4 if len(parts) == 1 else 1.4)


def look_at(context: Context, objects: Iterable[Object], room: float = 1.0) -> None:
    """Aim the screen's 3D views at some objects, with `room` times their extent in sight."""
    screen = context.screen or next((each.screen for each in context.window_manager.windows), None)
    if screen is None:
        return
    graph = context.evaluated_depsgraph_get()
    corners = [
        obj.matrix_world @ Vector(corner)
        for obj in objects
        for corner in obj.evaluated_get(graph).bound_box
    ]
    low, high = np.min(corners, axis=0), np.max(corners, axis=0)
    for space in (area.spaces.active for area in screen.areas if area.type == "VIEW_3D"):
        # The viewport sees 72 mm of film across its width, and about half as much in height.
        distance = room * float(np.linalg.norm(high - low)) * space.lens / 36
        view = space.region_3d
        if view.view_perspective == "CAMERA":
            view.view_perspective = "PERSP"
        view.view_location, view.view_distance = (low + high) / 2, distance
        space.clip_start = min(space.clip_start, distance / 20)
        space.clip_end = max(space.clip_end, distance * 4)
