"""Figures as equations in the part's variables."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .equations import Expression, Values, combined, place
from .figure import Figure
from .ties import Tie

_TRUE_TO = 1e-4  # mm: a length that is this close to its figure has it


class Tied(NamedTuple):
    """A figure with the value that it asks for, and the length that it measures, if any."""

    figure: Figure
    tie: Tie | None
    placed: bool = True  # its arrows gave the tie, and not just its value

    def misses(self, unit: float) -> list[Expression]:
        """In mm, by how much the part exceeds the figure, whose unit has `unit` mm."""
        figure, tie = self.figure, self.tie
        if tie is None or figure.kind == "count":
            return []
        if figure.kind == "angle":
            angle = math.radians(figure.value * figure.factor)
            return [combined(legs, (-math.sin(angle), math.cos(angle))) for legs in tie.legs]
        return [tie.length - figure.value * figure.factor * unit]

    def holds(self, values: Values, unit: float) -> bool:
        """Whether the part has the figure's value."""
        return all(abs(each.at(values)) <= _TRUE_TO for each in self.misses(unit)[:1])

    def measure(self, values: Values, unit: float) -> float:
        """The value that the figure would have to have."""
        assert self.tie is not None
        if self.tie.legs:
            run, rise = place(self.tie.legs[0], values)
            return round(math.degrees(math.atan2(rise, run)) / self.figure.factor, 9)
        return round(self.tie.length.at(values) / self.figure.factor / unit, 9)


def wishes_of(tied: Iterable[Tied], unit: float) -> Iterator[Expression]:
    """The equations of some figures, in their order."""
    for each in tied:
        yield from each.misses(unit)
        yield from each.tie.also if each.tie else ()


def measured(tied: Tied, values: Values, unit: float) -> Figure:
    """A figure with the value and the ends that it has for some values of the variables."""
    figure, tie = tied.figure, tied.tie
    if tie is None:
        return replace(figure, state="untied", ends=None, direction=None)
    if figure.kind == "thread":  # its circle may have any size
        figure = replace(figure, factor=tie.length.at(values) / (figure.value * unit))
    elif not tied.holds(values, unit):
        figure = replace(figure, value=tied.measure(values, unit))
    ends = np.array([place(end, values) for end in tie.ends])
    return replace(figure, ends=ends, direction=tie.direction)
