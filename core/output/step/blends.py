"""Chamfers, fillets and ruled faces, as the strips that they take from the part."""

from __future__ import annotations

import math

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepOffsetAPI import BRepOffsetAPI_MakePipe
from OCP.collections import Array2_gp_Pnt
from OCP.GeomAPI import GeomAPI_PointsToBSplineSurface
from OCP.gp import gp_Ax3, gp_Cylinder, gp_Dir, gp_Pnt, gp_Sphere

from ...geometry.arrays import Floats, norm
from ...geometry.profiles import left_of
from ...geometry.sweeps import frame_along
from ...model.tolerances import PARALLEL
from ...part.shapes import BallCorner, EdgeBlend, RollingChamfer, RollingFillet, RuledSlab
from ...part.shapes.edge_blend import OVERSHOOT
from . import topology
from .profiles import Segment, segments_of
from .snapping import FIT_TOLERANCE, Snapper
from .topology import Brep

_CORNER_ANGLE = 1e-4  # radians: a path that turns less is smooth
_LONGEST_MITRE = 4  # times the blend's size


def strips_of(blend: EdgeBlend, snapper: Snapper) -> list[Brep]:
    """A solid for each segment of the path, and one for each corner that turns off the material."""
    frame, size = blend.frame, snapper.radius(blend.size)
    origin = snapper.along(frame[2], blend.level) * frame[2]
    path = segments_of(blend.path, snapper, lambda point: snapper.point(point, frame), blend.closed)

    def section(point: Floats, heading: Floats, reach: float = math.inf) -> Brep:
        axes = np.array([left_of(heading) @ frame[:2], frame[2]])
        ring = _section(size, blend.rounded, min(reach, 2 * size))
        return topology.face_of([ring], origin + point @ frame[:2], axes)

    def straight(point: Floats, heading: Floats, length: float) -> Brep:
        return topology.extruded(section(point, heading), length * heading @ frame[:2])

    strips = []
    for segment in path:
        start, heading = segment.points[0], segment.heading(0)
        if segment.is_line:
            strips.append(straight(start, heading, math.dist(*segment.points)))
        elif segment.centre is not None:
            sweep, centre = segment.sweep, origin + segment.centre @ frame[:2]
            start = segment.centre - np.sign(sweep) * segment.radius * left_of(heading)
            face = section(start, heading, segment.radius if sweep > 0 else math.inf)
            strips.append(topology.revolved(face, centre, np.cross(*frame[:2]) * sweep, abs(sweep)))
        else:
            spine = topology.wire_of([segment], origin, frame[:2])
            strips.append(BRepOffsetAPI_MakePipe(spine, section(start, heading)).Shape())
    for before, after in zip(path, path[1:] + path[: blend.closed]):
        one, other = before.heading(-1), after.heading(0)
        if left_of(one) @ other < -_CORNER_ANGLE:
            corner, length = after.points[0], _LONGEST_MITRE * size
            both = straight(corner, one, length), straight(corner, other, -length)
            strips += topology.solids_of(BRepAlgoAPI_Common(*both).Shape())
    return strips


def face_of_ball(corner: BallCorner, snapper: Snapper) -> Brep:
    """The face under a ball corner: a whole sphere."""
    axes = gp_Ax3(gp_Pnt(*corner.centre), gp_Dir(0, 0, 1))
    return BRepBuilderAPI_MakeFace(gp_Sphere(axes, snapper.radius(corner.radius))).Face()


def face_of_fillet(fillet: RollingFillet, snapper: Snapper) -> Brep:
    """A fillet's face: a cylinder or plane along a straight edge, and else a spline."""
    points, spokes = fillet.face
    centres = points[:, 0] - fillet.radius * spokes[:, 0]
    if np.ptp(spokes, axis=0).max() < PARALLEL:
        if isinstance(fillet, RollingChamfer):
            corners = points[[0, -1, -1, 0], [0, 0, -1, -1]]
            frame = frame_along(spokes[0, 0])
            flat = (corners - corners[0]) @ frame[:2].T
            ring = [Segment(flat[[k - 1, k]]) for k in range(4)]
            return topology.face_of([ring], corners[0], frame[:2])
        way = gp_Dir(*(centres[-1] - centres[0]))
        axes = gp_Ax3(gp_Pnt(*centres[0]), way, gp_Dir(*-spokes[0].sum(0)))
        length = math.dist(centres[0], centres[-1])
        cylinder = gp_Cylinder(axes, snapper.radius(fillet.radius))
        return BRepBuilderAPI_MakeFace(cylinder, 0, math.tau, 0, length).Face()
    return _spline(points, not len(fillet.ends), fillet.radius / 2, snapper)


def face_of_slab(slab: RuledSlab, snapper: Snapper) -> Brep:
    """A ruled slab's face: a spline through its rulings."""
    points, _ = slab.face.grid(np.linspace(0, 1, 4))
    steps = norm(np.diff(points, axis=0)).mean(1)
    return _spline(points, slab.closed, float(np.quantile(steps, 0.25)), snapper)


def _spline(points: Floats, closed: bool, step: float, snapper: Snapper) -> Brep:
    """A spline face through some of the (n, k, 3) sections. One through all would be wavy."""
    points = np.vstack([points, points[: int(closed)]])
    places = np.append(0, norm(np.diff(points, axis=0)).mean(1).cumsum())
    wanted = np.linspace(0, places[-1], max(4, round(places[-1] / step)))
    rows = np.transpose([np.interp(wanted, places, x) for x in points.reshape(len(points), -1).T])
    rows = rows[: len(rows) - closed].reshape(-1, *points.shape[1:])
    grid = Array2_gp_Pnt(1, rows.shape[0], 1, rows.shape[1])
    for along, across in np.ndindex(rows.shape[:2]):
        grid.SetValue(along + 1, across + 1, gp_Pnt(*rows[along, across]))
    spline = GeomAPI_PointsToBSplineSurface()
    spline.Interpolate(grid, closed)
    return BRepBuilderAPI_MakeFace(spline.Surface(), FIT_TOLERANCE * snapper.diagonal).Face()


def _section(size: float, rounded: bool, reach: float) -> list[Segment]:
    """A blend's cross-section in (depth into the material, height), at most `reach` deep."""
    air = OVERSHOOT * size
    if rounded:
        inner, centre = min(size, reach), np.array([size, -size])
        end = (inner, math.sqrt(size**2 - (size - inner) ** 2) - size)
        first = Segment(np.array([(0, -size), end]), centre, size)
        corners = [end, (inner, air), (-air, air), (-air, -size), (0, -size)]
    else:
        inner = min(size + air, reach)
        first = Segment(np.array([(-air, -size - air), (inner, inner - size)]))
        corners = [(inner, inner - size), (inner, air), (-air, air), (-air, -size - air)]
    ends = (np.array(pair) for pair in zip(corners, corners[1:]))
    return [first, *(Segment(pair) for pair in ends if math.dist(*pair) > 1e-6)]
