"""`--all-parts`: a job to look at each page of a file, and then one to build each part."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from ...core.evidence.views.paging import UNREADABLE, PageSummary
from ...core.evidence.views.title_block import Title
from ...core.model.clock import Clock
from ...core.read import count_pages
from ...core.search.contents import Entry, entries_of, summarise
from . import pictures, record, resuming, stems
from .job import PICTURE, Job, PageJob, Report


def look(job: PageJob) -> Report:
    """In a worker: summarise a page, and draw it if it is no part's."""
    (file,), page = job.files, job.page
    if not page:
        return {"summary": asdict(PageSummary("", 0, count_pages(file, Clock())))}
    summary = summarise(file, replace(job.settings, page=page))
    if summary.is_passed_over:
        pictures.draw_page(file, replace(job.settings, page=page), job.draft(PICTURE))
    return {"summary": asdict(summary)}


def keep(job: PageJob, report: Report) -> Report:
    """Save a page's summary for later runs. Without it they only take longer."""
    path = _location(job, job.page)
    with suppress(OSError):
        if "summary" in report and report["summary"]["kind"] != UNREADABLE:
            path.parent.mkdir(parents=True, exist_ok=True)
            pictures.keep(job, path.with_suffix(".png"))
            job.draft(".json").write_text(
                json.dumps(report | {"signature": job.signature}), "utf-8"
            )
            job.draft(".json").replace(path)
    job.discard_drafts()
    return report


def picture_of(job: Job) -> Path:
    """Where the picture of a page that was passed over is kept."""
    return _location(job, job.settings.page).with_suffix(".png")


def _location(job: Job, page: int) -> Path:
    source = hashlib.sha256(os.fsencode(record.source_of(job.files[0], job.out))).hexdigest()
    return job.out / record.FOLDER / "pages" / f"{source[:16]}-{page}.json"


class Contents:
    """What is known of the pages of some files. Its `jobs` grow as their pages are counted."""

    def __init__(self, files: Sequence[Job], reuse: bool) -> None:
        self.jobs: list[Job] = []
        self._files = {job.files[0]: job for job in files}
        self._pages: dict[Path, dict[int, PageSummary]] = {file: {} for file in self._files}
        self._counts = dict.fromkeys(self._files, 0)
        self._reuse = reuse
        self.done = self.total = 0  # pages
        for file in self._files:
            self._ask(file, [0])

    def add(self, job: PageJob, report: Report) -> None:
        """Enter what a job has found, or that it has crashed."""
        file, found = job.files[0], report.get("summary")
        summary = PageSummary(UNREADABLE, job.page, 1)
        if found:
            summary = PageSummary(**found | {"title": Title(*found["title"])})
        if job.page:
            self._pages[file][job.page] = summary
            self.done += 1
        further = range(self._counts[file] + 1, summary.pages + 1)
        self._counts[file] += len(further)
        self.total += len(further)
        self._ask(file, further)

    def _ask(self, file: Path, pages: Iterable[int]) -> None:
        whole = self._files[file]
        for page in pages:
            job = PageJob(whole.files, whole.out, whole.stem, whole.settings, page=page)
            job = replace(job, signature=resuming.signature(job))
            if earlier := self._reuse and self._earlier(job):
                self.add(job, earlier)
            else:
                self.jobs.append(job)

    def _earlier(self, job: PageJob) -> Report | None:
        with suppress(OSError, ValueError, LookupError, TypeError):
            report: Report = json.loads(_location(job, job.page).read_text("utf-8"))
            if job.signature and report["signature"] == job.signature:
                return report
        return None

    def entries(self) -> list[Job]:
        """Once all jobs are done: a job for each entry, also for those that are passed over."""
        entries: list[Entry] = []
        for file, pages in self._pages.items():
            entries += entries_of(file, [pages[number] for number in sorted(pages)])
        parts = [entry for entry in entries if not entry.is_passed_over]

        def is_another_files(index: int, stem: str) -> bool:
            out = self._files[parts[index].path].out
            source = record.about(out, stem).get("source")
            other = source and source != record.source_of(parts[index].path, out)
            return bool(other and os.path.exists(out.resolve() / str(source)))

        found = stems.distinct([stems.from_title(each.name) for each in parts], is_another_files)
        named, taken = dict(zip(parts, found)), frozenset(stem.casefold() for stem in found)
        return [self._files[each.path].on(each, named.get(each, ""), taken) for each in entries]
