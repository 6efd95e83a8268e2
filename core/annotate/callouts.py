"""What a hole callout says, in ISO or ASME signs or in plain words.

Its signs are often drawn and not written, so a figure is known by the circles that it matches.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..read.figures import DIAMETER

LONGEST = 300  # characters
MATCH = 0.03  # of its diameter: how far a drawn circle may be from its figure
CORE = (0.7, 1.02)  # of a thread's diameter: the circle that is drawn for it
_CONE_ANGLES = (60, 82, 90, 100, 120)
_NUMBER = r"\d*\.\d+|\d+"
_COUNTS = (
    r"(?m)^\(?(\d{1,3}) ?(?:[xX×]|-(?! ?\d+ ?UN))(?! ?\d+ ?°) ?(?=\S)",
    r"(?i)\(?\b[x×] ?(\d{1,3}) ?(?:\)|(?= at ))",
    r"(?i)\(?(\d{1,3}) ?(?:holes|places|plcs?|pl\b|bohrungen|箇所|ヶ所|[x×]\))",
)
_NOISE = re.compile(
    r"(?i)- ?\d[gh]\b|- ?[123][AB]\b|(?<=\d) ?[hg]\d{1,2}\b|"
    r"(±|\+ ?/? ?-|(?<=\d)[B`]|\+| -) ?\.?\d[\d.]*"
    r"|to suit +M[\d.]+|for +M[\d.]+"
)
_THREAD = re.compile(
    rf"(?<![A-Za-z])M ?(?P<metric>{_NUMBER})"
    rf"(?: ?[xX×] ?(?P<pitch>{_NUMBER})(?![\d.]| ?(?i:deep|tief)))?"
    r"|(?P<inch>#?\d+(?:/\d+)?|\d*\.\d+)\"? ?- ?\d+ ?(?:UN\w*|TPI|NPT)"
)
_OTHER_THREAD = re.compile(r"^(?:G|Rc|Rp|Pg|PG|Tr|SM|BSP\w?) ?\d[\d./]*(?:[x×][\d.]+)?")
_FIGURE = re.compile(
    rf"(?P<thread>§)|(?P<sign>⌀)? ?(?P<down>↧|深さ?|(?i:depth|prof\w*\.?) ?)? ?"
    rf"(?P<figure>{_NUMBER})"
    r"(?: ?mm)? ?(?P<after>°|(?i:deg)|キリ|(?i:deep|dp\b|tief))?"
)
_THROUGH = re.compile(
    r"(?i)thru|through|キリ|durch|通し|貫通|贯穿|通孔|d[ée]bouchant|passante|pasante"
)
_SUNK = re.compile(r"(?i)⌵|c'?sk|c'?sink|countersink|皿|埋头|fraisure")
_BOTH = re.compile(r"(?i)(both|each|either) (end|side)|beidseitig|両側|両端|两端|两侧")
_FLAT = re.compile(r"(?i)flat")
_REVERSE = re.compile(r"(?i)reverse|far ?side|other side|rückseite|裏|背面")


@dataclass
class Step:
    """One diameter of a hole, in mm."""

    diameter: float
    depth: float = 0.0  # 0 if none is given
    through: bool = False
    angle: float = 0.0  # of a countersink, in degrees
    tapped: bool = False
    reverse: bool = False  # it is made from the far side


@dataclass(frozen=True)
class Callout:
    """A hole's steps, the narrowest first."""

    steps: tuple[Step, ...]
    count: int = 0  # of the holes that it serves; 0 if it does not say
    flat: bool = False  # its floor is flat, and not a drill's point
    both: bool = False  # it is made from either end

    def with_steps_of(self, other: Callout) -> Callout:
        """It, and what a second callout says of the same hole's other diameters."""
        steps = {step.diameter: step for step in (*other.steps, *self.steps)}
        return replace(self, steps=tuple(step for _, step in sorted(steps.items())))


