"""The grammar of hole callouts, after ISO 129, ISO 6410-3, ISO 15786 and ASME Y14.5.

    callout = [count] step {step} {remark}
    step    = (thread | [counterbore | countersink] diameter) [depth | through] [angle]

Each figure gets its role from the sign or word beside it. Many programs draw those signs as
strokes, so a bare figure is a diameter if a circle has that size, and a depth if it follows one.
Any other figure is left unread.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from .tokens import Token, tokens_of

MATCH = 0.03  # of its diameter: how far a drawn circle may be from its figure
POINTED_MATCH = 0.2  # the same for the circle that a leader points at, if no other fits
CORE = (0.7, 1.04)  # of a thread's major diameter: the circle that is drawn for it
TAP_DRILL = 0.83  # of a thread's major diameter, where no circle is drawn
CONE_ANGLES = (60, 82, 90, 100, 120)
DRILL_POINT = 1 / math.tan(math.radians(59))  # the length of a 118° point over its radius
# word -> (the role that it gives to a figure, and whether that mostly stands before the word)
_ROLES = {
    "pitch circle": ("pitch circle", True),
    "places": ("count", True),
    "stock": ("count", True),  # in a callout, PL means places
    "quantity": ("count", False),
    "t": ("depth", False),
    "diameter": ("diameter", False),
    "dia": ("diameter", True),
    "depth": ("depth", False),
    "deep": ("depth", True),
    "length": ("depth", True),
    "blind": ("depth", False),
    "pitch": ("pitch", True),
    "@": ("pitch", False),
}
_FILLERS = ("limit", ":", "=", ".", "diameter", "dia")  # that may stand between the two
_LINKS = ("of", "to", "von", "de", "di")  # words that may, too


@dataclass
class Step:
    """One diameter of a hole, in mm."""

    diameter: float  # that of the drawn circle, if one matches the figure
    depth: float = 0.0  # 0 if none is given
    through: bool = False
    angle: float = 0.0  # of a countersink, in degrees
    tapped: bool = False
    reverse: bool = False  # it is made from the far side
    figure: Token | None = None  # of its diameter, if one is written


@dataclass(frozen=True)
class Callout:
    """A hole's steps, the narrowest first."""

    steps: tuple[Step, ...]
    count: int = 0  # of the holes that it serves; 0 if it does not say
    flat: bool = False  # its floor is flat, and not a drill's point
    both: bool = False  # it is made from either end
    spaced: bool = False  # the holes are equally spaced
    pitch: float = 0.0  # in mm, between the holes of a row
    pitch_circle: float = 0.0  # its diameter in mm
    unread: tuple[Token, ...] = ()  # the figures and words about shape that have no role

    def with_steps_of(self, other: Callout) -> Callout:
        """This callout, and what a second one says of the same hole's other diameters."""
        steps = {step.diameter: step for step in (*other.steps, *self.steps)}
        return replace(self, steps=tuple(step for _, step in sorted(steps.items())))


def read_callout(
    text: str, drawn: Sequence[float], unit: float = 1.0, met: float = 0.0
) -> Callout | None:
    """The callout of a hole whose circles have the `drawn` diameters; None if it fits none.

    `unit` is the mm in one unit of the text's figures, and `met` the diameter that it points at.
    """
    callout = parse_callout(text, drawn, unit, met)
    if met and len(callout.steps) == 1 and not _match(callout.steps[0].diameter, drawn):
        (step,) = callout.steps
        if (step.depth or step.through) and math.isclose(step.diameter, met, rel_tol=POINTED_MATCH):
            return replace(callout, steps=(replace(step, diameter=met),))
    return callout if any(_match(step.diameter, drawn) for step in callout.steps) else None


def parse_callout(
    text: str, drawn: Sequence[float] = (), unit: float = 1.0, met: float = 0.0
) -> Callout:
    """What a text says of a hole, whether or not it fits the drawn circles."""
    reader = _Reader(sorted(drawn), unit, met)
    for line in _lines(tokens_of(text)):
        reader.read(_with_roles(line))
    return reader.callout()


def _match(diameter: float, drawn: Sequence[float]) -> float:
    """The drawn diameter that a stated one means, or 0."""
    nearest = min(drawn, key=lambda each: abs(each - diameter), default=0.0)
    return nearest if abs(nearest - diameter) < MATCH * diameter + 0.02 else 0.0


