"""Sample the walls and lines of the grid, and merge uncut boxes, by index arithmetic alone.

A wall lies between two boxes. It is open if the drawing rules out a face there.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .....geometry.arrays import Bools, Floats, Ints, components, distinct_rows
from .....geometry.probes import MIDDLE
from .....model.drawing import ACROSS
from .....strokes.index import StrokeIndex
from ..arrangement import Arrangement


def middles(arrangement: Arrangement, axis: int) -> Floats:
    """A coordinate inside each layer of boxes along an axis, the padding included."""
    at = arrangement.planes[axis]
    return np.r_[-1.0, at[:-1] + MIDDLE * np.diff(at), at[-1] + 1]


def _pair(volume: Ints, axis: int) -> tuple[Ints, Ints]:
    """A volume's entries below and above each plane across an axis."""
    turned = np.moveaxis(volume, axis, 0)
    return np.moveaxis(turned[:-1], 0, axis), np.moveaxis(turned[1:], 0, axis)


def undrawn_walls(arrangement: Arrangement, lookups: Sequence[StrokeIndex], axis: int) -> Ints:
    """For each wall across an axis, how many view directions lack it; 3 if it is never a face."""
    stations = [middles(arrangement, k) for k in range(3)]
    stations[axis] = arrangement.planes[axis]
    counts = np.zeros([len(s) for s in stations], np.uint8)
    at_open_joint = np.zeros(counts.shape, bool)
    for looking in ACROSS[axis]:
        points = np.stack(np.meshgrid(*(stations[k] for k in ACROSS[looking]), indexing="ij"), -1)
        if own := [lookup for lookup in lookups if lookup.view.axis == looking]:
            drawn = np.any([lookup.drawn(points) for lookup in own], axis=0)
            counts += np.expand_dims(~drawn, looking)
            at_open_joint |= np.expand_dims(own[0].at_open_joint(points), looking)
    separator = arrangement.separator[slice(*arrangement.first_plane[axis : axis + 2])]
    np.moveaxis(counts, axis, 0)[separator] = 3
    counts[at_open_joint] = 0
    return counts


def merge_plain_boxes(arrangement: Arrangement, open_walls: Sequence[Bools]) -> None:
    """Give one key to uncut boxes with an open wall between them."""
    plain = (arrangement.surface_count == 0).reshape(arrangement.shape)
    key = arrangement.box_key
    for axis in (2, 1, 0):
        below, above = _pair(key, axis)
        joined = open_walls[axis] & np.logical_and(*_pair(plain, axis)) & (below != above)
        key[...] = components(key.size, below[joined], above[joined])[key]


def on_walls(arrangement: Arrangement, undrawn: Ints, axis: int) -> Floats:
    """(n, 3) points on the walls across an axis: one for each pair of keys and way it is drawn."""
    below, above = _pair(arrangement.box_key, axis)
    index = np.nonzero(below != above)
    first = distinct_rows(below[index], above[index], index[axis], undrawn[index])[0]
    return _points(arrangement, [i[first] for i in index], on=[axis])


def on_grid_lines(arrangement: Arrangement, open_walls: Sequence[Bools], axis: int) -> Floats:
    """(n, 3) points on the grid's lines along an axis at which two faces may meet."""
    u, v = ACROSS[axis]
    possible = ~np.logical_and(*_pair(open_walls[u], v)) & ~np.logical_and(*_pair(open_walls[v], u))
    index = np.nonzero(possible)
    ring = [part[index] for half in _pair(arrangement.box_key, u) for part in _pair(half, v)]
    first = distinct_rows(*ring, index[u], index[v])[0]
    return _points(arrangement, [i[first] for i in index], on=[u, v])


def _points(arrangement: Arrangement, index: list[Ints], on: list[int]) -> Floats:
    stations = [arrangement.planes[k] if k in on else middles(arrangement, k) for k in range(3)]
    return np.stack([stations[k][index[k]] for k in range(3)], axis=-1)
