"""Holes. Equal circles in one view are equal holes, unless a callout tells them apart."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from ...annotate.callouts import MATCH, Callout, Step, read_callout
from ...geometry.arrays import Floats
from ...model.facts import Assumption
from ..forms import revolved
from ..tracing import TracedView, Tracing
from ..workpiece import Cutter, Feature, Workpiece
from .axes import Axis, Circle, Piece, axes_of
from .drilling import called_profile, drawn_profile, plain_hole

RANK = 3
BLIND = 2.0  # diameters: the depth of a blind hole, if nothing gives one
_THREAD = 1.35  # of a hole's radius: a leader may point at the thread round it
_CHAMFER, _COUNTERSINK = (
    1.35,
    1.85,
)  # ratios of two circles, between which a counterbore is likelier
_SCREW = 0.15  # of the diagonal: the widest counterbore that is guessed at
_FEW = 8  # equal holes, that are also tried one by one
# What each way must gain, in pixels
_CALLED, _DRAWN, _THROUGH, _GUESS = -6, 0, 4, 10


@dataclass(frozen=True, eq=False)
class _Holes:
    """Holes that are taken to be alike."""

    axes: Sequence[Axis]
    called: tuple[Callout, TracedView, str] | None = None  # with the view and the words

    def feature(self) -> Feature:
        shown = [each for a in self.axes for each in a.shown([p for own in a.inner for p in own])]
        return Feature(self.cutters, shown, RANK, (self.called[2],) if self.called else ())

    def cutters(self, piece: Workpiece) -> Iterator[Cutter]:
        yield from self._as_called(piece)
        axes = self.axes
        if drawn := next((axis for axis in axes if axis.inner), None):
            for k in range(len(drawn.inner)):
                own = [(axis.inner or drawn.inner)[: k + 1][-1] for axis in axes]
                profiles = [drawn_profile(axis, walls, piece) for axis, walls in zip(axes, own)]
                yield self._cutter(profiles, _DRAWN)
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
        depth = given[0] if given else round(BLIND * bore, 1)
        tapped = bool(self.called and self.called[0].steps[0].tapped)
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
            cutter = self._drilled(hole, view, whole, price, piece)
            return replace(cutter, assumptions=() if settled else (said,), guessed=price == _GUESS)

        if given:
            yield way(plain_hole(bore, depth), True, _CALLED, f"{depth:g} deep, as set", others)
        instead = others | {bore: depth}
        for whole in (False, True) if tapped else (True, False):
            what = "through" if whole else "through the first wall"
            yield way(plain_hole(bore), whole, _THROUGH + (whole == tapped), what, instead)
        yield way(plain_hole(bore, depth), True, _GUESS, f"{depth:g} deep", None)
        for circle in [c for c in circles if c.radius > bore / 2 + tracing.same][:1]:
            ratio, mouth = 2 * circle.radius / bore, 2 * circle.radius
            if ratio < _CHAMFER or mouth < _SCREW * tracing.drawing.diagonal:
                sunk = not _CHAMFER < ratio < _COUNTERSINK
                step = Step(mouth, angle=90) if sunk else Step(mouth, bore * 0.9)
                step.reverse = circle.view.view.side != view.view.side
                what = "countersunk at 90°" if sunk else f"counterbored {step.depth:.3g} deep"
                yield way(Callout((Step(bore), step)), True, _GUESS, f"through, and {what}", None)

    def _drilled(
        self, hole: Callout, view: TracedView, whole: bool, price: float, piece: Workpiece
    ) -> Cutter:
        side = view.view.side
        return self._cutter([called_profile(a, hole, side, piece, whole) for a in self.axes], price)

    def _cutter(self, profiles: list[shapely.Geometry], price: float) -> Cutter:
        tracing, found = self.axes[0].tracing, []
        for axis, profile in zip(self.axes, profiles, strict=True):
            found += revolved(
                profile, axis.axis, axis.centre, _role(profile, tracing.same), tracing
            )
        return Cutter(tuple(found), tracing.scale.grid, price)


def _role(profile: shapely.Geometry, same: float) -> str:
    corners = shapely.get_coordinates(profile.simplify(same / 4))
    steps, radii = np.abs(np.diff(corners, axis=0)), np.minimum(corners[1:, 0], corners[:-1, 0])
    if ((steps > same).all(1) & (radii > same)).any():
        return "countersink"
    return "counterbore" if ((steps[:, 0] > same) & (radii > same)).any() else "hole"


def holes(tracing: Tracing, _: Workpiece) -> Iterator[Feature]:
    """Each set of equal holes."""
    for alike in _alike(tracing):
        for group in _by_callout(alike):
            yield group.feature()


def hole_pieces(tracing: Tracing, _: Workpiece) -> Iterator[Feature]:
    """Holes one by one, and their walls one by one: for those that were not alike after all."""
    for alike in _alike(tracing):
        for axis in alike if len(alike) <= _FEW else ():
            if len(alike) > 1:
                yield _Holes([axis]).feature()
            for wall in (wall for walls in axis.inner if len(walls) > 1 for wall in walls):
                yield Feature(partial(_one_wall, axis, wall), axis.shown([wall])[-1:], RANK)


def _one_wall(axis: Axis, wall: Piece, piece: Workpiece) -> list[Cutter]:
    return [_Holes([axis])._cutter([drawn_profile(axis, [wall], piece)], _THROUGH)]


def _alike(tracing: Tracing) -> list[list[Axis]]:
    def kind(axis: Axis) -> tuple[object, ...]:
        threaded = any(
            math.dist(centre, axis.centre) < 3 * tracing.same
            for view in tracing.along(axis.axis)
            for centre in view.view.facts.threads
        )
        return axis.axis, threaded, [(circle.view, circle.hidden) for circle in axis.circles]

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


def _by_callout(alike: list[Axis]) -> Iterator[_Holes]:
    """Equal circles, shared out among the callouts that point at any of them."""
    tracing = alike[0].tracing
    pointed: list[tuple[Axis, tuple[Callout, TracedView, str]]] = []
    for view in tracing.along(alike[0].axis):
        for leader in view.view.facts.leaders:
            axis = min(alike, key=lambda each: math.dist(each.centre, leader.tip))
            gap = math.dist(axis.centre, leader.tip)
            if gap < 3 * tracing.same or any(
                r - 3 * tracing.same < gap < _THREAD * r + tracing.same for r in axis.radii
            ):
                diameters = [2 * radius for radius in axis.radii]
                callout = read_callout(leader.text, diameters, tracing.drawing.figure_unit)
                if callout and all(leader.text != words for _, (_, _, words) in pointed):
                    pointed.append((axis, (callout, view, leader.text)))
    pointed.sort(key=lambda entry: not (entry[1][0].steps[0].depth or entry[1][0].steps[0].through))
    firsts = dict(reversed(pointed))
    rest = [axis for axis in alike if axis not in firsts]
    for number, (first, called) in enumerate(
        sorted(firsts.items(), key=lambda e: not e[1][0].count)
    ):

        def remoteness(axis: Axis, centre: Floats = first.centre) -> tuple[bool, float]:
            offset = np.abs(axis.centre - centre)
            return bool(offset.min() > tracing.same), float(np.hypot(*offset))

        rest.sort(key=remoteness)
        count = called[0].count - 1 if called[0].count else len(rest) * (number == len(firsts) - 1)
        yield _Holes([first, *rest[:count]], called)
        rest = rest[count:]
    if rest:
        yield _Holes(rest)
