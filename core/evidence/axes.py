"""Find the axes of holes and turned features, and the profiles that side views draw about them.

A level is a coordinate along the axis. A side view looks across the axis.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from ..geometry.arrays import Floats, components, groups, norm
from ..geometry.sweeps import frame_along
from ..model.drawing import ACROSS
from ..model.stroke import Stroke
from ..model.tolerances import WIDEST_FACET
from ..notation.callouts import Callout, parse_callout, read_callout
from .tracing import TracedView, Tracing, per_drawing
from .walls import CentreLine, Circle, Piece, walls_in

THREAD = (1.01, 1.35)  # of a hole's radius: where its thread is drawn
_LEAST_SWEEP = 0.55 * math.tau  # drawn, for arcs to count as a circle
_CLIPPED_SHARE = 0.8  # the same, of what the outline leaves of a circle round a whole one
_WIDEST_UNSEEN = 0.2  # of the diagonal: the diameter of a hole that only a section shows


@dataclass(frozen=True, eq=False)
class Axis(CentreLine):
    """A centre line with the walls that the side views draw about it."""

    tilted: Floats | None = None  # its (3, 3) frame, if it only lies near to `axis`

    @property
    def frame(self) -> Floats:
        """(3, 3) the directions of its centre's two coordinates, and its own."""
        return frame_along(self.axis) if self.tilted is None else self.tilted

    def rim(self, radius: float) -> Floats:
        """(n, 2, 2) the chords of a circle about it."""
        turn = np.linspace(0, math.tau, 49)
        points = self.centre + radius * np.c_[np.cos(turn), np.sin(turn)]
        return np.stack([points[:-1], points[1:]], axis=1)

    def shown(self, pieces: list[Piece]) -> list[tuple[TracedView, Floats]]:
        """The segments of the axis's circles and of some pieces, each with its view."""
        found = [(c.view, self.rim(c.radius)) for c in self.circles]
        return found + [(p.view, self.in_view(p.view, p.ends[None])) for p in pieces]

    @cached_property
    def inner(self) -> list[list[Piece]]:
        """For each side view that draws any, the walls that face the axis."""
        sides = self.tracing.beside(self.axis)
        return [walls for side in sides if (walls := walls_in(self, side, inner=True))]

    @cached_property
    def common_walls(self) -> list[Piece]:
        """The inner walls, as far as views from two directions agree on them.

        In one view alone, the walls of other holes may happen to be in line with a circle.
        """
        same, found = self.tracing.same, []
        first = self.inner[0] if self.inner else []
        others = [
            p for walls in self.inner for p in walls if p.view.view.axis != first[0].view.view.axis
        ]
        for own, other in product(first, others):
            if np.abs(own.ends[:, 0] - other.ends[:, 0]).max() < same:
                levels = own.ends[:, 1].clip(*other.ends[:, 1])
                if np.ptp(levels) > same / 2:
                    found.append(Piece(np.c_[own.ends[:, 0], levels], own.view))
        return found

    @cached_property
    def outer(self) -> list[list[Piece]]:
        """For each side view that draws any, the walls that face away from the axis."""
        sides = self.tracing.beside(self.axis)
        return [walls for side in sides if (walls := walls_in(self, side, inner=False))]

    @cached_property
    def unseen_walls(self) -> list[Piece]:
        """The dashed walls about a turned part's axis, even those of which no view has a circle."""
        sides = (side for side in self.tracing.beside(self.axis) if not side.view.cuts)
        walls = (walls_in(self, side, inner=True, known=False) for side in sides if self.outer)
        return max(walls, key=len, default=[])

    @cached_property
    def broken_walls(self) -> list[Piece]:
        """The bore's dashed or cut walls, from either side and joined up across any cavities."""
        found: list[Piece] = []
        for side in self.tracing.beside(self.axis):
            level = self.centre[ACROSS[self.axis].index(side.view.axis)]
            cut = any(abs(each.level - level) < 3 * self.tracing.same for each in side.view.cuts)
            lines = side.square_to(3 - self.axis - side.view.axis, hidden=not cut)
            radii = [r for r in self.radii if not is_outer(self, r)] if cut else self.radii[:1]
            if not self.radii and self.inner:  # the lone view of a turned part
                radii = [min(wall.ends[:, 0].max() for wall in self.inner[0])]
            for radius in radii if not found else ():
                gaps = np.abs(np.abs(lines[:, 0] - self.offset(side)) - radius)
                if len(levels := lines[gaps < self.tracing.same, 1:]):
                    found.append(Piece(np.c_[(radius, radius), (levels.min(), levels.max())], side))
        return found


