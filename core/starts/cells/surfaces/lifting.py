"""Lift a curve of one view to the 3D points that it may stand for, using the other views."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....geometry.arrays import Bools, Floats
from ....model.clock import Work
from ....model.stroke import Stroke
from ....strokes.buckets import along
from ....strokes.index import StrokeIndex
from .candidates import ProposerInput

_STATIONS = np.linspace(0.06, 0.94, 7)  # the fractions of a curve's length that are lifted
_MIN_LENGTH = 4  # times its slack, or uncertainty: any surface would fit a shorter curve
_MOST_CURVES = 48


@dataclass(frozen=True, eq=False)
class Lifts:
    """The 3D points that project to a stroke's stations, and lie on a stroke in every view."""

    stroke: Stroke
    slack: float
    points: Floats  # (n, 3)
    stations: Bools  # (n, stations) which one each point is over

    def covered(self, chosen: Bools) -> Bools:
        """For (..., n) choices among the points, whether they lie over all stations but one."""
        return (chosen @ self.stations).sum(-1) >= len(_STATIONS) - 1


def unexplained_curves(evidence: ProposerInput, again: bool = False) -> Iterator[Lifts]:
    """The longest of the unexplained slanted strokes, lifted; the `fitted` only if `again`."""
    wanted = evidence.unexplained if again else evidence.unexplained - evidence.fitted
    strokes = [(evidence.lookups[v], s) for v, s in sorted(wanted)]
    strokes = [
        (lookup, s)
        for lookup, s in strokes
        if lookup.runs_along[s] < 0
        and lookup.lengths[s] > _MIN_LENGTH * (lookup.reach + lookup.slack[s])
    ]
    for lookup, index in sorted(strokes, key=lambda pair: -pair[0].lengths[pair[1]])[:_MOST_CURVES]:
        evidence.clock.tick(Work.PROPOSAL)
        found = _lifted(evidence, lookup, index)
        if found.covered(np.ones(len(found.points), bool)):
            yield found


def _lifted(evidence: ProposerInput, lookup: StrokeIndex, index: int) -> Lifts:
    flat = along(lookup.strokes[index], _STATIONS)[0]
    stations, points = [np.zeros(0, int)], [np.zeros((0, 3))]
    for other in evidence.showing(lookup.view.axis):
        deep = other.view.across.index(lookup.view.axis)
        shared = flat[:, lookup.view.across.index(other.view.across[1 - deep])]
        start, end = other.chords
        below = start[:, 1 - deep] < shared[:, None], end[:, 1 - deep] < shared[:, None]
        station, chord = np.nonzero(below[0] != below[1])
        step = end[chord] - start[chord]
        share = (shared[station] - start[chord, 1 - deep]) / step[:, 1 - deep]
        lifted = np.empty((len(station), 3))
        lifted[:, lookup.view.across] = flat[station]
        lifted[:, lookup.view.axis] = start[chord, deep] + share * step[:, deep]
        stations.append(station)
        points.append(lifted)
    station, lifted = np.concatenate(stations), np.vstack(points)
    drawn = (evidence.share_drawn(lifted[:, None], float(lookup.slack[index])) == 1).all(1)
    over = station[drawn, None] == np.arange(len(_STATIONS))
    slack = lookup.reach + float(lookup.slack[index])
    return Lifts(lookup.strokes[index], slack, lifted[drawn], over)
