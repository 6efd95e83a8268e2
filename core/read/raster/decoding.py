"""From the bytes of a picture file to upright pixels."""

from __future__ import annotations

import io
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from ...errors import ReadError
from ...geometry.arrays import Ints
from .bitmap import MOST_COLOUR_PIXELS, MOST_PIXELS, WORKING_PIXELS, Bitmap, check_pixels

MOST_WEBP_PIXELS = 100_000_000  # its decoder holds three copies in colour
STRIP_PIXELS = 4_000_000  # pixels that are converted at once
SCANNER_DPI = (100, 2400)  # screens and cameras claim 72 or 96, whatever they show
_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "WEBP", "GIF")
_ORIENTATION, _EXIF, _EXPOSURE = 0x0112, 0x8769, 0x829A
# EXIF orientation -> whether to mirror, and the quarter turns to the left after that
_UPRIGHT = {2: (1, 0), 3: (0, 2), 4: (1, 2), 5: (1, 1), 6: (0, 3), 7: (1, 3), 8: (0, 1)}
_PILLOW_LOCK = threading.Lock()  # Pillow's own limit on pixels is one for the whole process


def decode(data: bytes | Path, page: int = 1) -> Bitmap:
    """One page of a picture file. What is transparent counts as paper."""
    with opened(data) as image:
        return _page(image, page)


@contextmanager
def opened(data: bytes | Path) -> Iterator[Image.Image]:
    """A picture of any size, whose pixels are not read yet."""
    file = data if isinstance(data, Path) else io.BytesIO(data)
    with _PILLOW_LOCK:
        usual, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
        try:
            with Image.open(file, formats=_FORMATS) as image:
                yield image
        except Image.UnidentifiedImageError as error:
            raise OSError("its header cannot be read") from error
        finally:
            Image.MAX_IMAGE_PIXELS = usual


def pages_of(image: Image.Image) -> int:
    """The number of pages. The frames of an animation are none."""
    return getattr(image, "n_frames", 1) if image.format == "TIFF" else 1


def _page(image: Image.Image, page: int) -> Bitmap:
    pages = pages_of(image)
    if page > pages:
        raise ReadError(f"There is no page {page}: the picture has {pages}. Choose another page.")
    image.seek(page - 1)
    check_pixels(*image.size, MOST_WEBP_PIXELS if image.format == "WEBP" else MOST_PIXELS)
    across, down = (float(each) for each in image.info.get("dpi", (0, 0)))
    if not (small := image.width * image.height <= MOST_COLOUR_PIXELS):
        image.draft("L", image.size)
    image.load()  # which turns a TIFF upright, and leaves the others to us
    exif = image.getexif()
    step = math.ceil(math.sqrt(image.width * image.height / WORKING_PIXELS))
    mirror, turns = _UPRIGHT.get(exif.get(_ORIENTATION, 1), (0, 0))

    def upright(pixels: Ints) -> Ints:
        return np.ascontiguousarray(np.rot90(pixels[:, ::-1] if mirror else pixels, turns))

    coloured = small and Image.getmodebase(image.mode) != "L"
    colour = upright(_converted(image, "RGB", 2)) if coloured else None
    bitmap = Bitmap(upright(_converted(image, "L", step)), pages=pages, colour=colour)
    across, down = (down, across) if turns % 2 else (across, down)
    scanned = all(SCANNER_DPI[0] - 2 <= dots <= SCANNER_DPI[1] for dots in (across, down))
    if not scanned or _EXPOSURE in exif.get_ifd(_EXIF):
        return bitmap
    return replace(bitmap, pitch=25.4 * step / across, stretch=across / down)


def _converted(image: Image.Image, mode: str, step: int) -> Ints:
    """The picture in a mode of eight bits, with each square of `step` pixels a side as one."""
    rows = step * max(1, STRIP_PIXELS // (image.width * step))
    boxes = [(0, y, image.width, min(y + rows, image.height)) for y in range(0, image.height, rows)]
    deep = image.mode[0] in "IF"
    peak = max(float(np.asarray(image.crop(box)).max()) for box in boxes) if deep else 255.0
    paper = _paper(image)
    strips = []
    for box in boxes:
        strip = image.crop(box)
        if deep:
            values = np.asarray(strip, np.float32) * (255 / (peak or 1))
            strip = Image.fromarray(values.clip(0, 255).round().astype(np.uint8))
        elif image.has_transparency_data:
            under = Image.new("RGBA", strip.size, paper)
            strip = Image.alpha_composite(under, strip.convert("RGBA"))
        strips.append(np.asarray(strip.convert(mode).reduce(step)))
    return np.vstack(strips)


def _paper(image: Image.Image) -> str:
    """The colour to put behind a picture: black only for pale lines on transparency."""
    if not image.has_transparency_data or image.mode[0] in "IF":
        return "white"
    size = (min(image.width, 1000), min(image.height, 1000))
    sample = np.asarray(image.resize(size, Image.Resampling.NEAREST).convert("RGBA").convert("LA"))
    drawn = sample[..., 1] > 64
    return "black" if 0 < drawn.mean() < 0.3 and sample[drawn, 0].mean() > 170 else "white"