@per_drawing
def axes_of(tracing: Tracing) -> list[Axis]:
    """The axes of the views' circles, and of holes that only a section shows."""
    found = [axis for k in range(3) for axis in _drawn_axes(tracing, k)]
    size = tracing.drawing.size
    for k in range(3) if tracing.drawing.form == "turned" else ():
        if not tracing.along(k) and np.ptp(size[list(ACROSS[k])]) < tracing.same:
            found.append(Axis(tracing, k, size[list(ACROSS[k])] / 2, ()))
    for side in tracing.views:
        for axis in _sectioned_axes(side):
            near = (a for a in found if math.dist(a.centre, axis.centre) < 3 * tracing.same)
            known = next((a for a in near if a.axis == axis.axis), None)
            if known is None:
                found.append(axis)
            elif known.bores:
                found[found.index(known)] = replace(known, bores=known.bores + axis.bores)
    return found


def _drawn_axes(tracing: Tracing, axis: int) -> Iterator[Axis]:
    arcs = [(arc, view) for view in tracing.along(axis) for arc in view.arcs if arc.sweep > 0.3]
    if not arcs:
        return
    centres = np.array([arc.centre for arc, _ in arcs])
    points = shapely.points(centres)
    pairs = shapely.STRtree(points).query(points, "dwithin", 1.5 * tracing.same)
    for _, members in groups(components(len(arcs), *pairs)):
        own = sorted((arcs[k] for k in members), key=lambda entry: entry[0].radius)
        steps = np.diff([arc.radius for arc, _ in own], prepend=0) > tracing.same / 2
        circles, best = list[Circle](), own[0][0]
        for _, alike in groups(np.cumsum(steps)):
            for view in dict.fromkeys(own[k][1] for k in alike):
                drawn = [own[k][0] for k in alike if own[k][1] is view]
                total = sum(arc.sweep for arc in drawn)
                if total > _least_sweep(drawn[0], view) or (circles and _is_clipped(drawn, view)):
                    longest = max(drawn, key=lambda arc: (arc.sweep, -arc.slack))
                    hidden = sum(arc.sweep for arc in drawn if arc.hidden) > total / 2
                    circles.append(Circle(longest.radius, hidden, view))
                    best = max(best, longest, key=lambda arc: (round(arc.sweep), -arc.slack))
        if circles:
            yield Axis(tracing, axis, np.array(best.centre), tuple(circles))


def _least_sweep(arc: Stroke, view: TracedView) -> float:
    """The angle that must be drawn of a circle. A half section may show only half of it."""
    if (k := view.halved) is None:
        return _LEAST_SWEEP
    middle = view.tracing.drawing.size[view.view.across[k]] / 2
    return _LEAST_SWEEP / 2 if abs(arc.centre[k] - middle) < view.tracing.same else _LEAST_SWEEP


def _is_clipped(arcs: list[Stroke], view: TracedView) -> bool:
    """Whether some arcs are nearly all of their circle that lies within the outline."""
    angles, first = np.linspace(0, math.tau, 72, endpoint=False), arcs[0]
    radius = first.radius + view.tracing.same
    rim = first.centre + radius * np.c_[np.cos(angles), np.sin(angles)]
    inside = shapely.contains_xy(view.outline, *rim.T)
    drawn = np.any([(angles - arc.start) % math.tau < arc.sweep for arc in arcs], axis=0)
    return bool((drawn & inside).sum() > _CLIPPED_SHARE * inside.sum() > 0)


