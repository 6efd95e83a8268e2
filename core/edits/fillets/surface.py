"""A solid's triangles and creases, as a ball on one side of them meets them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...compare.lines.edges import Edges
from ...geometry.arrays import Floats, Ints, all_of, components, unit
from ...geometry.nearest import Triangles


@dataclass(frozen=True, eq=False)
class Surface:
    """Some triangles of a mesh, and the creases among them that the ball would round."""

    triangles: Triangles
    normals: Floats  # (m, 3) the true ones, away from the ball
    corner_normals: Floats  # (m, 3, 3) the same at each corner
    numbers: Ints  # (m,) of the triangles in the mesh
    neighbours: Ints  # (j, 2) the numbers of two triangles that no sharp edge parts
    creases: Floats  # (k, 2, 3)
    chord: float  # how far a facet may lie from its face
    count: int  # of the mesh's triangles

    @staticmethod
    def of(edges: Edges, convex: bool) -> Surface:
        """The surface for rounding the convex or the concave edges."""
        triangles = Triangles.of(edges.mesh.vertices[edges.mesh.triangles])
        normals = edges.corner_normals * (1 if convex else -1)
        creases, count = edges.ends[edges.creased & ((edges.turns > 0) == convex)], len(normals)
        own = unit(normals.sum(1)), normals, np.arange(count), edges.sides[~edges.sharp]
        whole = Surface(triangles, *own, creases, edges.chord, count)
        widths = np.zeros(count)
        np.maximum.at(widths, whole.faces, triangles.heights)
        # A ledge between two sets of facets is no face.
        return whole._part(np.flatnonzero(widths[whole.faces] > edges.chord), creases)

    @cached_property
    def faces(self) -> Ints:
        """For each triangle of the mesh, a label that it shares with its smooth face here."""
        return components(self.count, *self.neighbours.T)

    def around(self, point: Floats, reach: float) -> Surface:
        """The part that may lie within reach of a (3,) point."""
        first, last = (self.creases - point).swapaxes(0, 1)
        near = all_of((np.minimum(first, last) < reach) & (np.maximum(first, last) > -reach))
        return self._part(self.triangles.near(point, reach), self.creases[near])

    def _part(self, own: Ints, creases: Floats) -> Surface:
        kept = np.zeros(self.count, bool)
        kept[self.numbers[own]] = True
        neighbours = self.neighbours.compress(all_of(kept[self.neighbours]), 0)
        rows = self.normals[own], self.corner_normals[own], self.numbers[own]
        return Surface(self.triangles[own], *rows, neighbours, creases, self.chord, self.count)
