"""Which drawings are cut into cells, which are machined, and whose solid is believed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from ..compare.pixels import mismatch_of
from ..edits.cuts.machining import Machined
from ..evidence.views.sections import seen_through
from ..model.drawing import Drawing
from .solution import Solution

# These are mismatches, as shares of the drawn lines.
_CLOSE = 0.015  # no other way is tried for so little
_FAIR = 0.03  # with more, cells are the likelier way
_POOR = 0.15  # they seldom do better than this, where callouts have told what they cannot read
_FAR = 0.05  # machining seldom does better than cells that leave less
_CLEARLY = 0.7  # times the other's: what the less welcome of two solids must reach
_SEARCH_SHARE = 0.6  # of the effort, for the cells; the rest is kept for the primitives
_CELLS_SHARE = 0.3  # for the cells of a sheet that machining suits better


def is_for_machining(drawing: Drawing) -> bool:
    """Whether it has a section or only one view, which cells cannot account for."""
    return bool(drawing.form or any(view.cuts for view in drawing.views))


def cells_may_improve(machined: Machined) -> bool:
    """Whether cells might find a better solid, or prove that this is the only one."""
    drawing = machined.drawing
    if is_for_machining(drawing):
        return False
    if not drawing.noise and not machined.called_out:
        return bool(machined.dashed) or machined.cost > _CLOSE
    return bool(machined.dashed) and machined.cost > (_POOR if machined.called_out else _CLOSE / 2)


def cells_share(machined: Machined | None, spent: float) -> float:
    """The share of the effort that cells may have, once machining has spent a share."""
    if machined is None:
        return _SEARCH_SHARE
    likelier = machined.cost > _FAIR and not machined.drawing.noise
    return max(_SEARCH_SHARE - spent / 2, _CELLS_SHARE) if likelier else _CELLS_SHARE


@dataclass(frozen=True)
class FromCells:
    """The solid that cells gave for a drawing, as the rival of a machined one."""

    solution: Solution
    drawing: Drawing

    @cached_property
    def _mismatch(self) -> float:
        return mismatch_of(self.solution.mesh, self.drawing)

    def may_be_improved(self, spent: float) -> bool:
        """Whether it is far enough from the drawing for another to be sought.

        Once the whole effort is spent, it must be farther. `spent` is a share of that.
        """
        if not any(self.solution.scores):  # it could not be checked
            return True
        if self.solution.agreement > 1 - _FAR and not self.solution.is_mesh:
            return False
        return self._mismatch > (_FAR if spent < 1 or self.solution.is_mesh else _POOR)

    def beats(self, machined: Machined) -> bool:
        """Whether it is likelier the part."""
        solution = self.solution
        if not any(solution.scores):
            return False
        if not solution.faults or solution.status == "repaired" and not machined.called_out:
            return True
        # One mesh cannot be edited; and beside a close solid, cells were only to confirm it.
        # But they follow bare views closely, and are mostly nearer.
        if self.drawing.dimensioned and (solution.is_mesh or machined.cost < _CLOSE):
            return self._mismatch < _CLEARLY * machined.cost
        return _CLEARLY * self._mismatch < machined.cost + _CLOSE / 2


def for_cells(drawing: Drawing) -> Drawing:
    """The drawing without its sections; or, where it needs one, with that taken as see-through."""
    outside = [view for view in drawing.views if not view.cuts]
    for view in drawing.views:
        if view.axis not in {other.axis for other in outside}:
            outside.append(seen_through(view, drawing))
    return replace(drawing, views=tuple(outside))
