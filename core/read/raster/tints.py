"""The lines of a scanned sheet whose views are shaded or coloured."""

from __future__ import annotations

import cv2
import numpy as np

from ...geometry.arrays import Ints

# These were tuned on sample drawings.
SHADED_BRIGHTNESS = 0.93  # of the paper round it: a darker face is shaded
LEAST_SHADED_SHARE = 0.005  # of the picture's area
GRAIN_INK = 70  # of 255: paler ink on a shaded face is texture
FACE_EDGE_CONTRAST = 0.1  # of the paper's brightness: a face ends this sharply, a shadow not
WIDEST_FACE = 12  # times the widest line
COARSE_LINE_PIXELS = 5  # the widest line's width in the copy on which faces are found


def without_shading(ink: Ints, grey: Ints, ground: Ints, side: int) -> tuple[Ints, Ints | None]:
    """The ink without the tint and texture inside each shaded face, and the mask of their rims.

    `ground` is the picture without its lines, none of which is `side` pixels wide.
    """
    small = ground[:: side // COARSE_LINE_PIXELS, :: side // COARSE_LINE_PIXELS]
    white = cv2.morphologyEx(small, cv2.MORPH_CLOSE, _square(WIDEST_FACE * COARSE_LINE_PIXELS))
    if (tinted := small < SHADED_BRIGHTNESS * white).mean() < LEAST_SHADED_SHARE:
        return ink, None
    white, seeds = (
        cv2.resize(each, ink.shape[::-1], interpolation=cv2.INTER_NEAREST)
        for each in (white, tinted.view(np.uint8))
    )
    dark = grey < cv2.convertScaleAbs(white, alpha=SHADED_BRIGHTNESS)
    broad = cv2.morphologyEx(dark.view(np.uint8), cv2.MORPH_OPEN, _square(side // 4))
    count, patches = cv2.connectedComponents(broad)
    is_face = np.bincount(patches[np.logical_and(seeds, broad)], minlength=count) > 0
    faces = is_face.view(np.uint8)[patches]
    rims = faces > cv2.erode(faces, _square(3))
    steps = (
        cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, _square(5))[rims]
        > FACE_EDGE_CONTRAST * white[rims]
    )
    if not len(steps) or steps.mean() < 0.8:
        return ink, None
    # A face may darken towards its edge, so only what is narrow counts as a line on it.
    narrow = cv2.morphologyEx(ink, cv2.MORPH_TOPHAT, _square(side // 4))
    inner, found = cv2.erode(faces, _square(5)) > 0, ink.copy()
    found[inner] = (narrow[inner].astype(np.int16) - GRAIN_INK).clip(0) * (255 / (255 - GRAIN_INK))
    return found, faces - cv2.erode(faces, _square(side // 4))


def _square(side: int) -> Ints:
    return np.ones((side | 1,) * 2, np.uint8)
