"""The silhouette and the edges of a shaded view."""

from __future__ import annotations

import math

import cv2
import numpy as np
import shapely

from ...geometry.arrays import Floats, Ints
from ...geometry.strokes.maps import composed, placed
from ...geometry.strokes.measures import offsets_to_nearest, shapes_of, stations
from ...model.clock import Clock
from ...model.sheet import Sheet
from .levels import mask_of
from .strokes import traced_sheet
from .tracing import trace

ZOOM = 3  # of the copy that is traced
PEN = 6.0  # pixels of that copy
PAPER = 246  # anything darker is the part
EDGE = 0.3  # of the faces on both sides: how much darker a drawn edge is
LONGEST = 2000  # pixels: a larger view is reduced
OUTLINED = 0.7  # of its silhouette: a view with so much drawn over it needs no tracing
ERROR = 1.3  # times a scan's: these pictures are seldom smoothed


def trace_shaded(grey: Ints, to_sheet: Floats, drawn: Sheet, clock: Clock) -> Sheet | None:
    """The lines of a view on white, or None if the sheet has them already.

    `to_sheet` is the (2, 3) map from its pixels, with (0, 0) at the picture's corner.
    """
    zoom, margin = ZOOM * min(1.0, LONGEST / max(grey.shape)), 8
    grey = cv2.copyMakeBorder(grey, *[margin] * 4, cv2.BORDER_CONSTANT, value=[255])  # type: ignore[call-overload]
    grey = cv2.resize(grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_LINEAR)
    to_sheet = composed(to_sheet, np.c_[np.eye(2) / zoom, np.full(2, 0.5 / zoom - margin)])
    pixel = ZOOM * math.hypot(*to_sheet[:, 0])
    part = _silhouette(grey)
    rings = _rings(part)
    if not rings or _is_outlined(placed(np.vstack(rings), to_sheet), drawn, 2.5 * pixel):
        return None
    # Half of the line that is drawn around the part lies outside it
    rim = _rim(grey, rings)
    inset, shift = _fitted(placed(np.vstack(rings), to_sheet), rim / 2 * pixel / ZOOM, drawn, pixel)
    to_sheet[:, 2] += shift
    depth = cv2.distanceTransform(part, cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
    outline = np.zeros_like(part)
    for ring in _rings((depth > round(inset * ZOOM / pixel)).astype(np.uint8)):
        smooth = cv2.blur(np.pad(16.0 * ring, ((ZOOM, ZOOM), (0, 0)), "wrap"), (1, 2 * ZOOM - 1))
        cv2.polylines(outline, [smooth[ZOOM:-ZOOM].astype(np.int32)], True, [255], 4, shift=4)
    covered = cv2.dilate(outline, np.ones((round(rim / 2) * 2 + 1,) * 2, np.uint8))
    ink = cv2.GaussianBlur(np.maximum(_edges(grey) & ~covered, outline), (0, 0), 1.6)
    tracing = trace(ink, mask_of(ink, PEN), PEN, clock, annotated=False)
    return traced_sheet(tracing, to_sheet, ERROR * pixel)


def _silhouette(grey: Ints) -> Ints:
    """1 on the part, out to halfway down the slope from the paper."""
    darkest = cv2.erode(grey, np.ones((2 * ZOOM + 1, 2 * ZOOM + 1), np.uint8))
    halfway = cv2.addWeighted(darkest, 0.5, darkest, 0, 127.5)
    part = ((grey < halfway) & (grey < PAPER)).astype(np.uint8)
    # Next to a dark line, a pale face is as bright as that slope, but stays off white
    inner = cv2.erode((grey < PAPER).astype(np.uint8), np.ones((2 * ZOOM - 1,) * 2, np.uint8))
    return part | inner


def _rings(mask: Ints) -> list[Ints]:
    """The (n, 2) pixels around each piece of a mask, and around its holes."""
    found = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    return [ring[:, 0] for ring in found if len(ring) > 8 * PEN]


def _rim(grey: Ints, rings: list[Ints]) -> float:
    """The width of the dark line around the part; 0 if there is none."""
    filled = cv2.fillPoly(np.zeros_like(grey), [max(rings, key=cv2.contourArea)], [1])
    depth = cv2.distanceTransform(filled, cv2.DIST_L2, 3).round()
    shades = np.array(
        [np.median(grey[depth == k]) for k in range(1, min(6 * ZOOM, int(depth.max())))]
    )
    if len(shades) < ZOOM or shades.min() > (1 - EDGE) * shades[shades.argmin() :].max():
        return 0.0
    after = shades[shades.argmin() :]
    return float(shades.argmin() + np.argmax(after > (after[0] + after.max()) / 2))


def _fitted(points: Floats, inset: float, sheet: Sheet, pixel: float) -> tuple[float, Floats]:
    """The inset and the (2,) shift that bring a silhouette to the sheet's own lines."""
    box = np.array([points.min(0) + inset, points.max(0) - inset])
    known = stations(sheet.strokes)
    misses = np.c_[*(offsets_to_nearest(box[:, k], known[k]) for k in (0, 1))]
    both = (np.abs(misses) < 1.5 * pixel).all(0)
    if both.any():
        inset = max(0.0, inset + float(np.mean((misses[0] - misses[1])[both]) / 2))
    return inset, misses.mean(0) * both


def _is_outlined(points: Floats, sheet: Sheet, reach: float) -> bool:
    """Whether strokes surround most of a silhouette. A highlight may lie well within them."""
    hull = shapely.multipoints(points).convex_hull.boundary
    points = points[shapely.dwithin(hull, shapely.points(points), reach)]
    probes = shapely.points(points[:: 1 + len(points) // 300])
    near = shapely.STRtree(shapes_of(sheet.strokes)).query(probes, "dwithin", reach)[0]
    return len(set(near)) > OUTLINED * len(probes)


def _edges(grey: Ints) -> Ints:
    """The ink of the thin lines that are darker than the faces on both sides."""
    faces = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((4 * ZOOM - 1,) * 2, np.uint8))
    depth = cv2.divide(cv2.subtract(faces, grey), np.maximum(faces, 40), scale=255)
    darkest = cv2.dilate(depth, np.ones((2 * ZOOM + 1,) * 2, np.uint8))
    return cv2.divide(depth, darkest, scale=255) * (darkest > 255 * EDGE)
