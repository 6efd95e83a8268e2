"""The one comparison of a solid with its drawing: a cost, and all that is left over."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..errors import OutOfWork
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..model.statements import Statement
from ..part.shapes import Stack
from .lines import NotClosed, Verdict, check
from .nearness import severity
from .sections import checked_hatching, sectioned
from .skins import skins_of
from .statements import statements_of

STATEMENT_COST = 0.01  # a broken statement counts as much as this share of the lines
OVERRUN_SECONDS = 0.8  # by which a comparison may pass the time limit
_OUT_OF_TIME = "The time ran out before the solid was checked; raise the time limit."
_NOT_CLOSED = "The solid touches itself, so it could not be checked; look it over."


@dataclass(frozen=True, eq=False)
class Comparison:
    """How a solid differs from a drawing."""

    lines: Verdict
    statements: tuple[Statement, ...] = ()
    failure: str = ""  # a sentence, if the solid could not be compared
    severity: float = 1.0  # the mean weight of the faults: less for lines that are nearly right
    skin_cost: float = 0.0  # for skins and cracks, which show no lines; sought only beside faults

    @property
    def unmet(self) -> list[Statement]:
        """The statements that are broken, and then those that are not understood."""
        unmet = (each for each in self.statements if each.state != "met")
        return sorted(unmet, key=lambda each: each.state != "broken")

    @property
    def line_cost(self) -> float:
        """The share of the lines' length in which solid and drawing disagree, by severity."""
        return (1 - self.lines.agreement) * self.severity

    @property
    def statement_cost(self) -> float:
        """What the broken statements add to that."""
        return STATEMENT_COST * sum(each.state == "broken" for each in self.statements)


def compare(stack: Stack, drawing: Drawing, conventions: Conventions, clock: Clock) -> Comparison:
    """Project a solid into the views, and check it against all that the sheet says."""
    with clock.stage("check"):
        primitives, size = stack.primitives, drawing.size
        cuts = {view.name: sectioned(primitives, view, size) for view in drawing.views if view.cuts}
        try:
            checking = clock.renewed(math.inf).later(OVERRUN_SECONDS)
            lines = check(stack.mesh, drawing, conventions, checking, cuts)
        except (OutOfWork, NotClosed) as error:
            unchecked = Verdict((), (), dict.fromkeys(range(len(primitives)), 0.0), 0.0)
            return Comparison(
                unchecked, (), _NOT_CLOSED if type(error) is NotClosed else _OUT_OF_TIME
            )
        hatched = (view for view in drawing.views if view.cuts and view.facts.hatching)
        hatching = (checked_hatching(cuts[view.name], view, drawing) for view in hatched)
        statements = (*hatching, *statements_of(stack.mesh, drawing))
        skins = skins_of(stack, drawing.tolerances).weights.sum() if lines.faults else 0.0
        skin_cost = float(skins / drawing.stroke_length) if drawing.stroke_length else 0.0
        weight = severity(lines.faults, drawing)
        return Comparison(lines, statements, severity=weight, skin_cost=skin_cost)
