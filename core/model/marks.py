"""How what a solid leaves over is marked, alike in the preview and in Blender."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Floats
from .statements import Statement

# In sRGB. Those of the four kinds of line stay apart for colour-blind readers too.
COLOURS = {
    "missing": (214, 40, 40),
    "extra": (160, 70, 200),
    "wrong_style": (235, 135, 0),
    "omission": (0, 130, 210),
    "broken": (255, 90, 170),
    "not understood": (205, 190, 0),
    "conflict": (30, 170, 70),
}
_POINTER_SIZE = 0.02  # of the part's diagonal: the size of the mark on a note or a callout


def pointer(statement: Statement, diagonal: float) -> Floats:
    """The (n, 2) line that marks a statement. A lone point gets a diamond round it."""
    if len(statement.points) > 1:
        return statement.points
    diamond = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)])
    return statement.points + _POINTER_SIZE * diagonal * diamond
