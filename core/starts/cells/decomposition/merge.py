"""Merge the cells that no face can separate, which shrinks the problem tenfold or more.

A face is denied if a view would show it and does not. A neck is a small opening in a drawn wall.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints, distinct_rows
from ....model.tolerances import Tolerances
from .arrangement import OUTSIDE, Arrangement
from .culling import FaceCulling
from .model import CellFinder, Face
from .necks import areas_of, roots_short_of_necks
from .sampling.edge_samples import EdgeSamples, FaceSamples
from .witnesses import witnesses_of


@dataclass(frozen=True, eq=False)
class Merged:
    """The numbered cells, and the face samples that still lie between two of them."""

    finder: CellFinder
    face_samples: FaceSamples
    areas: Floats  # (face samples,) its share of its face's area
    in_neck: Bools  # (face samples,) the drawing denies it, but merging stopped there
    blurred: Bools  # (edge samples,) a thin cell there was merged into a neighbour

    @property
    def count(self) -> int:
        """The number of cells."""
        return int(self.finder.cells.max()) + 1

    @property
    def necks(self) -> tuple[Face, ...]:
        """The faces in necks."""
        rows = np.column_stack(self.face_samples.columns)[self.in_neck]
        return tuple(Face(*row) for row in rows[distinct_rows(rows)[0]].tolist())

    def joined(self, roots: Ints) -> Merged:
        """The model in which the cells of one root are one."""
        cells = np.unique(roots, return_inverse=True)[1]
        behind, ahead = cells[self.face_samples.behind], cells[self.face_samples.ahead]
        kept = behind != ahead
        return Merged(
            replace(self.finder, cells=cells[self.finder.cells]),
            replace(self.face_samples, behind=behind, ahead=ahead)[kept],
            self.areas[kept],
            self.in_neck[kept],
            self.blurred,
        )


def merge(
    arrangement: Arrangement,
    edge_samples: EdgeSamples,
    culling: FaceCulling,
    detail: float,
    rough: bool,
) -> Merged:
    """Number the cells, and merge them across denied faces.

    A face where strokes do not quite meet is kept; if `rough`, only where it closes a neck.
    """
    face_samples = edge_samples.face_samples
    first, face = distinct_rows(*face_samples.columns)
    sides = np.r_[face_samples.behind[first], face_samples.ahead[first], np.uint64(OUTSIDE)]
    distinct, index = distinct_rows(sides)
    keys, rank = np.unique(sides[distinct], return_inverse=True)
    index = rank[index]
    behind, ahead = np.split(index[:-1], 2)
    faces = replace(face_samples[first], behind=behind, ahead=ahead)
    areas = areas_of(arrangement, faces, edge_samples.points[faces.edge_sample])
    firmly = np.bincount(face, culling.denied & ~culling.excused) > 0
    is_open = firmly | (rough & (np.bincount(face, ~culling.denied) == 0))
    apart = Merged(
        CellFinder(arrangement, keys, np.arange(len(keys))),
        replace(face_samples, behind=behind[face], ahead=ahead[face]),
        (areas / np.bincount(face))[face],
        firmly[face],
        np.zeros(len(edge_samples.points), bool),
    )
    return apart.joined(roots_short_of_necks(len(keys), faces, is_open, firmly, areas, detail))


def without_slivers(merged: Merged, edge_samples: EdgeSamples, tolerances: Tolerances) -> Merged:
    """Merge each thin cell into the roomy one that it touches most."""
    face_samples = merged.face_samples
    points = edge_samples.points[face_samples.edge_sample]
    roomy = witnesses_of(merged.finder, face_samples, points, merged.count, tolerances)[2]
    roomy[OUTSIDE] = True
    host = np.where(roomy, np.arange(len(roomy)), -1)
    own = np.r_[face_samples.behind, face_samples.ahead]
    other = np.r_[face_samples.ahead, face_samples.behind]
    areas = np.tile(merged.areas, 2)
    while len(touching := np.flatnonzero((host[own] < 0) & (host[other] >= 0))):
        first, pair = distinct_rows(own[touching], host[other[touching]])
        widest = touching[first[np.argsort(-np.bincount(pair, areas[touching]), kind="stable")]]
        widest = widest[np.unique(own[widest], return_index=True)[1]]
        host[own[widest]] = host[other[widest]]
    thin = ~(roomy[face_samples.behind] & roomy[face_samples.ahead])
    blurred = np.bincount(face_samples.edge_sample, thin, len(edge_samples.points)) > 0
    return replace(merged.joined(np.maximum(host, OUTSIDE)), blurred=blurred)
