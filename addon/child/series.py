"""Several pieces of work in turn, so that a crash or a hang costs only one of them."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

from ...core.errors import ThreeViewError
from .process import Task, Work, wait
from .watch import Watch

# It yields each piece, and is sent its result or thrown its error. It returns the whole result.
Steps = Generator[Work, Any, Any]


class Series:
    """Steps that are running. It is watched as a `Task` is."""

    def __init__(self, steps: Steps) -> None:
        self._steps, self._task = steps, Task(next(steps))
        self._end: StopIteration | ThreeViewError | None = None

    @property
    def watch(self) -> Watch:
        """The progress of the present piece."""
        return self._task.watch

    def is_done(self) -> bool:
        """Start the next piece if one has ended, and tell whether there are no more."""
        if self._end is None and self._task.is_done():
            try:
                self._task = Task(self._next())
            except (StopIteration, ThreeViewError) as end:
                self._end = end
        return self._end is not None

    def _next(self) -> Work:
        try:
            value = self._task.result()
        except ThreeViewError as error:
            return self._steps.throw(error)
        return self._steps.send(value)

    def result(self) -> Any:
        """Wait for what the steps return."""
        wait(self.is_done, self.cancel)
        if isinstance(self._end, ThreeViewError):
            raise self._end
        assert self._end
        return self._end.value

    def cancel(self) -> None:
        """End it at once."""
        self._task.cancel()
