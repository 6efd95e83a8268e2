"""Reduce the edge samples to the distinct edges, undrawn edges and rays that the rules read.

A sample's ring is the possible faces round it. It is blurred if a thin cell there was merged away.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints, distinct_rows, dot, unit
from ....geometry.profiles import left_of
from ....model.clock import Work
from ....strokes.index import StrokeIndex
from .arrangement import Arrangement
from .model import Edge, Event, Face, Ray, UndrawnEdge
from .sampling.edge_samples import ROUGHLY_TANGENT, TANGENT, EdgeSamples
from .sampling.rays import Look
from .undrawn_lines import number_lines, pieces_of

_MAX_SEAM_ANGLE = 5e-4  # radians: the angle that rounding leaves between tangent surfaces
_MAX_SKEW = 0.3  # the sine of the angle between a projected edge and the stroke that it explains


def _pair(rows: Floats, index: int) -> tuple[float, float]:
    return rows.item(index, 0), rows.item(index, 1)


class Rings:
    """The distinct rings of faces among edge samples whose cells are merged and numbered."""

    def __init__(self, arrangement: Arrangement, edge_samples: EdgeSamples) -> None:
        self.arrangement, self.edge_samples = arrangement, edge_samples
        self.face_samples = face_samples = edge_samples.face_samples[
            np.argsort(edge_samples.face_samples.edge_sample, kind="stable")
        ]
        first, self.face = distinct_rows(*face_samples.columns)
        rows = np.column_stack(face_samples.columns)[first]
        self.faces = tuple(Face(*row) for row in rows.tolist())
        self.marks = np.random.default_rng(1).integers(0, 2**60, len(first), np.uint64)[self.face]
        self.starts = face_samples.edge_sample.searchsorted(np.arange(len(edge_samples.points) + 1))
        live = np.flatnonzero(np.diff(self.starts))
        # Two rings of the same faces differ if those are tangent in one and not in the other.
        turn = face_samples.heading - face_samples.heading[self.starts[face_samples.edge_sample]]
        steep = np.digitize(np.abs(np.sin(turn)), (_MAX_SEAM_ANGLE, ROUGHLY_TANGENT))
        self._faces_at = np.fromiter(self.faces, object, len(self.faces))[self.face].tolist()
        self._starts = self.starts.tolist()
        first, same = distinct_rows(self.total(self.marks)[live], self.total(steep)[live])
        self.edge = np.full(len(edge_samples.points), -1)
        self.edge[live] = same
        arrangement.clock.tick(Work.EDGE, len(first))
        self.edges = tuple(self._edge_at(edge_sample) for edge_sample in live[first].tolist())

    def total(self, values: Ints) -> Ints:
        """For each edge sample, the sum of a value over its face samples."""
        sums = np.zeros(len(values) + 1, np.uint64)
        np.cumsum(values.astype(np.uint64), out=sums[1:])
        return np.diff(sums[self.starts])

    def _ring(self, edge_sample: int) -> slice:
        return slice(self._starts[edge_sample], self._starts[edge_sample + 1])

    def _faces_where(self, edge_sample: int, chosen: bytes) -> set[Face]:
        first, last = self._starts[edge_sample], self._starts[edge_sample + 1]
        return set(itertools.compress(self._faces_at[first:last], chosen[first:last]))

    def _edge_at(self, edge_sample: int) -> Edge:
        own = self._ring(edge_sample)
        faces = self._faces_at[own]
        corners, creases, seams = [], [], []
        ring = zip(faces, self.face_samples.heading[own].tolist(), strict=True)
        for (a, one), (b, other) in itertools.combinations(ring, 2):
            bend = abs(abs(one - other) - math.pi)
            if bend > ROUGHLY_TANGENT:
                corners.append((a, b))
            if bend > _MAX_SEAM_ANGLE:
                creases.append((a, b))
            elif a.surface != b.surface:
                seams.append((a, b))
        return Edge(tuple(faces), tuple(corners), tuple(creases), tuple(seams))

    def _edge_on(self, axis: int, rough: float) -> Bools:
        """Whether a view along the axis grazes each face sample; if curved, within `rough`."""
        limit = np.where(self.arrangement.curved[self.face_samples.surface], rough, TANGENT / 5)
        return np.abs(self.face_samples.normal[:, axis]) < limit

    def undrawn_edges(
        self, view: int, lookup: StrokeIndex, undrawn: Bools, blurred: Bools
    ) -> Iterator[UndrawnEdge]:
        """The edges and edge-on faces that a view would show at its `undrawn` samples."""
        across, face_samples, arrangement = lookup.view.across, self.face_samples, self.arrangement
        grazed = self._edge_on(lookup.view.axis, TANGENT / 5)
        chosen = np.flatnonzero(grazed & undrawn[face_samples.edge_sample])
        points = self.edge_samples.points.take(face_samples.edge_sample[chosen], 0)[:, across]
        ways = unit(left_of(face_samples.normal.take(chosen, 0)[:, across]))
        lines = number_lines(arrangement, lookup, points, ways, face_samples.surface[chosen, None])
        owners, unsure = self.face[chosen], blurred[face_samples.edge_sample[chosen]]
        for i, length in pieces_of(arrangement, lookup, points, ways, lines, owners, unsure):
            pairs = ((self._faces_at[chosen[i]],) * 2,)
            yield UndrawnEdge(view, lines.item(i), pairs, _pair(points, i), _pair(ways, i), length)

        # A corner needs no undrawn edge of its own where a face of it is edge-on, and so has one.
        projected = self.edge_samples.directions[:, across]
        rest = self.total(~grazed & ~arrangement.separator[face_samples.surface])
        extended = dot(projected, projected) > TANGENT**2
        edge_samples = np.flatnonzero(undrawn & (rest > 1) & extended)
        highest, lowest = np.zeros(len(undrawn), int), np.full(len(undrawn), len(arrangement.slack))
        np.maximum.at(highest, face_samples.edge_sample[~grazed], face_samples.surface[~grazed])
        np.minimum.at(lowest, face_samples.edge_sample[~grazed], face_samples.surface[~grazed])
        points = self.edge_samples.points[edge_samples][:, across]
        ways = unit(projected[edge_samples])
        surfaces = np.c_[lowest, highest][edge_samples]
        lines = number_lines(arrangement, lookup, points, ways, surfaces)
        owners, unsure, flat = self.edge[edge_samples], blurred[edge_samples], grazed.tobytes()
        for i, length in pieces_of(arrangement, lookup, points, ways, lines, owners, unsure):
            edge_sample, edge, line = edge_samples.item(i), owners.item(i), lines.item(i)
            corners = self.edges[edge].corners
            if edge_on := self._faces_where(edge_sample, flat):
                corners = tuple(filter(edge_on.isdisjoint, corners))
            if corners:
                yield UndrawnEdge(view, line, corners, _pair(points, i), _pair(ways, i), length)

    def rays(self, view: int, lookup: StrokeIndex, look: Look, blurred: Bools) -> Iterator[Ray]:
        """The distinct rays through a view's strokes."""
        stations, station, edge_sample = look
        void = np.zeros(len(stations.stroke), bool)
        void[station[~self.edge_samples.sound[edge_sample]]] = True
        passes_blur = (np.bincount(station, blurred[edge_sample], len(void)) > 0).tolist()
        keep = (self.edge[edge_sample] >= 0) & ~void[station]
        station, edge_sample = station[keep], edge_sample[keep]
        projected = self.edge_samples.directions.take(edge_sample, 0)[:, lookup.view.across]
        length = np.sqrt(dot(projected, projected))
        askew = np.abs(dot(projected, left_of(stations.tangents[station])))
        aligned = (length > TANGENT) & (askew < _MAX_SKEW * length)
        grazed = self._edge_on(lookup.view.axis, ROUGHLY_TANGENT)
        flush = self._edge_on(lookup.view.axis, TANGENT / 5)
        marks = self.total(self.marks * (grazed.astype(np.uint64) + flush))
        first, same = distinct_rows(self.edge[edge_sample], aligned, marks[edge_sample])
        events, exactly, nearly = [], flush.tobytes(), grazed.tobytes()
        for own, along in zip(edge_sample[first].tolist(), aligned[first].tolist(), strict=True):
            edge_on, almost = self._faces_where(own, exactly), self._faces_where(own, nearly)
            events.append(Event(self.edges[self.edge[own]], along, tuple(edge_on), tuple(almost)))
        ends, order = np.searchsorted(station, np.arange(len(void) + 1)).tolist(), same.tolist()
        seen = {
            (line, tuple(order[ends[s] : ends[s + 1]]), passes_blur[s]): None
            for s, line in enumerate(stations.stroke.tolist())
            if not void[s]
        }
        for line, met, unsure in seen:
            yield Ray(view, line, tuple(map(events.__getitem__, met)), unsure)
