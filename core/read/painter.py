"""Paths that are filled and stroked on a page, as SVG and PDF have them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.arrays import Floats
from .builder import STEPS_PER_TURN, SheetBuilder, check_numbers
from .display.items import Cover, Dot
from .display.regions import Region, both, region_of
from .styles import Style, style_of_dashes

CUBIC_STEPS = 24  # a quarter circle's chords then stay within 6e-4 of its radius
_T = np.linspace(0, 1, CUBIC_STEPS + 1)[:, None]
# (CUBIC_STEPS + 1, 4) from a cubic Bézier's controls to points along it
CUBIC = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])
WHITE = 0xFFFFFF
FAINT = 0.02  # the least contrast that shows, where black on white is 1
WHOLE_PAGE = 0.9  # of the page's area: a fill as large is the paper
PANEL = 0.005  # of the page's area: a fill as large is no mark, but a ground for other marks
THIN = 0.004  # of its perimeter squared: a fill with less area is a line, however long
MOST_PANELS = 50  # the latest, against which a line's colour is checked
ENDLESS_DASH = 0.1  # of the page's diagonal: dashes this long make a solid line
DOT = 0.1  # of the pen's width: a shorter stroke is a dot
UNSEEN = "lines that do not show"


class Conic(NamedTuple):
    """An arc of an ellipse, as `SheetBuilder.conic` takes it."""

    frame: Floats  # (3, 2)
    start: float
    sweep: float


# Each segment of a subpath is a line's (2, 2) ends, a cubic's (4, 2) controls, or a conic.
Subpath = Sequence[Floats | Conic]


class Paint(NamedTuple):
    """A colour as 0xRRGGBB, and how much of what is under it it hides."""

    colour: int
    opacity: float = 1.0


@dataclass(frozen=True)
class Brush:
    """How a path is painted. Lengths are in the sheet's unit."""

    stroke: Paint | None = None
    fill: Paint | None = None
    width: float = 0.0
    dashes: Sequence[float] = ()
    even_odd: bool = False
    capped: bool = True  # whether a stroke of no length leaves a dot


def points_of(segment: Floats | Conic) -> Floats:
    """(n, 2) points along a segment."""
    if isinstance(segment, Conic):
        steps = max(4, math.ceil(abs(segment.sweep) / math.tau * STEPS_PER_TURN))
        t = segment.start + np.linspace(0, segment.sweep, steps + 1)
        return np.c_[np.ones(len(t)), np.cos(t), np.sin(t)] @ segment.frame
    return CUBIC @ segment if len(segment) == 4 else segment


def rings_of(path: Sequence[Subpath]) -> list[Floats]:
    """The (n, 2) points along each subpath."""
    pieces = ([points_of(segment) for segment in subpath] for subpath in path if subpath)
    rings = [np.vstack([each[0][:1], *(piece[1:] for piece in each)]) for each in pieces]
    for ring in rings:
        check_numbers(ring)
    return rings


def contrast(paint: Paint, ground: int) -> float:
    """How well a paint shows on a colour, from 0 to 1."""
    apart = (abs((paint.colour >> bits & 255) - (ground >> bits & 255)) for bits in (0, 8, 16))
    return paint.opacity * max(apart) / 255


class Painter:
    """Puts paths on a sheet, and keeps track of the colours that they are seen against."""

    def __init__(self, builder: SheetBuilder, page: Region | None, paper: int = WHITE) -> None:
        self.builder, self.page, self.paper = builder, page, paper
        self._area = page.area if page else math.inf
        self._panels: list[tuple[Region, int]] = []

    def paint(self, path: Sequence[Subpath], brush: Brush) -> None:
        """Fill a path and then stroke it, within the builder's clip."""
        self.builder.margin = brush.width / 2
        stroke, fill = brush.stroke, brush.fill
        ground = self._ground(path) if self._panels else self.paper
        if fill and fill.opacity > FAINT:
            self._fill(rings_of(path), fill, brush, ground)
            ground = ground if self._panels else self.paper
        if not stroke:
            return
        on_own_fill = fill and fill.opacity == 1 and contrast(stroke, fill.colour) > FAINT
        if contrast(stroke, ground) > FAINT or (on_own_fill and stroke.opacity > FAINT):
            self.builder.colour = stroke.colour
            for subpath in filter(None, path):
                self._stroke(subpath, self._style(brush.dashes), brush)
            return
        self.builder.set_aside[UNSEEN] += 1
        if stroke.opacity == 1 and not brush.dashes and brush.width:
            tracks = [shapely.linestrings(ring) for ring in rings_of(path)]
            track = shapely.multilinestrings(tracks).buffer(brush.width / 2, quad_segs=2)
            self.builder.add(Cover(track, cuts=False))

    def _ground(self, path: Sequence[Subpath]) -> int:
        """The colour that a path lies on."""
        points = shapely.multipoints(np.vstack([np.empty((0, 2)), *rings_of(path)]))
        panels = reversed(self._panels[-MOST_PANELS:])
        under = (colour for panel, colour in panels if shapely.contains_properly(panel, points))
        return next(under, self.paper)

    def _fill(self, rings: list[Floats], fill: Paint, brush: Brush, ground: int) -> None:
        if not rings:
            return
        strength = contrast(fill, ground)
        large = np.ptp(np.vstack(rings), axis=0).prod() > PANEL * self._area
        if fill.opacity == 1 and (large or strength <= FAINT):
            region = both(both(self.page, self.builder.clip), region_of(rings, brush.even_odd))
            area = region.area if region else 0.0
            panel = area > PANEL * self._area and area > THIN * shapely.length(region) ** 2
            if area > WHOLE_PAGE * self._area:
                self.paper, self._panels, strength = fill.colour, [], 0.0
            elif panel and (self._panels or strength > FAINT):
                shapely.prepare(region)
                self._panels.append((region, fill.colour))
            if area and (strength <= FAINT or panel):
                self.builder.add(Cover(region))
        if strength > FAINT:
            self.builder.colour = fill.colour
            outlined = bool(brush.stroke and brush.stroke.opacity > FAINT)
            self.builder.fill(*rings, even_odd=brush.even_odd, outlined=outlined)

    def _style(self, dashes: Sequence[float]) -> Style:
        endless = dashes and dashes[0] > ENDLESS_DASH * math.sqrt(2 * self._area)
        return "visible" if endless else style_of_dashes(dashes)

    def _stroke(self, subpath: Subpath, style: Style, brush: Brush) -> None:
        builder = self.builder
        run: list[Floats] = []
        for segment in subpath:
            if not isinstance(segment, Conic) and len(segment) == 2:
                run.append(segment)
                continue
            self._run(run, style, brush.width)
            run = []
            if isinstance(segment, Conic):
                builder.conic(*segment, style, brush.width)
            else:
                builder.polyline(CUBIC @ segment, style, brush.width)
        self._run(run, style, brush.width)
        alone = brush.capped and len(run) == len(subpath) <= 2
        if alone and math.dist(*run[0]) <= DOT * brush.width:
            builder.add(Dot(run[0].mean(0)), style, brush.width)

    def _run(self, lines: list[Floats], style: Style, width: float) -> None:
        if lines:
            self.builder.polyline(
                np.array([lines[0][0], *(line[1] for line in lines)]), style, width
            )
