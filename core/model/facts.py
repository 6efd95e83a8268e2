"""What a sheet says of a view besides its edges, and what had to be assumed."""

from __future__ import annotations

from dataclasses import dataclass

from ..geometry.arrays import Floats
from .statements import Statement


@dataclass(frozen=True, eq=False)
class Dimension:
    """A length as it is drawn, in the file's unit, and the figure written on it."""

    drawn: float
    stated: float
    ends: Floats | None = None  # (2, 2) `drawn` apart, in the direction that is measured
    prefix: str = ""  # "⌀", "R", "M" for a thread, or none
    text: str = ""  # all that is written on it
    tied: bool = False  # the figure surely belongs to this line, and is not just near it


@dataclass(frozen=True, eq=False)
class Leader:
    """A text, and the point that its arrow marks."""

    tip: Floats  # (2,)
    text: str  # may have several lines


@dataclass(frozen=True, eq=False)
class CuttingLine:
    """Where a section is taken, as drawn on another view."""

    letter: str
    points: Floats  # (n, 2) its corners
    heading: Floats  # (2,) the unit direction in which the section looks


@dataclass(frozen=True, eq=False)
class Facts:
    """The annotation of one view, in the coordinates of its strokes."""

    leaders: tuple[Leader, ...] = ()
    dimensions: tuple[Dimension, ...] = ()
    cutting_lines: tuple[CuttingLine, ...] = ()
    hatching: tuple[Floats, ...] = ()  # (n, 2) rings; an odd number surround a hatched point
    letter: str = ""  # of a section that has a caption
    threads: tuple[Floats, ...] = ()  # (2,) centres of the threads that are seen end-on
    centre_lines: tuple[Floats, ...] = ()  # (2, 2) ends
    statements: tuple[Statement, ...] = ()  # all else that the sheet says of the part's shape
    shaded: bool = False  # it is a picture of the faces, in which only the outline surely shows


@dataclass(frozen=True, eq=False)
class Cut:
    """One plane of a section. Material in front of it, within its window, is removed."""

    window: Floats  # (2, 2) lowest and highest corner in the view
    level: float  # on the axis that the view looks along


@dataclass(frozen=True, eq=False)
class Rib:
    """A thin wall that a section cuts lengthwise, and so leaves unhatched."""

    face: Floats  # (n, 2) as the section shows it
    outline: Floats  # (n, 2) the face, extended into the material that it stands on
    span: tuple[float, float]  # on the axis that the section looks along


@dataclass(frozen=True)
class Assumption:
    """A choice that no view or note settles."""

    message: str
    view: str = ""
    points: tuple[tuple[float, float], ...] = ()  # its places in that view
    # An alternative to offer, if any: its label, and the settings that give it
    alternative: str = ""
    settings: tuple[tuple[str, str | float], ...] = ()
