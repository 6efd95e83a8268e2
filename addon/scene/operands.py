"""The primitives as they now stand, with the user's edits, for an export with true surfaces."""

from __future__ import annotations

from dataclasses import replace
from itertools import dropwhile

import bpy
import numpy as np
from bpy.types import Collection, Object

from ...core.errors import ThreeViewError
from ...core.output.step import Operand
from . import lines, meshes, nodes, primitives, stack, tree

LEAST_SHIFT = 2  # in steps of the operands' grid; a smaller shift is rounding
FACE_TOLERANCE = 4  # in roundings of a vertex: Blender measures distances in single precision
SHADING = ("WEIGHTED_NORMAL", "NORMAL_EDIT", "EDGE_SPLIT", "TRIANGULATE", "UV_PROJECT", "UV_WARP")
ADVICE = "which has no true surfaces. Undo that, or press Apply and export a mesh."


def of_drawing(drawing: Collection) -> tuple[list[Operand], float, float]:
    """The operands, and the volume and area of their result, in mm.

    They are in the part's own axes, but mirrored and scaled as the part is.
    """
    part = tree.part_of(drawing)
    if part is None:
        raise ThreeViewError("The part was deleted. Reconstruct makes it again.")
    bpy.context.view_layer.update()
    if not np.linalg.det(scaling := stack.scaling_of(part)):
        raise ThreeViewError("The part is scaled flat. Give it a Scale that is not 0.")
    found = _applied_to(part, part)
    found = list(dropwhile(lambda each: each.operation != "union", found))
    with stack.at_rest(part):
        solid = meshes.triangles_of(meshes.evaluated(part), lines.scale_of(drawing))
    if not found or solid.volume <= 0:
        raise ThreeViewError("The part is empty. Reconstruct it, or switch on a primitive.")
    solid = replace(solid, vertices=solid.vertices @ scaling.T)
    return [_scaled(each, scaling) for each in found], abs(solid.volume), solid.area


def _scaled(operand: Operand, scaling: np.ndarray) -> Operand:
    clips = tuple(_scaled(clip, scaling) for clip in operand.clips)
    return replace(operand, clips=clips, pose=scaling @ operand.pose)


def _applied_to(obj: Object, part: Object) -> list[Operand]:
    """The operands of an object's modifiers, in order."""
    found = []
    for modifier in obj.modifiers:
        shading = modifier.type in SHADING or modifier == nodes.find(obj, nodes.SHARP_EDGES)
        if shading or not modifier.show_viewport:
            continue
        if modifier.type != "BOOLEAN":
            raise ThreeViewError(f'"{obj.name}" has the modifier "{modifier.name}", {ADVICE}')
        tools = [modifier.object] if modifier.object else []
        if modifier.operand_type == "COLLECTION":
            tools = list(modifier.collection.all_objects) if modifier.collection else []
        tools = sorted((t for t in tools if t.type == "MESH"), key=lambda t: t.three_view.order)
        found += [_operand(tool, modifier.operation.lower(), part) for tool in tools]
    return found


def _operand(obj: Object, operation: str, part: Object) -> Operand:
    if not obj.three_view.source or obj == part:
        raise ThreeViewError(f'"{obj.name}" is a mesh of your own, {ADVICE}')
    primitive, placement = primitives.stored(obj)
    made = placement.local(primitive.shape.mesh(placement.grid))
    present = meshes.triangles_of(obj.data, 1)
    moved = not len(present.vertices) or any(
        np.abs(end(present.vertices, 0) - end(made.vertices, 0)).max() > placement.rounding
        for end in (np.min, np.max)
    )
    # Mirroring in Edit Mode changes neither the box nor the volume.
    moved = moved or not meshes.lies_on(present.vertices, made, FACE_TOLERANCE * placement.rounding)
    if moved or abs(present.volume - made.volume) > 10 * meshes.SAME_VOLUME * made.volume:
        raise ThreeViewError(f'"{obj.name}" was changed in Edit Mode to a mesh, {ADVICE}')
    pose, scale = _pose(obj, part), placement.mm_per_unit
    shift = pose[:3, :3] @ (placement.offset - scale * np.array(placement.origin))
    shift += scale * pose[:3, 3]
    shift[np.abs(shift) < LEAST_SHIFT * placement.grid] = 0
    clips = tuple(_applied_to(obj, part))
    place = np.c_[pose[:3, :3], shift]
    return Operand(f'"{obj.name}"', operation, primitive.shape, clips, place)  # type: ignore[arg-type]


def _pose(obj: Object, part: Object) -> np.ndarray:
    """(4, 4) from an object's axes to the part's; exact for the part's descendants."""
    if obj.parent is None or obj.parent == part or obj.constraints:
        return np.vstack([lines.pose(obj, part), (0, 0, 0, 1)])
    return _pose(obj.parent, part) @ np.array(obj.matrix_parent_inverse @ obj.matrix_basis)
