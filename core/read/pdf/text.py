"""A PDF's letters, gathered into lines of text."""

from __future__ import annotations

import ctypes
import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from pypdfium2 import raw

from ...geometry.arrays import Floats
from ...model.sheet import Label
from ..limits import MOST_STROKES
from ..styles import BASELINE_TOLERANCE, CAP_HEIGHT
from .objects import address_of

# In font sizes, tuned on sample drawings.
WORD_GAP = 0.9  # a wider gap separates two labels
SPACE_GAP = 0.3  # a wider gap is a space, whether the file has one or not


class _Letter(NamedTuple):
    """One letter, with its place along and across its baseline."""

    text: str
    angle: float
    start: float
    end: float
    base: float
    size: float
    owner: int = 0  # the address of its text object


def labels_of(page: Any, upright: Floats, off: set[int]) -> dict[int, list[Label]]:
    """A label for each run of letters on one baseline, by the address of its first object.

    `page` is pdfium's text page, and `off` has the addresses of the objects to leave out.
    """
    labels: dict[int, list[Label]] = defaultdict(list)
    run: list[_Letter] = []
    spaced = False
    for index in range(min(page.count_chars(), MOST_STROKES)):
        text = chr(min(raw.FPDFText_GetUnicode(page, index), 0xFFFF))
        if text.isspace():
            spaced |= raw.FPDFText_IsGenerated(page, index) != 1
            continue
        if (owner := address_of(raw.FPDFText_GetTextObject(page, index))) in off:
            continue
        letter = _letter(page, index, text, upright[:2, :2])._replace(owner=owner)
        if run and not _follows(run[-1], letter):
            _add(run, labels)
            run = []
        if run and (spaced or letter.start - run[-1].end > SPACE_GAP * letter.size):
            letter = letter._replace(text=" " + text)
        run.append(letter)
        spaced = False
    _add(run, labels)
    return labels


def _letter(page: Any, index: int, text: str, turn: Floats) -> _Letter:
    matrix, x, y = raw.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()
    raw.FPDFText_GetMatrix(page, index, matrix)
    raw.FPDFText_GetCharOrigin(page, index, x, y)
    size = abs(raw.FPDFText_GetFontSize(page, index)) * math.hypot(matrix.c, matrix.d)
    angle = math.atan2(*(turn @ (matrix.a, matrix.b))[::-1])
    cos, sin = math.cos(angle), math.sin(angle)
    frame = np.array([[cos, sin], [-sin, cos]]) @ turn
    left, bottom, right, top = page.get_charbox(index)
    start, base = frame @ (x.value, y.value)
    middle = frame[0] @ (left + right, bottom + top) / 2
    return _Letter(text, angle, start, max(2 * middle - start, start), base, size)


def _follows(last: _Letter, letter: _Letter) -> bool:
    size = max(last.size, letter.size)
    return (
        abs(last.angle - letter.angle) < 0.02
        and abs(last.base - letter.base) <= BASELINE_TOLERANCE * size
        and last.start - BASELINE_TOLERANCE * size <= letter.start <= last.end + WORD_GAP * size
    )


def _add(run: list[_Letter], labels: dict[int, list[Label]]) -> None:
    if run:
        first, height = run[0], CAP_HEIGHT * max(letter.size for letter in run)
        along, across = (first.start + run[-1].end) / 2, first.base + height / 2
        cos, sin = math.cos(first.angle), math.sin(first.angle)
        middle = np.array([along * cos - across * sin, along * sin + across * cos])
        text = "".join(letter.text for letter in run)
        labels[first.owner].append(
            Label(text, middle, height, first.angle, run[-1].end - first.start)
        )
