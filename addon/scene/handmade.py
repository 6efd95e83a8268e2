"""The shapes of meshes that the user has modelled, or has changed in Edit Mode."""

from __future__ import annotations

import bmesh
import bpy
import numpy as np

from ...core.geometry.arrays import components, dot, groups
from ...core.geometry.mesh import Mesh
from ...core.part.shapes import FreeForm, Shape
from ...core.part.shapes.revolving import turned_shape
from . import meshes, nodes
from .primitives import FACE_TOLERANCE, Placement

COPLANAR_ANGLE = 1e-3  # radians; float32 tilts a narrow face by about a tenth of this


def shapes_of(data: bpy.types.Mesh, placement: Placement) -> list[Shape]:
    """A mesh in the core's coordinates: a turned shape for each of its pieces, or else itself.

    A mesh that encloses nothing gives no shape.
    """
    mesh = meshes.triangles_of(data, 1)
    mesh = Mesh(placement.in_core(mesh.vertices), mesh.triangles)
    if not meshes.is_closed(mesh) or mesh.volume <= 0:
        return []
    links = mesh.triangles[:, [0, 0]].ravel(), mesh.triangles[:, 1:].ravel()
    labels = components(len(mesh.vertices), *links)[mesh.triangles[:, 0]]
    pieces = [Mesh(mesh.vertices, mesh.triangles[own]) for _, own in groups(labels)]
    tolerance = max(placement.rounding * placement.mm_per_unit, 1e-6 * np.ptp(mesh.vertices))
    turned = [shape for p in pieces if p.volume > 0 and (shape := turned_shape(p, tolerance))]
    if len(turned) == len(pieces):
        return [*turned]
    normals = _corner_normals(data)[meshes.triangle_corners(data)]
    return [FreeForm(mesh.vertices, mesh.triangles, normals)]


def has_flat_faces(data: bpy.types.Mesh, placement: Placement) -> bool:
    """Whether the corners of each face lie in one plane."""
    mesh, faces = meshes.triangles_of(data, 1), [each.polygon_index for each in data.loop_triangles]
    planes = np.array([(each.center, each.normal) for each in data.polygons])[faces]
    heights = dot(mesh.vertices[mesh.triangles] - planes[:, :1], planes[:, 1:])
    return bool(np.abs(heights).max() < FACE_TOLERANCE * placement.rounding)


def _corner_normals(data: bpy.types.Mesh) -> np.ndarray:
    """(n, 3) the normal at each face corner, of the surface that the faces stand for.

    Faces that are shaded smooth and meet at a blunt angle are the facets of a curved surface. Where
    that runs into a flat face, it is tangent to it.
    """
    editable = bmesh.new()
    editable.from_mesh(data)
    normals = []
    for corner in (corner for face in editable.faces for corner in face.loops):
        own = corner.face.normal
        near = corner.vert.link_faces if corner.face.smooth else ()
        blunt = [face for face in near if face.normal.angle(own, 0) < nodes.SHARP_ANGLE]
        flat = [face for face in blunt if not face.smooth]
        distinct = {tuple(np.round(np.array(f.normal) / COPLANAR_ANGLE)): f for f in flat or blunt}
        normals.append(np.mean([face.normal for face in distinct.values()] or [own], axis=0))
    editable.free()
    return np.array(normals, float)
