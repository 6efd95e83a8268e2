"""Solve a constraint problem with clingo: the best choice of cells, the others, and conflicts."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import clingo
import numpy as np

from .clock import Clock
from .errors import OutOfTime
from .geometry.arrays import Bools
from .rules import Breach, Problem, Rule
from .rules.problem import TRUE

# Core-guided search proves the few faults of a drawing quickly, where descent wanders.
OPTIONS = (
    "--opt-strategy=usc,oll,disjoint",
    "--models=0",
    "--warn=none",
    "--eq=0",
    "--configuration=trendy",
)
_FEW = 256  # solutions that are quicker to list and sort than to find in order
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
        self._faults = {b: atom for b, atom in problem.breaches.items() if not b.rule.ranks}
        self._control = clingo.Control(OPTIONS)
        self._loaded = 0
        with self._control.backend() as backend:
            backend.add_rule([problem.solid(c) for c in range(1, problem.cells.count)], [], True)
        self._load(clock, ranks=False)

    def _load(self, clock: Clock, ranks: bool) -> None:
        """Hand the solver the clauses that it lacks, and one level of costs."""
        with self._control.backend() as backend:
            for count, (head, body) in enumerate(self.problem.clauses[self._loaded :]):
                backend.add_rule((head,) if head else (), body)
                if count % 50_000 == 49_999:
                    clock.tick()
            # An idle atom keeps the solver from dropping a level whose rules cannot be broken.
            backend.add_rule([idle := self.problem.atom()], [], True)
            backend.add_minimize(0 if ranks else 1, [(idle, 1), *self.problem.costs(ranks)])
        self._loaded = len(self.problem.clauses)

    def simplest(self, choice: Choice, ranking: Iterable[Rule], clock: Clock) -> Choice:
        """Take on the rules that rank, and find the simplest choice that costs no more.

        They come last because they slow the search, and only the best attempt needs them.
        """
        for rule in ranking:
            self.problem.apply(rule, clock.renewed(math.inf))
        self._load(Clock(), ranks=True)
        kept = [-atom for breach, atom in self._faults.items() if breach not in choice.breaches]
        simplest = choice
        with suppress(OutOfTime):
            simplest = self.best(clock.within(0.6 * clock.left), kept) or choice
            if choice.cost and choice.proven:  # another repair of the same cost may be simpler
                other = self.best(clock, (), choice.cost)
                if other and other.rank < simplest.rank:
                    simplest = other
        return replace(simplest, proven=choice.proven)

    def new_switch(self) -> int:
        """A free atom, by which one caller turns its own exclusions on."""
        with self._control.backend() as backend:
            backend.add_rule([atom := self.problem.atom()], [], True)
        return atom

    def exclude(self, choice: Choice, guard: int) -> None:
        """Under `guard`, forbid every choice of this one's shape."""
        with self._control.backend() as backend:
            backend.add_rule([], [guard, *self.shape_of(choice)])

    def shape_of(self, choice: Choice) -> list[int]:
        """The literals that fix a choice but for its slivers."""
        cells = np.flatnonzero(self.problem.cells.roomy[1:]) + 1
        return list(np.where(choice.solid[cells], cells + 1, -cells - 1).tolist())

    def all_of(
        self, clock: Clock, assumed: Sequence[int], cost: int, most: int
    ) -> list[Choice] | None:
        """One choice of each shape within a cost, in no order; None if there are over `most`."""
        found: list[Choice] = []

        def take(model: clingo.Model) -> bool:
            found.append(self._read(model))
            model.context.add_nogood(self.shape_of(found[-1]))
            return len(found) <= most

        finished = self._solve(clock, self._held(assumed, cost), f"enum,{cost}", take)
        return found if finished is not None and len(found) <= most else None

    def _held(self, assumed: Sequence[int], most_cost: int | None) -> list[int]:
        """The assumptions, and for a cost of nothing that no rule is broken: that solves faster."""
        return [*assumed, *(-atom for atom in self._faults.values() if most_cost == 0)]

    def best(
        self, clock: Clock, assumed: Sequence[int] = (), most_cost: int | None = None
    ) -> Choice | None:
        """The cheapest and simplest choice, or the best by the deadline. None if there is none."""
        found: list[Choice] = []
        mode = "opt" if most_cost is None else f"opt,{most_cost}"
        held = self._held(assumed, most_cost)
        finished = self._solve(clock, held, mode, lambda model: found.append(self._read(model)))
        if finished is None and not found:
            raise OutOfTime("The time limit was reached.")
        return replace(found[-1], proven=finished is not None) if found else None

    def conflict(self, clock: Clock, held: Sequence[int], wished: Sequence[int]) -> list[int]:
        """Literals of `wished` that cannot all hold beside `held`, none of them needless."""

        def core_of(literals: list[int]) -> list[int] | None:
            core = self._solve(clock, [*held, *literals], "ignore", lambda model: False)
            if core is None:
                raise OutOfTime("The time limit was reached.")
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

    def _solve(
        self,
        clock: Clock,
        assumed: Sequence[int],
        mode: str,
        take: Callable[[clingo.Model], bool | None],
    ) -> set[int] | None:
        """Hand each model to `take`. Returns the assumptions that left none; None if too late."""
        self._control.configuration.solve.opt_mode = mode  # type: ignore[union-attr]
        with self._control.solve(list(assumed), on_model=take, async_=True) as handle:
            while not handle.wait(_POLL):
                if clock.left < 0 or (clock.cancelled and clock.cancelled()):
                    handle.cancel()
                    clock.renewed(1.0).tick()
                    return None
            return {TRUE, *handle.core()} if handle.get().unsatisfiable else set()

    def _read(self, model: clingo.Model) -> Choice:
        holds = model.is_true
        solid = np.array([holds(atom) for atom in range(1, self.problem.cells.count + 1)])
        cost, rank = [*model.cost, 0, 0][:2]
        breaches = tuple(b for b, atom in self._faults.items() if holds(atom)) if cost else ()
        return Choice(solid, breaches, cost, rank, proven=False)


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
        """Look for choices until there are that many. Raises OutOfTime."""
        search = self._search
        if not self._counted and len(self.choices) < wanted > 1:
            self._counted = True
            self._rest = search.all_of(
                clock.within(clock.left / 2), self._assumed, self._cost, _FEW
            )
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
