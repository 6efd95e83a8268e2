"""Group the undrawn edges into the lines that the drawing lacks, since faults cost by the line."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints, binned, distinct_rows, dot, hash_rows, norm
from ....geometry.profiles import Circle
from ....geometry.sweeps import Revolved
from ....model.tolerances import Tolerances
from ....strokes.index import StrokeIndex
from .arrangement import Arrangement

_PARALLEL = 1e-3  # the sine of the angle between directions that count as one


def number_lines(
    arrangement: Arrangement,
    lookup: StrokeIndex,
    points: Floats,
    directions: Floats,
    surfaces: Ints,
) -> Ints:
    """A number for the stroke through each (n, 2) point, given the (n, m) surfaces that make it.

    A circle is known by its centre and radius, a line along u or v by the gap between drawn
    lines that it lies in, and any other by its surfaces.
    """
    names = hash_rows(surfaces)
    if not len(names):
        return np.zeros(0, np.int64)
    centres = np.full((len(arrangement.slack), 2), np.nan)
    bent = np.zeros(len(centres), bool)
    for index, candidate in enumerate(arrangement.candidates):
        surface = candidate.surface
        along_view = surface.axis == lookup.view.axis
        if isinstance(surface, Revolved):
            centres[index] = surface.centre if along_view else np.nan
            bent[index] = surface.kind != "cone" and surfaces.shape[1] == 1
        elif along_view and isinstance(surface.profile, Circle):
            centres[index] = surface.profile.centre
    for k, axis in enumerate(lookup.view.across):
        level = (np.abs(directions[:, k]) < _PARALLEL) & ~bent[surfaces[:, 0]]
        drawn = lookup.lines_across(axis)
        span = 2 * arrangement.diagonal
        row, own = (_rounded(lookup, c) for c in (drawn[:, 0], points[level, k]))
        gaps = np.searchsorted(np.sort(row + drawn[:, 1] / span), own + points[level, 1 - k] / span)
        names[level] = hash_rows(np.full(len(own), -1 - k), own, gaps)
    for own in surfaces.T:
        radial = points - centres.take(own, 0)
        radii = np.sqrt(dot(radial, radial))
        if len(round_ := np.flatnonzero(np.abs(dot(radial, directions)) < _PARALLEL * radii)):
            circles = np.column_stack([centres[own[round_]], radii[round_]])
            names[round_] = hash_rows(_rounded(lookup, circles))
    return (names >> np.uint64(2)).astype(np.int64)


def pieces_of(
    arrangement: Arrangement,
    lookup: StrokeIndex,
    points: Floats,
    ways: Floats,
    lines: Ints,
    owners: Ints,
    blurred: Bools,
) -> Iterator[tuple[int, float]]:
    """(a sample, the length) of each face's or edge's piece of each line in a view.

    A line along the grid runs from wall to wall, and is sampled only in between. A short piece is
    left out if all its samples are `blurred`: beside thin cells that were merged away.
    """
    if not len(lines):
        return iter(())
    first, piece = distinct_rows(lines, owners)
    low, high = np.full((2, len(first), 2), [[[np.inf]], [[-np.inf]]])
    for k, axis in enumerate(lookup.view.across):
        at, level = arrangement.planes[axis], np.abs(ways[:, 1 - k]) < _PARALLEL / 2
        walls = at[np.clip(np.searchsorted(at, points[:, k]) - [[1], [0]], 0, len(at) - 1)]
        level &= np.abs(walls - points[:, k]).min(0) > lookup.reach
        walls = np.where(level, walls, points[:, k])
        np.minimum.at(low[:, k], piece, walls[0])
        np.maximum.at(high[:, k], piece, walls[1])
    lengths = norm(high - low)
    sure = np.bincount(piece, ~blurred, len(first)) > 0
    kept = sure | (lengths > Tolerances.of(arrangement.size).detail)
    # A line of sight through a piece's end may graze a wall, so the most central sample is given.
    inward = np.argsort(-norm(points - ((low + high) / 2).take(piece, 0)), kind="stable")
    first[piece[inward]] = inward
    return zip(first[kept].tolist(), lengths[kept].tolist(), strict=True)


def _rounded(lookup: StrokeIndex, values: Floats) -> Ints:
    return binned(values, 4 * lookup.reach)
