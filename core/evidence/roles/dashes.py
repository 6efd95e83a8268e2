"""Join rows of short solid strokes into the hidden and centre lines that they stand for."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats, Ints, distinct_rows, dot, groups, unit
from ...model.sheet import CENTRE, Sheet
from ...model.stroke import Stroke
from ...model.tolerances import EXACT, SMOOTH
from ...read.builder import ROUND
from ...strokes.chains import chains, near_ends, outward, pieces_along
from ...strokes.fitting import CORNER, arc_over, corners_of, fit_circle, fit_line, steps_of
from ...strokes.measures import box_around, boxes_of, diagonal_of, ends_of, lengths_of, shapes_of

LEAST_GAPS = 5  # between equal free strokes, for a pen to have dashed lines at all
WIDEST_GAP = 0.03  # of the sheet's diagonal
LEAST_CHORDS = 4  # straight dashes that make a curve
LEAST_RUN = 4  # dashes on one line or circle, in a row that is neither
LONG_DASH_RATIO = 2.5  # long over short dash in a dash-dot line
SHORT_DASH_SHARE = 0.2  # of its dashes; a hidden line has fewer, where it passes a joint
HIDDEN_PEN_SHARE = 0.45  # of its length lies in hidden lines, if a pen draws only those
PATTERN_RATIO = 1.2  # the greatest ratio of two dashes, or two gaps, of one pattern
GAP_OVER_CLEARANCE = 20  # a dash's end is free if no stroke lies within the clearance
FIT_ERROR = 1e-3  # of the length or radius of the line or arc through the dashes

Row = tuple[list[int], Stroke | None]  # the dashes' indices; their line, or None for a centre line


def with_dashes_joined(sheet: Sheet) -> Sheet:
    """The sheet with each row of dashes as one line. A dash that is drawn twice counts once."""
    diagonal = diagonal_of(box_around(boxes_of(sheet.strokes)))
    drawn = {
        (s.hidden, width, min(s.points.tobytes(), s.points[::-1].tobytes())): index
        for index, (s, width) in enumerate(zip(sheet.strokes, sheet.widths.tolist(), strict=True))
    }
    single = list(drawn.values())
    by_pen: list[tuple[list[Row], bool]] = []
    tree = shapely.STRtree(shapes_of([sheet.strokes[index] for index in single]))
    widths = np.round(20 * np.log(sheet.widths[single] + 1e-9)).astype(int)
    colours = np.zeros_like(widths) if sheet.colours is None else sheet.colours[single]
    for _, own in groups(distinct_rows(widths, colours)[1]):
        thin = bool(widths[own[0]] < widths.max())
        strokes = [sheet.strokes[single[index]] for index in own]
        dashes = _welded(strokes, diagonal) if thin else [([k], s) for k, s in enumerate(strokes)]
        owners = np.full(len(single), -1)
        for number, (members, _) in enumerate(dashes):
            owners[own[members]] = number
        around = _Surroundings(tree, owners)
        found, only = _find_rows(
            [dash for _, dash in dashes], around, diagonal, thin, sheet.rounding
        )
        found = [([own[k] for d in row for k in dashes[d][0]], line) for row, line in found]
        by_pen.append((found, only))
    # Where hidden lines have a pen of their own, rows in another pen are annotation.
    has_pen = any(only for _, only in by_pen)
    rows = [
        (row, line if only or not has_pen else None) for own, only in by_pen for row, line in own
    ]
    strokes = [sheet.strokes[index] for index in single]
    hidden = [stroke for _, stroke in rows if stroke]
    kept = np.ones(len(strokes), bool)
    kept[[index for members, _ in rows for index in members]] = False
    if not rows or not kept.any():
        return sheet
    centre_lines = [strokes[index] for members, line in rows if not line for index in members]
    firsts = np.array(single)[[*np.flatnonzero(kept), *(row[0] for row, line in rows if line)]]
    return replace(
        sheet,
        strokes=(*compress(strokes, kept), *hidden),
        widths=sheet.widths[firsts],
        colours=None if sheet.colours is None else sheet.colours[firsts],
        marks={**sheet.marks, CENTRE: (*sheet.marks.get(CENTRE, ()), *centre_lines)},
        set_aside=dict(Counter(sheet.set_aside) + Counter({CENTRE: len(rows) - len(hidden)})),
    )


class _Surroundings(NamedTuple):
    """All the strokes of a sheet, whatever their pen."""

    tree: shapely.STRtree
    owners: Ints  # (n,) the dash that each stroke belongs to, or -1

    def free(self, points: Floats, ends: Ints, reach: Floats) -> Bools:
        """Which of the dashes' ends touch no other stroke."""
        end, stroke = self.tree.query(shapely.points(points[ends]), "dwithin", reach)
        return np.bincount(end[self.owners[stroke] != ends[end] // 2], minlength=len(ends)) == 0


def _welded(strokes: Sequence[Stroke], diagonal: float) -> list[tuple[list[int], Stroke]]:
    """Each possible dash, after the indices of its strokes: a curved dash may be several lines."""
    lengths, headings = lengths_of(strokes), outward(strokes)
    a, b = near_ends(ends_of(strokes).reshape(-1, 2), EXACT * diagonal)
    bend = dot(headings[a], headings[b])
    solid_lines = [s.kind == "line" and not s.hidden for s in strokes]
    facets = (lengths < WIDEST_GAP * diagonal) & solid_lines
    follows = facets[a // 2] & facets[b // 2] & (bend < -np.cos(CORNER))
    found = {index: ([index], stroke) for index, stroke in enumerate(strokes)}
    for chain, _ in chains(a[follows], b[follows], bend[follows]):
        members, pieces = [end // 2 for end in chain], pieces_along(strokes, chain)
        if lengths[members].sum() < WIDEST_GAP * diagonal:
            for index in members:
                del found[index]
            points = np.array([pieces[0][0], *(piece[1] for piece in pieces)])
            found[members[0]] = members, Stroke.curve(points)
    return list(found.values())


def _find_rows(
    strokes: Sequence[Stroke], around: _Surroundings, diagonal: float, thin: bool, rounding: float
) -> tuple[list[Row], bool]:
    """The rows of dashes among the strokes of one pen, and whether it is that of hidden lines.

    A `thin` pen's rows may be less regular.
    """
    lengths, points = lengths_of(strokes), ends_of(strokes).reshape(-1, 2)
    solid = np.array([_may_be_dash(stroke) for stroke in strokes])
    curved = np.array([stroke.kind == "arc" or len(stroke.points) > 8 for stroke in strokes])
    a, b = _facing(strokes, points, solid, WIDEST_GAP * diagonal)
    gaps = np.linalg.norm(points[a] - points[b], axis=1)
    shorter, longer = np.sort([lengths[a // 2], lengths[b // 2]], axis=0)
    likely = (gaps < 2 * longer) & (gaps > shorter / 12) & (shorter < 2 * WIDEST_GAP * diagonal)
    if likely.sum() < LEAST_GAPS:
        return [], False
    a, b, gaps, shorter, longer = (x[likely] for x in (a, b, gaps, shorter, longer))
    free_a, free_b = (around.free(points, ends, gaps / GAP_OVER_CLEARANCE) for ends in (a, b))
    equal = longer < (2 if thin else PATTERN_RATIO) * shorter
    sure = free_a & free_b & equal & (gaps < PATTERN_RATIO * shorter)
    if sure.sum() < LEAST_GAPS:
        return [], False
    gap, dash = np.quantile(gaps[sure], 0.75), np.quantile(longer[sure], 0.75)
    linked = (gaps < 2 * gap) & (shorter < 2 * dash)
    linked &= free_a | free_b | (thin & (np.abs(gaps - gap) < gap / GAP_OVER_CLEARANCE))
    linked &= (longer < 2 * dash) | (free_a & free_b)
    linked &= curved[a // 2] == curved[b // 2]
    shapes = around.tree.geometries
    round_ones = shapes[shapely.get_num_points(shapes) > 4]
    centres = [fit_circle(shapely.get_coordinates(shape))[0] for shape in round_ones]
    middles = shapely.STRtree(shapely.points(np.reshape(centres, (-1, 2))))
    rows: list[Row] = []
    for chain, closed in chains(a[linked], b[linked], gaps[linked]):
        members, outer = [end // 2 for end in chain], np.array([chain[0], chain[-1] ^ 1])
        marks = [points[outer], *points.reshape(-1, 2, 2)[members]]
        clearance = gap / GAP_OVER_CLEARANCE
        crosses = _is_centred(marks, middles) and around.free(points, outer, clearance).any()
        if _is_chain_line(lengths[members]) or crosses:
            rows.append((members, None))
        elif lengths[members].max() < 2 * dash:
            for own, line in _lines_through(pieces_along(strokes, chain), closed, rounding):
                if (
                    line.kind != "curve"
                    or len(line.points) >= 2 * LEAST_CHORDS
                    or len(members[own]) < len(members)
                ):
                    rows.append((members[own], line))
    hidden = sum(lengths[members].sum() for members, line in rows if line)
    if only := bool(thin and hidden > HIDDEN_PEN_SHARE * lengths[solid].sum()):
        lone = solid & (lengths < 3 * dash)  # of lines that are too short to have a gap
        lone[[index for members, _ in rows for index in members]] = False
        rows += [([k], replace(strokes[k], hidden=True)) for k in np.flatnonzero(lone).tolist()]
    others = shapes[~np.isin(around.owners, [i for members, _ in rows for i in members])]
    return _extended(rows, others, PATTERN_RATIO * gap), only


def _may_be_dash(stroke: Stroke) -> bool:
    return not stroke.hidden and (stroke.kind != "curve" or not len(corners_of(stroke.points)))


def _extended(rows: list[Row], others: Floats, gap: float) -> list[Row]:
    """Extend each straight row to a stroke just ahead, where its pattern ended in a gap."""
    straight = [i for i, (_, stroke) in enumerate(rows) if stroke and stroke.kind == "line"]
    if not straight:
        return rows
    lines = [stroke for _, stroke in rows if stroke and stroke.kind == "line"]
    ends, headings = ends_of(lines).reshape(-1, 2), outward(lines)
    starts = ends - gap / GAP_OVER_CLEARANCE * headings
    feelers = shapely.linestrings(np.stack([starts, ends + gap * headings], 1))
    bends = shapes_of([stroke for _, stroke in rows if stroke and stroke.kind != "line"])
    targets = np.r_[shapely.linestrings((ends + gap * headings).reshape(-1, 2, 2)), others, bends]
    end, target = shapely.STRtree(targets).query(feelers, "dwithin", gap / GAP_OVER_CLEARANCE)
    end, target = end[target != end // 2], target[target != end // 2]
    nearest = shapely.get_coordinates(shapely.shortest_line(feelers[end], targets[target]))[::2]
    steps = np.full(len(ends), np.inf)
    np.minimum.at(steps, end, dot(nearest - ends[end], headings[end]))
    ends = ends + headings * np.where(np.isfinite(steps), steps, 0).clip(0)[:, None]
    for index, (a, b) in zip(straight, ends.reshape(-1, 2, 2), strict=True):
        rows[index] = rows[index][0], Stroke.line(a, b, hidden=True)
    return rows


def _facing(
    strokes: Sequence[Stroke], points: Floats, solid: Bools, reach: float
) -> tuple[Ints, Ints]:
    """The pairs of ends that point at each other across a gap."""
    headings = outward(strokes)
    # A gap is at most a few times as long as the dash before it
    spans = np.linalg.norm(points[::2] - points[1::2], axis=1)
    a, b = near_ends(points, (np.minimum(reach, 6 * spans) * solid).repeat(2))
    across = unit(points[b] - points[a])
    first, second = dot(headings[a], across), -dot(headings[b], across)
    # Dashes along a bend turn equally at both sides of the gap
    faceted = np.array([2 < len(stroke.points) <= 8 for stroke in strokes])
    uneven = np.linalg.norm(unit(headings[a] - headings[b]) - across, axis=1)
    even = uneven < np.where(faceted[a // 2] | faceted[b // 2], CORNER / 2, 5 * SMOOTH)
    facing = solid[a // 2] & solid[b // 2] & (np.minimum(first, second) > np.cos(CORNER)) & even
    return a[facing], b[facing]


def _is_centred(pieces: list[Floats], centres: shapely.STRtree) -> bool:
    """Whether one of the (2, 2) pieces has its middle at the centre of an arc."""
    ends = np.array(pieces)
    reach = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).min() / 20
    return bool(centres.query(shapely.points(ends.mean(1)), "dwithin", reach).size)


def _is_chain_line(lengths: Floats) -> bool:
    """Whether short dashes stand between long ones. A row's ends may be cut short."""
    inner = lengths[1:-1]
    before, after = np.maximum.accumulate(lengths), np.maximum.accumulate(lengths[::-1])[::-1]
    short = LONG_DASH_RATIO * inner < np.minimum(before[:-2], after[2:])
    return bool(short.sum() > SHORT_DASH_SHARE * len(inner))


def _lines_through(
    pieces: list[Floats], closed: bool, rounding: float
) -> list[tuple[slice, Stroke]]:
    """The hidden lines of a row, each after its dashes. A row may run from a line into an arc."""
    whole = _bridged(pieces, closed, rounding)
    if whole.kind != "curve":
        return [(slice(None), whole)]
    runs, start = [], 0
    while start < len(pieces):
        stop = start + LEAST_RUN - 1
        while (
            stop < len(pieces)
            and _bridged(pieces[start : stop + 1], False, rounding).kind != "curve"
        ):
            stop += 1
        runs += [(start, stop)] * (stop - start >= LEAST_RUN)
        start = stop if stop - start >= LEAST_RUN else start + 1
    if not runs:
        return [(slice(None), whole)]
    found = []
    for start, stop in pairwise(
        sorted({0, len(pieces), *(place for run in runs for place in run)})
    ):
        own = pieces[start:stop]
        if (start, stop) not in runs:  # what lies between two runs joins them
            own = [
                *(p[-1:] for p in pieces[:start][-1:]),
                *own,
                *(p[:1] for p in pieces[stop:][:1]),
            ]
        found.append((slice(start, stop), _bridged(own, False, rounding)))
    return found


def _bridged(pieces: list[Floats], closed: bool, rounding: float) -> Stroke:
    """The hidden line, arc or curve through some dashes, whose coordinates may be rounded."""
    points = np.vstack(pieces + [pieces[0][:1]] * closed)
    ends, error = fit_line(points)
    if error < max(FIT_ERROR * math.dist(*ends), rounding / 2):
        return Stroke.line(ends[0], ends[1], hidden=True)
    centre, radius, error = fit_circle(points)
    size = min(radius, float(steps_of(points).sum()))
    if len(points) > 4 and error < max(FIT_ERROR * size, rounding):
        slack = 3 * error if error > ROUND * radius else 0.0
        return arc_over(points, centre, radius, hidden=True, slack=slack)
    return Stroke.curve(points, hidden=True)
