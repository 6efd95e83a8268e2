"""A copy of the part as one plain mesh, with its modifiers applied."""

from __future__ import annotations

import bmesh
import bpy
from bpy.types import Object
from mathutils import Matrix

from ...core.errors import ThreeViewError
from ...core.geometry.arrays import Floats
from . import meshes, stack

FLAT_ANGLE = 1e-3  # radians; float32 tilts a narrow face by about a tenth of this
SLIVER = 2e-6  # of the part's extent: two steps of the grid that the operands lie on


def copy_of(part: Object, origin: Floats) -> Object:
    """An object, in no collection yet, with the part's solid, materials and place.

    Its origin is at a (3,) point in the part's axes.
    """
    world, data = part.matrix_world.copy(), mesh_of(part)
    data.transform(Matrix.Translation(-origin))
    result = bpy.data.objects.new(data.name, data)
    result.matrix_world = world @ Matrix.Translation(origin)
    return result


def mesh_of(part: Object) -> bpy.types.Mesh:
    """The part's solid as a new mesh."""
    with stack.at_rest(part):
        evaluated = part.evaluated_get(bpy.context.evaluated_depsgraph_get())
        data, extent = bpy.data.meshes.new_from_object(evaluated), max(evaluated.dimensions)
    if meshes.triangles_of(data, 1).volume <= 0:
        bpy.data.meshes.remove(data)
        raise ThreeViewError("The part is empty. Switch on a primitive that joins it.")
    data = _cleaned(data, SLIVER * extent)
    data.name = f"{part.name} Mesh"
    return data


def _cleaned(data: bpy.types.Mesh, sliver: float) -> bpy.types.Mesh:
    """The mesh without slivers and seams in flat faces; or as it is, if that would change it."""
    clean = data.copy()
    with meshes.edited(clean) as editable:
        bmesh.ops.dissolve_degenerate(editable, dist=sliver, edges=editable.edges)
        bmesh.ops.dissolve_limit(
            editable,
            angle_limit=FLAT_ANGLE,
            verts=editable.verts,
            edges=editable.edges,
            delimit={"MATERIAL"},
        )
        manifold = all(edge.is_manifold for edge in editable.edges)
    same = manifold and meshes.agrees(meshes.triangles_of(clean, 1), meshes.triangles_of(data, 1))
    bpy.data.meshes.remove(data if same else clean)
    return clean if same else data
