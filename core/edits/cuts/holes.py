"""Propose holes. Equal circles in one view are equal holes, unless callouts differ."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np
import shapely

from ...compare.pixels import Mismatch
from ...evidence.axes import Axis, axes_of, callout_at, is_outer
from ...evidence.tracing import TracedView, Tracing, per_drawing
from ...evidence.walls import Circle, Piece
from ...geometry.arrays import Floats
from ...model.drawing import ACROSS
from ...model.facts import Assumption
from ...notation.callouts import MATCH, Callout, Step
from ...part.cutters import Cutter, Proposal
from ...part.forms import revolved
from ...part.workpiece import Workpiece
from .drilling import called_profile, drawn_profile, plain_hole

RANK = 3
BLIND_DEPTH = 2.0  # in diameters, if nothing gives a depth; at most half of the wall
# Of the outer circle to the bore. Between these two, a counterbore is likelier than either.
_CHAMFER_RATIO, _COUNTERSINK_RATIO = 1.35, 1.85
_WIDEST_COUNTERBORE = 0.15  # of the diagonal, for one that is guessed
_OFF_FIGURE = 0.2  # of its diameter: how far a hole may be drawn from its callout's figure
_MOST_UNSEEN_WALLS = 24  # about one axis
_MOST_TRIED_SINGLY = 8  # of a set of equal holes
GUESS_CAUTION = 4.0  # see `Cutter.caution`
# The `Cutter.price` of a hole that is called out, drawn, through, in a pictorial, or guessed
_CALLED, _DRAWN, _THROUGH, _SEEN, _GUESS = -6, 0, 4, 9, 10
_CONTRARY = 30  # more, for an assumption that a callout contradicts


@dataclass(frozen=True, eq=False)
class _Holes:
    """Holes that are taken to be alike."""

    mismatch: Mismatch
    axes: Sequence[Axis]
    called: tuple[Callout, TracedView, str] | None = None  # with its view and its text

    @property
    def is_sure(self) -> bool:
        first = self.axes[0]
        if self.called or any(axis.inner for axis in self.axes):
            return True
        if not first.circles:
            return False
        radius, _, view = first.circles[0]
        if is_outer(first, radius):
            return False
        disc = shapely.Point(first.centre).buffer(0.9 * radius)
        return any(face.contains(disc) for face in view.faces)

    def feature(self) -> Proposal:
        shown = [each for a in self.axes for each in a.shown([p for own in a.inner for p in own])]
        return Proposal(self.cutters, shown, RANK)

    def cutters(self, piece: Workpiece) -> Iterator[Cutter]:
        axes = self.axes
        if drawn := next((axis for axis in axes if axis.inner), None):
            for k in range(len(drawn.inner)):
                own = [(axis.inner or drawn.inner)[: k + 1][-1] for axis in axes]
                sure = _have_circles(axes[0], _narrowest(axes[0], own[0]))
                for cutter in as_drawn(axes, own, piece):
                    yield cutter if sure else replace(cutter, caution=GUESS_CAUTION)
            if all(axis.common_walls for axis in axes):
                yield from as_drawn(axes, [axis.common_walls for axis in axes], piece)
        yield from self._as_called(piece)
        if broken := next((axis for axis in axes if axis.broken_walls), None):
            shown = (axis if axis.broken_walls else broken for axis in axes)
            own = [[*axis.broken_walls, *chain(*axis.inner[:1])] for axis in shown]
            caution = Cutter.caution if _have_circles(axes[0], own[0]) else GUESS_CAUTION
            for cutter in as_drawn(axes, own, piece):
                yield replace(cutter, price=_DRAWN + 1, caution=caution)
        if visible := [circle for circle in axes[0].circles if not circle.hidden]:
            yield from self._as_assumed(visible, piece)

    def _as_called(self, piece: Workpiece) -> Iterator[Cutter]:
        if self.called:
            callout, view, words = self.called
            bore = callout.steps[0]
            for whole in (True, False) if not bore.depth else (True,):
                if bore.depth or bore.through or len(callout.steps) > 1:
                    cutter = self._drilled(callout, view, whole, _CALLED + (not whole), piece)
                    yield replace(cutter, callout=words)

    def _as_assumed(self, circles: list[Circle], piece: Workpiece) -> Iterator[Cutter]:
        tracing, view, bore = self.axes[0].tracing, circles[0].view, 2 * circles[0].radius
        others = {d: depth for d, depth in tracing.blind.items() if abs(d - bore) > MATCH * bore}
        given = [depth for diameter, depth in tracing.blind.items() if diameter not in others]
        wall = np.ptp(piece.material(view.view.axis, self.axes[0].centre), axis=1).max(initial=0)
        depth = given[0] if given else float(f"{min(BLIND_DEPTH * bore, wall / 2 or np.inf):.2g}")
        tapped = _is_threaded(self.axes[0]) or bool(self.called and self.called[0].steps[0].tapped)
        tapped = tapped and _enters_bore(self.axes[0])  # as a set screw does
        sides = {c.view.view.side for c in circles if c.radius - bore / 2 < tracing.same}

        def way(
            hole: Callout, whole: bool, price: float, what: str, blind: dict[float, float] | None
        ) -> Cutter:
            count = len(self.axes)
            message = f"{count} hole{'s' * (count > 1)} ⌀{bore:.3g}: taken as {what}"
            places = tuple((float(a.centre[0]), float(a.centre[1])) for a in self.axes)
            said = Assumption(message, view.view.name, places)
            if blind is not None:
                text = ", ".join(f"{diameter:.4g}x{deep:g}" for diameter, deep in blind.items())
                label = "Make Through" if given else f"Make {depth:g} Deep"
                said = replace(said, alternative=label, settings=(("blind_holes", text),))
            settled = what == "through" and (len(sides) > 1 or tracing.drawing.form == "plate")
            guessed = price == _GUESS
            price += _CONTRARY * (price != _CALLED and self._contradicts(hole))
            cutter = self._drilled(hole, view, whole, price, piece)
            assumptions = () if settled else (said,)
            caution = GUESS_CAUTION if guessed else cutter.caution
            return replace(cutter, assumptions=assumptions, guessed=guessed, caution=caution)

        if given:
            yield way(plain_hole(bore, depth), True, _CALLED, f"{depth:g} deep, as set", others)
        instead = others | {bore: depth}
        for whole in (False, True) if tapped else (True, False):
            what = "through" if whole else "through the first wall"
            yield way(plain_hole(bore), whole, _THROUGH + (whole == tapped), what, instead)
        yield way(plain_hole(bore, depth), True, _GUESS, f"{depth:g} deep", None)
        stated = self.called[0] if self.called and self.called[1] is view else plain_hole(bore)
        sized = [s for s in stated.steps if s is stated.steps[0] or s.depth or s.angle]
        for mouths, seen in self._mouths(circles[0], sized, piece):
            what = " and ".join(
                dict.fromkeys(
                    f"countersunk at {step.angle:.0f}°"
                    if step.angle
                    else f"counterbored {step.depth:.3g} deep"
                    for step in mouths
                )
            )
            what = what if sized[0].depth else f"through, {what}"
            cutter = way(replace(stated, steps=(*sized, *mouths)), True, _GUESS, what, None)
            yield replace(cutter, guessed=False, caution=1.0, price=_SEEN) if seen else cutter

    def _contradicts(self, hole: Callout) -> bool:
        """Whether a hole ends otherwise than its callout says."""
        said = self.called[0].steps[0] if self.called else Step(0)
        return bool(said.depth or said.through) and hole.steps[0].depth != said.depth

    def _mouths(
        self, bore: Circle, known: list[Step], piece: Workpiece
    ) -> Iterator[tuple[list[Step], bool]]:
        """Counterbores or countersinks for the next circle at either end of a hole.

        The likeliest come first, and then those whose depth a pictorial shows, marked as seen.
        """
        axis, steps = self.axes[0], dict[int, Step]()
        tracing, own = axis.tracing, bore.view.view.side
        material = piece.material(axis.axis, axis.centre)
        thick = np.ptp(material) if len(material) else 0.0
        for circle in (c for c in axis.circles if c.radius > bore.radius + tracing.same):
            if is_outer(axis, circle.radius):
                break
            if any(abs(step.diameter / 2 - circle.radius) < tracing.same for step in known):
                continue
            side = circle.view.view.side * (-1 if circle.hidden else 1)
            ratio, mouth = circle.radius / bore.radius, 2 * circle.radius
            if ratio < _CHAMFER_RATIO or mouth < _WIDEST_COUNTERBORE * tracing.drawing.diagonal:
                sunk = ratio < _CHAMFER_RATIO or (ratio > _COUNTERSINK_RATIO and thick < 2 * mouth)
                step = Step(mouth, angle=90) if sunk else Step(mouth, 2 * bore.radius)
                steps.setdefault(side, replace(step, reverse=side != own))
        shown = any(
            v.shows_hidden or v.view.cuts or (v.view.axis, v.view.side) == (axis.axis, -own)
            for v in tracing.views
        )
        chamfered = own in steps and steps[own].diameter < 2 * _CHAMFER_RATIO * bore.radius
        if chamfered and not shown and not known[0].depth:
            steps[-own] = replace(steps[own], reverse=True)  # both ends are chamfered alike
        if steps:
            yield list(steps.values()), False
        for side, step in steps.items() if shown or self.mismatch.pictorials else ():
            rest = [other for other in steps.values() if other is not step]
            yield [replace(step, depth=0, angle=90), *rest], False
            if not self.mismatch.pictorials:
                continue
            views = [view for view in tracing.along(axis.axis) if view.view.side == side]
            rims = np.vstack([each.rim(step.diameter / 2) for each in self.axes])
            around = np.vstack(piece.material_around(axis, 0.97 * step.diameter / 2))
            top = side * (side * around).max(initial=-np.inf)
            for depth in self.mismatch.floors(views[0], rims, top, thick) if views else ():
                yield [replace(step, depth=depth, angle=0), *rest], True

    def _drilled(
        self, hole: Callout, view: TracedView, whole: bool, price: float, piece: Workpiece
    ) -> Cutter:
        # Twice as many blind holes as circles are at the two ends of the same axes.
        both = hole.steps[0].depth and (
            hole.both or hole.count == 2 * _equal_bore_count(self.axes[0])
        )
        walls = [wall for axis in self.axes for own in axis.inner for wall in own]
        if walls and min(wall.ends[:, 0].min() for wall in walls) > self.axes[0].radii[0] / 2:
            hole = replace(hole, flat=True)  # the hole is drawn, and without a drill's point
        sides = (1, -1) if both else (view.view.side,)
        profiles = (
            shapely.union_all([called_profile(axis, hole, side, piece, whole) for side in sides])
            for axis in self.axes
        )
        return hole_cutter(self.axes, profiles, price)


def _have_circles(axis: Axis, walls: Sequence[Piece]) -> bool:
    """Whether the widest of some walls is no wider than the circle of another."""
    radii = np.array([wall.ends[:, 0] for wall in walls])
    drawn = [c.radius for c in axis.circles if np.abs(radii - c.radius).min() < axis.tracing.same]
    return radii.max() < max(drawn, default=0.0) + axis.tracing.same


def _narrowest(axis: Axis, walls: Sequence[Piece]) -> list[Piece]:
    """Some walls without those that lie round others, as a boss's do round its hole."""
    ends, same = np.array([wall.ends for wall in walls]), axis.tracing.same
    least, widest = np.sort(ends[..., 0]).T
    covers = (ends[:, 0, 1] < ends[:, :1, 1] + same) & (ends[:, 1, 1] > ends[:, 1:, 1] - same)
    covers &= widest < least[:, None] - same
    return [wall for wall, covered in zip(walls, covers.any(1)) if not covered]


