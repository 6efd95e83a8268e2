"""Write a PDF package of any length for the benchmark: on each page a block with a hole."""

from __future__ import annotations

from pathlib import Path

import pypdf
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject

BEZIER = 0.5523  # of the radius, from the end of a quarter circle to its control point


def _content(number: int) -> str:
    """The top and front views in mm, within a frame. Each page has another length."""
    length, near = 80 + number % 97, 8 * BEZIER
    circle = (
        f"88 120 m 88 {120 + near} {80 + near} 128 80 128 c "
        f"{80 - near} 128 72 {120 + near} 72 120 c 72 {120 - near} {80 - near} 112 80 112 c "
        f"{80 + near} 112 88 {120 - near} 88 120 c"
    )
    return (
        "2.834646 0 0 2.834646 0 0 cm 0.4 w 10 10 277 190 re 200 10 87 15 re "
        f"50 95 {length} 50 re 50 55 {length} 20 re {circle} S "
        "[3 1.5] 0 d 72 55 m 72 75 l 88 55 m 88 75 l S "
        f"BT /F 5 Tf 205 16 Td (TITLE: Block {number}) Tj ET"
    )


def write_package(path: Path, pages: int) -> None:
    """Write the file."""
    writer = pypdf.PdfWriter()
    about = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    font = DictionaryObject({NameObject(key): NameObject(name) for key, name in about.items()})
    fonts = DictionaryObject({NameObject("/F"): font})
    for number in range(1, pages + 1):
        page, content = writer.add_blank_page(842, 595), DecodedStreamObject()
        content.set_data(_content(number).encode())
        page.replace_contents(content)
        page[NameObject("/Resources")] = DictionaryObject({NameObject("/Font"): fonts})
    writer.write(path)
