"""Solve geometric conditions by the least change to a set of coordinates.

A value's freedom is its uncertainty: it moves in proportion to that.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Bools, Floats, Ints
from ...model.clock import Clock

BATCH = 300  # conditions that are solved together; later batches keep what earlier ones settled
SOFTNESS = (3e-2, 1e-3, 1e-4, 1e-4)  # in median freedoms: how far a condition may give, by round
MAX_STRAIN = 1.0  # in freedoms: a condition that needs a larger move was a coincidence
MAX_MOVE = 4  # in freedoms: the farthest that a value moves


@dataclass(frozen=True)
class Condition:
    """A constraint on a few values."""

    breach: Callable[[Floats], Floats]  # from (k, ...) arguments to (...) signed residuals
    firm: bool = False  # it holds by construction, and is not merely observed


Table = list[tuple[Condition, Ints]]  # each condition with its (n, k) rows of indices


def relax(
    values: Floats,
    freedom: Floats,
    conditions: Mapping[Condition, Sequence[Sequence[int]]],
    clock: Clock,
) -> tuple[Floats, Floats]:
    """The nearest values that meet all conditions but coincidences, and the freedom left to them.

    Each condition comes with rows of indices into `values`.
    """
    values, freedom, left = values.copy(), freedom.copy(), freedom.copy()
    table = [(c, np.unique(np.array(rows), axis=0)) for c, rows in conditions.items() if rows]
    table = [(condition, rows[freedom[rows].any(1)]) for condition, rows in table]
    places = np.sort(np.concatenate([np.empty(0), *(rows.max(1) for _, rows in table)]))
    usual = float(np.median(freedom[freedom > 0])) if len(places) else 0.0
    starts = np.unique(places[::BATCH])
    for low, high in zip(starts, [*starts[1:], np.inf], strict=False):
        clock.tick()
        batch = [(c, rows[(rows.max(1) >= low) & (rows.max(1) < high)]) for c, rows in table]
        batch = [(condition, rows[: 2 * BATCH]) for condition, rows in batch if len(rows)]
        used = np.unique(np.concatenate([rows.ravel() for _, rows in batch]))
        batch = [(condition, np.searchsorted(used, rows)) for condition, rows in batch]
        values[used], shares = _settle(values[used], freedom[used], batch, usual)
        left[used] *= shares
        freedom[used] = 0.0
    return values, left


def _settle(start: Floats, freedom: Floats, table: Table, usual: float) -> tuple[Floats, Floats]:
    """Gauss-Newton steps towards the nearest values that meet the credible conditions.

    Also gives the share of each value's freedom that the conditions leave.
    """
    firm = np.concatenate([np.full(len(rows), condition.firm) for condition, rows in table])
    values, kept = start, np.ones(len(firm), bool)
    for give in SOFTNESS:
        breach, slopes = _linearised(values, table, usual * 1e-3)
        target, scaled = breach - slopes @ (values - start), slopes * freedom
        system = scaled @ scaled.T + (give * usual) ** 2 * np.eye(len(firm))
        if give > SOFTNESS[-1]:
            kept[kept] = _credible(system[np.ix_(kept, kept)], target[kept], firm[kept])
        forces = np.linalg.solve(system[np.ix_(kept, kept)], target[kept])
        values = start - freedom * (forces @ scaled[kept]).clip(-MAX_MOVE, MAX_MOVE)
    taken = (scaled[kept] * np.linalg.solve(system[np.ix_(kept, kept)], scaled[kept])).sum(0)
    return values, np.sqrt((1 - taken).clip(0))


def _credible(system: Floats, target: Floats, firm: Bools) -> Bools:
    """Which conditions to keep. The one that strains the values most is dropped, repeatedly."""
    inverse, kept = np.linalg.inv(system), np.ones(len(firm), bool)
    while kept.any():
        strain = kept * np.abs(inverse @ target) / np.sqrt(np.abs(np.diag(inverse)) + 1e-300)
        if strain.max() < MAX_STRAIN:
            break
        worst = int(np.argmax(strain * np.where(firm, 0.5, 1.0)))
        inverse -= np.outer(inverse[worst], inverse[worst]) / inverse[worst, worst]
        kept[worst] = False
    return kept


def _linearised(values: Floats, table: Table, nudge: float) -> tuple[Floats, Floats]:
    """(n,) each row's residual, and (n, values) its derivatives."""
    breaches, blocks = [], []
    for condition, rows in table:
        count = rows.shape[1]
        nudges = nudge * np.c_[np.zeros(count), np.eye(count)]
        results = condition.breach(values[rows.T][:, None] + nudges[:, :, None])
        block = np.zeros((len(rows), len(values)))
        np.add.at(block, (np.arange(len(rows)), rows.T), (results[1:] - results[0]) / nudge)
        breaches.append(results[0])
        blocks.append(block)
    return np.concatenate(breaches), np.vstack(blocks)
