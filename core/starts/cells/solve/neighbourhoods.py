"""Neighbourhood search: a good choice of cells where too many faults prevent a proof of the best.

Core-guided search has no useful solid until it ends. This search first satisfies the costliest
rules, then solves again the cells round one random point after another.
"""

from __future__ import annotations

from contextlib import suppress

import clingo
import numpy as np

from ....errors import OutOfWork
from ....geometry.arrays import Floats, Ints, dot
from ....model.clock import Clock
from ..decomposition import Cells
from ..rules import Problem
from .search import CORE_GUIDED, Choice
from .solver import Solver

_OPTIONS = ("--opt-strategy=bb", "--heuristic=Domain")
_FIRST_CONFLICTS, _LOCAL_CONFLICTS = 3000, 1500  # conflicts allowed in each search
_FREE_SHARE, _GROW, _SHRINK = 0.4, 1.15, 0.75  # of the cells; and the factors that adapt it
_MAX_IDLE = 8  # neighbourhoods in a row without improvement


def search_neighbourhoods(problem: Problem, clock: Clock) -> Choice | None:
    """The best choice found within the budget. It is not proven."""
    costs = problem.costs(ranks=False)
    solver = Solver(problem, _OPTIONS, clock)
    solver.minimise(costs, 0)
    solver.try_false_first(dict(costs))
    found: list[Choice] = []

    def take(model: clingo.Model) -> None:
        found.append(Choice.of(problem, model))

    random, free, idle = np.random.default_rng(0), _FREE_SHARE, 0
    with suppress(OutOfWork):
        while not found:
            if solver.solve(clock, (), "opt", take, _FIRST_CONFLICTS):
                return None
        solver.optimise_by(CORE_GUIDED)
        while idle < _MAX_IDLE:
            choice, cost = found[-1], found[-1].cost
            centre = random.choice(problem.cells.face_points)
            held = choice.literals(_farthest(problem.cells, centre, 1 - free))
            ended = solver.solve(clock, held, f"opt,{cost - 1}", take, _LOCAL_CONFLICTS) is not None
            free = min(free * (_GROW if ended else _SHRINK), 0.9)
            idle = 0 if found[-1].cost < cost else idle + 1
    return found[-1] if found else None


def _farthest(cells: Cells, centre: Floats, share: float) -> Ints:
    """The given share of the cells, those farthest from a point."""
    offsets = cells.face_points - centre
    squares, apart = dot(offsets, offsets), np.full(cells.count, np.inf)
    for side in (cells.face_samples.behind, cells.face_samples.ahead):
        np.minimum.at(apart, side, squares)
    return 1 + np.argsort(-apart[1:], kind="stable")[: int(share * (cells.count - 1))]
