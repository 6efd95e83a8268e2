"""The bitmaps embedded in an SVG. Linked bitmaps are never opened."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from functools import partial

import numpy as np

from ...errors import ReadError
from ...geometry.arrays import Floats, Ints
from ...model.clock import Clock
from ...model.sheet import Sheet
from ...strokes.maps import placed
from ..insets import Inset, is_scan, with_shaded_views
from ..optional import picture_libraries
from ..raster import TASK
from ..raster.bitmap import Bitmap, check_pixels
from .tree import Node

_LINKED = "The SVG only links to its picture. Open that picture itself, or embed it."


def with_pictures(sheet: Sheet, images: Sequence[Node], clock: Clock) -> Sheet:
    """The sheet plus the lines traced from its embedded scan or shaded views."""
    insets = [inset for node in images if (inset := _inset(node))]
    if images and not insets and not sheet.strokes:
        raise ReadError(_LINKED)
    if not is_scan(sheet, insets):
        return with_shaded_views(sheet, insets, clock)
    with picture_libraries(TASK):
        from ..raster.page import sheet_of

        largest = max(insets, key=lambda inset: np.ptp(inset.box, axis=0).prod())
        grey = largest.pixels()
        pitch = sheet.millimetres * np.ptp(largest.box[:, 0]) / grey.shape[1]
        scan = sheet_of(Bitmap(grey, 0.0 if sheet.unit == "px" else pitch), clock)
    return scan


def _inset(node: Node) -> Inset | None:
    links = (value for key, value in node.element.attrib.items() if key.endswith("href"))
    head, _, content = next(links, "").partition(",")
    if not head.strip().startswith("data:") or "base64" not in head or "svg" in head:
        return None
    x, y, width, height = (
        node.ruler.length(node.style.get(key)) for key in ("x", "y", "width", "height")
    )
    frame = node.matrix[:2] @ np.array([[width or 1, 0, x], [0, height or 1, y], [0, 0, 1]])
    corners = placed(np.array([[0, 0], [1, 0], [0, 1], [1, 1.0]]), frame)
    box = np.array([corners.min(0), corners.max(0)])
    stretched = node.style.get("preserveAspectRatio") == "none" and bool(width and height)
    shape = width / height if width and height else 0.0
    if not np.linalg.det(frame[:, :2]):
        return None
    return Inset(box, partial(_pixels, content, frame, box, shape, stretched))


def _pixels(content: str, frame: Floats, box: Floats, shape: float, stretched: bool) -> Ints:
    """The picture as it fills its box. `frame` maps the unit square to its place on the sheet."""
    from ..raster.decoding import decode
    from ..raster.straightening import warped

    grey = decode(base64.b64decode(content + "==")).grey
    if not shape:
        return grey
    size = np.array(grey.shape[::-1], float)
    room = size if stretched else np.maximum(size, (size[1] * shape, size[0] / shape))
    to_square = np.vstack([np.c_[np.diag(1 / room), ((room - size) / 2 + 0.5) / room], (0, 0, 1)])
    extent = np.ptp(box, axis=0)
    zoom = np.sqrt(room.prod() / extent.prod())
    to_box = np.array([[zoom, 0, -zoom * box[0, 0] - 0.5], [0, -zoom, zoom * box[1, 1] - 0.5]])
    affine = to_box @ np.vstack([frame, (0, 0, 1)]) @ to_square
    width, height = np.maximum(np.round(zoom * extent), 1).astype(int).tolist()
    check_pixels(width, height)
    return warped(grey, np.vstack([affine, (0, 0, 1)]), (width, height), ground=255)
