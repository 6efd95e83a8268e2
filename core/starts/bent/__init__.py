"""Bent sheet metal: folded from its flat pattern, or made of the walls that the views show."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ...compare.candidate import Candidate, Claim
from ...evidence.strips import material_of, wall_thickness
from ...evidence.tracing import Tracing, tracing_of
from ...model.clock import Clock
from ...model.conventions import Conventions
from ...model.drawing import Drawing, FlatPattern
from ...model.facts import Assumption, Facts
from ...part.shapes import Stack
from ...settings import Settings
from .folding import K_FACTORS, folded, placements
from .joints import joined
from .planes import facing, planes_of
from .sheet import BentSheet, Wall
from .walls import chosen_walls

_MOST_POSES = 5  # of a folded part, that are compared with the views
_WORSE_POSE = 3  # times the least cost so far: after a pose that costs more, none is tried
_MOST_READINGS = 2  # whose walls are searched
# These are shares of the lines, that the walls of a reading leave over.
_SURE_READING = 0.01  # another reading is tried after more, and built if it is within as much
_MOST_LEFT = 0.12  # with more, the part is no sheet
_HOPELESS = 0.3  # nor is it so in another reading
_log = logging.getLogger(__name__)
_UNSEEN = "A flange that no view faces: taken as a plain rectangle"
_FOLDED = "It was folded from the flat pattern."


def folded_candidates(readings: Sequence[Drawing], clock: Clock) -> Iterator[Candidate]:
    """The flat pattern, folded as its notes say, in the pose that fits the views best."""
    found = (each for flat in readings[0].flat_patterns for each in _posed(flat, readings, clock))
    yield from sorted(found, key=lambda each: each.cost)[:1]


def _posed(pattern: FlatPattern, readings: Sequence[Drawing], clock: Clock) -> Iterator[Candidate]:
    if readings[0].form:
        yield from _without_views(pattern, readings[0], clock)
        return
    least = math.inf
    for sheet, drawing in islice(placements(pattern, readings), _MOST_POSES):
        for candidate in _compared(sheet, drawing, Claim(remarks=(_FOLDED,)), clock):
            yield candidate
            least = min(least, cost := candidate.comparison.line_cost)
            if not cost or cost > _WORSE_POSE * least:
                return


def walled_candidates(
    readings: Sequence[Drawing], settings: Settings, clock: Clock
) -> Iterator[Candidate]:
    """The walls that the views show edge-on, joined by bends."""
    if readings[0].form or not (thickness := settings.thickness or wall_thickness(readings[0])):
        return
    found = []
    for tracing in map(Tracing, readings[:_MOST_READINGS]):
        planes = planes_of(tracing, thickness)
        found.append((*chosen_walls(planes, tracing, thickness, clock), tracing))
        if not _SURE_READING < found[-1][1] < _HOPELESS:
            break
    most = min(_MOST_LEFT, min(left for _, left, _ in found) + _SURE_READING)
    for walls, left, tracing in found:
        _log.debug("%d walls %.3g thick leave %.3f", len(walls), thickness, left)
        for sheet in joined(walls, tracing, thickness) if left < most else ():
            views = tracing.drawing.views
            unseen = any(not any(facing(wall, view) for view in views) for wall in sheet.walls)
            claim = Claim(assumptions=(Assumption(_UNSEEN),) * unseen)
            yield from _compared(sheet, tracing.drawing, claim, clock)


def _compared(
    sheet: BentSheet, drawing: Drawing, claim: Claim, clock: Clock
) -> Iterator[Candidate]:
    tracing = tracing_of(drawing)
    plain = frozenset(each.view.name for each in tracing.views if not each.shows_hidden)
    conventions = Conventions(tangent_edges=True, plain_views=plain)
    stack = Stack(drawing.tolerances.grid).then(sheet.primitives(tracing))
    yield from filter(
        None,
        [Candidate.of(stack, replace(drawing, wall=sheet.thickness), conventions, claim, clock)],
    )


def _without_views(pattern: FlatPattern, drawing: Drawing, clock: Clock) -> Iterator[Candidate]:
    """The folded part of a sheet that shows only the blank. The blank is what is compared."""
    sheet, view = folded(pattern, pattern.k_factor or K_FACTORS[0]), tracing_of(drawing).views[0]
    if not sheet:
        return
    guessed = [f"K-factor: taken as {K_FACTORS[0]}"] * (not pattern.k_factor)
    if any(bend.radius is None for bend in pattern.bends):
        guessed.append("Bend radius: taken as the thickness")
    claim = Claim(remarks=(_FOLDED,), assumptions=tuple(map(Assumption, guessed)))
    blank = Wall(np.eye(3), sheet.thickness / 2, material_of(view), view.circles)
    for flat in _compared(BentSheet(sheet.thickness, [blank], []), drawing, claim, clock):
        stack = Stack(drawing.tolerances.grid).then(sheet.primitives(view.tracing))
        # The blank's dimensions are not those of the folded part, so they must not drive it.
        views = (replace(view.view, facts=Facts()),)
        lines = replace(flat.comparison.lines, scores={})
        comparison = replace(flat.comparison, lines=lines)
        yield Candidate(
            stack, replace(flat.drawing, views=views), flat.conventions, claim, comparison
        )
