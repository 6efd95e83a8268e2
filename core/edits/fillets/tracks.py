"""Turn the track of a rolling ball into a fillet.

A section is (3, 3): the corner in which the tangents at the ball's two contacts meet, and those.
"""

from __future__ import annotations

import math

import numpy as np

from ...geometry.arrays import Floats, cross, dot, following, preceding, unit
from ...part.shapes import RollingFillet
from ...part.shapes.rolling_fillet import CLEAR, FLUSH
from .ball import End, Track
from .chains import LEAST_SPACING

# These are in radii.
_MOST_LIFT = 0.007  # by which the fillet may pass through its faces, at an angle that is no edge
_SLACK = 0.02  # by which a section may lag behind the one before, or must fall short of an end


def fillet_along(track: Track, radius: float, chord: float) -> RollingFillet | None:
    """The fillet that the ball leaves, between faceted faces; None if the track is too short."""
    centres = np.array([stop.centre for stop in track.stops])
    spokes = _smoothed(np.array([stop.spokes for stop in track.stops]), not track.ends)
    one, other = spokes.swapaxes(0, 1)
    # Were it flush with the faces, their facets would stand above its borders here and there.
    lifted = radius + min(chord / 3, _MOST_LIFT * radius)
    corners, ways = lifted * (one + other) / (1 + dot(one, other))[:, None], unit(cross(one, other))
    sections = centres[:, None] + np.hstack([corners[:, None], radius * spokes])
    kept = _advancing(sections, ways, track.ends, radius)
    if len(kept) < (1 if track.ends else 4):
        return None
    points = sections[kept, 0]
    if track.ends:
        first, last = (_tip(points[k], ways[kept[k]], track.ends[k]) for k in (0, -1))
        points, kept = np.vstack([first, points, last]), [kept[0], *kept, kept[-1]]
    ends = np.reshape([end.normal for end in track.ends], (-1, 3))
    overruns = np.array([CLEAR if end.blocks else FLUSH for end in track.ends])
    flat = np.zeros((len(kept), 2)), ends, np.zeros((len(ends), 3, 3))
    return RollingFillet(points, spokes[kept], *flat, overruns, radius)


def _smoothed(spokes: Floats, closed: bool) -> Floats:
    """(n, 2, 3) spokes without the jitter of a ball that rolls from facet to facet."""
    mean = unit(preceding(spokes) + 2 * spokes + following(spokes))
    if not closed:
        mean[[0, -1]] = spokes[[0, -1]]
    return mean


def _advancing(sections: Floats, ways: Floats, ends: tuple[End, ...], radius: float) -> list[int]:
    """The sections that lie within the ends, each wholly ahead of the one before."""
    within, kept = np.ones(len(sections), bool), list[int]()
    for end, order in zip(ends, (slice(None), slice(None, None, -1))):
        past = ((sections - end.point) @ end.normal).max(1) > -_SLACK * radius
        within[order] &= ~np.logical_and.accumulate(past[order])
    for k in np.flatnonzero(within).tolist():
        if kept:
            steps = sections[k] - sections[kept[-1]]
            lags = (steps @ (ways[k] + ways[kept[-1]])).min() < -_SLACK * radius / 2
            if lags or math.hypot(*steps[0]) < LEAST_SPACING * radius:
                continue
        kept.append(k)
    return kept


def _tip(point: Floats, way: Floats, end: End) -> Floats:
    """Where an edge that runs straight on from a point meets an end."""
    return np.asarray(point + way * ((end.point - point) @ end.normal) / (way @ end.normal))
