"""From a file to a `Sheet`."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from ..errors import NoOutlines, ReadError, ThreeViewError
from ..model.clock import Clock
from ..model.sheet import Sheet
from ..settings import Settings
from .formats import HEAD_BYTES, SUFFIXES, format_of
from .limits import MOST_BYTES

__all__ = ["SUFFIXES", "Sheet", "count_pages", "read_page", "read_sheet"]


def read_sheet(path: Path, settings: Settings, clock: Clock) -> Sheet:
    """Read a drawing in any known format. The format is told from the content, not the name."""
    sheet = read_page(path, settings, clock)
    if not sheet.strokes:
        found = ", ".join(sorted(sheet.set_aside))
        raise NoOutlines(
            f"The drawing has no outlines{f', only {found}' if found else ''}. "
            "Export the views of the part as lines and arcs.",
            sheet.pages,
        )
    return sheet


def read_page(path: Path, settings: Settings, clock: Clock) -> Sheet:
    """The same as `read_sheet`, but the page may have no lines."""
    # A file of several pages stays on the disk, so that a page costs the same in any file.
    pages = count_pages(path, clock) if path.is_file() else 1
    data = path if pages > 1 and path.stat().st_size < pages * MOST_BYTES else _contents(path)
    name = format_of(_head(path) if isinstance(data, Path) else data)
    with _damage_named(name):
        sheet: Sheet = import_module(f".{name}", __name__).read(data, settings, clock)
    return replace(sheet, name=path.stem)


def count_pages(path: Path, clock: Clock) -> int:
    """The pages of a PDF or a TIFF; 1 for any other file, and for one that cannot be opened."""
    with suppress(ReadError, OSError):
        if (name := format_of(_head(path))) in ("pdf", "raster"):
            with _damage_named(name):
                return max(1, import_module(f".{name}", __name__).count_pages(path, clock))
    return 1


@contextmanager
def _damage_named(format: str) -> Iterator[None]:
    try:
        yield
    except (ThreeViewError, ImportError):
        raise
    except Exception as error:  # the parsers raise errors of every kind on a damaged file
        detail = "".join(c for c in str(error)[:120] if c.isprintable()) or type(error).__name__
        kind = "picture" if format == "raster" else f"{format.upper()} file"
        raise ReadError(
            f"The {kind} is damaged or cut off ({detail}). Save or copy it again."
        ) from error


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(HEAD_BYTES)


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
