"""The work budget, time limit, cancelling and progress: one object that every stage obeys.

Work is counted, not timed, so it steers every run alike. The time limit only aborts.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from ..errors import Cancelled, OutOfTime, OutOfWork

BATCH = 20_000  # points or clauses at a time, which bounds the memory and the time between ticks


class Work(Enum):
    """The kinds of work that are counted."""

    PROPOSAL = auto()  # a stroke that a proposer looks at
    DISTANCE = auto()  # one point's distance from a surface
    SAMPLE = auto()  # a sample point on an edge
    EDGE = auto()  # a distinct ring of faces
    CLAUSE = auto()  # stated and loaded
    CONFLICT = auto()  # a solver conflict, times the square root of the clause count
    FAMILY = auto()  # a family of primitives that is set up or searched
    OFFER = auto()  # a possible primitive that is turned into CSG steps
    STEP = auto()  # a CSG step that is tried on the sample points
    QUESTION = auto()  # one inside-or-outside query to the solid
    POINT = auto()  # a point in such a query
    PAIR = auto()  # such a point and a surface that it may be near
    HELD = auto()  # a sample point inside a CSG step
    TRIANGLE = auto()  # of a Boolean's result, times the square root of the operand count
    CONTACT = auto()  # a search for the faces that a rolling ball touches
    COMPARED = auto()  # a triangle whose pixels are compared with the views
    PROBED = auto()  # a point on one solid that is sought on another
    GAUGED = auto()  # a triangle whose lines are looked up in the views
    CHECKED = auto()  # a triangle whose lines are compared with the views


# What each costs, in millionths of a unit of `effort`. That is about a second on one core.
PRICES = {
    Work.PROPOSAL: 1400,
    Work.DISTANCE: 0.15,
    Work.SAMPLE: 6,
    Work.EDGE: 45,
    Work.CLAUSE: 11,
    Work.CONFLICT: 2.4,
    Work.FAMILY: 900,
    Work.OFFER: 3700,
    Work.STEP: 500,
    Work.QUESTION: 1100,
    Work.POINT: 1.3,
    Work.PAIR: 0.03,
    Work.HELD: 0.4,
    Work.TRIANGLE: 6,
    Work.CONTACT: 450,
    Work.COMPARED: 5,
    Work.PROBED: 2,
    Work.GAUGED: 20,
    Work.CHECKED: 50,
}


@dataclass
class Account:
    """What all the clocks of one reconstruction have used."""

    work: float = 0.0
    aborted: bool = False  # the time limit has cut something short
    seconds: dict[str, float] = field(default_factory=dict)  # by stage


@dataclass(frozen=True)
class Clock:
    """A work limit and a deadline on a shared account."""

    deadline: float = math.inf  # on time.monotonic()
    progress: Callable[[str], None] | None = None  # told the name of each stage as it starts
    cancelled: Callable[[], bool] | None = None
    limit: float = math.inf  # on the account's work
    account: Account = field(default_factory=Account)

    @property
    def left(self) -> float:
        """The work that may still be done."""
        return self.limit - self.account.work

    @property
    def seconds_left(self) -> float:
        """The seconds to the deadline, at most 60. Only an abort may depend on them."""
        return min(max(self.deadline - time.monotonic(), 0.0), 60.0)

    def within(self, work: float) -> Clock:
        """The same clock, with at most `work` left."""
        return replace(self, limit=min(self.limit, self.account.work + work))

    def renewed(self, work: float) -> Clock:
        """The same clock, with exactly `work` left."""
        return replace(self, limit=self.account.work + work)

    def restarted(self, seconds: float) -> Clock:
        """The same clock, with the deadline `seconds` from now."""
        return replace(self, deadline=time.monotonic() + seconds)

    def later(self, seconds: float) -> Clock:
        """The same clock, with the deadline moved by `seconds`, which may be negative."""
        return replace(self, deadline=self.deadline + seconds)

    def with_grace(self, seconds: float) -> Clock:
        """The same clock, with at least `seconds` left."""
        return replace(self, deadline=max(self.deadline, time.monotonic() + seconds))

    def affords(self, kind: Work) -> float:
        """How much of one kind of work may still be done."""
        return self.left / (1e-6 * PRICES[kind])

    def spend(self, kind: Work, count: float = 1) -> None:
        """Enter some work in the account."""
        self.account.work += 1e-6 * PRICES[kind] * count

    def tick(self, kind: Work | None = None, count: float = 1) -> None:
        """Enter any work, and raise if it is time to stop. Call it in every long loop."""
        if kind:
            self.spend(kind, count)
        if self.cancelled and self.cancelled():
            raise Cancelled("The reconstruction was cancelled.")
        if self.left < 0:
            raise OutOfWork("The effort was used up.")
        if time.monotonic() > self.deadline:
            self.account.aborted = True
            raise OutOfTime("The time limit was reached.")

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Announce a stage and add its time to the account."""
        if self.progress:
            self.progress(name)
        start, seconds = time.perf_counter(), self.account.seconds
        try:
            yield
        finally:
            seconds[name] = seconds.get(name, 0.0) + time.perf_counter() - start