def _sectioned_axes(side: TracedView) -> Iterator[Axis]:
    """The axes midway between two walls of a section that face each other."""
    walls, tracing, view = side.hatch_walls, side.tracing, side.view
    circles = side.circles[:, None, None]
    off_arcs = np.abs(norm(walls - circles[..., :2]) - circles[..., 2]).max(2)
    short = norm(walls[:, 1] - walls[:, 0]) < WIDEST_FACET * circles[..., 0, 2]
    walls = walls[~((off_arcs < tracing.same / 2) & short).any(0)]  # the facets of a round hole
    for depth, axis in enumerate(view.across):
        steps = walls[:, 1] - walls[:, 0]
        along = np.abs(steps[:, 1 - depth]) < tracing.same / 2
        along &= np.abs(steps[:, depth]) > 4 * tracing.same
        places, spans = walls[along, 0, 1 - depth], np.sort(walls[along, :, depth], axis=1)
        rising = steps[along, depth] * (2 * depth - 1) > 0
        widths = places - places[:, None]
        facing = rising[:, None] & ~rising & (widths > 0)
        facing &= widths < _WIDEST_UNSEEN * tracing.drawing.diagonal
        facing &= np.abs(spans - spans[:, None]).min(2, initial=np.inf) < 2 * tracing.same
        lengths = np.ptp(spans, axis=1)
        facing &= np.minimum.outer(lengths, lengths) > 0.6 * np.maximum.outer(lengths, lengths)
        for a, b in np.argwhere(facing):
            point = np.zeros(3)
            point[view.across[1 - depth]] = (places[a] + places[b]) / 2
            point[axis] = (max(spans[[a, b], 0]) + min(spans[[a, b], 1])) / 2
            level = side.cut_at(point[view.across])
            spoke = np.array([point, point])[:, view.across]
            spoke[:, 1 - depth] = places[[a, b]]
            if (
                level is not None
                and (shapely.LineString(spoke) & side.hatched).length < tracing.same
            ):
                point[view.axis] = level
                yield Axis(tracing, axis, point[list(ACROSS[axis])], (), (widths[a, b] / 2,))


def is_outer(axis: Axis, radius: float) -> bool:
    """Whether a side view draws the outside of something round with this radius."""
    same = axis.tracing.same
    for ends, side in (piece for pieces in axis.outer for piece in pieces):
        on = np.abs(ends[:, 0] - radius) < same
        middle = shapely.points(axis.in_view(side, ends[None])[0].mean(0))
        if on.all() or (on.any() and shapely.dwithin(side.outline.boundary, middle, same)):
            return True
    return False


def callout_at(axis: Axis, tip: Floats, text: str, slack: float = 0.0) -> Callout | None:
    """The callout in a leader's text, if it points at this hole and fits its circles.

    With `slack`, its bore may be that share off the circle that it points at, and takes its size.
    """
    gap, same = math.dist(axis.centre, tip), axis.tracing.same
    if gap > 3 * same and not any(r - 3 * same < gap < THREAD[1] * r + same for r in axis.radii):
        return None
    diameters = [2 * radius for radius in axis.radii]
    met = min(diameters, key=lambda each: abs(each - 2 * gap), default=0.0)
    unit = axis.tracing.drawing.figure_unit
    if (found := read_callout(text, diameters, unit, met)) or not slack:
        return found
    said = parse_callout(text, diameters, unit, met)
    if said.steps and abs(said.steps[0].diameter - met) < slack * met:
        return replace(said, steps=(replace(said.steps[0], diameter=met), *said.steps[1:]))
    return None
