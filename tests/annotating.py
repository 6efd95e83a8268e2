"""Annotation for test sheets, as the loose lines, arrowheads and words that a PDF has."""

import math

import numpy as np
from sheets import rectangle, sheet_of

from three_view.core import Settings, reconstruct
from three_view.core.evidence.views import arrange
from three_view.core.model.clock import Clock
from three_view.core.model.sheet import Label
from three_view.core.model.stroke import Stroke


class Draft:
    """A sheet in the making: thick outlines, thin annotation, and a frame."""

    def __init__(self, *outlines, frame=(-60, -80, 260, 190)):
        self.thick, self.thin = [*outlines], []
        self.frame, self.labels, self.fills = rectangle(*frame), [], []
        for row, words in enumerate(("Steel", "Bracket", "Sheet 1")):
            self.text(words, (frame[2] - 20, frame[1] + 5 + 5 * row))

    def text(self, words, point, angle=0.0):
        self.labels.append(Label(words, np.array(point, float), 3.0, angle, 2.0 * len(words)))
        return self

    def arrow(self, tip, tail):
        tip, tail = np.array(tip, float), np.array(tail, float)
        back = (tail - tip) / math.dist(tip, tail) * 3
        aside = back[::-1] * (-1, 1) / 6
        self.fills.append(np.array([tip, tip + back + aside, tip + back - aside]))

    def dimension(self, a, b, off, words):
        """Between two points, on a line that is `off` to their left."""
        a, b = np.array(a, float), np.array(b, float)
        left = (b - a)[::-1] * (-1, 1) / math.dist(a, b)
        start, end = a + off * left, b + off * left
        self.thin.append(Stroke.line(start, end))
        for point in (a, b) if off else ():
            gap = np.sign(off) * left
            self.thin.append(Stroke.line(point + gap, point + off * left + 2 * gap))
        self.arrow(start, end)
        self.arrow(end, start)
        return self.text(words, (start + end) / 2 + 2.5 * left, math.atan2(*(b - a)[::-1]))

    def callout(self, tip, bend, *lines):
        self.thin += [Stroke.line(tip, bend), Stroke.line(bend, np.add(bend, (5, 0)))]
        self.arrow(tip, bend)
        for row, words in enumerate(lines):
            self.text(words, np.add(bend, (6 + len(words), -5 * row)))
        return self

    def hatch(self, left, bottom, right, top, pitch=2.0):
        for shift in np.arange(
            math.floor((left - top) / pitch) * pitch + 0.3, right - bottom, pitch
        ):
            low, high = max(bottom, left - shift), min(top, right - shift)
            if high - low > 0.3:
                self.thin.append(Stroke.line((low + shift, low), (high + shift, high)))
        return self

    def cutting_line(self, letter, *corners):
        """Its arrows point up the sheet."""
        self.thin += [Stroke.line(a, b) for a, b in zip(corners, corners[1:])]
        for x, y in (corners[0], corners[-1]):
            self.thin.append(Stroke.line((x, y), (x, y + 8)))
            self.arrow((x, y + 8), (x, y))
            self.text(letter, (x, y + 12))
        return self

    def sheet(self):
        strokes = [*self.thick, *self.frame, *self.thin]
        widths = np.where(np.arange(len(strokes)) < len(strokes) - len(self.thin), 0.5, 0.18)
        return sheet_of(strokes, widths=widths, labels=tuple(self.labels), fills=tuple(self.fills))

    def drawing(self, later=(), **settings):
        pages = [page.sheet() for page in later]
        return arrange([self.sheet()], Settings(**settings), Clock(), pages)[0]

    def solved(self, **settings):
        return reconstruct(self.drawing(**settings), Settings(**settings))


def plate(*inner, edge=True):
    """A plate of 80 by 50 with its dimensions, and above it the view of its edge, 10 thick."""
    views = [*rectangle(0, 0, 80, 50), *inner, *(rectangle(0, 80, 80, 90) if edge else ())]
    return Draft(*views).dimension((0, 0), (80, 0), -12, "80").dimension((0, 0), (0, 50), 12, "50")


def circles(radius, *centres):
    return [Stroke.arc(centre, radius) for centre in centres]
