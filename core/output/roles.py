"""The part of a preview that shows what each line of a sheet was taken for."""

from __future__ import annotations

import numpy as np
import shapely

from ..geometry.arrays import Floats, unit
from ..geometry.profiles import left_of
from ..geometry.regions import polygons_in, region_in
from ..model.drawing import Drawing
from ..model.sheet import BREAK, CENTRE, CUTTING, DIMENSION, HATCHING, THREAD, Label, Sheet
from ..strokes.maps import composed, inverse, placed
from .canvas import Canvas, Colour

_TEXT_SIZE = 10.0  # pixels
MOST_LABELS, _MOST_CHARACTERS = 500, 60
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


def draw_roles(canvas: Canvas, drawing: Drawing, sheet: Sheet, fit: Floats) -> set[str]:
    """Draw all of a sheet except its views, under the map `fit`. Gives the roles that it has."""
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
    written = _write_text(canvas, chains, sheet, fit)
    for role, strokes in sheet.marks.items():
        chains[_ROLES.get(role, _ASIDE)] += [placed(stroke.points, fit) for stroke in strokes]
    for points in (placed(stroke.points, fit) for stroke in sheet.strokes):
        if not any(((points > low - 2) & (points < high + 2)).all() for low, high in boxes):
            chains[_ASIDE].append(points)
    for name in reversed(chains):
        canvas.polylines(chains[name], _COLOURS[name], 1.0)
    return written | {name for name in chains if chains[name]}


def draw_legend(canvas: Canvas, roles: set[str], key: Floats) -> None:
    """Name the colours of some roles, in a row that starts at `key`."""
    for name in (name for name in _COLOURS if name in roles):
        canvas.polylines([key + np.array([[0, 0.5], [1.4, 0.5]]) * _TEXT_SIZE], _COLOURS[name], 3.0)
        width = canvas.text(name, key + (2 * _TEXT_SIZE, 0), _TEXT_SIZE, _COLOURS[name])
        key = key + (width + 3.6 * _TEXT_SIZE, 0)


def write_label(canvas: Canvas, label: Label, fit: Floats, colour: Colour) -> None:
    """Write one text of a sheet."""
    height = min(label.height * fit[0, 0], 3 * _TEXT_SIZE)
    if label.width:  # a condensed font
        height = min(height, 1.2 * label.width * fit[0, 0] / max(len(label.text), 1))
    text, middle = label.text[:_MOST_CHARACTERS], placed(label.point, fit)
    canvas.text(text, middle, height, colour, label.angle, centred=True)


def _write_text(
    canvas: Canvas, chains: dict[str, list[Floats]], sheet: Sheet, fit: Floats
) -> set[str]:
    """Write the sheet's text, and return the roles that it has.

    Dimensions that a file has as data, and not as lines, get their lines in `chains`.
    """
    written = set()
    called = " ".join(leader.text for leader in sheet.leaders).split()
    figures = {dimension.text for dimension in sheet.dimensions}
    for label in sheet.labels[:MOST_LABELS]:
        name = "callouts" if set(label.text.split()) <= set(called) else _ASIDE
        name = "dimensions" if label.text in figures else name
        written.add(name)
        write_label(canvas, label, fit, _COLOURS[name])
    for dimension in sheet.dimensions if DIMENSION not in sheet.marks else ():
        if dimension.ends is not None:
            ends = placed(dimension.ends, fit)
            step = unit(ends[1] - ends[0]) * np.sign((ends[1] - ends[0]).sum())
            tick = left_of(step) * _TEXT_SIZE / 2
            chains["dimensions"] += [ends, *(np.array([end - tick, end + tick]) for end in ends)]
            figure = f"{dimension.prefix}{dimension.stated:g}"
            middle, angle = ends.mean(0) + 2 * tick, np.arctan2(*step[::-1])
            canvas.text(figure, middle, _TEXT_SIZE, _COLOURS["dimensions"], angle, centred=True)
    return written
