"""clingo, loaded with a problem's clauses and held to a budget of conflicts."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

import clingo

from ....errors import OutOfWork
from ....model.clock import BATCH, Clock, Work
from ..rules import Problem
from ..rules.problem import TRUE

BASICS = ("--models=0", "--warn=none", "--eq=0")
_POLL = 0.05  # seconds between looks at the clock
_ENDLESS = 2**31 - 1  # conflicts


class Solver:
    """One solver for one problem, which may grow."""

    def __init__(self, problem: Problem, options: Sequence[str], clock: Clock) -> None:
        self._problem, self._loaded = problem, 0
        self._control = clingo.Control([*BASICS, *options])
        with self._control.backend() as backend:
            backend.add_rule([problem.solid(c) for c in range(1, problem.cells.count)], [], True)
        self.load(clock)

    def load(self, clock: Clock) -> None:
        """Take the problem's clauses that are new."""
        with self._control.backend() as backend:
            for count, (head, body) in enumerate(self._problem.clauses[self._loaded :], 1):
                backend.add_rule((head,) if head else (), body)
                if not count % BATCH:
                    clock.tick()
        clock.spend(Work.CLAUSE, len(self._problem.clauses) - self._loaded)
        self._loaded = len(self._problem.clauses)

    def free_atom(self) -> int:
        """A new atom that may be true or false."""
        with self._control.backend() as backend:
            backend.add_rule([atom := self._problem.atom()], [], True)
        return atom

    def forbid(self, literals: Sequence[int]) -> None:
        """The literals must not all hold."""
        with self._control.backend() as backend:
            backend.add_rule([], literals)

    def minimise(self, costs: Sequence[tuple[int, int]], priority: int) -> None:
        """Add one level of (atom, weight) costs. A higher priority decides first."""
        # An idle atom keeps the solver from dropping a level whose rules cannot be broken.
        idle = self.free_atom()
        with self._control.backend() as backend:
            backend.add_minimize(priority, [(idle, 1), *costs])

    def try_false_first(self, levels: Mapping[int, int]) -> None:
        """Under the Domain heuristic, decide these atoms first, from the highest level down."""
        with self._control.backend() as backend:
            for atom, level in levels.items():
                backend.add_heuristic(atom, clingo.HeuristicType.False_, level, 1, [])

    def optimise_by(self, strategy: str, shrink: str = "no") -> None:
        """Change the strategy of the searches to come, and how they shrink their cores."""
        settings = self._control.configuration.solver
        settings.opt_strategy = strategy  # type: ignore[union-attr]
        settings.opt_usc_shrink = shrink  # type: ignore[union-attr]

    def solve(
        self,
        clock: Clock,
        assumed: Sequence[int],
        mode: str,
        take: Callable[[clingo.Model], bool | None],
        conflicts: int | None = None,
    ) -> set[int] | None:
        """Hand each model to `take`, and return the assumptions that left none, if any did.

        Returns None if the conflicts run out first. Raises OutOfWork.
        """
        clock.tick()
        settings = self._control.configuration.solve
        settings.opt_mode = mode  # type: ignore[union-attr]
        size = math.sqrt(self._loaded + 1)  # a conflict takes longer in a larger problem
        most = int(min(clock.affords(Work.CONFLICT) / size + 1, conflicts or _ENDLESS))
        settings.solve_limit = str(most)  # type: ignore[union-attr]
        with self._control.solve(list(assumed), on_model=take, async_=True) as handle:
            while not handle.wait(_POLL):
                clock.tick()
            result = handle.get()
            core = {TRUE, *handle.core()} if result.unsatisfiable else set()
        counts = self._control.statistics["solving"]["solvers"]
        clock.spend(Work.CONFLICT, size * counts["conflicts"])
        if result.exhausted or counts["conflicts"] < most:
            return core
        if most == conflicts:
            return None
        raise OutOfWork("The effort was used up.")
