"""Where the lines of text stand in a picture, at any angle."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np
import shapely

from ...geometry.arrays import Floats, Ints, components, groups
from ..raster.layers import LIKELY, Layers
from ..raster.tracing.profiles import stretches

CORE_SHARE = 0.4  # of its letters' height: the breadth of a core, as the model was taught
SQUARE_ANGLE = 0.2  # radians: a short text that is nearer to level or upright is so
TRIAL_TURNS = np.radians(np.arange(-12, 13, 2)).tolist()  # by which a slanted row may be off
# In letter heights
WORD_GAP = 1.0  # the most between the cores of one line
LETTER_GAP = 0.45  # the most between a core and a letter that it has missed
MARGIN = 0.3  # above and below the letters, for commas and brackets
STRIP_LETTER = 30  # pixels: the height of the letters in a strip


@dataclass(frozen=True, eq=False)
class Row:
    """The box of a line of text, in pixels with y downward."""

    middle: Floats  # (2,)
    angle: float  # of its baseline, from x towards y
    length: float
    height: float

    @property
    def frame(self) -> Floats:
        """(2, 2) the unit vectors along the text, and down its letters."""
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.array([[cos, sin], [-sin, cos]])

    def corners(self, along: float = 0.0, across: float = 0.0) -> Floats:
        """(4, 2) those of the box, grown by some letter heights on each side."""
        half = np.array([self.length / 2 + along * self.height, (0.5 + across) * self.height])
        return self.middle + half * [(-1, -1), (1, -1), (1, 1), (-1, 1)] @ self.frame

    def strip(self, image: Ints, along: float = 0.0, step: int = 1) -> Ints:
        """The box and its margins, set level, from an image with a pixel for each `step`."""
        pitch = self.height / STRIP_LETTER
        size = (self.length / pitch + 2 * along * STRIP_LETTER, (1 + 2 * MARGIN) * STRIP_LETTER)
        origin = self.corners(along, MARGIN)[0] + self.frame.sum(0) * pitch / 2
        affine = np.c_[self.frame.T * pitch, origin - (step - 1) / 2] / step
        way = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
        return cv2.warpAffine(image, affine, [max(1, round(side)) for side in size], flags=way)


def find_rows(layers: Layers) -> list[Row]:
    """The lines of text, the longest first."""
    mask = (layers.cores > LIKELY).view(np.uint8)
    labels, (y, x) = cv2.connectedComponents(mask)[1], np.nonzero(mask)
    points, slants = 2.0 * np.c_[x, y] + 0.5, layers.slants[y // 2, x // 2].astype(float)
    cores = [own for _, own in groups(labels[y, x]) if len(own) > 1]
    if not cores:
        return []
    rows = [_row(points[own], slants[own]) for own in cores]
    spines = shapely.polygons([row.corners(WORD_GAP / 2, -0.35) for row in rows])
    a, b = shapely.STRtree(spines).query(spines, "intersects")
    angles = np.array([row.angle for row in rows])
    alike = (np.abs(np.sin(angles[a] - angles[b])) < 2 * SQUARE_ANGLE) & (a < b)
    lines = groups(components(len(rows), a[alike], b[alike]))
    joined = (np.concatenate([cores[k] for k in members]) for _, members in lines)
    rows = [_levelled(_row(points[own], slants[own]), layers.letters) for own in joined]
    fitted = (_fitted(row, layers.letters) for row in rows)
    return sorted(filter(None, fitted), key=lambda row: -row.length)


def _row(points: Floats, slants: Floats) -> Row:
    """The row of a core's pixels. Its text is taken to read from below or from the right."""
    angle = math.atan2(*slants.sum(0)[::-1]) / 2
    spreads, axes = np.linalg.eigh(np.cov(points.T) + np.eye(2) / 3)
    slender = math.sqrt(spreads[1] / spreads[0])
    if slender > 3:
        angle = math.atan2(*axes[::-1, 1])
    if abs(off := math.remainder(angle, math.pi / 2)) < min(SQUARE_ANGLE, 0.5 / slender + 0.02):
        angle -= off
    angle = (angle + 0.55 * math.pi) % math.pi - 0.55 * math.pi
    row = Row(points.mean(0), angle, 0.0, 0.0)
    along, across = row.frame @ (points - row.middle).T
    height = math.sqrt(12 * across.var() + 4) / CORE_SHARE
    middle = row.middle + row.frame[0] * (along.max() + along.min()) / 2
    return Row(middle, angle, float(np.ptp(along)) + 2 + CORE_SHARE * height, height)


def _levelled(row: Row, letters: Ints) -> Row:
    """A slanted row, turned until its letters lie in the narrowest band. Its core may be askew."""
    if not math.remainder(round(row.angle / math.pi * 2, 6), 1):
        return row
    turned = [replace(row, angle=row.angle + turn) for turn in TRIAL_TURNS]
    return max(turned, key=lambda each: np.square(each.strip(letters, 1.0).mean(1)).sum())


def _fitted(row: Row, letters: Ints) -> Row | None:
    """The row with the box of the letters that stand along it; None if there are none."""
    reach = 1.5
    for _ in range(2):
        strip, pitch = row.strip(letters, reach) > LIKELY, row.height / STRIP_LETTER
        margin, start = round(MARGIN * STRIP_LETTER), round(reach * STRIP_LETTER)
        inked = strip[margin:-margin].any(0).view(np.uint8)[None]
        gap = np.ones((1, round(LETTER_GAP * STRIP_LETTER) | 1), np.uint8)
        spans = stretches(cv2.morphologyEx(inked, cv2.MORPH_CLOSE, gap)[0] > 0)
        spans = spans[(spans[:, 1] > start) & (spans[:, 0] < strip.shape[1] - start)]
        if not len(spans):
            return None
        left, right = spans[0, 0], spans[-1, 1]
        counts = strip[:, left:right].sum(1)
        bands = stretches(counts > 0.2 * np.median(counts[margin:-margin]))
        top, bottom = bands[np.diff(bands.clip(margin, margin + STRIP_LETTER))[:, 0].argmax()]
        shift = np.array([left + right, top + bottom]) / 2 - np.array(strip.shape[::-1]) / 2
        middle = row.middle + pitch * shift @ row.frame
        height = pitch * max(bottom - top, STRIP_LETTER / 2)
        row = replace(row, middle=middle, length=pitch * (right - left), height=height)
    return row
