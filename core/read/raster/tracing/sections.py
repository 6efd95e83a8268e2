"""Cuts across lines: where their middle is, and how much ink they hold."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ....geometry.arrays import Bools, Floats, Ints

STEP = 0.5  # pixels between the samples of a cut
REACH = 1.7  # pens to each side
BATCH = 30_000  # cuts that OpenCV samples at once
INKED = 0.11  # of full darkness


@dataclass(frozen=True, eq=False)
class Sections:
    """What some cuts found. All are (n,), in pixels."""

    low: Floats  # where the ink falls to half its peak, on each side of the point
    high: Floats
    peak: Floats  # from 0 to 1
    amount: Floats  # the width of a black line with as much ink
    closed: Bools  # whether it falls so on both sides

    @property
    def middle(self) -> Floats:
        """From the point to the middle of the line."""
        return (self.low + self.high) / 2

    @property
    def breadth(self) -> Floats:
        """The line's width with its blur."""
        return self.high - self.low


def darkness(ink: Ints, points: Floats) -> Floats:
    """From 0 to 1, the ink at (n, k, 2) points."""
    places = points.astype(np.float32)
    parts = [
        cv2.remap(ink, places[start : start + BATCH], None, cv2.INTER_LINEAR)  # type: ignore[call-overload]
        for start in range(0, len(places), BATCH)
    ]
    return np.vstack(parts).astype(np.float32) / 255


def sections(
    ink: Ints, points: Floats, normals: Floats, pen: float, reach: float = REACH
) -> Sections:
    """Cut the ink through (n, 2) points along their unit normals."""
    half = round(reach * pen / STEP)
    offsets = np.arange(-half, half + 1, dtype=np.float32) * STEP
    starts, ways = points.astype(np.float32), normals.astype(np.float32)
    values = darkness(ink, starts[:, None] + offsets[:, None] * ways[:, None])
    core = max(1, round(0.2 * pen / STEP))
    peak = values[:, half - core : half + core + 1].max(1)
    rows, edges, amount, closed = np.arange(len(points)), [], -values[:, half], peak > INKED
    closed &= values[:, half] > 0.7 * peak
    for side in (values[:, half::-1], values[:, half:]):
        # A valley before a neighbouring line ends this one too
        valley = (side[:, :-1] < 0.8 * peak[:, None]) & (side[:, 1:] > side[:, :-1] + 0.01)
        valley[:, :core] = False
        ended = (side[:, 1:] < peak[:, None] / 2) | valley
        last = np.where(ended.any(1), ended.argmax(1), half - 1)
        inner, outer = side[rows, last], side[rows, last + 1]
        share = ((inner - peak / 2) / np.maximum(inner - outer, 1e-3)).clip(0, 1)
        edges.append((last + share * ~valley[rows, last]) * STEP)
        closed = closed & ended.any(1)
        tail = np.minimum(last + core + 2, np.where(valley.any(1), valley.argmax(1), half))
        amount = amount + side.cumsum(1)[rows, tail]
    return Sections(-edges[0], edges[1], peak, amount * STEP, closed)
