"""The walls that a side view draws about an axis, as pieces of a profile in (radius, level)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.arrays import Bools, Floats, norm, unit
from ..model.drawing import ACROSS
from ..model.tolerances import SAME_FACE, SMOOTH
from .tracing import TracedView, Tracing


class Circle(NamedTuple):
    """One circle of a view."""

    radius: float
    hidden: bool
    view: TracedView


@dataclass(frozen=True, eq=False)
class CentreLine:
    """A line along one of the part's axes, and the circles about it."""

    tracing: Tracing
    axis: int
    centre: Floats  # (2,) across it
    circles: tuple[Circle, ...]  # the smallest first
    bores: tuple[float, ...] = ()  # the radii that only a side view shows

    @property
    def radii(self) -> list[float]:
        """The distinct radii, ascending."""
        radii = sorted([*(circle.radius for circle in self.circles), *self.bores])
        return [
            r for r, before in zip(radii, [-np.inf, *radii]) if r - before > self.tracing.same / 2
        ]

    def offset(self, side: TracedView) -> float:
        """The axis's coordinate in a side view."""
        return float(self.centre[ACROSS[self.axis].index(3 - self.axis - side.view.axis)])

    def in_view(self, side: TracedView, ends: Floats) -> Floats:
        """(n, 2, 2) segments in (radius, level) as a side view draws them, left and right."""
        both = np.vstack([ends, ends * (-1, 1)]) + (self.offset(side), 0)
        return both[..., :: 2 * side.view.across.index(self.axis) - 1]


class Piece(NamedTuple):
    """A straight stretch of a profile."""

    ends: Floats  # (2, 2) in (radius, level), the lower first
    view: TracedView  # that draws it


def walls_in(axis: CentreLine, side: TracedView, inner: bool, known: bool = True) -> list[Piece]:
    """The walls that a view draws on both sides; if `known`, only those at a circle."""
    same, view = axis.tracing.same, side.view
    depth = view.across.index(axis.axis)

    own, others = (_local(axis, side, e) for e in (side.segments[inner], np.vstack(side.segments)))
    if inner and view.cuts:
        walls = _cut_walls(axis, side)
        borders = np.array([cut.window[:, 1 - depth] for cut in view.cuts])
        halved = np.abs(borders - axis.offset(side)).min() < same
        if len(walls):
            own, known = walls, bool(axis.bores)
            others = walls * (-1, 1) if halved else walls
    elif view.cuts and len(own):  # a cut wall that has no material inside it is a hole's
        inside = own.mean(1, keepdims=True)
        inside[..., 0] = np.abs(inside[..., 0]) - 2 * same
        points = axis.in_view(side, inside)[:, 0].T
        outside = axis.in_view(side, inside + (4 * same, 0))[:, 0].T
        hollow = shapely.contains_xy(side.hatched, *outside)
        hollow &= ~shapely.contains_xy(side.hatched, *points)
        own = own[~hollow.reshape(2, -1).any(0)]
    radii = np.array([0.0, *axis.radii])
    known = known and not (axis.tracing.drawing.form == "turned" and not axis.circles)
    found = []
    if known:
        at_circle = (np.abs(np.abs(own[..., :1]) - axis.radii) < 1.5 * same).any((1, 2))
        own = own[at_circle if inner else _with_fillets(own, at_circle, same)]
    for ends in mirrored(own, others, same):
        is_chord = not inner and np.ptp(ends[:, 0]) and math.dist(*ends) < 4 * same
        drawn = np.abs(ends[:, :1] - radii).min(1) < (same / 8 if is_chord else same)
        if drawn.any():
            ends[drawn, 0] = radii[np.abs(ends[drawn, :1] - radii).argmin(1)]
        if not known or (not inner and np.ptp(ends[:, 0])) or (drawn & (ends[:, 0] > 0)).any():
            found.append(Piece(ends, side))
    return found


def _local(axis: CentreLine, side: TracedView, points: Floats) -> Floats:
    """(..., 2) points of a side view in (offset from the axis, level)."""
    depth = side.view.across.index(axis.axis)
    return points[..., [1 - depth, depth]] - (axis.offset(side), 0)


