"""Turn a choice of cells into the `Solid` that feature recognition reads."""

from __future__ import annotations

from functools import partial

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints, components, distinct_rows, groups, renumbered
from ....geometry.sweeps import Extruded, Surface
from ....model.solid import Solid
from ..decomposition import Cells
from ..decomposition.model import CellFinder


def _classify(finder: CellFinder, chosen: Bools, points: Floats) -> Ints:
    return np.append(chosen, -1).astype(np.int8)[finder.of_points(points)]


def solid_of(cells: Cells, chosen: Bools) -> Solid:
    """The solid that the chosen cells make."""
    arrangement, face_samples = cells.finder.arrangement, cells.face_samples
    faces = np.flatnonzero(chosen[face_samples.behind] != chosen[face_samples.ahead])
    used, index = renumbered(face_samples.surface[faces])
    planes = [(axis, level) for axis in range(3) for level in arrangement.planes[axis].tolist()]

    def surface(number: int) -> Surface:
        if number < len(arrangement.candidates):
            return arrangement.candidates[number].surface
        return Extruded.across(*planes[number - len(arrangement.candidates)])

    return Solid(
        arrangement.size,
        arrangement.tolerance,
        tuple(map(surface, used)),
        cells.face_points.take(faces, 0),
        np.where(chosen[face_samples.behind[faces], None], 1, -1)
        * face_samples.normal.take(faces, 0),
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
