"""Each figure of a drawing, with what it measures on the part."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.arrays import Floats, norm, unit
from ..model.drawing import Drawing, View
from ..model.facts import Dimension
from ..notation.callouts import CORE, Step, parse_callout
from ..notation.lengths import read_length
from ..notation.notes import demands_of
from ..notation.tokens import Token, kinds_of, tokens_of
from .contacts import coaxial
from .elements import Size, distance, gaps
from .equations import place
from .figure import Figure, Kind
from .ties import Gauge, Tie

_ANYWHERE = np.full(3, np.nan)
_KINDS: dict[str, Kind] = {"": "length", "⌀": "diameter", "R": "radius", "M": "thread"}


@dataclass(frozen=True, eq=False)
class Claim:
    """A figure, and the length of the part that it speaks of."""

    figure: Figure
    token: Token
    tie: Tie | None
    placed: bool = False  # its arrows gave the tie, and not just its value
    sure: bool = False  # it belongs to those arrows, even if it does not fit them
    line: float = 0.0  # the length in mm between those arrows


class Reader:
    """Ties the dimensions, callouts and notes of a drawing to a part."""

    def __init__(self, drawing: Drawing, gauge: Gauge) -> None:
        self.drawing, self.gauge, self.skeleton = drawing, gauge, gauge.skeleton
        self.ink = max(drawing.noise, drawing.tolerance)  # mm by which a length may be off
        self.reach = drawing.tolerances.rough + drawing.noise  # from an arrow to what it marks
        circles = [each for each in gauge.sizes if each.kind == "circle"]
        self.axes = list(coaxial(circles, self.skeleton))
        self.diameters = sorted({round(2 * each.value, 6) for each in circles})

    def claims(self) -> list[Claim]:
        """One claim for each figure. A figure that the sheet repeats has one."""
        views, sheet = self.drawing.views, self.drawing.sheet
        found = [c for v in views for each in v.facts.dimensions for c in self._dimension(each, v)]
        for view in views:
            for leader in view.facts.leaders:
                found += self._words(leader.text, _lifted(leader.tip, view), view, leading=True)
            for each in (each for each in view.facts.statements if not each.state and each.text):
                at = _ANYWHERE if each.kind == "note" else _lifted(each.points[0], view)
                found += self._words(each.text, at, view, is_note=each.kind == "note")
            said = [(each.text, each.tip) for each in view.facts.leaders]
            said += [
                (e.text, e.points[0]) for e in view.facts.statements if e.kind != "note" and e.text
            ]
            found += [c for text, at in said for c in self._angles(text, _lifted(at, view), view)]
        listed = "\n".join(claim.figure.text for claim in found)
        for text in dict.fromkeys(label.text for label in sheet.labels) if sheet else ():
            # Any other may stand in a detail, or have lost its arrows.
            if not re.search(rf"(?<![\d.,]){re.escape(text)}(?![\d.,])", listed):
                found += [each for each in self._words(text, _ANYWHERE, None) if each.tie]
        kept: list[Claim] = []
        for claim in sorted(found, key=lambda each: (not each.tie, not each.placed)):
            if not any(self._repeats(claim, each) for each in kept):
                kept.append(claim)
        return sorted(kept, key=found.index)

    def _repeats(self, claim: Claim, other: Claim) -> bool:
        if not math.isclose(claim.figure.written, other.figure.written):
            return False
        if len(kinds := {claim.figure.kind, other.figure.kind}) > 1 and kinds & {"count", "angle"}:
            return False
        if claim.tie and other.tie and self.gauge.is_same(claim.tie, other.tie):
            return True
        # What only its value has tied is taken for a figure that has been placed already.
        same_kind = claim.tie and len(kinds) == 1 and not kinds & {"length", "angle"}
        return (
            not claim.placed
            and (claim.figure.text in other.figure.text or bool(same_kind))
            and (not claim.tie or other.placed or bool(same_kind))
        )

    def millimetres(self, token: Token) -> tuple[float, float]:
        """A figure in mm, and how far from that the part may be if the figure is to fit it."""
        factor = token.millimetres(self.drawing.figure_unit)
        return token.value * factor, (token.rounding + token.tolerance) * factor + self.reach

    def _claim(
        self, text: str, view: View | None, token: Token, tie: Tie | None, kind: Kind = "length"
    ) -> Claim:
        written = self.millimetres(token)[0] / self.drawing.figure_unit
        bracketed = text.lstrip()[:1] == "(" or "reference" in kinds_of(text)
        figure = Figure(
            kind=tie.kind if tie else kind,
            text=text,
            view=view.name if view else "",
            written=written,
            value=written,
            driving=bool(view) and not bracketed,
        )
        if figure.kind == "thread":
            figure = replace(figure, written=token.value, value=token.value)
        return Claim(figure, token, tie)

    def _dimension(self, dimension: Dimension, view: View) -> Iterator[Claim]:
        assert dimension.ends is not None
        text, gauge, kind = dimension.text, self.gauge, _KINDS[dimension.prefix]
        length = read_length(text, on_dimension=True)
        token = length.figure if length else Token("figure", "", dimension.stated)
        stated, room = self.millimetres(token)
        ends, drawn = _lifted(dimension.ends, view), float(math.dist(*dimension.ends))
        direction = np.nan_to_num(ends[1] - ends[0]) / drawn
        tie = None if kind == "radius" else gauge.between(ends, direction, self.reach)
        flat = tie and all(getattr(each, "kind", "") in ("face", "axis") for each in tie.elements)
        if kind != "length" or not flat:
            tie = self._round(ends, direction, drawn, kind) or tie
        factor = 1.0
        for share in (length.count if length else 0, 0.5 * (kind == "diameter")):
            # 3 x 20 may be three lengths of 20. A diameter may be drawn to its centre.
            if share and abs(drawn / share - stated) <= room and "nts" not in kinds_of(text):
                factor = share if tie and tie.kind == "length" else 1.0
                drawn *= factor / share
                tie = tie if factor != 1 else None
        fits = abs(drawn / factor - stated) <= room
        sure = dimension.tied or "nts" in kinds_of(text)
        if tie and (fits or sure):
            if kind == "thread" and tie.kind != kind:
                return
            claim = self._claim(text, view, token, tie)
            figure = replace(claim.figure, factor=factor)
            yield replace(claim, figure=figure, placed=True, sure=sure, line=drawn)
        else:
            yield self._by_value(text, view, token, kind, ends.mean(0))

    def _round(self, ends: Floats, direction: Floats, drawn: float, kind: Kind) -> Tie | None:
        """The circle or arc across which a dimension is drawn."""
        gauge, kind = self.gauge, "diameter" if kind == "length" else kind
        centres = ends if kind == "radius" else [ends.mean(0)]
        sizes = [gauge.size(kind, drawn, self.reach, centre, centred=True) for centre in centres]
        if kind != "radius":
            sizes.append(gauge.size_beside(ends, direction, self.reach))
        return next((gauge.of_size(size, kind) for size in sizes if size), None)

    def _by_value(
        self, text: str, view: View | None, token: Token, kind: Kind, near: Floats
    ) -> Claim:
        """The claim of a figure whose arrows were not found, on whatever has its size."""
        stated, rounded = self.millimetres(token)
        rooms = (self.ink, self.reach, rounded) if view else (self.ink,)
        ties = (self._having(stated, room, kind, near, view) for room in rooms)
        return self._claim(text, view, token, next(filter(None, ties), None), kind)

    def _having(
        self, length: float, room: float, kind: Kind, near: Floats, view: View | None
    ) -> Tie | None:
        """The length of the part that a figure gives, judging by its value."""
        gauge, own = self.gauge, "diameter" if kind == "length" else kind
        size = gauge.size(own, length, room, near)
        tie = gauge.of_size(size, own) if size else None
        if kind not in ("length", "diameter") or (size and kind == "diameter"):
            return tie
        ties = [tie] if size and size.kind == "circle" else []
        ties += [e for e in gauge.extents(length, room) if not (ties and _is_round(e))]
        if ties or not view or kind == "diameter":
            return ties[0] if ties else None
        return gauge.only_distance(length, room, view.across) or tie

    def _words(
        self,
        text: str,
        at: Floats,
        view: View | None,
        leading: bool = False,
        is_note: bool = False,
    ) -> Iterator[Claim]:
        """The claims of a callout, of a note, or of a figure that stands alone."""
        demands, length = demands_of(text, pointing=not is_note), read_length(text)
        circles = self._circles_at(at, view) if leading and view else []
        asked = {each.kind for each in demands}
        is_hole = asked == {"hole"} or (circles and asked <= {"size", "depth"})
        if is_hole and (claims := list(self._callout(text, at, view, circles))):
            yield from claims
            return
        for demand in demands:
            if demand.figure and demand.kind in ("radius", "chamfer"):
                claim = self._by_value(text, view, demand.figure, demand.kind, at)
                if leading and view and demand.kind == "radius" and not claim.tie:
                    for arc in self._arcs_at(at, view)[:1]:
                        tie = self.gauge.of_size(arc, "radius")
                        claim = replace(claim, tie=tie, placed=True, sure=True)
                yield claim
            elif demand.figure and demand.kind in ("thickness", "size", "depth"):
                yield self._by_value(text, view, demand.figure, "length", at)
        if length and not demands and not is_note:
            yield self._by_value(text, view, length.figure, _KINDS[length.prefix], at)

    def _angles(self, text: str, at: Floats, view: View) -> Iterator[Claim]:
        """The claims of a text's angles, each on the slope or the cone that has it."""
        if any(each.kind == "chamfer" for each in demands_of(text, pointing=True)):
            return
        is_callout = bool(kinds_of(text) & {"figure", "thread"})
        for token in (e for e in tokens_of(text) if e.kind == "angle" and 0 < e.value < 180):
            cone = self.gauge.angle(token.value / 2, self.ink, at, cone=True)
            slope = self.gauge.angle(token.value, self.ink, at, view.axis)
            tie = cone or slope if is_callout else slope or cone
            figure = self._claim(text, view, token, tie, "angle").figure
            yield Claim(replace(figure, factor=0.5 if tie is cone else 1.0), token, tie)

    def _arcs_at(self, tip: Floats, view: View) -> list[Size]:
        """The arcs and circles on which a leader ends."""
        own = (e for e in self.gauge.sizes if e.axis == view.axis and not e.members)
        return [
            each
            for each in own
            if abs(self._from_axis(tip, each) - each.value) < self.reach
            and _apart(tip, each) < self.reach
        ]

    def _from_axis(self, point: Floats, size: Size) -> float:
        return math.dist(np.delete(point, size.axis), place(size.centre, self.skeleton.start))

    def _circles_at(self, tip: Floats, view: View) -> list[Size]:
        """The circles of the hole that a leader points at, or points into."""

        def miss(circles: list[Size]) -> float:
            apart = self._from_axis(tip, circles[0])
            return min(apart, *(abs(apart - each.value) for each in circles))

        circles = min((e for e in self.axes if e[0].axis == view.axis), key=miss, default=[])
        thread = circles[0].value * (1 / CORE[0] - 1) if circles else 0.0  # is drawn beyond it
        return circles if circles and miss(circles) <= max(self.reach, thread) else []

    def _callout(
        self, text: str, at: Floats, view: View | None, circles: list[Size]
    ) -> Iterator[Claim]:
        """The claims of a hole's callout. It points at some circles, or at none."""
        gauge, tokens = self.gauge, tokens_of(text)
        drawn = [2 * each.value for each in circles] or self.diameters
        callout = parse_callout(text, drawn, self.drawing.figure_unit)
        thread = next((each for each in tokens if each.thread.major), None)
        marked = [each for each in circles if view and each in self._arcs_at(at, view)]
        first = None
        for step, size in zip(callout.steps, self._sizes_of(callout.steps, circles, marked, text)):
            kind: Kind = "diameter" if step.figure else "thread"
            token = step.figure or (thread and Token("figure", "", thread.thread.major, "mm"))
            if token is None:
                continue
            if size:
                claim = self._claim(text, view, token, gauge.of_size(size, kind))
                claim = replace(claim, placed=True, sure=bool(marked))
            elif step.figure:
                claim = self._by_value(text, view, token, kind, at)
            else:
                size = gauge.size(kind, step.diameter, self.reach, at)
                claim = self._claim(
                    text, view, token, gauge.of_size(size, kind) if size else None, kind
                )
            if step.figure or (thread and thread.text.startswith("M")):
                yield claim
            if claim.tie and isinstance(circle := claim.tie.elements[0], Size):
                first = first or circle
                depth = next((each for each in tokens[::-1] if self._is(each, step.depth)), None)
                if depth and circle.centre and not step.angle:
                    yield self._depth(replace(claim, token=depth), step, circle, view)
        for token in (each for each in tokens if self._is(each, callout.pitch_circle)):
            yield self._by_value(text, view, token, "diameter", at)
        if first and callout.count > 1:
            count = Token("figure", "", callout.count)
            yield self._claim(text, view, count, gauge.of_size(first, "count"))

    def _sizes_of(
        self, steps: Sequence[Step], circles: list[Size], marked: list[Size], text: str
    ) -> list[Size | None]:
        """The circle of each step. One that fits none gets the only circle that is left.

        That must have been `marked` by the arrow, unless the callout has further steps.
        """
        found = []
        for step in steps:
            length, room = (
                self.millimetres(step.figure) if step.figure else (step.diameter, self.reach)
            )
            own = [(abs(2 * each.value - length), k) for k, each in enumerate(circles)]
            found.append(circles[min(own)[1]] if own and min(own)[0] <= room else None)
        taken = [each.value for each in found if each]
        spare = []
        for circle in marked if len(steps) == 1 else circles:
            if all(abs(circle.value - radius) > self.reach for radius in taken):
                spare.append(circle)
                taken.append(circle.value)
        lacking = [k for k, size in enumerate(found) if size is None and steps[k].figure]
        if len(lacking) == len(spare) == 1 and marked and kinds_of(text) & {"diameter", "dia"}:
            found[lacking[0]] = spare[0]
        return found

    def _is(self, token: Token, length: float) -> bool:
        return (
            token.kind == "figure"
            and bool(length)
            and math.isclose(self.millimetres(token)[0], length)
        )

    def _depth(self, claim: Claim, step: Step, size: Size, view: View | None) -> Claim:
        """The claim that a step of a hole has its floor at a depth below the hole's mouth."""
        axis, near = size.axis, self.skeleton.near
        own = next((each for each in self.axes if size in each), [size])
        walls = [e.extent for e in own if self.skeleton.is_hollow(e) and e.outward]
        cones = (e for e in self.skeleton.slopes if e.turned and e.shown is not None)
        walls += [e.extent for e in cones if e.side[0] in {each.side[0] for each in own}]
        whole = size.extent
        for wall in walls * len(walls):  # all that is joined to this step
            if gaps(whole, wall)[axis] < 2 * near:
                whole = np.array([np.minimum(whole[0], wall[0]), np.maximum(whole[1], wall[1])])
        options = []
        for end in (0, 1):
            ends = np.array([whole.mean(0)] * 2)
            ends[:, axis] = whole[1 - end, axis], size.extent[end, axis]
            ends[:, [k for k in range(3) if k != axis]] = place(size.centre, self.skeleton.start)
            if tie := self.gauge.between(ends, np.eye(3)[axis], 2 * near, "depth"):
                options.append((tie, self._has_floor(size, end)))
        stated, room = self.millimetres(claim.token)
        fitting = [e for e in options if abs(e[0].length.at(self.skeleton.start) - stated) <= room]
        # A tap drill goes deeper than its thread.
        floors = [each for each in options if each[1] and step.figure and not step.tapped]
        chosen = sorted(fitting, key=lambda each: not each[1]) or floors * (len(floors) == 1)
        found = self._claim(
            claim.figure.text, view, claim.token, chosen[0][0] if chosen else None, "depth"
        )
        return replace(found, placed=claim.placed, sure=claim.sure)

    def _has_floor(self, size: Size, end: int) -> bool:
        """Whether a hole gets narrower at one end of a step: 0 for the lower, 1 for the higher."""
        mesh, axis = self.skeleton.mesh, size.axis
        corners = mesh.vertices[mesh.triangles]
        offsets = np.delete(corners, axis, 2) - place(size.centre, self.skeleton.start)
        inside = (norm(offsets) < size.value + self.reach).all(1)
        inside &= (np.abs(corners[..., axis] - size.extent[end, axis]) < self.reach).any(1)
        a, b, c = corners[inside].swapaxes(0, 1)
        return bool((unit(np.cross(b - a, c - a))[:, axis] * (1 - 2 * end) > 0.5).any())


def _lifted(points: Floats, view: View) -> Floats:
    """(..., 2) points of a view in the part, at any depth."""
    lifted = np.full((*points.shape[:-1], 3), np.nan)
    lifted[..., view.across] = points
    return lifted


def _apart(point: Floats, size: Size) -> float:
    return float(distance(point, size.extent))


def _is_round(tie: Tie) -> bool:
    return all(getattr(each, "kind", "") == "extreme" for each in tie.elements)
