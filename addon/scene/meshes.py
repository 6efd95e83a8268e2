"""Meshes from the core to Blender and back."""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import bmesh
import bpy
import numpy as np
from bpy.types import Object
from mathutils.bvhtree import BVHTree

from ...core.geometry.arrays import Floats, Ints, distinct_rows, dot, unit
from ...core.geometry.mesh import Mesh
from ...core.geometry.skins import skin_area
from ...core.model.tolerances import Tolerances

# Corner normals come from the true surface, so those of one smooth face agree to rounding.
SAME_NORMAL = math.cos(math.radians(0.5))
COPLANAR = 1e-12  # how far the unit normals of two triangles in one plane differ, in float64
# Two evaluations of the same operands differ only by rounding and by merged slivers. A skin over
# a hole has no volume, so the areas are compared too.
SAME_VOLUME = 1e-4
SAME_AREA = 1e-3


def snap(values: Floats, grid: float) -> Floats:
    """The nearest multiples of the grid."""
    return np.round(np.asarray(values) / grid) * grid


def fill(data: bpy.types.Mesh, mesh: Mesh) -> None:
    """Replace a Blender mesh's geometry with triangles. Curved faces are shaded smooth."""
    count = len(mesh.triangles)
    data.clear_geometry()
    data.vertices.add(len(mesh.vertices))
    data.vertices.foreach_set("co", mesh.vertices.astype(np.float32).ravel())
    data.loops.add(3 * count)
    _corners(data, "vert").foreach_set("value", mesh.triangles.astype(np.int32).ravel())
    data.polygons.add(count)
    data.polygons.foreach_set("loop_start", np.arange(0, 3 * count, 3, dtype=np.int32))
    curved = np.zeros(count, bool)
    if mesh.normals is not None:
        curved = dot(mesh.normals, np.roll(mesh.normals, 1, axis=1)).min(axis=1) < 1 - 1e-9
    data.polygons.foreach_set("use_smooth", curved)
    data.update(calc_edges=True)
    if mesh.normals is not None and curved.any():
        edges, one, other = _sides(data)
        corners = mesh.normals.reshape(-1, 3)
        following = np.roll(mesh.normals, -1, axis=1).reshape(-1, 3)
        sharp = np.zeros(len(data.edges), bool)
        sharp[edges] = dot(corners[one], following[other]) < SAME_NORMAL
        data.edges.foreach_set("use_edge_sharp", sharp)


