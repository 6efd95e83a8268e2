"""Figures as equations in the part's variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .equations import Expression, Values, place
from .figure import Figure
from .ties import Tie

_TRUE_TO = 1e-4  # mm: a length that is this close to its figure has it


class Tied(NamedTuple):
    """A figure with the value that it asks for, and the length that it measures, if any."""

    figure: Figure
    tie: Tie | None
    placed: bool = True  # its arrows gave the tie, and not just its value

    def miss(self, unit: float) -> Expression:
        """In mm, by how much the length exceeds the figure, whose unit has `unit` mm."""
        if self.tie is None or self.figure.kind == "count":
            return Expression()
        return self.tie.length - self.figure.value * self.figure.factor * unit

    def holds(self, values: Values, unit: float, room: float = _TRUE_TO) -> bool:
        """Whether the part has the figure's value."""
        return abs(self.miss(unit).at(values)) <= room


def wishes_of(tied: Iterable[Tied], unit: float) -> Iterator[Expression]:
    """The equations of some figures, in their order."""
    for each in tied:
        if each.tie:
            yield each.miss(unit)
            yield from each.tie.also


def measured(tied: Tied, values: Values, unit: float) -> Figure:
    """A figure with the value and the ends that it has for some values of the variables."""
    figure, tie = tied.figure, tied.tie
    if tie is None:
        return replace(figure, state="untied", ends=None, direction=None)
    if figure.kind == "thread":  # its circle may have any size
        figure = replace(figure, factor=tie.length.at(values) / (figure.value * unit))
    elif not tied.holds(values, unit):
        figure = replace(figure, value=round(tie.length.at(values) / figure.factor / unit, 9))
    ends = np.array([place(end, values) for end in tie.ends])
    return replace(figure, ends=ends, direction=tie.direction)
