"""Opening a DXF: text or binary, in whatever code page it really has."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.tools.codepage import toencoding

from ...errors import ReadError
from ...model.clock import Clock
from ...model.sheet import MILLIMETRES
from ..formats import marked_encoding
from ..limits import MOST_STROKES, check_count
from ..styles import style_of_name

UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}  # by $INSUNITS
_RARE_UNITS = {8: 25.4e-6, 9: 0.0254, 10: 914.4, 13: 0.001, 14: 100.0}  # millimetres in each
_CODE_PAGES = ("cp932", "gbk", "cp950", "cp949", "cp1251", "cp1252")
_RECORD = re.compile(rb"\n *0\r?\n[A-Z]")
_LAYER = re.compile(rb"\n *8\r?\n([^\r\n]*[\x80-\xff][^\r\n]*)")


def load(data: bytes, clock: Clock) -> Document:
    """The document in the bytes of a file. Its unit is 0 unless the file states one."""
    document = _parsed(data, clock)
    if b"$INSUNITS" not in data.replace(b"\0", b""):
        document.header["$INSUNITS"] = 0
    return document


def unit_of(document: Document) -> tuple[str, float]:
    """The name and the millimetres of the header's unit. No name if it has none."""
    code = document.header.get("$INSUNITS", 0)
    if code in UNITS:
        return UNITS[code], MILLIMETRES[UNITS[code]]
    size = _RARE_UNITS.get(code)
    return (f"{size:g} mm", size) if size else ("", 1.0)


def _parsed(data: bytes, clock: Clock) -> Document:
    if data.startswith(b"AutoCAD Binary DXF"):
        check_count(len(re.findall(rb"\0(LINE|ARC|CIRCLE|LWPOLYLINE|VERTEX)\0", data)))
        _check_end(data)
        return Document.load(_paced(binary_tags_loader(data), clock))
    if encoding := marked_encoding(data):
        data = data.decode(encoding, "replace").encode()
    if re.search(rb"SECTION[ \t]", data[:1000]):  # some editors pad every line
        data = b"\n".join(line.rstrip(b" \t") for line in data.splitlines())
    check_count(len(_RECORD.findall(data)), MOST_STROKES, "entities")
    _check_end(data)
    text = data.decode(_encoding(data), "replace").lstrip()
    try:
        return Document.load(_paced(ascii_tags_loader(io.StringIO(text, newline=None)), clock))
    except DXFError:
        return recover.read(io.BytesIO(data))[0]


def _paced(tags: Iterator[Any], clock: Clock) -> Iterator[Any]:
    """The same tags, with a look at the clock now and then."""

    def batch() -> list[Any]:
        clock.tick()
        return list(islice(tags, 10_000))

    return chain.from_iterable(iter(batch, []))


def _check_end(data: bytes) -> None:
    start = data.rfind(b"ENTITIES")
    if start < 0 or data.find(b"ENDSEC", start) < 0:
        raise ReadError("The DXF file is cut off before its end. Save or copy it again.")


def _encoding(data: bytes) -> str:
    """UTF-8 if it is that; else the code page in which most layer names mean something."""
    try:
        data.decode()
    except UnicodeDecodeError:
        declared = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data)
        first = toencoding(declared[1].decode()) if declared else "cp1252"
        names = set(_LAYER.findall(data))
        return max(
            (first, *_CODE_PAGES),
            key=lambda page: sum(bool(style_of_name(n.decode(page, "replace"))) for n in names),
        )
    return "utf-8"
