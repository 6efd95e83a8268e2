"""The time limit, cancelling and progress, which every stage obeys through one object."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ..errors import Cancelled, OutOfTime


@dataclass(frozen=True)
class Clock:
    """A deadline, and the seconds that each stage has taken so far."""

    deadline: float = math.inf  # on time.monotonic()
    progress: Callable[[str], None] | None = None  # told the name of each stage as it starts
    cancelled: Callable[[], bool] | None = None
    seconds: dict[str, float] = field(default_factory=dict)

    @property
    def left(self) -> float:
        """Seconds until the deadline."""
        return self.deadline - time.monotonic()

    def within(self, seconds: float) -> Clock:
        """The same clock, due no later than `seconds` from now."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def renewed(self, seconds: float) -> Clock:
        """The same clock, due `seconds` from now."""
        return replace(self, deadline=time.monotonic() + seconds)

    def tick(self) -> None:
        """Raise if the work should stop. Call it in every loop that can run long."""
        if self.cancelled and self.cancelled():
            raise Cancelled("The reconstruction was cancelled.")
        if self.left < 0:
            raise OutOfTime("The time limit was reached.")

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Announce a stage and add its time to the account."""
        if self.progress:
            self.progress(name)
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - start
