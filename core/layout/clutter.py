"""Everything on a sheet that is not an edge of the part."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..clock import Clock
from ..drawing import Stroke
from ..geometry.arrays import Floats
from ..read.limits import MOST_OVERLAPS, check_count
from ..read.sheet import Sheet
from .dashes import with_dashes_joined
from .desk import Desk
from .dimensions import drop_dimensions, measured_dimensions, take_arrows
from .fitting import FEW_POINTS, fit_circle
from .frames import LEAST_ENTRIES, LETTER, find_frame
from .hatching import drop_hatching
from .islands import find_islands
from .strokes import offsets_to_nearest, shapes_of, stations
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
    desk = Desk(with_dashes_joined(sheet))
    frame = find_frame(desk) if may_be_framed else np.zeros_like(desk.kept)
    desk.drop(frame, "frame lines")
    clock.tick()
    annotated = bool(sheet.fills or len(sheet.labels) > 1 or sheet.dimensions or frame.any())
    arrows = take_arrows(desk) if annotated else []
    hatches = drop_hatching(desk)
    shafts = drop_dimensions(arrows, desk) if arrows else []
    thin = _drop_thin(shafts, desk) if arrows or frame.any() else []
    threads = np.empty((0, 3))
    if annotated:
        clock.tick()
        threads = take_threads(desk, [*sheet.thin, *thin])
        _drop_loose_lines(desk)
    cleared = replace(
        sheet,
        strokes=tuple(desk.remaining()),
        widths=desk.sheet.widths[desk.kept],
        dimensions=(*sheet.dimensions, *measured_dimensions(arrows, sheet.labels)),
        hatches=(*sheet.hatches, *hatches),
        set_aside=dict(desk.set_aside),
    )
    bare = 0 < frame.sum() <= 4 and len(sheet.labels) < LEAST_ENTRIES
    return Cleared(cleared, desk.reach, threads, bool(frame.any()), bare)


def _check_overlaps(strokes: Sequence[Stroke]) -> None:
    """Refuse a tangle whose pairs of neighbours would not fit in memory, judging by a sample."""
    if len(strokes) ** 2 > MOST_OVERLAPS:
        shapes, step = shapes_of(strokes), len(strokes) // 50
        found = shapely.STRtree(shapes).query(shapes[::step]).shape[1]
        check_count(found * step, MOST_OVERLAPS, "overlaps between strokes")


def _drop_thin(shafts: list[int], desk: Desk) -> list[Stroke]:
    """Set aside what is solid and thinner than the outlines, unless dimensions are as thick."""
    widths, drawn = desk.sheet.widths, desk.kept & desk.solid
    long = drawn & (np.ptp(desk.boxes, axis=1).max(1) > LETTER * desk.diagonal / 3)
    order = np.flatnonzero(long)[np.argsort(-widths[long])]
    if not len(order):
        return []
    ink = desk.lengths[order].cumsum()
    thinner = widths[order[ink >= OUTLINE_SHARE * ink[-1]][0]] / THICKER
    if shafts and np.median(widths[shafts]) >= thinner:
        return []
    thin = np.flatnonzero(drawn & (widths > 0) & (widths < thinner))
    desk.drop(thin, "thin lines")
    return [desk.strokes[index] for index in thin]


def _drop_loose_lines(desk: Desk) -> None:
    """Set aside lines that end in open space, but for edges that fade out within a view."""
    free = desk.free_ends()
    loose = np.flatnonzero(desk.kept & desk.straight & free.any(1))
    firm = np.setdiff1d(np.flatnonzero(desk.kept), loose)
    if not len(loose) or not len(firm):
        return
    strokes = [desk.strokes[index] for index in firm]
    boxes = np.array([island.box for island in find_islands(strokes, desk.boxes[firm], desk.reach)])
    views = shapely.STRtree(shapely.box(*boxes.reshape(-1, 4).T))
    tips = shapely.points(desk.ends[loose].reshape(-1, 2))
    within = np.isin(np.arange(len(tips)), views.query(tips, "dwithin", 2 * desk.reach)[0])
    outside = (free[loose] & ~within.reshape(-1, 2)).any(1)
    # A neighbouring view repeats both ends of a true edge, and none runs through a centre
    repeated = np.zeros(len(loose), bool)
    for axis, along in enumerate(stations(strokes)):
        misses = offsets_to_nearest(desk.ends[loose, :, axis], along)
        repeated |= (np.abs(misses) < desk.reach / 3).all(1)
    centres = [fit_circle(s.points)[0] for s in strokes if len(s.points) > FEW_POINTS]
    tree = shapely.STRtree(shapely.points(np.reshape(centres, (-1, 2))))
    repeated[tree.query(desk.shapes[loose], "dwithin", desk.reach)[0]] = False
    desk.drop(loose[outside | (free[loose].all(1) & ~repeated)], "loose lines")
