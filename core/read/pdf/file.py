"""Checking a PDF page against the limits before pdfium parses it, which cannot be stopped."""

from __future__ import annotations

import io
import os
import re
import zlib
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any, BinaryIO, NamedTuple

import pypdf
import pypdfium2
from pypdf.generic import DictionaryObject, NameObject, StreamObject

from ...model.clock import Clock
from ..limits import MOST_BYTES, MOST_STROKES, check_count, check_nesting

MOST_SEGMENTS = 4 * MOST_STROKES  # in one stream; a stroke has a move and may have many steps
MOST_UNPACKED = 8 * MOST_BYTES  # in all streams but those of pictures and fonts
# Operators are counted by pattern, since pypdf's parser for them is far slower than pdfium's.
_SEGMENT = re.compile(rb"\s(?:[mlc]|re)(?=\s)")
_PLACING = re.compile(rb"(/[^\s/<>\[\]()]{1,127}+)\s+Do\b")
_OBJECT_STREAM = re.compile(rb"(?s)/(?:ObjStm|XRef)\b.*?(?:stream\r?\n|\Z)(.*?)(?:endstream|\Z)")
_BLOCK_BYTES = 2**20
_checked: deque[object] = deque(maxlen=8)  # files that need no second check for their next page


class PageFacts(NamedTuple):
    """What pdfium does not tell of a page."""

    user_unit: float  # points
    has_layers: bool
    has_masks: bool


def check_object_streams(file: BinaryIO, clock: Clock) -> None:
    """Refuse a file whose packed objects are too large. pdfium unpacks them as it opens it."""
    about = None if isinstance(file, io.BytesIO) else os.fstat(file.fileno())
    version = about and (file.name, about.st_ino, about.st_size, about.st_mtime_ns)
    if version and version in _checked:
        return
    unpacked = 0
    for found in (each for piece in _pieces(file) for each in _OBJECT_STREAM.finditer(piece)):
        content = found[1]
        with suppress(zlib.error):
            while content := zlib.decompressobj().decompress(content, MOST_BYTES + 1):
                clock.tick()
                unpacked += len(content)
                _check_bytes(len(content), unpacked)
    _checked.append(version)


def _pieces(file: BinaryIO) -> Iterator[bytes]:
    """A file in pieces that end where a stream does."""
    rest = b""
    while block := file.read(max(_BLOCK_BYTES, len(rest))):
        whole, end, rest = (rest + block).rpartition(b"endstream")
        check_count(len(rest), MOST_UNPACKED, "bytes in one stream")
        yield whole + end
    yield rest


def checked_page(document: Any, index: int, clock: Clock) -> PageFacts:
    """Refuse a page that holds too much. pypdf reads pdfium's repaired and decrypted copy of it."""
    with closing(pypdfium2.PdfDocument.new()) as copy, io.BytesIO() as file:
        copy.import_pages(document, [index])
        copy.save(file)
        data = file.getvalue()
    reader = pypdf.PdfReader(io.BytesIO(data))
    page, unpacked, contents = reader.pages[0], 0, []
    for each in map(reader.get_object, list(reader.xref[0])):
        clock.tick()
        if isinstance(each, StreamObject) and not _is_picture_or_file(each):
            try:
                size = len(each.get_data())
            except pypdf.errors.LimitReachedError:
                size = MOST_BYTES + 1
            unpacked += size
            _check_bytes(size, unpacked)
            contents.append(each)
    _check_paths(contents, _xobjects(page) or {}, clock)
    return PageFacts(float(page.user_unit) or 1.0, b"/OCG" in data, b"/Luminosity" in data)


def _is_picture_or_file(stream: Any) -> bool:
    is_other = "/Width" in stream or "/Length1" in stream or stream.get("/Type") == "/EmbeddedFile"
    return is_other and stream.get("/Subtype") != "/Form"


def _check_bytes(in_stream: int, in_all: int) -> None:
    check_count(in_stream, MOST_BYTES, "bytes in one stream")
    check_count(in_all, MOST_UNPACKED, "bytes once unpacked")


def _check_paths(streams: list[Any], of_page: Any, clock: Clock) -> None:
    """Count the forms and path segments of each stream, with its forms expanded."""
    sizes: dict[tuple[int, int], tuple[int, int]] = {}

    def expanded(stream: Any, inherited: Any, depth: int) -> tuple[int, int]:
        check_nesting(depth, "forms")
        named = (_xobjects(stream) or of_page) if "/Resources" in stream else inherited
        if (key := (id(stream), id(named))) not in sizes:
            clock.tick()
            content = stream.get_data()
            copies, segments = 0, _SEGMENT.subn(b"", content, MOST_SEGMENTS + 1)[1]
            check_count(segments, MOST_SEGMENTS, "path segments")
            check_count(content.count(b" Do"), what="placed forms")
            for name, count in Counter(_PLACING.findall(content)).items():
                form = _entry(named, NameObject.read_from_stream(io.BytesIO(name), None))
                is_form = isinstance(form, StreamObject) and form.get("/Subtype") == "/Form"
                inner = expanded(form, named, depth + 1) if is_form else (0, 0)
                copies += count * (1 + inner[0])
                segments += count * inner[1]
            check_count(copies, what="placed forms")
            check_count(segments, 50 * MOST_SEGMENTS, "path segments")
            sizes[key] = copies, segments
        return sizes[key]

    for stream in streams:
        expanded(stream, of_page, 0)


def _xobjects(owner: Any) -> Any:
    """The forms and pictures that a page or a form has names for, or None."""
    return _entry(_entry(owner, "/Resources"), "/XObject")


def _entry(dictionary: Any, key: str) -> Any:
    is_there = isinstance(dictionary, DictionaryObject) and key in dictionary
    return dictionary[key] if is_there else None
