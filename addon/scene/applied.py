"""A copy of the part as one plain mesh, with its modifiers applied."""

from __future__ import annotations

from functools import partial
from itertools import permutations

import bmesh
import bpy
from bmesh.types import BMEdge, BMesh, BMVert
from bpy.types import Object
from mathutils import Matrix

from ...core.errors import ThreeViewError
from ...core.geometry.arrays import Floats
from ...core.model.tolerances import CHORD
from . import meshes, seams, stack

FLAT_ANGLE = 1e-3  # radians; float32 tilts a narrow face by about a tenth of this
TINY = 12  # in facets' errors: the longest edge that may be closed up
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
    data = _cleaned(data, extent)
    data.name = f"{part.name} Mesh"
    return data


def _cleaned(data: bpy.types.Mesh, extent: float) -> bpy.types.Mesh:
    """The mesh without slivers, tiny edges and needless seams. No step may change the solid."""
    solid = meshes.triangles_of(data, 1)
    steps = (
        partial(_dissolve, sliver=SLIVER * extent),
        *(partial(_merge_tiny_edges, reach=share * CHORD * extent) for share in (0.03, 0.2, 1)),
        partial(seams.lay_anew, flat_angle=FLAT_ANGLE),
    )
    for step in steps:
        clean = data.copy()
        with meshes.edited(clean) as editable:
            step(editable)
            manifold = all(edge.is_contiguous for edge in editable.edges)
        same = manifold and meshes.agrees(meshes.triangles_of(clean, 1), solid)
        bpy.data.meshes.remove(data if same else clean)
        data = clean if same else data
    return data


def _dissolve(editable: BMesh, sliver: float) -> None:
    bmesh.ops.dissolve_degenerate(editable, dist=sliver, edges=editable.edges)
    everything = {"verts": editable.verts, "edges": editable.edges}
    bmesh.ops.dissolve_limit(editable, angle_limit=FLAT_ANGLE, delimit={"MATERIAL"}, **everything)


def _merge_tiny_edges(editable: BMesh, reach: float) -> None:
    """Close up the short edges that two faces' facets leave where they cross.

    A vertex goes to its neighbour if that lies within `reach` of all its faces, and just on those
    that are flat.
    """
    for edge in sorted(editable.edges, key=BMEdge.calc_length):
        if not edge.is_valid or edge.calc_length() > TINY * reach:
            continue
        errors = [(_departure(a, b), a, b) for a, b in permutations(edge.verts)]
        error, going, staying = min(errors, key=lambda each: each[0])
        near = ({each.other_vert(vertex) for each in vertex.link_edges} for vertex in edge.verts)
        triangles = sum(len(face.verts) == 3 for face in edge.link_faces)
        if error < reach and len(set.intersection(*near)) == triangles:
            bmesh.ops.pointmerge(editable, verts=[staying, going], merge_co=staying.co.copy())
    editable.normal_update()


def _departure(going: BMVert, staying: BMVert) -> float:
    """How far one vertex lies off the faces of another. A flat face counts for far more."""
    step = staying.co - going.co
    return max(
        abs(step.dot(f.normal)) * (1 if f.smooth else CHORD / SLIVER) for f in going.link_faces
    )
