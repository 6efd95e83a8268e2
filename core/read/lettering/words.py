"""The lines of text in a picture."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass

import cv2
import numpy as np

from ...geometry.arrays import Bools, Floats, Ints
from ...model.clock import Clock
from ...model.sheet import Label
from ...strokes.maps import placed
from .glyphs import Blots, Row
from .recognition import recognise

# These were tuned on sample drawings.
SURE_CONFIDENCE = 0.93  # a reading with this much is not tried upside down
LEAST_CONFIDENCE = 0.75  # a reading with less is dropped
FRINGE_INK = 70  # of 255: paler ink beside a letter is its blur, not a line
MOST_ROWS = 600  # only the longest so many are read
LONE_HEIGHT_RATIO = 1.25  # the most between a lone character and the other text
_SHAPES = re.compile(r"[\W_0OoQCcDUunIilLTtJjrVvXxYyΦφøØ]*")  # what holes and lines read as
# A figure with a piece of the drawing before it
_STRAY_PREFIX = re.compile(r"(?:[^\x21-\x7eøØ⌀∅φΦ±↧⌴⌵□]|[-|]|0(?=0)).{0,2}?\d[\d.,]+")
_CORNERS = re.compile(r"[\W_147EFHILTJYfhilrtP]{1,3}")  # what crossing dashes read as


@dataclass(frozen=True, eq=False)
class Words:
    """One line of text."""

    text: str
    box: Ints  # (2, 2) in pixels: lowest corner, and just past the highest
    turns: int  # quarter turns to the left from upright
    pixels: Bools  # (rows, columns) of the box: which ones are its ink
    confidence: float

    @property
    def height(self) -> float:
        """The text's height in pixels, across its baseline."""
        return float(np.ptp(self.box[:, 1 - self.turns % 2]))

    def label(self, to_sheet: Floats) -> Label:
        """The text on a sheet whose y is upward, under a (2, 3) map that does not turn."""
        scale, angle = abs(to_sheet[0, 0]), math.remainder(self.turns * math.pi / 2, math.tau)
        width = float(np.ptp(self.box[:, self.turns % 2]))
        middle = placed(self.box.mean(0) - 0.5, to_sheet)
        return Label(self.text, middle, scale * self.height, angle, scale * width, True)


def find_words(ink: Ints, mask: Ints, pen: float, clock: Clock) -> list[Words]:
    """All the level and upright text. `pen` is about the width of a line in pixels."""
    blots = Blots(mask, pen)
    rows = sorted([*blots.rows(0), *blots.rows(1)], key=lambda row: (-row.letters, row.axis))
    taken = np.zeros(len(blots.boxes), bool)
    found: list[Words] = []
    for row in rows[:MOST_ROWS]:
        clock.tick()
        if taken[row.members].mean() > 0.3:
            continue
        heights = np.array([words.height for words in found if len(words.text) > 1])
        ratios = np.ptp(row.box[:, 1 - row.axis]) / heights
        usual = bool((np.abs(np.log(ratios)) < math.log(LONE_HEIGHT_RATIO)).any())
        if row.letters == 1 and len(heights) > 1 and not usual:
            continue
        words = _read(row, blots, ink)
        if words and row.letters > 2 and _STRAY_PREFIX.fullmatch(words.text):
            row = blots.without_end(row, last=words.turns in (1, 2))
            words = _read(row, blots, ink)
        if words and not _is_shape(words.text, row, blots):
            taken[row.members] = True
            found.append(words)
    return found


def _is_shape(text: str, row: Row, blots: Blots) -> bool:
    """Whether what was read is likelier a piece of the drawing."""
    if _SHAPES.fullmatch(text) or (len(text) < 3 and not any(map(str.isascii, text))):
        return True
    if len(text) < 0.6 * row.letters or (text == "1" and row.axis):
        return True
    along, across = np.ptp(row.box, axis=0)[[row.axis, 1 - row.axis]]
    if along > (0.6 if text == "1" else 1.1) * across * len(text):
        return True
    if not blots.loose[row.members].any() and not re.fullmatch(r"[1-9][\d.,]+", text):
        return True
    return bool(_CORNERS.fullmatch(text)) and blots.is_crowded(row)


def _read(row: Row, blots: Blots, ink: Ints) -> Words | None:
    """The likelier reading of a row, of the two ways up."""
    box = (row.box + [[-2], [2]]).clip(0, ink.shape[::-1])
    window = np.s_[box[0, 1] : box[1, 1], box[0, 0] : box[1, 0]]
    own = blots.pixels(row.members, box).astype(np.uint8)
    pixels = cv2.dilate(own, np.ones((3, 3), np.uint8)) > 0
    pixels |= (cv2.dilate(own, np.ones((5, 5), np.uint8)) > 0) & (ink[window] < FRINGE_INK)
    crop = ink[window] * pixels
    crop = (crop * (255 / max(int(crop.max()), 1))).astype(np.uint8)
    best = None
    for turns in (row.axis, row.axis + 2):
        text, confidence = recognise(np.rot90(crop, -turns))
        if confidence > (best.confidence + 0.05 if best else LEAST_CONFIDENCE):
            best = Words(unicodedata.normalize("NFKC", text), box, turns, pixels, confidence)
        if confidence > SURE_CONFIDENCE or row.letters == 1:
            break
    return best


def erase(words: list[Words], ink: Ints) -> None:
    """Erase the text's pixels from a picture, in place."""
    for each in words:
        (left, top), (right, bottom) = each.box
        ink[top:bottom, left:right][each.pixels] = 0
