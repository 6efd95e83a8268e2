"""Array types, and the few array algorithms that numpy lacks."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]


def unit(vectors: Floats) -> Floats:
    """Vectors along the last axis scaled to length one. Null vectors stay null."""
    return vectors / np.maximum(np.sqrt(dot(vectors, vectors)), 1e-300)[..., None]


def dot(a: Floats, b: Floats) -> Floats:
    """Scalar products along the last axis."""
    total = a[..., 0] * b[..., 0]  # by columns, which is twice as fast as by rows
    for k in range(1, a.shape[-1]):
        total += a[..., k] * b[..., k]
    return total


def cross(a: Floats, b: Floats) -> Floats:
    """Vector products along the last axis, twice as fast as numpy's."""
    x, y, z, u, v, w = (each[..., k] for each in (a, b) for k in range(3))
    first = y * w - z * v
    found = np.empty((*first.shape, 3))
    found[..., 0], found[..., 1], found[..., 2] = first, z * u - x * w, x * v - y * u
    return found


def runs(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Every index of every run `start, start + 1, ...`, as (which run, index)."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner]


def components(count: int, a: Ints, b: Ints) -> Ints:
    """For each of `count` nodes, the lowest node that the links a-b connect it to."""
    root = np.arange(count)
    while True:
        apart = a != b
        if not apart.any():
            return root
        a, b = a[apart], b[apart]
        root[np.maximum(a, b)] = np.minimum(a, b)
        while not np.array_equal(above := root[root], root):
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
            key = (key ^ column.astype(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
            key ^= key >> np.uint64(29)
    return key


def distinct_rows(*columns: Ints) -> tuple[Ints, Ints]:
    """The first index of each distinct row of the columns, and each row's place among those."""
    keys = hash_rows(*columns)
    if not len(keys):
        return np.zeros(0, int), np.zeros(0, int)
    order = keys.argsort()
    keys, new, place = keys[order], np.ones(len(keys), bool), np.empty(len(keys), int)
    np.not_equal(keys[1:], keys[:-1], out=new[1:])
    place[order] = new.cumsum() - 1
    return np.minimum.reduceat(order, np.flatnonzero(new)), place


def groups(labels: Ints) -> list[tuple[int, Ints]]:
    """Each label that occurs, with the indices that carry it."""
    order = np.argsort(labels, kind="stable")
    cuts = np.flatnonzero(labels[order][1:] != labels[order][:-1]) + 1
    return [(int(labels[part[0]]), part) for part in np.split(order, cuts) if len(part)]
