"""The result of checking a solid against a drawing: its faults, and their messages."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from ...geometry.arrays import Floats
from ...model.drawing import Drawing
from ...model.stroke import Stroke


class Part(NamedTuple):
    """A part of one of a view's strokes, between two shares of its length."""

    stroke: int
    low: float
    high: float  # above 1 where it runs on past the start of a circle


@dataclass(frozen=True, eq=False)
class Fault:
    """One whole line in which a drawing differs from its solid."""

    kind: Literal["missing", "extra", "wrong_style"]
    view: str
    stroke: Stroke  # in the style that it should have; an extra one in the style that it has
    convention: str = ""  # for an omission, what kind of line drafters leave out
    part: Part | None = None  # unless it is missing, where it is drawn
    axes: str = "UV"  # the letters of the part's axes along which its view has u and v
    doubtful: bool = False  # it may lie only in the reading of the sheet

    @property
    def points(self) -> Floats:
        """(n, 2) polyline in the view's (u, v)."""
        return self.stroke.points

    @property
    def hidden(self) -> bool:
        """Whether `stroke` is dashed."""
        return self.stroke.hidden

    @property
    def message(self) -> str:
        """A sentence that names the view and the place, in the part's coordinates."""
        style, line = "hidden" if self.hidden else "visible", self._description()
        if self.convention:
            return f"The {self.view} view leaves out the {style} {line}, {self.convention}."
        if self.kind == "missing":
            return f"The {self.view} view lacks the {style} {line}."
        if self.kind == "extra":
            return f"In the {self.view} view, the {style} {line} is no edge of the part."
        drawn, due = ("solid", "dashed") if self.hidden else ("dashed", "solid")
        return f"In the {self.view} view, the {line} is drawn {drawn} but should be {due}."

    def place(self, point: Floats | tuple[float, float]) -> str:
        """A point of its view, in the part's coordinates, such as "(X 20, Z 5)"."""
        return f"({self.axes[0]} {_number(point[0])}, {self.axes[1]} {_number(point[1])})"

    def _description(self) -> str:
        stroke, place = self.stroke, self.place
        if stroke.kind == "arc":
            noun = "circle" if math.isclose(stroke.sweep, math.tau) else "arc"
            return f"{noun} of radius {_number(stroke.radius)} about {place(stroke.centre)}"
        first, last = place(stroke.points[0]), place(stroke.points[-1])
        if first == last:
            return f"{stroke.kind} through {first}"
        return f"{stroke.kind} from {first} to {last}"


def _number(value: float) -> str:
    return f"{round(float(value), 2) + 0.0:g}"


@dataclass(frozen=True, eq=False)
class Verdict:
    """How a solid's projections compare with a drawing."""

    faults: tuple[Fault, ...]
    omissions: tuple[Fault, ...]  # missing lines that a convention excuses
    scores: dict[int, float]  # by `Mesh.owners`: the share of a primitive's lines that is drawn
    agreement: float  # the matched length over all that is drawn or due, from 0 to 1


def agreement_of(faults: Sequence[Fault], drawing: Drawing) -> float:
    """The matched length over all that is drawn or due, if some faults are all that there are."""
    if not (drawn := drawing.stroke_length):
        return 0.0
    missing, extra, restyled = (
        sum(fault.stroke.length for fault in faults if fault.kind == kind)
        for kind in ("missing", "extra", "wrong_style")
    )
    return max(0.0, drawn - extra - restyled) / (drawn + missing)


def without_doubts(verdict: Verdict, drawing: Drawing) -> Verdict:
    """The verdict on only those faults that are sure."""
    sure = tuple(fault for fault in verdict.faults if not fault.doubtful)
    if len(sure) == len(verdict.faults):
        return verdict
    return replace(verdict, faults=sure, agreement=agreement_of(sure, drawing))


def extra_strokes(drawing: Drawing, faults: Sequence[Fault]) -> list[list[Stroke]]:
    """For each view, the strokes that are no lines of the solid."""
    extra = [fault for fault in faults if fault.kind == "extra"]
    return [[fault.stroke for fault in extra if fault.view == view.name] for view in drawing.views]
