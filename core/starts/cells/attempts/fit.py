"""The outcome of one attempt at a drawing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ....model.clock import Clock
from ....model.conventions import Conventions
from ....model.drawing import Drawing
from ..decomposition import Cells, UndrawnEdge
from ..rules import Breach, Rule
from ..rules.lines import shown_undrawn_edges
from ..solve.search import Choice, Search

# The cost of assuming a convention; a missing line usually costs 2. A strong convention excuses
# many lines at once, so it must lose to one fault and win against two.
_MILD_CONVENTION, _SHEET_METAL, _NO_HIDDEN_LINES = 0.5, 2.5, 3.0
_HOPELESS, _WORTHLESS = 0.35, 0.6  # broken rules per stroke
FEW_BREACHES = 12


@dataclass(frozen=True, eq=False)
class Fit:
    """A cell search, and its best choice of cells."""

    search: Search
    choice: Choice
    unsettled: str = ""  # why an attempt that might have done better was cut short
    given: Drawing | None = None  # the original, if lost strokes were added to the cells' drawing

    @property
    def cells(self) -> Cells:
        """The cell model."""
        return self.search.problem.cells

    @property
    def drawing(self) -> Drawing:
        """The drawing to check the solid against."""
        return self.given or self.cells.drawing

    @property
    def conventions(self) -> Conventions:
        """The conventions that were assumed."""
        return self.search.problem.conventions

    @property
    def cost(self) -> float:
        """The cost of its faults and of its conventions. A stroke that was added may be wrong."""
        assumed, views = self.conventions, self.drawing.views
        named = ((b.weight, *b.stroke) for b in self.choice.breaches if b.stroke)
        return (
            self.choice.cost
            - sum(weight for weight, view, index in named if index >= len(views[view].strokes))
            + _MILD_CONVENTION * (assumed.tangent_edges + (not assumed.line_styles))
            + _SHEET_METAL * bool(assumed.thickness)
            + _NO_HIDDEN_LINES * (not assumed.hidden_lines)
        )

    @property
    def faults(self) -> list[Breach]:
        """The broken rules, without their surcharges."""
        return [breach for breach in self.choice.breaches if not breach.step]

    @cached_property
    def undrawn_edges(self) -> list[UndrawnEdge]:
        """The places at which its solid has a line that is not drawn."""
        return shown_undrawn_edges(self.cells, self.choice.solid)

    @property
    def hopeless(self) -> bool:
        """Whether it has so many faults that it does not resemble the part."""
        return len(self.faults) > max(FEW_BREACHES, _HOPELESS * self.cells.drawing.stroke_count)

    @property
    def worthless(self) -> bool:
        """Whether it has so many faults that any other start gives a closer solid."""
        return self.hopeless and len(self.faults) > _WORTHLESS * self.cells.drawing.stroke_count

    def breaching(self, rule: str) -> frozenset[tuple[int, int]]:
        """(view, stroke) of the strokes about which it breaks a rule."""
        return frozenset(b.stroke for b in self.choice.breaches if b.stroke and b.rule.name == rule)


def simplest_choice(fit: Fit, rules: Iterable[Rule], clock: Clock) -> Choice:
    """The simplest choice at a fit's cost. Other repairs are tried only if its faults are few."""
    ranking = [rule for rule in rules if rule.enabled and rule.ranks]
    repairs = not fit.conventions.by_length or len(fit.faults) <= FEW_BREACHES / 2
    with clock.stage("solutions"):
        return fit.search.simplest(fit.choice, ranking, clock, repairs)
