"""From sheets to drawings: find the views, name them and make them agree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..clock import Clock
from ..drawing import Drawing
from ..errors import LayoutError
from ..read.sheet import MILLIMETRES, Sheet
from ..settings import Settings
from .grid import find_grid
from .islands import find_islands
from .register import register
from .strokes import box_around, boxes_of, diagonal_of
from .tidying import tidy
from .unfolding import front_of, unfold

__all__ = ["arrange", "tidy"]


def arrange(sheets: Sequence[Sheet], settings: Settings, clock: Clock) -> tuple[Drawing, ...]:
    """Every plausible reading of one sheet, or of one sheet per view, likeliest first."""
    sheet = sheets[0]
    boxes = boxes_of(sheet.strokes)
    grid = find_grid(
        find_islands(sheet.strokes, boxes, 1e-3 * diagonal_of(box_around(boxes))), clock
    )
    if grid is None:
        raise LayoutError("The drawing has only one view. Add a second one in line with it.")
    cells = list(grid.views)
    corner = max(cells, key=lambda a: sum(abs(a[0] - c) + abs(a[1] - r) == 1 for c, r in cells))
    angle = "first" if len(cells) > 2 and (corner[0], corner[1] + 1) not in cells else "third"
    cameras = unfold(cells, front_of(cells, angle), angle)
    factor, count = sheet.millimetres, len(cells)
    views = register(
        list(grid.views.values()),
        [cameras[c] for c in cells],
        [factor] * count,
        [sheet.to_file] * count,
    )
    return (replace(tidy(views, settings, clock), angle=angle, set_aside=sheet.set_aside),)
