"""Which drawings are cut into cells, which are machined, and whose solid is believed."""

from __future__ import annotations

from dataclasses import replace

from ..machining import Machined, mismatch_of
from ..model.drawing import Drawing
from ..views.sections import seen_through
from .solution import Solution

# These are mismatches, as shares of the drawn lines.
_CLOSE = 0.015  # no other way is tried for so little
_FAIR = 0.03  # cells seldom do better on rough lines
_POOR = 0.15  # nor than this, where callouts have told what they cannot read
_FAR = 0.14  # by which a rough machined solid must agree better than one from cells
_CLEARLY = 0.7  # times the other's: what the less welcome of two solids must reach
_CELLS_SHARE = 0.3  # of the effort, for the cells of a sheet that has been machined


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
    return bool(machined.dashed) and machined.cost > (_POOR if machined.called_out else _FAIR)


def cells_share(machined: Machined | None) -> float:
    """The share of the effort that cells may have: all, if they are the likelier way."""
    if machined is None or (machined.cost > _FAIR and not machined.drawing.noise):
        return 1.0
    return _CELLS_SHARE


def machining_may_improve(solution: Solution, drawing: Drawing) -> bool:
    """Whether the solid that cells gave is far enough from a drawing for another to be sought."""
    return bool(solution.faults) and mismatch_of(solution.mesh, drawing) > _CLOSE


def prefers_cells(solution: Solution, drawing: Drawing, machined: Machined) -> bool:
    """Whether the solid that cells gave for a drawing is likelier the part than the machined."""
    if solution.scores and not any(solution.scores):  # it could not be checked
        return False
    if not solution.faults or solution.status == "repaired" and not machined.called_out:
        return True
    own = mismatch_of(solution.mesh, drawing)
    if solution.primitives[0].kind == "mesh":  # which cannot be edited
        return own < _CLEARLY * machined.cost
    return _CLEARLY * own < machined.cost + _CLOSE / 2


def replaces(machined: Solution | None, found: Solution) -> bool:
    """Whether a machined solid should take the place of what cells found in bare views.

    Cells follow such lines closely, so even one mesh is mostly nearer the part than it looks.
    """
    if machined is None or not any(found.scores):
        return machined is not None
    gain = machined.agreement - found.agreement
    return gain > _FAR or (gain > 0 and machined.agreement > 1 - _FAIR)


def for_cells(drawing: Drawing) -> Drawing:
    """The drawing without its sections; or, where it needs one, with that taken as see-through."""
    outside = [view for view in drawing.views if not view.cuts]
    for view in drawing.views:
        if view.axis not in {other.axis for other in outside}:
            outside.append(seen_through(view, drawing))
    return replace(drawing, views=tuple(outside))
