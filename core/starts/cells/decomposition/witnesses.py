"""Witnesses: points well inside the cells, by which later stages know where each cell is.

A cell is roomy if a witness in it is clear of its walls. A film is a wall or gap of other cells.
"""

from __future__ import annotations

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints, distinct_rows
from ....model.tolerances import Tolerances
from .model import CellFinder, Face, Films
from .sampling.edge_samples import FaceSamples

_PROBE_DISTANCES = (1.5e-2, 2e-3, 3e-4)  # of `Tolerances.grain`: how far from an edge to probe
_SAMPLES_PER_FACE = 3
_RANDOM_PROBES = 1000


def witnesses_of(
    finder: CellFinder,
    face_samples: FaceSamples,
    points: Floats,
    count: int,
    tolerances: Tolerances,
) -> tuple[Floats, Ints, Bools]:
    """Witnesses, their cells, and whether each cell is roomy. `points` are the face samples'."""
    arrangement = finder.arrangement
    random = np.random.default_rng(0)
    lot = random.integers(0, _SAMPLES_PER_FACE, len(points))
    chosen = distinct_rows(*face_samples.columns, lot)[0]
    start = points[chosen]
    outward = face_samples.outward[chosen]
    normal = face_samples.normal[chosen]
    probes = np.vstack(
        [
            start + step * tolerances.grain * (outward + side * normal)
            for step in _PROBE_DISTANCES
            for side in (-0.43, 0.43)
        ]
        + [random.random((_RANDOM_PROBES, 3)) * arrangement.size]
    )
    keys, clearance = arrangement.keys_and_clearances(probes)
    cells = finder.of_keys(keys)
    good = np.flatnonzero((cells >= 0) & (clearance > 2 * arrangement.tolerance))
    good = good[np.argsort(-clearance[good], kind="stable")]
    roomy = np.zeros(count, bool)
    roomy[cells[good[clearance[good] > tolerances.hair]]] = True
    # Two for each unmerged cell: the first of equal rows is the one with the most clearance.
    slots = np.where(keys[good] < arrangement.box_key.size, good % 16, good % 2)
    good = good[np.sort(distinct_rows(keys[good], slots)[0])]
    return probes[good], cells[good], roomy


def films_of(
    finder: CellFinder,
    face_samples: FaceSamples,
    points: Floats,
    roomy: Bools,
    tolerances: Tolerances,
) -> tuple[Films, Films]:
    """The faces of films, and the narrow faces at the tips of those."""
    arrangement = finder.arrangement
    thin = np.flatnonzero(~(roomy[face_samples.behind] & roomy[face_samples.ahead]))
    sides = face_samples.behind[thin], face_samples.ahead[thin]
    thin = thin[distinct_rows(*sides, thin % _SAMPLES_PER_FACE)[0]]
    if not len(thin):
        return (), ()
    own = face_samples[thin]
    inner = points[thin] + 3 * tolerances.sliver * own.outward  # a narrower film is harmless
    distances, normals = arrangement.measure(own.surface, inner)
    inner -= distances[:, None] * normals
    steps = np.array([-0.3, 0.3]) * arrangement.tolerance, np.array([-0.5, 0.5]) * tolerances.sliver
    probes = inner + np.concatenate(steps)[:, None, None] * normals
    behind, ahead, one, other = finder.of_points(probes.reshape(-1, 3)).reshape(4, -1)
    known = (np.min([behind, ahead, one, other], axis=0) >= 0) & (behind != ahead)
    film = known & ((one != behind) | (other != ahead))
    rows = np.c_[own.behind, own.ahead, own.surface, one, other]
    own_sides = (behind == own.behind) * 1 + (ahead == own.ahead)
    return _films(rows[film & (own_sides == 2)]), _films(rows[film & (own_sides == 1)])


def _films(rows: Ints) -> Films:
    return tuple((Face(*row[:3]), row[3], row[4]) for row in rows[distinct_rows(rows)[0]].tolist())
