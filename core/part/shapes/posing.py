"""Shapes that the user has moved, turned or scaled. A pose is a (3, 4) affine map in mm."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...geometry.arrays import Floats
from ...geometry.mesh import Mesh
from .base import Shape
from .flat import Box, Extrusion
from .free_form import FreeForm
from .moving import moved_shape
from .outline import Outline, Ring
from .turned import Turned

POSE_TOLERANCE = 1e-6  # the precision of a float32 pose


def posed(shape: Shape, pose: Floats, grid: float) -> Shape:
    """A shape in a pose: of its own kind if that can hold the pose, and otherwise as a mesh."""
    if (pose == np.eye(3, 4)).all():
        return shape
    resized, rigid = stretched(shape, pose)
    turn, shift = rigid[:, :3], rigid[:, 3]
    turn = turn.round() if np.abs(turn - turn.round()).max() < POSE_TOLERANCE else turn
    if (turn == np.eye(3)).all():
        return moved_shape(resized, shift)
    if np.abs(turn @ turn.T - np.eye(3)).max() < 10 * POSE_TOLERANCE:
        if isinstance(resized, Turned):
            spin = resized.spin
            spin = replace(spin, origin=turn @ spin.origin + shift, frame=spin.frame @ turn.T)
            return replace(resized, spin=spin)
        if isinstance(resized, Box):
            (x0, y0, z0), (x1, y1, z1) = resized.low, resized.high
            ring = Ring.straight([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
            resized = Extrusion(Outline((ring,)), np.eye(3), z0, z1)
        if isinstance(resized, Extrusion):
            turned = replace(resized, frame=resized.frame @ turn.T)
            return moved_shape(turned, shift)
    mesh = posed_mesh(shape.mesh(grid), pose)
    assert mesh.normals is not None
    return FreeForm(mesh.vertices, mesh.triangles, mesh.normals)


def posed_mesh(mesh: Mesh, pose: Floats) -> Mesh:
    """A mesh with normals in a pose, which may mirror it."""
    assert mesh.normals is not None
    linear = pose[:, :3]
    order = slice(None, None, 1 if np.linalg.det(linear) > 0 else -1)
    normals = mesh.normals[:, order] @ np.linalg.pinv(linear)
    return Mesh(mesh.vertices @ linear.T + pose[:, 3], mesh.triangles[:, order], normals)


def stretched(shape: Shape, pose: Floats) -> tuple[Shape, Floats]:
    """The shape with the pose's scaling in its own dimensions, if they can hold that."""
    factors = np.linalg.norm(pose[:, :3], axis=0)
    if np.abs(factors - 1).max() < POSE_TOLERANCE or not factors.all():
        return shape, pose
    sizes = shape.dimensions
    frame = getattr(getattr(shape, "spin", shape), "frame", np.eye(3))
    u, v, w = np.abs(frame) @ factors
    by = {"size_x": u, "size_y": v, "size_z": w, "width": u, "height": v, "depth": w}
    if abs(u - v) < POSE_TOLERANCE:
        by |= {"radius": u, "radius_bottom": u, "radius_top": u, "segments": 1}
    square = np.abs(frame).max(1).min() > 1 - 1e-9
    if not square or not {"depth", "size_z"} & set(sizes) or set(sizes) - set(by):
        return shape, pose
    resized = shape.resized(**{name: size * by[name] for name, size in sizes.items()})
    linear = pose[:, :3] / factors
    return resized, np.c_[linear, pose[:, 3] + (pose[:, :3] - linear) @ shape.anchor]
