"""Rows of points along the middle of lines, carried on through junctions and between dashes."""

from __future__ import annotations

import numpy as np

from ....geometry.arrays import Floats, Ints, dot, unit
from ....model.clock import Clock
from ....strokes.chains import chains, near_ends
from ..levels import mask_of
from .sections import sections
from .skeleton import branches

# These were tuned on sample drawings.
WIDEST_GAP = 9.0  # pen widths between two dashes of a line
JUNCTION_BREADTH = 1.3  # times a branch's usual breadth, where it meets another line
LINK_COSINE = 0.75  # the least between an end's heading and the direction to the next end


def find_paths(ink: Ints, pen: float, clock: Clock) -> list[Floats]:
    """(n, 2) points along each path through the ink. A path may still have corners."""
    runs = [run for run in branches(mask_of(ink, pen), clock) if len(run) > 0.7 * pen]
    return _linked(_centred(runs, ink, pen), pen)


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
