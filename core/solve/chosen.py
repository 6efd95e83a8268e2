"""From a choice of cells to the solid that the later stages read."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..cells import Cells
from ..cells.model import CellFinder
from ..geometry.arrays import Bools, Floats, Ints, components, distinct_rows, groups
from ..geometry.sweeps import Extruded
from ..model.solid import Solid


def _classify(finder: CellFinder, chosen: Bools, points: Floats) -> Ints:
    return np.r_[chosen, -1].astype(np.int8)[finder.of_points(points)]


def solid_of(cells: Cells, chosen: Bools) -> Solid:
    """The solid that the chosen cells make."""
    arrangement, face_samples = cells.finder.arrangement, cells.face_samples
    faces = np.flatnonzero(chosen[face_samples.behind] != chosen[face_samples.ahead])
    used, index = np.unique(face_samples.surface[faces], return_inverse=True)
    surfaces = [candidate.surface for candidate in arrangement.candidates]
    for normal, levels in zip(np.eye(3), arrangement.planes, strict=True):
        surfaces += [Extruded.plane(normal, level) for level in levels.tolist()]
    return Solid(
        arrangement.size,
        arrangement.tolerance,
        tuple(surfaces[i] for i in used),
        cells.face_points[faces],
        np.where(chosen[face_samples.behind[faces], None], 1, -1) * face_samples.normal[faces],
        index,
        cells.witnesses,
        chosen[cells.witness_cells],
        partial(_classify, cells.finder, chosen),
    )


def doubtful_regions(cells: Cells, choices: list[Bools]) -> list[Bools]:
    """The connected sets of cells that are solid in the same choices, but not in all or none."""
    table = np.array(choices).T
    pattern = distinct_rows(table)[1]
    a, b = np.array([face[:2] for face in cells.faces]).T
    alike = pattern[a] == pattern[b]
    region = components(cells.count, a[alike], b[alike])
    doubtful = table.any(1) & ~table.all(1) & cells.roomy
    return [region == label for label, _ in groups(region[doubtful])]
