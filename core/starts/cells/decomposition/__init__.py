"""Cut space into cells along the proposed surfaces, and sample the edges between them.

The axis planes make a grid of boxes, and the other surfaces cut those. Cells are merged across
every face that the drawing rules out. `model` defines the result and its terms.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....geometry.arrays import Floats, distinct_rows
from ....geometry.probes import GENERIC_DIRECTION
from ....model.clock import BATCH, Clock
from ....model.drawing import Drawing
from ....strokes.index import StrokeIndex
from ..surfaces import Surfaces
from .arrangement import Arrangement
from .culling import culling_of, undrawn_despite_blur
from .edges import Rings
from .hull import outside_outlines
from .merge import merge, without_slivers
from .model import CellFinder, Cells, Edge, Event, Face, Ray, UndrawnEdge
from .sampling import grid, samples
from .sampling.edge_samples import EdgeSamples, edge_samples_at
from .sampling.rays import Look, Stations, ray_hits, stations_on_strokes
from .sampling.walls import on_unseen_walls
from .witnesses import films_of, witnesses_of

__all__ = ["Cells", "DecompositionOptions", "Edge", "Event", "Face", "Ray", "UndrawnEdge", "cut"]

_FEW_BOXES = 2500  # a smaller grid is sampled faster than its outlines are found
_MANY_BOXES = 100_000  # in a larger grid, uncut boxes merge by index, without the test for necks
MANY_CELLS = 1200  # with more, the thin ones slow the search too much


@dataclass(frozen=True)
class DecompositionOptions:
    """Which faults of the drawing a cell model allows for."""

    leniency: int = 0  # 0 to 2: a face is kept though so many views lack its line
    whole_outlines: bool = True  # no line of an outline is missing
    undrawn_rays: bool = False  # the drawing has no hidden lines
    rough: bool = False  # there are so many cells that thin ones are merged away


def cut(
    drawing: Drawing,
    lookups: Sequence[StrokeIndex],
    surfaces: Surfaces,
    options: DecompositionOptions,
    clock: Clock,
) -> Cells:
    """The cell model of a drawing, given an index of each view and the proposed surfaces."""
    planes, tolerances = [planes.at for planes in surfaces.planes], drawing.tolerances
    worthwhile = options.whole_outlines and math.prod(map(len, planes)) > _FEW_BOXES
    empty = outside_outlines(planes, lookups) if worthwhile else None
    arrangement = Arrangement(surfaces, drawing.tolerance, clock, empty)
    clock.tick()
    edge_samples, looks = _sampled(arrangement, lookups, options.leniency)
    culling = culling_of(arrangement, lookups, edge_samples, options.leniency)
    merged = merge(arrangement, edge_samples, culling, tolerances.detail, options.rough)
    if merged.count > MANY_CELLS:
        if options.rough:
            merged = without_slivers(merged, edge_samples, tolerances)
        elif not options.leniency:  # then most of them lie in the joints of coarse curves
            merged = merge(arrangement, edge_samples, culling, tolerances.detail, rough=True)
    finder, face_samples, blurred = merged.finder, merged.face_samples, merged.blurred
    points = edge_samples.points[merged.face_samples.edge_sample]
    undrawn = undrawn_despite_blur(culling, lookups, edge_samples, blurred, tolerances.sliver)
    undrawn[face_samples.edge_sample[merged.in_neck]] = False
    clock.tick()
    rings = Rings(arrangement, replace(edge_samples, face_samples=face_samples))
    clock.tick()
    undrawn_edges, rays = list[UndrawnEdge](), list[Ray]()
    for v, lookup in enumerate(lookups):
        undrawn_edges += rings.undrawn_edges(v, lookup, undrawn[:, v], blurred)
        rays += rings.rays(v, lookup, looks[v], blurred)
    clock.tick()
    witnesses, owners, roomy = witnesses_of(finder, face_samples, points, merged.count, tolerances)
    undrawn_rays = _undrawn_rays(finder, lookups, undrawn_edges) if options.undrawn_rays else ()
    films, cusps = films_of(finder, face_samples, points, roomy, tolerances)
    arrangement.clock = Clock()  # the model outlives the deadline
    return Cells(
        drawing,
        merged.count,
        rings.faces,
        rings.edges,
        tuple(undrawn_edges),
        tuple(rays),
        undrawn_rays,
        witnesses,
        owners,
        roomy,
        films,
        cusps,
        merged.necks,
        finder,
        face_samples,
        points,
    )


def _sampled(
    arrangement: Arrangement, lookups: Sequence[StrokeIndex], leniency: int
) -> tuple[EdgeSamples, list[Look]]:
    """The edge samples on every edge and silhouette, and along each view's lines of sight."""
    batches = [
        (points, GENERIC_DIRECTION) for points in _edge_points(arrangement, lookups, leniency)
    ]
    axes = sorted({lookup.view.axis for lookup in lookups})
    batches += zip(samples.on_silhouettes(arrangement, axes), np.eye(3)[axes], strict=True)
    looks = []
    for lookup in lookups:
        arrangement.clock.tick()
        stations = stations_on_strokes(arrangement, lookup)
        station, points = ray_hits(arrangement, lookup, stations)
        start = sum(len(own) for own, _ in batches)
        looks.append(Look(stations, station, start + np.arange(len(points))))
        batches.append((points, np.eye(3)[lookup.view.axis]))
    edge_samples = _samples_at(arrangement, batches)
    if len(unseen := on_unseen_walls(arrangement, edge_samples)):
        on_walls = _samples_at(arrangement, [(unseen, GENERIC_DIRECTION)])
        edge_samples = EdgeSamples.joined([edge_samples, on_walls])
    return edge_samples, looks


