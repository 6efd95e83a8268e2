"""Weighted points in space or in a view, and how much of them lies at a place."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Bools, Floats, Ints, all_of, components, groups, norm, runs

_ROW = 4096  # more boxes than a grid has along one axis


class Marks(NamedTuple):
    """Points, each with the length that it stands for."""

    points: Floats  # (n, 3) or (n, 2)
    weights: Floats  # (n,)

    @staticmethod
    def along(ends: Floats, spacing: float, seen: int = 3) -> tuple[Marks, Ints]:
        """Marks along (k, 2, d) segments, and the segment of each.

        Only the first `seen` coordinates count towards a length.
        """
        steps = ends[:, 1] - ends[:, 0]
        lengths = norm(steps[:, :seen])
        counts = (lengths / spacing).astype(int) + 1
        which, place = runs(0 * counts, counts)
        points = ends[which, 0] + ((place + 0.5) / counts[which])[:, None] * steps[which]
        return Marks(points, (lengths / counts)[which]), which

    def within(self, boxes: Floats) -> Bools:
        """Which points lie in any of (k, 2, d) boxes."""
        found = all_of((self.points > boxes[:, 0].min(0)) & (self.points < boxes[:, 1].max(0)))
        points = self.points[found, None]
        found[found] = all_of((points > boxes[:, 0]) & (points < boxes[:, 1])).any(1)
        return found

    def weight_in(self, boxes: Floats) -> float:
        """The sum of the weights in any of (k, 2, d) boxes."""
        return float(self.weights[self.within(boxes)].sum())

    def weights_near(self, points: Floats, pitch: float) -> Floats:
        """(n,) the weight in each point's box of a grid, and in the boxes round that."""
        keys, index = np.unique(_keys(self.points, pitch), return_inverse=True)
        point, key = _beside(_keys(points, pitch), keys, points.shape[1])
        return np.bincount(point, np.bincount(index, self.weights)[key], len(points)) * 1.0


def clusters_of(points: Floats, pitch: float) -> list[Ints]:
    """The indices of each group of (n, d) points whose boxes in a grid touch."""
    keys, index = np.unique(_keys(points, pitch), return_inverse=True)
    labels = components(len(keys), *_beside(keys, keys, points.shape[1]))
    return [own for _, own in groups(labels[index])]


def _keys(points: Floats, pitch: float) -> Ints:
    return (points // pitch).astype(np.int64) @ _ROW ** np.arange(points.shape[1], dtype=np.int64)


def _beside(own: Ints, others: Ints, axes: int) -> tuple[Ints, Ints]:
    """The pairs of a box and one of some sorted others that touch or are the same."""
    asked = own[:, None] + _keys(np.array([*np.ndindex(*[3] * axes)]) - 1, 1)
    at = others.searchsorted(asked)
    box, step = np.nonzero((at < len(others)) & (np.append(others, 0)[at] == asked))
    return box, at[box, step]
