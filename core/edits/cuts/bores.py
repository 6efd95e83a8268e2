"""Propose holes of which no view has a circle, such as those on a tilted axis.

Such a hole shows as two parallel walls that the solid still lacks: dashed, or cut by a section.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import product

import numpy as np

from ...compare.pixels import Mismatch
from ...evidence.axes import Axis
from ...evidence.tracing import TracedView
from ...evidence.walls import Piece, mirrored
from ...geometry.arrays import Floats, dot, norm, unit
from ...geometry.profiles import left_of
from ...geometry.sweeps import frame_along
from ...model.facts import Assumption
from ...model.tolerances import SMOOTH
from ...part.cutters import Cutter, Proposal
from ...part.workpiece import Workpiece
from ...strokes.measures import offsets_to_nearest, segments_of, stations, thinned
from .holes import GUESS_CAUTION, RANK, as_drawn

_WIDEST = 0.3  # of the diagonal
_LEAST_LACKING = 0.4  # of a line's length, for it to count as unexplained
_MOST_WALLS = 60  # of one view, the longest first
_ASSUMED_PRICE = 20  # in pixels
_MOST_LEVELS = 2  # at which a dashed hole is tried


def tilted_bores(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """Propose the holes that a section cuts along a tilted axis."""
    for view in mismatch.tracing.views:
        for middle, way, radius in _pairs(mismatch, view, view.hatch_walls, facing=True):
            if way.all() and (level := view.cut_at(middle)) is not None:
                yield from _bore(view, view.hatch_walls, middle, way, radius, [level])


def dashed_bores(mismatch: Mismatch, piece: Workpiece, assume: bool = False) -> Iterator[Proposal]:
    """Propose the holes between dashed walls, where another view has lines as far apart.

    Failing that, it may `assume` that one lies in the middle of the material.
    """
    marks = cache(partial(_marks, mismatch))
    for view in mismatch.tracing.views:
        walls, axis = view.lines(hidden=True), view.view.axis
        for middle, way, radius in _pairs(mismatch, view, walls, facing=False):
            levels = _levels(marks(axis), radius, view.tracing.same)
            yield from _bore(view, walls, middle, way, radius, levels)
            if assume and len(material := piece.material(axis, middle)):
                said = Assumption(f"Dashed lines {2 * radius:.3g} apart: taken as a hole midway")
                level = (material.min() + material.max()) / 2
                yield from _bore(view, walls, middle, way, radius, [level], (said,))


def _bore(
    view: TracedView,
    walls: Floats,
    middle: Floats,
    way: Floats,
    radius: float,
    levels: list[float],
    assumptions: tuple[Assumption, ...] = (),
) -> Iterator[Proposal]:
    """The hole with all those of (n, 2, 2) walls that begin at a radius from its axis."""
    plan, same = np.array([left_of(way), way]), view.tracing.same
    local = walls @ plan.T - (middle @ plan[0], 0)
    own = local[(np.abs(np.abs(local[..., 0]) - radius) < same).any(1)]
    if levels and len(ends := np.array(list(mirrored(own, own, same)))):
        ends[np.abs(ends[..., 0] - radius) < same, 0] = radius
        straight = ends[ends[:, 0, 0] == ends[:, 1, 0], :, 1].ravel()
        ends = ends[(np.abs(ends[..., 1:] - straight) < 2 * same).any((1, 2))]  # cones adjoin them
        shown = (np.vstack([ends, ends * (-1, 1)]) + (middle @ plan[0], 0)) @ plan
        axes = [_axis(view, middle, way, level) for level in levels]
        if len(ends):
            yield Proposal(
                partial(_cutters, axes, [Piece(e, view) for e in ends], assumptions),
                [(view, shown)],
                RANK,
            )


def _pairs(
    mismatch: Mismatch, view: TracedView, walls: Floats, facing: bool
) -> Iterator[tuple[Floats, Floats, float]]:
    """A point midway, the direction and half the distance of parallel (n, 2, 2) walls.

    If they must be `facing`, the material lies on their left.
    """
    tracing, lengths = view.tracing, norm(walls[:, 1] - walls[:, 0])
    lacking = (mismatch.unexplained(view, walls) > _LEAST_LACKING) & (lengths > 4 * tracing.same)
    walls = walls[lacking][np.argsort(-lengths[lacking])[:_MOST_WALLS]]
    ways, seen = unit(walls[:, 1] - walls[:, 0]), set()
    for wall, way in zip(walls, ways):
        apart = dot(walls.mean(1) - wall.mean(0), left_of(way))
        spans, own = np.sort(walls @ way), wall @ way
        shared = np.ptp(spans.clip(*own), axis=1) / np.maximum(np.ptp(spans, axis=1), np.ptp(own))
        fits = (np.abs(ways @ left_of(way)) < SMOOTH) & (np.abs(apart) > 4 * tracing.same)
        fits &= (np.abs(apart) < _WIDEST * tracing.drawing.diagonal) & (shared > 0.3)
        fits &= (ways @ way < 0) & (apart < 0) if facing else True
        for k in np.flatnonzero(fits)[np.argsort(np.abs(apart[fits]) / shared[fits])[:1]]:
            middle = wall.mean(0) + apart[k] / 2 * left_of(way)
            along = unit(way + ways[k] * np.sign(ways[k] @ way))
            along = np.where(np.abs(along) < SMOOTH, 0, along)
            along = unit(along * np.sign(along[np.abs(along).argmax()]))
            place = np.array([middle @ left_of(along), abs(apart[k])]) / (2 * tracing.same)
            if (key := (*place.round(), *(along / SMOOTH).round())) not in seen:
                seen.add(key)
                yield middle, along, abs(float(apart[k])) / 2


def _levels(marks: Floats, radius: float, same: float) -> list[float]:
    """How far behind its view a hole may lie: midway between two marks a diameter apart."""
    lows = thinned(marks, same / 2)
    misses = offsets_to_nearest(lows + 2 * radius, marks)
    middles = (lows + radius + misses / 2)[np.abs(misses) < 2 * same]
    votes = (np.abs(np.abs(marks - middles[:, None]) - radius) < 2 * same).sum(1)
    return middles[np.argsort(-votes, kind="stable")[:_MOST_LEVELS]].tolist()


def _marks(mismatch: Mismatch, axis: int) -> Floats:
    """The sorted places along an axis at which unexplained strokes end or turn back."""
    found = [np.empty(0)]
    for other in mismatch.tracing.beside(axis):
        strokes = other.view.strokes
        owners = np.repeat(np.arange(len(strokes)), [len(s.points) - 1 for s in strokes])
        lacking = np.bincount(owners, mismatch.unexplained(other, segments_of(strokes)))
        left = lacking > _LEAST_LACKING * np.bincount(owners)
        if own := [stroke for stroke, lacks in zip(strokes, left) if lacks]:
            found.append(stations(own)[other.view.across.index(axis)])
    return np.sort(np.concatenate(found))


def _axis(view: TracedView, middle: Floats, way: Floats, level: float) -> Axis:
    """The axis that runs through a (2,) point of a view in a (2,) direction, at a level."""
    plane = frame_along(view.view.axis)
    direction = way @ plane[:2]
    frame, nearest = frame_along(direction), int(np.abs(direction).argmax())
    centre = frame[:2] @ (np.r_[middle, level] @ plane)
    return Axis(view.tracing, nearest, centre, (), tilted=frame if way.all() else None)


def _cutters(
    axes: list[Axis], walls: list[Piece], assumptions: tuple[Assumption, ...], piece: Workpiece
) -> Iterator[Cutter]:
    view = walls[0].view
    straight = [wall for wall in walls if wall.ends[0, 0] == wall.ends[1, 0]]
    ways = product(axes, [walls, straight] if 0 < len(straight) < len(walls) else [walls])
    for cutter in (each for axis, own in ways for each in as_drawn([axis], [own], piece)):
        if assumptions:
            yield replace(
                cutter, assumptions=assumptions, price=_ASSUMED_PRICE, caution=GUESS_CAUTION
            )
        else:
            yield replace(cutter, blind_in=None if view.view.cuts else view, caution=1.0)
