"""OpenCASCADE's points, wires, faces and solids, from and to arrays."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from OCP import BRepBuilderAPI as make
from OCP.BRep import BRep_Tool
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.collections import HArray1_gp_Pnt
from OCP.GC import GC_MakeArcOfCircle
from OCP.GeomAPI import GeomAPI_Interpolate
from OCP.gp import gp_Ax1, gp_Ax2, gp_Circ, gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

from ...geometry.arrays import Floats
from .profiles import Segment

Brep = Any  # one of OpenCASCADE's shapes, which have no type stubs


def wire_of(segments: Sequence[Segment], origin: Floats, axes: Floats) -> Brep:
    """The wire of some segments in the plane through an origin with (2, 3) axes."""
    wire = make.BRepBuilderAPI_MakeWire()
    for segment in segments:
        wire.Add(make.BRepBuilderAPI_MakeEdge(*_curve(segment, origin, axes)).Edge())
    return wire.Wire()


def _curve(segment: Segment, origin: Floats, axes: Floats) -> list[Any]:
    def lifted(point: Floats) -> gp_Pnt:
        return gp_Pnt(*(origin + point @ axes))

    first, last = lifted(segment.points[0]), lifted(segment.points[-1])
    whole = math.dist(segment.points[0], segment.points[-1]) < 1e-7
    if segment.is_line:
        return [first, last]
    if segment.centre is not None and whole:
        normal = gp_Dir(*(np.cross(*axes) * np.sign(segment.sweep)))
        return [gp_Circ(gp_Ax2(lifted(segment.centre), normal, gp_Dir(*axes[0])), segment.radius)]
    if segment.centre is not None:
        return [GC_MakeArcOfCircle(first, lifted(segment.middle), last).Value()]
    points = segment.points[: -1 if whole else None]
    through = HArray1_gp_Pnt(1, len(points))
    for number, point in enumerate(points, 1):
        through.SetValue(number, lifted(point))
    spline = GeomAPI_Interpolate(through, whole, 1e-9)
    spline.Perform()
    return [spline.Curve()]


def face_of(rings: Iterable[Sequence[Segment]], origin: Floats, axes: Floats) -> Brep:
    """The flat face that lies on the left of some rings, the outer one first."""
    outer, *holes = (wire_of(ring, origin, axes) for ring in rings if ring)
    plane = gp_Pln(gp_Pnt(*origin), gp_Dir(*np.cross(*axes)))
    face = make.BRepBuilderAPI_MakeFace(plane, outer, True)
    for hole in holes:
        face.Add(hole)
    return face.Face()


def plane(normal: Floats, level: float) -> Brep:
    """The unbounded flat face at a level along a (3,) unit normal."""
    return make.BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(*level * normal), gp_Dir(*normal))).Face()


def extruded(face: Brep, way: Floats) -> Brep:
    """The solid that a face sweeps along a (3,) vector."""
    return outward(BRepPrimAPI_MakePrism(face, gp_Vec(*way), True).Shape())


def revolved(face: Brep, origin: Floats, direction: Floats, angle: float) -> Brep:
    """The solid that a face sweeps about an axis."""
    axis = gp_Ax1(gp_Pnt(*origin), gp_Dir(*direction))
    return outward(BRepPrimAPI_MakeRevol(face, axis, min(angle, math.tau), True).Shape())


def outward(solid: Brep) -> Brep:
    """The solid with its material inside."""
    return solid if volume_of(solid) > 0 else solid.Reversed()


def faces_of(shape: Brep) -> list[Brep]:
    """The faces of a shape."""
    return [TopoDS.Face(each) for each in _parts(shape, TopAbs_FACE)]


def solids_of(shape: Brep) -> list[Brep]:
    """The separate bodies of a shape."""
    return _parts(shape, TopAbs_SOLID)


def _parts(shape: Brep, kind: Any) -> list[Brep]:
    found, explorer = [], TopExp_Explorer(shape, kind)
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def is_valid(shape: Brep) -> bool:
    """Whether a shape passes OpenCASCADE's own check."""
    return BRepCheck_Analyzer(shape).IsValid()


def triangles_of(shape: Brep, sag: float) -> list[Floats]:
    """The (n, 3, 3) triangles that a CAD program will show for each face; none if it cannot."""
    copy, found = make.BRepBuilderAPI_Copy(shape).Shape(), []
    BRepMesh_IncrementalMesh(copy, sag, False, 0.5, False)
    for face in faces_of(copy):
        mesh = BRep_Tool.Triangulation_s(face, place := TopLoc_Location())
        nodes, triangles = (mesh.NbNodes(), mesh.NbTriangles()) if mesh else (0, 0)
        points = [mesh.Node(k + 1).Transformed(place.Transformation()) for k in range(nodes)]
        corners = np.array([mesh.Triangle(k + 1).Get() for k in range(triangles)], int) - 1
        found.append(np.array([point.Coord() for point in points])[corners].reshape(-1, 3, 3))
    return found


def gap_of(shape: Brep) -> float:
    """The widest gap between a shape's faces and edges, in mm."""
    return ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1)


def volume_of(shape: Brep) -> float:
    """The volume in cubic mm. It is negative if the shape is inside out."""
    return _measure(BRepGProp.VolumeProperties_s, shape)


def area_of(shape: Brep) -> float:
    """The surface area in square mm."""
    return _measure(BRepGProp.SurfaceProperties_s, shape)


def _measure(how: Any, shape: Brep) -> float:
    properties = GProp_GProps()
    how(shape, properties)
    return properties.Mass()
