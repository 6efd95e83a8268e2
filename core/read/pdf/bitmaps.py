"""What a page holds only as pixels or outlines: scans, shaded views and lettering."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from pypdfium2 import raw

from ...geometry.arrays import Floats, Ints
from ...model.clock import Clock
from ...model.sheet import Sheet
from ...strokes.maps import placed
from ..insets import Inset, is_scan, with_shaded_views
from ..lettering import with_outlines_read
from ..limits import MOST_ATTACHMENTS
from ..optional import picture_libraries
from ..raster import TASK
from ..raster.bitmap import MOST_COLOUR_PIXELS, WORKING_PIXELS, Bitmap, check_pixels
from .objects import PageObject

STRIP_GAP = 0.3  # points between the strips in which a driver writes one picture; tuned
_FORMATS = {  # by the number of channels: pdfium's kind of bitmap, and its flags for rendering
    1: (raw.FPDFBitmap_Gray, raw.FPDF_GRAYSCALE),
    3: (raw.FPDFBitmap_BGR, raw.FPDF_REVERSE_BYTE_ORDER),
}
_SQUARE = np.array([[0, 0], [1, 0], [0, 1], [1, 1.0]])


def with_pictures(
    sheet: Sheet, page: Any, objects: Sequence[PageObject], upright: Floats, clock: Clock
) -> Sheet:
    """The sheet plus what is read from pixels. `upright` is the (3, 3) map from page to sheet."""
    paper = _box(placed(np.reshape(page.get_bbox(), (2, 2)), upright[:2]))
    images = [each for each in objects if each.kind == raw.FPDF_PAGEOBJ_IMAGE][:MOST_ATTACHMENTS]
    parts = _pictures(images, paper)
    insets = [Inset(box, partial(_images, page, objects, paper, box, zoom)) for box, zoom in parts]
    if is_scan(sheet, insets):
        zoom = max(parts, key=lambda part: np.ptp(part[0], axis=0).prod())[1]
        with picture_libraries(TASK):
            from ..raster.page import sheet_of

            grey = _rendered(page, paper, paper, zoom)
            pitch = sheet.millimetres * np.ptp(paper[:, 0]) / grey.shape[1]
            # At about one pixel to the point, the page's size is a default and not the paper's
            bitmap = Bitmap(grey, pitch if zoom > 1.35 else 0.0)
            if grey.size <= MOST_COLOUR_PIXELS:
                bitmap = replace(bitmap, colour=_rendered(page, paper, paper, zoom / 2, channels=3))
            scan = sheet_of(bitmap, clock)
        return replace(scan, notes=sheet.notes)
    sheet = with_outlines_read(sheet, paper, partial(_rendered, page, paper, paper), clock)
    return with_shaded_views(sheet, insets, clock)


def _box(points: Floats) -> Floats:
    return np.array([points.min(0), points.max(0)])


def _pictures(images: Sequence[PageObject], paper: Floats) -> list[tuple[Floats, float]]:
    """The box of each set of images that are pieces of one picture, and its pixels in a point."""
    boxes, zooms = [], []
    for image in images:
        width, height = ctypes.c_uint(), ctypes.c_uint()
        raw.FPDFImageObj_GetImagePixelSize(image.handle, width, height)
        check_pixels(width.value, height.value)
        area = abs(np.linalg.det(image.matrix[:2, :2]))
        box = _box(placed(_SQUARE, image.matrix[:2])).clip(*paper)
        if area and width.value * height.value > 1 and np.ptp(box, axis=0).all():
            boxes.append(shapely.box(*box.ravel()))
            zooms.append(math.sqrt(width.value * height.value / area))
    if not boxes:
        return []
    found = []
    for part in shapely.get_parts(shapely.union_all(shapely.buffer(boxes, STRIP_GAP, quad_segs=1))):
        own = np.flatnonzero(shapely.intersects(boxes, part))
        box = np.reshape(shapely.total_bounds(np.array(boxes)[own]), (2, 2))
        found.append((box, zooms[own[shapely.area(boxes)[own].argmax()]]))
    return found


def _images(
    page: Any, objects: Sequence[PageObject], paper: Floats, box: Floats, zoom: float
) -> Ints:
    """A box of the page in grey, with only its images drawn."""
    others = [each.handle for each in objects if each.kind != raw.FPDF_PAGEOBJ_IMAGE]
    for handle in others:
        raw.FPDFPageObj_SetIsActive(handle, False)
    try:
        return _rendered(page, paper, box, zoom)
    finally:
        for handle in others:
            raw.FPDFPageObj_SetIsActive(handle, True)


def _rendered(page: Any, paper: Floats, box: Floats, zoom: float, channels: int = 1) -> Ints:
    """A box of the page in grey or in RGB, with about `zoom` pixels to the point."""
    size = np.ptp(box, axis=0)
    zoom = min(zoom, math.sqrt(WORKING_PIXELS / size.prod()), 30_000 / size.max())
    width, height = np.maximum(np.round(size * zoom), 1).astype(int).tolist()
    pixels = np.full((height, width, channels), 255, np.uint8)
    kind, flags = _FORMATS[channels]
    bitmap = raw.FPDFBitmap_CreateEx(width, height, kind, pixels.ctypes.data, width * channels)
    zoom = width / size[0]
    shift = zoom * (paper[0, 0] - box[0, 0]), zoom * (box[1, 1] - paper[1, 1])
    matrix, window = raw.FS_MATRIX(zoom, 0, 0, zoom, *shift), raw.FS_RECTF(0, 0, width, height)
    try:
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page, matrix, window, flags)
    finally:
        raw.FPDFBitmap_Destroy(bitmap)
    return pixels if channels > 1 else pixels[..., 0]
