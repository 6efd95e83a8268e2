"""One line of text from its picture, by the model that comes in RapidOCR's wheel.

Only the model's file is used. RapidOCR's own code, which can download others, is never run.
"""

from __future__ import annotations

import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np

from ...geometry.arrays import Ints
from ..models import session_of

INPUT_HEIGHT = 48  # pixels, fixed by the model
WIDEST_INPUT = 1600  # pixels, which bounds the time for one line
LEAST_RIVAL = 0.01  # the likelihood from which a digit is another guess at a character
_DIGITS = "0123456789"
_DIAMETERS = str.maketrans(dict.fromkeys("øØ∅φΦϕ", "⌀"))


class Reading(NamedTuple):
    """What a line of text says."""

    text: str
    confidence: float  # from 0 to 1, on average over its characters
    guesses: tuple[str, ...] = ()  # with another digit in one place, the likeliest first


@cache
def _model() -> tuple[Any, list[str]]:
    """The session, and the character for each of its outputs."""
    spec = find_spec("rapidocr")
    files = (
        sorted(Path(spec.origin).parent.glob("models/*_rec*.onnx")) if spec and spec.origin else []
    )
    if not files:
        raise ModuleNotFoundError("RapidOCR's model is missing", name="rapidocr")
    session = session_of(files[-1])
    characters = session.get_modelmeta().custom_metadata_map["character"].splitlines()
    return session, ["", *characters, " "]


def recognise(ink: Ints) -> Reading:
    """The text in a crop of ink that has a margin of about a quarter of its letters' height."""
    session, characters = _model()
    grey = 255 - np.pad(ink, ((0, 0), (ink.shape[0] // 4,) * 2))
    width = min(WIDEST_INPUT, max(16, round(INPUT_HEIGHT * grey.shape[1] / grey.shape[0])))
    plane = cv2.resize(grey, (width, INPUT_HEIGHT)).astype(np.float32) / 127.5 - 1
    odds = session.run(None, {session.get_inputs()[0].name: np.stack([plane] * 3)[None]})[0][0]
    best = odds.argmax(1)
    odds = odds[(best > 0) & (np.diff(best, prepend=0) != 0)]
    found = [characters[index] for index in odds.argmax(1)]
    rivals = odds[:, [characters.index(digit) for digit in _DIGITS]]
    guesses = [
        _plain([*found[:place], _DIGITS[digit], *found[place + 1 :]])
        for place, digit in sorted(np.argwhere(rivals > LEAST_RIVAL), key=lambda k: -rivals[*k])
        if found[place] != _DIGITS[digit]
    ]
    return Reading(_plain(found), float(odds.max(1).mean()) if found else 0.0, tuple(guesses))


def _plain(characters: list[str]) -> str:
    return unicodedata.normalize("NFKC", "".join(characters)).translate(_DIAMETERS).strip()
