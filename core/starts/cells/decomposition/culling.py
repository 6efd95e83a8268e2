"""Find the possible faces that the drawing denies: a view would show them edge-on, and does not.

At an open joint, where strokes do not quite meet, a denied face may have to close the gap.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....geometry.arrays import Bools, Ints, all_of, distinct_rows
from ....geometry.sweeps import is_edge_on
from ....strokes.index import StrokeIndex
from .arrangement import Arrangement
from .sampling.edge_samples import EdgeSamples, FaceSamples


@dataclass(frozen=True, eq=False)
class FaceCulling:
    """What the views say of each sample and face sample."""

    undrawn: Bools  # (samples, views) no stroke is there, and no open joint
    denied: Bools  # (face samples,)
    excused: Bools  # (face samples,) it lies at an open joint


def culling_of(
    arrangement: Arrangement,
    lookups: Sequence[StrokeIndex],
    edge_samples: EdgeSamples,
    leniency: int,
) -> FaceCulling:
    """Deny the separators' face samples, and those that more than `leniency` views fail to show."""
    face_samples = edge_samples.face_samples
    undrawn = _undrawn(arrangement, lookups, edge_samples)
    points = edge_samples.points
    at_open_joint = np.any([i.at_open_joint(points[:, i.view.across]) for i in lookups], axis=0)
    against = _views_against(arrangement, lookups, face_samples, undrawn)
    on_grid = face_samples.surface >= len(arrangement.candidates)
    skimmed = edge_samples.skimming[face_samples.edge_sample] & on_grid
    return FaceCulling(
        undrawn & ~at_open_joint[:, None],
        (arrangement.separator[face_samples.surface] | (against > leniency)) & ~skimmed,
        at_open_joint[face_samples.edge_sample],
    )


def undrawn_despite_blur(
    culling: FaceCulling,
    lookups: Sequence[StrokeIndex],
    edge_samples: EdgeSamples,
    blurred: Bools,
    sliver: float,
) -> Bools:
    """(samples, views) whether a sample is undrawn. A `blurred` one may be off by `sliver`."""
    undrawn = culling.undrawn.copy()
    for v, lookup in enumerate(lookups):
        if len(own := np.flatnonzero(blurred & undrawn[:, v])):
            undrawn[own, v] = ~lookup.drawn(edge_samples.points[own][:, lookup.view.across], sliver)
    return undrawn


def _undrawn(
    arrangement: Arrangement, lookups: Sequence[StrokeIndex], edge_samples: EdgeSamples
) -> Bools:
    """(samples, views) whether a sample with a possible face is undrawn."""
    face_samples = edge_samples.face_samples
    faces = ~arrangement.separator[face_samples.surface]
    slack, wanted = np.zeros(len(edge_samples.points)), np.zeros(len(edge_samples.points), bool)
    loose = np.flatnonzero(faces & (arrangement.slack[face_samples.surface] > 0))
    loose_slack = arrangement.slack[face_samples.surface[loose]]
    np.maximum.at(slack, face_samples.edge_sample[loose], loose_slack)
    wanted[face_samples.edge_sample[faces]] = True
    undrawn = np.zeros((len(edge_samples.points), len(lookups)), bool)
    points, slack = edge_samples.points.compress(wanted, 0), slack[wanted]
    for v, lookup in enumerate(lookups):
        flat = points[:, lookup.view.across]
        # Most samples lie behind others.
        first, same = distinct_rows(*(own.view(np.int64) for own in (*flat.T, slack)))
        undrawn[:, v][wanted] = ~lookup.drawn(flat.take(first, 0), slack[first])[same]
    return undrawn


def _views_against(
    arrangement: Arrangement,
    lookups: Sequence[StrokeIndex],
    face_samples: FaceSamples,
    undrawn: Bools,
) -> Ints:
    """For each face sample, along how many axes it would be seen edge-on and is not drawn."""
    surfaces = [candidate.surface for candidate in arrangement.candidates]
    against = np.zeros(len(face_samples.edge_sample), int)
    for axis in {lookup.view.axis for lookup in lookups}:
        edge_on = np.ones(len(arrangement.separator), bool)
        edge_on[: len(surfaces)] = [is_edge_on(surface, axis) for surface in surfaces]
        edge_on[slice(*arrangement.first_plane[axis : axis + 2])] = False
        lacking = all_of(undrawn[:, [lookup.view.axis == axis for lookup in lookups]])
        against += edge_on[face_samples.surface] & lacking[face_samples.edge_sample]
    return against