def as_drawn(
    axes: Sequence[Axis], walls: Sequence[Sequence[Piece]], piece: Workpiece
) -> Iterator[Cutter]:
    """Holes with the walls that are drawn for each: with flat floors, and with drills' points."""
    walls = list(map(_narrowest, axes, walls))
    for pointed in (False, True):
        profiles = [drawn_profile(axis, own, piece, pointed) for axis, own in zip(axes, walls)]
        yield hole_cutter(axes, profiles, _DRAWN)


def hole_cutter(axes: Sequence[Axis], profiles: Iterable[shapely.Geometry], price: float) -> Cutter:
    """The cutter of some holes, each with its profile in (radius, level)."""
    tracing, found = axes[0].tracing, []
    for axis, profile in zip(axes, profiles, strict=True):
        if (key := (axis, profile.wkb)) not in tracing.memo:
            along = axis.axis if axis.tilted is None else axis.tilted[2]
            role = _role(profile, tracing.same)
            tracing.memo[key] = revolved(profile, along, axis.centre, role, tracing)
        found += tracing.memo[key]
    return Cutter(tuple(found), tracing.tolerances.grid, price)


def _role(profile: shapely.Geometry, same: float) -> str:
    corners = shapely.get_coordinates(profile.simplify(same / 4))
    steps, radii = np.abs(np.diff(corners, axis=0)), np.minimum(corners[1:, 0], corners[:-1, 0])
    if ((steps > same).all(1) & (radii > same)).any():
        return "countersink"
    return "counterbore" if ((steps[:, 0] > same) & (radii > same)).any() else "hole"


