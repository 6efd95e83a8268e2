"""What a person is told of a solid that has been checked."""

from __future__ import annotations

from collections import Counter
from typing import Literal

from ..check import Verdict
from ..model.conventions import Conventions
from ..model.drawing import Drawing

Status = Literal["exact", "repaired", "approximate", "failed"]

# A repair that doubts more of a drawing than this is a guess at another part.
_MOST_FAULTS = 0.25  # of the strokes, but always allowing a few
_FEW_FAULTS = 8
_FAULT_NAMES = {"missing": "missing", "extra": "extra", "wrong_style": "in the wrong style"}


def too_faulty(verdict: Verdict, drawing: Drawing) -> bool:
    """Whether the faults are likelier the solid's than the drafter's."""
    # Nobody strays into drawing a free curve, or the same blend in two views.
    strays = [fault for fault in verdict.faults if fault.kind == "extra"]
    curves = any(fault.stroke.kind == "curve" for fault in strays)
    radii = Counter(round(f.stroke.radius / drawing.diagonal, 4) for f in strays if f.stroke.radius)
    blends = max(radii.values(), default=0) > 2
    return (
        curves
        or blends
        or len(verdict.faults) > max(_FEW_FAULTS, _MOST_FAULTS * drawing.stroke_count)
    )


def status_of(verdict: Verdict, conventions: Conventions, doubts: list[str]) -> tuple[Status, str]:
    """The status and the message. Any doubt, which is a sentence, makes it `approximate`."""
    kinds = Counter[str](fault.kind for fault in verdict.faults)
    faults = ", ".join(f"{_lines(kinds[k])} {name}" for k, name in _FAULT_NAMES.items() if kinds[k])
    said = []
    if not conventions.hidden_lines:
        said.append("The drawing has no hidden lines, so holes are taken to go through.")
    if not conventions.line_styles:
        said.append("Dashed and solid lines were not told apart.")
    if verdict.omissions:
        said.append(
            f"As usual for sheet metal ({conventions.thickness:.3g} mm thick), "
            f"it leaves out {_lines(len(verdict.omissions))}."
        )
    if doubts:
        lead = f"The best solid found differs from the drawing: {faults}." if faults else ""
        return "approximate", " ".join([lead or "The solid may be wrong.", *doubts, *said])
    if faults:
        return "repaired", " ".join(
            [f"The solid fits once the drawing is mended: {faults}.", *said]
        )
    if verdict.omissions or not conventions.hidden_lines:
        return "repaired", " ".join(["The solid fits every drawn line.", *said])
    return "exact", " ".join(["The solid's views match the drawing.", *said])


def _lines(count: int) -> str:
    return "1 line" if count == 1 else f"{count} lines"
