"""A whole run of the command: which jobs there are, what became of each, and the summaries."""

from __future__ import annotations

from collections import Counter
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from . import inputs, interruption, resuming, workers
from .arguments import Batch
from .delivery import deliver_summary
from .job import Job, PageJob, Report
from .progress import Progress
from .rows import PENDING, SKIPPED, Row, reported, row_of, write_csv
from .summary_page import write_html

PAGES_PER_LINE = 10  # that are read, where there is no progress bar


class Run:
    """One run. It has a row for each part, and for each page or file that gives none."""

    def __init__(self, batch: Batch, progress: Progress, inside_blender: bool) -> None:
        self._batch, self._progress = batch, progress
        self._work = (
            workers.run_here if inside_blender else partial(workers.run, count=batch.processes)
        )
        self._rows: dict[str, Row] = {}  # by a job's draft stem, in the order of the inputs
        self._queue: list[Job] = []  # which grows while the workers take from it
        self._done = self._total = 0

    def complete(self) -> int:
        """Do all the work, and give the exit code."""
        batch, say = self._batch, self._progress.say
        for remark in (*map(inputs.absence, batch.absent), *batch.remarks):
            say(remark)
        try:
            self._do_jobs()
        except interruption.Interrupted:
            if self._rows:
                self._summarise()
            raise
        finally:
            self._progress.close()
        rows = self._all_rows()
        statuses = Counter(row.status for row in rows)
        failed, built = sum(row.failed for row in rows), len(rows) - statuses[SKIPPED]
        if len(rows) > 1:
            say(", ".join(f"{count} {status}" for status, count in statuses.most_common()) + ".")
        if failed and built > 1:
            say(f"{failed} of {built} drawings failed.")
        if not built:
            say("No part was found. To build a page all the same, leave out --all-parts.")
        return int(not self._summarise() or failed > 0 or not built)

    def _do_jobs(self) -> None:
        contents = None
        if self._batch.all_parts:
            from .packages import Contents  # here, to keep the readers out of other runs

            contents = Contents(self._batch.jobs, reuse=not self._batch.force)
            self._queue = contents.jobs
        if not self._queue:
            self._begin(contents.entries() if contents else self._batch.jobs)
        with closing(self._work(self._queue)) as finished:
            for count, (job, report) in enumerate(finished, 1):
                if contents and isinstance(job, PageJob):
                    contents.add(job, report)
                    self._tell_pages(contents.done, contents.total, job.page > 0)
                    if count == len(self._queue):
                        self._begin(contents.entries())
                else:
                    self._finish(job, report, f" in {report['seconds']:.2f} s")

    def _tell_pages(self, done: int, total: int, moved: bool) -> None:
        self._progress.show(done, total, "pages read")
        if moved and not self._progress.has_bar and not done % PAGES_PER_LINE:
            self._progress.say(f"{done} of {total} pages were read.")

    def _begin(self, jobs: list[Job]) -> None:
        """Give each job its row, and queue those that an earlier run has not done."""
        parts = []
        for job in jobs:
            if job.entry and job.entry.is_passed_over:
                self._pass_over(job, job.entry.remark)
            else:
                self._rows[job.draft_stem] = row_of(job, PENDING, "The run was interrupted.")
                parts.append(replace(job, signature=resuming.signature(job)))
        self._total = len(parts)
        for job in parts:
            if report := not self._batch.force and resuming.earlier_report(job):
                self._finish(job, report, ", up to date", advance=False)
            else:
                self._queue.append(job)
        self._progress.show(self._done, self._total, "built")

    def _pass_over(self, job: Job, why: str) -> None:
        from .packages import picture_of

        self._rows[job.draft_stem] = replace(row_of(job, SKIPPED, why), picture=picture_of(job))
        self._progress.say(f"{_place(job)}: {why}")

    def _finish(self, job: Job, report: Report, how: str, advance: bool = True) -> None:
        self._rows[job.draft_stem] = reported(job, report)
        self._done += 1
        name = f"{job.stem} ({_place(job)})" if job.entry else job.stem
        line = f"[{self._done}/{self._total}] {name}: {report['status']}{how}."
        self._progress.say(f"{line} {report['message']}")
        if advance:
            self._progress.show(self._done, self._total, "built")

    def _all_rows(self) -> list[Row]:
        absent = self._batch.absent
        lost = (
            Row(path, path.name, "failed", inputs.absence(path), failed=True) for path in absent
        )
        return [*self._rows.values(), *lost]

    def _summarise(self) -> bool:
        """Write the summaries, and tell whether all were written."""
        written = [self._write_summary(path) for path in self._batch.summaries]
        return all(written)

    def _write_summary(self, path: Path) -> bool:
        write = write_csv if path.suffix.lower() == ".csv" else write_html
        try:
            written = deliver_summary(path, partial(write, self._all_rows()))
        except OSError as error:
            self._progress.say(f"The summary {path} cannot be written: {error.strerror}.")
            return False
        kept = f", to leave your {path.name} untouched" * (written != path)
        self._progress.say(f"The summary is {written}{kept}.")
        return True


def _place(job: Job) -> str:
    return f"{job.files[0].name}, page {job.settings.page}"
