"""The blots (connected pieces of ink) that may be letters, and the rows that they stand in."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats, Ints, components, groups

# These were tuned on sample drawings.
TALLEST_LETTER_SHARE = 0.05  # of the picture's longer side
SMALLEST_LETTER = 2.6  # pen widths: the least height that can be read
WIDEST_SPACE = 0.9  # letter heights, within a line of text
LETTER_DENSITY, WORD_DENSITY = 0.1, 0.25  # of its box, that ink fills at least
FIGURE_CLEARANCE = 0.5  # of its size: the blank paper above and below a lone figure
ROW_HEIGHT_RATIO = 1.7  # the most between two letters of one row


@dataclass(frozen=True, eq=False)
class Row:
    """Blots side by side."""

    members: Ints  # their numbers in `Blots.labels`
    box: Ints  # (2, 2) lowest corner, and just past the highest
    axis: int  # along which they stand: 0 across, 1 down
    letters: int  # how many of them are of full height


class Blots:
    """The connected pieces of a mask, after letters are cut free from the long lines they touch."""

    def __init__(self, mask: Ints, pen: float) -> None:
        self.pen, tallest = pen, max(TALLEST_LETTER_SHARE * max(mask.shape), 14 * pen)
        _, labels, stats, _ = cv2.connectedComponentsWithStats(mask)
        large = stats[:, 2:4].min(1) > tallest
        large |= stats[:, 2:4].max(1) > 2 * tallest
        density = stats[:, 4] / stats[:, 2:4].prod(1)
        large |= (density < LETTER_DENSITY) & (stats[:, 2:4].min(1) > SMALLEST_LETTER * pen)
        letters = (
            ~large & (density > WORD_DENSITY) & (stats[:, 2:4].min(1) > 0.7 * SMALLEST_LETTER * pen)
        )
        usual = float(np.median(stats[letters, 2:4].max(1))) if letters.sum() > 3 else tallest / 3
        on = np.flatnonzero(mask)
        held = np.zeros_like(mask)
        held.ravel()[on] = large[labels.ravel()[on]]
        del labels
        ruled = np.zeros_like(mask)
        for shape in ((1, int(1.7 * usual) | 1), (int(1.7 * usual) | 1, 1)):
            ruled |= cv2.morphologyEx(held, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
        ruled = cv2.dilate(ruled, np.ones((3, 3), np.uint8))
        count, self.labels, stats, _ = cv2.connectedComponentsWithStats(mask & ~ruled)
        self.boxes = np.stack([stats[:, :2], stats[:, :2] + stats[:, 2:4]], 1)  # (n, 2, 2)
        self.sizes, self.areas = stats[:, 2:4], stats[:, 4]
        self.loose = np.bincount(self.labels.ravel()[on], held.ravel()[on], count) == 0
        self.small = (self.sizes.min(1) < tallest) & (self.sizes.max(1) < 2 * tallest)
        self.small[0] = False
        self.shaped = self.small & (self.sizes.max(1) > SMALLEST_LETTER * pen)
        self.usual = (np.abs(self.sizes.max(1) / usual - 1) < 0.4) & self.small
        self.shaped &= self.loose | self.usual
        for index in np.flatnonzero(self.shaped).tolist():
            self.shaped[index] = not self._is_bar(index)

    def _is_bar(self, index: int) -> bool:
        """Whether a blot is one stroke, as a dash is. So is the letter I."""
        points = cv2.findNonZero(self.pixels(np.array([index]), self.boxes[index]).astype(np.uint8))
        thin, long = sorted(cv2.minAreaRect(points)[1])
        return thin + 1 < max(1.6 * len(points) / (long + 1), 0.9 * self.pen) and thin < 0.4 * long

    def pixels(self, members: Ints, box: Ints) -> Bools:
        """Which pixels of a box belong to the blots."""
        (left, top), (right, bottom) = box
        return np.isin(self.labels[top:bottom, left:right], members)

    def is_crowded(self, row: Row) -> bool:
        """Whether other ink stands close above or below a row, as it does among dashes."""
        room = np.ptp(row.box, axis=0).max() * FIGURE_CLEARANCE * np.eye(2)[1 - row.axis] + 1
        (left, top), (right, bottom) = (row.box + np.outer((-1, 1), room)).astype(int).clip(0)
        others = np.setdiff1d(self.labels[top:bottom, left:right], [0, *row.members])
        return bool(len(others))

    def rows(self, axis: int) -> list[Row]:
        """The rows along an axis that may be text."""
        heights = self.sizes[:, 1 - axis]
        # Letters that have run together are long, but darker than a piece of a drawing
        compact = (self.sizes[:, axis] < 1.6 * heights) | (
            self.areas > WORD_DENSITY * self.sizes.prod(1)
        )
        tall = np.flatnonzero(self.small & compact & (heights > SMALLEST_LETTER * self.pen))
        if not len(tall):
            return []
        grown = self.boxes[tall].astype(float)
        grown[:, :, axis] += WIDEST_SPACE * heights[tall, None] * (-1, 1)
        a, b = tall[shapely.STRtree(_shapes(self.boxes[tall])).query(_shapes(grown))]
        low, high = self.boxes[:, :, 1 - axis].T
        shared = np.minimum(high[a], high[b]) - np.maximum(low[a], low[b])
        shorter, taller = np.sort([heights[a], heights[b]], axis=0)
        linked = (shared > 0.7 * shorter) & (taller < ROW_HEIGHT_RATIO * shorter)
        wide = self.sizes[:, axis] > 1.2 * heights
        linked &= (taller < 1.3 * shorter) | ~wide[np.where(heights[a] > heights[b], a, b)]
        letter = self.shaped
        linked &= letter[a] | (letter[b] & (a != b))
        # What hangs on a line is a letter only if it is shaped like its neighbour
        linked &= (self.loose[a] & self.loose[b]) | (
            self.shaped[a] & self.shaped[b] & (taller < 1.25 * shorter)
        )
        label = components(len(heights), a[linked], b[linked])[tall]
        marks = np.flatnonzero(self.small & self.loose)
        tree = shapely.STRtree(_shapes(self.boxes[marks]))
        found = [tall[own] for _, own in groups(label) if letter[tall[own]].any()]
        found = [own for own in found if self.loose[own].any() or len(own) > 1]
        return [self._with_marks(own, axis, marks, tree) for own in found]

    def without_end(self, row: Row, last: bool) -> Row:
        """The row without its first blot along its axis, or without its last."""
        members = row.members[np.argsort(self.boxes[row.members, int(last), row.axis])]
        members = members[:-1] if last else members[1:]
        return Row(members, self._box(members), row.axis, row.letters - 1)

    def _box(self, members: Ints) -> Ints:
        return np.array([self.boxes[members, 0].min(0), self.boxes[members, 1].max(0)])

    def _with_marks(self, letters: Ints, axis: int, marks: Ints, tree: shapely.STRtree) -> Row:
        """The row of some letters, with the points, commas and accents among them."""
        box = self._box(letters)
        room = box + np.ptp(box[:, 1 - axis]) * np.array([[-0.3], [0.3]])
        members = np.union1d(letters, marks[tree.query(_shapes(room[None])[0], "contains")])
        return Row(members, self._box(members), axis, len(letters))


def _shapes(boxes: Floats) -> Floats:
    return shapely.box(*boxes.reshape(-1, 4).T)
