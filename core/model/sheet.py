"""What a file holds, whatever its format."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints
from .facts import Dimension, Leader
from .statements import Statement
from .stroke import Stroke

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8, "pt": 25.4 / 72}
PIXEL = "px"  # the unit of a picture. Its size in mm is 0 if the file gives no resolution
INK_GREY = 170  # of 255: a darker pixel of a picture is ink

# The roles of strokes that later stages read. The report counts what is set aside by role.
CENTRE = "centre lines"
THIN = "thread and tangent lines"
THIN_LINES = "thin lines"
LOOSE = "loose lines"
DIMENSION = "dimension lines"
HATCHING = "hatching"
FRAME = "frame lines"
THREAD = "thread arcs"
CUTTING = "cutting lines"
BREAK = "break lines"
OVERLAID = "detail circles"
SYMMETRY = "symmetry signs"


@dataclass(frozen=True, eq=False)
class Label:
    """One line of text, as plain characters."""

    text: str
    point: Floats  # (2,) near its middle
    height: float
    angle: float = 0.0  # of its baseline, in radians
    width: float = 0.0  # along its baseline; 0 if it is not known
    recognised: bool = False  # from pixels or outlines, so that it may be misread
    guesses: tuple[str, ...] = ()  # what else it may then say, the likeliest first
    doubted: bool = False  # whether it was hard to read, or is one of those guesses


@dataclass(frozen=True, eq=False)
class Picture:
    """The straightened picture from which a sheet was traced."""

    grey: Ints  # (rows, columns) uint8, top row first
    box: Floats  # (2, 2) its lowest and highest corner in the file's coordinates
    # (rows, columns, 2) of 255, at a size of its own: how likely a visible and a hidden edge are
    edges: Ints | None = None

    def is_dark(self, points: Floats) -> Bools:
        """Whether there is ink at each of (n, 2) points of the file, or in a pixel beside it."""
        return self._around(self.grey, points).min(1) < INK_GREY

    def likelihoods(self, points: Floats) -> Floats:
        """(n, 2) from 0 to 1, how likely a visible and a hidden edge are at some points."""
        if self.edges is None:
            return np.ones((len(points), 2))
        return self._around(self.edges, points).max(1) / 255

    def _around(self, pixels: Ints, points: Floats) -> Ints:
        """The nine pixels at each point."""
        shape = np.array(pixels.shape[:2])
        shares = (points - self.box[0]) / np.ptp(self.box, axis=0)
        spots = (np.c_[1 - shares[:, 1], shares[:, 0]] * shape).astype(int)
        around = (spots[:, None] + np.argwhere(np.ones((3, 3))) - 1).clip(0, shape - 1)
        return pixels[around[..., 0], around[..., 1]]


@dataclass(frozen=True, eq=False)
class Sheet:
    """One page in the file's coordinates, y upward. A curve may still have corners."""

    strokes: tuple[Stroke, ...]  # those that may be edges of the part
    widths: Floats  # (strokes,) of the pen in any one unit; 0 if not given
    unit: str = ""  # the name of the coordinates' unit; empty if the file does not say
    millimetres: float = 1.0  # in that unit
    rounding: float = 0.0  # the step to which coordinates were rounded, if it is known
    labels: tuple[Label, ...] = ()
    dimensions: tuple[Dimension, ...] = ()
    fills: tuple[Floats, ...] = ()  # (n, 2) outlines of filled shapes, such as arrowheads
    # for each hatched area its (n, 2) rings; a point is hatched if an odd number surround it
    hatches: tuple[tuple[Floats, ...], ...] = ()
    marks: dict[str, tuple[Stroke, ...]] = field(default_factory=dict)  # other strokes, by role
    set_aside: dict[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    name: str = ""  # of the file, without its suffix
    to_file: Floats = field(default_factory=lambda: np.eye(2, 3))  # (2, 3) affine
    picture: Picture | None = None
    doubts: tuple[str, ...] = ()  # sentences on why no solid from it may be called exact
    traced: bool = False  # whether any strokes were fitted to pixels
    shaded: tuple[Floats, ...] = ()  # (2, 2) the boxes of the shaded views that were traced
    colours: Ints | None = None  # (strokes,) equal numbers for equal colours, if they are known
    leaders: tuple[Leader, ...] = ()
    pages: int = 1  # in the file
    on_paper: bool = True  # whether the unit is a page's, and not just what a header claims
    viewport_scale: float = 0.0  # sheet units to one of the model, if viewports show the model
    statements: tuple[Statement, ...] = ()  # those that are neither dimensions nor leaders

    @property
    def annotation_texts(self) -> list[str]:
        """The words of its dimensions and leaders."""
        return [each.text for each in self.dimensions] + [each.text for each in self.leaders]
