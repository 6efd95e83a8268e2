"""The true curve in which two surfaces meet, near a chain of the mesh's edges."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from OCP.collections import HArray1_gp_Pnt
from OCP.GC import GC_MakeArcOfCircle, GC_MakeCircle, GC_MakeSegment
from OCP.Geom import Geom_Circle
from OCP.GeomAPI import GeomAPI_Interpolate
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt

from ....geometry.arrays import Floats, dot, unit
from ..surfaces import Surface, onto

_FEWEST_SPANS, _MOST_SPANS = 8, 256  # of a free curve
_KINK_COSINE = 0.75  # of the most that a smooth chain turns at a point; tuned


def curves_along(
    chain: Floats, surfaces: Sequence[Surface], exact: float, reach: float
) -> list[Any]:
    """A line, an arc, or free curves between the ends of an (n, 3) chain, which stay in place.

    They follow the surfaces to within `exact` where those meet within `reach` of the chain.
    """
    closed = bool((chain[0] == chain[-1]).all())
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(chain, axis=0), axis=1))]

    def at(stations: Floats) -> Floats:
        return np.stack([np.interp(stations, along, x) for x in chain.T], axis=1)

    def sampled(count: int) -> Floats:
        points = at(np.linspace(0, along[-1], count + 1))
        points[1:-1] = onto(surfaces, points[1:-1], reach)
        return points

    def gap(points: Floats) -> float:
        return max(surface.distances(points).max() for surface in surfaces)

    points = sampled(4 * _FEWEST_SPANS)
    allowed = max(exact, 1.5 * gap(points))
    for plain in (_circle,) if closed else (_line, _arc):
        if (curve := plain(points, reach)) and gap(_points_on(curve, 2 * _FEWEST_SPANS)) < allowed:
            return [curve]
    turns = dot(unit(chain - at(along - reach / 2)), unit(at(along + reach / 2) - chain))
    turns[(along < reach) | (along > along[-1] - reach)] = 1
    # OpenCASCADE would mistake the two ends of a closed free curve.
    if len(chain) > 2 and ((kinked := turns.min() < _KINK_COSINE) or closed):
        cut = turns.argmin() if kinked else np.abs(along[1:-1] - along[-1] / 2).argmin() + 1
        corner = onto(surfaces, chain[cut, None], reach)
        halves = np.vstack([chain[:cut], corner]), np.vstack([corner, chain[cut + 1 :]])
        return [curve for half in halves for curve in curves_along(half, surfaces, exact, reach)]
    count = _FEWEST_SPANS
    while True:
        own = _points_on(curve := _spline(sampled(count)), 2 * count + 1)
        fine = along[-1] / count < reach or count >= _MOST_SPANS
        length = np.linalg.norm(np.diff(own, axis=0), axis=1).sum()
        if fine or (gap(own) < allowed and length > 0.95 * along[-1]):
            return [curve]
        count *= 2


def _points_on(curve: Any, spans: int) -> Floats:
    stations = np.linspace(curve.FirstParameter(), curve.LastParameter(), spans + 1)
    return np.array([curve.Value(station).Coord() for station in stations])


def _line(points: Floats, reach: float) -> Any:
    aside = np.cross(points - points[0], unit(points[-1] - points[0]))
    straight = dot(aside, aside).max() < reach**2
    return straight and GC_MakeSegment(gp_Pnt(*points[0]), gp_Pnt(*points[-1])).Value()


def _arc(points: Floats, reach: float) -> Any:
    made = GC_MakeArcOfCircle(*(gp_Pnt(*points[k]) for k in (0, len(points) // 2, -1)))
    return made.IsDone() and _holds(made.Value().BasisCurve(), points, reach) and made.Value()


def _circle(points: Floats, reach: float) -> Any:
    made = GC_MakeCircle(*(gp_Pnt(*points[k * len(points) // 3]) for k in range(3)))
    if not made.IsDone() or not _holds(circle := made.Value(), points, reach):
        return None
    spoke = points[0] - circle.Location().Coord()
    turning = np.cross(spoke, points[1] - points[0]) @ circle.Axis().Direction().Coord()
    normal = math.copysign(1, turning) * np.array(circle.Axis().Direction().Coord())
    return Geom_Circle(gp_Ax2(circle.Location(), gp_Dir(*normal), gp_Dir(*spoke)), circle.Radius())


def _holds(circle: Any, points: Floats, reach: float) -> bool:
    own = circle.Circ()
    return all(own.Distance(gp_Pnt(*point)) < reach for point in points)


def _spline(points: Floats) -> Any:
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    kept = points[:-1][steps > steps.mean() / 4]
    points = np.vstack([points[:1], kept[1:], points[-1:]])
    through = HArray1_gp_Pnt(1, len(points))
    for number, point in enumerate(points, 1):
        through.SetValue(number, gp_Pnt(*point))
    spline = GeomAPI_Interpolate(through, False, 1e-12)
    spline.Perform()
    return spline.Curve()
