"""The silhouette and the edges of a shaded view."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
import shapely

from ...geometry.arrays import Floats, Ints
from ...model.clock import Clock
from ...model.sheet import Sheet
from ...model.stroke import Stroke
from ...strokes.maps import composed, placed
from ...strokes.measures import box_around, boxes_of, ends_of, offsets_to_nearest, shapes_of
from .layers import EDGE, Layers, layers_of
from .strokes import traced_sheet
from .tracing import trace
from .tracing.sections import darkness

# These were tuned on sample drawings.
ZOOM = 3  # the enlargement of the copy that is traced
PEN_PIXELS = 6.0  # the width of a line in that copy
PAPER_GREY = 246  # of 255: anything darker is the part
EDGE_CONTRAST = 0.3  # by which a drawn edge is darker than the faces on both sides
MOST_SIDE_PIXELS = 2000  # a larger view is reduced
WIDEST_RIM = 6  # pixels of the line around the part
OUTLINED_SHARE = 0.7  # of its silhouette: a view with more drawn over it is not traced
LINE_ERROR = 1.5  # pixels that a traced line may be off; these pictures are seldom smoothed


def trace_shaded(grey: Ints, to_sheet: Floats, drawn: Sheet, clock: Clock) -> Sheet | None:
    """The lines of a view on white, or None if the sheet has them already.

    `to_sheet` is the (2, 3) map from its pixels, with (0, 0) at the picture's corner.
    """
    zoom, margin = ZOOM * min(1.0, MOST_SIDE_PIXELS / max(grey.shape)), 8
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
    known = _levels(drawn, pixel)
    inset = _inset(placed(np.vstack(rings), to_sheet), rim / 2 * pixel / ZOOM, known, pixel)
    outline = np.zeros_like(part)
    for ring in _inset_rings(part, rings, round(inset * ZOOM / pixel)):
        smooth = cv2.blur(np.pad(16.0 * ring, ((ZOOM, ZOOM), (0, 0)), "wrap"), (1, 2 * ZOOM - 1))
        cv2.polylines(outline, [smooth[ZOOM:-ZOOM].astype(np.int32)], True, [255], 4, shift=4)
    covered = cv2.dilate(outline, np.ones((round(rim / 2) * 2 + 1,) * 2, np.uint8))
    bare, whole = (
        cv2.GaussianBlur(lines, (0, 0), 1.6)
        for lines in (outline, np.maximum(_edges(grey) & ~covered, outline))
    )
    # The outline is known to be an edge. The model parts the other lines from highlights.
    seen = replace(layers_of(cv2.resize(whole, None, fx=1 / ZOOM, fy=1 / ZOOM), clock), zoom=ZOOM)
    around = trace(bare, Layers.of_edges(bare), PEN_PIXELS, clock, annotated=False)
    every = trace(whole, seen, PEN_PIXELS, clock, annotated=False)
    near = cv2.dilate(outline, np.ones((ZOOM + 2,) * 2, np.uint8))
    runs = [replace(run, style=EDGE) for run in around.runs]
    runs += [run for run in every.runs if darkness(near, run.samples(ZOOM)[:, None]).mean() < 0.7]
    return _stretched(traced_sheet(replace(every, runs=runs), to_sheet), known, pixel)


def _levels(sheet: Sheet, pixel: float) -> list[Floats]:
    """The sorted x of the sheet's upright lines, such as extension lines, and y of the level."""
    ends = ends_of([stroke for stroke in sheet.strokes if stroke.kind == "line"])
    spans = np.abs(ends[:, 1] - ends[:, 0])
    square = (spans < pixel / 3) & (spans[:, ::-1] > 10 * pixel)
    return [np.unique(ends[square[:, k], 0, k]) for k in (0, 1)]


def _silhouette(grey: Ints) -> Ints:
    """1 on the part, out to halfway down the slope from the paper."""
    darkest = cv2.erode(grey, np.ones((2 * ZOOM + 1, 2 * ZOOM + 1), np.uint8))
    halfway = cv2.addWeighted(darkest, 0.5, darkest, 0, 127.5)
    part = ((grey < halfway) & (grey < PAPER_GREY)).astype(np.uint8)
    # Next to a dark line, a pale face is as bright as that slope, but stays off white
    inner = cv2.erode((grey < PAPER_GREY).astype(np.uint8), np.ones((2 * ZOOM - 1,) * 2, np.uint8))
    return np.maximum(part, inner)


def _rings(mask: Ints) -> list[Ints]:
    """The (n, 2) pixels around each piece of a mask, and around its holes."""
    found = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    return [ring[:, 0] for ring in found if len(ring) > 8 * PEN_PIXELS]


