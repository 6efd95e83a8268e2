"""Whether a dimension's figure is the size that the solid has there."""

from __future__ import annotations

import numpy as np

from ...model.drawing import View
from ...model.facts import Dimension
from ...model.statements import Statement
from ...notation.callouts import CORE
from ...notation.lengths import read_length
from ...notation.tokens import Token, kinds_of
from .inspection import Inspection


def checked_dimension(
    dimension: Dimension, view: View, part: Inspection, is_callout: bool
) -> Statement:
    """A view's dimension as a statement. One that `is_callout` may point at any step of a hole."""
    assert dimension.ends is not None
    statement = Statement("dimension", dimension.text, dimension.ends)
    length = read_length(dimension.text, on_dimension=True)
    figure = length.figure if length else Token("figure", "", dimension.stated)
    stated, room = part.millimetres(figure)
    measured, is_overall = _measured(dimension, view, part)
    low, high, kinds = stated - room, stated + room, kinds_of(dimension.text)
    if dimension.prefix == "M":
        low = CORE[0] * stated
    elif "limit" in kinds:
        low, high = (0.0, high) if "max" in dimension.text.lower() else (low, np.inf)
    # 3 x 20 may be three lengths of 20, or their sum. A diameter may be drawn to its centre.
    shares = [1.0, 1 / length.count if length and length.count else 1.0]
    shares += [2.0] * (dimension.prefix == "⌀" and "nts" not in kinds and not is_overall)
    if any(low <= share * measured <= high for share in shares):
        return statement.met()
    # A figure that only stands near this dimension still has its size somewhere in the part.
    if (is_callout and dimension.prefix == "⌀" and part.has_diameter(stated, room)) or (
        not dimension.tied and part.has_size(stated, room)
    ):
        return statement.met()
    reason = f"the part measures {part.in_figures(measured)} there"
    return statement.broken(reason)


def _measured(dimension: Dimension, view: View, part: Inspection) -> tuple[float, bool]:
    """The length in mm between a dimension's ends, and whether that is across the whole part."""
    assert dimension.ends is not None
    along = int(np.ptp(dimension.ends, axis=0).argmax())
    axis, drawing = view.across[along], part.drawing
    ends = np.sort(dimension.ends[:, along]) - (0, drawing.size[axis])
    square = np.ptp(dimension.ends[:, 1 - along]) < part.ink
    if square and dimension.prefix != "R" and np.abs(ends).max() < drawing.tolerances.sloppy / 3:
        return float(np.ptp(part.mesh.vertices[:, axis])), True
    return dimension.drawn, False
