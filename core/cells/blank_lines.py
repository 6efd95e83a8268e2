"""Which blanks one stroke would fill. A fault is charged by the line, not by its length."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Floats, Ints, binned, dot, hash_rows
from ..geometry.profiles import Circle
from ..geometry.sweeps import Revolved
from ..ink import Ink
from .arrangement import Arrangement

_PARALLEL = 1e-3  # sine


def number_lines(
    arrangement: Arrangement, ink: Ink, points: Floats, directions: Floats, surfaces: Ints
) -> Ints:
    """A number for the stroke through each (n, 2) point, given the (n, m) surfaces that make it.

    A circle is known by its centre and radius, a line along u or v by the gap between drawn
    lines that it lies in, and any other by its surfaces.
    """
    names = hash_rows(surfaces)
    centres = np.full((len(arrangement.slack), 2), np.nan)
    bent = np.zeros(len(centres), bool)
    for index, candidate in enumerate(arrangement.candidates):
        surface = candidate.surface
        along_view = surface.axis == ink.view.axis
        if isinstance(surface, Revolved):
            centres[index] = surface.centre if along_view else np.nan
            bent[index] = surface.kind != "cone" and surfaces.shape[1] == 1
        elif along_view and isinstance(surface.profile, Circle):
            centres[index] = surface.profile.centre
    for k, axis in enumerate(ink.view.across):
        level = (np.abs(directions[:, k]) < _PARALLEL) & ~bent[surfaces[:, 0]]
        drawn = ink.lines_across(axis)
        span = 2 * arrangement.diagonal
        row, own = (_rounded(ink, c) for c in (drawn[:, 0], points[level, k]))
        gaps = np.searchsorted(np.sort(row + drawn[:, 1] / span), own + points[level, 1 - k] / span)
        names[level] = hash_rows(np.full(len(own), -1 - k), own, gaps)
    for own in surfaces.T:
        radial = points - centres[own]
        radii = np.sqrt(dot(radial, radial))
        round_ = np.abs(dot(radial, directions)) < _PARALLEL * radii
        names[round_] = hash_rows(_rounded(ink, np.c_[centres[own], radii][round_]))
    return (names >> np.uint64(2)).astype(int)


def _rounded(ink: Ink, values: Floats) -> Ints:
    return binned(values, 4 * ink.reach)
