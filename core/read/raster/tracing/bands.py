"""Two lines so close that their ink has run together, as at the edge of a thin plate."""

from __future__ import annotations

import cv2
import numpy as np

from ....geometry.arrays import Ints
from .carriers import Carrier
from .pens import Pens
from .runs import Run

# These were tuned on sample drawings.
BAND_BREADTHS = (1.65, 3.3)  # the least and the most, in widths of the thick pen
SHORTEST_BAND = 8  # in widths of the thick pen
BLUR_FACTOR = 1.15  # the breadth of a scanned line over the width of its pen


def with_doubles(runs: list[Run], ink: Ints, pens: Pens, pen: float) -> list[Run]:
    """The runs with two for each band, unless both of its lines were traced already."""
    sides = _sides(ink, max(pens.thick, 0.8 * pen))
    for one, other in zip(sides[::2], sides[1::2], strict=True):
        apart = float(one.carrier.offsets(other.carrier.origin))
        within = {run: _course(run, one, apart, pens.thick) for run in runs if run.carrier.upright}
        courses = [offset for run, offset in within.items() if offset is not None]
        long = [run.length > one.length / 2 for run, offset in within.items() if offset is not None]
        if sum(long) > 1 and np.ptp(np.array(courses)[long]) > 0.6 * abs(apart):
            continue
        kept = []
        for run in runs:
            offset = within.get(run)
            if offset is None or run.thin:
                kept.append(run)
            elif run.length > one.length + 4 * pens.thick:  # it goes on alone, as one side
                kept.append(run)
                if abs(offset) < abs(offset - apart):
                    one = other
                other = one
        runs = [*kept, *dict.fromkeys([one, other])]
    return runs


def _course(run: Run, side: Run, apart: float, pen: float) -> float | None:
    """How far from one side of a band a run lies, if it runs along in that band."""
    if abs(run.carrier.way @ side.carrier.way) < 0.5:
        return None
    tips = run.carrier.at(np.array(run.sure))
    offset = float(side.carrier.offsets(tips[0]))
    shared = np.ptp(side.carrier.places(tips).clip(*side.ends))
    beside = abs(offset - apart / 2) > abs(apart) / 2 + pen / 2
    return None if beside or shared < min(run.length, side.length) / 2 else offset


def _sides(ink: Ints, pen: float) -> list[Run]:
    """The two sides of each level or upright band."""
    found = []
    dark = (ink > 110).astype(np.uint8)
    for axis in (0, 1):
        shape = (int(BAND_BREADTHS[0] * pen) | 1, round(SHORTEST_BAND * pen) | 1)[:: 1 - 2 * axis]
        bands = cv2.morphologyEx(dark, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
        for outline in cv2.findContours(bands, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
            box = np.reshape(cv2.boundingRect(outline), (2, 2))
            (start, length), (side, breadth) = box[:, axis], box[:, 1 - axis]
            low = max(side - 3, 0)
            strip = (ink.T if axis else ink)[low : side + breadth + 3, start : start + length]
            cover = (np.median(strip, axis=1) / 128 - 0.5).clip(0, 1)
            if not BAND_BREADTHS[0] * pen < cover.sum() < BAND_BREADTHS[1] * pen:
                continue
            middle = low + cover @ np.arange(len(cover)) / cover.sum()
            ends = (start - 0.5, start + length - 0.5)
            sure = (ends[0] + pen / 2, ends[1] - pen / 2)
            for sign in (-1, 1):
                origin = np.eye(2)[1 - axis] * (
                    middle + sign * (cover.sum() - BLUR_FACTOR * pen) / 2
                )
                carrier = Carrier(origin, np.eye(2)[axis], 0.0, origin[None])
                found.append(Run(carrier, ends, sure, "solid", False, 1.3 * pen))
    return found
