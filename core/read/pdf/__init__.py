"""One page of a vector PDF."""

from __future__ import annotations

import ctypes
import math
import threading
from collections.abc import Iterator
from dataclasses import replace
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
from ..limits import check_count, check_nesting
from ..outline import draw_outline
from ..styles import style_of_dashes
from .file import MOST_SEGMENTS, check_contents
from .text import read_text

FINEST_DOTS = 0.06  # points: drivers that write 1200 dots an inch are good to two of them
GRIDS = (0.24, 0.12, FINEST_DOTS, 0.1, 0.01)  # points: plotters' dots; one or two decimals
ROUNDED = 0.3  # of the ends: a program may round the views, and not its dimensions
WHITE = 250  # of 255, in each colour: ink as light as this does not show on paper
_PDFIUM = threading.Lock()  # the library serves one thread at a time


def read(data: bytes, settings: Settings, clock: Clock) -> Sheet:
    """The paths and text of the chosen page, in points, the way up that it is shown."""
    check_contents(data, clock)
    builder = SheetBuilder(clock)
    with _PDFIUM:
        try:
            document = pypdfium2.PdfDocument(data)
        except pypdfium2.PdfiumError as error:
            if "password" not in str(error).lower():
                raise
            raise ReadError("The PDF has a password. Save a copy without one.") from error
        try:
            pages = len(document)
            if settings.page > pages:
                raise ReadError(f"The PDF has no page {settings.page}. Choose one up to {pages}.")
            upright = _draw_page(document[settings.page - 1], builder)
        finally:
            document.close()
    if not builder.strokes and builder.set_aside["images"]:
        raise ReadError(
            f"Page {settings.page} of the PDF is a scan, which has no lines to read. "
            "Export the drawing as DXF, SVG or vector PDF, or trace it."
        )
    if pages > 1:
        builder.notes.append(f"Page {settings.page} of {pages} was read.")
    to_file = np.linalg.inv(upright)[:2]
    step = builder.rounding(GRIDS, ROUNDED)
    sheet = builder.sheet(
        "pt", MILLIMETRES["pt"], to_file, 2 * step if step == FINEST_DOTS else step
    )
    return replace(sheet, pages=pages)


def _draw_page(page: Any, builder: SheetBuilder) -> Floats:
    """Put the page on the sheet, and give the (3, 3) turn that sets it upright."""
    turn = -math.radians(page.get_rotation())
    cos, sin = round(math.cos(turn)), round(math.sin(turn))
    upright = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]], float)
    count = raw.FPDFPage_CountObjects(page)
    check_count(count, what="objects")
    objects = (raw.FPDFPage_GetObject(page, index) for index in range(count))
    for number, (path, matrix) in enumerate(_paths(objects, upright, builder, 0)):
        check_count(number, what="objects")
        _draw_path(path, matrix, builder)
    read_text(page.get_textpage(), upright, builder)
    return upright


def _paths(
    objects: Iterator[Any], around: Floats, builder: SheetBuilder, depth: int
) -> Iterator[tuple[Any, Floats]]:
    """Each path, also inside forms, with its (3, 3) matrix."""
    check_nesting(depth, "forms")
    for item in objects:
        builder.clock.tick()
        kind, m = raw.FPDFPageObj_GetType(item), raw.FS_MATRIX()
        raw.FPDFPageObj_GetMatrix(item, m)
        matrix = around @ np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]])
        if kind == raw.FPDF_PAGEOBJ_PATH:
            yield item, matrix
        elif kind == raw.FPDF_PAGEOBJ_FORM:
            count = raw.FPDFFormObj_CountObjects(item)
            inner = (raw.FPDFFormObj_GetObject(item, index) for index in range(count))
            yield from _paths(inner, matrix, builder, depth + 1)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            builder.set_aside["images"] += 1


def _draw_path(path: Any, matrix: Floats, builder: SheetBuilder) -> None:
    fill, stroked, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    raw.FPDFPath_GetDrawMode(path, fill, stroked)
    raw.FPDFPageObj_GetStrokeWidth(path, width)
    dashes = (ctypes.c_float * max(0, raw.FPDFPageObj_GetDashCount(path)))()
    raw.FPDFPageObj_GetDashArray(path, dashes, len(dashes))
    colour = _colour(raw.FPDFPageObj_GetStrokeColor, path) if stroked.value else None
    builder.colour = colour or 0
    filled = bool(fill.value) and _colour(raw.FPDFPageObj_GetFillColor, path) is not None
    style = style_of_dashes(list(dashes)) if colour is not None else None
    pen = width.value * math.hypot(*matrix[:2, 0])
    for segments in _subpaths(path, matrix):
        draw_outline(builder, segments, style, pen, filled)


def _colour(get_colour: Any, path: Any) -> int | None:
    """A colour as 0xRRGGBB, or None if it cannot be seen on white paper."""
    channels = [ctypes.c_uint() for _ in range(4)]
    if not get_colour(path, *channels):
        return 0
    red, green, blue, alpha = (channel.value for channel in channels)
    return red << 16 | green << 8 | blue if alpha and min(red, green, blue) < WHITE else None


def _subpaths(path: Any, matrix: Floats) -> Iterator[list[Floats]]:
    count = raw.FPDFPath_CountSegments(path)
    check_count(count, MOST_SEGMENTS, "points in one path")
    x, y = ctypes.c_float(), ctypes.c_float()
    kinds, rows = [], []
    for index in range(count):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        kinds.append(raw.FPDFPathSegment_GetType(segment))
        rows.append((x.value, y.value, 1.0))
    points = np.reshape(rows, (-1, 3)) @ matrix[:2].T
    segments: list[Floats] = []
    index = 1
    while index < count:
        step = 3 if kinds[index] == raw.FPDF_SEGMENT_BEZIERTO else 1
        if kinds[index] == raw.FPDF_SEGMENT_MOVETO:
            yield segments
            segments = []
        else:
            segments.append(points[index - 1 : index + step])
        index += step
    yield segments
