"""Every kind of picture file gives the same upright grey."""

import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from three_view.core.errors import ReadError
from three_view.core.read.raster.decoding import decode

GREY = np.full((40, 64), 255, np.uint8)
GREY[8:16, 8:40] = 0


def saved(image, kind, **options):
    data = io.BytesIO()
    image.save(data, kind, **options)
    return data.getvalue()


def same(grey):
    return grey.shape == GREY.shape and np.abs(grey - GREY.astype(int)).max() < 40


@pytest.mark.parametrize(
    "kind, mode",
    [
        ("PNG", "P"),
        ("JPEG", "RGB"),
        ("JPEG", "CMYK"),
        ("TIFF", "1"),
        ("BMP", "RGB"),
        ("WEBP", "RGB"),
    ],
)
def test_formats(kind, mode):
    assert same(decode(saved(Image.fromarray(GREY).convert(mode), kind)).grey)


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_sixteen_bits_are_scaled_and_not_clipped(kind):
    assert same(decode(saved(Image.fromarray(GREY.astype(np.uint16) * 200 + 900), kind)).grey)


@pytest.mark.parametrize("ink", [0, 255])
def test_what_is_transparent_is_paper(ink):
    grey = decode(saved(Image.fromarray(np.dstack([0 * GREY + ink, 255 - GREY])), "PNG")).grey
    assert same(255 - grey if ink else grey)


@pytest.mark.parametrize("kind", ["JPEG", "TIFF"])
@pytest.mark.parametrize(
    "orientation, stored",
    [
        (2, GREY[:, ::-1]),
        (5, GREY.T),
        (6, np.rot90(GREY)),
        (7, GREY.T[::-1, ::-1]),
        (8, np.rot90(GREY, 3)),
    ],
)
def test_exif_rotation(kind, orientation, stored):
    exif = Image.Exif()
    exif[0x0112] = orientation
    assert same(decode(saved(Image.fromarray(stored), kind, exif=exif)).grey)


def test_pages():
    more = {"save_all": True, "append_images": [Image.fromarray(GREY)]}
    data = saved(Image.new("L", (9, 9)), "TIFF", **more)
    assert same(decode(data, 2).grey) and decode(data).pages == 2
    with pytest.raises(ReadError, match="no page 3"):
        decode(data, 3)


@pytest.mark.parametrize("dots, pitch", [(72, 0), (96, 0), (254, 0.1)])
def test_only_a_scanners_resolution_is_believed(dots, pitch):
    bitmap = decode(saved(Image.fromarray(GREY), "PNG", dpi=(dots, dots)))
    assert bitmap.pitch == pytest.approx(pitch, abs=1e-4)


def test_too_many_pixels_are_refused_from_the_header():
    data = bytearray(saved(Image.fromarray(GREY), "PNG"))
    data[16:24] = struct.pack(">II", 20_000, 20_000)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    with pytest.raises(ReadError, match="limit is 300 million"):
        decode(bytes(data))
