"""Solve a constraint problem with clingo: the best choice of cells, the next best, and conflicts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import clingo
import numpy as np

from .clock import Clock
from .geometry.arrays import Bools
from .rules import Breach, Problem

# Core-guided search proves the few faults of a drawing quickly, where descent wanders.
OPTIONS = ("--opt-strategy=usc,oll,disjoint", "--models=0", "--warn=none", "--eq=0")
_POLL = 0.05  # seconds between looks at the clock


@dataclass(frozen=True, eq=False)
class Choice:
    """Which cells are solid, and at what cost."""

    solid: Bools  # (cells,)
    breaches: tuple[Breach, ...]  # of rules that do not merely rank
    cost: int
    rank: int  # lower is simpler
    proven: bool  # nothing is better; False if the time ran out first


class Search:
    """One solver, kept for all the questions about one problem."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem = problem
        self._atoms = problem.atoms
        self._faults = {b: atom for b, atom in problem.breaches.items() if not b.rule.ranks}
        self._control = clingo.Control(OPTIONS)
        with self._control.backend() as backend:
            backend.add_rule([problem.solid(c) for c in range(1, problem.cells.count)], [], True)
            for count, (head, body) in enumerate(problem.clauses):
                backend.add_rule((head,) if head else (), body)
                if not count % 50_000:
                    clock.tick()
            for priority in (1, 0):
                backend.add_minimize(priority, problem.costs(ranks=not priority))

    def new_switch(self) -> int:
        """A free atom, by which one caller turns its own exclusions on."""
        with self._control.backend() as backend:
            self._atoms += 1
            backend.add_rule([self._atoms], [], True)
        return self._atoms

    def exclude(self, choice: Choice, guard: int) -> None:
        """Under `guard`, forbid every choice of this one's shape."""
        cells = np.flatnonzero(self.problem.cells.roomy[1:]) + 1
        same = np.where(choice.solid[cells], cells + 1, -cells - 1)
        with self._control.backend() as backend:
            backend.add_rule([], [guard, *same.tolist()])

    def best(
        self, clock: Clock, assumed: Sequence[int] = (), most_cost: int | None = None
    ) -> Choice | None:
        """The cheapest and simplest choice, or the best by the deadline. None if there is none."""
        if most_cost == 0:
            assumed = [*assumed, *(-atom for atom in self._faults.values())]
        found: list[Choice] = []
        mode = "opt" if most_cost is None else f"opt,{most_cost}"
        finished = self._solve(clock, assumed, mode, found, [])
        if not found:
            if not finished:
                clock.tick()
            return None
        last = found[-1]
        return Choice(last.solid, last.breaches, last.cost, last.rank, finished)

    def conflict(self, clock: Clock, held: Sequence[int], wished: Sequence[int]) -> list[int]:
        """Literals of `wished` that cannot all hold beside `held`, none of them needless."""

        def core_of(literals: list[int]) -> list[int] | None:
            core: list[int] = []
            found: list[Choice] = []
            if not self._solve(clock, [*held, *literals], "ignore", found, core):
                clock.tick()
            return None if found else [literal for literal in literals if literal in set(core)]

        needed, untried = list[int](), core_of(list(wished)) or []
        while untried:
            literal = untried.pop()
            smaller = core_of(needed + untried)
            if smaller is None:
                needed.append(literal)
            else:
                untried = [other for other in untried if other in smaller]
        return needed

    def _solve(
        self, clock: Clock, assumed: Sequence[int], mode: str, found: list[Choice], core: list[int]
    ) -> bool:
        """Fill `found` with ever better choices, or `core`. False if the deadline cut it short."""
        options = self._control.configuration.solve
        options.opt_mode, options.models = mode, "1" if mode == "ignore" else "0"  # type: ignore[union-attr]
        with self._control.solve(
            list(assumed), on_model=lambda model: found.append(self._read(model)), async_=True
        ) as handle:
            while not handle.wait(_POLL):
                if clock.left < 0 or (clock.cancelled and clock.cancelled()):
                    handle.cancel()
                    clock.renewed(1.0).tick()
                    return False
            if handle.get().unsatisfiable and mode == "ignore":
                core += handle.core()
        return True

    def _read(self, model: clingo.Model) -> Choice:
        holds = model.is_true
        solid = np.array([holds(atom) for atom in range(1, self.problem.cells.count + 1)])
        cost, rank = [0, 0, *model.cost][-2:]
        breaches = tuple(b for b, atom in self._faults.items() if holds(atom)) if cost else ()
        return Choice(solid, breaches, cost, rank, proven=False)


class Enumeration:
    """The choices of one cost under some assumptions, simplest first, each of another shape."""

    def __init__(self, search: Search, cost: int, assumed: Sequence[int] = ()) -> None:
        self.choices: list[Choice] = []
        self.complete = False  # there are no more
        self._search, self._cost, self._guard = search, cost, search.new_switch()
        self._assumed = [*assumed, self._guard]

    def add(self, choice: Choice) -> None:
        """Take a choice as the next one."""
        self.choices.append(choice)
        self._search.exclude(choice, self._guard)

    def extend(self, wanted: int, clock: Clock) -> None:
        """Look for choices until there are that many. Raises OutOfTime."""
        while len(self.choices) < wanted and not self.complete:
            clock.tick()
            choice = self._search.best(clock, self._assumed, self._cost)
            if choice is None:
                self.complete = True
            else:
                self.add(choice)