def sure_holes(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """Each set of equal holes that is called out or drawn, or whose circles can be nothing else."""
    return (group.feature() for group in _groups(mismatch) if group.is_sure)


def doubtful_holes(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """The other circles, which may as well be bosses or pockets."""
    return (group.feature() for group in _groups(mismatch) if not group.is_sure)


def _groups(mismatch: Mismatch) -> list[_Holes]:
    with_circles = (alike for alike in _equal_axes(mismatch.tracing) if not alike[0].bores)
    return [group for alike in with_circles for group in _by_callout(mismatch, alike)]


def hole_pieces(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """Each set of holes again, for what is left; then single holes, and single walls of them."""
    tracing = mismatch.tracing
    yield from (replace(group, called=None).feature() for group in _groups(mismatch))
    yield from (group.feature() for group in _groups(mismatch) if group.called)
    for alike in _equal_axes(tracing):
        for axis in alike if len(alike) <= _MOST_TRIED_SINGLY else ():
            if len(alike) > 1 or axis.bores:
                yield _Holes(mismatch, [axis]).feature()
            for wall in (wall for walls in axis.inner if len(walls) > 1 for wall in walls):
                cutters = partial(_some_walls, axis, [wall], Cutter.caution)
                yield Proposal(cutters, axis.shown([wall])[-1:], RANK)


def unseen_bores(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """The bores and grooves of a turned part that only dashed lines show, each with its cones."""
    same = mismatch.tracing.same
    for axis in axes_of(mismatch.tracing):
        walls = axis.unseen_walls[:_MOST_UNSEEN_WALLS]
        cones = [wall for wall in walls if np.ptp(wall.ends[:, 0])]
        for wall in (wall for wall in walls if not np.ptp(wall.ends[:, 0])):
            near = [c for c in cones if np.abs(c.ends[:, None] - wall.ends).max(2).min() < same]
            own, shown = [wall, *near], axis.shown([wall])[-1:]
            yield Proposal(partial(_some_walls, axis, own, GUESS_CAUTION), shown, RANK)


def _some_walls(axis: Axis, walls: list[Piece], caution: float, piece: Workpiece) -> list[Cutter]:
    cutter = hole_cutter([axis], [drawn_profile(axis, walls, piece)], _THROUGH)
    return [replace(cutter, caution=caution)]


def _equal_bore_count(axis: Axis) -> int:
    """The number of holes, along any axis, with the same bore as this one."""
    others = (each for each in axes_of(axis.tracing) if each.radii)
    return sum(abs(each.radii[0] - axis.radii[0]) < axis.tracing.same for each in others)


def _enters_bore(axis: Axis) -> bool:
    """Whether a hole's axis crosses that of a wider hole at a right angle."""
    for other in axes_of(axis.tracing):
        if other.axis != axis.axis and other.radii and other.radii[0] > axis.radii[0]:
            shared = 3 - axis.axis - other.axis
            own, theirs = (each.centre[ACROSS[each.axis].index(shared)] for each in (axis, other))
            if abs(own - theirs) < 3 * axis.tracing.same:
                return True
    return False


def _is_threaded(axis: Axis) -> bool:
    centres = (c for view in axis.tracing.along(axis.axis) for c in view.view.facts.threads)
    return any(math.dist(centre, axis.centre) < 3 * axis.tracing.same for centre in centres)


@per_drawing
def _equal_axes(tracing: Tracing) -> list[list[Axis]]:
    def kind(axis: Axis) -> tuple[object, ...]:
        return axis.axis, _is_threaded(axis), [(c.view, c.hidden) for c in axis.circles]

    def radii(axis: Axis) -> Floats:
        return np.array([circle.radius for circle in axis.circles])

    found: list[tuple[object, list[Axis]]] = []
    for axis in axes_of(tracing):
        own = kind(axis)
        for other, members in found if axis.circles else ():
            if own == other and np.allclose(radii(axis), radii(members[0]), 0.01, tracing.same / 4):
                members.append(axis)
                break
        else:
            found.append((own, [axis]))
    return [members for _, members in found]


def _by_callout(mismatch: Mismatch, alike: list[Axis]) -> Iterator[_Holes]:
    """Equal circles, shared out among the callouts that point at any of them."""
    tracing = alike[0].tracing
    pointed: list[tuple[Axis, tuple[Callout, TracedView, str]]] = []
    for view in tracing.along(alike[0].axis):
        for leader in view.view.facts.leaders:
            axis = min(alike, key=lambda each: math.dist(each.centre, leader.tip))
            callout = callout_at(axis, leader.tip, leader.text, _OFF_FIGURE)
            if callout and all(leader.text != words for _, (_, _, words) in pointed):
                pointed.append((axis, (callout, view, leader.text)))
    pointed.sort(key=lambda entry: not (entry[1][0].steps[0].depth or entry[1][0].steps[0].through))
    firsts: dict[Axis, tuple[Callout, TracedView, str]] = {}
    for axis, (callout, view, words) in pointed:
        earlier, its_view, its_words = firsts.setdefault(axis, (callout, view, words))
        if its_view is view:
            firsts[axis] = (earlier.with_steps_of(callout), view, its_words)
    firsts = {axis: firsts[axis] for axis, _ in reversed(pointed)}
    rest = [axis for axis in alike if axis not in firsts]
    counted_first = sorted(firsts.items(), key=lambda e: not e[1][0].count)
    for number, (first, called) in enumerate(counted_first):

        def remoteness(axis: Axis, centre: Floats = first.centre) -> tuple[bool, float]:
            offset = np.abs(axis.centre - centre)
            return bool(offset.min() > tracing.same), float(np.hypot(*offset))

        rest.sort(key=remoteness)
        count = called[0].count - 1 if called[0].count else len(rest) * (number == len(firsts) - 1)
        yield _Holes(mismatch, [first, *rest[:count]], called)
        rest = rest[count:]
    if rest:
        yield _Holes(mismatch, rest)
