"""Circles that are drawn over a view, such as the one that marks a detail."""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.arrays import Floats, Ints, norm
from ...geometry.regions import polygons_in
from ...model.sheet import OVERLAID
from .state import AnnotationState

LEAST_SWEEP = 4.5  # radians of a circle that must be drawn
CLEARANCE = 4  # times the reach: so far must an outline run on, at each side of the circle
LEAST_SHARE = 0.1  # of the circle, that lies outside the outline, and within it
MOST_CIRCLES = 30  # that are tried, the largest first


def drop_overlaid_circles(state: AnnotationState) -> None:
    """Set aside each solid circle that the rest of its view's outline runs into and out of.

    An edge that stands out from an outline either hides it or is hidden, so it never crosses it.
    """
    arcs = np.flatnonzero(
        state.kept & state.solid & [stroke.kind == "arc" for stroke in state.strokes]
    )
    circles = np.reshape(
        [(*state.strokes[k].centre, state.strokes[k].radius) for k in arcs], (-1, 3)
    )
    sweeps = np.array([state.strokes[k].sweep for k in arcs])
    for circle in circles[np.argsort(-circles[:, 2] * sweeps)[:MOST_CIRCLES]]:
        own = (np.abs(circles - circle) < 2 * state.reach).all(1) & state.kept[arcs]
        if sweeps[own].sum() > LEAST_SWEEP and _is_overlaid(circle, arcs[own], state):
            state.drop(arcs[own], OVERLAID)


def _is_overlaid(circle: Floats, own: Ints, state: AnnotationState) -> bool:
    others, room = state.kept & state.solid, CLEARANCE * state.reach
    others[own] = False
    rim = shapely.multilinestrings(state.shapes[own])
    met = state.tree.query(rim, "dwithin", state.reach)
    met = met[others[met]]
    inward = shapely.dwithin(state.shapes[met], shapely.Point(circle[:2]), circle[2] - room)
    outward = [norm(state.strokes[k].points - circle[:2]).max() > circle[2] + room for k in met]
    if min(inward.sum(), sum(outward)) < 2:
        return False
    ink = shapely.union_all(shapely.buffer(state.shapes[others], 2 * state.reach, quad_segs=1))
    outlines = [shapely.Polygon(each.exterior) for each in polygons_in(ink) if each.intersects(rim)]
    # Lines that enclose nothing fall away.
    region = shapely.union_all(shapely.buffer(outlines, -3 * state.reach, quad_segs=1))
    within, outside = rim.intersection(region), rim.difference(region.buffer(room))
    return bool(min(within.length, outside.length) > LEAST_SHARE * rim.length)
