"""Weighing a PDF before it is parsed, since the parser can be neither limited nor stopped."""

from __future__ import annotations

import base64
import math
import re
import zlib
from collections.abc import Iterator

from ...model.clock import Clock
from ..limits import DEEPEST_NESTING, MOST_BYTES, MOST_STROKES, check_count

MOST_SEGMENTS = 4 * MOST_STROKES  # in one stream; a stroke has a move and may have many steps
MOST_UNPACKED = 8 * MOST_BYTES  # in all streams but pictures
_STREAM = re.compile(rb"(?<!end)stream\r?\n")
_SEGMENT = re.compile(rb"\s(?:[mlc]|re)(?=\s)")
_PLACING = re.compile(rb"\sDo\b")


def check_contents(data: bytes, clock: Clock) -> None:
    """Refuse a file whose streams or nested forms unpack to more than the limits."""
    unpacked, on_page, in_forms, largest_form = 0, 1, [], 1
    for head, content in _streams(data):
        clock.tick()
        unpacked += len(content)
        check_count(len(content), MOST_BYTES, "bytes in one stream")
        check_count(unpacked, MOST_UNPACKED, "bytes once unpacked")
        segments = _SEGMENT.subn(b"", content, MOST_SEGMENTS + 1)[1]
        check_count(segments, MOST_SEGMENTS, "path segments")
        placings = _PLACING.subn(b"", content, MOST_STROKES + 1)[1]
        if b"/Form" in head:
            in_forms.append(max(placings, 1))
            largest_form = max(largest_form, segments)
        else:
            on_page = max(on_page, placings)
    copies = on_page * math.prod(sorted(in_forms)[-DEEPEST_NESTING:])
    check_count(copies, what="placed forms")
    check_count(copies * largest_form, 50 * MOST_SEGMENTS, "path segments")


def _streams(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The dictionary and the unpacked start of each stream that may hold paths."""
    position = 0
    while found := _STREAM.search(data, position):
        head = data[max(position, found.start() - 4096) : found.start()].rpartition(b" obj")[2]
        position = data.find(b"endstream", found.end())
        if position < 0:
            return
        if re.search(rb"/Subtype\s*/Image|/Length1|/EmbeddedFile", head):
            continue
        content = data[found.end() : position]
        try:
            if b"/ASCII85Decode" in head:
                content = base64.a85decode(content[: MOST_BYTES // 8].rstrip().removesuffix(b"~>"))
            for _ in range(head.count(b"/FlateDecode")):
                content = zlib.decompressobj().decompress(content, MOST_BYTES + 1)
        except (ValueError, zlib.error):  # encrypted or damaged: the parser will say which
            continue
        yield head, content
