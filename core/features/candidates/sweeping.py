"""Search one family for connected regions over a run of slabs whose open witnesses all agree."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Bools, Floats, Ints, components
from ..boxes import overlapping
from ..csg.weights import Gains, Weights
from ..csg.witnesses import Ledger, Witnesses
from .offers import Offer

_RUNS = 20  # runs of slabs that are tried, the most promising first
_OFFERS = 40  # from one family, for each operation
_RIVALS = 3  # offers that are kept though they have no lure of their own


def offers(ledger: Ledger, witnessed: Witnesses, weights: Weights, adds: bool) -> list[Offer]:
    """The most promising sets of cells in a family that can be added, or cut."""
    alike = witnessed.inside[ledger.witnesses] == adds
    is_open = witnessed.open[ledger.witnesses]
    wanted = alike & (is_open if adds else witnessed.live[ledger.witnesses])
    if not wanted.any():
        return []
    blocked, found = ledger.cells_of(is_open & ~alike), []
    for lured, to_axis in lure_sets(ledger, witnessed, wanted):
        lures = ledger.cells_of(lured) & ~blocked
        if lures.any():
            every = np.arange(len(lures)), np.arange(lures.shape[1])
            whole = Offer(0.0, ledger, adds, blocked, lures, *every, to_axis)
            found += _split(whole, wanted, witnessed, weights)
    return found


def lure_sets(ledger: Ledger, witnessed: Witnesses, wanted: Bools) -> Iterator[tuple[Bools, bool]]:
    """Sets of a ledger's wanted witnesses for one step each, and if it should reach the axis.

    About an axis only its own faces lure: those that enclose the witness, the others, and both.
    """
    family, witnesses = ledger.family, ledger.witnesses
    if family.axis is None:
        thin = family.section.thin[ledger.cells // ledger.shape[1]]
        yield wanted & (witnessed.sure[witnesses] | ~thin), False
        return
    own = wanted & witnessed.live[witnesses]
    own[own] = np.isin(witnessed.face[witnesses[own]] // 2, family.axis.surfaces)
    here, there = (witnessed.points[w] for w in (witnesses[own], witnessed.mate[witnesses[own]]))
    core = own.copy()
    core[own] = family.flatten(here)[:, 0] < family.flatten(there)[:, 0]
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
    ledger, lures, family = whole.ledger, whole.lures, whole.ledger.family
    section, (count, slabs) = family.section, ledger.shape
    runs = _runs(whole.blocked, lures, cyclic=family.axis is not None)
    spans = (np.arange(slabs) - runs[:, :1]) % slabs < runs[:, 1:]  # (runs, slabs)

    def summed(cells: Ints) -> Floats:
        return spans.astype(np.float32) @ cells.T.astype(np.float32)

    window = section.window(lures.any(1))
    window[0, 0] = 0 if whole.to_axis else window[0, 0]
    free = (summed(whole.blocked) == 0) & overlapping(
        section.boxes, window, -section.tolerances.same
    )
    if not whole.adds and family.axis is None:  # the air round the part would link all notches
        free &= section.inner | lures.any(1)
    a, b = section.links
    run, link = np.nonzero(free[:, a] & free[:, b])
    label = components(free.size, run * count + a[link], run * count + b[link])

    def gathered(cells: Ints) -> Floats:
        return np.bincount(label, (summed(cells) * free).ravel(), free.size)

    bulk = np.zeros(free.size)
    if whole.adds:
        solid = ledger.cells[wanted & witnessed.sure[ledger.witnesses]]
        bulk = gathered(np.bincount(solid, minlength=lures.size).reshape(lures.shape))
    gains = _gains(whole, witnessed, wanted, free, spans, label)
    named = not whole.adds and (whole.to_axis or not family.axis)
    merits = weights.merit(whole.adds, gains, bulk / witnessed.solid_left, named)
    best = np.flatnonzero((merits > 0) & (gathered(lures) > 0))

    whole = replace(whole, completes=frozenset(gains.completed.tolist()))
    found: list[Offer] = []
    taken = np.zeros(lures.shape, bool)
    for node in best[np.argsort(-merits[best], kind="stable")][: 3 * _OFFERS]:
        first, length = runs[node // count]
        regions = np.flatnonzero(label.reshape(free.shape)[node // count] == node)
        span = (first + np.arange(length)) % slabs
        block = regions[:, None], span
        if len(found) < _RIVALS or (lures[block] & ~taken[block]).any():
            taken[block] = True
            found.append(replace(whole, merit=merits[node], regions=regions, slabs=span))
    return found[:_OFFERS]


def _gains(
    whole: Offer, witnessed: Witnesses, wanted: Bools, free: Bools, spans: Bools, label: Ints
) -> Gains:
    """The gains of the connected sets of nodes, each at its label."""
    ledger = whole.ledger
    live, (count, slabs) = wanted & witnessed.live[ledger.witnesses], ledger.shape
    keys = ledger.cells[live] * witnessed.faces.count + witnessed.face[ledger.witnesses[live]]
    keys, counts = np.unique(keys, return_counts=True)
    cell, face = np.divmod(keys, witnessed.faces.count)
    run, entry = np.nonzero(free[:, cell // slabs] & spans[:, cell % slabs])
    keys = label[run * count + cell[entry] // slabs] * witnessed.faces.count + face[entry]
    keys, which = np.unique(keys, return_inverse=True)
    owner, face = np.divmod(keys, witnessed.faces.count)
    return witnessed.gains(owner, face, np.bincount(which, counts[entry]), free.size, whole.adds)


def _runs(blocked: Bools, lures: Bools, cyclic: bool) -> Ints:
    """(k, 2) first slab and length of the runs over which some region with a lure is free.

    A region offers each whole run, and the part of it from its first lure to its last.
    """
    slabs, rows = blocked.shape[1], lures.any(1)
    blocked, lures = (np.tile(cells[rows], 1 + cyclic) for cells in (blocked, lures))
    index = np.arange(blocked.shape[1])
    starts = np.maximum.accumulate(np.where(blocked, index + 1, 0), axis=1)
    ends = np.minimum.accumulate(np.where(blocked, index, len(index))[:, ::-1], axis=1)[:, ::-1]
    row, slab = np.nonzero(lures)
    start, end = starts[row, slab], ends[row, slab]
    firsts = np.flatnonzero(np.diff(row * len(index) + start, prepend=-1))
    lasts = np.append(firsts[1:], len(row)) - 1
    start, end = np.append(slab[firsts], start[firsts]), np.append(slab[lasts] + 1, end[firsts])
    length = np.minimum(end - start, slabs)
    keys = np.where(length == slabs, 0, start % slabs) * (slabs + 1) + length
    keys, which = np.unique(keys, return_inverse=True)
    votes = np.bincount(which, np.outer([1.0, 0.7], lasts - firsts + 1).ravel())
    return np.stack(np.divmod(keys[np.argsort(-votes, kind="stable")[:_RUNS]], slabs + 1), axis=1)
