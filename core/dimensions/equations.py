"""Equations in the part's variables, and their solution in order of precedence.

An equation counts only if those before it leave its expression free. So any number of wishes can
follow the equations that must hold, and together they fix each variable once.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ..geometry.arrays import Floats

_LEAST_PIVOT = 0.02  # of an equation's largest slope: with less left, it repeats earlier ones
_LEVERAGE = 3  # times the greatest miss of any equation: the farthest that one may move anything
_NEGLIGIBLE = 1e-10  # of a coefficient
_CONVERGED = 1e-7  # mm: the last step
_MOST_OFF = 1e-3  # mm: by which a corner may then miss its arc
_NEWTON_STEPS = 10

Values = Sequence[float]  # of all the variables
Terms = dict[int, float]  # a variable's index -> its coefficient


class Expression:
    """A constant, plus multiples of variables, plus products of two linear expressions."""

    __slots__ = ("constant", "products", "terms")

    def __init__(
        self,
        terms: Terms | None = None,
        constant: float = 0.0,
        products: tuple[tuple[Expression, Expression], ...] = (),
    ) -> None:
        self.terms, self.constant, self.products = terms or {}, float(constant), products

    def __add__(self, other: Expression | float) -> Expression:
        if not isinstance(other, Expression):
            return Expression(self.terms, self.constant + other, self.products)
        terms = _plus(dict(self.terms), other.terms, 1.0)
        return Expression(terms, self.constant + other.constant, self.products + other.products)

    def __sub__(self, other: Expression | float) -> Expression:
        return self + other * -1.0

    def __mul__(self, other: Expression | float) -> Expression:
        if isinstance(other, Expression):
            return Expression(products=((self, other),))
        products = tuple((a * other, b) for a, b in self.products)
        return Expression(_plus({}, self.terms, float(other)), self.constant * other, products)

    def at(self, values: Values) -> float:
        """Its value, given those of the variables."""
        total = self.constant
        for index, factor in self.terms.items():
            total += factor * values[index]
        return total + sum(a.at(values) * b.at(values) for a, b in self.products)

    def held(self, values: Values) -> Expression:
        """The equation that keeps it as it is at these values."""
        return self - self.at(values)

    def slopes(self, values: Values) -> Terms:
        """Its derivative by each variable."""
        found = dict(self.terms)
        for a, b in self.products:
            _plus(_plus(found, a.terms, b.at(values)), b.terms, a.at(values))
        return found


Point = Sequence[Expression]


class Variables:
    """Makes variables, and remembers the values that they have in the part as it stands."""

    def __init__(self) -> None:
        self.values: list[float] = []

    def new(self, value: float) -> Expression:
        """A further variable."""
        self.values.append(float(value))
        return Expression({len(self.values) - 1: 1.0})


def place(point: Iterable[Expression], values: Values) -> Floats:
    """The values of some expressions, such as a point's coordinates."""
    return np.array([each.at(values) for each in point])


def combined(expressions: Iterable[Expression], factors: Iterable[float]) -> Expression:
    """The sum of some expressions, each times its factor."""
    return sum((each * factor for each, factor in zip(expressions, factors)), Expression())


def solved(equations: Sequence[Expression], start: Values, retries: int = 0) -> Values | None:
    """The values near `start` that make the expressions 0, the earlier ones first.

    None if Newton's method finds none. For each of some `retries`, one equation is given up.
    """
    misses = (abs(e.at(start)) / _steepest(e.slopes(start)) for e in equations)
    farthest = _LEVERAGE * max(misses, default=0.0)
    for _ in range(retries + 1):
        moves, step = _step(equations, start, farthest)
        values, counted, worst = start, list(moves), (0.0, Expression())
        curved = [each for each in counted if each.products]
        for _ in range(_NEWTON_STEPS):
            values = (values + step).tolist()
            if not curved or np.abs(step).max() < _CONVERGED:
                off = (abs(each.at(values)) / _steepest(each.slopes(values)) for each in curved)
                if max(off, default=0.0) < _MOST_OFF:
                    return values
                break
            moves, step = _step(counted, values, math.inf)
            own = ((move, each) for each, move in moves.items() if not each.products)
            worst = max([worst, *own], key=lambda each: each[0])
        # That one asks what cannot be, such as a corner where its circle no longer reaches.
        equations = [each for each in equations if each is not worst[1]]
    return None


def _steepest(slopes: Terms) -> float:
    return max(map(abs, slopes.values()), default=math.inf)


def _step(
    equations: Sequence[Expression], values: Values, farthest: float
) -> tuple[dict[Expression, float], Floats]:
    """One step by sparse Gauss-Jordan elimination, after how far each equation moves anything.

    One that would move something farther than allowed does not count.
    """
    step, moves = [0.0] * len(values), {}
    rows: dict[int, Terms] = {}  # how each eliminated variable moves with those that are free
    users: dict[int, set[int]] = defaultdict(set)  # the rows in which a free variable occurs
    for equation in equations:
        slopes, row, miss = equation.slopes(values), dict[int, float](), equation.at(values)
        for index, slope in slopes.items():
            _plus(row, rows.get(index, {index: 1.0}), slope)
            miss += slope * step[index]
        largest = max(map(abs, row.values()), default=0.0)
        if largest <= _LEAST_PIVOT * _steepest(slopes):
            continue
        pivot = min((k for k in row if abs(row[k]) > largest / 2), key=lambda k: len(users[k]))
        factor = -1 / row.pop(pivot)
        move = 0.0
        if abs(miss) > _NEGLIGIBLE:
            lever = max([1.0, *(abs(rows[user].get(pivot, 0.0)) for user in users[pivot])])
            move = abs(miss * factor) * lever
        if move > farthest + _CONVERGED:
            continue
        rows[pivot] = {pivot: 1.0}
        for user in (*users.pop(pivot), pivot):
            share = rows[user].pop(pivot, 0.0) * factor
            _plus(rows[user], row, share)
            step[user] += share * miss
            for index in row:
                users[index].add(user)
        moves[equation] = move
    return moves, np.array(step)


def _plus(terms: Terms, more: Terms, factor: float) -> Terms:
    """Add a multiple of some terms to others, in place."""
    for index, value in more.items():
        terms[index] = total = terms.get(index, 0.0) + factor * value
        if -_NEGLIGIBLE < total < _NEGLIGIBLE:
            del terms[index]
    return terms
