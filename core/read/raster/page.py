"""A whole sheet from its picture."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...errors import ReadError
from ...geometry.arrays import Floats, Ints
from ...model.clock import Clock
from ...model.sheet import Label, Picture, Sheet
from ..lettering.rows import find_rows
from ..lettering.words import find_words, without_words
from .bitmap import WORKING_PIXELS, Bitmap
from .colours import saturation_of, with_colours
from .layers import layers_of
from .levels import NO_DRAWING, dark_on_light, ink_of, overview, pen_of
from .proportions import stretch_of
from .straightening import fitted_to, straightening, warped
from .strokes import traced_sheet
from .tracing import Tracing, trace

# These were tuned on sample drawings.
PEN_PIXELS = 4.5  # the picture is resampled until its thicker lines are this wide
MODEL_PENS = (1.6, 4.0)  # pixels: the model gets a copy whose thicker lines are within these
SMALL_PICTURE = 1_700_000  # pixels: a smaller one is cheap to enlarge, which parts close lines
TRACING_ZOOMS = (1.7, 2.2)  # the least and the most that its lines are enlarged for tracing
TRACING_SECONDS = 120.0  # allowed for tracing, however short the time limit is
LEAST_SIDE_PIXELS = 200  # on the picture's longer side
LEAST_LETTER_PIXELS, GOOD_LETTER_PIXELS = 7, 14  # the heights that can just be read, and well
BACKDROP_PIXELS = 4096  # on the longer side of the copy that Blender shows
LEAST_RULED_SHARE = 0.25  # of a drawing's traced length, that lies in long lines and arcs
_UNKNOWN_PROPORTIONS = (
    "The photo was taken at a slant, and neither circles nor dimensions give its proportions."
)


@dataclass(frozen=True, eq=False)
class _Pixels:
    """Maps of the picture, all of one size."""

    ink: Ints
    rims: Ints | None  # of shaded faces
    saturation: Ints | None


@dataclass(frozen=True, eq=False)
class _TracedPage:
    """The picture as traced under one map."""

    to_work: Floats  # (3, 3) from the picture's pixels to those that were traced
    size: tuple[int, int]
    labels: list[Label]  # in the traced pixels, with y negated
    tracing: Tracing
    letter_height: float  # of the larger letters, read or not; 0 if there are few
    edges: Ints  # as a `Picture` has them


def sheet_of(bitmap: Bitmap, clock: Clock) -> Sheet:
    """The sheet in a picture. Its coordinates are the pixels of the picture, once straightened."""
    if max(bitmap.grey.shape) < LEAST_SIDE_PIXELS or min(bitmap.grey.shape) < LEAST_SIDE_PIXELS / 8:
        height, width = bitmap.grey.shape
        raise ReadError(
            f"The picture is too coarse: it has {width} by {height} pixels. "
            "Scan it at 200 dpi or more, or enlarge the drawing before the screenshot."
        )
    clock = clock.with_grace(TRACING_SECONDS)
    (ink, rims), saturation = ink_of(dark_on_light(bitmap.grey)), None
    if bitmap.colour is not None:
        saturation = cv2.resize(saturation_of(bitmap.colour), ink.shape[::-1])
    pixels = _Pixels(ink, rims, saturation)
    pen = pen_of(ink)
    enlarged = min(pen * math.sqrt(SMALL_PICTURE / ink.size), MODEL_PENS[1] * 0.75)
    seen = float(np.clip(max(pen, enlarged), *MODEL_PENS))
    finer = float(np.clip(PEN_PIXELS / seen, *TRACING_ZOOMS))
    zoom = min(finer * seen / pen, math.sqrt(WORKING_PIXELS / ink.size))
    clock.tick()
    straight, slanted = straightening(ink)
    to_work = np.diag([zoom, zoom * bitmap.stretch, 1]) @ straight
    reading = _read(pixels, to_work, finer, clock)
    coarse = _too_coarse(reading.letter_height / zoom, bitmap)
    _check_ruled(reading.tracing, coarse)
    turns = _turns(reading.labels)
    downward = [replace(label, point=label.point * (1, -1)) for label in reading.labels]
    stretch = stretch_of(reading.tracing, downward) if slanted else 1.0
    if turns or abs((stretch or 1) - 1) > 1e-3:
        turned = np.linalg.matrix_power(np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]), turns)
        to_work = turned @ np.diag([1, stretch or 1, 1]) @ to_work
        reading = _read(pixels, to_work, finer, clock)
    sheet = _sheet(reading, zoom)
    paper = 255 - overview(warped(ink, reading.to_work, reading.size), BACKDROP_PIXELS)
    box = np.array([(0, 0), reading.size]) / zoom
    return replace(
        sheet,
        millimetres=0.0 if slanted else bitmap.pitch,
        pages=bitmap.pages,
        picture=Picture(paper, box, reading.edges),
        doubts=(*[_UNKNOWN_PROPORTIONS] * (not stretch), *filter(None, [coarse])),
    )


def _read(pixels: _Pixels, to_work: Floats, finer: float, clock: Clock) -> _TracedPage:
    """Read the words, and trace the rest in a copy that is so much `finer` than the model's."""
    to_work, size = fitted_to(pixels.ink, to_work)
    if size[0] * size[1] > 2 * WORKING_PIXELS or max(size) > 32_000:
        raise ReadError("The picture is too long, or was taken at too steep a slant. Crop it.")
    from_model = np.array([[finer, 0, (finer - 1) / 2], [0, finer, (finer - 1) / 2], [0, 0, 1]])
    to_model = np.linalg.solve(from_model, to_work)
    to_model[:2] -= np.outer(to_model[:2, 2] / to_model[2, 2] % 1, to_model[2])
    to_work = from_model @ to_model  # so that a straight picture keeps its very pixels
    extent = math.ceil(size[0] / finer), math.ceil(size[1] / finer)
    seen = warped(pixels.ink, to_model, extent)
    layers = replace(layers_of(seen, clock), zoom=finer)
    if pixels.rims is not None:
        layers = replace(layers, rims=warped(pixels.rims, to_model, extent))
    if pixels.saturation is not None:
        layers = with_colours(layers, warped(pixels.saturation, to_model, extent))
    rows = find_rows(layers)
    words = find_words(seen, layers, rows, clock)
    heights = [row.height for row in rows if row.length > 1.3 * row.height]
    height = finer * float(np.quantile(heights, 0.75)) if len(heights) > 2 else 0.0
    layers, ink = without_words(layers, words), warped(pixels.ink, to_work, size)
    labels = [each.label(np.diag([1, -1]) @ from_model[:2]) for each in words]
    tracing = trace(ink, layers, PEN_PIXELS, clock)
    return _TracedPage(to_work, size, labels, tracing, height, layers.edges(*extent))


