"""Weighing a PDF before it is parsed, since the parser can be neither limited nor stopped."""

from __future__ import annotations

import base64
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...model.clock import Clock
from ..limits import MOST_BYTES, MOST_STROKES, check_count, check_nesting

MOST_SEGMENTS = 4 * MOST_STROKES  # in one stream; a stroke has a move and may have many steps
MOST_UNPACKED = 8 * MOST_BYTES  # in all streams but pictures
RARE_KEYS = ("OCProperties", "UserUnit", "Luminosity")  # whose effect takes work to find out
_OBJECT = re.compile(rb"(?<!\d)(\d{1,10})\s+\d{1,5}\s+obj\b")
_END = re.compile(rb"stream\r?\n|endobj")
_SEGMENT = re.compile(rb"\s(?:[mlc]|re)(?=\s)")
_NAME = rb"/([^\s/<>\[\]()]{1,127}+)"
_PLACING = re.compile(_NAME + rb"\s+Do\b")
_REFERENCE = re.compile(_NAME + rb"\s+(\d{1,10})\s+\d{1,5}\s+R")


class _Stream(NamedTuple):
    segments: int
    placings: Counter[bytes]  # how often it places the form or picture of each name


def check_contents(data: bytes, clock: Clock) -> set[str]:
    """Refuse a file that unpacks to more than the limits. Give the `RARE_KEYS` that it may have."""
    unpacked, heads, streams = 0, {}, {}
    for number, head, content in _objects(data):
        clock.tick()
        heads[number] = head
        unpacked += len(content)
        check_count(len(content), MOST_BYTES, "bytes in one stream")
        check_count(unpacked, MOST_UNPACKED, "bytes once unpacked")
        if b"/ObjStm" in head:
            heads.update(_packed_objects(head, content))
        elif content:
            segments = _SEGMENT.subn(b"", content, MOST_SEGMENTS + 1)[1]
            check_count(segments, MOST_SEGMENTS, "path segments")
            check_count(content.count(b" Do"), what="placed forms")
            streams[number] = _Stream(segments, Counter(_PLACING.findall(content)))
    _check_forms(heads, streams, clock)
    text = b" ".join(heads.values())
    sealed = b"/Encrypt" in data and b"/ObjStm" in text
    return {key for key in RARE_KEYS if sealed or key.encode() in text}


def _check_forms(heads: dict[int, bytes], streams: dict[int, _Stream], clock: Clock) -> None:
    """Count the forms and their segments as the parser would expand them."""
    forms = {number for number in streams if b"/Form" in heads[number]}
    anywhere = defaultdict(set)  # name -> the forms that some dictionary calls so
    for head in heads.values() if forms else ():
        for name, number in _REFERENCE.findall(head):
            if int(number) in forms:
                anywhere[name].add(int(number))
    sizes: dict[int, tuple[int, int]] = {}

    def expanded(number: int, depth: int) -> tuple[int, int]:
        check_nesting(depth, "forms")
        if number not in sizes:
            clock.tick()
            own, copies, segments = _resources(number, heads), 0, streams[number].segments
            for name, count in streams[number].placings.items():
                meant = {own[name]} & forms if name in own else anywhere[name]
                inner = [expanded(form, depth + 1) for form in meant - {number}] or [(0, 0)]
                copies += count * (1 + max(size[0] for size in inner))
                segments += count * max(size[1] for size in inner)
            check_count(copies, what="placed forms")
            check_count(segments, 50 * MOST_SEGMENTS, "path segments")
            sizes[number] = copies, segments
        return sizes[number]

    for number, stream in streams.items():
        if stream.placings:
            expanded(number, 0)


def _resources(number: int, heads: dict[int, bytes]) -> dict[bytes, int]:
    """The objects that a stream's own dictionary has names for."""
    names = {name: int(target) for name, target in _REFERENCE.findall(heads[number])}
    for key in (b"Resources", b"XObject"):
        inner = _REFERENCE.findall(heads.get(names.get(key, -1), b""))
        names.update({name: int(target) for name, target in inner})
    return names


def _objects(data: bytes) -> Iterator[tuple[int, bytes, bytes]]:
    """The number and dictionary of each object, and the start of a stream that may hold paths."""
    position = 0
    while (start := _OBJECT.search(data, position)) and (end := _END.search(data, start.end())):
        head, content, position = data[start.end() : end.start()], b"", end.end()
        if end[0] != b"endobj":
            position = data.find(b"endstream", position) % (len(data) + 1)
            if not re.search(rb"/Subtype\s*/Image|/Length1|/EmbeddedFile", head):
                content = _unpacked(head, data[end.end() : position])
        yield int(start[1]), head, content


def _unpacked(head: bytes, content: bytes) -> bytes:
    try:
        if b"/ASCII85Decode" in head:
            content = base64.a85decode(content[: MOST_BYTES // 8].rstrip().removesuffix(b"~>"))
        for _ in range(head.count(b"/FlateDecode")):
            content = zlib.decompressobj().decompress(content, MOST_BYTES + 1)
    except (ValueError, zlib.error):  # encrypted or damaged: the parser will say which
        return b""
    return content


def _packed_objects(head: bytes, content: bytes) -> dict[int, bytes]:
    """The objects in an object stream, by their numbers."""
    first = int(found[1]) if (found := re.search(rb"/First\s+(\d{1,10})", head)) else 0
    table = [int(word) for word in re.findall(rb"\d{1,10}", content[:first])]
    places = sorted(zip(table[1::2], table[::2]))
    ends = [start for start, _ in places[1:]] + [len(content)]
    return {n: content[first + start : first + end] for (start, n), end in zip(places, ends)}