def read_callout(
    text: str, drawn: Sequence[float], unit: float = 1.0, met: float = 0.0
) -> Callout | None:
    """The callout of a hole whose circles have the `drawn` diameters; None if it is about none.

    `unit` is the mm in one unit of the text's figures, and `met` the diameter that it points at.
    """
    text = unicodedata.normalize("NFKC", text[:LONGEST]).replace("⌴", " ⌴ ")
    text = re.sub(DIAMETER, "⌀", re.sub(r"(?<=\d),(?=\d)", ".", re.sub(r"\bc(?=O\d)", " ", text)))
    count = 0
    for pattern in _COUNTS:
        count = count or int((re.findall(pattern, text) or [0])[0])
        text = re.sub(pattern, " ", text)
    if met:  # a thread of another standard is known by its circle
        text = _OTHER_THREAD.sub(f"⌀{met / unit:.4f} ", text)
    steps: list[Step] = []
    for line in text.splitlines():
        if not re.search(r"(?i)chamfer|fase|^R ?\d", line):
            steps += _steps(_NOISE.sub(" ", line), sorted(drawn), unit, steps)
    if not any(_match(step.diameter, drawn) for step in steps):
        return None
    merged: dict[float, Step] = {}
    for step in sorted(steps, key=lambda step: not step.tapped):  # the drill goes deeper
        earlier = merged.get(step.diameter)
        if not earlier or step.depth or step.through or step.angle:
            merged[step.diameter] = step
            step.tapped |= bool(earlier and earlier.tapped)
    ordered = tuple(step for _, step in sorted(merged.items()))
    return Callout(ordered, count, bool(_FLAT.search(text)), bool(_BOTH.search(text)))


def _match(diameter: float, drawn: Sequence[float]) -> float:
    """The drawn diameter that a stated one means, or 0."""
    nearest = min(drawn, key=lambda each: abs(each - diameter), default=0.0)
    return nearest if abs(nearest - diameter) < MATCH * diameter + 0.02 else 0.0


def _steps(line: str, drawn: list[float], unit: float, earlier: list[Step]) -> list[Step]:
    """The steps that one line of a callout adds."""
    threads = list(_THREAD.finditer(line))
    figures = list(_FIGURE.finditer(_THREAD.sub("§", line)))
    steps: list[Step] = []
    for found in figures:
        if found["thread"]:
            thread = threads.pop(0) if threads else None
            nominal = _nominal(thread) if thread else 0.0
            # What is too long for a pitch is the thread's depth.
            long = thread and thread["pitch"] and float(thread["pitch"]) > nominal / 3
            cores = [each for each in drawn if CORE[0] * nominal < each < CORE[1] * nominal]
            steps.append(Step(cores[0] if cores else 0.83 * nominal, tapped=True))
            steps[-1].depth = float(thread["pitch"]) if thread and long else 0.0
            continue
        figure, after = float(found["figure"]), (found["after"] or "").lower()
        deep = found["down"] or after in ("deep", "dp", "tief")
        wider = _match(figure * unit, drawn) > max((s.diameter for s in steps), default=0.0)
        last = next(reversed(steps or earlier), None)
        if after in ("°", "deg") or (
            steps
            and not deep
            and not found["sign"]
            and figure in _CONE_ANGLES
            and _SUNK.search(line)
        ):
            if steps and figure in _CONE_ANGLES:
                steps[-1].angle = figure
        elif (
            found["sign"]
            or after == "キリ"
            or (not deep and wider and (not steps or found is not figures[-1]))
        ):
            steps.append(Step(_match(figure * unit, drawn) or figure * unit))
        elif last and not last.depth and (steps or deep):
            last.depth = figure * unit
    if _SUNK.search(line):
        known = max((step.diameter for step in [*earlier, *steps]), default=0.0)
        stated = steps and len(earlier) + len(steps) > 1
        if not stated and (mouths := [each for each in drawn if each > known]):
            steps.append(Step(mouths[0]))
        if steps and len(earlier) + len(steps) > 1:
            steps[-1].angle = steps[-1].angle or 90
    for step in steps or earlier[-1:]:
        step.through |= bool(_THROUGH.search(line)) and not step.depth and not step.angle
        step.reverse |= bool(_REVERSE.search(line))
    return [step for step in steps if step.diameter]


def _nominal(thread: re.Match[str]) -> float:
    """A thread's outer diameter in mm."""
    if thread["metric"]:
        return float(thread["metric"])
    size, _, parts = thread["inch"].lstrip("#").partition("/")
    if parts:
        return 25.4 * int(size) / max(int(parts), 1)
    return 25.4 * (float(size) if "." in size else 0.06 + 0.013 * int(size))