def join_flat_triangles(data: bpy.types.Mesh) -> None:
    """Merge triangles into polygons where they lie exactly in one plane, which keeps the shape."""
    corners = _coordinates(data)[_indices(_corners(data, "vert"), "value")]
    a, b, c = corners.reshape(-1, 3, 3).swapaxes(0, 1)
    normals = unit(np.cross(b - a, c - a))
    edges, one, other = _sides(data)
    flat = edges[np.abs(normals[one // 3] - normals[other // 3]).max(axis=1, initial=0) < COPLANAR]
    with edited(data) as editable:
        every = editable.edges
        every.ensure_lookup_table()
        chosen = [every[index] for index in flat.tolist()]
        bmesh.ops.dissolve_limit(editable, angle_limit=0.01, edges=chosen)  # any small limit


def slice_faces(data: bpy.types.Mesh, planes: list[tuple[int, float]]) -> None:
    """Split the faces along planes, each given as an axis and a coordinate."""
    with edited(data) as editable:
        for axis, coordinate in planes:
            normal = np.eye(3)[axis]
            everything = [*editable.verts, *editable.edges, *editable.faces]
            bmesh.ops.bisect_plane(
                editable, geom=everything, plane_co=coordinate * normal, plane_no=normal
            )


@contextmanager
def edited(data: bpy.types.Mesh) -> Iterator[bmesh.types.BMesh]:
    """A mesh as a BMesh, which is written back afterwards."""
    editable = bmesh.new()
    try:
        editable.from_mesh(data)
        yield editable
        editable.to_mesh(data)
    finally:
        editable.free()


def evaluated(obj: Object) -> bpy.types.Mesh:
    """An object's mesh after its modifiers."""
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data


def triangles_of(data: bpy.types.Mesh, mm_per_unit: float) -> Mesh:
    """A Blender mesh as triangles in mm, in its object's own axes."""
    corners = _indices(data.loop_triangles, "vertices", 3).reshape(-1, 3)
    return Mesh(_coordinates(data) * mm_per_unit, corners)


def triangle_corners(data: bpy.types.Mesh) -> Ints:
    """(m, 3) the face corners of the triangles that `triangles_of` gives."""
    return _indices(data.loop_triangles, "loops", 3).reshape(-1, 3)


def move_vertices(data: bpy.types.Mesh, points: Floats) -> None:
    """Put a mesh's vertices at (n, 3) places."""
    data.vertices.foreach_set("co", points.astype(np.float32).ravel())
    data.update()


def is_closed(mesh: Mesh) -> bool:
    """Whether each side of a triangle is also one of a triangle that runs the other way."""
    start, end = mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()
    return np.array_equal(np.sort(start << 32 | end), np.sort(end << 32 | start))


def agrees(solid: Mesh, expected: Mesh) -> bool:
    """Whether a mesh is closed, has the expected volume and area, and no skin or splinter."""
    return bool(
        is_closed(solid)
        and abs(solid.volume - expected.volume) < SAME_VOLUME * expected.volume
        and abs(solid.area - expected.area) < SAME_AREA * expected.area
        and skin_area(solid) <= 2 * skin_area(expected)
        and not has_splinter(solid, expected)
    )


def lies_on(points: Floats, mesh: Mesh, reach: float) -> bool:
    """Whether all of some (n, 3) points are within reach of a mesh's faces."""
    tree = BVHTree.FromPolygons(mesh.vertices.tolist(), mesh.triangles.tolist())
    return all(tree.find_nearest(each, reach)[0] is not None for each in points.tolist())


def has_splinter(solid: Mesh, expected: Mesh) -> bool:
    """Whether a vertex lies off the expected mesh. Comparing areas would miss a needle."""
    tolerances, known = Tolerances.of(np.ptp(expected.vertices, axis=0)), len(expected.vertices)
    corners = np.vstack([expected.vertices, solid.vertices[np.unique(solid.triangles)]])
    first = distinct_rows(np.round(corners / tolerances.chord).astype(np.int64))[0]
    if not len(others := corners[first[first >= known]]):
        return False
    return not lies_on(others, expected, tolerances.rough)


def digest(data: bpy.types.Mesh) -> str:
    """A short text that changes when a mesh's vertices or faces do."""
    return f"{zlib.crc32(coordinate_bytes(data) + face_bytes(data)):x}"


def coordinate_bytes(data: bpy.types.Mesh) -> bytes:
    """The vertices' coordinates, to tell cheaply whether a mesh has changed."""
    values = np.empty(3 * len(data.vertices), np.float32)
    data.vertices.foreach_get("co", values)
    return values.tobytes()


def face_bytes(data: bpy.types.Mesh) -> bytes:
    """The faces' vertex indices and the edge count, to tell whether a mesh has changed."""
    corners = _indices(_corners(data, "vert"), "value") if data.polygons else np.zeros(0, int)
    return np.r_[len(data.edges), _indices(data.polygons, "loop_start"), corners].tobytes()


def _coordinates(data: bpy.types.Mesh) -> Floats:
    return np.frombuffer(coordinate_bytes(data), np.float32).reshape(-1, 3).astype(float)


def _corners(data: bpy.types.Mesh, name: str) -> bpy.types.bpy_prop_collection:
    """Each face corner's "vert" or "edge", as an attribute: faster to copy than `data.loops`."""
    return data.attributes[f".corner_{name}"].data


def _indices(items: bpy.types.bpy_prop_collection, name: str, width: int = 1) -> Ints:
    values = np.empty(width * len(items), np.int32)
    items.foreach_get(name, values)
    return values.astype(np.int64)


def _sides(data: bpy.types.Mesh) -> tuple[Ints, Ints, Ints]:
    """The edges between two faces, and for each the corner at which it starts in either face."""
    edges = _indices(_corners(data, "edge"), "value")
    corners = np.argsort(edges, kind="stable")
    corners = corners[np.bincount(edges)[edges[corners]] == 2]
    return edges[corners[::2]], corners[::2], corners[1::2]
