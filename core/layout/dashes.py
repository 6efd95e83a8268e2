"""Hidden and centre lines that were saved as rows of short solid strokes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..drawing import Stroke
from ..geometry.arrays import Bools, Floats, Ints, dot, unit
from .chains import CORNER, chains, near_ends, outward, pieces_along
from .fitting import arc_over, fit_circle, fit_line
from .strokes import ends_of, lengths_of, shapes_of

LEAST_GAPS = 5  # between like strokes in open space, before any row is taken for dashes
WIDEST_GAP = 0.03  # of the sheet's diagonal
STRAIGHT = 0.02  # radians: two straight dashes of one line agree this well
LONG_DASH = 2.5  # times the short one, in a chain line


def find_dashes(
    strokes: Sequence[Stroke], diagonal: float
) -> list[tuple[list[int], Stroke | None]]:
    """Each row of dashes as (its strokes' indices, the hidden line, or None for a centre line)."""
    lengths, points = lengths_of(strokes), ends_of(strokes).reshape(-1, 2)
    solid = np.array([not stroke.hidden for stroke in strokes])
    curved = np.array([stroke.kind == "arc" or len(stroke.points) > 8 for stroke in strokes])
    a, b = _facing(strokes, points, solid, WIDEST_GAP * diagonal)
    gaps = np.linalg.norm(points[a] - points[b], axis=1)
    shorter, longer = np.sort([lengths[a // 2], lengths[b // 2]], axis=0)
    likely = (gaps < 2 * longer) & (gaps > shorter / 12) & (shorter < 2 * WIDEST_GAP * diagonal)
    if likely.sum() < LEAST_GAPS:
        return []
    a, b, gaps, shorter, longer = (x[likely] for x in (a, b, gaps, shorter, longer))
    shapes = shapes_of(strokes)
    tree = shapely.STRtree(shapes)
    free_a, free_b = (_free(tree, points, ends, gaps / 20) for ends in (a, b))
    sure = free_a & free_b & (longer < 1.2 * shorter) & (gaps < 1.2 * shorter)
    if sure.sum() < LEAST_GAPS:
        return []
    gap, dash = np.quantile(gaps[sure], 0.75), np.quantile(longer[sure], 0.75)
    linked = (free_a | free_b) & (gaps < 2 * gap) & (shorter < 2 * dash)
    linked &= (longer < 2 * dash) | (free_a & free_b)
    linked &= curved[a // 2] == curved[b // 2]
    crosses = _crosses(strokes, points, np.unique(np.r_[a[linked], b[linked]] // 2))
    rows: list[tuple[list[int], Stroke | None]] = []
    for chain, closed in chains(a[linked], b[linked], gaps[linked]):
        members = [end // 2 for end in chain]
        if _is_chain_line(lengths[members]) or crosses[members].any():
            rows.append((members, None))
        elif lengths[members].max() < 2 * dash:
            rows.append((members, _bridged(pieces_along(strokes, chain), closed)))
    return rows


def _facing(
    strokes: Sequence[Stroke], points: Floats, solid: Bools, reach: float
) -> tuple[Ints, Ints]:
    """The pairs of ends that point at each other across a gap."""
    headings = outward(strokes)
    # No dash looks farther ahead than twice its own length
    spans = np.linalg.norm(points[::2] - points[1::2], axis=1)
    a, b = near_ends(points, (np.minimum(reach, 6 * spans) * solid).repeat(2))
    across = unit(points[b] - points[a])
    first, second = dot(headings[a], across), -dot(headings[b], across)
    # Dashes along a bend turn equally at both sides of the gap
    even = np.linalg.norm(unit(headings[a] - headings[b]) - across, axis=1) < 5 * STRAIGHT
    facing = solid[a // 2] & solid[b // 2] & (np.minimum(first, second) > np.cos(CORNER)) & even
    return a[facing], b[facing]


def _free(tree: shapely.STRtree, points: Floats, ends: Ints, reach: Floats) -> Bools:
    """Which of the ends touch no other stroke."""
    end, stroke = tree.query(shapely.points(points[ends]), "dwithin", reach)
    return np.bincount(end[stroke != ends[end] // 2], minlength=len(ends)) == 0


def _crosses(strokes: Sequence[Stroke], points: Floats, dashes: Ints) -> Bools:
    """Which strokes are dashes that have their middle at the centre of an arc."""
    found = np.zeros(len(strokes), bool)
    if centres := [fit_circle(s.points)[0] for s in strokes if len(s.points) > 4]:
        ends = points.reshape(-1, 2, 2)[dashes]
        reach = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / 20
        tree = shapely.STRtree(shapely.points(centres))
        found[dashes[tree.query(shapely.points(ends.mean(1)), "dwithin", reach)[0]]] = True
    return found


def _is_chain_line(lengths: Floats) -> bool:
    """Whether a short dash stands between two long ones. A row's ends may be cut short."""
    inner = lengths[1:-1]
    before, after = np.maximum.accumulate(lengths), np.maximum.accumulate(lengths[::-1])[::-1]
    return bool((LONG_DASH * inner < np.minimum(before[:-2], after[2:])).any())


def _bridged(pieces: list[Floats], closed: bool) -> Stroke:
    points = np.vstack(pieces + [pieces[0][:1]] * closed)
    ends, error = fit_line(points)
    if error < 1e-3 * np.linalg.norm(ends[1] - ends[0]):
        return Stroke.line(ends[0], ends[1], hidden=True)
    centre, radius, error = fit_circle(points)
    if len(points) > 4 and error < 1e-3 * radius:
        return arc_over(
            points, centre, radius, hidden=True, slack=3 * error * (error > 1e-6 * radius)
        )
    return Stroke.curve(points, hidden=True)
