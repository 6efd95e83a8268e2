"""The unbounded surface under a face, with distances and normals for many points at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from OCP import Geom
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomConvert import GeomConvert
from OCP.gp import gp_Ax3, gp_Dir, gp_Pnt, gp_Vec
from OCP.ShapeAnalysis import ShapeAnalysis_Surface

from ...geometry.arrays import Floats, dot, unit
from ...geometry.profiles import Circle, Line, Profile
from ...geometry.sweeps import Revolved, frame_along
from .topology import Brep

_NEWTON_STEPS = 5
_CROSSING_ANGLE = 0.01  # radians: surfaces that meet at less only touch; tuned
_SMALL_CAP_COSINE = 0.3  # of the half angle of a spherical face; tuned


@dataclass(frozen=True, eq=False)
class Surface:
    """One of OpenCASCADE's surfaces."""

    geometry: Any
    implicit: Revolved | None = None  # the same, if it is a plane, cylinder, cone, sphere or torus

    @staticmethod
    def of(face: Brep) -> Surface:
        """The surface under a face."""
        adaptor = BRepAdaptor_Surface(face)
        kind = adaptor.GetType().name.removeprefix("GeomAbs_")
        if kind == "SurfaceOfRevolution":  # as such it would get no poles, and cross its axis
            low, high = adaptor.FirstVParameter(), adaptor.LastVParameter()
            part = Geom.Geom_RectangularTrimmedSurface(BRep_Tool.Surface_s(face), low, high, False)
            return Surface(GeomConvert.SurfaceToBSplineSurface_s(part))
        if kind not in _ELEMENTARY:
            return Surface(BRep_Tool.Surface_s(face))
        own = getattr(adaptor, kind)()
        frame = frame_along(np.array(own.Position().Direction().Coord()))
        *centre, level = frame @ own.Location().Coord()
        sense = frame[2] @ own.Position().Direction().Coord()
        implicit = Revolved(_meridian(kind, own, level, sense), frame, np.array(centre))
        return Surface(_ELEMENTARY[kind](own), implicit)

    @property
    def radius(self) -> float:
        """A cylinder's radius; 0 for any other surface."""
        is_cylinder = isinstance(self.geometry, Geom.Geom_CylindricalSurface)
        return self.geometry.Radius() if is_cylinder else 0.0

    @cached_property
    def _analysis(self) -> Any:
        return ShapeAnalysis_Surface(self.geometry)

    def foot(self, point: Floats) -> Floats:
        """(2, 3) the surface's nearest point to a given one, and OpenCASCADE's normal there."""
        at = self._analysis.ValueOfUV(gp_Pnt(*point), 1e-7)
        foot, along, across = gp_Pnt(), gp_Vec(), gp_Vec()
        self.geometry.D1(at.X(), at.Y(), foot, along, across)
        return np.array([foot.Coord(), along.Crossed(across).Coord()])

    def measure(self, points: Floats) -> tuple[Floats, Floats]:
        """The signed distances of (n, 3) points, and the unit normals there."""
        if self.implicit:
            return self.implicit.distance(points), self.implicit.normals(points)
        found = np.reshape([self.foot(point) for point in points], (-1, 2, 3))
        feet, normals = found[:, 0], found[:, 1]
        return dot(points - feet, unit(normals)), unit(normals)

    def distances(self, points: Floats) -> Floats:
        """The distances of (n, 3) points from the surface, also where they lie past its edge."""
        if self.implicit:
            return np.abs(self.implicit.distance(points))
        return np.array([math.dist(point, self.foot(point)[0]) for point in points])

    def under(self, middle: Floats, border: Floats) -> Any:
        """The surface's geometry for a face with a (3,) middle and (n, 3) points round it.

        A sphere is turned so that its poles keep clear of those.
        """
        if not isinstance(self.geometry, Geom.Geom_SphericalSurface) or not len(border):
            return self.geometry
        centre = self.geometry.Location()
        spokes, frame = unit(border - centre.Coord()), frame_along(middle - centre.Coord())
        if (spokes @ frame[2]).min() > _SMALL_CAP_COSINE:  # then the seam is clear too
            axes = gp_Ax3(centre, gp_Dir(*frame[0]), gp_Dir(*-frame[2]))
        else:
            poles = np.vstack([self.geometry.Axis().Direction().Coord(), frame, np.eye(3)])
            pole = poles[np.abs(spokes @ poles.T).max(0).round(2).argmin()]
            seam = spokes[0] - (spokes[0] @ pole) * pole
            axes = gp_Ax3(centre, gp_Dir(*pole), gp_Dir(*seam))
        return Geom.Geom_SphericalSurface(axes, self.geometry.Radius())


_ELEMENTARY = {
    "Plane": Geom.Geom_Plane,
    "Cylinder": Geom.Geom_CylindricalSurface,
    "Cone": Geom.Geom_ConicalSurface,
    "Sphere": Geom.Geom_SphericalSurface,
    "Torus": Geom.Geom_ToroidalSurface,
}


def _meridian(kind: str, surface: Any, level: float, sense: float) -> Profile:
    """A surface's profile in (radius, height). `sense` is -1 if its own axis points down."""
    if kind == "Plane":
        return Line(np.array([0.0, 1.0]), level)
    if kind == "Cylinder":
        return Line(np.array([1.0, 0.0]), surface.Radius())
    if kind == "Cone":
        normal = np.array([math.cos(surface.SemiAngle()), -sense * math.sin(surface.SemiAngle())])
        return Line(normal, normal @ (surface.RefRadius(), level))
    if kind == "Sphere":
        return Circle(np.array([0.0, level]), surface.Radius())
    return Circle(np.array([surface.MajorRadius(), level]), surface.MinorRadius())


def onto(surfaces: Sequence[Surface], points: Floats, reach: float) -> Floats:
    """(n, 3) points moved to where the surfaces meet, but along none that is far beyond reach."""
    moved = points.copy()
    for _ in range(_NEWTON_STEPS):
        distances, normals = zip(*(surface.measure(moved) for surface in surfaces))
        left, sines, right = np.linalg.svd(np.stack(normals, axis=1), full_matrices=False)
        ways = np.einsum("nsk,sn->nk", left, distances) / np.maximum(sines, _CROSSING_ANGLE)
        ways *= (sines > _CROSSING_ANGLE) & (np.abs(ways) < reach)
        moved -= np.einsum("nk,nkx->nx", ways, right)
        if np.abs(ways).max() < 1e-9:
            break
    return moved
