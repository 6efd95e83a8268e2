"""The map that undoes skew and perspective, from the lines that should be level or upright."""

from __future__ import annotations

import math

import cv2
import numpy as np

from ...geometry.arrays import Floats, Ints
from .levels import overview

# These were tuned on sample drawings.
SEARCH_PIXELS = 1600  # on the longer side of the copy in which the lines are found
SHORTEST_LINE_SHARE = 0.02  # of that side: shorter lines give no reliable direction
MOST_SKEW = math.radians(20)  # that is corrected
LEVEL_TOLERANCE = 0.35  # pixels by which the ends of a level line may differ
FEED_DISTORTION = 0.005  # less than this comes from a scanner's feed, not from perspective
PERSPECTIVE_GAIN = 1.2  # perspective must straighten this times the length that a turn does


def straightening(ink: Ints) -> tuple[Floats, bool]:
    """(3, 3) the map to a straight sheet, and whether the picture was taken at a slant.

    The lines cannot tell the proportions of such a sheet.
    """
    small = cv2.GaussianBlur(overview(ink, SEARCH_PIXELS), (0, 0), 0.8)
    found = cv2.createLineSegmentDetector(cv2.LSD_REFINE_NONE).detect(small)[0]
    size = max(small.shape)
    ends = np.empty((0, 2, 2)) if found is None else found.reshape(-1, 2, 2).astype(float)
    ends = (ends - np.array(small.shape[::-1]) / 2) / size
    steps = ends[:, 1] - ends[:, 0]
    lengths = np.hypot(*steps.T)
    angles = (np.arctan2(steps[:, 1], steps[:, 0]) + math.pi / 4) % (math.pi / 2) - math.pi / 4
    usable = (lengths > SHORTEST_LINE_SHARE) & (np.abs(angles) < MOST_SKEW)
    if usable.sum() < 4:
        return np.eye(3), False
    ends, steps, lengths, angles = ends[usable], steps[usable], lengths[usable], angles[usable]
    level = np.abs(steps[:, 0]) > np.abs(steps[:, 1])
    # A line's miss is linear in the vanishing points: (1, a, b) if level, else (c, 1, d)
    lines = np.cross(*np.concatenate([ends, np.ones((len(ends), 2, 1))], 2).transpose(1, 0, 2))
    misses = np.where(level, lines[:, 0], lines[:, 1]) * size
    terms = np.c_[lines[:, 1:] * level[:, None], lines[:, ::2] * ~level[:, None]] * size
    votes = np.exp(-(((angles[:, None] - angles[:400]) / 0.02) ** 2)).T @ lengths
    turn = math.tan(angles[votes.argmax()]) * np.array([1.0, 0, -1, 0])
    turned = _fitted(misses, terms, lengths, np.array([[1.0, 0, -1, 0]]).T, turn, 2.0)
    slanted = _fitted(misses, terms, lengths, np.eye(4), turned, 30.0)
    square, by_turn, by_slant = (
        lengths @ np.exp(-(((misses + terms @ each) / LEVEL_TOLERANCE) ** 2) / 2) * lengths.max()
        for each in (np.zeros(4), turned, slanted)
    )
    slant = by_slant > PERSPECTIVE_GAIN * max(square, by_turn)
    if not slant and by_turn < 1.02 * square:
        return np.eye(3), False
    a, b, c, d = slanted if slant else turned
    across, down = math.hypot(1, a), math.hypot(1, c)
    to_picture = np.array([[1, c, 0], [a, 1, 0], [b, d, 1]]) / (across, down, 1)
    height, width = ink.shape
    side = max(ink.shape)
    frame = np.array([[side, 0, width / 2], [0, side, height / 2], [0, 0, 1]])
    return frame @ np.linalg.inv(frame @ to_picture), bool(
        np.abs([b, d, a + c]).max() > FEED_DISTORTION
    )


def _fitted(
    misses: Floats, terms: Floats, lengths: Floats, freedoms: Floats, start: Floats, reach: float
) -> Floats:
    """The vanishing points that most lines run to, by a fit that weights outliers down."""
    found, columns = start, terms @ freedoms
    for scale in np.geomspace(reach, LEVEL_TOLERANCE, 16):
        left = misses + terms @ found
        weights = lengths / (1 + (left / scale) ** 2) ** 2
        system = columns.T @ (columns * weights[:, None]) + 1e-2 * np.eye(freedoms.shape[1])
        found = found - freedoms @ np.linalg.solve(system, columns.T @ (weights * left))
    return found


def fitted_to(ink: Ints, to_sheet: Floats) -> tuple[Floats, tuple[int, int]]:
    """The map shifted so that all the ink lies at positive places, and the size that holds it."""
    x, y, width, height = cv2.boundingRect((ink > 100).astype(np.uint8))
    corners = np.array([[[x, y], [x + width, y], [x, y + height], [x + width, y + height]]], float)
    placed = cv2.perspectiveTransform(corners, to_sheet)[0]
    margin = 0.02 * np.ptp(placed, axis=0).max() + 8
    low, high = np.floor(placed.min(0) - margin), np.ceil(placed.max(0) + margin)
    shift = np.array([[1, 0, -low[0]], [0, 1, -low[1]], [0, 0, 1]])
    return shift @ to_sheet, (int(high[0] - low[0]), int(high[1] - low[1]))


def warped(image: Ints, to_sheet: Floats, size: tuple[int, int], ground: int = 0) -> Ints:
    """The picture under a map. Where it shrinks, it is blurred first so that no line is lost."""
    middle = np.array(image.shape[::-1]) / 2
    a, b = cv2.perspectiveTransform(np.array([[middle, middle + (1, 0)]]), to_sheet)[0]
    if (zoom := math.dist(a, b)) < 0.9:
        image = cv2.GaussianBlur(image, (0, 0), 0.45 / zoom)
    return cv2.warpPerspective(image, to_sheet, size, flags=cv2.INTER_CUBIC, borderValue=[ground])
