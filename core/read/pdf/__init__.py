"""One page of a PDF."""

from __future__ import annotations

import ctypes
import io
import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pypdfium2
from pypdfium2 import raw

from ...errors import ReadError
from ...geometry.arrays import Floats
from ...model.clock import Clock
from ...model.sheet import MILLIMETRES, Sheet
from ...settings import Settings
from ..builder import SheetBuilder
from ..display.regions import box_region
from ..painter import INVISIBLE, WHITE, Brush, Paint, Painter
from .bitmaps import with_pictures
from .file import PageFacts, check_object_streams, checked_page
from .layers import switched_off
from .objects import PageObject, address_of, objects_of, subpaths_of
from .stroked_text import stroked_text, with_stroked_text
from .text import labels_of

FINEST_GRID = 0.06  # points: 1200 dpi, at which printer drivers are off by up to two dots
GRIDS = (0.24, 0.12, FINEST_GRID, 0.1, 0.01)  # points: plotters' dots; one or two decimals
ROUNDED_END_SHARE = 0.3  # on the grid: a program may round views but not dimensions; tuned
TILING_COLOUR = 0xBFBFBF  # the colour that pdfium gives for a tiling pattern, which has gaps
_PDFIUM_LOCK = threading.Lock()  # the library serves one thread at a time


def read(data: bytes | Path, settings: Settings, clock: Clock) -> Sheet:
    """The paths and text of the chosen page, in the page's unit, turned as a viewer shows it."""
    with _opened(data, clock) as document:
        pages = len(document)
        if settings.page > pages:
            raise ReadError(f"The PDF has no page {settings.page}. Choose one up to {pages}.")
        facts = checked_page(document, settings.page - 1, clock)
        page = document[settings.page - 1]
        stroked = stroked_text(page, _upright(page))
        for paper in (WHITE, 0):  # if only white lines are there, assume a dark background
            builder = SheetBuilder(clock)
            objects, upright = _draw_page(page, facts, builder, paper, bool(stroked))
            if not builder.set_aside[INVISIBLE] or any(i.is_stroke for i in builder.items):
                break
        if pages > 1:
            builder.notes.append(f"Page {settings.page} of {pages} was read.")
        step = builder.rounding(GRIDS, ROUNDED_END_SHARE)
        sheet = builder.sheet(
            "pt" if facts.user_unit == 1 else f"{facts.user_unit:g} pt",
            facts.user_unit * MILLIMETRES["pt"],
            np.linalg.inv(upright)[:2],
            2 * step if step == FINEST_GRID else step,
        )
        sheet = with_stroked_text(sheet, stroked)
        sheet = with_pictures(sheet, page, objects, upright, clock)
    return replace(sheet, pages=pages)


def count_pages(path: Path, clock: Clock) -> int:
    """The number of pages in a file."""
    with _opened(path, clock) as document:
        return len(document)


@contextmanager
def _opened(data: bytes | Path, clock: Clock) -> Iterator[Any]:
    with data.open("rb") if isinstance(data, Path) else io.BytesIO(data) as file:
        check_object_streams(file, clock)
        with _PDFIUM_LOCK:
            try:
                document = pypdfium2.PdfDocument(file)
            except pypdfium2.PdfiumError as error:
                if "password" not in str(error).lower():
                    raise
                raise ReadError("The PDF has a password. Save a copy without one.") from error
            with closing(document):
                yield document


def _upright(page: Any) -> Floats:
    """The (3, 3) rotation with which a viewer shows a page."""
    turn = -math.radians(page.get_rotation())
    cos, sin = round(math.cos(turn)), round(math.sin(turn))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]], float)


def _draw_page(
    page: Any, facts: PageFacts, builder: SheetBuilder, paper: int, lettered: bool
) -> tuple[list[PageObject], Floats]:
    """Put the page on the sheet, and give its objects and the (3, 3) turn that sets it upright."""
    upright = _upright(page)
    left, low, right, high = page.get_bbox()
    crop = box_region(left, low, right, high, upright)
    objects = objects_of(page, upright, crop, builder.clock)
    off = switched_off(page, objects, facts, builder.clock)
    builder.set_aside["objects on layers that are off"] += len(off)
    builder.set_aside["comments"] += max(0, raw.FPDFPage_GetAnnotCount(page))
    labels = labels_of(page.get_textpage(), upright, off)
    painter = Painter(builder, crop, paper)
    for each in objects:
        if address_of(each.handle) in off:
            continue
        # A lettered sheet's dimensions and dashes are loose strokes, which `annotate` must see.
        builder.clip, builder.hint = each.clip, None if labels or lettered else each.hint
        if each.kind == raw.FPDF_PAGEOBJ_PATH:
            painter.paint(subpaths_of(each), _brush(each))
        elif each.kind == raw.FPDF_PAGEOBJ_IMAGE:
            builder.set_aside["images"] += 1
        for label in labels.get(address_of(each.handle), ()):
            builder.label(label.text, label.point, label.height, label.angle, label.width)
    return objects, upright


def _brush(path: PageObject) -> Brush:
    handle, scale = path.handle, math.hypot(*path.matrix[:2, 0])
    rule, stroked, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    raw.FPDFPath_GetDrawMode(handle, rule, stroked)
    raw.FPDFPageObj_GetStrokeWidth(handle, width)
    dashes = (ctypes.c_float * max(0, raw.FPDFPageObj_GetDashCount(handle)))()
    raw.FPDFPageObj_GetDashArray(handle, dashes, len(dashes))
    return Brush(
        _paint(raw.FPDFPageObj_GetStrokeColor, path) if stroked.value else None,
        _paint(raw.FPDFPageObj_GetFillColor, path) if rule.value else None,
        width.value * scale,
        [dash * scale for dash in dashes],
        rule.value == raw.FPDF_FILLMODE_ALTERNATE,
        raw.FPDFPageObj_GetLineCap(handle) != raw.FPDF_LINECAP_BUTT,
    )


def _paint(get_colour: Any, path: PageObject) -> Paint:
    channels = [ctypes.c_uint() for _ in range(4)]
    if not get_colour(path.handle, *channels):
        return Paint(0, path.opacity / 2)
    red, green, blue, alpha = (channel.value for channel in channels)
    colour, opacity = red << 16 | green << 8 | blue, path.opacity * alpha / 255
    if colour == TILING_COLOUR or raw.FPDFPageObj_HasTransparency(path.handle):  # blended or masked
        opacity = min(opacity, 0.99)
    return Paint(colour, opacity)
