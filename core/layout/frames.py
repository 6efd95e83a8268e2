"""The frame around a sheet, with the title block that hangs on it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.arrays import Bools, components
from ..read.sheet import Label
from .desk import Desk
from .islands import Island, find_islands
from .strokes import box_around, group_boxes, inside, upright_share

SPAN = 0.8  # of the sheet's width and height, that a frame spans at least
LETTER = 0.03  # of the sheet's size: no letter is larger
RULED = 0.9  # of their length, that the lines of a frame or table run along x or y
ALIKE = 0.01  # of their size: two islands as wide or as high as each other are views, not a frame
LEAST_ENTRIES = 3  # pieces of text in a table


def find_frame(desk: Desk) -> Bools:
    """Which strokes belong to a ruled border around everything else, or hang on it."""
    nothing = np.zeros(len(desk.kept), bool)
    size = np.ptp(box_around(desk.boxes[desk.kept]), axis=0)
    extents = desk.boxes[:, 1] - desk.boxes[:, 0]
    if not (extents[desk.kept] > size * SPAN / 4).any(0).all():
        return nothing
    islands = find_islands(desk.remaining(), desk.boxes[desk.kept], desk.reach)
    outer = max(islands, key=lambda island: float(island.size.prod()))
    partners = [i for i in islands if (np.abs(i.size - outer.size) < ALIKE * outer.size).any()]
    if (outer.size < SPAN * size).any() or len(partners) > 1:
        return nothing
    a, b = desk.tree.query(desk.shapes, "dwithin", desk.reach)
    both = desk.kept[a] & desk.kept[b]
    label = np.unique(components(len(nothing), a[both], b[both]), return_inverse=True)[1]
    large = (np.ptp(group_boxes(desk.boxes, label), axis=1) > SPAN * outer.size).all(1)
    frame = large[label] & desk.kept
    if not frame.any() or frame.sum() == desk.kept.sum():
        return nothing
    # Lettering that was saved as strokes may touch the frame
    long = frame & (extents.max(1) > LETTER * size.max())
    ruled = long.any() and upright_share([desk.strokes[i] for i in np.flatnonzero(long)]) > RULED
    ruled = ruled and desk.lengths[long].sum() > 2 * SPAN * outer.size.sum()
    return frame if ruled and desk.solid[long].all() else nothing


def is_table(island: Island, labels: Sequence[Label]) -> bool:
    """Whether an island is ruled lines around words."""
    words = [label.point for label in labels if sum(map(str.isalpha, label.text)) > 1]
    if inside(np.reshape(words, (-1, 2)), island.box).sum() < LEAST_ENTRIES:
        return False
    return upright_share(island.strokes) > RULED and not any(s.hidden for s in island.strokes)
