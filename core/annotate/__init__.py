"""Everything on a sheet that is not an edge of the part."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry.arrays import Floats
from ..geometry.strokes.fitting import FEW_POINTS, fit_circle
from ..geometry.strokes.islands import find_islands
from ..geometry.strokes.measures import offsets_to_nearest, shapes_of, stations
from ..model.clock import Clock
from ..model.drawing import Stroke
from ..model.sheet import Sheet
from ..read.limits import MOST_OVERLAPS, check_count
from .dashes import with_dashes_joined
from .dimensions import drop_dimensions, measured_dimensions, take_arrows
from .frames import LEAST_ENTRIES, LETTER, find_frame
from .hatching import drop_hatching
from .state import AnnotationState
from .threads import take_threads

THICKER = 1.3  # times the annotation's pen: the standards ask for twice, programs give 1.4
OUTLINE_SHARE = 0.3  # of the solid ink, at least, is drawn with the outlines' pen or a thicker one


@dataclass(frozen=True)
class Cleared:
    """A sheet without its clutter, and what the clutter told."""

    sheet: Sheet
    reach: float  # within which strokes touch
    threads: Floats  # (n, 3) the centre and radius of each thread seen end-on
    framed: bool
    bare_frame: bool  # a lone rectangle without a word: it might be the part's own outline


def clear(sheet: Sheet, clock: Clock, may_be_framed: bool) -> Cleared:
    """Set aside frame, dimensions, hatching, centre lines and threads."""
    _check_overlaps(sheet.strokes)
    state = AnnotationState(with_dashes_joined(sheet))
    frame = find_frame(state) if may_be_framed else np.zeros_like(state.kept)
    state.drop(frame, "frame lines")
    clock.tick()
    annotated = bool(sheet.fills or len(sheet.labels) > 1 or sheet.dimensions or frame.any())
    arrows = take_arrows(state) if annotated else []
    hatches = drop_hatching(state)
    shafts = drop_dimensions(arrows, state) if arrows else []
    thin = _drop_thin(shafts, state) if arrows or frame.any() else []
    threads = np.empty((0, 3))
    if annotated:
        clock.tick()
        threads = take_threads(state, [*sheet.marks.get("thread and tangent lines", ()), *thin])
        _drop_loose_lines(state)
    cleared = replace(
        sheet,
        strokes=tuple(state.remaining()),
        widths=state.sheet.widths[state.kept],
        dimensions=(*sheet.dimensions, *measured_dimensions(arrows, sheet.labels)),
        hatches=(*sheet.hatches, *((h,) for h in hatches)),
        set_aside=dict(state.set_aside),
    )
    bare = 0 < frame.sum() <= 4 and len(sheet.labels) < LEAST_ENTRIES
    return Cleared(cleared, state.reach, threads, bool(frame.any()), bare)


def _check_overlaps(strokes: Sequence[Stroke]) -> None:
    """Refuse a tangle whose pairs of neighbours would not fit in memory, judging by a sample."""
    if len(strokes) ** 2 > MOST_OVERLAPS:
        shapes, step = shapes_of(strokes), len(strokes) // 50
        found = shapely.STRtree(shapes).query(shapes[::step]).shape[1]
        check_count(found * step, MOST_OVERLAPS, "overlaps between strokes")


def _drop_thin(shafts: list[int], state: AnnotationState) -> list[Stroke]:
    """Set aside what is solid and thinner than the outlines, unless dimensions are as thick."""
    widths, drawn = state.sheet.widths, state.kept & state.solid
    long = drawn & (np.ptp(state.boxes, axis=1).max(1) > LETTER * state.diagonal / 3)
    order = np.flatnonzero(long)[np.argsort(-widths[long])]
    if not len(order):
        return []
    length = state.lengths[order].cumsum()
    thinner = widths[order[length >= OUTLINE_SHARE * length[-1]][0]] / THICKER
    if shafts and np.median(widths[shafts]) >= thinner:
        return []
    thin = np.flatnonzero(drawn & (widths > 0) & (widths < thinner))
    state.drop(thin, "thin lines")
    return [state.strokes[index] for index in thin]


def _drop_loose_lines(state: AnnotationState) -> None:
    """Set aside lines that end in open space, but for edges that fade out within a view."""
    free = state.free_ends()
    loose = np.flatnonzero(state.kept & state.straight & free.any(1))
    firm = np.setdiff1d(np.flatnonzero(state.kept), loose)
    if not len(loose) or not len(firm):
        return
    strokes = [state.strokes[index] for index in firm]
    boxes = np.array(
        [island.box for island in find_islands(strokes, state.boxes[firm], state.reach)]
    )
    views = shapely.STRtree(shapely.box(*boxes.reshape(-1, 4).T))
    tips = shapely.points(state.ends[loose].reshape(-1, 2))
    within = np.isin(np.arange(len(tips)), views.query(tips, "dwithin", 2 * state.reach)[0])
    outside = (free[loose] & ~within.reshape(-1, 2)).any(1)
    # A neighbouring view repeats both ends of a true edge, and none runs through a centre
    repeated = np.zeros(len(loose), bool)
    for axis, along in enumerate(stations(strokes)):
        misses = offsets_to_nearest(state.ends[loose, :, axis], along)
        repeated |= (np.abs(misses) < state.reach / 3).all(1)
    centres = [fit_circle(s.points)[0] for s in strokes if len(s.points) > FEW_POINTS]
    tree = shapely.STRtree(shapely.points(np.reshape(centres, (-1, 2))))
    repeated[tree.query(state.shapes[loose], "dwithin", state.reach)[0]] = False
    state.drop(loose[outside | (free[loose].all(1) & ~repeated)], "loose lines")
