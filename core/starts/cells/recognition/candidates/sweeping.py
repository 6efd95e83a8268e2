"""Search one family of sweeps for connected cells that a step could add or cut.

A cell is a region of the section, in the slab between two levels. It is blocked if it holds an
undecided point (open witness) of the other state, and a target if the step should hold it.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .....geometry.arrays import Bools, Floats, Ints, columns_at, components, distinct_rows
from .....geometry.boxes import overlapping
from ..csg.ledger import Ledger
from ..csg.weights import Gains, Weights
from ..csg.witnesses import Witnesses
from .offers import Offer

_MOST_RUNS = 20  # runs of slabs that are tried, the most promising first
_MOST_OFFERS = 40  # from one family, for each operation
_MIN_OFFERS = 3  # so many are kept even if better ones hold all their targets


def offers(ledger: Ledger, witnessed: Witnesses, weights: Weights, adds: bool) -> list[Offer]:
    """The most promising sets of cells in a family that can be added, or cut."""
    if ledger.family.axis and not witnessed.left[ledger.faces].any():
        return []
    alike = ledger.inside == adds
    is_open = witnessed.open[ledger.witnesses]
    wanted = alike & (is_open if adds else witnessed.live[ledger.witnesses])
    if not wanted.any():
        return []
    blocked, found = ledger.cells_of(is_open & ~alike), []
    for targeted, to_axis in target_sets(ledger, witnessed, wanted):
        targets = ledger.cells_of(targeted) & ~blocked
        if targets.any():
            every = np.arange(len(targets)), np.arange(targets.shape[1])
            whole = Offer(0.0, ledger, adds, blocked, targets, *every, to_axis)
            found += _split(whole, wanted, witnessed, weights)
    return found


def target_sets(
    ledger: Ledger, witnessed: Witnesses, wanted: Bools
) -> Iterator[tuple[Bools, bool]]:
    """Sets of a ledger's wanted witnesses for one step each, and if it should reach the axis.

    About an axis only its own faces count: those that enclose the witness, the others, and both.
    """
    family, witnesses = ledger.family, ledger.witnesses
    if family.axis is None:
        yield wanted & ledger.is_target, False
        return
    own = wanted & witnessed.live[witnesses] & ledger.is_target
    core = own & ledger.enclosed
    if core.any():
        yield core, True
    if (own & ~core).any():
        yield own & ~core, False
        if core.any():
            yield own, False


def _split(whole: Offer, wanted: Bools, witnessed: Witnesses, weights: Weights) -> list[Offer]:
    """The best connected parts of a whole family, over each promising run of slabs.

    Each pair of a run and a region is a node, and the nodes of all runs are searched at once.
    """
    ledger, targets, family = whole.ledger, whole.targets, whole.ledger.family
    section, (count, slabs) = family.section, ledger.shape
    runs = _runs(whole.blocked, targets, cyclic=family.axis is not None)
    spans = (np.arange(slabs) - runs[:, :1]) % slabs < runs[:, 1:]  # (runs, slabs)

    weights_of_slabs, targeted = spans.astype(np.float32), targets.any(1)

    def summed(cells: Ints) -> Floats:
        return weights_of_slabs @ cells.T.astype(np.float32)

    window = section.window(targeted)
    window[0, 0] = 0 if whole.to_axis else window[0, 0]
    in_window = overlapping(section.boxes, window, -section.tolerances.same)
    free = (summed(whole.blocked) == 0) & in_window
    if not whole.adds and family.axis is None:  # the air round the part would link all notches
        free &= section.inner | targeted
    a, b = section.links
    linked = columns_at(free, a) & columns_at(free, b)
    run, link = np.divmod(np.flatnonzero(linked), max(len(a), 1))
    label = components(free.size, run * count + a[link], run * count + b[link])

    def gathered(cells: Ints) -> Floats:
        return np.bincount(label, (summed(cells) * free).ravel(), free.size)

    bulk = np.zeros(free.size)
    if whole.adds:
        solid = ledger.cells[wanted & ledger.sure]
        bulk = gathered(np.bincount(solid, minlength=targets.size).reshape(targets.shape))
    gains = _gains(whole, witnessed, wanted, free, spans, label)
    named = not whole.adds and (whole.to_axis or not family.axis)
    merits = weights.merit(whole.adds, gains, bulk / witnessed.solid_left, named)
    best = np.flatnonzero((merits > 0) & (gathered(targets) > 0))

    best = best[np.argsort(-merits[best], kind="stable")][: 3 * _MOST_OFFERS]
    common = ledger, whole.adds, whole.blocked, targets
    completes, labels = frozenset(gains.completed.tolist()), label.reshape(free.shape)
    found: list[Offer] = []
    left = targets.copy()
    for node, merit in zip(best.tolist(), merits[best].tolist(), strict=True):
        regions = (labels[node // count] == node).nonzero()[0]
        if len(found) < _MIN_OFFERS or np.count_nonzero(left[regions] & spans[node // count]):
            left[regions] &= ~spans[node // count]
            first, length = runs[node // count].tolist()
            span = np.arange(first, first + length) % slabs
            found.append(Offer(merit, *common, regions, span, whole.to_axis, completes))
        elif len(found) >= _MOST_OFFERS or not left.any():
            break
    return found[:_MOST_OFFERS]


def _gains(
    whole: Offer, witnessed: Witnesses, wanted: Bools, free: Bools, spans: Bools, label: Ints
) -> Gains:
    """The gains of the connected sets of nodes, each at its label."""
    ledger = whole.ledger
    live, (count, slabs) = wanted & witnessed.live[ledger.witnesses], ledger.shape
    cell, face, entry = ledger.entries
    counts = np.bincount(entry[live], minlength=len(cell))
    cell, face, counts = (each[counts > 0] for each in (cell, face, counts))
    within = columns_at(free, cell // slabs) & columns_at(spans, cell % slabs)
    run, entry = np.divmod(np.flatnonzero(within), max(len(cell), 1))
    owner, face = label[run * count + (cell // slabs)[entry]], face[entry]
    first, which = distinct_rows(owner * witnessed.faces.count + face)
    owner, face = owner[first], face[first]
    return witnessed.gains(owner, face, np.bincount(which, counts[entry]), free.size, whole.adds)


def _runs(blocked: Bools, targets: Bools, cyclic: bool) -> Ints:
    """(k, 2) first slab and length of the runs over which some region with a target is free.

    A region offers each whole run, and the part of it from its first target to its last.
    """
    slabs, rows = blocked.shape[1], targets.any(1)
    blocked, targets = (np.hstack([cells[rows]] * (1 + cyclic)) for cells in (blocked, targets))
    index = np.arange(blocked.shape[1])
    starts = np.maximum.accumulate(np.where(blocked, index + 1, 0), axis=1)
    ends = np.minimum.accumulate(np.where(blocked, index, len(index))[:, ::-1], axis=1)[:, ::-1]
    row, slab = np.nonzero(targets)
    start, end = starts[row, slab], ends[row, slab]
    run = row * len(index) + start
    firsts = np.flatnonzero(np.append(True, run[1:] != run[:-1]))
    lasts = np.append(firsts[1:], len(row)) - 1
    start, end = np.append(slab[firsts], start[firsts]), np.append(slab[lasts] + 1, end[firsts])
    length = np.minimum(end - start, slabs)
    keys = np.where(length == slabs, 0, start % slabs) * (slabs + 1) + length
    votes = np.bincount(keys, np.append(lasts - firsts + 1, 0.7 * (lasts - firsts + 1)))
    keys = votes.nonzero()[0]
    best = keys[np.argsort(-votes[keys], kind="stable")[:_MOST_RUNS]]
    return np.array(np.divmod(best, slabs + 1)).T
