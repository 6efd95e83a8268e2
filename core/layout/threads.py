"""Screw threads, which are drawn as a symbol and not as the edges that they have."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..drawing import Stroke, View
from ..geometry.arrays import Floats
from .desk import Desk
from .fitting import FEW_POINTS, fit_circle
from .strokes import offsets_to_nearest, stations

SWEEP = (0.65 * math.tau, 0.92 * math.tau)  # a thread is drawn as about 3/4 of a circle
THIN_SWEEP = (1.0, math.inf)  # a thin arc may have been saved in pieces, or as a whole circle
DEPTH = 1.4  # the greatest ratio of a thread's two diameters
ROUND = 0.02  # of the radius: how closely a polyline must follow a circle


def take_threads(desk: Desk, thin: Sequence[Stroke]) -> Floats:
    """(n, 3) centre and radius of the arcs that stand for threads, which are set aside.

    Such an arc runs just inside or outside a circle, and is `thin`, or else has two loose ends.
    """
    circles = [circle for stroke in thin if (circle := _thread(stroke, desk, THIN_SWEEP))]
    for index in np.flatnonzero(desk.kept & ~desk.straight & desk.free_ends().all(1)).tolist():
        if circle := _thread(desk.strokes[index], desk, SWEEP):
            circles.append(circle)
            desk.drop([index], "thread arcs")
    return np.reshape(circles, (-1, 3))


def _thread(
    stroke: Stroke, desk: Desk, sweeps: tuple[float, float]
) -> tuple[float, float, float] | None:
    """The centre and radius of a stroke that runs round a circle by an angle between `sweeps`."""
    if len(stroke.points) < FEW_POINTS:
        return None
    centre, radius, error = fit_circle(stroke.points)
    if error > ROUND * radius or not sweeps[0] < stroke.length / radius < sweeps[1]:
        return None
    for other in desk.tree.query(shapely.Point(centre), "dwithin", DEPTH * radius).tolist():
        radii = np.hypot(*(desk.strokes[other].points - centre).T) / radius
        concentric = not desk.straight[other] and np.ptp(radii) < 2 * ROUND
        if desk.kept[other] and concentric and ROUND < abs(math.log(radii[0])) < math.log(DEPTH):
            return centre[0], centre[1], radius
    return None


def without_thread_lines(view: View, end_on: View, circles: Floats, reach: float) -> View:
    """A view without the lines of the (n, 3) thread circles that another view sees end-on."""
    if view.axis == end_on.axis or not len(circles):
        return view
    along = view.across.index(end_on.axis)
    shared = end_on.across.index(view.across[1 - along])
    places = np.r_[circles[:, shared] - circles[:, 2], circles[:, shared] + circles[:, 2]]
    explained = np.abs(offsets_to_nearest(places, stations(end_on.strokes)[shared])) < reach
    places = np.sort(places[~explained])
    kept = (
        stroke
        for stroke in view.strokes
        if np.abs(offsets_to_nearest(stroke.points[:, 1 - along], places)).max() > reach
        or np.ptp(stroke.points[:, 1 - along]) > reach
    )
    return replace(view, strokes=tuple(kept))
