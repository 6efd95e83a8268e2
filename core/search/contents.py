"""The contents of a file: its parts with their pages and names, and the pages that show none."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import LayoutError
from ..evidence.views.paging import (
    PART,
    PASSED_OVER,
    UNREADABLE,
    PageSummary,
    continues,
    summary_of,
)
from ..evidence.views.parts import name_in
from ..evidence.views.readings import surveyed
from ..model.clock import Clock
from ..read import count_pages, read_page
from ..settings import Settings

MOST_NAMESAKES = 2  # parts with one headline: if more have it, it names the firm or the project


@dataclass(frozen=True)
class Entry:
    """A part of a file, or a page that shows none."""

    path: Path
    kind: str  # "part", "cover", "parts list", "assembly" or "unreadable"
    name: str
    pages: tuple[int, ...]
    part: int = 1  # among those of its page
    number: str = ""  # of the part or its drawing, if the title block has one
    digest: str = ""  # of all that was read on its pages

    @property
    def is_passed_over(self) -> bool:
        """Whether it is known to be no part. An unreadable page may be one."""
        return self.kind in PASSED_OVER

    @property
    def remark(self) -> str:
        """A sentence on why it is passed over; empty if it is not."""
        what = PASSED_OVER.get(self.kind)
        return f"This page is {what}, so it was passed over." if what else ""

    def applied(self, settings: Settings) -> Settings:
        """The settings with its page and part."""
        return replace(settings, page=self.pages[0], part=self.part)


def contents(path: str | os.PathLike[str], settings: Settings | None = None) -> list[Entry]:
    """Every part of a file, and every page that shows none."""
    summaries: list[PageSummary] = []
    pages = count_pages(Path(path), Clock())
    while (page := len(summaries) + 1) <= pages:
        summaries.append(summarise(Path(path), replace(settings or Settings(), page=page)))
        pages = max(pages, summaries[-1].pages)
    return entries_of(Path(path), summaries)


def summarise(path: Path, settings: Settings) -> PageSummary:
    """The summary of the chosen page. Whatever makes it unreadable, reconstructing it will tell."""
    clock, pages = Clock().restarted(settings.time_limit), 1
    with suppress(Exception):
        sheet, parts = read_page(path, settings, clock), []
        pages = sheet.pages
        with suppress(LayoutError):
            if sheet.strokes:
                parts = surveyed(sheet, settings, clock.restarted(settings.time_limit))
        return summary_of(sheet, parts, settings)
    return PageSummary(UNREADABLE, settings.page, pages)


def entries_of(path: Path, summaries: Sequence[PageSummary]) -> list[Entry]:
    """The entries of a file, from the summaries of all its pages in order."""
    groups: list[list[PageSummary]] = []
    current: list[PageSummary] = []  # the pages of the last part
    for summary in summaries:
        if current and continues(current[0], summary):
            current.append(summary)
        else:
            groups.append([summary])
            current = groups[-1] if summary.kind == PART else current
    headlines = Counter(group[0].title.name for group in groups if group[0].kind == PART)
    entries = []
    for group in groups:
        first, title = group[0], group[0].title
        is_own = title.headed or headlines[title.name] <= MOST_NAMESAKES
        by_page = f"{path.stem}-page-{first.page}" if len(summaries) > 1 else path.stem
        name = title.name * is_own or title.number or by_page
        pages, digest = tuple(each.page for each in group), "".join(each.digest for each in group)
        captions = first.captions if first.kind == PART else ("",)
        for part, caption in enumerate(captions, 1):
            own = name_in(caption) or f"{name}-part-{part}" if len(captions) > 1 else name
            entries.append(Entry(path, first.kind, own, pages, part, title.number, digest))
    return entries
