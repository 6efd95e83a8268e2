"""Each kind of shape as solids with true surfaces."""

from __future__ import annotations

import math

import numpy as np
from OCP import BRepBuilderAPI as make
from OCP.gp import gp_GTrsf, gp_Mat, gp_Pnt, gp_Trsf, gp_XYZ
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopoDS import TopoDS

from ...geometry.arrays import Floats
from ...geometry.sweeps import stations
from ...part.shapes import (
    BallCorner,
    Box,
    CutCylinder,
    Cylinder,
    EdgeBlend,
    Extrusion,
    Outline,
    Ring,
    RollingFillet,
    RuledSlab,
    Shape,
)
from ...part.shapes.posing import POSE_TOLERANCE, stretched
from ...part.shapes.revolving import MOST_PRISM_SIDES
from ...part.shapes.turned import Turned
from . import topology
from .blends import face_of_ball, face_of_fillet, face_of_slab, strips_of
from .profiles import segments_of
from .snapping import Snapper
from .topology import Brep


def bodies_of(shape: Shape, pose: Floats, snapper: Snapper) -> list[Brep]:
    """The solids whose union is a shape, under a (3, 4) affine map.

    A rolled blend or a ruled slab is only its own face, since the rest of it is no part of a solid.
    """
    shape, pose = stretched(shape, pose)
    if isinstance(shape, EdgeBlend):
        bodies = strips_of(shape, snapper)
    elif isinstance(shape, RollingFillet):
        bodies = [face_of_fillet(shape, snapper)]
    elif isinstance(shape, BallCorner):
        bodies = [face_of_ball(shape, snapper)]
    elif isinstance(shape, RuledSlab):
        bodies = [face_of_slab(shape, snapper)]
    elif extrusion := _as_extrusion(shape):
        bodies = [_extruded(extrusion, snapper)]
    elif isinstance(shape, Turned):
        bodies = [_turned(shape, snapper)]
    else:
        bodies = [_polyhedron(shape, snapper)]
    return [_posed(body, pose) for body in bodies]


def _as_extrusion(shape: Shape) -> Extrusion | None:
    if isinstance(shape, Box):
        (x0, y0, z0), (x1, y1, z1) = shape.low, shape.high
        ring = Ring.straight([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
        return Extrusion(Outline((ring,)), np.eye(3), z0, z1)
    if isinstance(shape, Cylinder):
        spin = shape.spin
        prism = spin.whole and spin.segments <= MOST_PRISM_SIDES
        if prism or isinstance(shape, CutCylinder):
            *centre, middle = spin.frame @ spin.origin
            angles = stations(spin.segments, spin.start, spin.sweep, spin.marks)
            ring = Ring.with_arc(np.array(centre), shape.radius, angles, np.zeros((0, 2)))
            outline = Outline((Ring.straight(ring.points) if prism else ring,))
            return Extrusion(
                outline, spin.frame, middle - shape.depth / 2, middle + shape.depth / 2
            )
    return shape if isinstance(shape, Extrusion) else None


def _extruded(shape: Extrusion, snapper: Snapper) -> Brep:
    frame = shape.frame
    low, high = (snapper.along(frame[2], level) for level in (shape.low, shape.high))
    rings = (
        segments_of(ring, snapper, lambda point: snapper.point(point, frame))
        for ring in shape.outline.rings
    )
    face = topology.face_of(rings, low * frame[2], frame[:2])
    return topology.extruded(face, (high - low) * frame[2])


def _turned(shape: Turned, snapper: Snapper) -> Brep:
    spin, frame = shape.spin, shape.spin.frame
    *centre, level = frame @ spin.origin
    origin = np.r_[snapper.point(np.array(centre), frame), level] @ frame

    def snap(point: Floats) -> Floats:
        radius = math.copysign(snapper.radius(abs(point[0])), point[0])
        return np.array([radius, snapper.along(frame[2], level + point[1]) - level])

    outward = np.array([math.cos(spin.start), math.sin(spin.start)]) @ frame[:2]
    rings = (segments_of(ring, snapper, snap) for ring in shape.section().rings)
    face = topology.face_of(rings, origin, np.array([outward, frame[2]]))
    return topology.revolved(face, origin, np.cross(*frame[:2]), spin.sweep)


def _polyhedron(shape: Shape, snapper: Snapper) -> Brep:
    mesh, sewing = shape.mesh(1e-12 * snapper.diagonal), make.BRepBuilderAPI_Sewing(1e-6)
    for corners in mesh.vertices[mesh.triangles]:
        wire = make.BRepBuilderAPI_MakePolygon(*(gp_Pnt(*corner) for corner in corners), True)
        if (face := make.BRepBuilderAPI_MakeFace(wire.Wire(), True)).IsDone():
            sewing.Add(face.Face())
    sewing.Perform()
    return topology.outward(ShapeFix_Solid().SolidFromShell(TopoDS.Shell(sewing.SewedShape())))


def _posed(body: Brep, pose: Floats) -> Brep:
    if (pose == np.eye(3, 4)).all():
        return body
    left, factors, right = np.linalg.svd(pose[:, :3])
    if np.ptp(factors) > 10 * POSE_TOLERANCE:
        stretch = gp_GTrsf(gp_Mat(*pose[:, :3].ravel()), gp_XYZ(*pose[:, 3]))
        return topology.outward(make.BRepBuilderAPI_GTransform(body, stretch, True).Shape())
    turn = left @ right
    turn = turn.round() if np.abs(turn - turn.round()).max() < POSE_TOLERANCE else turn
    rigid = gp_Trsf()
    rigid.SetValues(*np.c_[turn * round(factors.mean(), 6), pose[:, 3]].ravel())
    return topology.outward(make.BRepBuilderAPI_Transform(body, rigid, True).Shape())
