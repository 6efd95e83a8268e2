"""Everything on a sheet that is not an edge of the part."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import shapely

from ..clock import Clock
from ..drawing import Stroke
from ..geometry.arrays import Floats, components, groups
from ..read.limits import MOST_OVERLAPS, check_count
from ..read.sheet import Sheet
from ..read.styles import CENTRE
from .chains import near_ends
from .dashes import find_dashes
from .desk import Desk
from .dimensions import drop_dimensions, measured_dimensions, take_arrows
from .fitting import fit_circle
from .frames import LETTER, find_frame
from .islands import find_islands
from .strokes import box_around, boxes_of, diagonal_of, offsets_to_nearest, shapes_of, stations
from .threads import take_threads

LEAST_HATCH_LINES = 6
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


def clear(sheet: Sheet, clock: Clock, may_be_framed: bool = True) -> Cleared:
    """Set aside frame, dimensions, hatching, centre lines and threads."""
    _check_overlaps(sheet.strokes)
    desk = Desk(_with_dashes_joined(sheet))
    frame = find_frame(desk) if may_be_framed else ~desk.kept
    desk.drop(frame, "frame lines")
    clock.tick()
    annotated = bool(sheet.fills or len(sheet.labels) > 1 or sheet.dimensions or frame.any())
    arrows = take_arrows(desk) if annotated else []
    hatches = _drop_hatching(desk)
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
        notes=desk.sheet.notes,
    )
    bare = 0 < frame.sum() <= 4 and len(sheet.labels) < 3
    return Cleared(cleared, desk.reach, threads, bool(frame.any()), bare)


def _check_overlaps(strokes: Sequence[Stroke]) -> None:
    """Refuse a tangle whose pairs of neighbours would not fit in memory, judging by a sample."""
    if len(strokes) ** 2 > MOST_OVERLAPS:
        shapes, step = shapes_of(strokes), len(strokes) // 50
        found = shapely.STRtree(shapes).query(shapes[::step]).shape[1]
        check_count(found * step, MOST_OVERLAPS, "overlaps between strokes")


def _with_dashes_joined(sheet: Sheet) -> Sheet:
    """The sheet with each stroke once, and each row of dashes as one line."""
    diagonal = diagonal_of(box_around(boxes_of(sheet.strokes)))
    drawn = {
        (s.hidden, width, min(s.points.tobytes(), s.points[::-1].tobytes())): index
        for index, (s, width) in enumerate(zip(sheet.strokes, sheet.widths.tolist(), strict=True))
    }
    single = list(drawn.values())
    strokes = [sheet.strokes[index] for index in single]
    rows = find_dashes(strokes, diagonal)
    hidden = [stroke for _, stroke in rows if stroke]
    kept = np.ones(len(strokes), bool)
    kept[[index for members, _ in rows for index in members]] = False
    if not rows or not kept.any():
        return sheet
    centre_lines = Counter({CENTRE: len(rows) - len(hidden)})
    return replace(
        sheet,
        strokes=(*compress(strokes, kept), *hidden),
        widths=np.r_[sheet.widths[single][kept], np.zeros(len(hidden))],
        set_aside=dict(Counter(sheet.set_aside) + centre_lines),
    )


def _drop_hatching(desk: Desk) -> list[Floats]:
    """Set aside evenly spaced slanted lines that end in the middle of others. Gives their boxes."""
    steps = desk.ends[:, 1] - desk.ends[:, 0]
    degrees = np.degrees(np.arctan2(steps[:, 1], steps[:, 0])) % 180
    slanted = desk.kept & desk.solid & desk.straight & (np.abs(degrees % 90 - 45) < 31)
    if slanted.sum() < LEAST_HATCH_LINES:
        return []
    a, b = near_ends(desk.ends.reshape(-1, 2), desk.reach / 3)
    slanted &= ~np.isin(np.arange(2 * len(steps)), np.r_[a, b]).reshape(-1, 2).all(1)
    candidates, boxes = np.flatnonzero(slanted), []
    for _, family in groups(np.round(degrees[candidates] / 5).astype(int)):
        lines = candidates[family]
        angle = math.radians(np.median(degrees[lines]))
        offsets = desk.ends[lines].mean(1) @ (-math.sin(angle), math.cos(angle))
        spacings = np.diff(np.sort(offsets))
        spacings = spacings[spacings > 2 * desk.reach]
        if len(spacings) < LEAST_HATCH_LINES - 1:
            continue
        pitch = float(np.median(spacings))
        if np.mean(np.abs(spacings - pitch) < 0.1 * pitch) < 0.6:
            continue
        a, b = shapely.STRtree(desk.shapes[lines]).query(desk.shapes[lines], "dwithin", 1.6 * pitch)
        patches = [lines[members] for _, members in groups(components(len(lines), a, b))]
        if max(map(len, patches)) >= LEAST_HATCH_LINES:
            for patch in (patch for patch in patches if len(patch) > 1):
                desk.drop(patch, "hatching")
                boxes.append(box_around(desk.boxes[patch]))
    return boxes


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
    for axis in (0, 1):
        misses = offsets_to_nearest(desk.ends[loose, :, axis], stations(strokes, axis))
        repeated |= (np.abs(misses) < desk.reach / 3).all(1)
    centres = np.reshape([fit_circle(s.points)[0] for s in strokes if len(s.points) > 6], (-1, 2))
    tree = shapely.STRtree(shapely.points(centres))
    repeated[tree.query(desk.shapes[loose], "dwithin", desk.reach)[0]] = False
    desk.drop(loose[outside | (free[loose].all(1) & ~repeated)], "loose lines")
