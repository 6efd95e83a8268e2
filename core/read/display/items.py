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
    """The name of a layer or group, and the line style that the name suggests."""

    name: str
    style: Style


@dataclass(frozen=True, eq=False)
class Fill:
    """A filled area."""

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
    """An opaque area that hides what was painted before it."""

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
        """The stroke's style: that of its layer's name, or else that of its dashes."""
        return self.hint.style if self.hint else self.style

    @property
    def is_stroke(self) -> bool:
        """Whether the item is a line, arc or curve."""
        return isinstance(self.thing, Stroke)
