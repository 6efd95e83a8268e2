"""Dotted lines that were saved dot by dot."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ...geometry.arrays import Floats
from ...model.stroke import Stroke
from ...strokes.fitting import arc_over, fit_circle, fit_line
from .items import Dot, Item

EVEN = 0.2  # of a step: how far the next dot may lie from where the row's pace would put it
SHARPEST_TURN = math.radians(40)  # at one dot of a curved row
WIDEST_STEP = 16  # dot widths
SURE_ROW, LEAST_ROWS = 4, 3  # so many rows of so many dots show that the sheet has dotted lines
FITS = 0.05  # of a step: how closely the dots follow their line or circle


def with_dots_joined(items: list[Item]) -> list[Item]:
    """Each row of dots as a hidden line, and no other dot. A pen sets its dots in order."""
    numbers = [n for n, item in enumerate(items) if isinstance(item.thing, Dot)]
    if not numbers:
        return items
    points = np.array([items[n].thing.point for n in numbers])
    rows = list(_rows(points, np.array([2 * items[n].margin for n in numbers])))
    paces = [math.dist(*points[a : a + 2]) for a, b in rows if b - a >= SURE_ROW]
    lines = {}
    if len(paces) >= LEAST_ROWS:
        widest = 2 * np.median(paces)
        for a, b in rows:
            if b - a >= SURE_ROW or math.dist(*points[a : a + 2]) < widest:
                first = items[numbers[a]]
                lines[numbers[a]] = first._replace(thing=_through(points[a:b]), style="hidden")
    joined = (lines.get(number, item) for number, item in enumerate(items))
    return [item for item in joined if not isinstance(item.thing, Dot)]


def _rows(points: Floats, widths: Floats) -> Iterator[tuple[int, int]]:
    """The slices of the dots that step evenly. Two rows may share a corner."""
    steps = np.diff(points @ (1, 1j))
    apart = (np.abs(steps) > widths[1:]) & (np.abs(steps) < WIDEST_STEP * widths[1:])
    start = 0
    while start < len(steps):
        end = start + 1
        if apart[start]:
            while end < len(steps) and apart[end] and _goes_on(steps[start : end + 1]):
                end += 1
            yield start, end + 1
        start = end


def _goes_on(steps: Floats) -> bool:
    """Whether the last of the complex steps is as long as the one before, and turns as it did."""
    change = complex(steps[-1] / steps[-2])
    if len(steps) > 2:
        return bool(abs(change - steps[-2] / steps[-3]) < EVEN)
    return abs(abs(change) - 1) < EVEN and abs(math.atan2(change.imag, change.real)) < SHARPEST_TURN


def _through(points: Floats) -> Stroke:
    step = math.dist(*points[:2])
    if fit_line(points)[1] < FITS * step:
        return Stroke.line(points[0], points[-1])
    if len(points) > SURE_ROW and 0 < math.dist(points[0], points[-1]) < (1 + EVEN) * step:
        points = np.vstack([points, points[:1]])
    centre, radius, error = fit_circle(points)
    if len(points) > SURE_ROW and error < FITS * step:
        return arc_over(points, centre, radius, hidden=False, slack=3 * error)
    return Stroke.curve(points)
