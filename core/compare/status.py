"""What a person is told of a solid that has been checked."""

from __future__ import annotations

import math
from collections import Counter
from typing import Literal, NamedTuple

from ..model.conventions import Conventions
from ..model.drawing import Drawing
from .lines import Fault, Verdict

Status = Literal["exact", "repaired", "approximate", "failed"]

# A repair that doubts more of a drawing than this is a guess at another part.
MOST_FAULTS = 0.25  # of the strokes, but always allowing a few
_FEW_FAULTS = 8
_MOST_STRAY_LINES = 2  # of a solid whose search allows for no faults
_NEARLY_ALL = 0.99  # of the lines' length: the rest may be tangent edges, drawn or not
_FAULT_NAMES = {"missing": "missing", "extra": "extra", "wrong_style": "in the wrong style"}
_SENTENCES = 2  # in a message


class Judgement(NamedTuple):
    """A status, and its reasons in sentences, the weightiest first."""

    status: Status
    sentences: tuple[str, ...]

    @property
    def message(self) -> str:
        """The cause and the cure."""
        return " ".join(self.sentences[:_SENTENCES])

    @property
    def notes(self) -> tuple[str, ...]:
        """The rest."""
        return self.sentences[_SENTENCES:]


def too_faulty(
    verdict: Verdict, drawing: Drawing, cost: int | None, intricate: bool = False
) -> bool:
    """Whether the faults are likelier the solid's than the drafter's.

    `cost` is that of the faults which its search allowed for; None if that allows for none.
    """
    if cost is None:
        # A line or two of annotation may have passed for edges. A feature would leave more.
        stray = all(_may_be_stray(fault, drawing) for fault in verdict.faults)
        few = len(verdict.faults) <= _MOST_STRAY_LINES and verdict.agreement >= _NEARLY_ALL
        return bool(verdict.faults) and not (drawing.dimensioned and stray and few)
    # A drafter seldom loses a free curve. Among several faults, it is the edge of a wrong blend.
    lost = (fault.stroke for fault in verdict.faults if fault.kind == "missing")
    if len(verdict.faults) >= _FEW_FAULTS / 2 and any(
        stroke.kind == "curve" and stroke.length > drawing.tolerances.dash for stroke in lost
    ):
        return True
    # A program that has plotted a finished sheet has left out no line.
    missing = (f.stroke.length for f in verdict.faults if f.kind == "missing")
    if drawing.dimensioned and sum(missing) > drawing.tolerances.dash:
        return True
    if not cost and any(fault.kind != "wrong_style" for fault in verdict.faults):
        # One speck shows as several lines in each view, which are listed but not counted.
        lines = sum(fault.stroke.length > drawing.tolerances.sloppy for fault in verdict.faults)
        return lines > _FEW_FAULTS / 2 or verdict.agreement < _NEARLY_ALL
    # Nobody strays into drawing a free curve, or the same blend twice.
    strays = [fault for fault in verdict.faults if fault.kind == "extra"]
    curves = any(f.stroke.kind == "curve" and not _is_tip(f, drawing) for f in strays)
    radii = Counter(round(f.stroke.radius / drawing.diagonal, 4) for f in strays if f.stroke.radius)
    blends = max(radii.values(), default=0) > 1
    # A sheet that was finished for a machinist has few slips, however many lines it has.
    lost_or_stray = any(fault.kind != "wrong_style" for fault in verdict.faults)
    if drawing.dimensioned and lost_or_stray and verdict.agreement < _NEARLY_ALL:
        return True
    most = 0 if drawing.dimensioned else MOST_FAULTS * drawing.stroke_count
    if intricate:  # there, many faults are a surface that was not found, and strays a feature
        if sum(f.stroke.length > drawing.tolerances.sloppy for f in strays) > _FEW_FAULTS / 2:
            return True
        most = min(most, 2 * _FEW_FAULTS)
    return curves or blends or len(verdict.faults) > max(_FEW_FAULTS, most)


def _may_be_stray(fault: Fault, drawing: Drawing) -> bool:
    """Whether a fault may be a line of annotation, or any stroke that a picture has blurred."""
    if drawing.is_traced:
        return fault.kind != "missing" and fault.stroke.sweep < math.pi
    return (fault.kind, fault.stroke.kind) == ("extra", "line")


def _is_tip(fault: Fault, drawing: Drawing) -> bool:
    """Whether it is just the short end of a curve, as where a fillet runs out too thin to model."""
    low, high = fault.part[1:] if fault.part else (0.0, 1.0)
    return high - low < 0.5 and fault.stroke.length < drawing.tolerances.detail


def judgement(
    verdict: Verdict, conventions: Conventions, doubts: list[str], remarks: list[str], sole: bool
) -> Judgement:
    """Any doubt makes a solid `approximate`. Only a `sole` one can be `exact`: one whose search
    would have found any other that fits. Doubts and remarks are sentences.
    """
    kinds = Counter[str](fault.kind for fault in verdict.faults)
    faults = ", ".join(f"{_lines(kinds[k])} {name}" for k, name in _FAULT_NAMES.items() if kinds[k])
    said = []
    if not conventions.line_styles:
        said.append("Dashed and solid lines were not told apart.")
    if verdict.omissions:
        said.append(
            f"As usual for sheet metal ({conventions.thickness:.3g} mm thick), "
            f"it leaves out {_lines(len(verdict.omissions))}."
        )
    said += remarks
    if doubts:
        lead = f"The best solid found differs from the drawing: {faults}." if faults else ""
        return Judgement("approximate", (lead or "The solid may be wrong.", *doubts, *said))
    if faults:
        return Judgement(
            "repaired", (f"The solid fits once the drawing is mended: {faults}.", *said)
        )
    if verdict.omissions or not conventions.hidden_lines or not sole:
        return Judgement("repaired", ("The solid fits every drawn line.", *said))
    return Judgement("exact", ("The solid's views match the drawing.", *said))


def _lines(count: int) -> str:
    return "1 line" if count == 1 else f"{count} lines"
