"""Cut space into cells along the proposed surfaces, and sample the edges between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..clock import Clock
from ..drawing import Drawing
from ..geometry.arrays import Floats, distinct_rows
from ..ink import Ink
from ..surfaces import Surfaces
from . import grid, samples
from .arrangement import Arrangement
from .denial import denial_of, undrawn_despite_blur
from .edges import Rings
from .fans import Fans, fans_at
from .hull import outside_outlines
from .merge import merge, without_slivers
from .model import Blank, CellFinder, Cells, Edge, Event, Face, Sight
from .rays import Look, Stations, sightings, stations_on_strokes
from .walls import on_unseen_walls
from .witnesses import films_of, witnesses_of

__all__ = ["Blank", "Cells", "Edge", "Event", "Face", "Manner", "Sight", "cut"]

_ANY_WAY = np.array([0.5377, 0.3719, 0.7567])  # lies in no surface of a designed part
_FEW_BOXES = 1500  # a smaller grid is sampled faster than its outlines are found
_MANY_BOXES = 100_000  # in a larger grid, uncut boxes merge by arithmetic, heedless of necks
_MANY_CELLS = 1200  # in a model of more, the slivers swamp the search
_BATCH = 20_000  # samples at a time, which bounds the memory and the time between clock ticks


@dataclass(frozen=True)
class Manner:
    """How much a cell model allows for."""

    leniency: int = 0  # it keeps the faces that this many missing lines, up to two, would hide
    whole_outlines: bool = True  # no line of an outline is missing
    look_at_blanks: bool = False  # the drawing has no hidden lines
    rough: bool = False  # it has so many cells that some exactness must go


def cut(
    drawing: Drawing, inks: Sequence[Ink], surfaces: Surfaces, manner: Manner, clock: Clock
) -> Cells:
    """The cell model."""
    planes = [planes.at for planes in surfaces.planes]
    worthwhile = manner.whole_outlines and math.prod(map(len, planes)) > _FEW_BOXES
    empty = outside_outlines(planes, inks) if worthwhile else None
    arrangement = Arrangement(surfaces, drawing.tolerance, clock, empty)
    clock.tick()
    fans, looks = _sampled(arrangement, inks, manner.leniency)
    denial = denial_of(arrangement, inks, fans, manner.leniency)
    merged = merge(arrangement, fans, denial, drawing.grain, manner.rough)
    if merged.count > _MANY_CELLS:
        if manner.rough:
            merged = without_slivers(merged, fans, drawing.grain)
        elif not manner.leniency:  # then most of them lie in the joints of coarse curves
            merged = merge(arrangement, fans, denial, drawing.grain, rough=True)
    finder, leaves, points = merged.finder, merged.leaves, fans.points[merged.leaves.fan]
    undrawn = undrawn_despite_blur(denial, inks, fans, merged.blurred, drawing.grain)
    undrawn[leaves.fan[merged.in_neck]] = False
    clock.tick()
    rings = Rings(arrangement, replace(fans, leaves=leaves))
    clock.tick()
    blanks = tuple(
        b for v, ink in enumerate(inks) for b in rings.blanks(v, ink, undrawn[:, v], merged.blurred)
    )
    sights = tuple(
        s for v, ink in enumerate(inks) for s in rings.sights(v, ink, looks[v], merged.blurred)
    )
    clock.tick()
    witnesses, owners, roomy = witnesses_of(finder, leaves, points, merged.count, drawing.grain)
    blank_sights = _blank_sights(finder, inks, blanks) if manner.look_at_blanks else ()
    films = films_of(finder, leaves, points, roomy, drawing.grain)
    arrangement.clock = Clock()  # the model outlives the deadline
    return Cells(
        drawing,
        merged.count,
        rings.faces,
        rings.edges,
        blanks,
        sights,
        blank_sights,
        witnesses,
        owners,
        roomy,
        films,
        merged.necks,
        finder,
        leaves,
        points,
    )


def _sampled(
    arrangement: Arrangement, inks: Sequence[Ink], leniency: int
) -> tuple[Fans, list[Look]]:
    """The fans on every edge and silhouette, and along each view's lines of sight."""
    batches = [(points, _ANY_WAY) for points in _edge_samples(arrangement, inks, leniency)]
    for axis in {ink.view.axis for ink in inks}:
        batches.append((samples.on_silhouettes(arrangement, axis), np.eye(3)[axis]))
    looks = []
    for ink in inks:
        arrangement.clock.tick()
        stations = stations_on_strokes(arrangement, ink)
        station, points = sightings(arrangement, ink, stations)
        start = sum(len(own) for own, _ in batches)
        looks.append(Look(stations, station, start + np.arange(len(points))))
        batches.append((points, np.eye(3)[ink.view.axis]))
    fans = _fans(arrangement, batches)
    on_walls = _fans(arrangement, [(on_unseen_walls(arrangement, fans), _ANY_WAY)])
    return Fans.joined([fans, on_walls]), looks


def _edge_samples(arrangement: Arrangement, inks: Sequence[Ink], leniency: int) -> list[Floats]:
    undrawn = [grid.undrawn_walls(arrangement, inks, axis) for axis in range(3)]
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


def _fans(arrangement: Arrangement, batches: list[tuple[Floats, Floats]]) -> Fans:
    """The fans at all the points of (points, direction across) batches, in their order."""
    points = np.vstack([own for own, _ in batches])
    across = np.repeat([way for _, way in batches], [len(own) for own, _ in batches], axis=0)
    parts = []
    for start in range(0, len(points) + 1, _BATCH):
        arrangement.clock.tick()
        parts.append(
            fans_at(arrangement, points[start : start + _BATCH], across[start : start + _BATCH])
        )
    return Fans.joined(parts)


def _blank_sights(
    finder: CellFinder, inks: Sequence[Ink], blanks: Sequence[Blank]
) -> tuple[Sight, ...]:
    """Lines of sight through the blanks, to tell whether what is there would be hidden."""
    arrangement, sights = finder.arrangement, list[Sight]()
    for view, ink in enumerate(inks):
        rows = np.array([(*b.point, *b.direction) for b in blanks if b.view == view])
        if not len(rows):
            continue
        first = distinct_rows(np.round(rows[:, :2] / ink.reach).astype(int))[0]
        rows, lines = rows[first], np.array([b.line for b in blanks if b.view == view])[first]
        stations = Stations(rows[:, :2], rows[:, 2:4], np.zeros(len(rows)), lines)
        station, points = sightings(arrangement, ink, stations)
        fans = _fans(arrangement, [(points, np.eye(3)[ink.view.axis])])
        behind, ahead = finder.of_keys(fans.leaves.behind), finder.of_keys(fans.leaves.ahead)
        known = (behind != ahead) & (behind >= 0) & (ahead >= 0)
        leaves = replace(fans.leaves, behind=behind, ahead=ahead)[known]
        rings = Rings(arrangement, replace(fans, leaves=leaves))
        look = Look(stations, station, np.arange(len(points)))
        sights += rings.sights(view, ink, look, blurred=np.zeros(len(points), bool))
    return tuple(sights)
