"""Walls, or surfaces seen edge-on: a slanted line gives a plane, and an arc a cylinder."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from ....geometry.arrays import Bools
from ....geometry.sweeps import Extruded, frame_along
from ....model.drawing import ACROSS
from ....model.stroke import SAG, Stroke
from ....strokes.index import StrokeIndex
from .candidates import ProposedSurface, ProposerInput, box_along, profile_of


def is_circle(stroke: Stroke) -> bool:
    """Whether a stroke is a whole circle."""
    return stroke.kind == "arc" and stroke.sweep > math.tau - 1e-6


def walls(evidence: ProposerInput) -> Iterator[ProposedSurface]:
    """Each slanted or curved stroke, extruded through the whole part."""
    touching = {lookup: _touching(lookup) for lookup in evidence.lookups}
    size = evidence.drawing.size
    for lookup, index in evidence.slanted():
        axis, stroke = lookup.view.axis, lookup.strokes[index]
        lone = is_circle(stroke) and not touching[lookup][index]
        yield _wall(axis, stroke, (0, size[axis]), lone)
    for guess in evidence.guesses:
        depth = guess.depth or (0, size[guess.axis])
        wall = _wall(guess.axis, guess.stroke, depth, lone=False)
        yield replace(wall, doubt=guess.doubt)


def _wall(axis: int, stroke: Stroke, depth: tuple[float, float], lone: bool) -> ProposedSurface:
    """A stroke's wall, with axis planes (stops) at its ends and where it turns back."""
    ends = stroke.points[[] if is_circle(stroke) else [0, -1]]
    stops = [stop for end in ends for stop in zip(ACROSS[axis], end, strict=True)]
    if stroke.kind == "arc" and not lone:
        low, high = stroke.bounds
        within = (low < stroke.centre) & (stroke.centre < high)
        stops += [(k, stroke.centre[i]) for i, k in enumerate(ACROSS[axis]) if within[i]]
    if stroke.kind == "curve":
        steps = np.diff(stroke.points, axis=0)
        for i, k in enumerate(ACROSS[axis]):
            tips = np.flatnonzero(steps[1:, 1 - i] * steps[:-1, 1 - i] < 0) + 1
            stops += [(k, coordinate) for coordinate in stroke.points[tips[:8], i]]
    return ProposedSurface(
        Extruded(profile_of(stroke), frame_along(axis)),
        box_along(axis, stroke.bounds, *depth),
        stroke.slack,
        stops=tuple(stops),
        lone=lone,
        blend=stroke.radius * (stroke.sweep < 1.01 * math.pi),
        source=stroke,
        doubt=2 * (stroke.kind == "curve"),
    )


def _touching(lookup: StrokeIndex) -> Bools:
    """For each whole circle, whether another stroke touches or crosses it."""
    circles = np.array([i for i, s in enumerate(lookup.strokes) if is_circle(s)], int)
    touching = np.zeros(len(lookup.strokes), bool)
    if len(circles):
        chains = np.array([shapely.linestrings(s.points) for s in lookup.strokes])
        reach = np.array([lookup.reach + 2 * SAG * lookup.strokes[i].radius for i in circles])
        circle, other = shapely.STRtree(chains).query(chains[circles], "dwithin", reach)
        touching[circles[circle[circles[circle] != other]]] = True
    return touching
