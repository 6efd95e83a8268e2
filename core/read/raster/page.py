"""A whole sheet from its picture."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...errors import ReadError
from ...geometry.arrays import Floats, Ints
from ...model.clock import Clock
from ...model.sheet import Picture, Sheet
from ..lettering.words import Words, erase, find_words
from .bitmap import WORKING_PIXELS, Bitmap
from .levels import DECIMAL_POINT_AREA, NO_DRAWING, dark_on_light, ink_of, mask_of, overview, pen_of
from .proportions import stretch_of
from .straightening import fitted_to, straightening, warped
from .strokes import traced_sheet
from .tracing import Tracing, trace

# These were tuned on sample drawings.
PEN_PIXELS = 4.5  # the picture is resampled until its thicker lines are this wide
TRACING_SECONDS = 120.0  # allowed for tracing, however short the time limit is
LEAST_SIDE_PIXELS = 200  # on the picture's longer side
BACKDROP_PIXELS = 4096  # on the longer side of the copy that Blender shows
LEAST_RULED_SHARE = 0.25  # of a drawing's traced length, that lies in long lines and arcs
_UNKNOWN_PROPORTIONS = (
    "The photo was taken at a slant, and neither circles nor dimensions give its proportions."
)


@dataclass(frozen=True, eq=False)
class _TracedPage:
    """The picture as traced under one map."""

    to_work: Floats  # (3, 3) from the picture's pixels to those that were traced
    size: tuple[int, int]
    words: list[Words]
    tracing: Tracing


def sheet_of(bitmap: Bitmap, clock: Clock) -> Sheet:
    """The sheet in a picture. Its coordinates are the pixels of the picture, once straightened."""
    if max(bitmap.grey.shape) < LEAST_SIDE_PIXELS or min(bitmap.grey.shape) < LEAST_SIDE_PIXELS / 8:
        height, width = bitmap.grey.shape
        raise ReadError(
            f"The picture is too coarse: it has {width} by {height} pixels. "
            "Scan it at 200 dpi or more, or enlarge the drawing before the screenshot."
        )
    clock = clock.with_grace(TRACING_SECONDS)
    ink = ink_of(dark_on_light(bitmap.grey))
    pen = pen_of(ink)
    zoom = min(PEN_PIXELS / pen, 4.0, math.sqrt(WORKING_PIXELS / ink.size))
    pen = max(pen * zoom, PEN_PIXELS * 0.6)
    clock.tick()
    straight, slanted = straightening(ink)
    to_work = np.diag([zoom, zoom * bitmap.stretch, 1]) @ straight
    reading = _read(ink, to_work, pen, clock)
    _check_ruled(reading.tracing, pen)
    turns = _turns(reading.words)
    stretch = (
        stretch_of(reading.tracing, [w.label(np.eye(2, 3)) for w in reading.words])
        if slanted
        else 1.0
    )
    if turns or abs((stretch or 1) - 1) > 1e-3:
        turned = np.linalg.matrix_power(np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]), turns)
        reading = _read(ink, turned @ np.diag([1, stretch or 1, 1]) @ to_work, pen, clock)
    sheet = _sheet(reading, zoom)
    paper = 255 - overview(warped(ink, reading.to_work, reading.size), BACKDROP_PIXELS)
    box = np.array([(0, 0), reading.size]) / zoom
    return replace(
        sheet,
        millimetres=0.0 if slanted else bitmap.pitch,
        pages=bitmap.pages,
        picture=Picture(paper, box),
        doubts=() if stretch else (_UNKNOWN_PROPORTIONS,),
    )


def _read(ink: Ints, to_work: Floats, pen: float, clock: Clock) -> _TracedPage:
    to_work, size = fitted_to(ink, to_work)
    if size[0] * size[1] > 2 * WORKING_PIXELS or max(size) > 32_000:
        raise ReadError("The picture is too long, or was taken at too steep a slant. Crop it.")
    ink = warped(ink, to_work, size)
    words = find_words(ink, mask_of(ink, pen, DECIMAL_POINT_AREA), pen, clock)
    erase(words, ink)
    return _TracedPage(to_work, size, words, trace(ink, mask_of(ink, pen), pen, clock))


def _check_ruled(tracing: Tracing, pen: float) -> None:
    lengths = np.array([run.length for run in tracing.runs])
    if lengths[lengths > 15 * pen].sum() <= LEAST_RULED_SHARE * lengths.sum():
        raise ReadError(NO_DRAWING.format("it has too few straight lines and arcs"))


def _turns(words: list[Words]) -> int:
    """The quarter turns to the right that set most of the words upright. Numbers do not count."""
    letters = [sum(map(str.isalpha, each.text)) for each in words]
    votes = np.bincount([0, *(each.turns for each in words)], [5, *letters], 4)
    return int(votes.argmax())


def _sheet(reading: _TracedPage, zoom: float) -> Sheet:
    to_sheet = np.array([[1, 0, 0.5], [0, -1, reading.size[1] - 0.5]]) / zoom
    sheet = traced_sheet(reading.tracing, to_sheet)
    labels = tuple(words.label(to_sheet) for words in reading.words)
    return replace(sheet, labels=labels, set_aside={**sheet.set_aside, "texts": len(labels)})
