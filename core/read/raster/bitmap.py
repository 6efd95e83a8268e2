"""Pixels, and how many of them a picture may have."""

from __future__ import annotations

from dataclasses import dataclass

from ...errors import ReadError
from ...geometry.arrays import Ints

MOST_PIXELS = 300_000_000  # an A0 sheet at 400 dpi has 248 million
WORKING_PIXELS = 64_000_000  # a larger picture is reduced to this: A0 at 200 dpi
MOST_COLOUR_PIXELS = 40_000_000  # a larger picture is read in grey alone


@dataclass(frozen=True, eq=False)
class Bitmap:
    """A picture, top row first."""

    grey: Ints  # (rows, columns) uint8
    pitch: float = 0.0  # mm on the paper from pixel to pixel; 0 if it is not known
    pages: int = 1
    stretch: float = 1.0  # a pixel's height over its width
    colour: Ints | None = None  # (rows, columns, 3) a smaller copy in RGB, unless it is grey


def check_pixels(width: int, height: int, limit: int = MOST_PIXELS) -> None:
    """Refuse a picture that is too large to decode."""
    if width * height > limit:
        raise ReadError(
            f"The picture has {width:,} by {height:,} pixels, and the limit is "
            f"{limit // 10**6} million. Crop it to the views, or scan it at a lower resolution."
        )
