"""Runs the jobs in processes of their own, so that a crash or a hang costs one drawing."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from .. import child
from . import interruption
from .delivery import deliver
from .job import Job, PageJob, Report, failure

START_SECONDS = 120  # to import Blender, on a cold and busy machine
GRACE_SECONDS = 30  # beyond twice the time limit, for the work that cannot be interrupted
EXIT_SECONDS = 2  # for a worker to end its own child process, before it is killed
GC_THRESHOLD = 20_000  # objects between collections: the engine makes many, and few cycles

Finished = Generator[tuple[Job, Report], None, None]


def run_here(jobs: Sequence[Job]) -> Finished:
    """Do the jobs one after another in this process, which must be Blender."""
    from . import results

    if jobs:
        results.prepare()
    for job in jobs:
        try:
            report = _delivered(job, results.produce(job, lambda report: None))
        except KeyboardInterrupt:
            child.stop()
            job.discard_drafts()
            raise
        yield job, report


def _delivered(job: Job, report: Report) -> Report:
    if not isinstance(job, PageJob):
        return deliver(job, report)
    from .packages import keep  # here, to keep the readers out of other runs

    return keep(job, report)


def serve(pipe: Connection) -> None:
    """The worker's loop. For each job it sends (whether it is finished, the report so far)."""
    produce = _load()
    gc.freeze()  # or every collection walks through all the libraries
    gc.set_threshold(GC_THRESHOLD)
    with suppress(EOFError, ConnectionError):
        while job := pipe.recv():
            pipe.send((False, None))
            pipe.send((True, produce(job, lambda report: pipe.send((False, report)))))


def _load() -> Callable[[Job, Callable[[Report], object]], Report]:
    """The function that does a job; if loading fails, one that reports the failure."""
    try:
        from . import results

        results.prepare()
    except Exception as error:
        report = failure(f"Blender or a library cannot be loaded. {type(error).__name__}: {error}")
        return lambda job, tell: report
    return results.produce


def _worker_main(
    target: Callable[[Connection], None], pipe: Connection, lifeline: Connection, scratch: str
) -> None:
    """A worker's process. It ends as soon as the parent closes the lifeline, or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops it
    # Blender and the child process make temporary folders, which the parent then removes.
    os.environ.update(dict.fromkeys(("TMPDIR", "TEMP", "TMP"), scratch))
    tempfile.tempdir = scratch

    def leave() -> None:
        wait([lifeline])
        child.stop()
        os._exit(0)  # Blender's own exit is slow, and can hang

    (watcher := threading.Thread(target=leave, daemon=True)).start()
    target(pipe)
    watcher.join()


class _Worker:
    """A worker process and its current job."""

    def __init__(self, target: Callable[[Connection], None], scratch: str) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        lifeline, self.lifeline = context.Pipe(duplex=False)
        arguments = target, theirs, lifeline, scratch
        self.process = context.Process(target=_worker_main, args=arguments, daemon=True)
        self.process.start()
        theirs.close()
        lifeline.close()

    def give(self, job: Job) -> None:
        self.job, self.started = job, time.monotonic()
        self.due = self.started + START_SECONDS
        self.so_far: Report | None = None
        with suppress(ConnectionError):  # `collect` will find it dead
            self.pipe.send(job)

    def collect(self) -> Report | None:
        """The job's report once it has finished, crashed or timed out; else None."""
        try:
            while self.pipe.poll():
                finished, report = self.pipe.recv()
                if finished:
                    return report
                self.so_far = report or self.so_far
                self.due = time.monotonic() + 2 * self.job.settings.time_limit + GRACE_SECONDS
        except (EOFError, ConnectionError):
            self.process.join(5)
            return self._abandon(f"crashed (exit code {self.process.exitcode})")
        late = time.monotonic() >= self.due
        return self._abandon("ran far past the time limit and was stopped") if late else None

    def stop(self) -> None:
        self.lifeline.close()
        self.process.join(EXIT_SECONDS)
        self.process.kill()
        self.process.join()

    def _abandon(self, cause: str) -> Report:
        self.stop()
        if self.so_far and self.so_far["status"] == "failed":
            return self.so_far
        if self.so_far:
            message = f"A solid was written, but then the reconstruction {cause}. Look it over."
            return self.so_far | {"status": "approximate", "message": message}
        message = f"The reconstruction {cause}. Try the drawing with less detail in it."
        return failure(message, time.monotonic() - self.started)


def run(jobs: Sequence[Job], count: int, target: Callable[[Connection], None] = serve) -> Finished:
    """Do the jobs in `count` processes. Gives each with its saved report, as they finish.

    Jobs that the caller appends meanwhile are done too.
    """
    given = 0
    busy: list[_Worker] = []
    idle: list[_Worker] = []
    scratch = tempfile.TemporaryDirectory(prefix="three-view-", ignore_cleanup_errors=True)
    try:
        while given < len(jobs) or busy:
            while given < len(jobs) and len(busy) < count:
                idle = [worker for worker in idle if worker.process.is_alive()]
                with interruption.postponed():
                    busy.append(idle.pop() if idle else _Worker(target, scratch.name))
                    busy[-1].give(jobs[given])
                given += 1
            soonest = min(worker.due for worker in busy)
            wait([worker.pipe for worker in busy], max(0, soonest - time.monotonic()))
            for worker in list(busy):
                if report := worker.collect():
                    with interruption.postponed():
                        report = _delivered(worker.job, report)
                        busy.remove(worker)
                        idle.append(worker)
                    yield worker.job, report
    finally:
        with interruption.postponed():
            for worker in busy + idle:
                worker.lifeline.close()
            for worker in busy + idle:
                worker.stop()
                worker.job.discard_drafts()
            scratch.cleanup()
