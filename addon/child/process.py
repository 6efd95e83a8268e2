"""Starts the child, hands it a task and fetches the answer, all without a thread."""

from __future__ import annotations

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from ...core.errors import ThreeViewError
from .watch import Watch

PACKAGE = __name__.removesuffix(".addon.child.process")
_T = TypeVar("_T")
POLL_SECONDS = 0.005
CALL_SECONDS = 300  # after which a short call counts as hung
ORPHAN_SECONDS = 10  # after a task is due, a child that nobody has stopped ends itself


@dataclass(frozen=True)
class Work:
    """A call to make in the child. It is pickled, and its module must not import Blender."""

    call: Callable[[Watch], Any]
    seconds: float  # after which it counts as hung
    what: str = "The reconstruction"
    place: tuple[int, int] = (0, 1)  # how many pieces of like work are done, and of how many


class _Child:
    """The process. It outlives its task, to keep the libraries and the last reconstructions."""

    current: ClassVar[_Child | None] = None
    busy = False  # the answer to its last task has not been fetched

    def __init__(self) -> None:
        variables = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        variables["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        if sys.platform == "win32":  # where python.exe itself looks for the C runtime
            runtimes = (str(each / "blender.crt") for each in Path(sys.executable).parents[3:4])
            variables["PATH"] = os.pathsep.join([variables.get("PATH", ""), *runtimes])
        if sys.flags.ignore_environment:
            variables.pop("PYTHONHOME", None)
        self.folder = Path(tempfile.mkdtemp(prefix="three-view-"))
        program = Path(__file__).with_name("main.py")
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-s", program, PACKAGE, self.folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                bufsize=0,
                env=variables,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError:
            self.folder.rmdir()
            raise

    def is_usable(self) -> bool:
        return self.process.poll() is None and self.folder.is_dir()


def stop() -> None:
    """End the child at once, if there is one."""
    if child := _Child.current:
        _Child.current = None
        child.process.kill()
        child.process.communicate()
        shutil.rmtree(child.folder, ignore_errors=True)


def is_busy() -> bool:
    """Whether a task is running, or waits to be fetched."""
    return bool(_Child.current and _Child.current.busy)


def call(function: Callable[..., _T], *arguments: Any) -> _T:
    """Wait for a short call in the child. Raises ThreeViewError, also if the child is busy."""
    if is_busy():
        raise ThreeViewError("Three-View is at work. Wait for it, or press Esc.")
    return Task(Work(partial(_unwatched, function, arguments), CALL_SECONDS, "The change")).result()


def _unwatched(function: Callable[..., _T], arguments: tuple[Any, ...], _watch: Watch) -> _T:
    return function(*arguments)


def wait(is_done: Callable[[], bool], cancel: Callable[[], None]) -> None:
    """Block until some work is done. Ctrl+C cancels it."""
    try:
        while not is_done():
            time.sleep(POLL_SECONDS)
    except KeyboardInterrupt:
        cancel()
        raise


class Task:
    """Work that is running in the child. There is one task at a time."""

    def __init__(self, work: Work) -> None:
        if _Child.current and not _Child.current.is_usable():
            stop()
        try:
            child = _Child.current = _Child.current or _Child()
            self._work, self._child = work, child
            self._answer = child.folder / "answer"
            self.watch = Watch(child.folder / "stage", "", *work.place)
            for file in (self._answer, self.watch.file):
                file.unlink(missing_ok=True)
            (child.folder / "task").write_bytes(pickle.dumps((work.call, self.watch)))
        except OSError as error:
            raise ThreeViewError(f"{work.what} cannot be started: {error}.") from error
        assert child.process.stdin
        child.busy = True
        with suppress(OSError):  # `result` will find it dead
            child.process.stdin.write(b"%f\n" % (work.seconds + ORPHAN_SECONDS))

    def is_done(self) -> bool:
        """Whether the task has an answer, has timed out or has crashed."""
        late = time.monotonic() > self.watch.since + self._work.seconds
        return late or self._answer.exists() or self._child.process.poll() is not None

    def result(self) -> Any:
        """Wait for what the work gives. Raises ThreeViewError, also for a crash or a hang."""
        wait(self.is_done, self.cancel)
        if not self._answer.exists():
            code, work = self._child.process.poll(), self._work
            self.cancel()
            if code is None:
                raise ThreeViewError(f"{work.what} was stopped after {work.seconds:.0f} s.")
            raise ThreeViewError(f"{work.what} crashed (exit code {code}). Nothing was changed.")
        self._child.busy = False
        value, error = pickle.loads(self._answer.read_bytes())
        if error:
            raise error
        return value

    def cancel(self) -> None:
        """End it at once."""
        if _Child.current is self._child:
            stop()
