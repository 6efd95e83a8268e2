"""From files to the drawings that they can be read as."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import LayoutError, NoOutlines, ReadError
from ..evidence.views import arrange
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..model.sheet import Sheet
from ..read import read_sheet
from ..settings import Settings
from .contents import Entry

File = str | os.PathLike[str]
Source = File | Sequence[File] | Entry | Drawing | Sequence[Drawing]

LATER_PAGES = 3  # that are searched for the views that the chosen one lacks
FRONT_PAGES = 8  # that are searched for any views, after a cover page


def readings_of(source: Source, settings: Settings, clock: Clock) -> tuple[Drawing, ...]:
    """Every plausible reading of a file, or of one file a view, the likeliest first."""
    if isinstance(source, Entry):
        return _of_entry(source, settings, clock)
    given: list[Any] = [source] if isinstance(source, str | os.PathLike | Drawing) else [*source]
    if given and isinstance(given[0], Drawing):
        return tuple(given)
    paths = list(map(Path, given))
    pages = 1
    try:
        with clock.stage("read"):
            sheets = [read_sheet(path, settings, clock) for path in paths]
        pages = sheets[0].pages if len(sheets) == 1 else 1
        with clock.stage("layout"):
            if any(sheet.picture for sheet in sheets):
                clock = clock.restarted(settings.time_limit)
            later = _pages(paths, settings, min(settings.page + LATER_PAGES, pages), clock)
            return arrange(sheets, settings, clock, (sheet for _, sheet in later))
    except (LayoutError, NoOutlines) as error:
        last = min(settings.page + FRONT_PAGES, getattr(error, "pages", pages))
        shown = (
            n
            for n, sheet in _pages(paths, settings, last, clock)
            if _has_views(sheet, settings, clock)
        )
        if number := next(shown, 0):
            raise LayoutError(
                f"Page {settings.page} does not show a part. After it, the first page with views "
                f"is {number}; set Page to that. {error}"
            ) from error
        raise


def _of_entry(entry: Entry, settings: Settings, clock: Clock) -> tuple[Drawing, ...]:
    """The readings of a part whose pages are known, without the remarks on the file's others."""
    try:
        with clock.stage("read"):
            sheet = read_sheet(entry.path, settings, clock)
    except NoOutlines as error:
        raise ReadError(f"Page {settings.page} may be blank or damaged. {error}") from error
    with clock.stage("layout"):
        if sheet.picture:
            clock = clock.restarted(settings.time_limit)
        numbers = (page for page in entry.pages[1:] if page <= entry.pages[0] + LATER_PAGES)
        later = (read_sheet(entry.path, replace(settings, page=n), clock) for n in numbers)
        readings = arrange([sheet], settings, clock, later)
    return tuple(replace(drawing, remarks=()) for drawing in readings)


def _has_views(sheet: Sheet, settings: Settings, clock: Clock) -> bool:
    try:
        return bool(arrange([sheet], settings, clock))
    except LayoutError:
        return False


def _pages(
    paths: Sequence[Path], settings: Settings, last: int, clock: Clock
) -> Iterator[tuple[int, Sheet]]:
    """The pages after the chosen one that have lines, each with its number."""
    for number in range(settings.page + 1, last + 1):
        with suppress(ReadError):
            yield number, read_sheet(paths[0], replace(settings, page=number), clock)
