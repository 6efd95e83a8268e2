"""Find a sheet's frame and title block. An island is a connected group of strokes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats, components
from ...model.sheet import Label
from ...notation.thickness import stated_thickness
from ...strokes.islands import Island, find_islands
from ...strokes.measures import box_around, group_boxes, inside, upright_share
from .state import AnnotationState

LEAST_SPAN = 0.8  # of the sheet's width and height, for a frame
LETTER = 0.03  # of the sheet's size: no letter is larger
LEAST_RULED_SHARE = 0.9  # of the length of a frame's or table's lines runs along x or y
SAME_SIZE = 0.01  # relative: two islands of equal width or height are views, not a frame
LEAST_ENTRIES = 3  # pieces of text in a table
MOST_TEXTS_IN_VIEW = 9  # an island that holds more is a title block


def find_frame(state: AnnotationState, tips: Sequence[Floats]) -> Bools:
    """Which strokes form a ruled border around everything else, or are attached to it.

    Lines through the arrows' `tips` do not attach, so no dimension ties a view to the frame.
    """
    nothing = np.zeros(len(state.kept), bool)
    size = np.ptp(box_around(state.boxes[state.kept]), axis=0)
    extents = state.boxes[:, 1] - state.boxes[:, 0]
    if not (extents[state.kept] > size * LEAST_SPAN / 4).any(0).all():
        return nothing
    islands = find_islands(state.remaining(), state.boxes[state.kept], state.reach)
    outer = max(islands, key=lambda island: float(island.size.prod()))
    partners = [i for i in islands if (np.abs(i.size - outer.size) < SAME_SIZE * outer.size).any()]
    # A title block may stand apart, as wide as the frame
    others = (island for island in partners if island is not outer)
    blocks = [i for i in others if _entries(i, state.sheet.labels) > MOST_TEXTS_IN_VIEW]
    spanned = np.ptp(box_around(np.array([each.box for each in (outer, *blocks)])), axis=0)
    if (spanned < LEAST_SPAN * size).any() or len(partners) > 1 + len(blocks):
        return nothing
    a, b = state.tree.query(state.shapes, "dwithin", state.reach)
    linking = state.kept.copy()
    arrowed = state.tree.query(shapely.points(np.reshape(tips, (-1, 2))), "dwithin", state.reach)[1]
    linking[arrowed] &= (extents[arrowed] > LEAST_SPAN * outer.size).any(1)
    both = linking[a] & linking[b]
    label = np.unique(components(len(nothing), a[both], b[both]), return_inverse=True)[1]
    large = (np.ptp(group_boxes(state.boxes, label), axis=1) > LEAST_SPAN * outer.size).all(1)
    frame = large[label] & state.kept
    if not frame.any() or frame.sum() == state.kept.sum() or _is_outline(frame, state, tips):
        return nothing
    # Lettering that was saved as strokes may touch the frame
    long = frame & (extents.max(1) > LETTER * size.max())
    long_strokes = [state.strokes[i] for i in np.flatnonzero(long)]
    ruled = long.any() and upright_share(long_strokes) > LEAST_RULED_SHARE
    ruled = ruled and state.lengths[long].sum() > 2 * LEAST_SPAN * outer.size.sum()
    for block in blocks:
        frame |= inside(state.boxes.mean(1), block.box + [[-state.reach], [state.reach]])
    # In a picture, the remains of lettering on a title block may pass for dashes
    allowed = (1 - LEAST_RULED_SHARE) * state.lengths[long].sum() * state.sheet.traced
    ruled = ruled and state.lengths[long & ~state.solid].sum() <= allowed
    return frame & state.kept if ruled else nothing


def _is_outline(frame: Bools, state: AnnotationState, tips: Sequence[Floats]) -> bool:
    """Whether a supposed frame is a plate: it is dimensioned, or has only a thickness note."""
    box, sheet = box_around(state.boxes[frame]), state.sheet
    room = box + 2 * state.reach * np.array([[-1], [1]])
    ends = (end for each in sheet.dimensions if each.ends is not None for end in each.ends)
    points = [*tips, *ends]
    beside = np.reshape(points, (-1, 2))
    beside = beside[~inside(beside, room)]
    if (np.abs(beside[:, None] - box) < 2 * state.reach).any(0).all(0).any():
        return True
    titles = [
        x for x in sheet.labels if inside(x.point[None], box)[0] and not stated_thickness(x.text)
    ]
    noted = any(stated_thickness(label.text) for label in sheet.labels)
    return noted and not titles and not any(inside(np.reshape(points, (-1, 2)), box))


def is_table(island: Island, labels: Sequence[Label]) -> bool:
    """Whether an island is ruled lines around words."""
    if _entries(island, labels) < LEAST_ENTRIES:
        return False
    has_hidden = any(stroke.hidden for stroke in island.strokes)
    return upright_share(island.strokes) > LEAST_RULED_SHARE and not has_hidden


def _entries(island: Island, labels: Sequence[Label]) -> int:
    words = [label.point for label in labels if sum(map(str.isalpha, label.text)) > 1]
    return int(inside(np.reshape(words, (-1, 2)), island.box).sum())
