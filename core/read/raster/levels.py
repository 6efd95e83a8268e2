"""From grey pixels to ink: even out the lighting, for dark lines or for light ones."""

from __future__ import annotations

import math

import cv2
import numpy as np

from ...errors import ReadError
from ...geometry.arrays import Ints
from .tints import without_shading

# These were tuned on sample drawings.
OVERVIEW_PIXELS = 1200  # on the longer side of the copy on which the light is judged
WIDEST_LINE_SHARE = 0.015  # of the longer side: broader ink is a shadow or a shaded face
LEAST_CONTRAST = 0.08  # of the paper's brightness
GRAIN_DEVIATIONS = 3.0  # standard deviations of the paper's grain that count as paper
MOST_INK_SHARE = 0.2  # of the picture's area, in a line drawing
LINE_DOT_AREA = 0.2  # square pen widths of ink, at least
NO_DRAWING = "The picture is not a line drawing: {}. Give a scan, photo or screenshot of the views."


def overview(image: Ints, side: int = OVERVIEW_PIXELS) -> Ints:
    """A copy with at most `side` pixels on its longer side."""
    share = min(1.0, side / max(image.shape))
    size = [max(1, round(length * share)) for length in image.shape[1::-1]]
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA)


def dark_on_light(grey: Ints) -> Ints:
    """The picture, or its negative if the lines are the brighter."""
    small = overview(grey)
    detail = small.astype(np.float32) - cv2.medianBlur(small, 21)
    return 255 - grey if (detail**3).sum() > 0 else grey


def ink_of(grey: Ints) -> tuple[Ints, Ints | None]:
    """The ink of each pixel, from 0 on the paper to 255 in the darkest lines, in any light.

    With it comes the mask of the rims of shaded faces, if there are any.
    """
    side = max(15, round(WIDEST_LINE_SHARE * max(grey.shape))) | 1
    paper = cv2.morphologyEx(cv2.blur(grey, (3, 3)), cv2.MORPH_CLOSE, np.ones((side, side), "u1"))
    # A dark table round the sheet must not have its grain magnified
    dimmest = max(1, int(np.quantile(paper[::8, ::8], 0.9)) // 2)
    ink = cv2.divide(cv2.subtract(paper, grey), np.maximum(paper, dimmest), scale=255)
    sample = ink[::3, ::3]
    usual, high = np.quantile(sample, (0.5, 0.75))
    floor = usual + GRAIN_DEVIATIONS * 1.5 * (high - usual)
    drawn = sample[sample > floor + 255 * LEAST_CONTRAST]
    if len(drawn) < 20:
        raise ReadError(NO_DRAWING.format("it shows no lines that stand out from the background"))
    if len(drawn) > MOST_INK_SHARE * sample.size:
        raise ReadError(NO_DRAWING.format("too much of it is dark"))
    zero = (usual + floor) / 2
    table = (np.arange(256) - zero) * 255 / (np.quantile(drawn, 0.9) - zero)
    return without_shading(cv2.LUT(ink, table.clip(0, 255).astype(np.uint8)), grey, paper, side)


def pen_of(ink: Ints) -> float:
    """The width in pixels of the thicker lines, from the ink that rows and columns cross."""
    step = math.ceil(max(ink.shape) / 500)
    found = []
    for lines in (ink[::step], ink[:, ::step].T):
        values = np.pad(lines, ((0, 0), (1, 1))).ravel()
        starts, ends = (np.flatnonzero(np.diff(values > 40)) + 1).reshape(-1, 2).T
        if len(starts):
            cuts = np.c_[starts, ends].ravel()
            sums = np.add.reduceat(values, cuts, dtype=np.int64)[::2] / 255
            peaks = np.maximum.reduceat(values, cuts)[::2] / 255
            # A pale line is blurred, and needs as much room as a darker and thicker one
            found.append(np.maximum(sums, 0.85 * sums / peaks)[peaks > 0.4])
    widths = np.concatenate([np.empty(0), *found])
    if len(widths) < 20:
        raise ReadError(NO_DRAWING.format("it shows no lines that stand out from the background"))
    return float(np.quantile(widths[widths < 3 * np.median(widths)], 0.7))


def mask_of(ink: Ints, pen: float) -> Ints:
    """The mask of the ink that is over half as dark as the darkest close by, without specks."""
    side = round(pen) | 1
    peak = cv2.dilate(ink, np.ones((side, side), np.uint8))
    mask = ((ink > cv2.convertScaleAbs(peak, alpha=0.55)) & (ink > 30)).astype(np.uint8)
    count, labels = cv2.connectedComponents(mask)
    on = np.flatnonzero(mask)
    owners = labels.ravel()[on]
    amounts = np.bincount(owners, ink.ravel()[on] / 255, count)
    mask.ravel()[on[amounts[owners] < LINE_DOT_AREA * pen**2]] = 0
    return mask
