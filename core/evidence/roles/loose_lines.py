"""Lines that end in open space, as no edge of a part does."""

from __future__ import annotations

import numpy as np
import shapely

from ...model.sheet import CENTRE, LOOSE
from ...strokes.fitting import FEW_POINTS, fit_circle
from ...strokes.islands import find_islands
from ...strokes.measures import ends_of, offsets_to_nearest, stations
from .state import AnnotationState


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


def drop_loose_lines(state: AnnotationState) -> None:
    """Set aside lines that end in open space, but for edges that fade out within a view."""
    free = state.free_ends()
    loose = np.flatnonzero(state.kept & state.straight & free.any(1))
    firm = np.setdiff1d(np.flatnonzero(state.kept), loose)
    if not len(loose) or not len(firm):
        return
    strokes = [state.strokes[index] for index in firm]
    islands = find_islands(strokes, state.boxes[firm], state.reach)
    boxes = np.array([island.box for island in islands])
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
    state.drop(loose[outside | (free[loose].all(1) & ~repeated)], LOOSE)
