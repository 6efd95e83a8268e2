"""Samples on the walls of boxes that a small cell may touch, but was not seen to."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Floats, distinct_rows, hash_rows
from ..arrangement import Arrangement
from .edge_samples import EdgeSamples

_NEAR_CORNER = 0.1  # of the way from a box's corner to a point inside the cell
_STEPS = (4e-3, 4e-4)  # of the diagonal: how far from an edge to look for the inside of a cell


def on_unseen_walls(arrangement: Arrangement, edge_samples: EdgeSamples) -> Floats:
    """(n, 3) points straight across from inside each cell, on walls where it has no face sample.

    Without them a cell in a box's corner could end at a wall in a face that no rule sees.
    """
    face_samples = edge_samples.face_samples
    keys, sides = (
        np.r_[face_samples.behind, face_samples.ahead],
        np.repeat([-1, 1], len(face_samples.edge_sample)),
    )
    axes = np.tile(np.searchsorted(arrangement.first_plane, face_samples.surface, "right") - 1, 2)
    cut = np.flatnonzero(axes < 0)
    cut = cut[distinct_rows(keys[cut])[0]]
    face_sample = cut % max(len(face_samples.edge_sample), 1)
    way = (
        face_samples.outward[face_sample]
        + 0.3 * sides[cut, None] * face_samples.normal[face_sample]
    )
    points, found = np.zeros((len(cut), 3)), np.zeros(len(cut), bool)
    for step in _STEPS:
        rest = np.flatnonzero(~found)
        points[rest] = (
            edge_samples.points[face_samples.edge_sample[face_sample[rest]]]
            + step * arrangement.diagonal * way[rest]
        )
        found[rest] = arrangement.keys_of(points[rest]) == keys[cut[rest]]
    found &= ((points > 0) & (points < arrangement.size)).all(1)
    own, points = keys[cut[found]], points[found]
    walled = axes >= 0
    seen = hash_rows(keys[walled], axes[walled], sides[walled])
    walls = [(axis, side) for axis in range(3) for side in (-1, 1)]
    wanted = np.array([hash_rows(own, *np.full((len(own), 2), wall).T) for wall in walls])
    first, same = distinct_rows(np.concatenate([seen, wanted.ravel()]))
    unseen = first[same[len(seen) :]].reshape(wanted.shape) >= len(seen)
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
