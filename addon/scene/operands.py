"""The part as it now stands, with all the user's edits, in the core's shapes and coordinates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import dropwhile

import numpy as np
from bpy.types import Collection, Modifier, Object

from ...core.errors import ThreeViewError
from ...core.geometry.arrays import Floats
from ...core.output.step import Operand
from ...core.part.shapes import FreeForm, Primitive, Shape
from ...core.part.shapes.posing import posed
from . import handmade, lines, meshes, nodes, primitives, stack, tree
from .primitives import Placement

LEAST_SHIFT = 2  # in steps of the operands' grid; a smaller shift is rounding
SHADING = ("WEIGHTED_NORMAL", "NORMAL_EDIT", "EDGE_SPLIT", "TRIANGULATE", "UV_PROJECT", "UV_WARP")
ADVICE = "Undo that, or press Apply and export a mesh."
Threads = Mapping[int, tuple[str, float]]  # `Operand.thread` by the id of its feature


def for_export(
    drawing: Collection, placement: Placement, threads: Threads, origin: Floats
) -> tuple[list[Operand], float, float]:
    """The operands, and the volume and area of their result, in mm from a (3,) origin.

    They are mirrored and scaled as the part is. Raises ThreeViewError for what STEP cannot hold.
    """
    part = stack.present_part(drawing)
    if not np.linalg.det(scaling := stack.scaling_of(part)):
        raise ThreeViewError("The part is scaled flat. Give it a Scale that is not 0.")
    for modifier in _other_modifiers(part):
        raise ThreeViewError(
            f'"{part.name}" has the modifier "{modifier.name}", which gives only a mesh. {ADVICE}'
        )
    found = _from_first_join(_applied_to(part, part, placement, threads))
    with stack.at_rest(part):
        solid = meshes.triangles_of(meshes.evaluated(part), placement.mm_per_unit)
    if not found or solid.volume <= 0:
        raise ThreeViewError("The part is empty. Reconstruct it, or switch on a primitive.")
    solid = replace(solid, vertices=solid.vertices @ scaling.T)
    return [_placed(each, scaling, origin) for each in found], abs(solid.volume), solid.area


def solid_of(part: Object, placement: Placement) -> list[Primitive]:
    """The primitives that give the solid which the part object shows."""
    if not any(_other_modifiers(part)):
        found = _from_first_join(_applied_to(part, part, placement, None))
        return [_primitive(each, placement.grid) for each in found]
    shapes = handmade.shapes_of(meshes.evaluated(part), placement)
    return [Primitive("mesh", "base", "union", shape) for shape in shapes]


def primitive_of(obj: Object, part: Object) -> Primitive | None:
    """A primitive as the user has placed and modelled it; None if it encloses nothing."""
    stored, placement = primitives.stored(obj)
    shape, kind = stored.shape, stored.kind
    if primitives.is_remodelled(obj):
        if not (shapes := handmade.shapes_of(obj.data, placement)):
            return None
        shape, kind = shapes[0], "mesh" if isinstance(shapes[0], FreeForm) else kind
    clips = (primitive_of(clip, part) for clip in primitives.clips_of(obj))
    shape = posed(shape, pose_of(obj, part, placement), placement.grid)
    operation = obj.three_view.operation.lower()
    return Primitive(kind, stored.role, operation, shape, tuple(filter(None, clips)))


def is_plain(drawing: Collection, part: Object) -> bool:
    """Whether the primitives that are switched on shape the part, and nothing else does."""
    steps = tree.members(drawing, "PRIMITIVE")
    on = [(obj, obj.three_view.operation) for obj in steps if obj.three_view.enabled]
    used = [(tool, each.operation) for each in _shaping(part) for tool in stack.tools_of(each)]
    added = (len(list(_shaping(obj))) != len(primitives.clips_of(obj)) for obj in steps)
    return used == on and not any(_other_modifiers(part)) and not any(added)


def pose_of(obj: Object, part: Object, placement: Placement) -> Floats:
    """(3, 4) how the user has moved an object's shape, in the core's coordinates."""
    pose, scale = _matrix(obj, part), placement.mm_per_unit
    shift = pose[:3, :3] @ (placement.offset - scale * np.array(placement.origin))
    shift += scale * pose[:3, 3] - placement.offset
    shift[np.abs(shift) < LEAST_SHIFT * placement.grid] = 0
    return np.c_[pose[:3, :3], shift]


def _shaping(obj: Object) -> Iterator[Modifier]:
    """An object's modifiers that are switched on and change more than its shading."""
    shading = nodes.find(obj, nodes.SHARP_EDGES)
    return (m for m in obj.modifiers if m.show_viewport and m.type not in SHADING and m != shading)


