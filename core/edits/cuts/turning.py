"""Propose turned steps, which remove all outside a drawn profile along part of an axis.

A neck is a stretch of an outline between two parallel sides. It may be round though no view has
its circle.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np
import shapely

from ...compare.pixels import Mismatch
from ...evidence.axes import Axis, axes_of, is_outer
from ...evidence.tracing import TracedView, Tracing
from ...evidence.walls import Piece
from ...geometry.arrays import Floats, norm
from ...geometry.regions import as_region, opened, polygons_in, region_in
from ...model.drawing import ACROSS
from ...model.facts import Assumption
from ...part.cutters import Cutter, Proposal
from ...part.forms import revolved
from ...part.shapes import Primitive
from ...part.workpiece import Workpiece
from ...strokes.measures import thinned
from .drilling import drawn_profile

RANK = 1
_MOST_STEPS = 12  # that are also tried one by one
_COVER_RATIO = 1.1  # of a neck's width: what is wider than this hides it from the end
_LIKELY_ROUND = -12  # the `Cutter.price` of a neck that the sheet suggests is round


class _Neck(NamedTuple):
    view: TracedView
    offset: float  # of its middle
    radius: float
    level: float  # of a point on it


@dataclass(frozen=True, eq=False)
class _Step:
    """Some pieces of a profile about one axis."""

    axis: Axis
    pieces: Sequence[Piece]
    others: Sequence[_Step] = ()  # about parallel axes; a cut may spare them
    assumed: bool = False  # it is taken as round unless the lines contradict that

    @property
    def ends(self) -> Floats:
        return np.vstack([piece.ends for piece in self.pieces])

    def proposal(self) -> Proposal:
        axis, (radii, levels) = self.axis, self.ends.T
        tracing = axis.tracing
        near = [np.abs(radii - c.radius).min() < tracing.same for c in axis.circles]
        shown = [each for each, on in zip(axis.shown([]), near) if on]
        # The shoulders, and a line between them that crosses all corners which are not yet round
        across = np.linspace(levels.min(), levels.max(), 3)[:, None, None] * (0, 1)
        lines = across + np.array([(0, 0), (tracing.drawing.size.max(), 0)])
        shown += [(side, axis.in_view(side, lines)) for side in tracing.beside(axis.axis)]
        return Proposal(self.cutters, shown, RANK, demanded=self.assumed)

    def cutters(self, workpiece: Workpiece) -> Iterator[Cutter]:
        axis, (radii, levels) = self.axis, self.ends.T
        tracing, reach = axis.tracing, 0.0
        for (r0, z0), (r1, z1) in (piece.ends for piece in self.pieces):
            disc = shapely.Point(axis.centre).buffer((r0 + r1) / 2)
            inset = (z1 - z0) / 2 if r0 == r1 else min((z1 - z0) / 2, tracing.same)
            material = polygons_in(as_region(workpiece.section(axis.axis, z0 + inset, z1 - inset)))
            corners = shapely.get_coordinates([part for part in material if part.intersects(disc)])
            far = norm(corners - axis.centre).max(initial=0)
            reach = max(reach, far * (far > max(r0, r1) + tracing.same))
        if not reach:
            return
        far = 1.02 * max(reach, radii.max()) + tracing.tolerances.overshoot
        found = self._turned(far, workpiece)
        said = Assumption(f"A boss {2 * radii.max():.3g} wide: taken as round")
        price, assumptions = (_LIKELY_ROUND, (said,)) if self.assumed else (0, ())
        cutter = Cutter(found, tracing.tolerances.grid, price, assumptions)
        yield cutter
        spared = tuple(
            replace(boss, role="clip")
            for other in self.others
            if radii.max()
            < math.dist(other.axis.centre, axis.centre)
            < far + other.ends[:, 0].max()
            and np.ptp(other.ends[:, 1].clip(levels.min(), levels.max())) > tracing.same
            for boss in other._turned(0, workpiece)
        )
        if spared:
            yield replace(cutter, primitives=tuple(replace(p, clips=spared) for p in found))

    def _turned(self, far: float, workpiece: Workpiece) -> tuple[Primitive, ...]:
        """What lies between the profile and a radius, revolved."""
        axis, ends = self.axis, self.ends
        tracing, parts = axis.tracing, []
        top, beyond = tracing.drawing.size[axis.axis], tracing.tolerances.overshoot
        for (r0, z0), (r1, z1) in (piece.ends for piece in self.pieces):
            parts.append(
                shapely.make_valid(shapely.Polygon([(r0, z0), (far, z0), (far, z1), (r1, z1)]))
            )
            if z0 < tracing.same:
                parts.append(shapely.box(r0, -beyond, far, z0))
            if z1 > top - tracing.same:
                parts.append(shapely.box(r1, z1, far, top + beyond))
        # Two views never agree exactly on a face. A step that ended short of it would leave a skin.
        for way in (-1, 1):
            radius, level = ends[(way * ends[:, 1]).argmax()]
            face = workpiece.face_beyond(axis.axis, level, way * tracing.same)
            if face is not None:
                parts.append(shapely.box(radius, min(level, face), far, max(level, face)))
        return tuple(revolved(shapely.union_all(parts), axis.axis, axis.centre, "step", tracing))


def turned_steps(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """About each axis: all the steps that are on a side view's outline, and each alone."""
    tracing = mismatch.tracing
    axes = [*((axis, False) for axis in axes_of(tracing)), *_necks_as_axes(tracing)]
    steps = [
        _Step(axis, own, assumed=assumed)
        for axis, assumed in axes
        for pieces in axis.outer
        if (own := _on_outline(axis, pieces))
    ]
    for step in steps:
        others = [each for each in steps if each.axis.axis == step.axis.axis]
        singles = [[part] for piece in step.pieces for part in _split(step.axis, piece)]
        for chosen in [step.pieces, *(singles if 1 < len(singles) <= _MOST_STEPS else [])]:
            yield replace(step, pieces=chosen, others=others).proposal()


