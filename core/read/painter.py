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
from .display.regions import Region, intersected, region_of
from .styles import Style, style_of_dashes

CUBIC_STEPS = 24  # a quarter circle's chords then stay within 6e-4 of its radius
_T = np.linspace(0, 1, CUBIC_STEPS + 1)[:, None]
# (CUBIC_STEPS + 1, 4) from a cubic Bézier's controls to points along it
CUBIC = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])
WHITE = 0xFFFFFF
LEAST_CONTRAST = 0.02  # that shows, where black on white is 1; tuned
PAPER_SHARE = 0.9  # of the page: a larger fill is the paper's colour; tuned
PANEL_SHARE = 0.005  # of the page: a larger fill is a panel behind other marks; tuned
LEAST_COMPACTNESS = 0.004  # area over perimeter squared; with less, a fill is a line
MOST_PANELS = 50  # only the latest so many are checked for a line's background
SOLID_DASH_SHARE = 0.1  # of the page's diagonal: longer dashes are a solid line; tuned
DOT_LENGTH = 0.1  # pen widths: a shorter stroke is a dot; tuned
INVISIBLE = "lines that do not show"


class Conic(NamedTuple):
    """An arc of an ellipse, as `SheetBuilder.conic` takes it."""

    frame: Floats  # (3, 2)
    start: float
    sweep: float


# Each segment of a subpath is a line's (2, 2) ends, a cubic's (4, 2) controls, or a conic.
Subpath = Sequence[Floats | Conic]


class Paint(NamedTuple):
    """A colour as 0xRRGGBB, and its opacity from 0 to 1."""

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
    """The contrast between a paint and a background colour, from 0 to 1."""
    apart = (abs((paint.colour >> bits & 255) - (ground >> bits & 255)) for bits in (0, 8, 16))
    return paint.opacity * max(apart) / 255


class Painter:
    """Puts paths on a sheet, and keeps track of the background colours behind them."""

    def __init__(self, builder: SheetBuilder, page: Region | None, paper: int = WHITE) -> None:
        self.builder, self.page, self.paper = builder, page, paper
        self._area = page.area if page else math.inf
        self._panels: list[tuple[Region, int]] = []

    def paint(self, path: Sequence[Subpath], brush: Brush) -> None:
        """Fill a path and then stroke it, within the builder's clip."""
        self.builder.margin = brush.width / 2
        stroke, fill = brush.stroke, brush.fill
        ground = self._background(path) if self._panels else self.paper
        if fill and fill.opacity > LEAST_CONTRAST:
            self._fill(rings_of(path), fill, brush, ground)
            ground = ground if self._panels else self.paper
        if not stroke:
            return
        on_own_fill = fill and fill.opacity == 1 and contrast(stroke, fill.colour) > LEAST_CONTRAST
        if contrast(stroke, ground) > LEAST_CONTRAST or (
            on_own_fill and stroke.opacity > LEAST_CONTRAST
        ):
            self.builder.colour = stroke.colour
            for subpath in filter(None, path):
                self._stroke(subpath, self._style(brush.dashes), brush)
            return
        self.builder.set_aside[INVISIBLE] += 1
        if stroke.opacity == 1 and not brush.dashes and brush.width:
            tracks = [shapely.linestrings(ring) for ring in rings_of(path)]
            track = shapely.multilinestrings(tracks).buffer(brush.width / 2, quad_segs=2)
            self.builder.add(Cover(track, cuts=False))

    def _background(self, path: Sequence[Subpath]) -> int:
        """The colour behind a path."""
        points = shapely.multipoints(np.vstack([np.empty((0, 2)), *rings_of(path)]))
        panels = reversed(self._panels[-MOST_PANELS:])
        under = (colour for panel, colour in panels if shapely.contains_properly(panel, points))
        return next(under, self.paper)

    def _fill(self, rings: list[Floats], fill: Paint, brush: Brush, ground: int) -> None:
        if not rings:
            return
        strength = contrast(fill, ground)
        large = np.ptp(np.vstack(rings), axis=0).prod() > PANEL_SHARE * self._area
        if fill.opacity == 1 and (large or strength <= LEAST_CONTRAST):
            region = intersected(
                intersected(self.page, self.builder.clip), region_of(rings, brush.even_odd)
            )
            area = region.area if region else 0.0
            panel = (
                area > PANEL_SHARE * self._area
                and area > LEAST_COMPACTNESS * shapely.length(region) ** 2
            )
            if area > PAPER_SHARE * self._area:
                self.paper, self._panels, strength = fill.colour, [], 0.0
            elif panel and (self._panels or strength > LEAST_CONTRAST):
                shapely.prepare(region)
                self._panels.append((region, fill.colour))
            if area and (strength <= LEAST_CONTRAST or panel):
                self.builder.add(Cover(region))
        if strength > LEAST_CONTRAST:
            self.builder.colour = fill.colour
            outlined = bool(brush.stroke and brush.stroke.opacity > LEAST_CONTRAST)
            self.builder.fill(*rings, even_odd=brush.even_odd, outlined=outlined)

    def _style(self, dashes: Sequence[float]) -> Style:
        endless = dashes and dashes[0] > SOLID_DASH_SHARE * math.sqrt(2 * self._area)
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
        if alone and math.dist(*run[0]) <= DOT_LENGTH * brush.width:
            builder.add(Dot(run[0].mean(0)), style, brush.width)

    def _run(self, lines: list[Floats], style: Style, width: float) -> None:
        if lines:
            self.builder.polyline(
                np.array([lines[0][0], *(line[1] for line in lines)]), style, width
            )