def _other_modifiers(obj: Object) -> Iterator[Modifier]:
    return (modifier for modifier in _shaping(obj) if modifier.type != "BOOLEAN")


def _from_first_join(operands: list[Operand]) -> list[Operand]:
    return list(dropwhile(lambda each: each.operation != "union", operands))


def _placed(operand: Operand, scaling: Floats, origin: Floats) -> Operand:
    clips = tuple(_placed(clip, scaling, origin) for clip in operand.clips)
    pose = scaling @ (operand.pose - np.c_[np.zeros((3, 3)), origin])
    return replace(operand, clips=clips, pose=pose)


def _primitive(operand: Operand, grid: float) -> Primitive:
    clips = tuple(_primitive(clip, grid) for clip in operand.clips)
    return Primitive("", "", operand.operation, posed(operand.shape, operand.pose, grid), clips)


def _applied_to(
    obj: Object, part: Object, placement: Placement, threads: Threads | None
) -> list[Operand]:
    """The operands of an object's Boolean modifiers. With `threads`, they are for STEP."""
    found = (
        _operand(tool, modifier.operation.lower(), part, placement, threads)
        for modifier in _shaping(obj)
        for tool in stack.tools_of(modifier)
        if tool not in (obj, part)
    )
    return list(filter(None, found))


def _operand(
    obj: Object, operation: str, part: Object, placement: Placement, threads: Threads | None
) -> Operand | None:
    about, name = obj.three_view, f'"{obj.name}"'
    former: Shape | None = None
    if about.source:
        primitive, placement = primitives.stored(obj)
        former = primitive.shape
    modified = any(_other_modifiers(obj))
    shapes, pose = [former] if former else [], pose_of(obj, part, placement)
    if by_hand := modified or not former or primitives.is_remodelled(obj):
        data = meshes.evaluated(obj) if modified else obj.data
        shapes = handmade.shapes_of(data, placement)
        flaw = "is no closed solid" if not shapes else "has a face that is not flat"
        if threads is not None and not (shapes and handmade.has_flat_faces(data, placement)):
            whose = "was changed in Edit Mode, and " * bool(former and not modified)
            raise ThreeViewError(f"{name} {whose}{flaw}. {ADVICE}")
        if not former:  # in the part's axes, its faces can be snapped on to the others
            shapes, pose = [posed(each, pose, placement.grid) for each in shapes], np.eye(3, 4)
    if not shapes:
        return None
    more = [Operand(name, "union", shape, (), pose) for shape in shapes[1:]]
    more += [] if modified else _applied_to(obj, part, placement, threads)
    thread = (threads or {}).get(about.feature, ("", 0.0))
    by_hand = by_hand and isinstance(shapes[0], FreeForm)
    return Operand(name, operation, shapes[0], tuple(more), pose, thread, by_hand, former)  # type: ignore[arg-type]


def _matrix(obj: Object, part: Object) -> Floats:
    """(4, 4) from an object's axes to the part's; exact for the part's descendants."""
    if obj.parent is None or obj.parent == part or obj.constraints:
        return np.vstack([lines.pose(obj, part), (0, 0, 0, 1)])
    return _matrix(obj.parent, part) @ np.array(obj.matrix_parent_inverse @ obj.matrix_basis)
