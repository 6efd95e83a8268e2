"""Whether the solid bears out a note, or any words that are no callout of a drawn circle."""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.drawing import View
from ...model.statements import Statement
from ...notation.callouts import parse_callout
from ...notation.lengths import read_length
from ...notation.notes import Demand, demands_of
from ...notation.tokens import tokens_of
from ...strokes.measures import offsets_to_nearest, shapes_of
from .holes import checked_anywhere
from .inspection import Inspection

EDGE_BREAK = 0.002  # of the diagonal: a smaller radius or chamfer is a finish, and not shape


def checked_words(statement: Statement, view: View, part: Inspection) -> list[Statement]:
    """A statement with its state, and its count if it has one; nothing if it is about no shape."""
    if statement.kind == "symmetry":
        k = int(np.ptp(statement.points, axis=0).argmin())
        symmetric = part.is_symmetric(view.across[k], float(statement.points[0, k]))
        return [statement.met() if symmetric else statement.broken("the part is not symmetric")]
    demands = demands_of(statement.text, pointing=statement.kind != "note")
    if [demand.kind for demand in demands] == ["hole"]:
        return _checked_hole(statement, part)
    if not demands and statement.kind != "note":
        demands = _bare_sizes(statement.text)
    if any(demand.kind == "other" for demand in demands):
        return [statement.not_understood()]
    pointing = statement.kind != "note"
    for demand in demands:
        if demand.kind == "radius" and pointing and not _on_edge(statement, view, part):
            demand = demand._replace(kind="size")  # of a pitch circle, or in a detail
        if reason := _fault(demand, part):
            unplaced = demand.kind == "size"
            return [statement.not_understood(reason) if unplaced else statement.broken(reason)]
    return [statement.met()] * bool(demands)


def _on_edge(statement: Statement, view: View, part: Inspection) -> bool:
    """Whether a leader points at one of a view's strokes."""
    tip = shapely.Point(statement.points[0])
    return bool(shapely.dwithin(shapes_of(view.strokes), tip, 2 * part.ink).any())


def _bare_sizes(text: str) -> list[Demand]:
    """The figure of a dimension whose ends were not found."""
    length = read_length(text)
    return [Demand("size", length.figure)] if length else []


def _checked_hole(statement: Statement, part: Inspection) -> list[Statement]:
    """A diameter or a thread, wherever the part has it."""
    if found := checked_anywhere(statement, part):
        return found
    steps = parse_callout(statement.text, (), part.drawing.figure_unit).steps
    if not any(step.through or step.angle or (step.depth and not step.tapped) for step in steps):
        # A shaft or a bore that only a side view shows
        tokens = tokens_of(statement.text)
        sizes = [part.millimetres(step.figure) for step in steps if step.figure]
        sizes += [(token.thread.major, part.ink) for token in tokens if token.thread.major]
        if all(part.has_size(*size) for size in sizes):
            return [statement.met()]
    return [statement.broken("the part has no such hole or shaft")]


def _fault(demand: Demand, part: Inspection) -> str:
    """How the part fails a demand; empty if it does not."""
    if demand.figure is None:
        return "" if any(map(part.is_symmetric, range(3))) else "the part is not symmetric"
    length, room = part.millimetres(demand.figure)
    size = part.in_figures(length)
    if demand.kind in ("radius", "chamfer"):
        if length < EDGE_BREAK * part.drawing.diagonal:
            return ""
        room = min(room, length / 4)
        drawn = part.radii if demand.kind == "radius" else _chamfers(part)
        if abs(offsets_to_nearest(np.array([length]), drawn)[0]) > room:
            return f"no {demand.kind} of {size} is drawn"
        return ""
    if demand.kind == "depth":
        return "" if part.has_depth(length, room) else f"nothing in the part is {size} deep"
    what = f"is {size} thick" if demand.kind == "thickness" else f"measures {size}"
    return "" if part.has_size(length, room) else f"nothing in the part {what}"


def _chamfers(part: Inspection) -> Floats:
    """The sorted sizes that slanted lines, or two circles about one axis, may give a chamfer."""
    rings = [np.diff(axis.radii) for axis in part.axes]
    return np.unique(np.concatenate([part.slants.ravel(), *rings]))
