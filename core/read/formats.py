"""Which format a file is in, from its first bytes."""

from __future__ import annotations

import json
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
HEAD_BYTES = 16384  # searched for a signature: room for comments ahead of the content


def format_of(data: bytes) -> str:
    """The file's key in FORMATS. Raises an error that says what any other file is."""
    head = data[:HEAD_BYTES]
    if (encoding := json.detect_encoding(head)) != "utf-8":  # a byte-order mark, or UTF-16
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
