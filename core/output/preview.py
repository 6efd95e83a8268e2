"""A picture of a drawing, with its roles and faults in colour, beside its solid."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..compare.lines import Edges, Fault, project, sound_strokes
from ..errors import ThreeViewError
from ..geometry.arrays import Floats, unit
from ..geometry.mesh import Mesh
from ..model.drawing import Drawing
from ..model.marks import COLOURS, pointer
from ..model.sheet import Sheet
from ..model.statements import Statement
from ..model.stroke import Stroke
from ..strokes.maps import composed, inverse, placed
from .canvas import Canvas
from .placing import frames, standard_places
from .roles import MOST_LABELS, draw_legend, draw_roles, write_label

_SIZE = (1600, 860)  # pixels, like the next five
_DRAWING_BOX = np.array([[50, 95], [820, 815]])
_SHEET_BOX = np.array([[20, 85], [850, 845]])
_SOLID_BOX = np.array([[925, 80], [1545, 780]])
_PAPER_WIDTH = 870  # the solid's backdrop starts here
_DASH_PITCH, _TEXT_SIZE = 10.0, 12.0
_TILE_SHARES = np.array([[0.01], [0.99]])  # of its tile: where a page starts and ends

_PAPER, _BACKDROP, _METAL = (255, 255, 255), (240, 243, 247), (164, 190, 218)
_INK, _FAINT = (24, 30, 40), (104, 114, 130)
_LEGEND = {
    "missing": "missing",
    "extra": "extra",
    "wrong_style": "wrong style",
    "omission": "omitted",
    "broken": "not met",
    "not understood": "not understood",
}
# A caption -> the direction towards the viewer. The first is the usual one: front, right, above.
_VIEWPOINTS = {
    "": (0.62, -0.9, 0.62),
    "from behind": (-0.62, 0.9, 0.62),
    "from below": (0.62, -0.9, -0.62),
}
_OTHER_VIEWPOINT_GAIN = 1.15  # times the usual one's length of lines, to be chosen
_LIGHT = unit(np.array([-0.35, 0.7, 0.62]))  # in the picture: over the viewer's left shoulder


def write_preview(
    drawing: Drawing,
    mesh: Mesh | None,
    faults: Sequence[Fault],
    omissions: Sequence[Fault],
    path: Path | str,
    statements: Sequence[Statement] = (),
) -> None:
    """Write a PNG of the views and the shaded solid. Statements that are not met are marked."""
    canvas = Canvas(*_SIZE, _PAPER)
    canvas.pixels[:, _PAPER_WIDTH:] = _BACKDROP
    _draw_views(canvas, drawing, faults, omissions, statements)
    if mesh is not None and len(mesh.triangles):
        _draw_solid(canvas, mesh)
    else:
        canvas.text("no solid", _SOLID_BOX.mean(0), 2 * _TEXT_SIZE, _FAINT, centred=True)
    try:
        canvas.save(path)
    except OSError as error:
        raise ThreeViewError(f"{path} cannot be written: {error.strerror}.") from error


def _fit(points: Floats, box: Floats) -> Floats:
    """The (2, 3) map that centres (n, 2) points in a box, as large as they fit."""
    low, high = points.min(0), points.max(0)
    scale = (np.ptp(box, axis=0) / np.maximum(high - low, 1e-9)).min()
    return np.c_[scale * np.eye(2), box.mean(0) - scale * (low + high) / 2]


def write_page(sheet: Sheet, path: Path | str) -> None:
    """Write a PNG of a page as it was read, for one that has no views."""
    canvas = Canvas(_PAPER_WIDTH, _SIZE[1], _PAPER)
    fit = _fit(_points_of(sheet), _SHEET_BOX)
    for hidden in (False, True):
        chains = [placed(s.points, fit) for s in _strokes_of(sheet) if s.hidden == hidden]
        canvas.polylines(chains, _INK, 1.0, _DASH_PITCH * hidden)
    for label in sheet.labels[:MOST_LABELS]:
        write_label(canvas, label, fit, _INK)
    canvas.save(path)


def _strokes_of(sheet: Sheet) -> list[Stroke]:
    return [stroke for own in (sheet.strokes, *sheet.marks.values()) for stroke in own]


def _points_of(sheet: Sheet) -> Floats:
    """(n, 2) points that span a sheet's lines and texts."""
    texts = (each.point + np.outer((-1, 1), (each.width / 2, each.height)) for each in sheet.labels)
    return np.vstack([*(stroke.points for stroke in _strokes_of(sheet)), *texts])


