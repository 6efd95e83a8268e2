"""Dotted lines that were saved dot by dot."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ...geometry.arrays import Floats
from ...model.stroke import Stroke
from ...strokes.fitting import arc_over, fit_circle, fit_line
from .items import Dot, Item

# These were tuned on sample drawings.
JITTER = 0.2  # of a step: how far a dot may lie from where even spacing would put it
SHARPEST_TURN = math.radians(40)  # at one dot of a curved row
WIDEST_STEP = 16  # dot widths between two dots of a row
ROW_DOTS, LEAST_ROWS = (4, 3)  # so many rows of so many dots show a sheet with dotted lines
FIT_TOLERANCE = 0.05  # of a step, between the dots and their line or circle


def with_dots_joined(items: list[Item]) -> list[Item]:
    """The items with each row of consecutive dots as a hidden line, and other dots dropped."""
    numbers = [n for n, item in enumerate(items) if isinstance(item.thing, Dot)]
    if not numbers:
        return items
    points = np.array([items[n].thing.point for n in numbers])
    rows = list(_rows(points, np.array([2 * items[n].margin for n in numbers])))
    paces = [math.dist(*points[a : a + 2]) for a, b in rows if b - a >= ROW_DOTS]
    lines = {}
    if len(paces) >= LEAST_ROWS:
        widest = 2 * np.median(paces)
        for a, b in rows:
            if b - a >= ROW_DOTS or math.dist(*points[a : a + 2]) < widest:
                first = items[numbers[a]]
                lines[numbers[a]] = first._replace(thing=_fitted(points[a:b]), style="hidden")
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
            while end < len(steps) and apart[end] and _continues_row(steps[start : end + 1]):
                end += 1
            yield start, end + 1
        start = end


def _continues_row(steps: Floats) -> bool:
    """Whether the last of the complex steps is as long as the one before, and turns as it did."""
    change = complex(steps[-1] / steps[-2])
    if len(steps) > 2:
        return bool(abs(change - steps[-2] / steps[-3]) < JITTER)
    return (
        abs(abs(change) - 1) < JITTER and abs(math.atan2(change.imag, change.real)) < SHARPEST_TURN
    )


def _fitted(points: Floats) -> Stroke:
    step = math.dist(*points[:2])
    if fit_line(points)[1] < FIT_TOLERANCE * step:
        return Stroke.line(points[0], points[-1])
    if len(points) > ROW_DOTS and 0 < math.dist(points[0], points[-1]) < (1 + JITTER) * step:
        points = np.vstack([points, points[:1]])
    centre, radius, error = fit_circle(points)
    if len(points) > ROW_DOTS and error < FIT_TOLERANCE * step:
        return arc_over(points, centre, radius, hidden=False, slack=3 * error)
    return Stroke.curve(points)