def _lines(tokens: Sequence[Token]) -> list[list[Token]]:
    """The tokens line by line, without the clauses about chamfers, radii and finishes."""
    lines: list[list[Token]] = [[]]
    clause: list[Token] = []
    for token in (*tokens, Token("\n", "")):
        clause.append(token)
        if token.kind in "\n,;":
            lines[-1] += _before_edges(clause[:-1])
            lines += [[]] * (token.kind == "\n")
            clause = []
    return [line for line in lines if line]


def _before_edges(clause: list[Token]) -> list[Token]:
    """A clause up to where it turns to a chamfer or a radius."""
    sized_hole = False
    for at, token in enumerate(clause):
        is_chamfer = token.value == 45 and (token.kind == "angle" or not sized_hole)
        sized_hole |= token.kind in ("diameter", "dia", "thread")
        if is_chamfer and at > 1 and clause[at - 1].kind == "times":
            return clause[: at - 2]
        if token.kind in ("chamfer", "fillet", "radius", "corner"):
            sized = token.kind in ("chamfer", "fillet") and at and clause[at - 1].kind == "figure"
            return clause[: at - 1 if sized else at]
    return clause


def _with_roles(line: list[Token]) -> list[Token]:
    """A line in which each figure that has a sign or word has taken its role as its kind."""
    line = list(line)
    kinds = [token.kind for token in line]
    sized = kinds[2:3] == ["angle"] or kinds[2:4] == ["figure", "deep"]  # as in 10 x 8 DEEP
    if len(line) > 2 and line[0].is_count and kinds[1] in ("times", "-") and not sized:
        line[0] = replace(line[0], kind="count")
    for word, (role, leads) in _ROLES.items():
        for at in (at for at, kind in enumerate(kinds) if kind == word):
            ways = (1,) if word in ("diameter", "@") else (-1, 1) if leads else (1, -1)
            for place in (_figure_beside(line, at, way) for way in ways[: 2 - (role == "count")]):
                if place is not None and (role != "count" or line[place].is_count):
                    line[place] = replace(line[place], kind=role)
                    break
    for at in (at for at, token in enumerate(line) if token.is_count):
        before, after = kinds[max(at - 2, 0) : at], kinds[at + 1 : at + 3]
        # (x4), THRU x4 and (4x) are counts, but ⌀5 x 4 is a depth.
        if (
            before[-1:] == ["times"] and before[0] in ("(", "through", "deep", "times")
        ) or after in (["times", ")"], ["times"]):
            line[at] = replace(line[at], kind="count")
    return line


def _figure_beside(line: Sequence[Token], at: int, way: int) -> int | None:
    """The place of the figure without a role that stands next to a word, on one side."""
    at += way
    while 0 <= at < len(line) and (line[at].kind in _FILLERS or line[at].text.lower() in _LINKS):
        at += way
    return at if 0 <= at < len(line) and line[at].kind == "figure" else None


