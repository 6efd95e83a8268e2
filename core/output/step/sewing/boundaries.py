"""The faces of a mesh, and the loops of edges round them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....geometry.arrays import Floats, Ints, components, cross, dot, groups
from ....model.tolerances import SPECK
from ..facets import Facets
from ..surfaces import Surface
from .merging import Merging


class Edge(NamedTuple):
    """A chain of the mesh's edges between two faces."""

    vertices: list[int]  # of the mesh; the same at both ends if it is closed
    faces: tuple[int, int]


class Face(NamedTuple):
    """A connected piece of one surface."""

    surface: Surface
    points: Floats  # (n, 3) the middles of its triangles, the largest first
    normals: Floats  # (n, 3) their outward normals, as long as their areas
    loops: list[list[tuple[int, bool]]]  # each edge, and whether it runs with the face on its left


@dataclass(frozen=True, eq=False)
class Boundary:
    """The faces and edges of a part, and how they are connected."""

    vertices: Floats  # (n, 3) of the mesh
    edges: list[Edge]
    faces: dict[int, Face]
    shells: list[list[int]]  # the faces of each body or cavity, but for specks


def boundary_of(facets: Facets, reach: float, slack: float, seams: Floats) -> Boundary:
    """The boundary of a mesh. A face that lies on a neighbour's surface is merged with it.

    It may be off by `reach`, and by `slack` times what the facets round it are. A loop without
    corners starts at its farthest point in the (3,) direction `seams`.
    """
    mesh = facets.mesh
    starts, ends = mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()
    twins = np.empty(len(starts), int)  # of each half edge
    twins[np.lexsort((starts, ends))] = np.lexsort((ends, starts))
    own, other = np.arange(len(starts)) // 3, twins // 3
    corners = mesh.vertices[mesh.triangles]
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    areas = np.linalg.norm(normals, axis=1)
    merging = Merging(facets, other.reshape(-1, 3), areas, reach, slack)
    for step in (merging.join_faces, merging.share_out_slivers, merging.join_faces):
        step()
    face = merging.faces()
    edges, loops = _traced(starts, twins, face[own], np.argsort(np.argsort(mesh.vertices @ seams)))
    faces = {}
    for index, members in groups(face):
        members = members[np.argsort(-areas[members], kind="stable")]
        surface = facets.surfaces[merging.labels[index]]
        faces[index] = Face(surface, corners[members].mean(1), normals[members], loops[index])
    shell = components(len(face), own, other)
    volumes = np.abs(np.bincount(shell, dot(corners[:, 0], normals)))
    kept = (members for k, members in groups(shell) if volumes[k] > SPECK * volumes.max())
    return Boundary(mesh.vertices, edges, faces, [np.unique(face[k]).tolist() for k in kept])


def _traced(
    starts: Ints, twins: Ints, face: Ints, rank: Ints
) -> tuple[list[Edge], dict[int, list[list[tuple[int, bool]]]]]:
    """The edges, and each face's loops, from each half edge's start, twin and face.

    A loop without corners starts at the vertex of the highest rank.
    """
    on_border = face != face[twins]
    is_corner = np.bincount(starts[on_border], minlength=starts.max() + 1) > 2

    def after(half: int) -> int:
        while not on_border[half := half - half % 3 + (half + 1) % 3]:
            half = twins[half]
        return half

    edges: list[Edge] = []
    loops: dict[int, list[list[tuple[int, bool]]]] = defaultdict(list)
    seen, begun = np.zeros(len(starts), bool), dict[int, int]()
    for first in np.flatnonzero(on_border):
        if seen[first]:
            continue
        ring = [first]
        while (half := after(ring[-1])) != first:
            ring.append(half)
        seen[ring] = True
        cuts = np.flatnonzero(is_corner[starts[ring]])
        cuts = cuts if len(cuts) else rank[starts[ring]].argmax(keepdims=True)
        loop = []
        for chain in np.split(np.roll(ring, -cuts[0]), cuts[1:] - cuts[0]):
            if (known := begun.get(twins[chain[-1]])) is None:
                begun[chain[0]] = len(edges)
                back = twins[chain[-1]]
                edges.append(Edge([*starts[chain], starts[back]], (face[first], face[back])))
            loop.append((len(edges) - 1, True) if known is None else (known, False))
        loops[face[first]].append(loop)
    return edges, loops
