"""SVG, as a viewer shows it."""

from __future__ import annotations

import math
import re

import numpy as np

from ...geometry.arrays import Floats
from ...model.clock import Clock
from ...model.sheet import Sheet
from ...settings import Settings
from ..builder import SheetBuilder
from ..display.items import Hint
from ..display.regions import Region, box_region
from ..painter import INVISIBLE, WHITE, Brush, Painter
from .css import Properties
from .file import File, tag_of
from .images import with_pictures
from .text import draw_text, spans_of, with_font
from .tree import Node, Tree
from .values import UNITS, Ruler, colour_of, fitted, opacity_of, transform_of, view_box_of

COARSEST_GRID = 0.05  # mm on paper: a coarser grid is the design's, not rounding; tuned
ROUNDED_END_SHARE = 0.99  # on the grid: a program rounds all its coordinates, or none
# The mark of the exporting program -> its pixels in an inch. The first that fits wins.
_PIXELS_PER_INCH = {
    r"inkscape:version=.0\.([1-8]|9[01])": 90,
    r"inkscape:version=": 96,  # it keeps the comments of the program before it
    r"<!--\s*Generator: Adobe Illustrator": 72,
}


def read(data: bytes, settings: Settings, clock: Clock) -> Sheet:
    """The shapes and the text, in the root's user units with y turned upward."""
    tree = Tree(File(data), clock)
    style = tree.cascade.in_place(tree.file.root)
    background = style.get("background-color") or style.get("background")
    paint = colour_of(background) if background and "url" not in background else None
    sheet = _sheet(tree, style, paint.colour if paint and paint.opacity == 1 else WHITE)
    if not sheet.strokes and INVISIBLE in sheet.set_aside and not paint:  # meant for a dark window
        return _sheet(tree, style, 0)
    return sheet


def _sheet(tree: Tree, style: Properties, paper: int) -> Sheet:
    builder = SheetBuilder(tree.clock)
    dpi = next((n for mark, n in _PIXELS_PER_INCH.items() if re.search(mark, tree.file.text)), 96)
    ruler, to_sheet, page, size = _page(style, 25.4 / dpi)
    matrix = to_sheet @ transform_of(style, ruler)
    opacity = opacity_of(style.get("opacity"))
    root = Node(tree.file.root, style, with_font(ruler, style), matrix, page, opacity)
    painter = Painter(builder, page, paper)
    images: list[Node] = []
    for node in tree.leaves(tree.clipped(root)):
        builder.clip, builder.hint, tag = node.clip, node.hint, tag_of(node.element)
        if not node.shows:
            builder.set_aside[INVISIBLE] += 1
        elif tag == "text":
            spans = spans_of(node.element, node.style, node.ruler, tree.cascade)
            draw_text(spans, node.matrix, builder)
        elif tag in ("image", "foreignObject"):
            builder.set_aside["images"] += 1
            images += [node] * (tag == "image")
        else:
            if any("url" in node.style.get(key, "") for key in ("marker-start", "marker-end")):
                builder.hint = Hint("marker", "dimensions")
            painter.paint(node.outline(), _brush(node, tree, builder, ruler.pixel / size))
    units = {**UNITS, "px": ruler.pixel}
    unit = next((n for n, mm in units.items() if math.isclose(mm, size, rel_tol=1e-4)), "")
    size = units.get(unit, size)
    if size == ruler.pixel and not re.search(r"\d(mm|cm|in|pt|pc)", style.get("width", "")):
        unit = "px"
        builder.notes.append(
            f"The SVG is measured in pixels, which were taken as {dpi} to the inch."
        )
    grids = [step for step in (1.0, 0.1, 0.01) if step * size < COARSEST_GRID]
    to_file = np.linalg.inv(to_sheet)[:2]
    sheet = builder.sheet(
        unit or f"{size:.6g} mm", size, to_file, builder.rounding(grids, ROUNDED_END_SHARE)
    )
    return with_pictures(sheet, images, tree.clock)


def _page(style: Properties, pixel: float) -> tuple[Ruler, Floats, Region | None, float]:
    """The root's ruler, its (3, 3) map to the sheet, the page, and the millimetres in a unit."""
    box = view_box_of(style)
    width, height = (Ruler(pixel).length(style.get(side)) for side in ("width", "height"))
    if box:
        width = width or height * box[2] / box[3] or box[2]
        height = height or width * box[3] / box[2]
    if min(width, height) <= 0:
        return Ruler(pixel), np.diag([1.0, -1.0, 1.0]), None, pixel
    fit = fitted(style, width, height)
    to_sheet = np.diag([1.0, -fit[1, 1] / fit[0, 0], 1.0])
    page = box_region(0, 0, width, height, to_sheet @ np.linalg.inv(fit))
    viewport = (box[2], box[3]) if box else (width, height)
    return Ruler(pixel, viewport), to_sheet, page, pixel * fit[0, 0]


def _brush(node: Node, tree: Tree, builder: SheetBuilder, pixel: float) -> Brush:
    """How an element is stroked and filled. `pixel` is a pixel's size on the sheet."""
    style, ruler = node.style, node.ruler
    scaled = style.get("vector-effect") != "non-scaling-stroke"
    scale = math.hypot(*node.matrix[:2, 0]) if scaled else pixel
    width, stroke = ruler.length(style.get("stroke-width"), default=1.0), tree.paint(node, "stroke")
    hairline = style.get("-inkscape-stroke") == "hairline"
    if stroke and width <= 0 and not hairline:
        builder.set_aside[INVISIBLE] += 1
        stroke = None
    return Brush(
        stroke,
        tree.paint(node, "fill") if tag_of(node.element) != "line" else None,
        max(width, 0.0) * scale,
        [dash * scale for dash in ruler.lengths(style.get("stroke-dasharray", ""))],
        style.get("fill-rule") == "evenodd",
        style.get("stroke-linecap", "butt") != "butt",
    )
