"""The true proportions of a sheet that was photographed at a slant."""

from __future__ import annotations

import numpy as np

from ...model.sheet import Label
from ...notation.lengths import stated_length
from .tracing import Tracing

MOST_STRETCH = 1.5  # the greatest factor by which a slant is taken to squeeze a sheet


def stretch_of(tracing: Tracing, labels: list[Label]) -> float:
    """The factor for heights that gives level and upright dimensions one scale; 0 if unknown.

    Without such dimensions, it is the factor that makes circles round. The labels are in pixels.
    """
    level, upright = (_scales(tracing, labels, axis) for axis in (0, 1))
    if level and upright:
        stretch = float(np.median(level) / np.median(upright))
        if 1 / MOST_STRETCH < stretch < MOST_STRETCH:
            return stretch
    return _roundness(tracing)


def _scales(tracing: Tracing, labels: list[Label], axis: int) -> list[float]:
    """Pixels per unit, for each figure that stands between two arrowheads along an axis."""
    heads = [head for head in tracing.heads if abs(head.heading[axis]) > 0.99]
    found = []
    for label in labels:
        stated = stated_length(label.text)
        sides = []
        for sign in (-1, 1):
            offsets = [head.tip - label.point for head in heads if head.heading[axis] * sign > 0]
            sides += sorted(
                sign * offset[axis]
                for offset in offsets
                if sign * offset[axis] > 0 and abs(offset[1 - axis]) < 2 * label.height
            )[:1]
        if stated and len(sides) == 2 and max(sides) < 2 * min(sides):
            found.append(sum(sides) / stated)
    return found


def _roundness(tracing: Tracing) -> float:
    """Width over height of the ellipses that the arcs are pieces of; 0 if there are none."""
    arcs = [run.carrier for run in tracing.runs if run.carrier.radius]
    stretches, weights = [], []
    for arc in arcs:
        fellows = [
            other.points
            for other in arcs
            if np.hypot(*(other.origin - arc.origin)) < 0.4 * arc.radius
            and np.abs(arc.offsets(other.points)).max() < 0.2 * arc.radius
        ]
        x, y = ((np.vstack([arc.points, *fellows]) - arc.origin) / arc.radius).T
        if len(np.unique(np.floor(np.arctan2(y, x) * 4 / np.pi))) < 7:
            continue
        terms = np.c_[x * x, y * y, x, y]
        solved = np.linalg.lstsq(terms, np.ones(len(x)), rcond=None)[0]
        if solved[:2].min() > 0 and np.std(terms @ solved) * arc.radius < tracing.pens.thick / 3:
            stretches.append(np.sqrt(solved[1] / solved[0]))
            weights.append(arc.radius**2)
    if not stretches:
        return 0.0
    order = np.argsort(stretches)
    total = np.cumsum(np.array(weights)[order])
    return float(stretches[order[np.searchsorted(total, total[-1] / 2)]])
