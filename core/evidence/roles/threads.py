"""Set aside the symbols for screw threads, which are not edges of the part."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.drawing import View
from ...model.sheet import THIN, THIN_LINES, THREAD, Sheet
from ...model.stroke import Stroke
from ...notation.tokens import kinds_of
from ...strokes.fitting import FEW_POINTS, fit_circle
from ...strokes.measures import boxes_of, offsets_to_nearest, stations
from .state import AnnotationState

THREAD_SWEEP = (0.65 * math.tau, 0.92 * math.tau)  # a thread is drawn as about 3/4 of a circle
THIN_SWEEP = (1.0, math.inf)  # a thin arc may have been saved in pieces, or as a whole circle
DEPTH = 1.4  # the greatest ratio of a thread's two diameters
ROUND = 0.02  # of the radius: how closely a polyline must follow a circle


def take_threads(state: AnnotationState, thin: Sequence[Stroke]) -> Floats:
    """(n, 3) centre and radius of the arcs that stand for threads, which are set aside.

    Such an arc runs just inside or outside a circle, and is `thin`, or else has two loose ends.
    """
    circles = [circle for stroke in thin if (circle := _thread(stroke, state, THIN_SWEEP))]
    for index in np.flatnonzero(state.kept & ~state.straight & state.free_ends().all(1)).tolist():
        circle = _thread(state.strokes[index], state, THREAD_SWEEP)
        if circle and not _is_inked_all_round(circle, state.sheet):
            circles.append(circle)
            state.drop([index], THREAD)
    return np.reshape(circles, (-1, 3))


def _is_inked_all_round(circle: tuple[float, float, float], sheet: Sheet) -> bool:
    """Whether a picture has the whole of a circle, of which only an arc was traced."""
    points = Stroke.arc(circle[:2], circle[2]).points
    return bool(sheet.picture and sheet.picture.is_dark(points).all())


def _thread(
    stroke: Stroke, state: AnnotationState, sweeps: tuple[float, float]
) -> tuple[float, float, float] | None:
    """The centre and radius of a stroke that runs round a circle by an angle between `sweeps`."""
    if len(stroke.points) < FEW_POINTS:
        return None
    centre, radius, error = fit_circle(stroke.points)
    if error > ROUND * radius or not sweeps[0] < stroke.length / radius < sweeps[1]:
        return None
    for other in state.tree.query(shapely.Point(centre), "dwithin", DEPTH * radius).tolist():
        radii = np.hypot(*(state.strokes[other].points - centre).T) / radius
        concentric = not state.straight[other] and np.ptp(radii) < 2 * ROUND
        if state.kept[other] and concentric and ROUND < abs(math.log(radii[0])) < math.log(DEPTH):
            return centre[0], centre[1], radius
    return None


def without_thread_ends(sheet: Sheet, reach: float) -> Sheet:
    """The sheet without the line that ends each outside thread, and without its root lines.

    That line crosses a shank whose outline runs straight on. Two root lines end on it.
    """
    texts = [*(label.text for label in sheet.labels), *sheet.annotation_texts]
    thin = [stroke for role in (THIN, THIN_LINES) for stroke in sheet.marks.get(role, ())]
    named = any("thread" in kinds_of(text) for text in texts)
    if not (named or THIN in sheet.marks or THREAD in sheet.marks):
        return sheet
    own = [
        k for k, stroke in enumerate(sheet.strokes) if stroke.kind == "line" and not stroke.hidden
    ]
    lines = [*(sheet.strokes[k] for k in own), *(s for s in thin if s.kind == "line")]
    dropped = set()
    for axes in ([0, 1], [1, 0]) if lines else ():
        for members in _thread_ends(boxes_of(lines)[..., axes], len(own), reach):
            dropped |= {own[k] for k in members if k < len(own)}
    if not dropped:
        return sheet
    kept = [k for k in range(len(sheet.strokes)) if k not in dropped]
    ends = (*sheet.marks.get(THIN, ()), *(sheet.strokes[k] for k in sorted(dropped)))
    strokes, marks = tuple(sheet.strokes[k] for k in kept), {**sheet.marks, THIN: ends}
    return replace(sheet, strokes=strokes, widths=sheet.widths[kept], marks=marks)


def _thread_ends(boxes: Floats, edges: int, reach: float) -> Iterator[list[int]]:
    """The end line and the root lines of each thread along x, among (n, 2, 2) boxes of lines.

    The first `edges` boxes are those of edges, and the rest those of thin lines.
    """
    spans = np.ptp(boxes, axis=1)
    level = np.flatnonzero((spans[:, 1] < reach / 2) & (spans[:, 0] > 4 * reach))
    (left, height), right = boxes[level, 0].T, boxes[level, 1, 0]
    for k in np.flatnonzero((spans[:edges, 0] < reach / 2) & (spans[:edges, 1] > 4 * reach)):
        x, middle, radius = boxes[k, 0, 0], boxes[k, :, 1].mean(), spans[k, 1] / 2
        ending = np.minimum(np.abs(left - x), np.abs(right - x)) < reach
        offsets = np.abs(height - middle)
        roots = ending & (offsets > radius / DEPTH) & (offsets < radius - reach)
        if roots.sum() != 2 or abs(height[roots].mean() - middle) > reach:
            continue
        crests = (np.abs(offsets - radius) < reach / 2) & (level < edges)
        sides = ((left < x - reach) & (right > x - reach), (left < x + reach) & (right > x + reach))
        if all(len(set(height[crests & side] > middle)) == 2 for side in sides):
            yield [int(k), *level[roots].tolist()]


def without_thread_lines(view: View, end_on: View, circles: Floats, reach: float) -> View:
    """A view without the lines of the (n, 3) thread circles that another view sees end-on."""
    if view.axis == end_on.axis or not len(circles):
        return view
    along = view.across.index(end_on.axis)
    shared = end_on.across.index(view.across[1 - along])
    places = np.r_[circles[:, shared] - circles[:, 2], circles[:, shared] + circles[:, 2]]
    explained = np.abs(offsets_to_nearest(places, stations(end_on.strokes)[shared])) < reach
    places = np.sort(places[~explained])
    kept = (
        stroke
        for stroke in view.strokes
        if np.abs(offsets_to_nearest(stroke.points[:, 1 - along], places)).max() > reach
        or np.ptp(stroke.points[:, 1 - along]) > reach
    )
    return replace(view, strokes=tuple(kept))
