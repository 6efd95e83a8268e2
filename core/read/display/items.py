"""The entries of a display list."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from ...geometry.arrays import Floats
from ...model.stroke import Stroke
from ..styles import Style
from .regions import Region

EDGES = ("visible", "hidden")  # the styles of strokes that may be edges of the part


class Hint(NamedTuple):
    """The name of a layer or group, and what it says of the lines there."""

    name: str
    style: Style


@dataclass(frozen=True, eq=False)
class Fill:
    """An inked area."""

    rings: tuple[Floats, ...]  # (n, 2) each
    even_odd: bool = True
    outlined: bool = False  # whether its edge is stroked as well


@dataclass(frozen=True, eq=False)
class Hatch:
    """A hatched area."""

    rings: tuple[Floats, ...]  # (n, 2) each


@dataclass(frozen=True, eq=False)
class Dot:
    """The mark of a pen that did not move."""

    point: Floats  # (2,)


@dataclass(frozen=True, eq=False)
class Cover:
    """Blanks what was painted before it."""

    region: Region
    cuts: bool = True  # False for a pen's track, which hides only the lines that it follows


class Item(NamedTuple):
    """One thing that is painted, and the state that it is painted in."""

    thing: Any  # one of the above, or a Stroke, Label, Dimension, Leader or Statement
    clip: Region | None = None
    style: Style = "visible"  # by its dashes
    width: float = 0.0  # of the pen
    colour: int = 0
    hint: Hint | None = None
    margin: float = 0.0  # how far its ink reaches to each side, in the sheet's unit

    @property
    def role(self) -> Style:
        """What a stroke is taken for. A name wins over dashes."""
        return self.hint.style if self.hint else self.style

    @property
    def is_stroke(self) -> bool:
        """Whether it is a line, arc or curve."""
        return isinstance(self.thing, Stroke)
