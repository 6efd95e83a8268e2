"""One solid as a person gets it: its primitives, and what the check says of it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from . import features
from .attempts import Fit
from .check import Fault, Verdict, check
from .chosen import solid_of
from .clock import Clock
from .conventions import Conventions
from .drawing import Drawing
from .errors import OutOfTime
from .geometry.mesh import Mesh
from .search import Choice
from .shapes import Primitive, evaluate, snap_grid

Status = Literal["exact", "repaired", "approximate", "failed"]

# A repair that doubts more of a drawing than this is a guess at another part.
_MOST_FAULTS = 0.25  # of the strokes, but always allowing a few
_FEW_FAULTS = 8
_SLIPS, _TRUSTED = 3, 0.01  # faults, and their share of the strokes, that a right solid may have
_PATIENT, _IMPATIENT = 0.6, 0.06  # shares of the time limit
_LEAST_PATIENCE = 1.8  # seconds
_CHECKING_SHARE = 0.15  # of the time that is left
_CHECKING = 2.0  # seconds that the check may take when the time limit is spent
_EXPLAINED, _FAR_BETTER = 0.9, 0.15  # shares of the lines' length
_FAULT_NAMES = {"missing": "missing", "extra": "extra", "wrong_style": "in the wrong style"}
_BODY_FLAWS = {
    "manifold": "Two of its parts touch along an edge; Allow Touching accepts that.",
    "one_body": "It falls into several bodies; Allow Touching accepts that.",
}


@dataclass(frozen=True, eq=False)
class Solution:
    """A solid that fits the drawing, and how well."""

    primitives: tuple[Primitive, ...]
    mesh: Mesh
    status: Status
    message: str
    faults: tuple[Fault, ...] = ()
    omissions: tuple[Fault, ...] = ()  # lines left out by convention
    scores: tuple[float, ...] = ()  # for each primitive, the share of its lines that is drawn
    agreement: float = 0.0  # the share of the lines' length in which solid and drawing agree
    explained: float = 0.0  # the share of the strokes' length that is no extra line

    def improves_on(self, outline: Solution) -> bool:
        """Whether it is likelier the part than the outlines' intersection is.

        That has few lines, so it may agree well with a part of which it explains little.
        """
        if not outline.faults:
            return self.agreement >= outline.agreement
        return self.explained >= _EXPLAINED or self.agreement >= outline.agreement + _FAR_BETTER


def solution_of(fit: Fit, choice: Choice, clock: Clock) -> Solution | None:
    """Model a choice of cells with primitives, and check those against the drawing."""
    with clock.stage("features"):
        modelling = clock.within((1 - _CHECKING_SHARE) * clock.left)
        model = features.model_of(solid_of(fit.cells, choice.solid), modelling, _patience(fit))
    broken = {breach.rule.name for breach in choice.breaches}
    doubts = [flaw for name, flaw in _BODY_FLAWS.items() if name in broken]
    if not model.proven:
        doubts.append("It is one mesh, since no primitives were found for it in time.")
    unsettled = "" if fit.settled and choice.proven else "The time ran out; raise the time limit."
    drawing = fit.cells.drawing
    return _judged(model, drawing, fit.conventions, clock, doubts, unsettled, choice.cost)


def _patience(fit: Fit) -> float:
    """Seconds for finding primitives. A solid with many faults is seldom worth a long search."""
    settings = fit.search.problem.settings
    strokes = sum(len(view.strokes) for view in fit.cells.drawing.views)
    faults = sum(not breach.rule.ranks for breach in fit.choice.breaches)
    trusted = faults <= max(_SLIPS, _TRUSTED * strokes)
    return max(_LEAST_PATIENCE, settings.time_limit * (_PATIENT if trusted else _IMPATIENT))


def outline_solution(drawing: Drawing, conventions: Conventions, clock: Clock) -> Solution | None:
    """The intersection of the views' outlines: what is left when nothing better is found."""
    with clock.stage("features"):
        primitives = features.outline_primitives(drawing, hollowed=True)
        model = features.Model(primitives, evaluate(primitives, snap_grid(drawing.size)))
    doubt = "No closer solid was found than the intersection of the views' outlines."
    return _judged(model, drawing, conventions, clock, [doubt], "", None)


def _judged(
    model: features.Model,
    drawing: Drawing,
    conventions: Conventions,
    clock: Clock,
    doubts: list[str],
    unsettled: str,
    cost: int | None,
) -> Solution | None:
    primitives, mesh = model.primitives, model.mesh
    if mesh.volume <= 0:
        return None
    try:
        with clock.stage("check"):
            verdict = check(mesh, drawing, conventions, clock.renewed(max(clock.left, _CHECKING)))
    except OutOfTime:
        message = "The time ran out before the solid was checked; raise the time limit."
        return Solution(primitives, mesh, "approximate", message, scores=(0.0,) * len(primitives))
    doubts = [*doubts, *drawing.doubts]
    if verdict.faults and unsettled:
        doubts.append(unsettled)
    elif cost == 0 and any(fault.kind != "wrong_style" for fault in verdict.faults):
        doubts.append("The primitives do not quite make the solid that was found.")
    elif _too_faulty(verdict, drawing):
        doubts.append("The part may have faces of a kind that is not recognised.")
    status, message = _status(verdict, conventions, doubts)
    if len({view.axis for view in drawing.views}) < 3:
        message += " A third view would rule out other solids, which may not all be listed."
    scores = tuple(verdict.scores.get(i, 1.0) for i in range(len(primitives)))
    return Solution(
        primitives,
        mesh,
        status,
        message,
        verdict.faults,
        verdict.omissions,
        scores,
        verdict.agreement,
        verdict.explained,
    )


def _too_faulty(verdict: Verdict, drawing: Drawing) -> bool:
    """Whether the faults are likelier the solid's than the drafter's."""
    strokes = sum(len(view.strokes) for view in drawing.views)
    # Nobody strays into drawing a free curve, or the same blend in two views.
    strays = [fault for fault in verdict.faults if fault.kind == "extra"]
    curves = any(fault.stroke.kind == "curve" for fault in strays)
    radii = Counter(round(f.stroke.radius / drawing.diagonal, 4) for f in strays if f.stroke.radius)
    blends = max(radii.values(), default=0) > 2
    return curves or blends or len(verdict.faults) > max(_FEW_FAULTS, _MOST_FAULTS * strokes)


def _status(verdict: Verdict, conventions: Conventions, doubts: list[str]) -> tuple[Status, str]:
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
