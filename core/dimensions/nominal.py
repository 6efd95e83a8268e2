"""The round sizes that a part is taken to have where the sheet prints none."""

from __future__ import annotations

from collections.abc import Iterator

from ..model.drawing import Drawing
from ..notation.threads import INCH
from ..notation.tokens import tokens_of
from .equations import Expression
from .skeleton import Skeleton

_STEPS = (1.0, 0.5, 0.1)  # mm: a round size is a multiple of one of these
_INCH_STEPS: tuple[float, ...] = (INCH / 16, INCH / 100)
_LONGEST = 24  # characters
_LEAST_STEP = 1.5  # times the ink's error: any size is near a multiple of a smaller step


def nominal_sizes(
    skeleton: Skeleton, drawing: Drawing, ink: float, arcs: bool
) -> Iterator[Expression]:
    """The equations for each extent, diameter and chamfer that is off by less than the `ink`.

    It is off from a number that the sheet prints anywhere, or else from a round one. The radii of
    `arcs` may count too.
    """
    steps = _INCH_STEPS if drawing.figure_unit == INCH else _STEPS
    steps, printed = tuple(e for e in steps if e >= _LEAST_STEP * ink), _printed(drawing)
    lengths = [high.place - low.place for low, high in filter(None, map(skeleton.bounds, range(3)))]
    sizes = sorted(skeleton.sizes, key=lambda each: (each.kind != "circle", each.value))
    shown = (each for each in sizes if each.shown is not None and not each.members)
    shown = (each for each in shown if arcs or each.kind != "arc")
    lengths += [each.length * (1 if each.kind == "chamfer" else 2) for each in shown]
    for length in lengths:
        value = length.at(skeleton.start)
        options = [(min(sorted(printed), key=lambda each: abs(each - value), default=0.0), ink)]
        options += [(step * round(value / step), ink / 2) for step in steps]
        if nominal := next((each for each, room in options if abs(value - each) <= room), 0.0):
            yield length - nominal


def _printed(drawing: Drawing) -> set[float]:
    """In mm, the figures in the sheet's short texts. A long one is rather about something else."""
    facts, sheet = [view.facts for view in drawing.views], drawing.sheet
    texts = {each.text for own in facts for each in own.dimensions}
    texts |= {each.text for own in facts for each in own.leaders}
    texts |= {each.text for each in sheet.labels if len(each.text) <= _LONGEST} if sheet else set()
    tokens = (token for text in texts for token in tokens_of(text) if token.kind == "figure")
    return {each.value * each.millimetres(drawing.figure_unit) for each in tokens}
