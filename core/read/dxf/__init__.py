"""Reading a DXF of R12 or later, and choosing between its model space and its layouts."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...errors import ReadError
from ...model.clock import Clock
from ...model.sheet import Label, Sheet
from ...notation.notes import is_about_shape
from ...settings import Settings
from ..builder import SheetBuilder
from ..display.names import has_views
from ..display.visibility import CLIPPED
from ..limits import LONGEST_NAME
from .borders import bordered_sheets
from .clips import viewports_of
from .file import load, unit_of
from .space import draw_space


def read(data: bytes, settings: Settings, clock: Clock) -> Sheet:
    """The drawing in a DXF file."""
    return sheet_of(load(data, clock), clock, settings.page)


def sheet_of(document: Any, clock: Clock, page: int = 1) -> Sheet:
    """The drawing in an ezdxf document. Frozen layers are read only if nothing else is there."""
    sheet = _page(document, page, clock, thaw=False)
    if not sheet.strokes and (thawed := _page(document, page, clock, thaw=True)).strokes:
        note = "Every layer is frozen or off, so all were read."
        return replace(thawed, notes=(*thawed.notes, note))
    return sheet


def _page(document: Any, page: int, clock: Clock, thaw: bool) -> Sheet:
    """The pages are the layouts in use if one is chosen, and else the model's bordered sheets."""
    layouts = [document.layouts.get(name) for name in document.layouts.names_in_taborder()]
    layouts = [layout for layout in layouts if not layout.is_modelspace and len(layout)]
    chosen, sheet = _chosen_space(document.modelspace(), layouts, clock, thaw)
    others = [each for each in layouts if each is not chosen and _has_content(each)]
    pages = bordered_sheets(sheet) if chosen.is_modelspace else [sheet, *others]
    if page > len(pages) > 1:
        raise ReadError(f"The drawing has no page {page}. Choose one up to {len(pages)}.")
    found = pages[min(page, len(pages)) - 1]
    sheet = found if isinstance(found, Sheet) else _sheet(found, clock, thaw)
    return replace(sheet, pages=len(pages))


def _chosen_space(space: Any, layouts: list[Any], clock: Clock, thaw: bool) -> tuple[Any, Sheet]:
    """The model space, unless a layout arranges the views or is alone in having them."""
    model = _sheet(space, clock, thaw)
    best, crops = (space, model), []
    for layout in sorted(layouts, key=lambda layout: not layout.is_active_paperspace):
        paper = _sheet(layout, clock, thaw)
        if has_views(paper.strokes) and (_is_set_up(layout, paper) or not has_views(model.strokes)):
            return layout, paper
        if _annotates(layout, paper, model):
            return layout, paper
        if not best[1].strokes and paper.strokes:
            best = layout, paper
        if _has_content(layout) and paper.strokes:
            crops.append((layout, paper))
    # Sheets that each crop the model show its parts one by one, though each may have one view.
    one_by_one = len(crops) > 1 and all(CLIPPED in paper.set_aside for _, paper in crops)
    return crops[0] if one_by_one else best


def _has_content(layout: Any) -> bool:
    """Whether a layout has more than the one viewport that a program gives it."""
    return len(viewports_of(layout)) > 1 or any(each.dxftype() != "VIEWPORT" for each in layout)


def _is_set_up(layout: Any, paper: Sheet) -> bool:
    """Whether somebody has set a layout up to arrange the model, or to show just a part of it."""
    viewports = viewports_of(layout)
    is_open = layout.is_active_paperspace and layout.doc.header.get("$TILEMODE", 1) == 0
    in_use = is_open or _has_content(layout)
    return (
        len(viewports) > 1
        or any(viewport.frozen_layers for viewport in viewports)
        or (in_use and CLIPPED in paper.set_aside)
        or (is_open and not viewports)
    )


def _annotates(layout: Any, paper: Sheet, model: Sheet) -> bool:
    """Whether a layout shows the whole model, with more annotation than the model space."""
    if len(viewports_of(layout)) != 1 or CLIPPED in paper.set_aside:
        return False
    said = ((*each.dimensions, *each.leaders, *_shape_notes(each)) for each in (paper, model))
    return len(next(said)) > len(next(said)) and len(paper.strokes) >= len(model.strokes)


def _shape_notes(sheet: Sheet) -> list[Label]:
    return [label for label in sheet.labels if is_about_shape(label.text)]


def _sheet(space: Any, clock: Clock, thaw: bool) -> Sheet:
    builder = SheetBuilder(clock)
    draw_space(space, builder, thaw)
    if not space.is_modelspace:
        builder.notes.append(f"The layout '{space.name[:LONGEST_NAME]}' was read.")
    scales = [viewport.get_scale() for viewport in viewports_of(space)]
    # The main views share a scale, and details are larger.
    scale = max(sorted(scales), key=lambda a: sum(abs(a / b - 1) < 1e-6 for b in scales), default=0)
    return replace(builder.sheet(*unit_of(space.doc)), on_paper=False, viewport_scale=scale)
