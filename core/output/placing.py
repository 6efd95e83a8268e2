"""Where the views of a drawing stand on a fresh sheet."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Floats
from ..model.drawing import Drawing, standard_name
from ..strokes.maps import placed

_VIEW_GAP_SHARE = 0.25  # of the part's longest side
# name -> (the signs of u and v on the sheet, the column and row in third-angle projection)
_PLACES = {
    "front": ((1, 1), (0, 0)),
    "top": ((1, 1), (0, 1)),
    "bottom": ((1, -1), (0, -1)),
    "right": ((1, 1), (1, 0)),
    "left": ((-1, 1), (-1, 0)),
    "back": ((-1, 1), (2, 0)),
}


def standard_places(drawing: Drawing) -> dict[str, Floats]:
    """For each view, the (2, 3) map from (u, v, 1) to a sheet in mm, around the front view."""
    width, depth, height = drawing.size
    gap, turn = _VIEW_GAP_SHARE * drawing.size.max(), -1 if drawing.angle == "first" else 1
    pitch = (np.array([width, height]) + depth) / 2 + gap
    places, further = {}, 0
    for view in drawing.views:
        signs, slot = _PLACES[standard_name(view.axis, view.side)]
        middle = turn * pitch * slot
        if view.name not in _PLACES:  # further views from one side stand in a row of their own
            longest = drawing.size.max() + gap
            middle, further = np.array([further * longest, -pitch[1] - longest]), further + 1
        shift = middle - drawing.size[view.across] / 2 * signs
        places[view.name] = np.c_[np.diag(signs), shift]
    return places


def frames(drawing: Drawing, places: dict[str, Floats]) -> Floats:
    """(views, 2, 2) the lowest and highest corner of the part in each view, on the sheet."""
    corners = [
        placed(np.outer([0, 1], drawing.size[v.across]), places[v.name]) for v in drawing.views
    ]
    return np.sort(corners, axis=1)
