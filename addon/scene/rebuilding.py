"""Makes the primitives' objects follow a changed part. Those that it leaves alone stay."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Collection, Object
from mathutils import Matrix, Vector

from ...core.geometry.mesh import Mesh
from ...core.part.shapes import FreeForm, Primitive
from ..designing import Revision
from . import meshes, names, operands, primitives, stack, tree
from .primitives import Placement, SharedMeshes


def rebuild(
    drawing: Collection, objects: Sequence[Object], new: Revision, placement: Placement
) -> None:
    """Change, add and remove objects. `objects` are those of the primitives that stood before."""
    part, home = stack.present_part(drawing), tree.folder(drawing, "PRIMITIVES")
    shared, stacked = SharedMeshes(), _stacking(drawing)
    reach = stack.reach_of(part, new.primitives, placement)
    _remove(_without_heir(objects, new))
    for order, (step, name) in enumerate(zip(new.primitives, names.numbered(new.primitives))):
        if order in new.heirs:
            obj = objects[new.heirs[order]]
            if order in new.changed:
                _reshape(obj, part, step, placement, shared)
        else:
            own = placement.about(step.shape.anchor, reach)
            obj = primitives.new_object(name, "PRIMITIVE", step, own, part, order, shared)
            obj.three_view.score = 1
            home.objects.link(obj)
        if len(primitives.clips_of(obj)) != len(step.clips):
            _remove_clips(obj)
            stack.add_clips(home, obj, step, placement, shared, reach)
            stack.hide(primitives.clips_of(obj))
        obj.three_view.order, obj.three_view.feature = order, new.owners[order]
    if _stacking(drawing) != stacked:
        stack.restack(drawing)
        stack.hide(set(tree.members(drawing, "PRIMITIVE")) - set(objects))


def follow(
    drawing: Collection,
    objects: Sequence[Object],
    new: Revision,
    placement: Placement,
    done: Sequence[Object],
) -> None:
    """Like `rebuild`, but it adds and removes nothing: see `following`.

    The objects that are `done` have their new shapes already. One that is no longer needed gets an
    empty mesh and loses its shape, until `sweep` removes it.
    """
    part, shared = stack.present_part(drawing), SharedMeshes()
    for order, index in new.heirs.items():
        objects[index].three_view.feature = new.owners[order]
        if order in new.changed and objects[index] not in done:
            _reshape(objects[index], part, new.primitives[order], placement, shared)
    for obj in _without_heir(objects, new):
        primitives.own_mesh(obj).clear_geometry()
        obj.three_view.source = ""
        obj.three_view.dimensions.clear()


def sweep(drawing: Collection) -> None:
    """Remove the objects that `follow` has emptied, and the meshes that were replaced."""
    _remove([obj for obj in tree.members(drawing, "PRIMITIVE") if not obj.three_view.source])
    if unused := [
        data for data in bpy.data.meshes if primitives.DISCARDED in data and not data.users
    ]:
        bpy.data.batch_remove(unused)


def round_until_right(
    drawing: Collection, part: Object, expected: Mesh, placement: Placement
) -> None:
    """Round the vertices in other ways until Blender's solid is the expected one, if it can be."""
    objects = tree.members(drawing, "PRIMITIVE")
    objects = [obj for obj in objects if obj.three_view.made == meshes.digest(obj.data)]
    if stack.gives(part, expected, placement):
        return
    for variant in stack.variants(placement, len(objects)):
        shared = SharedMeshes()
        for obj in objects:
            step = operands.primitive_of(obj, part)
            if step and not isinstance(step.shape, FreeForm):
                _reshape(obj, part, step, variant, shared)
        if stack.gives(part, expected, placement):
            return


def _without_heir(objects: Sequence[Object], new: Revision) -> list[Object]:
    return [objects[index] for index in set(range(len(objects))) - set(new.heirs.values())]


def _reshape(
    obj: Object, part: Object, step: Primitive, placement: Placement, shared: SharedMeshes
) -> None:
    """Give an object another primitive. A mesh that the user has modelled keeps its faces."""
    shape, (stored, before) = step.shape, primitives.stored(obj)
    if isinstance(shape, FreeForm) and primitives.is_remodelled(obj):
        if len(shape.corners) == len(obj.data.vertices):
            pose = operands.pose_of(obj, part, before)
            points = (shape.corners - pose[:, 3]) @ np.linalg.pinv(pose[:, :3]).T
            meshes.move_vertices(primitives.own_mesh(obj), before.in_part(points) - before.origin)
            return
    elif isinstance(shape, FreeForm) and not isinstance(stored.shape, FreeForm):
        # Only the user's scaling makes it a mesh. It is moved whole, to keep its true surfaces.
        standing = operands.primitive_of(obj, part)
        assert standing is not None
        obj.location += Vector((shape.anchor - standing.shape.anchor) / before.mm_per_unit)
        return
    own = placement.about(shape.anchor, stack.reach_of(part, [step], placement))
    own = replace(own, slices=before.slices)
    primitives.replace_shape(obj, step, own, shared)
    parent = obj.parent if obj.three_view.kind == "CLIP" else None
    place = np.subtract(own.origin, parent.location if parent else 0)
    obj.matrix_parent_inverse, obj.matrix_basis = Matrix(), Matrix.Translation(place)
    obj.location = place
    for clip, tool in zip(step.clips, primitives.clips_of(obj)):
        _reshape(tool, part, clip, placement, shared)


def _stacking(drawing: Collection) -> list[tuple[int, str]]:
    steps = tree.members(drawing, "PRIMITIVE")
    return [(obj.session_uid, obj.three_view.operation) for obj in steps]


def _remove_clips(obj: Object) -> None:
    clips = primitives.clips_of(obj)
    for modifier in [each for each in obj.modifiers if getattr(each, "object", None) in clips]:
        obj.modifiers.remove(modifier)
    tree.remove(clip for clip in clips if clip.parent == obj)


def _remove(objects: Sequence[Object]) -> None:
    clips = [clip for obj in objects for clip in primitives.clips_of(obj) if clip.parent == obj]
    tree.remove([*objects, *clips])
