"""The constraint problem: one Boolean for each cell, and what the rules say about them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ....model.clock import Clock
from ....model.conventions import Conventions
from ....settings import Settings
from ..decomposition import Cells, Edge, Event, Face

FALSE = 1  # an atom that nothing derives. Literals are atoms, negated by their sign
TRUE = -FALSE


@dataclass(frozen=True, eq=False)
class Rule:
    """A named constraint. `generate` states it for one problem, through `Problem.forbid`."""

    name: str
    sentence: str
    generate: Callable[[Problem], None]
    weight: int | None = None  # the cost of breaking it once; None if it must hold
    enabled: bool = True
    ranks: bool = False  # its cost only orders the solids that fit the drawing equally well


@dataclass(frozen=True, order=True)
class StrokeAt:
    """The subject of a rule about one drawn stroke."""

    view: int
    index: int


class Breach(NamedTuple):
    """One way to break one rule."""

    rule: Rule
    subject: Hashable
    step: int = 0  # above 0 for the surcharges that `gravity` adds

    @property
    def weight(self) -> int:
        """What it costs."""
        return (self.rule.weight or 0) * max(self.step, 1)

    @property
    def stroke(self) -> tuple[int, int] | None:
        """(view, index) of the drawn stroke that it is about, if any."""
        subject = self.subject
        return (subject.view, subject.index) if isinstance(subject, StrokeAt) else None


class Problem:
    """A ground logic program, built up by rules. It knows nothing of the solver."""

    def __init__(self, cells: Cells, conventions: Conventions, settings: Settings) -> None:
        self.cells, self.conventions, self.settings = cells, conventions, settings
        self.atoms = cells.count  # the highest atom so far; cell c is atom c + 1
        self.clauses: list[tuple[int, tuple[int, ...]]] = []  # head if body; 0 is false
        self.breaches: dict[Breach, int] = {}  # each with the atom that says that it happens
        self.faults: dict[Breach, int] = {}  # those of rules that do not merely rank
        self._known: dict[Hashable, int] = {}
        self._sure: dict[Event, int] = {}
        self._subjects: dict[tuple[Hashable, int], int] = {}
        self._hard, self._clock = True, Clock()

    def apply(self, rule: Rule, clock: Clock) -> None:
        """Let a rule state its constraints."""
        self._subjects, self._hard = {}, rule.weight is None
        self._clock = clock
        rule.generate(self)
        self._clock = Clock()
        own = {Breach(rule, *subject): atom for subject, atom in self._subjects.items()}
        self.breaches |= own
        if not rule.ranks:
            self.faults |= own

    def costs(self, ranks: bool) -> list[tuple[int, int]]:
        """(atom, weight) of the breaches that only rank, or of the others."""
        return [(a, b.weight) for b, a in self.breaches.items() if b.rule.ranks == ranks]

    def forbid(self, *literals: int, subject: Hashable = None, gravity: int = 0) -> None:
        """The literals must not all hold. A rule with a weight pays it once for each subject.

        A `gravity` of 1, 2 or 3 makes that 2, 4 or 7 times as much.
        """
        if FALSE in literals:
            return
        if self._hard:
            self.clauses.append((0, literals))
            return
        for step in range(gravity + 1):
            key = (literals if subject is None else subject, step)
            head = self._subjects.get(key) or self._subjects.setdefault(key, self.atom())
            self.clauses.append((head, literals))

    def solid(self, cell: int) -> int:
        """The literal that says that a cell is solid."""
        return cell + 1

    def atom(self) -> int:
        """A new atom, false until `derive` says otherwise."""
        self.atoms += 1
        if not self.atoms % 4096:
            self._clock.tick()
        return self.atoms

    def derive(self, atom: int, *literals: int) -> None:
        """The atom holds if all the literals do. It may be recursive, as connectivity is."""
        if FALSE not in literals:
            self.clauses.append((atom, literals))

    def any_of(self, cases: Iterable[tuple[int, ...]]) -> int:
        """The literal that says that all the literals of at least one case hold."""
        bodies = frozenset([case for case in cases if FALSE not in case])
        if not bodies:
            return FALSE
        if len(bodies) == 1:
            (only,) = bodies
            if len(open_ := set(only) - {TRUE}) <= 1:
                return open_.pop() if open_ else TRUE
        if (atom := self._known.get(bodies)) is None:
            atom = self._known[bodies] = self.atom()
            self.clauses += [(atom, body) for body in bodies]
        return atom

    def some(self, literals: Iterable[int]) -> int:
        """`any_of` for single literals, in one clause. Not for use in a recursive `derive`."""
        denied = frozenset([-literal for literal in literals if literal != FALSE])
        if FALSE in denied:
            return TRUE
        if len(denied) <= 1:
            return -min(denied, default=TRUE)
        if (none := self._known.get(denied)) is None:
            none = self._known[denied] = self.atom()
            self.clauses.append((none, tuple(denied)))
        return -none

    def either(self, a: int, b: int) -> int:
        """The literal that says that one of two holds, or both."""
        if (literal := self._known.get((a, b))) is None:
            literal = self._known[a, b] = self.any_of([(a,), (b,)])
        return literal

    def present(self, face: Face) -> int:
        """The literal that says that a face is there."""
        if (literal := self._known.get(face)) is None:
            a, b = face.behind + 1, face.ahead + 1
            literal = self._known[face] = self.any_of([(a, -b), (b, -a)])
        return literal

    def meeting(self, pairs: tuple[tuple[Face, Face], ...]) -> int:
        """The literal that says that both faces of one of the pairs are there."""
        if (literal := self._known.get(pairs)) is None:
            cases = [(self.present(a), self.present(b)) for a, b in pairs]
            literal = self._known[pairs] = self.any_of(cases)
        return literal

    def touched(self, edge: Edge) -> int:
        """The literal that says that any face around an edge is there."""
        if (literal := self._known.get(edge)) is None:
            literal = self._known[edge] = self.some(map(self.present, edge.faces))
        return literal

    def sure_line(self, event: Event) -> int:
        """The literal that says that what a ray meets is a line that every drafter would draw."""
        if (literal := self._sure.get(event)) is None:
            pairs = event.edge.corners if event.aligned else ()
            literal = self._sure[event] = self._line(event.edge_on, pairs)
        return literal

    def line(self, event: Event) -> int:
        """The literal that says that what a ray meets is a line that a drafter may draw."""
        if (literal := self._known.get(event)) is None:
            seams = event.edge.seams if self.conventions.tangent_edges else ()
            pairs = event.edge.creases + seams
            literal = self._known[event] = self._line(event.grazed, pairs if event.aligned else ())
        return literal

    def _line(self, faces: tuple[Face, ...], pairs: tuple[tuple[Face, Face], ...]) -> int:
        return self.some([self.meeting(pairs), *map(self.present, faces)])
