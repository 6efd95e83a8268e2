"""Decide which bends (smooth runs of points) stand for arcs, and of which circles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.clock import Clock
from ...model.stroke import Stroke
from ...model.tolerances import EXACT, ROUGH
from ...strokes.fitting import arc_over, conic_error, fit_circle, fit_line, smoothed

BEZIER_ERROR = 3e-4  # of the sagitta: how closely the usual Béziers follow a circle
SPLINE_ERROR = 0.01  # of the sagitta: how closely a CAD program's coarse spline follows a circle
MIN_CONIC_GAIN = 6  # a run is no circle if the best conic fits it this many times better
CONIC_POINTS = 7  # some conic passes close to any run with no more points
RADIUS_RATIOS = (0.7, 1.4)  # between the fitted radii of two short pieces of one circle


@dataclass(frozen=True)
class Gauge:
    """The lengths and edges that a run of points is measured against."""

    diagonal: float  # of the part, in mm
    noise: float  # how far a point may be from where it was meant to be; 0 if exact
    edges: tuple[Floats, Floats]  # sorted u and v at which the other views have an edge

    @property
    def tight(self) -> float:
        """The distance within which points lie on a line or circle."""
        return max(EXACT * self.diagonal, 0.75 * self.noise)


@dataclass(eq=False)
class Bend:
    """A smooth run of points, and its circle if it has one."""

    points: Floats  # (n, 2)
    hidden: bool
    centre: Floats  # (2,) of the nearest circle
    radius: float
    error: float  # the points' greatest distance from that circle; 0 if it is a drawn one
    round: bool  # whether the run stands for that circle


def bend_of(points: Floats, hidden: bool, sagitta: float, gauge: Gauge) -> Bend:
    """A smooth run that bows out by `sagitta`, with its nearest circle."""
    centre, radius, error = fit_circle(points)
    return Bend(points, hidden, centre, radius, error, _is_round(points, error, sagitta, gauge))


def _is_round(points: Floats, error: float, sagitta: float, gauge: Gauge) -> bool:
    """Whether a run's distance from its nearest circle is only an error of the export."""
    noise = gauge.noise
    if error < max(BEZIER_ERROR * min(sagitta, gauge.diagonal / 2), min(noise / 2, sagitta / 15)):
        return True
    if sagitta < 3 * noise:  # too shallow to tell, and most likely a fillet
        return error < min(noise / 2, sagitta / 2)
    coarse = max(min(ROUGH * gauge.diagonal / 2, SPLINE_ERROR * sagitta), min(noise, sagitta / 3))
    close = len(points) > CONIC_POINTS and error < coarse
    return close and error < MIN_CONIC_GAIN * conic_error(points)


def share_circles(bends: list[Bend], arcs: list[Stroke], gauge: Gauge, clock: Clock) -> None:
    """Put each bend on a drawn circle that it follows, or on one circle with similar bends."""
    if arcs:
        circles = np.array([(*arc.centre, arc.radius) for arc in arcs])
        for bend in bends:
            _take_circle(bend, circles, gauge)
    loose = [bend for bend in bends if bend.round and bend.error]
    if len(loose) < 2:
        return
    loose.sort(key=lambda bend: -float(np.ptp(bend.points, axis=0).sum()))
    tree = shapely.STRtree(shapely.points([bend.centre for bend in loose]))
    taken: set[int] = set()
    for index, first in enumerate(loose):
        if index in taken:
            continue
        clock.tick()
        group, circle = [first], (first.centre, first.radius, first.error)
        for other in sorted(tree.query(shapely.Point(first.centre), "dwithin", first.radius / 3)):
            bend = loose[other]
            if (
                other > index
                and other not in taken
                and RADIUS_RATIOS[0] < bend.radius / first.radius < RADIUS_RATIOS[1]
            ):
                joint = fit_circle(np.vstack([b.points for b in (*group, bend)]))
                if joint[2] <= max(0.75 * gauge.noise, 3 * max(circle[2], bend.error)):
                    group, circle = [*group, bend], joint
                    taken.add(other)
        for bend in group:
            bend.centre, bend.radius, bend.error = circle


def _take_circle(bend: Bend, circles: Floats, gauge: Gauge) -> None:
    """Put a bend on the nearest of the (n, 3) drawn circles, if it follows that."""
    probes = bend.points[:: 1 + len(bend.points) // 8]
    offs = np.linalg.norm(probes[:, None] - circles[:, :2], axis=2) - circles[:, 2]
    x, y, radius = circles[np.abs(offs).max(0).argmin()]
    off = np.abs(np.hypot(*(bend.points - (x, y)).T) - radius).max()
    allowed = min(ROUGH * gauge.diagonal / 2, fit_line(bend.points)[1] / 20, 8 * bend.error)
    if off <= gauge.tight or (
        off <= allowed and (bend.round or off < 20 * conic_error(bend.points))
    ):
        bend.centre, bend.radius, bend.error, bend.round = np.array([x, y]), radius, 0.0, True


def stroke_of(bend: Bend, gauge: Gauge) -> Stroke:
    """A bend as an arc or a free curve. Its slack, or uncertainty, covers the error of the fit."""
    rough = ROUGH * gauge.diagonal
    if not bend.round:
        return Stroke.curve(smoothed(bend.points, rough / 4), bend.hidden, max(rough, gauge.noise))
    exact = bend.error < EXACT * gauge.diagonal / 200
    slack = 0.0 if exact else min(rough, max(3 * bend.error, EXACT * gauge.diagonal))
    if bend.error <= gauge.noise:
        slack = min(slack, gauge.noise)
    return arc_over(bend.points, bend.centre, bend.radius, bend.hidden, slack)
