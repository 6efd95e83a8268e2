"""Opening a DXF: text or binary."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import DXFTag

from ...errors import ReadError
from ...model.clock import Clock
from ...model.sheet import MILLIMETRES
from ..limits import MOST_STROKES, check_count

UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}  # by $INSUNITS
_RARE_UNITS = {8: 25.4e-6, 9: 0.0254, 10: 914.4, 13: 0.001, 14: 100.0}  # millimetres in each
_DECIMAL_COMMA = re.compile(rb"(\n *[1-5]\d\r?\n *-?\d*+),(?=\d)")  # codes 10 to 59 are reals
_RECORD = re.compile(rb"\n *0\r?\n[A-Z]")


def load(data: bytes, clock: Clock) -> Document:
    """The document in the bytes of a file. Its unit is 0 unless the file states one."""
    document = _parsed(data, clock)
    if b"$INSUNITS" not in data.replace(b"\0", b""):
        document.header["$INSUNITS"] = 0
    return document


def unit_of(document: Document) -> tuple[str, float]:
    """The name of the header's unit and its size in mm. The name is empty if there is no unit."""
    code = document.header.get("$INSUNITS", 0)
    if code in UNITS:
        return UNITS[code], MILLIMETRES[UNITS[code]]
    size = _RARE_UNITS.get(code)
    return (f"{size:g} mm", size) if size else ("", 1.0)


def _parsed(data: bytes, clock: Clock) -> Document:
    if data.startswith(b"AutoCAD Binary DXF"):
        check_count(len(re.findall(rb"\0(LINE|ARC|CIRCLE|LWPOLYLINE|VERTEX)\0", data)))
        _check_end(data)
        return Document.load(_ticking(binary_tags_loader(data), clock))
    data = _normalised(data)
    check_count(len(_RECORD.findall(data)), MOST_STROKES, "entities")
    _check_end(data)
    # This is `recover.read` without its audit, which would delete dimensions that have no block.
    repaired = recover.Recover.run(
        io.BytesIO(data), lambda file: _ticking(recover.bytes_loader(file), clock), "replace"
    )
    ended = ([*section, [DXFTag(0, "ENDSEC")]] for section in repaired.section_dict.values())
    tags = chain.from_iterable(chain.from_iterable(ended))
    return Document.from_tags(_ticking(chain(tags, [DXFTag(0, "EOF")]), clock))


def _normalised(data: bytes) -> bytes:
    """A text DXF without the habits of editors and scripts that ezdxf would misread."""
    with suppress(UnicodeDecodeError):  # it is in the code page that its header names
        text = data.decode(json.detect_encoding(data))
        data = re.sub(r"[^\0-\x7f]", lambda c: f"\\U+{min(ord(c[0]), 0xFFFF):04X}", text).encode()
    if re.search(rb"SECTION([ \t]|\r[^\n])", data[:1000]):  # padded lines, or no line feeds
        data = b"\n".join(line.rstrip(b" \t") for line in data.splitlines())
    return _DECIMAL_COMMA.sub(rb"\1.", data).lstrip()


def _ticking(tags: Iterator[Any], clock: Clock) -> Iterator[Any]:
    """The same tags, with a check for cancellation and the time limit after each batch."""

    def batch() -> list[Any]:
        clock.tick()
        return list(islice(tags, 10_000))

    return chain.from_iterable(iter(batch, []))


def _check_end(data: bytes) -> None:
    start = data.rfind(b"ENTITIES")
    if start < 0 or data.find(b"ENDSEC", start) < 0:
        raise ReadError("The DXF file is cut off before its end. Save or copy it again.")
