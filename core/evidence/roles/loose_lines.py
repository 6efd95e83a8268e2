"""Lines that end in open space, as no edge of a part does."""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.arrays import Bools, Ints, components, distinct_rows, groups, norm
from ...model.sheet import CENTRE, LOOSE
from ...strokes.fitting import FEW_POINTS, fit_circle
from ...strokes.islands import find_islands
from ...strokes.measures import ends_of, group_boxes, offsets_to_nearest, stations
from .frames import LETTER
from .state import AnnotationState
from .threads import ROUND

OUTLINE_GAP = 6  # times the reach: the widest gap that tracing leaves in an outline
WHOLE_CIRCLE = 6  # radians that its arcs must cover


def drop_centre_pieces(state: AnnotationState) -> None:
    """Set aside dashed lines that end in open space, in line with a centre line."""
    marks = ends_of([stroke for stroke in state.marks.get(CENTRE, ()) if stroke.kind == "line"])
    dashed = np.flatnonzero(state.kept & state.straight & ~state.solid)
    if not len(marks) or not len(dashed):
        return
    dashed = dashed[state.free_ends()[dashed].any(1)]
    for axis in (0, 1):
        places = np.sort(marks[np.ptp(marks[..., axis], axis=1) < state.reach / 2, 0, axis])
        misses = np.abs(offsets_to_nearest(state.ends[dashed, :, axis], places))
        state.drop(dashed[(misses < state.reach / 2).all(1)], CENTRE)


def drop_lines_through_centres(state: AnnotationState) -> None:
    """Set aside lines that run across a circle to its centre, and pens that mostly do so.

    A visible edge ends where it meets another. These are centre lines, or a sketch that was shown.
    """
    drawn = state.kept & state.solid
    curves = [k for k in np.flatnonzero(drawn) if len(state.strokes[k].points) > FEW_POINTS]
    fits = np.reshape([np.r_[fit_circle(state.strokes[k].points)] for k in curves], (-1, 4))
    round_ones = (fits[:, 3] < ROUND * fits[:, 2]) & np.isfinite(fits[:, 2])
    circles, arcs = fits[round_ones, :3], np.array(curves, int)[round_ones]
    first, same = distinct_rows(*np.round(circles / (4 * state.reach)).astype(int).T)
    sweeps = np.bincount(same, state.lengths[arcs] / circles[:, 2], len(first))
    circles = circles[first[sweeps > WHOLE_CIRCLE]]
    circle, line = state.tree.query(shapely.points(circles[:, :2]), "dwithin", state.reach)
    beyond = norm(state.ends[line] - circles[circle, None, :2]).max(1) - circles[circle, 2]
    crossed = np.bincount(line[beyond > 4 * state.reach], minlength=len(drawn)) * state.straight
    # A hidden edge may well pass behind a hole, but it ends on other edges.
    found = (crossed > 0) & (drawn | state.free_ends().all(1))
    colours = np.zeros(len(drawn)) if state.sheet.colours is None else state.sheet.colours
    for colour in np.unique(colours[found]):
        pen = drawn & (colours == colour)
        if state.lengths[pen & found].sum() > state.lengths[pen].sum() / 2:
            found |= pen & state.straight
    state.drop(found, CENTRE)


def drop_symbols(state: AnnotationState) -> None:
    """Set aside small open figures of straight lines that touch nothing, such as a surface sign."""
    kept = np.flatnonzero(state.kept)
    a, b = shapely.STRtree(state.shapes[kept]).query(state.shapes[kept], "dwithin", 4 * state.reach)
    label = np.unique(components(len(kept), a, b), return_inverse=True)[1]
    sides = np.bincount(label, [len(state.strokes[k].points) - 1 for k in kept])
    plain = (sides > 1) & (sides <= FEW_POINTS) & (np.bincount(label, ~state.solid[kept]) == 0)
    small = norm(np.ptp(group_boxes(state.boxes[kept], label), axis=1)) < LETTER * state.diagonal
    is_open = np.bincount(label, state.free_ends()[kept].sum(1)) > 1
    state.drop(kept[(plain & small & is_open)[label]], LOOSE)


