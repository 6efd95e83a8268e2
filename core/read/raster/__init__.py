"""Scans, screenshots and photos. Importing this package loads none of the optional libraries."""

from __future__ import annotations

from pathlib import Path

from ...model.clock import Clock
from ...model.sheet import Sheet
from ...settings import Settings
from ..optional import picture_libraries

TASK = "Reading a picture"


def read(data: bytes | Path, settings: Settings, clock: Clock) -> Sheet:
    """The lines and lettering of the chosen page, in the pixels of the straightened picture."""
    with picture_libraries(TASK):
        from .decoding import decode
        from .page import sheet_of

        return sheet_of(decode(data, settings.page), clock)


def count_pages(path: Path, clock: Clock) -> int:
    """The number of pages in a file. Only a TIFF has several."""
    with picture_libraries(TASK):
        from .decoding import opened, pages_of

        with opened(path) as image:
            return pages_of(image)
