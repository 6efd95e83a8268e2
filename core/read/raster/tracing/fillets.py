"""Small fillets, which at a few pixels look much like chamfers."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import shapely

from ....geometry.arrays import Floats, Ints, unit
from .carriers import Carrier
from .junctions import landings
from .runs import Run
from .sections import sections

LONGEST_CHAMFER = 6.0  # pen widths: a longer arc is recognised as it is traced; tuned
FILLET_MISFIT_RATIO = 0.8  # of a chamfer's misfit, that a fillet must stay under; tuned


def with_fillets(runs: list[Run], ink: Ints, pen: float) -> list[Run]:
    """The runs with an arc for each short line across a corner that the ink shows to be round."""
    found = list(runs)
    for index, (run, (low, high)) in enumerate(zip(runs, landings(runs, pen), strict=True)):
        if not low or not high or run.carrier.radius or run.length > LONGEST_CHAMFER * pen:
            continue
        sides = runs[low.other], runs[high.other]
        corners = run.carrier.at(np.array([low.place, high.place]))
        if not any(side.carrier.radius or side.style != run.style for side in sides):
            found[index] = _fillet(run, sides, corners, ink, pen) or run
    return found


def _fillet(run: Run, sides: tuple[Run, Run], corners: Floats, ink: Ints, pen: float) -> Run | None:
    away = np.array(
        [unit(s.carrier.at(sum(s.ends) / 2) - c) for s, c in zip(sides, corners, strict=True)]
    )
    stop = [
        min(abs(s.carrier.places(c) - e) for e in s.ends)
        for s, c in zip(sides, corners, strict=True)
    ]
    turns = np.arccos((away @ run.carrier.way * (-1, 1)).clip(-1, 1))
    half = (math.pi - turns.sum()) / 2  # of the angle between the sides
    if (
        max(stop) > 3 * pen
        or half < 0.3
        or turns.min() < 0.15
        or abs(math.cos(2 * half) - away[0] @ away[1]) > 0.01
    ):
        return None
    apex = corners[0] + away[0] * np.linalg.solve(away.T * (1, -1), corners[1] - corners[0])[0]
    chamfer = shapely.LineString(
        [corners[0] + 2 * pen * away[0], *corners, corners[1] + 2 * pen * away[1]]
    )
    along = np.arange(0, chamfer.length, 0.5)
    probes = shapely.get_coordinates(shapely.line_interpolate_point(chamfer, along))
    normals = unit(np.gradient(probes, axis=0))[:, ::-1] * (-1, 1)
    cuts = sections(ink, probes, normals, pen)
    points = (probes + normals * cuts.middle[:, None])[cuts.closed]
    if cuts.closed.mean() < 0.8:
        return None
    best, least = None, FILLET_MISFIT_RATIO * np.std(cuts.middle[cuts.closed])
    for reach in np.linspace(0.9, 2.2, 27) * np.hypot(*(corners - apex).T).mean():
        centre = apex + unit(away.sum(0)) * reach / math.cos(half)
        circle = Carrier(centre, run.carrier.way, reach * math.tan(half), points)
        beyond = (points - apex) @ away.T > reach
        offsets = [np.abs(side.carrier.offsets(points)) for side in sides]
        misses = np.select(list(beyond.T), offsets, circle.offsets(points))
        if (misfit := math.sqrt(np.mean(misses**2))) < least:
            middle = float(circle.places(apex))
            low, high = sorted(circle.places(apex + reach * away, middle).tolist())
            best, least = replace(run, carrier=circle, ends=(low, high), sure=(low, high)), misfit
    return best