def drop_loose_lines(state: AnnotationState) -> None:
    """Set aside lines that end in open space, but for edges that fade out within a view."""
    free = state.free_ends()
    # No hidden edge leaves the outline; but in a picture, a broken outline may pass for dashes.
    suspect = free | ~(state.solid[:, None] | state.sheet.traced)
    if state.sheet.traced:
        suspect = free = free & ~_in_broken_outline(state, free)[:, None]
    loose = np.flatnonzero(state.kept & state.straight & suspect.any(1))
    firm = np.flatnonzero(state.kept & ~(state.straight & free.any(1)))
    if not len(loose) or not state.solid[firm].any():
        return
    strokes = [state.strokes[index] for index in firm]
    outlines = firm[state.solid[firm] | state.sheet.traced]
    islands = find_islands([state.strokes[k] for k in outlines], state.boxes[outlines], state.reach)
    boxes = np.array([island.box for island in islands])
    views = shapely.STRtree(shapely.box(*boxes.reshape(-1, 4).T))
    tips = shapely.points(state.ends[loose].reshape(-1, 2))
    within = np.isin(np.arange(len(tips)), views.query(tips, "dwithin", 2 * state.reach)[0])
    outside = (suspect[loose] & ~within.reshape(-1, 2)).any(1)
    # A neighbouring view repeats both ends of a true edge, and none runs through a centre
    repeated = np.zeros(len(loose), bool)
    for axis, along in enumerate(stations(strokes)):
        misses = offsets_to_nearest(state.ends[loose, :, axis], along)
        repeated |= (np.abs(misses) < state.reach / 3).all(1)
    centres = [fit_circle(s.points)[0] for s in strokes if len(s.points) > FEW_POINTS]
    tree = shapely.STRtree(shapely.points(np.reshape(centres, (-1, 2))))
    repeated[tree.query(state.shapes[loose], "dwithin", state.reach)[0]] = False
    for k in np.flatnonzero(outside & ~free[loose].all(1)) if state.sheet.traced else ():
        outside[k] = not _cut_back(int(loose[k]), int(free[loose[k]].argmax()), firm, state)
    state.drop(loose[outside | (free[loose].all(1) & ~repeated)], LOOSE)


def _cut_back(index: int, end: int, firm: Ints, state: AnnotationState) -> bool:
    """Cut off the extension line into which a traced edge runs on, and say if there was an edge.

    There is one if it is dashed, or if another edge would end in the open without it.
    It ends on the last of the `firm` strokes that it meets.
    """
    line, root = state.shapes[index], state.ends[index, 1 - end]
    met = np.setdiff1d(np.intersect1d(state.tree.query(line, "dwithin", state.reach), firm), index)
    at_root = shapely.dwithin(state.shapes[met], shapely.Point(root), state.reach)
    alone = at_root.sum() == 1 and (norm(state.ends[met][at_root] - root) < 2 * state.reach).any()
    if at_root.all() or not (alone or state.strokes[index].hidden):
        return False
    touches = shapely.get_coordinates(shapely.shortest_line(line, state.shapes[met]))[::2]
    state.shorten(index, end, touches[norm(touches - root).argmax()])
    return True


def _in_broken_outline(state: AnnotationState, free: Bools) -> Bools:
    """Which lines in the outlines' pen hang on a figure, and reach no farther than its others."""
    own = np.flatnonzero(state.kept & state.outline & ~free.all(1))
    a, b = shapely.STRtree(state.shapes[own]).query(state.shapes[own], "dwithin", state.reach)
    found = np.zeros_like(state.kept)
    for _, members in groups(components(len(own), a, b)):
        boxes = state.boxes[own[members]]
        if len(boxes) > 2:
            low, high = np.sort(boxes[:, 0], axis=0)[1], np.sort(boxes[:, 1], axis=0)[-2]
            beyond = np.maximum(low - boxes[:, 0], boxes[:, 1] - high).max(1)
            found[own[members]] = beyond < OUTLINE_GAP * state.reach
    return found