def face_grooves(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """Propose the rings between two circles about an axis, as deep as a side view draws both."""
    tracing = mismatch.tracing
    for axis in (each for each in axes_of(tracing) if len(each.circles) > 1):
        for side, (inner, outer) in product(tracing.beside(axis.axis), pairwise(axis.radii)):
            lines = side.square_to(3 - axis.axis - side.view.axis)
            gaps = np.abs(np.abs(lines[:, :1] - axis.offset(side)) - (inner, outer))
            near, far = (lines[on, 1:] for on in (gaps < tracing.same).T)
            for span in near[(np.abs(near[:, None] - far) < tracing.same).all(2).any(1)][:1]:
                walls = [Piece(np.c_[(r, r), span], side) for r in (inner, outer)]
                cutters = partial(_ring, axis, inner, walls[1])
                yield Proposal(cutters, axis.shown(walls)[-2:], RANK)


def _ring(axis: Axis, inner: float, wall: Piece, workpiece: Workpiece) -> Iterator[Cutter]:
    far, tracing = 2 * workpiece.size.max(), axis.tracing
    profile = drawn_profile(axis, [wall], workpiece) & shapely.box(inner, -far, far, far)
    found = revolved(profile, axis.axis, axis.centre, "cut", tracing)
    yield Cutter(tuple(found), tracing.tolerances.grid, caution=1.0)


def _on_outline(axis: Axis, pieces: list[Piece]) -> list[Piece]:
    side, same = pieces[0].view, axis.tracing.same
    ribs = region_in([rib.face for rib in side.view.ribs])
    body = opened(side.outline - ribs, same) if ribs.area else side.outline
    middles = axis.in_view(side, np.array([piece.ends for piece in pieces])).mean(1)
    on = shapely.dwithin(body.boundary, shapely.points(middles), same).reshape(2, -1).all(0)
    return [piece for piece, kept in zip(pieces, on) if kept]


def _split(axis: Axis, piece: Piece) -> list[Piece]:
    """A cylinder's side, divided where lines cross it: not all of it need be round."""
    (radius, low), (other, high) = piece.ends
    same, lines = axis.tracing.same, piece.view.square_to(axis.axis, hidden=False)
    across = np.abs(lines[:, 1:] - axis.offset(piece.view) - (-radius, radius)).max(1) < same
    inner = across & (lines[:, 0] > low + 2 * same) & (lines[:, 0] < high - 2 * same)
    levels = [low, *thinned(np.sort(lines[inner & (radius == other), 0]), same), high]
    ends = (np.array([(radius, a), (other, b)]) for a, b in zip(levels, levels[1:]))
    return [Piece(each, piece.view) for each in ends]


def _necks_as_axes(tracing: Tracing) -> Iterator[tuple[Axis, bool]]:
    """An axis for each neck that no circle accounts for, and whether it is likely round.

    It is so if two views show it equally wide, or a dimension calls it a diameter. Otherwise it
    needs the axis of a circle, and lines that speak for it.
    """
    same, size = tracing.same, tracing.drawing.size
    for k in range(3) if not tracing.drawing.form else ():
        necks = [neck for side in tracing.beside(k) for neck in _necks(side, k)]
        unseen = [neck for neck in necks if not any(_shows(v, neck) for v in tracing.along(k))]
        known = [axis for axis in axes_of(tracing) if axis.axis == k]
        found: list[tuple[Floats, float, bool]] = []
        for one, other in combinations(sorted(necks, key=lambda n: -n.view.view.axis), 2):
            alike = (
                abs(one.radius - other.radius) < same and abs(one.level - other.level) < 2 * same
            )
            if alike and one.view.view.axis != other.view.view.axis and {one, other} & {*unseen}:
                found.append((np.array([one.offset, other.offset]), one.radius, True))
        for neck in unseen if len({neck.view.view.axis for neck in necks}) == 1 else ():
            centres = [a.centre for a in known if abs(a.offset(neck.view) - neck.offset) < same]
            if (stated := _is_diameter(neck, k)) and not centres:
                shown = np.array(ACROSS[k]) != neck.view.view.axis
                centres = [np.where(shown, neck.offset, size[list(ACROSS[k])] / 2)]
            # Holes may be in line with it too. A stated diameter is about the most central axis.
            centres.sort(key=lambda centre: math.dist(centre, size[list(ACROSS[k])] / 2))
            most = 1 if stated else _MOST_STEPS
            found += [(centre, neck.radius, stated) for centre in centres[:most]]
        for centre, radius, likely in found:
            own = [axis for axis in known if math.dist(axis.centre, centre) < 2 * same]
            room = np.minimum(centre, size[list(ACROSS[k])] - centre)
            inner = room.min() > radius - same and room.max() > radius + same
            if inner and not any(is_outer(axis, radius) for axis in own):
                known.append(Axis(tracing, k, own[0].centre if own else centre, (), (radius,)))
                yield known[-1], likely


def _necks(side: TracedView, axis: int) -> Iterator[_Neck]:
    k, same = side.view.across.index(axis), side.tracing.same
    edges = side.rim[..., [1 - k, k]]
    steps = np.abs(edges[:, 1] - edges[:, 0])
    walls = edges[(steps[:, 0] < same / 2) & (steps[:, 1] > 4 * same)]
    places, spans = walls[:, 0, 0], np.sort(walls[..., 1])
    alike = (np.abs(spans - spans[:, None]) < 2 * same).all(2) & (places > places[:, None] + same)
    for a, b in np.argwhere(alike):
        level = float(spans[a].mean())
        spoke = np.array([(places[a] + same, level), (places[b] - same, level)])[:, [1 - k, k]]
        if side.outline.contains(shapely.linestrings(spoke)):
            yield _Neck(side, (places[a] + places[b]) / 2, (places[b] - places[a]) / 2, level)


def _shows(end: TracedView, neck: _Neck) -> bool:
    """Whether an end view would have the circle of a neck, if that were round."""
    view, reach = end.view, _COVER_RATIO * neck.radius
    k = neck.view.view.across.index(view.axis)
    corners = neck.view.rim[:, 0]
    before = corners[(corners[:, k] - neck.level) * view.side > 0, 1 - k] - neck.offset
    covered = before.min(initial=0) < -reach and before.max(initial=0) > reach
    return not view.cuts and (not covered or end.shows_hidden)


def _is_diameter(neck: _Neck, axis: int) -> bool:
    """Whether a dimension across a neck has the sign of a diameter or a thread."""
    view, sides = neck.view.view, neck.offset + np.array([-neck.radius, neck.radius])
    ends = (d.ends for d in view.facts.dimensions if d.prefix in ("⌀", "M") and d.ends is not None)
    k = 1 - view.across.index(axis)
    return any(np.abs(np.sort(e[:, k]) - sides).max() < 2 * neck.view.tracing.same for e in ends)
