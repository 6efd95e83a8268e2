"""The nearest point of each of many triangles, for one point after another."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints, all_of, cross, dot, max_of, norm, unit


@dataclass(frozen=True, eq=False)
class Triangles:
    """Triangles, with what the search for a nearest point needs of them."""

    corners: Floats  # (m, 3, 3)
    sides: Floats  # (m, 3, 3) from each corner to the next
    # (m, 7, 4) affine maps of a point: to its share of the way along each side, to how far it lies
    # within each, and to its height over the plane
    maps: Floats
    boxes: Floats  # (m, 2, 3)

    @staticmethod
    def of(corners: Floats) -> Triangles:
        """The triangles with (m, 3, 3) corners."""
        sides = np.roll(corners, -1, axis=1) - corners
        normals = unit(cross(sides[:, 0], sides[:, 1]))[:, None]
        along = sides / np.maximum(dot(sides, sides), 1e-300)[..., None]
        rows = np.hstack([along, cross(normals, sides), normals])
        shifts = -dot(rows, corners[:, [0, 1, 2, 0, 1, 2, 0]])
        a, b, c = corners.swapaxes(0, 1)
        boxes = np.stack([np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)], 1)
        return Triangles(corners, sides, np.dstack([rows, shifts]), boxes)

    def __getitem__(self, which: Ints) -> Triangles:
        return Triangles(*(each.take(which, 0) for each in vars(self).values()))

    @property
    def heights(self) -> Floats:
        """(m,) each triangle's height over its longest side."""
        areas = norm(cross(self.sides[:, 0], self.sides[:, 1]))
        return areas / np.maximum(max_of(norm(self.sides)), 1e-300)

    def near(self, point: Floats, reach: float) -> Ints:
        """The triangles that come within reach of a (3,) point."""
        within = all_of((self.boxes[:, 0] < point + reach) & (self.boxes[:, 1] > point - reach))
        boxed = np.flatnonzero(within)
        return boxed[norm(self[boxed].offsets(point)) < reach]

    def offsets(self, point: Floats) -> Floats:
        """(m, 3) the vector from a (3,) point to the nearest point of each triangle."""
        values = (self.maps.reshape(-1, 4) @ np.append(point, 1)).reshape(-1, 7)
        feet = self.corners - point + values[:, :3, None].clip(0, 1) * self.sides
        found = feet[np.arange(len(feet)), dot(feet, feet).argmin(1)]
        over = all_of(values[:, 3:6] > 0)
        found[over] = -values[over, 6:] * self.maps[over, 6, :3]
        return found

    def weights(self, which: Ints, points: Floats) -> Floats:
        """(n, 3) how much each corner counts at (n, 3) points, each on its own triangle."""
        maps = self.maps[which][:, [4, 5, 3]]
        return (dot(maps[..., :3], points[:, None]) + maps[..., 3]).clip(1e-100)
