"""A drawing as the engine sees it: views of strokes, in the part's own millimetres."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.arrays import Floats
from .facts import Assumption, Cut, Facts, Rib
from .sheet import Sheet
from .stroke import Stroke
from .tolerances import Tolerances

# axis -> the two axes that a view along it shows, as its (u, v)
ACROSS = ((1, 2), (0, 2), (0, 1))
# The standard views: the axis that each looks along, and the end at which the viewer stands
VIEWPOINTS = {
    "front": (1, -1),
    "top": (2, 1),
    "right": (0, 1),
    "left": (0, -1),
    "bottom": (2, -1),
    "back": (1, 1),
}
_BLOT = 4  # times the error of tracing: about two widths of the pen
_SECTION_INSET = 3e-4  # of the part's length: how far behind its plane a section is cut


def viewpoint(name: str) -> tuple[int, int]:
    """The axis and the side of the standard view that a person means by a name."""
    return VIEWPOINTS[name.split()[0]]


def standard_name(axis: int, side: int) -> str:
    """The name of the standard view from one end of an axis."""
    return next(name for name, own in VIEWPOINTS.items() if own == (axis, side))


def frame_from(axis: int, side: int) -> Floats:
    """The (3, 3) frame of the view from one end of an axis."""
    return np.eye(3)[[*ACROSS[axis], axis]] * [[1], [1], [side]]


@dataclass(frozen=True, eq=False)
class View:
    """The strokes that are seen from one direction, in the part's mm."""

    name: str  # a label for people, such as "front" or "front A-A"
    strokes: tuple[Stroke, ...]
    # (3, 3) the view's u, its v and the direction towards the viewer, in the part's axes. Views
    # from opposite sides share their u and v, so this is a rotation or a mirrored one.
    frame: Floats
    # (2, 3) affine map from (u, v, 1) back to the file's coordinates
    to_file: Floats = field(default_factory=lambda: np.eye(2, 3))
    facts: Facts = Facts()
    cuts: tuple[Cut, ...] = ()  # of a section
    ribs: tuple[Rib, ...] = ()  # that a section shows uncut
    page: int = 0  # its index in the drawing's `pages`

    @staticmethod
    def standard(name: str, strokes: Iterable[Stroke], *more: Any) -> View:
        """The view that a person has named, such as "top" or "left B-B"."""
        return View(name, tuple(strokes), frame_from(*viewpoint(name)), *more)

    @cached_property
    def axis(self) -> int:
        """The axis that the view looks along."""
        return int(np.abs(self.frame[2]).argmax())

    @cached_property
    def side(self) -> int:
        """+1 if the viewer stands at the high end of the axis, else -1."""
        return 1 if self.frame[2, self.axis] > 0 else -1

    @property
    def across(self) -> list[int]:
        """The axes of u and v."""
        return list(ACROSS[self.axis])

    def removed(self, size: Floats) -> Iterator[Floats]:
        """The (2, 3) boxes that a section takes from a part of some size."""
        for cut in self.cuts:
            box = np.array([-size, 2 * size])
            box[:, self.across] = cut.window.clip(*box[:, self.across])
            # Cut slightly behind the plane: rounding would decide on a face that lies in it.
            box[int(self.side < 0), self.axis] = cut.level - self.side * _SECTION_INSET * size.max()
            yield box


@dataclass(frozen=True)
class Break:
    """Length that a broken view leaves out, along the sheet's x or y."""

    axis: int
    at: float
    length: float

    def stretched(self, points: Floats) -> Floats:
        """Where (..., 2) points of the sheet lie once that length is put back."""
        beyond = points[..., self.axis, None] > self.at
        return points + beyond * self.length * np.eye(2)[self.axis]

    def closed(self, points: Floats) -> Floats:
        """The inverse of `stretched`."""
        left_out = (points[..., self.axis, None] - self.at).clip(0, self.length)
        return points - left_out * np.eye(2)[self.axis]

    @staticmethod
    def applied(breaks: Iterable[Break], points: Floats) -> Floats:
        """The points stretched by each break in turn."""
        for each in breaks:
            points = each.stretched(points)
        return points


@dataclass(frozen=True, eq=False)
class BendLine:
    """The middle of a bend on a flat pattern."""

    ends: Floats  # (2, 2)
    angle: float  # in radians from flat; positive towards the viewer
    radius: float | None  # on the inside, if it is stated


@dataclass(frozen=True, eq=False)
class FlatPattern:
    """A sheet-metal part before it is bent."""

    blank: Drawing  # one view from the top, as deep as the sheet is thick
    bends: tuple[BendLine, ...]
    k_factor: float = 0.0  # the neutral layer's depth over the thickness, if it is stated


@dataclass(frozen=True, eq=False)
class Drawing:
    """The views of one part. The part's lowest corner is at the origin."""

    views: tuple[View, ...]
    size: Floats  # (3,) the part's extent
    tolerance: float  # coordinates of strokes without slack agree this closely
    unit: str = "mm"  # of the file's coordinates
    scale: float = 1.0  # drawn size over real size
    angle: str = "third"
    set_aside: dict[str, int] = field(default_factory=dict)  # kind of clutter -> how many
    notes: tuple[str, ...] = ()  # sentences on how the sheet was read
    doubts: tuple[str, ...] = ()  # sentences on why no solid from it may be called exact
    noise: float = 0.0  # how far its lines were moved, at most, to make them agree
    dimensioned: bool = False  # it has annotation, which may state more than its lines show
    figure_unit: float = 1.0  # mm in one unit of the figures that are written on it
    form: str = ""  # "plate" or "turned", where one view is all that there is
    assumptions: tuple[Assumption, ...] = ()  # those made in reading the sheet
    breaks: tuple[Break, ...] = ()  # in the sheet's coordinates
    sheet: Sheet | None = None  # the annotated sheet, if the drawing comes from one
    pages: tuple[Sheet, ...] = ()  # every annotated sheet that has one of its views
    wall: float = 0.0  # the thickness in mm of the sheet metal that a note says it is bent from
    flat_patterns: tuple[FlatPattern, ...] = ()  # one for each scale that it may be drawn to
    remarks: tuple[str, ...] = ()  # sentences that a result's message must have
    # the strokes of each figure that may be a pictorial view, in its sheet's coordinates
    pictorials: tuple[tuple[Stroke, ...], ...] = ()

    @property
    def stroke_count(self) -> int:
        """The number of strokes in all the views."""
        return sum(len(view.strokes) for view in self.views)

    @cached_property
    def stroke_length(self) -> float:
        """The length of all the views' strokes."""
        return sum(stroke.length for view in self.views for stroke in view.strokes)

    @property
    def has_ribs(self) -> bool:
        """Whether any section is read as showing ribs uncut."""
        return any(view.ribs for view in self.views)

    @cached_property
    def tolerances(self) -> Tolerances:
        """The tolerances for this size and accuracy."""
        return Tolerances.of(self.size, self.tolerance)

    @property
    def is_traced(self) -> bool:
        """Whether any of its lines were fitted to pixels."""
        return any(page.traced for page in self.pages)

    @property
    def reach(self) -> float:
        """How far a solid's line may lie from its stroke. Tracing adds its own error."""
        return self.tolerances.reach + self.noise / 2 * self.is_traced

    @property
    def blot(self) -> float:
        """The size below which a traced feature is no more than a blot of ink; 0 if none is."""
        return _BLOT * self.noise * self.is_traced

    @property
    def diagonal(self) -> float:
        """The diagonal of the part's bounding box."""
        return self.tolerances.diagonal
