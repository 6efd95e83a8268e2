"""Compare the mesh of some steps (added or cut bodies) with the solid that they should make."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .....geometry.arrays import (
    Bools,
    Floats,
    Ints,
    any_of,
    cross,
    distinct_rows,
    max_of,
    norm,
    runs,
    unit,
)
from .....geometry.mesh import Mesh
from .....geometry.probes import ALL_WAYS
from ..candidates.bodies import Step
from ..cloud import Cloud
from ..oracle import Oracle

_SPACING = 1 / 60  # of the diagonal, between samples on a large triangle
_MOST_PROBES = 100_000  # more are needed only for a mesh that is plainly wrong


@dataclass(frozen=True, eq=False)
class Flaws:
    """Where a mesh is not the solid."""

    points: Floats  # (n, 3) clear of all surfaces, which the steps put on the wrong side
    inside: Bools  # (n,) their true state
    strays: Floats  # (m, 3) points of the mesh that are far from every face of the solid
    buried: Bools  # (m,) whether each is in the solid, as a crack is, or in the air, as a skin is
    triangles: Ints  # (m,) on which they lie
    odd: Ints  # all triangles that seem not to part solid from air
    has_skins: bool = False  # or cracks. Other strays lie on true faces, which the views can judge

    @property
    def weight(self) -> int:
        """How bad the flaws are: 0 for none. Strays count most."""
        return 10 * len(self.strays) + len(self.points)


def flaws_of(mesh: Mesh, steps: Sequence[Step], oracle: Oracle) -> Flaws:
    """Probe both sides of the mesh all over. `steps` are in the order of modelling."""
    tolerances = oracle.tolerances
    points, normals, triangles = _samples(mesh, oracle)
    probes = points[:, None] + normals[:, None] * np.array([[1], [-1]]) * 2 * tolerances.chord
    states = oracle.classify(probes.reshape(-1, 3)).reshape(-1, 2)
    odd = any_of(states != (0, 1))
    if not odd.any():
        return Flaws(points[:0], odd[:0], points[:0], odd[:0], triangles[:0], triangles[:0])
    points, normals, triangles = points[odd], normals[odd], triangles[odd]
    doubted = np.unique(triangles)
    suspects, clear = oracle.cleared(probes[odd][states[odd] == (1, 0)])
    suspects = suspects[clear]
    truth = oracle.classify(suspects)
    wrong = (truth >= 0) & (_made(steps, suspects) != truth)
    kept = distinct_rows(np.floor(points / tolerances.chord).astype(np.int64))[0]
    points, normals, triangles = points[kept], normals[kept], triangles[kept]
    solid, air = states[odd][kept].max(1) == 1, (states[odd][kept] == 0).any(1)
    # The tip of a sharp corner fills few directions, so the last try has many.
    for offsets in (0.3 * ALL_WAYS, ALL_WAYS, oracle.random.uniform(-0.7, 0.7, (400, 3))):
        todo = np.flatnonzero(~(solid & air))
        if len(todo) * len(offsets) > _MOST_PROBES:
            break
        around = oracle.classify((points[todo, None] + tolerances.stray * offsets).reshape(-1, 3))
        solid[todo] |= (around.reshape(-1, len(offsets)) == 1).any(1)
        air[todo] |= (around.reshape(-1, len(offsets)) == 0).any(1)
    far = solid != air
    far[far] = ~oracle.on_face(points[far])
    strays, aside = points[far], 2 * tolerances.chord * normals[far]
    thin = bool((_made(steps, strays + aside) == _made(steps, strays - aside)).any())
    inside = truth[wrong] == 1
    return Flaws(suspects[wrong], inside, strays, solid[far], triangles[far], doubted, thin)


def _made(steps: Sequence[Step], points: Floats) -> Bools:
    """Which of (n, 3) points the steps make solid."""
    made, cloud = np.zeros(len(points), bool), Cloud(points)
    for step in steps if len(points) else ():
        made[step.holds(cloud)] = step.adds
    return made


def _samples(mesh: Mesh, oracle: Oracle) -> tuple[Floats, Floats, Ints]:
    """Points on the mesh, with their normals and triangles. Long triangles get several."""
    assert mesh.normals is not None
    corners = mesh.vertices.take(mesh.triangles, 0)
    sides = np.roll(corners, 1, axis=1) - corners
    spacing = _SPACING * oracle.tolerances.diagonal
    areas = norm(cross(sides[:, 0], sides[:, 1])) / 2
    counts = areas / spacing**2 + max_of(norm(sides)) / spacing / 8
    triangle, place = runs(np.zeros(len(counts), int), np.floor(counts).astype(int) + 1)
    weights, more = np.full((len(place), 3), 1 / 3), np.flatnonzero(place)
    lots = oracle.random.standard_exponential((len(more), 3))
    weights[more] = lots / lots.dot(np.ones(3))[:, None]
    # Each vertex is sampled just inside one of its triangles.
    near, corner = np.divmod(first := distinct_rows(mesh.triangles.ravel())[0], 3)
    middles = (corners[:, 0] + corners[:, 1] + corners[:, 2]) / 3
    reach = norm(middles.take(near, 0) - corners.reshape(-1, 3).take(first, 0))
    share = np.minimum(oracle.tolerances.chord / np.maximum(reach, 1e-12), 1)[:, None]
    triangle = np.append(triangle, near)
    weights = np.vstack([weights, np.eye(3)[corner] * (1 - share) + share / 3])
    points, normals = (
        np.einsum("nk,nkx->nx", weights, each.take(triangle, 0)) for each in (corners, mesh.normals)
    )
    return points, unit(normals), triangle