def _draw_pages(canvas: Canvas, drawing: Drawing) -> dict[str, Floats]:
    """Draw the annotation of each page, if there is any. Gives each view's map to the canvas."""
    if not any(sheet.marks or sheet.hatches for sheet in drawing.pages):
        places = standard_places(drawing)
        fit = _fit(frames(drawing, places).reshape(-1, 2), _DRAWING_BOX)
        return {name: composed(fit, place) for name, place in places.items()}
    count, places, roles = len(drawing.pages), {}, set()
    points = list(map(_points_of, drawing.pages))
    width, height = np.ptp(points[0], axis=0)
    columns = max(range(1, count + 1), key=lambda n: min(height / n, width / math.ceil(count / n)))
    tile = np.ptp(_SHEET_BOX, axis=0) / (columns, math.ceil(count / columns))
    for index, sheet in enumerate(drawing.pages):
        row, column = divmod(index, columns)
        corner = _SHEET_BOX[[0, 1], [0, 1]] + tile * (column, -row - 1)
        fit = _fit(points[index], corner + tile * _TILE_SHARES)
        own = replace(drawing, views=tuple(view for view in drawing.views if view.page == index))
        roles |= draw_roles(canvas, own, sheet, fit)
        to_canvas = composed(fit, inverse(sheet.to_file))
        places |= {view.name: composed(to_canvas, view.to_file) for view in own.views}
    draw_legend(canvas, roles, np.array([_DRAWING_BOX[0, 0], 4.2 * _TEXT_SIZE]))
    return places


def _draw_views(
    canvas: Canvas,
    drawing: Drawing,
    faults: Sequence[Fault],
    omissions: Sequence[Fault],
    statements: Sequence[Statement],
) -> None:
    places = _draw_pages(canvas, drawing)
    sound = [(view.name, s) for view in drawing.views for s in sound_strokes(view, faults)]
    for hidden, colour, width in ((True, _FAINT, 1.2), (False, _INK, 1.9)):
        chains = [placed(s.points, places[name]) for name, s in sound if s.hidden == hidden]
        canvas.polylines(chains, colour, width, _DASH_PITCH * hidden)
    for view, (corner, _) in zip(drawing.views, frames(drawing, places), strict=True):
        name = f"{view.name} section" if view.cuts else view.name
        canvas.text(name, corner - (0, 1.8 * _TEXT_SIZE), _TEXT_SIZE, _INK)
    marks: list[tuple[str | None, str, Floats, bool]]
    marks = [(f.kind, f.view, f.points, f.hidden) for f in faults]
    marks += [("omission", f.view, f.points, f.hidden) for f in omissions]
    marks += [(s.state, s.view, pointer(s, drawing.diagonal), False) for s in statements]
    key = np.array([_DRAWING_BOX[0, 0], 2 * _TEXT_SIZE])
    for kind, words in _LEGEND.items():
        if not (own := [mark[1:] for mark in marks if mark[0] == kind]):
            continue
        for dashed in (True, False):
            chains = [placed(each, places[view]) for view, each, hidden in own if hidden == dashed]
            canvas.polylines(chains, COLOURS[kind], 3.0, 1.2 * _DASH_PITCH * dashed)
        swatch = key + np.array([[0, _TEXT_SIZE / 2], [24, _TEXT_SIZE / 2]])
        canvas.polylines([swatch], COLOURS[kind], 3.0)
        canvas.text(words, key + np.array([32, 0]), _TEXT_SIZE, _INK)
        key[0] += 44 + 0.9 * _TEXT_SIZE * len(words)


def _best_viewpoint(edges: Edges) -> tuple[str, Floats, Floats]:
    """The caption, the (3, 3) frame and the visible segments of the viewpoint that shows most."""
    found = []
    for caption, direction in _VIEWPOINTS.items():
        towards = unit(np.array(direction))
        right = unit(np.cross([0, 0, 1], towards))
        frame = np.array([right, np.cross(towards, right), towards])
        lines = project(edges, frame)
        ends = lines.ends[lines.needed & ~lines.hidden]
        shown = np.linalg.norm(np.diff(ends, axis=1), axis=2).sum()
        found.append((shown / _OTHER_VIEWPOINT_GAIN if caption else shown, (caption, frame, ends)))
    return max(found, key=lambda entry: entry[0])[1]


def _draw_solid(canvas: Canvas, mesh: Mesh) -> None:
    edges = Edges.of(mesh)
    caption, frame, visible = _best_viewpoint(edges)
    canvas.text(caption, np.array([_SOLID_BOX[0, 0], 2 * _TEXT_SIZE]), _TEXT_SIZE, _FAINT)
    points = mesh.vertices @ frame.T
    fit = _fit(points[:, :2], _SOLID_BOX)
    corners = np.c_[placed(points[:, :2], fit), points[:, 2]][mesh.triangles]
    normals = unit(edges.corner_normals @ frame.T)
    light = 0.58 + 0.38 * (normals @ _LIGHT).clip(-0.2) + 0.2 * normals[..., 2].clip(0)
    gleam = 30 * (normals @ unit(_LIGHT + np.array([0, 0, 1]))).clip(0) ** 12
    canvas.triangles(corners, light[..., None] * _METAL + gleam[..., None])
    canvas.polylines(placed(visible, fit), _INK, 1.6)
