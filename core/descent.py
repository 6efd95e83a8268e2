"""A fair choice of cells for a problem with too many faults to prove which choice is best.

Core-guided search knows no likeness of the part until it ends. This one starts from the long
lines, and then mends one neighbourhood after another for as long as it is given.
"""

from __future__ import annotations

import math
from collections import defaultdict
from contextlib import suppress

import clingo
import numpy as np

from .cells import Cells
from .clock import Clock
from .errors import OutOfTime
from .geometry.arrays import Floats, Ints, dot
from .rules import Problem
from .search import CORE_GUIDED, Choice
from .solver import Solver

_OPTIONS = ("--opt-strategy=bb", "--heuristic=Domain")
_LONG = (0.04, 0.15, 0.4)  # of the diagonal: past each, a line counts twice as much
_UNKNOWN = 0.05  # of the diagonal: the length of a breach that is no line
_FIRST, _NEIGHBOURHOOD = 3000, 1500  # conflicts that each search may have
_FREE, _WIDER, _NARROWER = 0.4, 1.15, 0.75  # the share of the cells that is free, and its changes
_PATIENCE = 8  # neighbourhoods in a row that bring nothing


def descend(problem: Problem, clock: Clock) -> Choice | None:
    """The best choice found by the deadline, with long lines counting more. It is not proven."""
    weights = _weights(problem)
    solver = Solver(problem, _OPTIONS, clock)
    solver.minimise(list(weights.items()), 0)
    solver.try_false_first(weights)
    found: list[tuple[int, Choice]] = []

    def take(model: clingo.Model) -> None:
        found.append((model.cost[0], Choice.of(problem, model)))

    random, free, idle = np.random.default_rng(0), _FREE, 0
    with suppress(OutOfTime):
        while not found:
            if solver.solve(clock, (), "opt", take, _FIRST):
                return None
        solver.optimise_by(CORE_GUIDED)
        while idle < _PATIENCE:
            cost, choice = found[-1]
            centre = random.choice(problem.cells.leaf_points)
            held = choice.literals(_farthest(problem.cells, centre, 1 - free))
            ended = solver.solve(clock, held, f"opt,{cost - 1}", take, _NEIGHBOURHOOD) is not None
            free = min(free * (_WIDER if ended else _NARROWER), 0.9)
            idle = 0 if found[-1][0] < cost else idle + 1
    return found[-1][1] if found else None


def _weights(problem: Problem) -> dict[int, int]:
    """The cost of each breach's atom, raised for a long line."""
    drawing, places = problem.cells.drawing, defaultdict(list)
    for blank in problem.cells.blanks:
        places[blank.view, blank.line].append(blank.point)
    weights = {}
    for breach, atom in problem.faults.items():
        length = _UNKNOWN * drawing.diagonal
        if breach.stroke:
            length = drawing.views[breach.stroke[0]].strokes[breach.stroke[1]].length
        elif breach.subject in places:
            length = math.hypot(*np.ptp(places[breach.subject], axis=0))
        doublings = sum(length > share * drawing.diagonal for share in _LONG)
        weights[atom] = (breach.rule.weight or 0) << doublings
    return weights


def _farthest(cells: Cells, centre: Floats, share: float) -> Ints:
    """That share of the cells which lies farthest from a point."""
    offsets = cells.leaf_points - centre
    squares, apart = dot(offsets, offsets), np.full(cells.count, np.inf)
    for side in (cells.leaves.behind, cells.leaves.ahead):
        np.minimum.at(apart, side, squares)
    return 1 + np.argsort(-apart[1:])[: int(share * (cells.count - 1))]
