"""Estimate how inaccurately the views were drawn or saved.

A miss is a distance between things that nearly meet. A slip is one that was meant to be 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.drawing import View
from ...model.tolerances import EXACT, PARALLEL, SLOPPY, SMOOTH
from ...strokes.measures import ends_of, offsets_to_nearest, shapes_of, stations

MOST_SAMPLES = 400  # ends of one view whose gaps are measured
MIN_SLIP = EXACT / 3  # of the diagonal: a smaller miss is only the rounding of an exact drawing
MIN_SLIP_SHARE = 0.4  # of the misses: if fewer look like slips, they are small features
SAFETY_FACTOR = 2.0  # on the ninth decile of the slips, to cover the worst of them


@dataclass(frozen=True)
class Noise:
    """Distances in mm within which two things were meant to meet. Both 0 for an exact drawing."""

    across: float = 0.0  # the positions of lines, centres and radii
    along: float = 0.0  # the ends of strokes; never less than `across`
    traced: bool = False  # the strokes were fitted to pixels, so long ones are more accurate


def estimate_noise(views: Sequence[View], diagonal: float, rounding: float = 0.0) -> Noise:
    """Measure how far ends miss their corners, and lines their partners in other views."""
    gaps, skews, offsets = [], [], []
    marks = {view: _marks(view) for view in views}
    for view in views:
        ends = ends_of([stroke for stroke in view.strokes if stroke.kind == "line"])
        bent = shapes_of([stroke for stroke in view.strokes if stroke.kind != "line"])
        gaps.append(_end_gaps(ends, bent, diagonal))
        spans = np.abs(ends[:, 1] - ends[:, 0])
        for along, axis in enumerate(view.across):
            upright = spans[:, along] < SMOOTH * spans[:, 1 - along]
            skews.append(spans[upright, along])
            places = np.unique(ends[upright, :, along].mean(1))
            others = [other for other in views if other is not view and axis in other.across]
            offsets += [_misses(places, *marks[other][axis], diagonal) for other in others]
    across = max(_reach(skews, diagonal), _reach(offsets, diagonal), 1.5 * rounding)
    across = min(across, SLOPPY * diagonal) * (across > MIN_SLIP * diagonal)
    return Noise(across, max(across, _reach(gaps, diagonal)))


def skew_of(views: Sequence[View]) -> float:
    """How far lines stray from the axis that they follow, as in a slightly rotated model."""
    lines = [s for view in views for s in view.strokes if s.kind == "line" and not s.slack]
    aside, along = np.sort(np.abs(np.diff(ends_of(lines), axis=1)[:, 0]), axis=1).T
    return float(aside[aside < PARALLEL * along].max(initial=0))


def _marks(view: View) -> dict[int, tuple[Floats, Floats]]:
    """For each of a view's axes, where its lines and arcs end or turn; and where its curves do."""
    exact = stations([stroke for stroke in view.strokes if stroke.kind != "curve"])
    rough = stations([stroke for stroke in view.strokes if stroke.kind == "curve"])
    return dict(zip(view.across, zip(exact, rough, strict=True), strict=True))


def _misses(places: Floats, exact: Floats, rough: Floats, diagonal: float) -> Floats:
    """From each place to the nearest `exact` coordinate, unless a `rough` one may be meant."""
    misses, to_rough = (np.abs(offsets_to_nearest(places, each)) for each in (exact, rough))
    return misses[(misses < EXACT * diagonal) | (to_rough > SLOPPY * diagonal)]


def _end_gaps(ends: Floats, bent: Floats, diagonal: float) -> Floats:
    """From ends of the (n, 2, 2) lines to the nearest other line, where there is one close by.

    An end near one of the `bent` shapes may be meant to lie on that, so its gap says nothing.
    """
    chosen = np.arange(0, 2 * len(ends), 1 + len(ends) // MOST_SAMPLES)
    if not len(chosen):
        return np.empty(0)
    points, lines = shapely.points(ends.reshape(-1, 2)[chosen]), shapely.linestrings(ends)
    point, line = shapely.STRtree(lines).query(points, "dwithin", SLOPPY * diagonal)
    other = line != chosen[point] // 2
    gaps = np.full(len(chosen), np.inf)
    np.minimum.at(gaps, point[other], shapely.distance(points[point[other]], lines[line[other]]))
    loose = np.flatnonzero(gaps > MIN_SLIP * diagonal)
    by_bent = shapely.STRtree(bent).query(points[loose], "dwithin", SLOPPY * diagonal)[0]
    gaps[loose[by_bent]] = np.inf
    return gaps


def _reach(samples: list[Floats], diagonal: float) -> float:
    """The distance that covers the slips among some misses; 0 if they are too few to be slips."""
    misses = np.concatenate([np.empty(0), *samples])
    misses = misses[misses < SLOPPY * diagonal]
    slips = misses[misses > MIN_SLIP * diagonal]
    if len(slips) < max(4, MIN_SLIP_SHARE * len(misses)):
        return 0.0
    worst = min(np.quantile(slips, 0.9), 4 * np.median(slips))
    return min(SAFETY_FACTOR * float(worst), SLOPPY * diagonal)
