"""Find a solid's blemishes: small dents and burrs whose edges the drawing does not show."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Floats, Ints, components, cross, groups, norm
from ..geometry.mesh import Mesh
from ..geometry.probes import THREE_PLACES
from ..model.drawing import Drawing
from ..strokes.projections import Projections
from .lines.edges import Edges
from .lines.spans import lengths_of

_LEAST_UNDRAWN_SHARE = 0.3  # of a face's rim
_LARGEST_AREA = 0.004  # of the diagonal squared, for one face


class Blemishes:
    """The sharp edges of a mesh that some view does not draw, though it draws hidden lines."""

    def __init__(self, mesh: Mesh, drawing: Drawing) -> None:
        self._mesh, self._drawing, self.edges = mesh, drawing, Edges.of(mesh)
        corners = self.edges.corners
        self._ends, self._sides = corners.cut(self.edges.ends), self.edges.sides[corners.segments]
        points = self._ends[:, :1] + THREE_PLACES[:, None] * np.diff(self._ends, axis=1)
        drawn = Projections(drawing, drawing.tolerances.reach).in_all(points)
        lengths, corner = lengths_of(self._ends), np.nonzero(~drawn)[0]
        self._undrawn = lengths * (1 - drawn.mean(1))
        self.points = points.reshape(-1, 3)  # on all sharp edges
        # The undrawn points, each with its edge and the length that it stands for
        self.undrawn_points, self.undrawn_edges = points[~drawn], corners.segments[corner]
        self.undrawn_lengths = lengths[corner] / len(THREE_PLACES)

    def length_in(self, box: Floats) -> float:
        """The length of the undrawn sharp edges within a (2, 3) box."""
        middles = self._ends.mean(1)
        return float(self._undrawn[((middles >= box[0]) & (middles <= box[1])).all(1)].sum())

    def clusters(self, floors: bool) -> list[Ints]:
        """The triangles of each group of small faces whose rims have many undrawn edges.

        A nick's floor may run out smoothly and have none. With `floors`, it is included.
        """
        edges, count = self.edges, len(self._mesh.triangles)
        face = components(count, *edges.sides[~edges.creased & ~edges.tangent].T)
        a, b, c = self._mesh.vertices[self._mesh.triangles].transpose(1, 0, 2)
        areas = np.bincount(face, norm(cross(b - a, c - a)) / 2, count)
        undrawn = np.bincount(face[self._sides].ravel(), self._undrawn.repeat(2), count)
        sides = face[edges.sides]
        rims = lengths_of(edges.ends) * (sides[:, 0] != sides[:, 1])
        whole = np.bincount(sides.ravel(), rims.repeat(2), count)
        small = areas < _LARGEST_AREA * self._drawing.diagonal**2
        suspect = small & (undrawn > _LEAST_UNDRAWN_SHARE * whole)
        beside = np.bincount(sides.ravel(), suspect[sides[:, ::-1]].ravel(), count) > 0
        beside &= floors
        suspect = (suspect | beside & (whole < 4 * self._drawing.tolerances.detail))[face]
        cluster = components(count, *edges.sides[suspect[edges.sides].all(1)].T)
        suspects = np.flatnonzero(suspect)
        return [suspects[members] for _, members in groups(cluster[suspects])]
