"""A solid with true surfaces, whose faces are connected as those of the mesh do."""

from __future__ import annotations

from typing import Any

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeVertex
from OCP.gp import gp_Pnt
from OCP.ShapeFix import ShapeFix_Shape
from OCP.TopoDS import (
    TopoDS_Edge,
    TopoDS_Face,
    TopoDS_Shell,
    TopoDS_Solid,
    TopoDS_Wire,
)

from ....geometry.arrays import Floats, components, groups
from ..surfaces import Surface, onto
from ..topology import Brep
from .boundaries import Boundary, Face
from .curves import curves_along

_LEAST_TOLERANCE = 1e-7  # mm, the least tolerance that OpenCASCADE knows


def sewn(boundary: Boundary, exact: float, short: float, reach: float, splitting: bool) -> Brep:
    """The sewn solid. Edges within `short` become corners, and no point moves past `reach`.

    With `splitting`, a loop that touches itself is made into two.
    """
    builder, solid = BRep_Builder(), TopoDS_Solid()
    builder.MakeSolid(solid)
    edges = _edges(boundary, exact, short, reach)
    for faces in boundary.shells:
        builder.MakeShell(shell := TopoDS_Shell())
        for index in faces:
            if face := _face(boundary.faces[index], boundary, edges):
                builder.Add(shell, face)
        shell.Closed(True)
        builder.Add(solid, shell)
    # This lays the edges into the faces, and adds seams and poles, as for any imported file.
    mending = ShapeFix_Shape(solid)
    mending.SetPrecision(exact)
    mending.SetMaxTolerance(reach)
    if not splitting:
        tool = mending.FixFaceTool()
        tool.FixLoopWiresMode = tool.FixIntersectingWiresMode = tool.FixSplitFaceMode = 0
    mending.Perform()
    return mending.Shape()


def _edges(boundary: Boundary, exact: float, short: float, reach: float) -> dict[int, list[Brep]]:
    """The true edges for each of a boundary's that is not short."""
    points, edges = boundary.vertices, boundary.edges
    chains = [points[edge.vertices] for edge in edges]
    ends = np.array([(edge.vertices[0], edge.vertices[-1]) for edge in edges], int).reshape(-1, 2)
    tiny = np.array([np.linalg.norm(np.ptp(chain, axis=0)) < short for chain in chains], bool)
    corner = components(len(points), *ends[tiny].T)[ends]
    places: dict[int, Floats] = {}
    for index, members in groups(corner.ravel()):
        if faces := sorted({face for k in members // 2 if not tiny[k] for face in edges[k].faces}):
            start = points[ends.ravel()[members]].mean(0, keepdims=True)
            places[index] = onto([boundary.faces[k].surface for k in faces], start, reach)[0]
    vertices = {index: _vertex(gp_Pnt(*place)) for index, place in places.items()}
    found = {}
    for index in np.flatnonzero(~tiny).tolist():
        first, last = corner[index]
        chain = _between(chains[index], places[first], places[last])
        surfaces = [boundary.faces[face].surface for face in edges[index].faces]
        curves = curves_along(chain, surfaces, exact, reach)
        inner = (_vertex(curve.Value(curve.FirstParameter())) for curve in curves[1:])
        stops = [vertices[first], *inner, vertices[last]]
        found[index] = list(map(_edge, curves, stops, stops[1:]))
    return found


def _vertex(point: Any) -> Brep:
    return BRepBuilderAPI_MakeVertex(point).Vertex()


def _edge(curve: Any, start: Brep, end: Brep) -> Brep:
    builder, edge = BRep_Builder(), TopoDS_Edge()
    builder.MakeEdge(edge, curve, _LEAST_TOLERANCE)
    builder.Add(edge, start)
    builder.Add(edge, end.Reversed())
    builder.Range(edge, curve.FirstParameter(), curve.LastParameter())
    return edge


def _between(chain: Floats, start: Floats, end: Floats) -> Floats:
    """An (n, 3) chain with new ends, less the points that those have passed."""
    inner = chain[1:-1]
    for old, new in ((chain[0], start), (chain[-1], end)):
        inner = inner[np.linalg.norm(inner - old, axis=1) > 2 * np.linalg.norm(new - old)]
    return np.vstack([start, inner, end])


def _face(face: Face, boundary: Boundary, edges: dict[int, list[Brep]]) -> Brep | None:
    """The true face, or None if all its edges have shrunk to corners."""
    border = [k for loop in face.loops for edge, _ in loop for k in boundary.edges[edge].vertices]
    middle = np.average(face.points, 0, np.linalg.norm(face.normals, axis=1) + 1e-300)
    builder, geometry = BRep_Builder(), face.surface.under(middle, boundary.vertices[border])
    loops = [own for loop in face.loops if (own := [each for each in loop if each[0] in edges])]
    if face.loops and not loops:
        return None
    outward = Surface(geometry).foot(face.points[0])[1] @ face.normals[0] > 0
    made = TopoDS_Face() if loops else BRepBuilderAPI_MakeFace(geometry, _LEAST_TOLERANCE).Face()
    if loops:
        builder.MakeFace(made, geometry, _LEAST_TOLERANCE)
    for loop in loops:
        wire = TopoDS_Wire()
        builder.MakeWire(wire)
        for index, forward in loop if outward else loop[::-1]:
            pieces = edges[index]
            for edge in pieces if forward == outward else [e.Reversed() for e in pieces[::-1]]:
                builder.Add(wire, edge)
        wire.Closed(True)
        builder.Add(made, wire)
    return made if outward else made.Reversed()