def _inset_rings(part: Ints, rings: list[Ints], inset: int) -> list[Ints]:
    """The rings moved into the part. A hole that only lines surround may be a white face."""
    side = WIDEST_RIM * ZOOM | 1
    broad = cv2.morphologyEx(part, cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
    broad = cv2.dilate(broad, np.ones((side, side), np.uint8))
    filled, holes = np.zeros_like(part), np.zeros_like(part)
    for ring in rings:
        if cv2.contourArea(ring, oriented=True) < 0:
            cv2.fillPoly(filled, [ring], [1])
        elif broad[*ring.T[::-1]].mean() > 0.95:
            cv2.fillPoly(holes, [ring], [1])
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * inset + 1,) * 2)
    return _rings(cv2.erode(filled, disc)) + _rings(cv2.dilate(holes, disc))


def _rim(grey: Ints, rings: list[Ints]) -> float:
    """The width of the dark line around the part; 0 if there is none."""
    filled = cv2.fillPoly(np.zeros_like(grey), [max(rings, key=cv2.contourArea)], [1])
    depth = cv2.distanceTransform(filled, cv2.DIST_L2, 3).round()
    shades = np.array(
        [np.median(grey[depth == k]) for k in range(1, min(WIDEST_RIM * ZOOM, int(depth.max())))]
    )
    if len(shades) < ZOOM or shades.min() > (1 - EDGE_CONTRAST) * shades[shades.argmin() :].max():
        return 0.0
    after = shades[shades.argmin() :]
    return float(shades.argmin() + np.argmax(after > (after[0] + after.max()) / 2))


def _misses(boxes: Floats, known: Sequence[Floats]) -> Floats:
    """The offsets from the sides of (..., 2, 2) boxes to the nearest known coordinates."""
    return np.stack([offsets_to_nearest(boxes[..., k], known[k]) for k in (0, 1)], axis=-1)


def _inset(points: Floats, likely: float, known: Sequence[Floats], pixel: float) -> float:
    """The inset that brings most sides of a silhouette to the sheet's own lines."""
    insets = np.r_[likely, np.arange(0, WIDEST_RIM / 2, 1 / ZOOM) * pixel]
    boxes = np.array([points.min(0), points.max(0)]) + insets[:, None, None] * [[1], [-1]]
    met = (np.abs(_misses(boxes, known)) / pixel).clip(0, 1).max(1)  # by both sides, for each axis
    return float(insets[(met.sum(1) + 0.15 * np.abs(insets - likely) / pixel).argmin()])


def _stretched(sheet: Sheet, known: Sequence[Floats], pixel: float) -> Sheet:
    """The traced view, stretched so that its extremes meet known coordinates a pixel away.

    Its strokes get a slack, so that they yield to exact ones in other views.
    """
    if not sheet.strokes:
        return sheet
    box = box_around(boxes_of(sheet.strokes))
    misses = _misses(box, known)
    misses = np.where((np.abs(misses) < 1.3 * pixel).all(0), misses, 0)
    scale = 1 + (misses[1] - misses[0]) / np.maximum(np.ptp(box, axis=0), pixel)
    affine = np.c_[np.diag(scale), box[0] * (1 - scale) + misses[0]]

    def stretched(stroke: Stroke) -> Stroke:
        if stroke.kind != "arc":
            return replace(stroke, points=placed(stroke.points, affine), slack=LINE_ERROR * pixel)
        centre, radius = placed(np.array(stroke.centre), affine), stroke.radius * scale.mean()
        return Stroke.arc(
            centre, radius, stroke.start, stroke.sweep, stroke.hidden, LINE_ERROR * pixel
        )

    return replace(sheet, strokes=tuple(map(stretched, sheet.strokes)))


def _is_outlined(points: Floats, sheet: Sheet, reach: float) -> bool:
    """Whether strokes surround most of a silhouette. A highlight may lie well within them."""
    hull = shapely.multipoints(points).convex_hull.boundary
    points = points[shapely.dwithin(hull, shapely.points(points), reach)]
    probes = shapely.points(points[:: 1 + len(points) // 300])
    near = shapely.STRtree(shapes_of(sheet.strokes)).query(probes, "dwithin", reach)[0]
    return len(set(near)) > OUTLINED_SHARE * len(probes)


def _edges(grey: Ints) -> Ints:
    """The ink of the thin lines that are darker than the faces on both sides."""
    faces = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((4 * ZOOM - 1,) * 2, np.uint8))
    depth = cv2.divide(cv2.subtract(faces, grey), np.maximum(faces, 40), scale=255)
    darkest = cv2.dilate(depth, np.ones((2 * ZOOM + 1,) * 2, np.uint8))
    lines = (depth > darkest // 2) & (darkest > 255 * EDGE_CONTRAST)
    return cv2.dilate(lines * np.uint8(255), np.ones((3, 3), np.uint8))
