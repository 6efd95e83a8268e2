"""From a file to a `Sheet`."""

from __future__ import annotations

import zlib
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from ..errors import NoOutlines, ReadError, ThreeViewError
from ..model.clock import Clock
from ..model.sheet import Sheet
from ..settings import Settings
from .formats import SUFFIXES, format_of
from .limits import MOST_BYTES

__all__ = ["SUFFIXES", "Sheet", "read_sheet"]


def read_sheet(path: Path, settings: Settings, clock: Clock) -> Sheet:
    """Read a drawing in any known format. The format is told from the content, not the name."""
    data = _contents(path)
    name = format_of(data)
    reader = import_module(f".{name}", __name__)
    try:
        sheet: Sheet = reader.read(data, settings, clock)
    except (ThreeViewError, ImportError):
        raise
    except Exception as error:  # the parsers raise errors of every kind on a damaged file
        detail = "".join(c for c in str(error)[:120] if c.isprintable()) or type(error).__name__
        kind = "picture" if name == "raster" else f"{name.upper()} file"
        raise ReadError(
            f"The {kind} is damaged or cut off ({detail}). Save or copy it again."
        ) from error
    if not sheet.strokes:
        found = ", ".join(sorted(sheet.set_aside))
        raise NoOutlines(
            f"The drawing has no outlines{f', only {found}' if found else ''}. "
            "Export the views of the part as lines and arcs.",
            sheet.pages,
        )
    return replace(sheet, name=path.stem)


def _contents(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise ReadError(f"{path.name} is not a file. Choose a drawing.")
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise ReadError(f"{path.name} cannot be opened: {error.strerror}.") from error
    if data.startswith(b"\x1f\x8b"):  # as an SVGZ is
        with suppress(zlib.error):
            data = zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(data, MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise ReadError(
            f"The file is larger than {MOST_BYTES >> 20} MB, which is the limit. "
            "Save the views of one part to a file of their own."
        )
    return data
