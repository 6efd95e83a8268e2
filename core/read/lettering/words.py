"""The lines of text in a picture, and what they say."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...geometry.arrays import Floats, Ints
from ...model.clock import Clock
from ...model.sheet import Label
from ...strokes.maps import placed
from ..raster.layers import EDGE, LIKELY, SIGNS, Layers
from ..raster.tracing.profiles import stretches
from .recognition import Reading, recognise
from .rows import MARGIN, STRIP_LETTER, Row

# These were tuned on sample drawings.
SURE_CONFIDENCE = 0.9  # a reading with less is tried the other ways up, and is in doubt
LEAST_CONFIDENCE = 0.6  # a reading with less is dropped
TURN_PENALTY = 0.1  # the confidence by which a text that is not the usual way up must win
SURE_CORE = 220  # of 255: letters on such a core are erased, even if they cannot be read
LONE_CORE = 160  # of 255: how likely the core of a lone letter must be
STRAY_LETTER_SHARE = 0.6  # of the likelihood of a letter that is in no word, that goes to an edge
MOST_ROWS = 600  # only the longest so many are read
END_MARGIN = 0.15  # letter heights before and after a text
_SHAPES = re.compile(r"[\W_0OoQcIil]*")  # what holes and lines read as
_SPECKS = re.compile(r"^[-_|]+(?=[A-Z]$|[1-9])|(?<=\d)[.,_|-]+$")
_RING_AS_ZERO = re.compile(r"(?<![\w.,/:-])[0O](?= ?[1-9][\d.,]*(?![\d/-]|[.,]\d+[.,]))")


@dataclass(frozen=True, eq=False)
class Words:
    """One line of text."""

    row: Row
    reading: Reading

    def label(self, to_sheet: Floats) -> Label:
        """The text on a sheet whose y is upward, under a (2, 3) map that does not turn."""
        row, (text, confidence, guesses), scale = self.row, self.reading, abs(to_sheet[0, 0])
        middle, angle = placed(row.middle, to_sheet), math.remainder(-row.angle, math.tau)
        height, width = scale * row.height, scale * row.length
        return Label(
            text, middle, height, angle, width, True, guesses, confidence < SURE_CONFIDENCE
        )


def find_words(ink: Ints, layers: Layers, rows: list[Row], clock: Clock) -> list[Words]:
    """The text of the rows that can be read."""
    ink = np.pad(ink, [(0, a - b) for a, b in zip(layers.letters.shape, ink.shape)])
    # Only what is surely a line is taken out, so that a letter of which the model is unsure stays.
    near = cv2.dilate(layers.letters, np.ones((3, 3), np.uint8))
    letters = cv2.multiply(ink, cv2.convertScaleAbs(near, alpha=4), scale=1 / 255)
    taken, found = np.zeros_like(layers.cores), []
    for row in rows[:MOST_ROWS]:
        clock.tick()
        if taken[*(row.middle[::-1] // 2).astype(int).clip(0, np.array(taken.shape) - 1)]:
            continue
        words = _best_way_up(row, letters, layers.signs)
        if _is_text(words, layers):
            cv2.fillPoly(taken, [(row.corners() / 2).round().astype(np.int32)], [1])
            found.append(words)
    return found


def _is_text(words: Words, layers: Layers) -> bool:
    """Whether what was read is no piece of the drawing. A hole or a slot reads as one letter."""
    text, confidence, _ = words.reading
    lone = len(text) < 2 or (len(text) < 3 and not any(map(str.isascii, text)))
    if lone and (not text.isascii() or words.row.strip(layers.cores, step=2).max() < LONE_CORE):
        return False
    if lone and text.isalpha():  # no edge runs into a letter
        inset = round((MARGIN - END_MARGIN) * STRIP_LETTER)
        if words.row.strip(layers.lines, END_MARGIN)[inset:-inset, :, EDGE].max() > SURE_CORE:
            return False
    return confidence > LEAST_CONFIDENCE and not _SHAPES.fullmatch(text)


def _best_way_up(row: Row, letters: Ints, signs: Ints) -> Words:
    """The row as it reads best. What it says the other way is among its guesses."""
    first, turned = Words(row, _read(row, letters, signs)), replace(row, angle=row.angle + math.pi)
    if len(first.reading.text) < 2:  # one letter does not show the way of its line
        side = math.pi / 2 if row.angle < -math.pi / 4 else -math.pi / 2
        turned = Row(row.middle, row.angle + side, row.height, row.length)
    elif first.reading.confidence > SURE_CONFIDENCE:
        return first
    second = Words(turned, _read(turned, letters, signs))
    if second.reading.confidence > first.reading.confidence + TURN_PENALTY:
        first, second = second, first
    guesses = (*first.reading.guesses, second.reading.text)
    return Words(first.row, first.reading._replace(guesses=guesses))


def _read(row: Row, letters: Ints, signs: Ints) -> Reading:
    """The text of a row. The recogniser does not know the signs, and is given what lies between."""
    strip = row.strip(letters, END_MARGIN)
    strip = cv2.convertScaleAbs(strip, alpha=255 / max(float(np.quantile(strip, 0.98)), 40))
    odds = row.strip(signs, END_MARGIN, step=4)[len(strip) // 3 : -len(strip) // 3].mean(0)
    spans = [s for s in stretches(odds.sum(1) > LIKELY) if np.ptp(s) > 0.4 * STRIP_LETTER]
    whole = recognise(strip)
    if not spans:
        text = _RING_AS_ZERO.sub("⌀", _SPECKS.sub("", whole.text))
        return whole._replace(text=text)
    inked, texts, confidences = (strip > 80).sum(0), [], []
    cuts = [0, *(_gap_near(inked, place) for span in spans for place in span), len(inked)]
    for k, (left, right) in enumerate(zip(cuts, cuts[1:])):
        if k % 2:
            texts.append(" " + SIGNS[odds[slice(*spans[k // 2])].sum(0).argmax()])
        elif inked[left:right].sum() > STRIP_LETTER:
            text, confidence, _ = recognise(strip[:, left:right])
            texts.append(text)
            confidences.append(confidence)
    signed = Reading("".join(texts).strip(), min(confidences, default=1.0), (whole.text,))
    # A sign never stands within a word, or last
    if len(texts) > 1 and re.search(rf"[{SIGNS}]([^\d\s.,]|$)|\d[.,]? ⌀", signed.text):
        return whole
    return signed


def _gap_near(inked: Ints, place: int) -> int:
    """The column close to a place that has the least ink."""
    aside = np.abs(np.arange(len(inked)) - place)
    return int(np.where(aside < STRIP_LETTER / 3, inked + aside / 10, np.inf).argmin())


def without_words(layers: Layers, words: list[Words]) -> Layers:
    """The layers with no trace of the words in their lines, and with all other letters as edges."""
    cores = cv2.dilate(layers.cores, np.ones((7, 7), np.uint8))
    area = (cv2.resize(cores, layers.letters.shape[::-1]) > SURE_CORE).view(np.uint8)
    for each in words:
        cv2.fillPoly(area, [each.row.corners(1.0, 2 * MARGIN).round().astype(np.int32)], [1])
    lines, at = layers.lines.copy(), np.nonzero(layers.letters > 10)
    own, letters, written = lines[at].astype(float), layers.letters[at], area[at] > 0
    own[written & (letters > own.sum(1) / 2)] = 0
    # A small hole may pass for a letter, until it cannot be read
    own[~written, EDGE] += STRAY_LETTER_SHARE * letters[~written]
    lines[at] = own.clip(0, 255)
    return replace(layers, lines=lines)
