"""The lines of a scanned sheet whose views are shaded or coloured."""

from __future__ import annotations

import cv2
import numpy as np

from ...geometry.arrays import Ints

TINT = 0.93  # of the paper round it: a face that is darker is shaded
LEAST_SHADED = 0.005  # of the picture
GRAIN = 70  # the most ink that the texture of such a face passes for
STEP = 0.1  # of the paper's brightness: how sharply such a face ends, as no shadow does
WIDEST_FACE = 12  # times the widest line
COARSE = 5  # pixels for the widest line, in the copy on which the faces are found


def without_shading(ink: Ints, grey: Ints, ground: Ints, side: int) -> Ints:
    """The ink with each shaded face plain within its outline.

    `ground` is the picture without its lines, none of which is `side` pixels wide.
    """
    small = ground[:: side // COARSE, :: side // COARSE]
    white = cv2.morphologyEx(small, cv2.MORPH_CLOSE, _square(WIDEST_FACE * COARSE))
    if (tinted := small < TINT * white).mean() < LEAST_SHADED:
        return ink
    white, near = (
        cv2.resize(each, ink.shape[::-1], interpolation=cv2.INTER_NEAREST)
        for each in (white, cv2.dilate(tinted.view(np.uint8), _square(COARSE + 2)))
    )
    dark = grey < cv2.convertScaleAbs(white, alpha=TINT)
    faces = cv2.morphologyEx(dark.view(np.uint8), cv2.MORPH_OPEN, _square(side // 4)) * near
    rims = faces > cv2.erode(faces, _square(3))
    steps = cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, _square(5))[rims] > STEP * white[rims]
    if not len(steps) or steps.mean() < 0.8:
        return ink
    # A face may darken towards its edge, so only what is narrow counts as a line on it.
    narrow = cv2.morphologyEx(ink, cv2.MORPH_TOPHAT, _square(side // 4))
    inner, found = cv2.erode(faces, _square(5)) > 0, ink.copy()
    found[inner] = (narrow[inner].astype(np.int16) - GRAIN).clip(0) * (255 / (255 - GRAIN))
    return found


def _square(side: int) -> Ints:
    return np.ones((side | 1,) * 2, np.uint8)
