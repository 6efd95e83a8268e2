"""A PDF's letters, gathered into lines of text."""

from __future__ import annotations

import ctypes
import math
import re
from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from pypdfium2 import raw

from ...geometry.arrays import Floats
from ...model.sheet import Label
from ...strokes.chains import chains
from ..limits import MOST_STROKES
from ..styles import BASELINE_TOLERANCE, CAP_HEIGHT
from .objects import address_of

# In font sizes, tuned on sample drawings.
WORD_GAP = 0.9  # a wider gap separates two labels
SPACE_GAP = 0.3  # a wider gap is a space, whether the file has one or not
SAME_LINE = 0.03  # by which the baselines and sizes of two pieces of one text differ
SAME_ANGLE = 0.02  # radians
MOST_RUNS = 1500  # that are searched for pieces of one text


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
    runs: list[list[_Letter]] = []
    spaced = False
    for index in range(min(page.count_chars(), MOST_STROKES)):
        text = chr(min(raw.FPDFText_GetUnicode(page, index), 0xFFFF))
        if text.isspace():
            spaced |= raw.FPDFText_IsGenerated(page, index) != 1
            continue
        if (owner := address_of(raw.FPDFText_GetTextObject(page, index))) in off:
            continue
        letter = _letter(page, index, text, upright[:2, :2])._replace(owner=owner)
        if runs and _follows(runs[-1][-1], letter):
            spaced |= bool(letter.start - runs[-1][-1].end > SPACE_GAP * letter.size)
            runs[-1].append(letter._replace(text=" " * spaced + text))
        else:
            runs.append([letter])
        spaced = False
    labels: dict[int, list[Label]] = defaultdict(list)
    for run in (piece for whole in _abutting_joined(runs) for piece in _figures_apart(whole)):
        labels[run[0].owner].append(_label(run))
    return labels


def _abutting_joined(runs: list[list[_Letter]]) -> list[list[_Letter]]:
    """The runs, with those as one that abut, though the file has other text between them."""
    if not 1 < len(runs) < MOST_RUNS:
        return runs
    angle, start, _, base, size = np.array([run[0][1:6] for run in runs]).T
    gaps = start - np.array([run[-1].end for run in runs])[:, None]
    abutting = (np.abs(gaps) < SPACE_GAP * size) & (start > start[:, None])
    abutting &= np.abs(angle - angle[:, None]) < SAME_ANGLE
    for measure in (base, size):
        abutting &= np.abs(measure - measure[:, None]) < SAME_LINE * size
    a, b = np.nonzero(abutting)
    linked = [[end // 2 for end in chain] for chain, _ in chains(2 * a + 1, 2 * b, gaps[a, b])]
    whole = {
        min(own): [letter for k in sorted(own, key=start.item) for letter in runs[k]]
        for own in linked
    }
    used = {k for own in linked for k in own}
    return [whole.get(k, run) for k, run in enumerate(runs) if k in whole or k not in used]


def _figures_apart(run: list[_Letter]) -> list[list[_Letter]]:
    """A run as it is; or in pieces, if it is only the figures of dimensions side by side."""
    if not re.fullmatch(r"[\d.,]{2,}( [\d.,]{2,})+", "".join(letter.text for letter in run)):
        return [run]
    pairs = enumerate(pairwise(run), 1)
    cuts = [k for k, (a, b) in pairs if a.owner != b.owner and b.text.startswith(" ")]
    return [run[a:b] for a, b in pairwise([0, *cuts, len(run)])]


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
        abs(last.angle - letter.angle) < SAME_ANGLE
        and abs(last.base - letter.base) <= BASELINE_TOLERANCE * size
        and last.start - BASELINE_TOLERANCE * size <= letter.start <= last.end + WORD_GAP * size
    )


def _label(run: list[_Letter]) -> Label:
    first, height = run[0], CAP_HEIGHT * max(letter.size for letter in run)
    along, across = (first.start + run[-1].end) / 2, first.base + height / 2
    cos, sin = math.cos(first.angle), math.sin(first.angle)
    middle = np.array([along * cos - across * sin, along * sin + across * cos])
    text = "".join(letter.text for letter in run).strip()
    return Label(text, middle, height, first.angle, run[-1].end - first.start)
