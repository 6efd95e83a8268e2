"""Patches of plotted PDF sheets, whose lines are labelled by the reader of vector drawings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import choice, choices, random, uniform

import cv2
import numpy as np
import pypdfium2
from canvas import FINE, SIDE, Canvas, spread, way
from pypdfium2 import raw

from three_view.core import Settings, ThreeViewError
from three_view.core.evidence.roles import annotate
from three_view.core.model.clock import Clock
from three_view.core.model.sheet import CENTRE, DIMENSION, HATCHING, THIN_LINES, THREAD
from three_view.core.model.stroke import Stroke
from three_view.core.read import read_sheet

ANNOTATION = (CENTRE, DIMENSION, HATCHING, THIN_LINES, THREAD)
DOTS_PER_INCH = (110, 280)
ARROWHEAD = 13  # points: a shorter stroke of a dimension may be the side of one
WIDEST_PEN = 4.5  # pixels
UNSURE_WIDTH = 7  # pixels around a line of another role, in which nothing is taught


@dataclass(frozen=True, eq=False)
class Plot:
    """A page, and its lines in points from its upper left corner."""

    page: pypdfium2.PdfPage
    lines: dict[str, list[np.ndarray]]  # by kind: edge, hidden, thin, or unsure
    pen: float  # of the edges, in points


def plots_in(folder: Path) -> Iterator[Plot]:
    """The first page of each PDF whose roles can be read, and lie where they are drawn."""
    for path in sorted(folder.glob("*.[pP][dD][fF]")):
        try:
            read = annotate(read_sheet(path, Settings(), Clock()), Clock(), may_be_framed=True)
        except ThreeViewError:
            continue
        sheet, page = read.sheet, pypdfium2.PdfDocument(path)[0]
        if sheet.traced or read.breaks or not sheet.dimensions or not sheet.strokes:
            continue
        for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):  # whose edges have no labels
            raw.FPDFPageObj_SetIsActive(image.raw, False)
        kinds: dict[str, list[Stroke]] = {"edge": [], "hidden": [], "thin": [], "unsure": []}
        for stroke in sheet.strokes:
            kinds["hidden" if stroke.hidden else "edge"].append(stroke)
        for role, strokes in sheet.marks.items():
            for stroke in strokes:
                barb = role == DIMENSION and np.ptp(stroke.points, axis=0).max() < ARROWHEAD
                kinds["thin" if role in ANNOTATION and not barb else "unsure"].append(stroke)
        paper = np.reshape(page.get_bbox(), (2, 2)) @ sheet.to_file[:, :2]
        corner = paper[:, 0].min(), paper[:, 1].max()
        lines = {k: [(each.points - corner) * (1, -1) for each in own] for k, own in kinds.items()}
        if lines["edge"]:
            yield Plot(page, lines, float(np.median(sheet.widths)))


def patch(plots: list[Plot]) -> tuple[Canvas, np.ndarray]:
    """A patch around some line of a part, and the mask of its pixels that have no sure label."""
    plot = choices(plots, [1 + 2 * bool(each.lines["hidden"]) for each in plots])[0]
    line = choice(choice([plot.lines["edge"], plot.lines["hidden"] or plot.lines["edge"]]))
    zoom = min(spread(*DOTS_PER_INCH) / 72, WIDEST_PEN / max(plot.pen, 0.01))
    x, y = zoom * way(choice([0, 0, 0, 1, 2, 3]) * np.pi / 2 + choice([0, uniform(-0.02, 0.02)]))
    turn = np.array([(x, y), (-y, x)])
    shift = np.random.uniform(0.3, 0.7, 2) * SIDE - choice(line) @ turn
    canvas, unsure = Canvas(), np.zeros((SIDE, SIDE), np.uint8)
    canvas.pens["thin"] = max(0.8, zoom * plot.pen / 2)
    canvas.shades = {"edge": float(plot.pen * zoom > 2.5)}  # only heavy plots survive a threshold
    samples = FINE if random() < 0.4 and plot.pen * zoom > 1.5 else 1
    ink = _rendered(plot.page, np.vstack([turn, shift]) * samples, SIDE * samples)
    canvas.layers["ink"] = cv2.resize(ink, (SIDE * FINE,) * 2, interpolation=cv2.INTER_NEAREST)
    for kind, own in plot.lines.items():
        placed = [points @ turn + shift - 0.5 for points in own]
        if kind == "unsure":
            whole = [points.round().astype(np.int32) for points in placed]
            cv2.polylines(unsure, whole, False, 255, UNSURE_WIDTH)
        else:
            canvas.mark(placed, kind)
    return canvas, unsure


def _rendered(page: pypdfium2.PdfPage, affine: np.ndarray, side: int) -> np.ndarray:
    """A square of ink, under a (3, 2) map from the page."""
    grey = np.full((side, side), 255, np.uint8)
    bitmap = raw.FPDFBitmap_CreateEx(side, side, raw.FPDFBitmap_Gray, grey.ctypes.data, side)
    matrix, window = raw.FS_MATRIX(*affine.ravel()), raw.FS_RECTF(0, 0, side, side)
    raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page, matrix, window, raw.FPDF_GRAYSCALE)
    raw.FPDFBitmap_Destroy(bitmap)
    return 255 - grey