@dataclass
class _Reader:
    """Gathers the steps of one callout, line by line."""

    drawn: list[float]
    unit: float
    met: float
    steps: list[Step] = field(default_factory=list)
    tokens: list[Token] = field(default_factory=list)  # all that have been read
    unread: list[Token] = field(default_factory=list)
    leading: Step = field(default_factory=lambda: Step(0.0))  # what is said before any diameter

    def read(self, line: list[Token]) -> None:
        first = len(self.steps)
        for at, token in enumerate(line):
            if token.kind == "figure":
                line[at] = token = replace(token, kind=self._role(line, at, self.steps[first:]))
            self._take(token, line[at + 1 :], self.steps[first:])
        kinds = {token.kind for token in line}
        for step in self.steps[first:] or self.steps[-1:]:
            step.reverse |= "reverse" in kinds
        self.tokens += line

    def _role(self, line: list[Token], at: int, own: list[Step]) -> str:
        """The role of a bare figure, given the steps of its `own` line so far."""
        figure, last = line[at], own[-1] if own else None
        skipped = ("times", "-", "(", *("hole",) * bool(own))
        before = next((token.kind for token in line[:at][::-1] if token.kind not in skipped), "")
        repeats = last and last.figure and last.figure.value == figure.value
        each = not own and figure.is_count and "both" in (t.kind for t in line[at : at + 3])
        if (repeats and line[at - 1].kind == "(") or each:
            return "word"
        crossed = at > 0 and line[at - 1].kind == "times"
        if last and figure.value in CONE_ANGLES and (last.angle or (crossed and self.steps[1:])):
            return "angle"
        if last and not last.diameter:
            return "diameter"
        wider = _match(self._length(figure), self.drawn) > max((s.diameter for s in own), default=0)
        more = any(token.kind in ("figure", "depth", "angle") for token in line[at + 1 :])
        if wider and (not own or more) and not (crossed and own):
            return "diameter"
        if before == "hole" and not own:  # DRILL 9
            return "diameter"
        follows = before in ("diameter", "dia", "thread") and last and not last.depth
        return "depth" if follows or (before == "/" and last and last.tapped) else "figure"

    def _take(self, token: Token, rest: list[Token], own: list[Step]) -> None:
        kind, last = token.kind, self.steps[-1] if self.steps else None
        if kind == "thread" and last and rest and rest[0].kind in ("sink", "counterbore"):
            return  # it names the screw whose head is sunk
        if kind == "thread":
            self._thread(token)
        elif kind == "diameter" and token.value:
            if not last or last.diameter:
                self.steps.append(last := Step(0.0))
            last.diameter = _match(self._length(token), self.drawn) or self._length(token)
            last.figure = token
        elif kind in ("sink", "counterbore"):
            # The word may follow its diameter, as in ⌀10 CSK.
            trails = own and self.steps[1:] and not own[-1].through and not own[-1].tapped
            if not last or not trails or any(each.kind == "diameter" for each in rest):
                self.steps.append(last := Step(0.0))
            last.angle = 90 if kind == "sink" else last.angle
        elif kind == "depth" and token.value and not last:
            self.leading.depth = self._length(token)
        elif kind == "through" and not last:
            self.leading.through = True
        elif kind == "depth" and last and token.value:
            if last.through and not last.tapped and any(t.kind == "diameter" for t in rest):
                self.steps.append(last := Step(0.0))
            last.depth = max(last.depth, self._length(token))
        elif kind == "angle" and last and token.value in CONE_ANGLES and self.steps[1:]:
            last.angle = token.value
        elif last and (kind == "through" or token.text == "キリ"):
            last.through = True
        elif kind in ("figure", "feature", "unshown") and (token.value or kind != "figure"):
            self.unread.append(token)

    def _thread(self, token: Token) -> None:
        major, length, drilled = token.thread
        cores = [each for each in self.drawn if CORE[0] * major < each < CORE[1] * major]
        diameter = cores[0] if cores else TAP_DRILL * major or self.met
        self.steps.append(Step(diameter, drilled or length, tapped=True))

    def _length(self, figure: Token) -> float:
        return figure.value * figure.millimetres(self.unit)

    def callout(self) -> Callout:
        merged: dict[float, Step] = {}
        if not self.steps and not self.unread and (self.leading.depth or self.leading.through):
            self.steps = [Step(self.met)] if self.met else []
        for first in (step for step in self.steps[:1] if not step.depth and not step.through):
            first.depth, first.through = self.leading.depth, self.leading.through
        for step in sorted(self.steps, key=lambda step: (not step.diameter, not step.tapped)):
            if not step.diameter:  # a countersink or counterbore without a size has the next circle
                step.diameter = next((d for d in self.drawn if d > max(merged, default=0)), 0.0)
            earlier = merged.get(step.diameter)
            if step.diameter and (not earlier or step.depth or step.through or step.angle):
                merged[step.diameter] = step  # the tap drill goes deeper than the thread
                step.tapped |= bool(earlier and earlier.tapped)
            step.through &= not step.depth and not step.angle
        kinds = {token.kind for token in self.tokens}
        if not any(step.depth for step in self.steps):
            self.unread += [token for token in self.tokens if token.kind == "blind"]
        figures = {token.kind: token for token in reversed(self.tokens) if token.value}
        return Callout(
            tuple(step for _, step in sorted(merged.items())),
            int(figures["count"].value) if "count" in figures else 0,
            "flat" in kinds,
            "both" in kinds,
            "spaced" in kinds,
            self._length(figures["pitch"]) if "pitch" in figures else 0.0,
            self._length(figures["pitch circle"]) if "pitch circle" in figures else 0.0,
            tuple(self.unread),
        )
