"""Half views: a symmetric view that is drawn only up to its centre line (ISO 128-3)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.drawing import Break
from ...model.sheet import CENTRE, FRAME, HATCHING, SYMMETRY, THIN, THIN_LINES, Sheet
from ...model.statements import Statement
from ...model.stroke import Stroke
from ...strokes.fitting import arc_over
from ...strokes.islands import Island, find_islands, merged
from ...strokes.maps import moved, placed
from ...strokes.measures import boxes_of, ends_of, inside, shapes_of
from .breaks import stretched

LONGEST_SIGN = 0.25  # of the centre line: the length of a symmetry sign's strokes
MOST_OVERSHOOT = 0.2  # of the drawn half's width, past the centre line
MOST_LINES = 2000  # that are searched for symmetry signs
_MIRRORED_ROLES = (CENTRE, THIN, THIN_LINES, HATCHING)


class _Axis(NamedTuple):
    """A centre line that may be a line of symmetry."""

    across: int  # 0 if it is the line x = place, 1 if y = place
    place: float
    span: Floats  # (2,) along it
    sign: tuple[Stroke, ...] = ()  # the two strokes across each end, if it has them

    @property
    def ends(self) -> Floats:
        return np.c_[(self.place, self.place), self.span][:, :: 1 - 2 * self.across]

    @property
    def mirror(self) -> Floats:
        normal = np.eye(2)[self.across]
        return np.c_[np.diag(1 - 2 * normal), 2 * self.place * normal]


def with_halves_mirrored(sheet: Sheet, reach: float) -> tuple[Sheet, tuple[Break, ...]]:
    """The sheet with each half view made whole, and the gaps that were opened to make room."""
    gaps: list[Break] = []
    for across in (0, 1):
        done = -math.inf  # from left to right, since a gap moves all that lies beyond it
        while axes := [a for a in _axes(sheet, across, reach) if a.place > done + reach]:
            done, opened = min(axis.place for axis in axes), len(gaps)
            for axis in (each for each in axes if each.place <= done + reach):
                moved_axis = axis._replace(place=axis.place + sum(g.length for g in gaps[opened:]))
                sheet = _completed(sheet, moved_axis, reach, gaps)
    return sheet, tuple(gaps)


def _axes(sheet: Sheet, across: int, reach: float) -> list[_Axis]:
    """The centre lines with symmetry signs, and those on which an open outline ends."""
    centres = [stroke for stroke in sheet.marks.get(CENTRE, ()) if stroke.kind == "line"]
    boxes = boxes_of(centres)[..., :: 1 - 2 * across]
    boxes = boxes[np.ptp(boxes[..., 0], axis=1) < reach / 2]
    if not len(boxes):
        return []
    axes = [a for a in _axes_with_signs(sheet, across, reach) if _is_drawn(a, boxes, reach)]
    ends = ends_of(sheet.strokes).reshape(-1, 2)[:, :: 1 - 2 * across]
    for (place, low), (_, high) in boxes:
        ending = (np.abs(ends[:, 0] - place) < reach) & (ends[:, 1] > low) & (ends[:, 1] < high)
        axis = _Axis(across, place, np.array([low, high]))
        line = np.array([[(place, low), (place, high)]])
        known = any(_is_drawn(each, line, reach) for each in axes)
        if ending.sum() > 1 and not known and _is_open(sheet, axis, reach):
            axes.append(axis)
    return axes


def _is_drawn(axis: _Axis, boxes: Floats, reach: float) -> bool:
    on = np.abs(boxes[:, 0, 0] - axis.place) < reach
    return bool((on & (boxes[:, 0, 1] < axis.span[1]) & (boxes[:, 1, 1] > axis.span[0])).any())


def _is_open(sheet: Sheet, axis: _Axis, reach: float) -> bool:
    """Whether edges come to a centre line from one side only, and none runs along it."""
    boxes = boxes_of(sheet.strokes)[..., :: 1 - 2 * axis.across] - (axis.place, 0)
    boxes = boxes[(boxes[:, 1, 1] > axis.span[0]) & (boxes[:, 0, 1] < axis.span[1])]
    touching = boxes[(boxes[:, 0, 0] < reach) & (boxes[:, 1, 0] > -reach)]
    wide = np.ptp(touching[..., 0], axis=1) > reach
    return bool(wide.all() and min(-touching[..., 0].min(), touching[..., 0].max()) < reach)


def _axes_with_signs(sheet: Sheet, across: int, reach: float) -> Iterator[_Axis]:
    """The axes that have a symmetry sign: two short parallel strokes across each end."""
    marks = (s for role, own in sheet.marks.items() if role not in (FRAME, SYMMETRY) for s in own)
    lines = [s for s in (*marks, *sheet.strokes) if s.kind == "line" and not s.hidden]
    boxes = boxes_of(lines)[..., :: 1 - 2 * across]
    lengths, thickness = np.ptp(boxes, axis=1).T
    chosen = np.flatnonzero((thickness < reach / 2) & (lengths > 8 * reach))
    chosen = chosen[np.argsort(lengths[chosen])][:MOST_LINES]
    (middles, levels), lengths = boxes[chosen].mean(1).T, lengths[chosen]
    alike = np.abs(middles - middles[:, None]) < reach
    alike &= np.abs(lengths - lengths[:, None]) < reach
    rise = levels - levels[:, None]
    pairs = np.argwhere(alike & (rise > reach) & (rise < 0.6 * lengths))
    edges = shapely.STRtree(shapes_of(sheet.strokes)) if len(pairs) > 1 else None
    alone = []
    for pair in pairs if edges else ():
        own = [lines[k] for k in chosen[pair]]
        met = edges.query(shapes_of(own), "dwithin", reach)[1] if edges else []
        alone += [pair] * all(sheet.strokes[k] in own for k in met)
    alone.sort(key=lambda pair: levels[pair[0]])
    while alone:
        low = alone.pop(0)
        above = (k for k, pair in enumerate(alone) if alike[low[0], pair[0]])
        if (k := next(above, None)) is not None:
            high = alone.pop(k)
            span = levels[[low[1], high[0]]]
            if lengths[low[0]] < LONGEST_SIGN * np.ptp(span):
                sign = tuple(lines[k] for k in chosen[[*low, *high]])
                yield _Axis(across, float(middles[low[0]]), span, sign)


def _completed(sheet: Sheet, axis: _Axis, reach: float, gaps: list[Break]) -> Sheet:
    """The sheet with the view on an axis made whole. A gap that this needs is added to `gaps`."""
    sheet = _replaced(sheet, axis.sign, ())
    islands = find_islands(sheet.strokes, boxes_of(sheet.strokes), reach)
    own = [island for island in islands if _lies_on(island, axis, reach)]
    if not own:
        return sheet
    view, k = merged(own), axis.across
    sides = view.box[:, k] - axis.place
    statement = Statement("symmetry", "", axis.ends)
    if axis.sign:
        signs = (*sheet.marks.get(SYMMETRY, ()), *axis.sign)
        sheet = replace(sheet, marks={**sheet.marks, SYMMETRY: signs})
    if np.abs(sides).min() > MOST_OVERSHOOT * np.abs(sides).max():  # the view is whole
        return replace(sheet, statements=(*sheet.statements, statement))
    way = 1 if sides.sum() > 0 else -1
    room = np.sort(placed(view.box, axis.mirror), axis=0) + 4 * reach * np.array([[-1], [1]])
    others = np.reshape([island.box for island in islands if island not in own], (-1, 2, 2))
    if ((others[:, 0] < room[1]) & (others[:, 1] > room[0])).all(1).any():
        gap = Break(k, axis.place - way * (np.abs(sides).min() + 2 * reach), float(np.ptp(sides)))
        if ((others[:, 0, k] < gap.at) & (others[:, 1, k] > gap.at)).any():
            unread = statement.not_understood("there is no room for the view's other half")
            return replace(sheet, statements=(*sheet.statements, unread))
        gaps.append(gap)
        axis = axis._replace(place=axis.place + gap.length * (way > 0), sign=())
        return _completed(stretched(sheet, gap), axis, reach, gaps)
    halves = [half for stroke in view.strokes for half in _clipped(stroke, axis, way, reach)]
    sheet = _replaced(sheet, view.strokes, [*halves, *(moved(s, axis.mirror) for s in halves)])
    box = view.box + np.ptp(view.box, axis=0) * np.array([[-0.1], [0.1]])
    marks = dict(sheet.marks)
    for role in (role for role in _MIRRORED_ROLES if role in marks):
        within = (stroke for stroke in marks[role] if inside(stroke.bounds, box).all())
        marks[role] = (*marks[role], *(moved(stroke, axis.mirror) for stroke in within))
    hatches = (rings for rings in sheet.hatches if inside(np.vstack(rings), box).all())
    mirrored = (tuple(placed(ring, axis.mirror) for ring in rings) for rings in hatches)
    return replace(
        sheet,
        marks=marks,
        hatches=(*sheet.hatches, *mirrored),
        statements=(*sheet.statements, statement),
        notes=(*sheet.notes, "A half view was mirrored about its centre line."),
    )


def _lies_on(island: Island, axis: _Axis, reach: float) -> bool:
    (near, low), (far, high) = island.box[:, :: 1 - 2 * axis.across]
    within = low > axis.span[0] - reach and high < axis.span[1] + reach
    return bool(within and near - reach < axis.place < far + reach)


def _clipped(stroke: Stroke, axis: _Axis, way: int, reach: float) -> list[Stroke]:
    """The parts of a stroke on one side of an axis."""
    beyond = way * (stroke.points[:, axis.across] - axis.place)
    if beyond.min() > -reach or beyond.max() < reach:
        return [stroke] if beyond.max() >= reach else []
    box = stroke.bounds + [[-reach], [reach]]
    box[int(way < 0), axis.across] = axis.place
    clipped = shapely.clip_by_rect(shapely.LineString(stroke.points), *box.ravel())
    pieces = shapely.get_parts(clipped)
    chains = [shapely.get_coordinates(piece) for piece in pieces]
    if stroke.kind == "arc":
        centre = np.array(stroke.centre)
        return [arc_over(chain, centre, stroke.radius, stroke.hidden, 0.0) for chain in chains]
    return [replace(stroke, points=chain) for chain in chains]


def _replaced(sheet: Sheet, old: Sequence[Stroke], new: Sequence[Stroke]) -> Sheet:
    """The sheet with `new` strokes for the `old` ones, in the thickest pen of those."""
    gone = set(old)
    kept = np.array([stroke not in gone for stroke in sheet.strokes], bool)
    pens = np.full(len(new), sheet.widths[~kept].max(initial=0))
    strokes = (*(stroke for stroke in sheet.strokes if stroke not in gone), *new)
    return replace(sheet, strokes=strokes, widths=np.r_[sheet.widths[kept], pens])
