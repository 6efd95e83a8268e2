"""Which format a file is in, from its first bytes."""

from __future__ import annotations

import codecs
import re

from ..errors import ReadError

# the module in this package whose `read` takes the format -> what such a file starts with
FORMATS = {
    "dxf": rb"\A(AutoCAD Binary DXF|\s*(999[ \t]*+[\r\n]++[^\r\n]*+\s++)*+0\s+SECTION)",
    "dwg": rb"\AAC(10\d\d|[12]\.\d)",
    "raster": rb"(?s)\A(\x89PNG|\xff\xd8\xff|GIF8|II[*+]\0|MM\0[*+]|BM....\0\0|RIFF....WEBP)",
    "pdf": rb"(?s)\A.{0,1024}%PDF-",
    "svg": rb"(?s)\A\s*(<.*)?<(\w+:)?svg\b",
}
_PICTURES = ("png", "jpg", "jpeg", "tif", "tiff", "bmp", "webp")
SUFFIXES = tuple(f".{name}" for name in (*FORMATS, *_PICTURES) if name != "raster")
_REFUSED = {
    rb"PK\x03\x04|\x1f\x8b": "This is a compressed file. Unpack the drawing first.",
    rb"ISO-10303|solid ": "This is a 3D model, not a drawing. Import it with another importer.",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEAD = 16384  # bytes: room for comments ahead of the content


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){8}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){8}", data) else None


def format_of(data: bytes) -> str:
    """The key in FORMATS, or an error that says what the file is instead."""
    head = data[:_HEAD]
    if encoding := marked_encoding(head):
        head = head.decode(encoding, "replace").encode()
    if not head.strip():
        raise ReadError("The file is empty. Save or copy the drawing again.")
    for signature, message in _REFUSED.items():
        if re.match(signature, head):
            raise ReadError(message)
    for name, signature in FORMATS.items():
        if re.match(signature, head):
            return name
    known = ", ".join(name.upper() for name in FORMATS if name != "raster")
    raise ReadError(
        f"The file is not a drawing in a known format. Save it as one of {known}, or as a picture."
    )
