"""The middle of every line in a mask, as runs of pixels between ends and junctions."""

from __future__ import annotations

from functools import cache

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints
from ....model.clock import Clock

_RING = ((-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1))  # from north


@cache
def _removable() -> Bools:
    """(2, 256) for each pass and ring of neighbours, whether Guo and Hall's thinning removes it."""
    n, ne, e, se, s, sw, w, nw = (np.arange(256) >> np.arange(8)[:, None] & 1).astype(bool)
    crossings = np.sum([~n & (ne | e), ~e & (se | s), ~s & (sw | w), ~w & (nw | n)], axis=0)
    first = np.sum([nw | n, ne | e, se | s, sw | w], axis=0)
    second = np.sum([n | ne, e | se, s | sw, w | nw], axis=0)
    simple = (crossings == 1) & np.isin(np.minimum(first, second), (2, 3))
    return np.array([simple & ~((s | sw | ~nw) & w), simple & ~((n | ne | ~se) & e)])


def branches(mask: Ints, clock: Clock) -> list[Floats]:
    """(n, 2) the x and y of the pixels along each branch of the skeleton."""
    padded = np.pad(mask, 1)
    pixels, width = padded.ravel(), padded.shape[1]
    steps = np.array([row * width + column for row, column in _RING])
    on, before = np.flatnonzero(pixels), -1
    while len(on) != before:
        clock.tick()
        before = len(on)
        for table in _removable():
            gone = table[sum(pixels[on + step] << bit for bit, step in enumerate(steps))]
            pixels[on[gone]] = 0
            on = on[~gone]
    junctions = pixels[on[:, None] + steps].sum(1) > 2
    pixels[on[junctions]] = 0
    on = on[~junctions]
    around = on[:, None] + steps
    near = np.sort(np.where(pixels[around], np.searchsorted(on, around), -1), axis=1)[:, -2:]
    points = np.c_[on % width, on // width] - 1.0
    return [points[run] for run in _walks(near)]


def _walks(near: Ints) -> list[list[int]]:
    """The paths and rings among nodes with (n, 2) neighbours, of which -1 comes first."""
    links, seen, found = near.tolist(), [False] * len(near) + [True], []
    for node in np.argsort(near[:, 0] >= 0, kind="stable").tolist():
        run = []
        while not seen[node]:
            seen[node] = True
            run.append(node)
            one, other = links[node]
            node = other if seen[one] else one
        if run:
            found.append(run)
    return found
