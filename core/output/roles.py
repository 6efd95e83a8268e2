"""The part of a preview that shows what each line of a sheet was taken for."""

from __future__ import annotations

import numpy as np
import shapely

from ..geometry.arrays import Floats
from ..geometry.strokes.maps import composed, inverse, placed
from ..geometry.strokes.regions import polygons_in, region_in
from ..model.drawing import Drawing
from ..model.sheet import BREAK, CENTRE, CUTTING, DIMENSION, HATCHING, THREAD, Sheet
from .canvas import Canvas, Colour
from .lettering import lettering

_TEXT = 10.0  # pixels
_ASIDE = "set aside"
_COLOURS: dict[str, Colour] = {
    "dimensions": (70, 150, 200),
    "callouts": (0, 150, 110),
    "centre": (225, 130, 160),
    "cuts": (200, 90, 0),
    "hatched": (240, 205, 130),
    "threads": (130, 100, 200),
    _ASIDE: (196, 201, 208),
}
_ROLES = {
    DIMENSION: "dimensions",
    "dimensions": "dimensions",
    "leaders": "callouts",
    CENTRE: "centre",
    CUTTING: "cuts",
    BREAK: "cuts",
    HATCHING: "hatched",
    THREAD: "threads",
}


def draw_roles(canvas: Canvas, drawing: Drawing, sheet: Sheet, fit: Floats, key: Floats) -> None:
    """Draw a sheet but for its views under the map `fit`, with a key that starts at a point."""
    chains: dict[str, list[Floats]] = {name: [] for name in _COLOURS}
    boxes = []
    for view in drawing.views:
        place = composed(fit, composed(inverse(sheet.to_file), view.to_file))
        boxes.append(np.sort(placed(np.outer((0, 1), drawing.size[view.across]), place), axis=0))
        hatched = region_in([placed(ring, place) for ring in view.facts.hatching])
        for part in polygons_in(hatched):
            x, y = np.mgrid[
                tuple(slice(int(a), int(b) + 1) for a, b in np.reshape(part.bounds, (2, 2)).T)
            ]
            within = shapely.contains_xy(part, x + 0.5, y + 0.5)
            canvas.pixels[y[within], x[within]] = _COLOURS["hatched"]
            chains["hatched"].append(np.array(part.exterior.coords))
        chains["cuts"] += [placed(line.points, place) for line in view.facts.cutting_lines]
        ring = 4 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)])
        chains["callouts"] += [placed(each.tip, place) + ring for each in view.facts.leaders]
    for role, strokes in sheet.marks.items():
        chains[_ROLES.get(role, _ASIDE)] += [placed(stroke.points, fit) for stroke in strokes]
    for points in (placed(stroke.points, fit) for stroke in sheet.strokes):
        if not any(((points > low - 2) & (points < high + 2)).all() for low, high in boxes):
            chains[_ASIDE].append(points)
    for name in reversed(chains):
        canvas.polylines(chains[name], _COLOURS[name], 1.0)
    for name in (name for name in chains if chains[name]):
        canvas.polylines([key + np.array([[0, 0.5], [1.4, 0.5]]) * _TEXT], _COLOURS[name], 3.0)
        letters = lettering(name, key + (2 * _TEXT, 0), _TEXT)
        canvas.polylines(letters, _COLOURS[_ASIDE if name == _ASIDE else name], 1.3)
        key = np.array([np.vstack(letters)[:, 0].max() + 1.6 * _TEXT, key[1]])
