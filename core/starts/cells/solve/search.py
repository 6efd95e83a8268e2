"""Solve a constraint problem with clingo: the best choice of cells, the others, and conflicts.

A choice says which cells are solid. Its shape is that choice without the slivers (thin cells). Its
breaches are the rules that it breaks.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import clingo
import numpy as np

from ....errors import OutOfWork
from ....geometry.arrays import Bools, Ints
from ....model.clock import Clock
from ..rules import Breach, Problem, Rule
from .solver import Solver

# It quickly proves a solution with few faults the best, where branch and bound is slow.
CORE_GUIDED = "usc,oll,disjoint"
OPTIONS = (f"--opt-strategy={CORE_GUIDED}", "--configuration=trendy")
_FEW_SOLUTIONS = 256  # up to so many are quicker to list and sort than to find in order


@dataclass(frozen=True, eq=False)
class Choice:
    """Which cells are solid, and at what cost."""

    solid: Bools  # (cells,)
    breaches: tuple[Breach, ...]  # of rules that do not merely rank
    rank: int  # lower is simpler
    proven: bool = False  # nothing is better; False if the effort ran out first

    @staticmethod
    def of(problem: Problem, model: clingo.Model) -> Choice:
        """The choice in a model of a problem."""
        holds = model.is_true
        solid = np.array([holds(problem.solid(cell)) for cell in range(problem.cells.count)])
        cost, rank = [*model.cost, 0, 0][:2]
        breaches = tuple(b for b, atom in problem.faults.items() if holds(atom)) if cost else ()
        return Choice(solid, breaches, rank)

    @property
    def cost(self) -> int:
        """The weight of its breaches."""
        return sum(breach.weight for breach in self.breaches)

    def literals(self, cells: Ints) -> list[int]:
        """The literals that fix some cells as they are in this choice."""
        return list(np.where(self.solid[cells], cells + 1, -cells - 1).tolist())


class Search:
    """One solver, kept for all the questions about one problem."""

    def __init__(self, problem: Problem, clock: Clock, hard: bool = False) -> None:
        """Only a `hard` problem is preprocessed, since that takes longer than most searches."""
        self.problem = problem
        self._solver = Solver(problem, OPTIONS if hard else (*OPTIONS, "--sat-prepro=no"), clock)
        self._solver.minimise(problem.costs(ranks=False), 1)

    def simplest(
        self, choice: Choice, ranking: Iterable[Rule], clock: Clock, repairs: bool = True
    ) -> Choice:
        """Add the rules that rank, and find the simplest choice that costs no more.

        They come last because they slow the search, and only the best attempt needs them. With
        `repairs`, the result may have other faults of the same cost.
        """
        work, unhurried = clock.left, clock.renewed(math.inf).restarted(math.inf)
        for rule in ranking:
            self.problem.apply(rule, unhurried)
        self._solver.load(unhurried)
        self._solver.minimise(self.problem.costs(ranks=True), 0)
        clock, broken = clock.renewed(work), set(choice.breaches)
        kept = [-atom for breach, atom in self.problem.faults.items() if breach not in broken]
        simplest = choice
        with suppress(OutOfWork):
            simplest = self.best(clock.within(0.6 * work), kept) or choice
            if repairs and choice.cost and choice.proven:
                otherwise = self.new_switch()
                self._solver.forbid([otherwise, *map(self.problem.faults.__getitem__, broken)])
                other = self.best(clock.within(0.4 * work), [otherwise], choice.cost)
                if other and other.rank < simplest.rank:
                    simplest = other
        return replace(simplest, proven=choice.proven)

    def new_switch(self) -> int:
        """A free atom, by which one caller turns its own exclusions on."""
        return self._solver.free_atom()

    def exclude(self, choice: Choice, guard: int) -> None:
        """Under `guard`, forbid every choice of this one's shape."""
        self._solver.forbid([guard, *self.shape_of(choice)])

    def shape_of(self, choice: Choice) -> list[int]:
        """The literals that fix a choice but for its slivers."""
        return choice.literals(np.flatnonzero(self.problem.cells.roomy[1:]) + 1)

    def all_of(
        self, clock: Clock, assumed: Sequence[int], cost: int, most: int
    ) -> list[Choice] | None:
        """One choice of each shape within a cost, in no order; None if there are over `most`."""
        found: list[Choice] = []

        def take(model: clingo.Model) -> bool:
            found.append(Choice.of(self.problem, model))
            model.context.add_nogood(self.shape_of(found[-1]))
            return len(found) <= most

        try:
            self._solver.solve(clock, self._held(assumed, cost), f"enum,{cost}", take)
        except OutOfWork:
            return None
        return found if len(found) <= most else None

    def _held(self, assumed: Sequence[int], most_cost: int | None) -> list[int]:
        """The assumptions; at a cost of 0 also that no rule is broken, which solves faster."""
        return [*assumed, *(-atom for atom in self.problem.faults.values() if most_cost == 0)]

    def best(
        self, clock: Clock, assumed: Sequence[int] = (), most_cost: int | None = None
    ) -> Choice | None:
        """The cheapest and simplest choice, or the best within the budget; None if none."""
        found: list[Choice] = []

        def take(model: clingo.Model) -> None:
            found.append(Choice.of(self.problem, model))

        mode = "opt" if most_cost is None else f"opt,{most_cost}"
        try:
            self._solver.solve(clock, self._held(assumed, most_cost), mode, take)
        except OutOfWork:
            if not found:
                raise
            return found[-1]
        return replace(found[-1], proven=True) if found else None

    def gravest_first(self, clock: Clock, most_cost: int | None) -> Choice | None:
        """As `best`, costliest faults first: slower for few, better for many of unequal weight."""
        self._solver.optimise_by(f"{CORE_GUIDED},succinct,stratify", shrink="rgs,2")
        try:
            return self.best(clock, (), most_cost)
        finally:
            self._solver.optimise_by(CORE_GUIDED)

    def conflict(self, clock: Clock, held: Sequence[int], wished: Sequence[int]) -> list[int]:
        """A minimal set of `wished` literals that cannot all hold together with `held`."""

        def core_of(literals: list[int]) -> list[int] | None:
            core = self._solver.solve(clock, [*held, *literals], "ignore", lambda model: False)
            return [literal for literal in literals if literal in core] if core else None

        needed, untried = list[int](), core_of(list(wished)) or []
        while untried:
            literal = untried.pop()
            smaller = core_of(needed + untried)
            if smaller is None:
                needed.append(literal)
            else:
                untried = [other for other in untried if other in smaller]
        return needed


