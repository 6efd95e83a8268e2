"""Screw threads, which are drawn as a symbol and not as the edges that they have."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..geometry.arrays import Floats
from ..geometry.strokes.fitting import FEW_POINTS, fit_circle
from ..geometry.strokes.measures import offsets_to_nearest, stations
from ..model.drawing import Stroke, View
from ..model.sheet import THREAD
from .state import AnnotationState

SWEEP = (0.65 * math.tau, 0.92 * math.tau)  # a thread is drawn as about 3/4 of a circle
THIN_SWEEP = (1.0, math.inf)  # a thin arc may have been saved in pieces, or as a whole circle
DEPTH = 1.4  # the greatest ratio of a thread's two diameters
ROUND = 0.02  # of the radius: how closely a polyline must follow a circle


def take_threads(state: AnnotationState, thin: Sequence[Stroke]) -> Floats:
    """(n, 3) centre and radius of the arcs that stand for threads, which are set aside.

    Such an arc runs just inside or outside a circle, and is `thin`, or else has two loose ends.
    """
    circles = [circle for stroke in thin if (circle := _thread(stroke, state, THIN_SWEEP))]
    for index in np.flatnonzero(state.kept & ~state.straight & state.free_ends().all(1)).tolist():
        if circle := _thread(state.strokes[index], state, SWEEP):
            circles.append(circle)
            state.drop([index], THREAD)
    return np.reshape(circles, (-1, 3))


def _thread(
    stroke: Stroke, state: AnnotationState, sweeps: tuple[float, float]
) -> tuple[float, float, float] | None:
    """The centre and radius of a stroke that runs round a circle by an angle between `sweeps`."""
    if len(stroke.points) < FEW_POINTS:
        return None
    centre, radius, error = fit_circle(stroke.points)
    if error > ROUND * radius or not sweeps[0] < stroke.length / radius < sweeps[1]:
        return None
    for other in state.tree.query(shapely.Point(centre), "dwithin", DEPTH * radius).tolist():
        radii = np.hypot(*(state.strokes[other].points - centre).T) / radius
        concentric = not state.straight[other] and np.ptp(radii) < 2 * ROUND
        if state.kept[other] and concentric and ROUND < abs(math.log(radii[0])) < math.log(DEPTH):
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