def _edge_points(
    arrangement: Arrangement, lookups: Sequence[StrokeIndex], leniency: int
) -> list[Floats]:
    undrawn = [grid.undrawn_walls(arrangement, lookups, axis) for axis in range(3)]
    open_walls = [counts > leniency for counts in undrawn]
    if arrangement.box_key.size > _MANY_BOXES:
        grid.merge_plain_boxes(arrangement, open_walls)
    found = []
    for axis in range(3):
        arrangement.clock.tick()
        found.append(grid.on_walls(arrangement, undrawn[axis], axis))
        found.append(grid.on_grid_lines(arrangement, open_walls, axis))
    for sampler in (samples.on_grid_planes, samples.between_candidates):
        arrangement.clock.tick()
        points = sampler(arrangement)
        found.append(points[distinct_rows(np.round(points / arrangement.tolerance).astype(int))[0]])
    return found


def _samples_at(arrangement: Arrangement, batches: list[tuple[Floats, Floats]]) -> EdgeSamples:
    """The edge samples at all the points of (points, direction across) batches, in their order."""
    points = np.vstack([own for own, _ in batches])
    across = np.repeat([way for _, way in batches], [len(own) for own, _ in batches], axis=0)
    parts = []
    for start in range(0, len(points) + 1, BATCH):
        part = slice(start, start + BATCH)
        parts.append(edge_samples_at(arrangement, points[part], across[part]))
    return EdgeSamples.joined(parts)


def _undrawn_rays(
    finder: CellFinder, lookups: Sequence[StrokeIndex], undrawn_edges: Sequence[UndrawnEdge]
) -> tuple[Ray, ...]:
    """Lines of sight through the undrawn edges, to tell whether what is there would be hidden."""
    arrangement, rays = finder.arrangement, list[Ray]()
    for view, lookup in enumerate(lookups):
        if not (own := [edge for edge in undrawn_edges if edge.view == view]):
            continue
        rows = np.array([(*edge.point, *edge.direction) for edge in own])
        first = distinct_rows(np.round(rows[:, :2] / lookup.reach).astype(int))[0]
        rows, lines = rows[first], np.array([edge.line for edge in own])[first]
        stations = Stations(rows[:, :2], rows[:, 2:4], np.zeros(len(rows)), lines)
        station, points = ray_hits(arrangement, lookup, stations)
        edge_samples = _samples_at(arrangement, [(points, np.eye(3)[lookup.view.axis])])
        behind = finder.of_keys(edge_samples.face_samples.behind)
        ahead = finder.of_keys(edge_samples.face_samples.ahead)
        known = (behind != ahead) & (behind >= 0) & (ahead >= 0)
        face_samples = replace(edge_samples.face_samples, behind=behind, ahead=ahead)[known]
        rings = Rings(arrangement, replace(edge_samples, face_samples=face_samples))
        look = Look(stations, station, np.arange(len(points)))
        rays += rings.rays(view, lookup, look, blurred=np.zeros(len(points), bool))
    return tuple(rays)
