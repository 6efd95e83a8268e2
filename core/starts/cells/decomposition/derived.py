"""Find the derived strokes: edges or outlines of known surfaces, which need no new surface."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ....geometry.arrays import dot
from ....geometry.probes import FIVE_PLACES
from ....geometry.profiles import left_of
from ....strokes.buckets import along_each
from ....strokes.index import StrokeIndex
from .arrangement import Arrangement
from .sampling.edge_samples import ROUGHLY_TANGENT, edge_samples_at
from .sampling.rays import Stations, ray_hits

_MIN_EXPLAINED = 4  # of the five places sampled on a stroke: one may fall on a vertex
_MAX_SKEW = 0.15  # the sine of the angle between a projected edge and the stroke


def derived_strokes(
    arrangement: Arrangement, lookups: Sequence[StrokeIndex], among: Collection[tuple[int, int]]
) -> Iterator[tuple[int, int]]:
    """The derived strokes among some (view, stroke) pairs."""
    for view, lookup in enumerate(lookups):
        vague = np.array(sorted(s for v, s in among if v == view), int)
        if not len(vague):
            continue
        strokes = np.repeat(vague, len(FIVE_PLACES))
        points, tangents = along_each(lookup.strokes, strokes, np.tile(FIVE_PLACES, len(vague)))
        stations = Stations(points, tangents, lookup.slack[strokes], strokes)
        station, met = ray_hits(arrangement, lookup, stations)
        sight = np.tile(np.eye(3)[lookup.view.axis], (len(met), 1))
        edge_samples = edge_samples_at(arrangement, met, sight)
        face_samples = edge_samples.face_samples
        face_samples = face_samples[~arrangement.separator[face_samples.surface]]
        projected = edge_samples.directions[:, lookup.view.across]
        askew = np.abs(dot(projected, left_of(tangents[station])))
        shows = askew < _MAX_SKEW * np.sqrt(dot(projected, projected))
        shows &= np.bincount(face_samples.edge_sample, minlength=len(met)) > 2
        normals = face_samples.normal[:, lookup.view.across]
        slant = np.abs(dot(normals, tangents[station[face_samples.edge_sample]]))
        grazed = np.abs(face_samples.normal[:, lookup.view.axis]) < ROUGHLY_TANGENT / 10
        for other in lookups:
            shows &= other.drawn(met[:, other.view.across], lookup.slack[strokes[station]])
        shows[face_samples.edge_sample[grazed & (slant < _MAX_SKEW)]] = True
        explained = np.bincount(strokes[np.unique(station[shows])], minlength=len(lookup.strokes))
        yield from ((view, index) for index in np.flatnonzero(explained >= _MIN_EXPLAINED).tolist())
