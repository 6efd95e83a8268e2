"""Array types, and the few array algorithms that numpy lacks or is slow at."""

from __future__ import annotations

from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]

_FEW_ROWS = 150  # rows; for fewer, numpy's own routine is the quickest
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio


def unit(vectors: Floats) -> Floats:
    """Vectors along the last axis scaled to length one. Null vectors stay null."""
    return vectors / np.maximum(norm(vectors), 1e-300)[..., None]


def norm(vectors: Floats) -> Floats:
    """The lengths of vectors along the last axis."""
    return np.sqrt(dot(vectors, vectors))


def dot(a: Floats, b: Floats) -> Floats:
    """Scalar products along the last axis."""
    if a.shape == b.shape:
        terms = a * b
        total = terms[..., 0] + terms[..., 1]
        for k in range(2, a.shape[-1]):
            total += terms[..., k]
        return total
    total = a[..., 0] * b[..., 0]
    for k in range(1, a.shape[-1]):
        total += a[..., k] * b[..., k]
    return total


def _reduced(join: np.ufunc, rows: Floats) -> Floats:
    """`join.reduce` along the last axis, by columns: ten times as fast for short rows."""
    if rows.size < 2 * _FEW_ROWS or rows.shape[-1] < 2:
        return np.asarray(join.reduce(rows, -1))
    return reduce(join, (rows[..., k] for k in range(rows.shape[-1])))


def all_of(rows: Bools) -> Bools:
    """Whether all hold along a short last axis."""
    return _reduced(np.logical_and, rows)


def any_of(rows: Bools) -> Bools:
    """Whether any holds along a short last axis."""
    return _reduced(np.logical_or, rows)


def max_of(rows: Floats) -> Floats:
    """The greatest along a short last axis."""
    return _reduced(np.maximum, rows)


def min_of(rows: Floats) -> Floats:
    """The least along a short last axis."""
    return _reduced(np.minimum, rows)


def following(ring: Floats) -> Floats:
    """For each entry of a ring, the next."""
    return np.concatenate([ring[1:], ring[:1]])


def preceding(ring: Floats) -> Floats:
    """For each entry of a ring, the one before."""
    return np.concatenate([ring[-1:], ring[:-1]])


def ranks(levels: Floats, values: Floats) -> Ints:
    """For each value, how many of some ascending levels lie below it."""
    if len(values) < 8 * _FEW_ROWS or len(levels) > 48:
        return levels.searchsorted(values)
    return (np.ascontiguousarray(values) > levels[:, None]).sum(0, np.uint8).astype(int)


def cross(a: Floats, b: Floats) -> Floats:
    """Vector products along the last axis, twice as fast as numpy's."""
    x, y, z, u, v, w = (each[..., k] for each in (a, b) for k in range(3))
    first = y * w - z * v
    found = np.empty((*first.shape, 3))
    found[..., 0], found[..., 1], found[..., 2] = first, z * u - x * w, x * v - y * u
    return found


def columns_at(table: Floats, which: Ints) -> Floats:
    """Some columns of a table, which must exist: numpy's check of each would double the time."""
    return table.take(which, 1, mode="wrap")


def runs(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Every index of every run `start, start + 1, ...`, as (which run, index)."""
    owner = np.arange(len(counts)).repeat(counts)
    return owner, np.arange(len(owner)) + (starts - counts.cumsum() + counts)[owner]


def components(count: int, a: Ints, b: Ints) -> Ints:
    """For each of `count` nodes, the lowest node of its connected component. Links are a-b."""
    root = np.arange(count)
    while True:
        apart = a != b
        if not np.count_nonzero(apart):
            return root
        a, b = a[apart], b[apart]
        root[np.maximum(a, b)] = np.minimum(a, b)
        while np.count_nonzero((above := root[root]) != root):
            root = above
        a, b = root[a], root[b]


def binned(values: Floats, width: float) -> Ints:
    """The bin of each value. The bins are offset, so that round numbers do not lie on a border."""
    return np.round(values / width + 0.37).astype(int)


def hash_rows(*columns: Ints) -> Ints:
    """A 64-bit hash of each row of the integer columns. A 2D array is several columns."""
    key = np.full(len(columns[0]), 0x243F6A8885A308D3, np.uint64)
    for block in columns:
        for column in block.T if block.ndim > 1 else (block,):
            key ^= column.astype(np.uint64)
            key *= _HASH_FACTOR
            key ^= key >> np.uint64(29)
    return key


def distinct_rows(*columns: Ints) -> tuple[Ints, Ints]:
    """The first index of each distinct row of the columns, and each row's place among those."""
    keys = hash_rows(*columns)
    rows = left = np.arange(len(keys))
    twin = np.empty(len(keys), int)
    while len(left):  # a hash table, which is three times as fast as sorting
        bits = len(left).bit_length() + 1 + 5 * (len(left) < _FEW_ROWS)
        slots = (keys >> np.uint64(64 - bits)).view(np.int64)
        table = np.empty(1 << bits, np.int32)
        table[slots[::-1]] = rows[len(left) - 1 :: -1]
        holder = table[slots].astype(int)
        twin[left] = left[holder]
        evicted = (keys[holder] != keys).nonzero()[0]
        left, keys = left[evicted], keys[evicted] * _HASH_FACTOR
    first = (twin == rows).nonzero()[0]
    rows[first] = np.arange(len(first))
    return first, rows[twin]


def renumbered(labels: Ints) -> tuple[Ints, Ints]:
    """The distinct values of some small integers, ascending, and each one's index among those."""
    used = np.bincount(labels.ravel()) > 0
    return used.nonzero()[0], (used.cumsum() - 1)[labels]


def groups(labels: Ints) -> list[tuple[int, Ints]]:
    """Each label that occurs, with the indices that carry it."""
    if not len(labels):
        return []
    small = len(labels) > _FEW_ROWS and np.abs(labels).max() < 2**15  # these are sorted by radix
    order = (labels.astype(np.int16) if small else labels).argsort(kind="stable")
    labels = labels[order]
    cuts = [0, *((labels[1:] != labels[:-1]).nonzero()[0] + 1).tolist(), len(order)]
    return [(int(labels[a]), order[a:b]) for a, b in zip(cuts, cuts[1:], strict=False)]
