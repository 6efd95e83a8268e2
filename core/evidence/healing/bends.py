"""Smooth runs of points: which of them stand for arcs, and of which circles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.clock import Clock
from ...model.stroke import Stroke
from ...model.tolerances import EXACT, ROUGH
from ...strokes.fitting import arc_over, conic_error, fit_circle, fit_line, smoothed

TRUE_ARC = 3e-4  # of its sagitta: how closely the usual Béziers follow a circle
COARSE_ARC = 0.01  # of its sagitta: how closely a CAD program's coarse spline does
SCATTER = 6  # a misfit that the best ellipse cuts by less than this factor is only scatter
CONIC_POINTS = 7  # some conic passes close to any run with no more points
FELLOWS = (0.7, 1.4)  # the ratio of the radii that two short pieces of one circle may be fitted to


@dataclass(frozen=True)
class Gauge:
    """What a run of points is measured against."""

    diagonal: float  # of the part, in mm like the rest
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
    """Whether a run's distance from its nearest circle is only that of saving it."""
    noise = gauge.noise
    if error < max(TRUE_ARC * min(sagitta, gauge.diagonal / 2), min(noise / 2, sagitta / 15)):
        return True
    if sagitta < 3 * noise:  # too shallow to tell, and most likely a fillet
        return error < min(noise / 2, sagitta / 2)
    coarse = max(min(ROUGH * gauge.diagonal / 2, COARSE_ARC * sagitta), min(noise, sagitta / 3))
    return len(points) > CONIC_POINTS and error < coarse and error < SCATTER * conic_error(points)


def share_circles(bends: list[Bend], arcs: list[Stroke], gauge: Gauge, clock: Clock) -> None:
    """Put each bend on a drawn circle that it follows, or on one circle with its fellows."""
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
        fellows, circle = [first], (first.centre, first.radius, first.error)
        for other in sorted(tree.query(shapely.Point(first.centre), "dwithin", first.radius / 3)):
            bend = loose[other]
            if (
                other > index
                and other not in taken
                and FELLOWS[0] < bend.radius / first.radius < FELLOWS[1]
            ):
                joint = fit_circle(np.vstack([b.points for b in (*fellows, bend)]))
                if joint[2] <= max(0.75 * gauge.noise, 3 * max(circle[2], bend.error)):
                    fellows, circle = [*fellows, bend], joint
                    taken.add(other)
        for bend in fellows:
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
    """A bend as an arc or a free curve, with a slack that covers its misfit."""
    rough = ROUGH * gauge.diagonal
    if not bend.round:
        return Stroke.curve(smoothed(bend.points, rough / 4), bend.hidden, max(rough, gauge.noise))
    exact = bend.error < EXACT * gauge.diagonal / 200
    slack = 0.0 if exact else min(rough, max(3 * bend.error, EXACT * gauge.diagonal))
    if bend.error <= gauge.noise:
        slack = min(slack, gauge.noise)
    return arc_over(bend.points, bend.centre, bend.radius, bend.hidden, slack)
