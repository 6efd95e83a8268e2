"""Extra samples on the grid walls that a small cell may touch, but has no sample on."""

from __future__ import annotations

import numpy as np

from .....geometry.arrays import Floats, distinct_rows, ranks
from ..arrangement import Arrangement
from .edge_samples import EdgeSamples

_NEAR_CORNER = 0.1  # of the way from a box's corner to a point inside the cell
_PROBE_DISTANCES = (4e-3, 4e-4)  # of the diagonal: from an edge to the inside of a cell


def on_unseen_walls(arrangement: Arrangement, edge_samples: EdgeSamples) -> Floats:
    """(n, 3) points straight across from inside each cell, on walls where it has no face sample.

    Without them a cell in a box's corner could end at a wall in a face that no rule sees.
    """
    face_samples = edge_samples.face_samples
    keys, count = np.append(face_samples.behind, face_samples.ahead), len(face_samples.surface)
    axes = ranks(arrangement.first_plane, face_samples.surface + 1) - 1
    cut = np.flatnonzero(axes < 0)
    if not len(cut):
        return np.zeros((0, 3))
    cut = np.append(cut, cut + count)
    cut = cut[distinct_rows(keys[cut])[0]]
    face_sample = cut % count
    sideways = np.where(cut < count, -0.3, 0.3)[:, None] * face_samples.normal[face_sample]
    way = face_samples.outward[face_sample] + sideways
    starts = edge_samples.points[face_samples.edge_sample[face_sample]]
    points, found = np.zeros((len(cut), 3)), np.zeros(len(cut), bool)
    for step in _PROBE_DISTANCES:
        rest = np.flatnonzero(~found)
        points[rest] = starts[rest] + step * arrangement.diagonal * way[rest]
        found[rest] = arrangement.keys_of(points[rest]) == keys[cut[rest]]
    found &= ((points > 0) & (points < arrangement.size)).all(1)
    own, points = keys[cut[found]], points[found]
    walled = np.flatnonzero(axes >= 0)
    first, same = distinct_rows(np.concatenate([own, keys[walled], keys[walled + count]]))
    walls = [(axis, side) for axis in range(3) for side in (-1, 1)]
    unseen = np.ones((len(walls), len(first)), bool)
    unseen[np.append(2 * axes[walled], 2 * axes[walled] + 1), same[len(own) :]] = False
    unseen = unseen[:, : len(own)]
    low, high = arrangement.corners_of(arrangement.place(points) @ arrangement.strides)
    # A cell that touches hardly any wall may be the cusp outside a blend, in the box's corner.
    corner = np.where(points - low < high - points, low, high)
    cornered, lonely = corner + _NEAR_CORNER * (points - corner), unseen.sum(0) >= 5
    moved = []
    for (axis, side), chosen in zip(walls, unseen, strict=True):
        for start, which in ((points, chosen), (cornered, chosen & lonely)):
            moved.append(start[which])
            moved[-1][:, axis] = (low if side > 0 else high)[which, axis]
    return np.vstack(moved)
