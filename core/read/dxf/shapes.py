"""The geometry of DXF entities, seen from above."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from ezdxf.math import Vec3, bulge_to_arc

from ...geometry.arrays import Floats
from ..builder import SheetBuilder, check_numbers
from ..limits import MOST_POINTS, check_count
from ..styles import Style

STEPS_PER_SPAN = 12  # of a spline, whose spans seldom turn by more than a quarter turn
LEAST_STEPS = 48  # of a whole spline
ZERO_ANGLE = 1e-9  # radians, or bulge: anything smaller is rounding
WHOLE_TURN_TOLERANCE = 4e-3  # radians: covers 2π written as 6.28
EMPTY = "empty or damaged entities"


@dataclass(frozen=True)
class Pen:
    """Draws in one style, through the placement of the blocks around an entity."""

    builder: SheetBuilder
    placement: Floats  # (4, 4), applied to row vectors
    style: Style
    width: float

    def place(self, points: Iterable[Any]) -> Floats:
        """(n, 2) sheet coordinates of points in the entity's block."""
        local = np.array([tuple(point) for point in points], float).reshape(-1, 3)
        check_numbers(local)
        return local @ self.placement[:3, :2] + self.placement[3, :2]

    def polyline(self, points: Iterable[Any]) -> None:
        """Draw a polyline through the points."""
        self.builder.polyline(self.place(points), self.style, self.width)

    def conic(self, centre: Vec3, a: Vec3, b: Vec3, start: float, sweep: float) -> None:
        """Draw `centre + a cos t + b sin t`."""
        frame = np.array([centre.xyz, a.xyz, b.xyz]) @ self.placement[:3, :2]
        frame[0] += self.placement[3, :2]
        self.builder.conic(frame, start, sweep, self.style, self.width)

    def arc(self, entity: Any, centre: Any, radius: float, start: float, sweep: float) -> None:
        """Draw an arc given in the entity's own plane."""
        plane = entity.ocs()
        self.conic(plane.to_wcs(Vec3(centre)), plane.ux * radius, plane.uy * radius, start, sweep)


def _sweep(start: float, end: float) -> float:
    """The anticlockwise angle from start to end: 0 if they are equal, 2π if a turn apart."""
    sweep = (end - start) % math.tau
    if min(sweep, math.tau - sweep) < ZERO_ANGLE:
        return math.tau if abs(end - start) > 1 else 0.0
    return math.tau if abs(end - start - math.tau) < WHOLE_TURN_TOLERANCE else sweep


def _line(entity: Any, pen: Pen) -> None:
    pen.polyline((entity.dxf.start.xyz, entity.dxf.end.xyz))


def _circle(entity: Any, pen: Pen) -> None:
    pen.arc(entity, entity.dxf.center, abs(entity.dxf.radius), 0.0, math.tau)


def _arc(entity: Any, pen: Pen) -> None:
    start, end = math.radians(entity.dxf.start_angle), math.radians(entity.dxf.end_angle)
    if sweep := _sweep(start, end):
        pen.arc(entity, entity.dxf.center, abs(entity.dxf.radius), start, sweep)
    else:
        pen.builder.set_aside[EMPTY] += 1


def _ellipse(entity: Any, pen: Pen) -> None:
    about = entity.dxf
    sweep = _sweep(about.start_param, about.end_param) or math.tau
    pen.conic(about.center, about.major_axis, entity.minor_axis, about.start_param, sweep)


def _spline(entity: Any, pen: Pen) -> None:
    check_numbers(np.array([*entity.control_points, *entity.fit_points], float))
    spline = entity.construction_tool()
    knots = np.array(spline.knots())
    knots = np.unique(knots[spline.degree : len(knots) - spline.degree])
    steps = max(STEPS_PER_SPAN, math.ceil(LEAST_STEPS / (len(knots) - 1)))
    if spline.degree == 1:
        steps = 1
    check_count(len(knots) * steps, MOST_POINTS // 10, "points on one curve")
    spans = np.linspace(knots[:-1], knots[1:], steps, endpoint=False).T
    pen.polyline(point.xyz for point in spline.points([*spans.ravel().tolist(), knots[-1]]))


def _bulged(entity: Any, rows: list[Any], closed: bool, pen: Pen) -> None:
    """Draw rows of (x, y, bulge): an arc for each bulge, and one polyline between two arcs."""
    check_count(len(rows), what="corners in one polyline")
    check_numbers(np.array(rows, float))
    rows = rows + rows[:1] if closed else rows
    plane, run = entity.ocs(), []
    for index, (x, y, bulge) in enumerate(rows):
        run.append(plane.to_wcs(Vec3(x, y)).xyz)
        has_length = index + 1 < len(rows) and (x, y) != tuple(rows[index + 1][:2])
        if abs(bulge) > ZERO_ANGLE and has_length:
            pen.polyline(run)
            run = []
            centre, start, _, radius = bulge_to_arc((x, y), rows[index + 1][:2], bulge)
            pen.arc(entity, centre, radius, start, 4 * math.atan(abs(bulge)))
    pen.polyline(run)


def _light_polyline(entity: Any, pen: Pen) -> None:
    _bulged(entity, list(entity.get_points("xyb")), entity.closed, pen)


def _polyline(entity: Any, pen: Pen) -> None:
    corners = [v.dxf for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
    if entity.is_2d_polyline:
        rows = [(v.location.x, v.location.y, v.bulge) for v in corners]
        _bulged(entity, rows, entity.is_closed, pen)
    elif entity.is_3d_polyline:
        pen.polyline(v.location.xyz for v in corners + corners[: entity.is_closed])
    else:
        pen.builder.set_aside["3D objects"] += 1


SHAPES: dict[str, Callable[[Any, Pen], None]] = {
    "LINE": _line,
    "CIRCLE": _circle,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
    "HELIX": _spline,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
}
