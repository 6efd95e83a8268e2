"""The least change to a set of coordinates that makes conditions among them hold."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ..clock import Clock
from ..geometry.arrays import Floats, Ints

# From (k, n) arguments to (n,) distances by which the condition is broken
Condition = Callable[[Floats], Floats]

ROUNDS = 4  # the conditions are nearly linear over so small a change
MOST_STEPS = 300
LEASH = 8  # times its freedom: the farthest that a value moves
DAMPING = 1e-8  # keeps conditions that contradict each other from throwing coordinates far


def relax(
    values: Floats,
    freedom: Floats,
    conditions: Mapping[Condition, Sequence[Sequence[int]]],
    clock: Clock,
) -> tuple[Floats, Floats]:
    """The new values, and for each the worst breach left among its conditions.

    A value moves in proportion to its `freedom`. Each condition comes with rows of indices.
    """
    tables = [(c, np.unique(np.array(rows), axis=0)) for c, rows in conditions.items() if rows]
    tables = [(condition, rows[freedom[rows].any(1)]) for condition, rows in tables]
    left, low, high = np.zeros(len(values)), values - LEASH * freedom, values + LEASH * freedom
    if not any(len(rows) for _, rows in tables):
        return values, left
    widths = np.concatenate([np.full(len(rows), rows.shape[1]) for _, rows in tables])
    row = np.repeat(np.arange(len(widths)), widths)
    column = np.concatenate([rows.ravel() for _, rows in tables])
    nudge = float(freedom[freedom > 0].min()) * 1e-2
    freedom = freedom / freedom.max()
    for _ in range(ROUNDS):
        clock.tick()
        breach = np.concatenate([condition(values[rows.T]) for condition, rows in tables])
        if np.abs(breach).max() < 1e-4 * nudge:
            break
        slopes = np.concatenate([_slopes(c, values[rows.T], nudge) for c, rows in tables])
        change = _least_squares(row, column, slopes * freedom[column], breach, len(values))
        values = (values - freedom * change).clip(low, high)
    for condition, rows in tables:
        np.maximum.at(left, rows, np.abs(condition(values[rows.T]))[:, None])
    return values, left


def _slopes(condition: Condition, arguments: Floats, nudge: float) -> Floats:
    """(n * k,) each row's derivative by each of its arguments."""
    nudges = nudge * np.eye(len(arguments))[:, :, None]
    changes = [condition(arguments + step) - condition(arguments - step) for step in nudges]
    return np.ravel(changes, order="F") / (2 * nudge)


def _least_squares(row: Ints, column: Ints, entries: Floats, target: Floats, count: int) -> Floats:
    """The shortest solution of a sparse system, by conjugate gradients."""
    norms = np.sqrt(np.bincount(row, entries**2)) + 1e-3
    entries, residual = entries / norms[row], target / norms
    solution, direction, before = np.zeros(count), np.zeros(count), 1.0
    enough = 1e-14 * float(residual @ residual)
    for _ in range(MOST_STEPS):
        gradient = np.bincount(column, entries * residual[row], count) - DAMPING * solution
        size = float(gradient @ gradient)
        if size <= enough:
            break
        direction, before = gradient + size / before * direction, size
        image = np.bincount(row, entries * direction[column])
        step = size / (image @ image + DAMPING * direction @ direction)
        solution, residual = solution + step * direction, residual - step * image
    return solution
