"""The points in space that a curve in one view may stand for, from the other views."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Floats, Ints
from ..ink import Ink
from ..stroke_index import along
from .candidates import Evidence

STATIONS = np.linspace(0.06, 0.94, 7)  # shares of the curve's length


def lifts(evidence: Evidence, ink: Ink, index: int) -> tuple[Ints, Floats]:
    """(station, (n, 3) point) wherever all the views draw a point over a station of a stroke."""
    flat = along(ink.strokes[index], STATIONS)[0]
    stations, points = [np.zeros(0, int)], [np.zeros((0, 3))]
    for other in evidence.showing(ink.view.axis):
        deep = other.view.across.index(ink.view.axis)
        shared = flat[:, ink.view.across.index(other.view.across[1 - deep])]
        start, end = other.chords
        below = start[:, 1 - deep] < shared[:, None], end[:, 1 - deep] < shared[:, None]
        station, chord = np.nonzero(below[0] != below[1])
        step = end[chord] - start[chord]
        share = (shared[station] - start[chord, 1 - deep]) / step[:, 1 - deep]
        lifted = np.empty((len(station), 3))
        lifted[:, ink.view.across] = flat[station]
        lifted[:, ink.view.axis] = start[chord, deep] + share * step[:, deep]
        stations.append(station)
        points.append(lifted)
    station, lifted = np.concatenate(stations), np.vstack(points)
    drawn = (evidence.share_drawn(lifted[:, None], float(ink.slack[index])) == 1).all(1)
    return station[drawn], lifted[drawn]