def _too_coarse(letter_height: float, bitmap: Bitmap) -> str:
    """A sentence with the resolution that would do, if the letters have too few pixels."""
    if not 0 < letter_height < LEAST_LETTER_PIXELS:
        return ""
    factor = GOOD_LETTER_PIXELS / letter_height
    needed = f"{math.ceil(factor * bitmap.grey.shape[1] / 100) * 100} pixels across"
    if bitmap.pitch:
        needed = f"{math.ceil(factor * 25.4 / bitmap.pitch / 50) * 50} dpi"
    return (
        f"The picture is too coarse: its letters are {letter_height:.0f} pixels high, so figures "
        f"and small features may be wrong. Make it again with {needed} or more."
    )


def _check_ruled(tracing: Tracing, coarse: str) -> None:
    lengths = np.array([run.length for run in tracing.runs])
    if lengths[lengths > 15 * PEN_PIXELS].sum() <= LEAST_RULED_SHARE * lengths.sum():
        raise ReadError(coarse or NO_DRAWING.format("it has too few straight lines and arcs"))


def _turns(labels: list[Label]) -> int:
    """The quarter turns to the right that set most of the words upright. Numbers do not count."""
    letters = [sum(map(str.isalpha, each.text)) for each in labels]
    turns = [round(each.angle / (math.pi / 2)) % 4 for each in labels]
    votes = np.bincount([0, *turns], [5, *letters], 4)
    return int(votes.argmax())


def _sheet(reading: _TracedPage, zoom: float) -> Sheet:
    to_sheet = np.array([[1, 0, 0.5], [0, -1, reading.size[1] - 0.5]]) / zoom
    sheet = traced_sheet(reading.tracing, to_sheet)
    labels = tuple(
        replace(
            x, point=x.point / zoom + to_sheet[:, 2], height=x.height / zoom, width=x.width / zoom
        )
        for x in reading.labels
    )
    return replace(sheet, labels=labels, set_aside={**sheet.set_aside, "texts": len(labels)})
