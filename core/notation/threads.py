"""Thread designations: ISO metric and trapezoidal, Unified, Whitworth and pipe threads."""

from __future__ import annotations

import re
from typing import NamedTuple

from .numbers import DECIMAL, FRACTION, value_of

INCH = 25.4
COARSEST = {"M": 0.26, "T": 0.34}  # pitch over diameter: a larger figure is the thread's length
# The threads per inch of the numbered Unified sizes. With another count, the size is in inches.
_NUMBERED = {0: (80,), 1: (64, 72), 2: (56, 64), 3: (48, 56), 4: (40, 48), 5: (40, 44)} | {
    6: (32, 40),
    8: (32, 36),
    10: (24, 32),
    12: (24, 28, 32),
}
# Major diameters in mm, by the nominal size in inches: ISO 228 and ASME B1.20.1
_PIPE_SIZES = (1 / 16, 1 / 8, 1 / 4, 3 / 8, 1 / 2, 3 / 4, 1, 1.25, 1.5, 2)
_BSP = dict(zip(_PIPE_SIZES, (7.72, 9.73, 13.16, 16.66, 20.96, 26.44, 33.25, 41.91, 47.8, 59.61)))
_NPT = dict(zip(_PIPE_SIZES, (7.94, 10.29, 13.72, 17.15, 21.34, 26.67, 33.4, 42.16, 48.26, 60.33)))

_SIZE = rf"(?P<size>{FRACTION}|{DECIMAL})\"?"
_HAND = r"(?: ?-? ?[LR]H\b)?"
_ISO_CLASS = r"(?: ?-? ?(?:[3-9][EFGHefgh]){1,2}(?![A-Za-z\d]))?"
_INCH_CLASS = r"(?: ?-? ?[1-4][ABG](?![A-Za-z\d]))?"
_SERIES = r"(?:UN[A-Z]{0,3}|N[CF]|TPI|ACME|BS[WF])(?![a-z])"
_METRIC = re.compile(
    rf"(?P<family>M[FJ]?|T[Rr]) ?(?P<size>{DECIMAL})(?: ?[xX×] ?(?P<pitch>{DECIMAL}))?"
    rf"{_HAND}{_ISO_CLASS}{_HAND}(?: ?[xX×] ?(?P<length>{DECIMAL})(?! ?°|\d))?"
    rf"(?: ?/ ?(?P<drilled>{DECIMAL}))?(?: ?mm\b)?"
)
_UNIFIED = re.compile(
    rf"(?P<numbered>#|No\.? ?)?{_SIZE} ?- ?(?P<count>\d{{1,2}})(?![\d/]|\.\d)"
    rf"(?P<series> ?{_SERIES})?{_INCH_CLASS}{_HAND}"
)
_PIPE_AFTER = re.compile(
    rf"{_SIZE}(?: ?- ?\d[\d.]*(?: 1/2)?)? ?-? ?(?P<family>NP[TS][A-Z]?|BSP[PT]?)"
)
_PIPE_BEFORE = re.compile(rf"(?P<family>G|R[cp]|NPT|BSP[PT]?) ?{_SIZE}(?: ?[AB]\b)?")
_OTHER = re.compile(r"(?:P[Gg]|SM|Rd) ?\d[\d./]*(?:[x×][\d.]+)?|\d{1,2} ?BA\b")


class Thread(NamedTuple):
    """A thread, and the lengths that its designation gives, in mm."""

    major: float  # 0 if the standard is not known, so that only the drawn circle tells
    length: float = 0.0
    drilled: float = 0.0  # the depth of the tap drill, as in M8x12/18


def thread_at(text: str, start: int) -> tuple[Thread, int] | None:
    """The thread whose designation starts at a place in the text, and where that ends."""
    if found := _METRIC.match(text, start):
        major, pitch = float(found["size"]), float(found["pitch"] or 0)
        length = float(found["length"] or 0) or pitch * (
            pitch > COARSEST[found["family"][0]] * major
        )
        return Thread(major, length, float(found["drilled"] or 0)), found.end()
    if found := _PIPE_AFTER.match(text, start) or _PIPE_BEFORE.match(text, start):
        table = _NPT if found["family"].startswith("NP") else _BSP
        return Thread(table.get(value_of(found["size"]), 0.0)), found.end()
    if (found := _UNIFIED.match(text, start)) and (major := _unified_major(found)):
        return Thread(major), found.end()
    return (Thread(0.0), found.end()) if (found := _OTHER.match(text, start)) else None


def _unified_major(found: re.Match[str]) -> float:
    """The major diameter in mm; 0 if the text is rather a count or a range, such as 4-12."""
    size, count = value_of(found["size"]), int(found["count"])
    if found["numbered"] or (found["size"].isdigit() and count in _NUMBERED.get(int(size), ())):
        return INCH * (0.06 + 0.013 * size)
    is_inch = "/" in found["size"] or found["size"].startswith(".")
    return INCH * size if found["series"] or (is_inch and count >= 4) else 0.0


def core_diameter(major: float) -> float:
    """The tap drill of a coarse metric thread, in mm. The pitches are those of ISO 261."""
    pitches = {1: 0.25, 1.6: 0.35, 2: 0.4, 2.5: 0.45, 3: 0.5, 4: 0.7, 5: 0.8, 6: 1, 8: 1.25}
    pitches |= {10: 1.5, 12: 1.75, 14: 2, 18: 2.5, 24: 3, 30: 3.5, 36: 4, 42: 4.5, 48: 5}
    return major - max(
        (p for size, p in pitches.items() if size <= major + 1e-6), default=major / 4
    )