def _cut_walls(axis: CentreLine, side: TracedView) -> Floats:
    """(n, 2, 2) a section's walls that face the axis, in (signed radius, level).

    A plane that misses the axis cuts a hole narrower than its circle.
    """
    same, view = axis.tracing.same, side.view
    plane, widest = axis.centre[ACROSS[axis.axis].index(view.axis)], 3 * same
    widest = max([widest, *(circle.radius - same for circle in axis.circles)])
    if all(abs(cut.level - plane) >= widest for cut in view.cuts):
        return np.empty((0, 2, 2))
    walls, found = _local(axis, side, side.hatch_walls), []
    # The material lies on a wall's left, as the view has it.
    rising = (walls[:, 1, 1] - walls[:, 0, 1]) * (2 * view.across.index(axis.axis) - 1)
    facing = rising * walls[:, :, 0].sum(1) < 0
    for wall, middle in zip(walls[facing], side.hatch_walls[facing].mean(1)):
        level = side.cut_at(middle)
        aside = np.inf if level is None else abs(level - plane)
        radii = np.copysign(np.hypot(wall[:, 0], aside * (aside > 3 * same)), wall[:, 0])
        drawn = (np.abs(np.abs(radii[:, None]) - axis.radii) < same).any(1).all()
        if (aside < 3 * same or drawn) and _is_open(axis, side, wall):
            found.append(np.c_[radii, wall[:, 1]])
    walls = np.reshape(found, (-1, 2, 2))
    for arc in side.arcs if axis.circles else ():  # a wider hole that crosses this one
        centre = _local(axis, side, np.array(arc.centre))
        if abs(centre[0]) < same and arc.radius > axis.radii[-1] + same:
            walls = walls[np.abs(norm(walls - centre) - arc.radius).max(1) > same]
    return walls


def _is_open(axis: CentreLine, side: TracedView, wall: Floats) -> bool:
    """Whether no hatching lies between a wall and the axis."""
    middle = wall.mean(0)
    spoke = np.array([[(0, middle[1]), (abs(middle[0]), middle[1])]])
    line = shapely.linestrings(axis.in_view(side, spoke)[int(middle[0] < 0)])
    return bool((line & side.hatched).length < axis.tracing.same)


def _with_fillets(ends: Floats, chosen: Bools, same: float) -> Bools:
    """Some of (n, 2, 2) segments, and the slanted ones into which they run on smoothly."""
    ways, fresh = unit(ends[:, 1] - ends[:, 0]), chosen
    slanted = np.abs(ways).min(1) > SMOOTH
    while fresh.any() and len(rest := np.flatnonzero(slanted & ~chosen)):
        gaps = np.abs(ends[rest, None, :, None] - ends[fresh, None]).max(4).min((2, 3))
        smooth = np.abs(ways[rest] @ ways[fresh].T) > SAME_FACE
        fresh = np.isin(np.arange(len(ends)), rest[((gaps < same / 4) & smooth).any(1)])
        chosen = chosen | fresh
    return chosen


def mirrored(own: Floats, others: Floats, same: float) -> Iterator[Floats]:
    """Each (2, 2) part of `own` segments, in (offset, level), that `others` mirror in the axis."""
    own, others = (
        np.take_along_axis(e, np.argsort(e[..., 1:], axis=1, kind="stable"), 1)
        for e in (own, others)
    )
    on_one_side = own[:, 0, 0] * own[:, 1, 0] > -same * np.abs(own[..., 0]).max(1)
    own = own[(np.ptp(own[..., 1], axis=1) > same / 8) & on_one_side]
    others, seen = others * (-1, 1), set()
    upright = np.ptp(others[..., 0], axis=1) < same / 2
    for ends in own:
        if np.ptp(ends[:, 0]) < min(same / 2, np.ptp(ends[:, 1]) / 20):
            twins = others[upright & (np.abs(others[:, 0, 0] - ends[0, 0]) < same)]
            spans = twins[..., 1].clip(*ends[:, 1])
            radius = abs(ends[:, 0].mean())
            found = [np.c_[(radius, radius), s] for s in spans if s[1] - s[0] > same / 2]
        else:
            repeated = (np.abs(others - ends).max((1, 2), initial=0) < 2.5 * same).any()
            found = [np.c_[np.abs(ends[:, 0]), ends[:, 1]]] * int(repeated)
        for piece in found:
            key = tuple(np.round(piece.ravel() / same * 2).tolist())
            if piece[:, 0].max() > same and key not in seen:
                seen.add(key)
                yield piece
