"""Cuts across lines: where their middle is, and how much ink they hold."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ....geometry.arrays import Bools, Floats, Ints

SAMPLE_STEP = 0.5  # pixels between the samples of a cut
CUT_REACH = 1.7  # pen widths to each side; tuned
CUTS_PER_BATCH = 30_000  # OpenCV's remap takes fewer than 32,767 rows
LEAST_DARKNESS = 0.11  # of full black, that counts as ink; tuned


@dataclass(frozen=True, eq=False)
class Sections:
    """The ink along n cuts. All arrays are (n,), and lengths are in pixels."""

    low: Floats  # where the ink falls to half its peak, on each side of the point
    high: Floats
    peak: Floats  # from 0 to 1
    amount: Floats  # the width of a black line with as much ink
    closed: Bools  # whether it falls so on both sides

    @property
    def middle(self) -> Floats:
        """The offset from each cut's point to the middle of the line."""
        return (self.low + self.high) / 2

    @property
    def breadth(self) -> Floats:
        """The line's width with its blur."""
        return self.high - self.low


def darkness(ink: Ints, points: Floats) -> Floats:
    """The ink at (n, k, 2) points, from 0 to 1."""
    places = points.astype(np.float32)
    parts = [
        cv2.remap(ink, places[start : start + CUTS_PER_BATCH], None, cv2.INTER_LINEAR)  # type: ignore[call-overload]
        for start in range(0, len(places), CUTS_PER_BATCH)
    ]
    return np.vstack(parts).astype(np.float32) / 255


def sections(
    ink: Ints, points: Floats, normals: Floats, pen: float, reach: float = CUT_REACH
) -> Sections:
    """Cut the ink through (n, 2) points along their unit normals."""
    half = round(reach * pen / SAMPLE_STEP)
    offsets = np.arange(-half, half + 1, dtype=np.float32) * SAMPLE_STEP
    starts, ways = points.astype(np.float32), normals.astype(np.float32)
    values = darkness(ink, starts[:, None] + offsets[:, None] * ways[:, None])
    core = max(1, round(0.2 * pen / SAMPLE_STEP))
    peak = values[:, half - core : half + core + 1].max(1)
    rows, edges, amount = np.arange(len(points)), [], -values[:, half]
    closed = (peak > LEAST_DARKNESS) & (values[:, half] > 0.7 * peak)
    for side in (values[:, half::-1], values[:, half:]):
        # A valley before a neighbouring line ends this one too
        valley = (side[:, :-1] < 0.8 * peak[:, None]) & (side[:, 1:] > side[:, :-1] + 0.01)
        valley[:, :core] = False
        ended = (side[:, 1:] < peak[:, None] / 2) | valley
        last = np.where(ended.any(1), ended.argmax(1), half - 1)
        inner, outer = side[rows, last], side[rows, last + 1]
        share = ((inner - peak / 2) / np.maximum(inner - outer, 1e-3)).clip(0, 1)
        edges.append((last + share * ~valley[rows, last]) * SAMPLE_STEP)
        closed = closed & ended.any(1)
        tail = np.minimum(last + core + 2, np.where(valley.any(1), valley.argmax(1), half))
        amount = amount + side.cumsum(1)[rows, tail]
    return Sections(-edges[0], edges[1], peak, amount * SAMPLE_STEP, closed)
