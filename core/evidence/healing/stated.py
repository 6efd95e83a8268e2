"""The coordinates and radii that the dimensions of a drawing traced from a picture state."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Floats
from ...model.drawing import View
from ...model.tolerances import SMOOTH
from .unknowns import RADII

MAX_MISMATCH = 1.3  # times the noise: a figure farther from its lines is rounded or misread


def stated_values(
    views: Sequence[View], figure_unit: float, noise: float
) -> list[tuple[float, int]]:
    """Values for `Unknowns`, each with its scale, that make the lengths come out as stated."""
    found: list[tuple[float, int]] = []
    along: list[list[tuple[float, float, float]]] = [[], [], []]
    for axes, dimension in ((v.across, each) for v in views for each in v.facts.dimensions):
        ends, length, sign = dimension.ends, dimension.stated * figure_unit, dimension.prefix
        if ends is None:
            continue
        steps = np.abs(ends[1] - ends[0])
        if abs(np.hypot(*steps) - length) > MAX_MISMATCH * noise:
            continue
        if sign:
            found.append((length if sign == "R" else length / 2, RADII))
        if sign != "R" and steps.min() < SMOOTH * steps.max():
            k = int(steps.argmax())
            along[axes[k]].append((ends[:, k].min(), ends[:, k].max(), length))
    for axis, rows in enumerate(along):
        found += [(place, axis) for place in _pulled(np.reshape(rows, (-1, 3)), noise)]
    return found


def _pulled(rows: Floats, noise: float) -> list[float]:
    """The places nearest to the ends of (n, 3) rows `low, high, length` that give those lengths."""
    if not len(rows):
        return []
    ends = rows[:, :2].ravel()
    order = np.argsort(ends)
    group = np.empty(len(ends), int)
    group[order] = np.r_[0, np.cumsum(np.diff(ends[order]) > noise)]
    places = np.bincount(group, ends) / np.bincount(group)
    terms = np.eye(len(places))[group[1::2]] - np.eye(len(places))[group[::2]]
    return (places + np.linalg.lstsq(terms, rows[:, 2] - terms @ places, rcond=None)[0]).tolist()