class Enumeration:
    """The choices of one cost under some assumptions, simplest first, each of another shape."""

    def __init__(self, search: Search, cost: int, assumed: Sequence[int] = ()) -> None:
        self.choices: list[Choice] = []
        self.complete = False  # there are no more
        self._search, self._cost, self._guard = search, cost, search.new_switch()
        self._assumed = [*assumed, self._guard]
        self._rest: list[Choice] | None = None  # if they are few: all that are left, simplest last
        self._counted = cost > 0  # without cores, a bound on the cost is slow to exhaust

    def add(self, choice: Choice) -> None:
        """Take a choice as the next one."""
        self.choices.append(choice)
        self._search.exclude(choice, self._guard)

    def extend(self, wanted: int, clock: Clock) -> None:
        """Look for choices until there are that many. Raises OutOfWork."""
        search = self._search
        if not self._counted and len(self.choices) < wanted > 1:
            self._counted = True
            half = clock.within(clock.left / 2)
            self._rest = search.all_of(half, self._assumed, self._cost, _FEW_SOLUTIONS)
            if self._rest is not None:
                self._rest.sort(key=lambda choice: -choice.rank)
        while len(self.choices) < wanted and not self.complete:
            clock.tick()
            if self._rest is None:
                choice = search.best(clock, self._assumed, self._cost)
            elif self._rest:  # settle its slivers
                shape = search.shape_of(self._rest[-1])
                choice = search.best(clock, [*self._assumed, *shape], self._cost)
                self._rest.pop()
            else:
                choice = None
            if choice is None:
                self.complete = True
            else:
                self.add(choice)
