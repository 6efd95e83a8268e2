"""The steps of an import: finding the parts of some files, and solving each. No bpy is needed."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import ThreeViewError
from ..core.model.clock import Clock
from ..core.read import count_pages
from ..core.settings import Settings
from . import solving
from .child import Steps, Watch, Work
from .sheet import Unsolved
from .solving import Outcome, Request

if TYPE_CHECKING:
    from ..core.evidence.views.paging import PageSummary

Arrival = tuple[Request, Outcome | Unsolved]


@dataclass(frozen=True)
class Contents:
    """What some files hold."""

    parts: list[Request]
    passed_over: list[str]  # a sentence for each page that shows none


def solved(requests: Sequence[Request], keep_unsolved: bool) -> Steps:
    """Gives an `Arrival` for each request."""
    arrivals: list[Arrival] = []
    for done, request in enumerate(requests):
        place = done, len(requests)
        try:
            outcome = yield replace(solving.work(request), place=place)
            if outcome.solution is None:
                raise ThreeViewError(outcome.message)
        except ThreeViewError as error:
            outcome = Unsolved(str(error))
            with suppress(ThreeViewError):
                if keep_unsolved:
                    flattening = solving.flattening(request.files, request.settings)
                    outcome = Unsolved(str(error), (yield replace(flattening, place=place)))
        arrivals.append((request, outcome))
    return arrivals


def listed(requests: Sequence[Request]) -> Steps:
    """Gives the `Contents` of each request's file."""
    from ..core.evidence.views.paging import UNREADABLE, PageSummary
    from ..core.search.contents import entries_of  # here, to keep them out of Blender's start-up

    found = Contents([], [])
    for request in requests:
        (file,), summaries = request.files, list[PageSummary]()
        pages = yield from _counted(request)
        while (page := len(summaries) + 1) <= pages:
            call = partial(_summary, file, replace(request.settings, page=page))
            try:
                summary = yield Work(call, solving.timeout(request), place=(page - 1, pages))
            except ThreeViewError:
                summary = PageSummary(UNREADABLE, page, pages)
            summaries.append(summary)
            pages = max(pages, summary.pages)
        for entry in entries_of(file, summaries):
            if entry.is_passed_over:
                found.passed_over.append(f"{file.name}, page {entry.pages[0]}: {entry.remark}")
            else:
                found.parts.append(Request(entry.applied(request.settings), (file,), entry=entry))
    return found


def all_solved(requests: Sequence[Request], keep_unsolved: bool) -> Steps:
    """Gives the `Contents`, and an `Arrival` for each of their parts."""
    contents = yield from listed(requests)
    return contents, (yield from solved(contents.parts, keep_unsolved))


def solved_or_offered(requests: Sequence[Request], keep_unsolved: bool) -> Steps:
    """Gives the same; but no arrivals if a file has several parts, of which the user is to choose.

    A file of one page is looked through only if it gives no solid, or a remark on further parts.
    """
    pages, arrivals = 0, None
    for request in requests:
        pages += yield from _counted(request)
    if pages == len(requests):
        arrivals = yield from solved(requests, keep_unsolved)
        if all(isinstance(got, Outcome) and not got.drawing.remarks for _, got in arrivals):
            return Contents([], []), arrivals
    contents = yield from listed(requests)
    if len({part.files for part in contents.parts}) < len(contents.parts):
        return contents, None
    if arrivals and all(part.settings.page == 1 for part in contents.parts):
        return Contents([], []), arrivals
    return contents, (yield from solved(contents.parts or requests, keep_unsolved))


def _counted(request: Request) -> Steps:
    try:
        return (yield Work(partial(_count, request.files[0]), solving.timeout(request)))
    except ThreeViewError:
        return 1


def _count(file: Path, _watch: Watch) -> int:
    return count_pages(file, Clock())


def _summary(file: Path, settings: Settings, watch: Watch) -> PageSummary:
    from ..core.search.contents import summarise

    watch.tell("read")
    return summarise(file, settings)
