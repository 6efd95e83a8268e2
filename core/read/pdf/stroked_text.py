"""Text that AutoCAD plots as pen strokes, with its words in a comment over each line."""

from __future__ import annotations

import ctypes
import math
from typing import Any

import numpy as np
from pypdfium2 import raw

from ...geometry.arrays import Floats
from ...model.sheet import Label, Sheet
from ...strokes.maps import placed
from ..lettering import LARGEST_LETTER_SHARE, with_letters_replaced
from ..limits import LONGEST_TEXT, MOST_ATTACHMENTS

AUTHOR = "AutoCAD SHX Text"
OVERHANG = 0.4  # text heights by which a letter's strokes may leave the comment's box; tuned


def stroked_text(page: Any, upright: Floats) -> list[Label]:
    """A label for each SHX comment. `upright` is the (3, 3) map from the page to the sheet."""
    labels, tallest = [], LARGEST_LETTER_SHARE * math.hypot(*page.get_size())
    for index in range(min(raw.FPDFPage_GetAnnotCount(page), MOST_ATTACHMENTS)):
        comment, box = raw.FPDFPage_GetAnnot(page, index), raw.FS_RECTF()
        is_text = _entry(comment, b"T") == AUTHOR and raw.FPDFAnnot_GetRect(comment, box)
        text = "".join(filter(str.isprintable, _entry(comment, b"Contents") if is_text else ""))
        raw.FPDFPage_CloseAnnot(comment)
        corners = placed(np.array([(box.left, box.bottom), (box.right, box.top)]), upright[:2])
        width, height = np.ptp(corners, axis=0).tolist()
        # A box that is larger than a line of text may have the part's own lines in it.
        if text.strip() and 0 < min(width, height) < tallest:
            turned = len(text) > 1 and height > width
            width, height = (height, width) if turned else (width, height)
            labels.append(
                Label(text[:LONGEST_TEXT], corners.mean(0), height, turned * math.pi / 2, width)
            )
    return labels


def with_stroked_text(sheet: Sheet, labels: list[Label]) -> Sheet:
    """The sheet with SHX labels in place of the strokes of their letters."""
    return with_letters_replaced(sheet, labels, OVERHANG)


def _entry(comment: Any, key: bytes) -> str:
    size = raw.FPDFAnnot_GetStringValue(comment, key, None, 0)
    buffer = ctypes.create_string_buffer(size)
    raw.FPDFAnnot_GetStringValue(comment, key, ctypes.cast(buffer, raw.FPDF_WIDESTRING), size)
    return buffer.raw[:-2].decode("utf-16-le", "replace")
