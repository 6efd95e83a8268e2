"""Mend a skin (a fin of no thickness) or a crack with a cover: a thin convex body round it.

A stray is a point of the mesh that is far from every face of the solid.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from manifold3d import Manifold

from .....geometry.arrays import Floats, components, groups
from .....geometry.sweeps import corners
from .....model.clock import Clock
from .....model.tolerances import Tolerances
from .....part.shapes import Polyhedron, Primitive
from ..csg.trees import CandidateTree
from ..oracle import Oracle

MOST_PATCHES = 40  # at a time; a mesh that needs more is past patching
_MOST_SPLITS = 6  # halvings of a cluster whose hull would change the solid
_PROBES = 150  # in each hull
_CUBE = corners(np.array([[-1.0] * 3, [1.0] * 3]))
_AROUND = np.vstack([np.eye(3), -np.eye(3), _CUBE])
_MOST_ROUNDS = 3
_MAX_STRAYS_LEFT = 0.7  # the share of the strays that a round may leave


def covered(tree: CandidateTree, oracle: Oracle, clock: Clock) -> CandidateTree:
    """The tree with ever more covers, while they rid it of skins and cracks."""
    for _ in range(_MOST_ROUNDS):
        if clock.left < 0 or not (more := tuple(_covers(tree, oracle, clock))):
            break
        patched = CandidateTree.of(tree.steps, tree.stack, more, oracle)
        if len(patched.flaws.strays) > _MAX_STRAYS_LEFT * len(tree.flaws.strays):
            break
        tree = patched
    return tree


def _covers(tree: CandidateTree, oracle: Oracle, clock: Clock) -> Iterator[Primitive]:
    """Primitives that fill the cracks, then primitives that cut off the skins."""
    mesh, flaws = tree.stack.mesh, tree.flaws
    for buried in (True, False):
        strays = np.unique(flaws.triangles[flaws.buried == buried])
        if not len(strays):
            continue
        a, b, c = mesh.triangles[flaws.odd].T
        label = components(len(mesh.vertices), np.r_[a, a], np.r_[b, c])[a]
        is_stray = np.isin(flaws.odd, strays)
        clusters = [part for _, part in groups(label) if is_stray[part].any()]
        hulls: list[Floats] = []
        for part in clusters[:MOST_PATCHES]:
            clock.renewed(math.inf).tick()  # a round that is begun is ended
            triangles = mesh.vertices[mesh.triangles[flaws.odd[part]]]
            if _is_harmless(triangles, buried, oracle):
                hulls.append(triangles)
            else:
                hulls += _harmless_parts(triangles[is_stray[part]], buried, oracle, _MOST_SPLITS)
        yield from (cover_of(hull, buried, oracle.tolerances) for hull in hulls[:MOST_PATCHES])


def cover_of(triangles: Floats, fills: bool, tolerances: Tolerances) -> Primitive:
    """The convex body that just encloses (n, 3, 3) triangles."""
    corners = triangles.reshape(-1, 1, 3) + 0.2 * tolerances.chord * _CUBE
    hull = Manifold.hull_points(corners.reshape(-1, 3))
    shape = Polyhedron(np.array(hull.to_mesh64().vert_properties))
    return Primitive("polyhedron", "patch", "union" if fills else "difference", shape)


def _harmless_parts(triangles: Floats, buried: bool, oracle: Oracle, splits: int) -> list[Floats]:
    """Groups of (n, 3, 3) triangles whose hulls are harmless, found by halving."""
    if _is_harmless(triangles, buried, oracle):
        return [triangles]
    if not splits or len(triangles) == 1:
        return []
    middles = triangles.mean(1)
    order = np.argsort(middles[:, np.ptp(middles, axis=0).argmax()], kind="stable")
    halves = np.array_split(triangles[order], 2)
    return [part for half in halves for part in _harmless_parts(half, buried, oracle, splits - 1)]


def _is_harmless(triangles: Floats, buried: bool, oracle: Oracle) -> bool:
    """Whether the hull of some triangles lies in the solid, or in the air, to within a chord."""
    points, random = triangles.reshape(-1, 3), oracle.random
    picked = points[random.integers(len(points), size=(_PROBES, 3))]
    probes = np.einsum("nk,nkx->nx", random.dirichlet((1, 1, 1), _PROBES), picked)
    probes = np.vstack([probes, np.unique(points, axis=0)])
    probes = probes[oracle.classify(probes) == (not buried)]
    offsets = 1.5 * oracle.tolerances.chord * _AROUND
    around = oracle.classify((probes[:, None] + offsets).reshape(-1, 3))
    return bool((around.reshape(-1, len(_AROUND)) != (not buried)).any(1).all())
