"""Rows of points along the middle of lines, carried on through junctions and between dashes."""

from __future__ import annotations

import cv2
import numpy as np
import shapely

from ....geometry.arrays import Floats, Ints, dot, unit
from ....model.clock import Clock
from ....strokes.chains import chains, near_ends
from .sections import sections
from .skeleton import branches

# These were tuned on sample drawings.
DOT_SIZE = 1.8  # pen widths: a blot no longer than this has no direction of its own
DOT_PITCH = 4.5  # pen widths, at most, between two dots of a line
WIDEST_GAP = 9.0  # pen widths between two dashes of a line
JUNCTION_BREADTH = 1.3  # times a branch's usual breadth, where it meets another line
LINK_COSINE = 0.75  # the least between an end's heading and the direction to the next end


def find_paths(ink: Ints, mask: Ints, pen: float, clock: Clock) -> list[Floats]:
    """(n, 2) points along each path through the ink. A path may still have corners."""
    _, labels, stats, centres = cv2.connectedComponentsWithStats(mask)
    dots = stats[:, 2:4].max(1) <= DOT_SIZE * pen
    on = np.flatnonzero(mask)
    lines = mask.copy()
    lines.ravel()[on[dots[labels.ravel()[on]]]] = 0
    del labels
    runs = _centred([run for run in branches(lines, clock) if len(run) > 0.7 * pen], ink, pen)
    return _linked(runs + _dotted(centres[dots], pen), pen)


def _centred(runs: list[Floats], ink: Ints, pen: float) -> list[Floats]:
    """The points of the runs at which one line stands alone, moved to its very middle."""
    if not runs:
        return []
    counts = np.array([len(run) for run in runs])
    points, stops = np.vstack(runs), counts.cumsum()
    first, last, own = (
        (stops - counts).repeat(counts),
        stops.repeat(counts) - 1,
        np.arange(stops[-1]),
    )
    span = round(pen)
    for _ in range(2):
        ways = unit(points[np.minimum(own + span, last)] - points[np.maximum(own - span, first)])
        normals = ways[:, ::-1] * (-1, 1)
        cuts = sections(ink, points, normals, pen)
        points = points + normals * (cuts.middle * cuts.closed)[:, None]
    found, breadths = [], cuts.breadth
    for start, stop in zip(stops - counts, stops, strict=True):
        breadth, clean = breadths[start:stop], cuts.closed[start:stop]
        if clean.sum() > 2:
            clean = clean & (breadth < JUNCTION_BREADTH * np.quantile(breadth[clean], 0.4))
            if clean.sum() > 2:
                found.append(points[start:stop][clean])
    return found


def _dotted(dots: Floats, pen: float) -> list[Floats]:
    """The rows of evenly spaced dots, each filled in to a point a pixel."""
    shapes = shapely.points(dots)
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", DOT_PITCH * pen)
    a, b = a[a != b], b[a != b]
    sides = {}  # dot -> the two between which it lies
    for own in np.split(np.arange(len(a)), np.flatnonzero(np.diff(a)) + 1) if len(a) else ():
        steps = dots[b[own]] - dots[a[own]]
        lengths = np.hypot(*steps.T)
        uneven = np.linalg.norm(steps[:, None] + steps, axis=2)
        cost = np.where(uneven < 0.5 * lengths, 3 * uneven + lengths[:, None] + lengths, np.inf)
        if np.isfinite(cost.min()):
            sides[int(a[own[0]])] = b[own[list(divmod(int(cost.argmin()), len(own)))]].tolist()
    links = [
        (2 * dot_ + k, 2 * other + (sides[other].index(dot_) if other in sides else 0))
        for dot_, pair in sides.items()
        for k, other in enumerate(pair)
        if dot_ in sides.get(other, [dot_])
    ]
    one, other = np.array(links, int).reshape(-1, 2).T
    found = []
    for chain, closed in chains(one, other, np.zeros(len(one))):
        row = dots[[end // 2 for end in chain + chain[:1] * closed]]
        along = np.r_[0, np.hypot(*np.diff(row, axis=0).T).cumsum()]
        if len(row) > 2:
            found.append(np.c_[*(np.interp(np.arange(along[-1]), along, x) for x in row.T)])
    return found


def _linked(runs: list[Floats], pen: float) -> list[Floats]:
    """The runs, with those that point at each other joined."""
    if not runs:
        return []
    span = round(2.5 * pen)
    ends = np.array([run[[0, -1]] for run in runs]).reshape(-1, 2)
    inner = np.array([(run[:span][-1], run[-span:][0]) for run in runs]).reshape(-1, 2)
    headings = unit(ends - inner)
    a, b = near_ends(ends, WIDEST_GAP * pen)
    gaps, across = np.hypot(*(ends[b] - ends[a]).T), unit(ends[b] - ends[a])
    facing = np.minimum(dot(headings[a], across), -dot(headings[b], across))
    # On a line or a circle, both ends turn equally from the way between them
    aside = np.linalg.norm(unit(headings[a] - headings[b]) - across, axis=1) * gaps
    good = (facing > LINK_COSINE) & (aside < 0.25 * pen + 0.1 * gaps)
    cost = gaps + 5 * aside + 20 * pen * (1 - facing)
    paths, used = [], np.zeros(len(runs), bool)
    for chain, _ in chains(a[good], b[good], cost[good]):
        used[[end // 2 for end in chain]] = True
        paths.append(np.vstack([runs[end // 2][:: -1 if end % 2 else 1] for end in chain]))
    return paths + [run for run, taken in zip(runs, used, strict=True) if not taken]
