"""Cut space into cells along the proposed surfaces, and sample the edges between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..clock import Clock
from ..drawing import Drawing
from ..geometry.arrays import Floats, distinct_rows
from ..ink import Ink
from ..surfaces import Surfaces
from . import grid, samples
from .arrangement import Arrangement
from .edges import Rings
from .fans import Fans, fans_at
from .hull import outside_outlines
from .merge import impossible, merge, undrawn_in_views
from .model import Blank, CellFinder, Cells, Edge, Event, Face, Sight
from .rays import Stations, sightings, stations_on_strokes
from .walls import on_unseen_walls
from .witnesses import films_of, witnesses_of

__all__ = ["Blank", "Cells", "Edge", "Event", "Face", "Sight", "cut"]

_ANY_WAY = np.array([0.5377, 0.3719, 0.7567])  # lies in no surface of a designed part
_FEW_BOXES = 1500  # a smaller grid is sampled faster than its outlines are found
_MANY_BOXES = 100_000  # in a larger grid, uncut boxes merge by arithmetic, heedless of necks
_BATCH = 20_000  # samples at a time, which bounds the memory and the time between clock ticks


def cut(
    drawing: Drawing,
    inks: Sequence[Ink],
    surfaces: Surfaces,
    clock: Clock,
    leniency: int = 0,
    whole_outlines: bool = True,
    look_at_blanks: bool = False,
) -> Cells:
    """The cell model. It keeps the faces that `leniency` missing lines, up to two, would hide."""
    planes = [planes.at for planes in surfaces.planes]
    worthwhile = whole_outlines and math.prod(map(len, planes)) > _FEW_BOXES
    empty = outside_outlines(planes, inks) if worthwhile else None
    arrangement = Arrangement(surfaces, drawing.tolerance, clock, empty)
    clock.tick()
    batches = [(points, _ANY_WAY) for points in _edge_samples(arrangement, inks, leniency, clock)]
    for axis in {ink.view.axis for ink in inks}:
        batches.append((samples.on_silhouettes(arrangement, axis), np.eye(3)[axis]))
    looks = []
    for ink in inks:
        clock.tick()
        stations = stations_on_strokes(arrangement, ink)
        station, points = sightings(arrangement, ink, stations)
        looks.append((stations, station, sum(len(b[0]) for b in batches) + np.arange(len(points))))
        batches.append((points, np.eye(3)[ink.view.axis]))
    fans = _fans(arrangement, batches, clock)
    fans = Fans.joined(
        [fans, _fans(arrangement, [(on_unseen_walls(arrangement, fans), _ANY_WAY)], clock)]
    )
    undrawn, blotted = undrawn_in_views(arrangement, inks, fans)
    ruled_out = impossible(arrangement, inks, fans.leaves, undrawn, leniency)
    walls = np.abs(fans.leaves.normal).max(1) == 1
    ruled_out &= ~(blotted[fans.leaves.fan] | (fans.skimming[fans.leaves.fan] & walls))
    finder, leaves, in_neck = merge(arrangement, fans, ruled_out, drawing.grain)
    undrawn[leaves.fan[in_neck]] = False
    necks = {Face(*row) for row in np.c_[leaves.behind, leaves.ahead, leaves.surface][in_neck].tolist()}
    clock.tick()
    rings = Rings(arrangement, replace(fans, leaves=leaves))
    clock.tick()
    blanks = tuple(b for v, ink in enumerate(inks) for b in rings.blanks(v, ink, undrawn[:, v]))
    sights = tuple(s for v, ink in enumerate(inks) for s in rings.sights(v, ink, *looks[v]))
    count, points = int(finder.cells.max()) + 1, fans.points[leaves.fan]
    clock.tick()
    witnesses, witness_cells, roomy = witnesses_of(finder, leaves, points, count, drawing.grain)
    blank_sights = _blank_sights(finder, inks, blanks, clock) if look_at_blanks else ()
    films = films_of(finder, leaves, points, roomy, drawing.grain)
    arrangement.clock = Clock()  # the model outlives the deadline
    return Cells(
        drawing,
        count,
        rings.faces,
        rings.edges,
        blanks,
        sights,
        blank_sights,
        witnesses,
        witness_cells,
        roomy,
        films,
        tuple(sorted(necks)),
        finder,
        leaves,
        points,
    )


def _edge_samples(
    arrangement: Arrangement, inks: Sequence[Ink], leniency: int, clock: Clock
) -> list[Floats]:
    undrawn = [grid.undrawn_walls(arrangement, inks, axis) for axis in range(3)]
    open_walls = [counts > leniency for counts in undrawn]
    if arrangement.box_key.size > _MANY_BOXES:
        grid.merge_plain_boxes(arrangement, open_walls)
    found = []
    for axis in range(3):
        clock.tick()
        found.append(grid.on_walls(arrangement, undrawn[axis], axis))
        found.append(grid.on_grid_lines(arrangement, open_walls, axis))
    for sampler in (samples.on_grid_planes, samples.between_candidates):
        clock.tick()
        points = sampler(arrangement)
        found.append(points[distinct_rows(np.round(points / arrangement.tolerance).astype(int))[0]])
    return found


def _fans(arrangement: Arrangement, batches: list[tuple[Floats, Floats]], clock: Clock) -> Fans:
    """The fans at all the points of (points, direction across) batches, in their order."""
    points = np.vstack([own for own, _ in batches])
    across = np.repeat([way for _, way in batches], [len(own) for own, _ in batches], axis=0)
    parts = []
    for start in range(0, len(points) + 1, _BATCH):
        clock.tick()
        parts.append(
            fans_at(arrangement, points[start : start + _BATCH], across[start : start + _BATCH])
        )
    return Fans.joined(parts)


def _blank_sights(
    finder: CellFinder, inks: Sequence[Ink], blanks: Sequence[Blank], clock: Clock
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
        fans = _fans(arrangement, [(points, np.eye(3)[ink.view.axis])], clock)
        behind, ahead = finder.of_keys(fans.leaves.behind), finder.of_keys(fans.leaves.ahead)
        known = (behind != ahead) & (behind >= 0) & (ahead >= 0)
        leaves = replace(fans.leaves, behind=behind, ahead=ahead)[known]
        rings = Rings(arrangement, replace(fans, leaves=leaves))
        sights += rings.sights(view, ink, stations, station, np.arange(len(points)))
    return tuple(sights)
