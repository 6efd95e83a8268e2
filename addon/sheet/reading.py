"""In the child process: make a flat sheet from files, and a drawing from the user's marks on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...core.errors import LayoutError
from ...core.evidence.roles import Annotated
from ...core.evidence.roles.scale import Ratio
from ...core.evidence.views.assembly import assemble
from ...core.evidence.views.naming import MISMATCH, mismatch
from ...core.evidence.views.one_view import lone_form
from ...core.evidence.views.page import Page, page_of
from ...core.evidence.views.readings import by_layout, from_one
from ...core.evidence.views.sections import WHOLE_VIEW
from ...core.evidence.views.size import size_of
from ...core.evidence.views.survey import figures_of, survey
from ...core.evidence.views.unfolding import UPRIGHT
from ...core.geometry.arrays import Floats
from ...core.model.clock import Clock
from ...core.model.drawing import Drawing, View
from ...core.model.facts import Assumption, Cut
from ...core.model.stroke import Stroke
from ...core.model.tolerances import SLOPPY
from ...core.read import Sheet, read_sheet
from ...core.settings import Settings
from ...core.strokes.islands import Island, find_islands
from ...core.strokes.maps import inverse, moved
from ...core.strokes.measures import box_around, boxes_of, diagonal_of, inside
from ..storage import FLAT
from . import UNNAMED, FlatSheet

GAP = 0.35  # of its diagonal: how far the sheet lies in front of the part
WITHOUT_FILE = "The file is gone, so the sheet's dimensions, notes and hatching were not read."


def flat_sheet(files: Sequence[Path], settings: Settings) -> FlatSheet:
    """The files' strokes at the part's size, side by side."""
    layers: dict[str, list[Stroke]] = {UNNAMED: []}
    left = 0.0
    for file in files:
        annotated = _page(file, settings).annotated
        size = size_of(annotated.sheet, settings, annotated.ratio)
        own = {UNNAMED: annotated.sheet.strokes, **annotated.sheet.marks}
        box = box_around(boxes_of([each for strokes in own.values() for each in strokes]))
        box, gap = box * size.factor, GAP * diagonal_of(box) * size.factor
        placing = np.c_[size.factor * np.eye(2), (left - box[0, 0], -gap - box[1, 1])]
        left += np.ptp(box[:, 0]) + gap
        for role, strokes in own.items():
            layers.setdefault(role, []).extend(moved(stroke, placing) for stroke in strokes)
    views = tuple(View(role, tuple(strokes), FLAT) for role, strokes in layers.items() if strokes)
    return FlatSheet(views, placing, size.scale, settings.page)


def _page(file: Path, settings: Settings) -> Page:
    """A file's page. A lone rectangle stays among the edges: it may be the part's outline."""
    sheet = read_sheet(file, settings, Clock())
    page = page_of(sheet, Clock(), may_be_framed=True)
    return page_of(sheet, Clock(), may_be_framed=False) if page.annotated.bare_frame else page


def drawing_of(
    marked: Sequence[View], flat: FlatSheet, files: Sequence[Path], settings: Settings
) -> Drawing:
    """The drawing that the sheet's curves make. The file gives only their annotation."""
    notes: tuple[str, ...] = ()
    given = settings
    if len(files) == 1 and files[0].is_file():
        page, back = _page(files[0], settings), inverse(flat.placing)
        if settings.scale and not page.sheet.millimetres:  # a picture without a resolution
            sheet = replace(page.sheet, millimetres=flat.placing[0, 0] * flat.scale)
            page = replace(page, annotated=replace(page.annotated, sheet=sheet))
        marked = [replace(v, strokes=tuple(moved(s, back) for s in v.strokes)) for v in marked]
    else:
        page, notes = _bare_page(marked), (WITHOUT_FILE,) * (len(files) == 1)
        settings = replace(settings, unit="mm", scale=(settings.scale or flat.scale) / flat.scale)
    named, rest = _gathered(marked)
    strokes = tuple(stroke for view in marked for stroke in view.strokes)
    sheet = replace(page.sheet, strokes=strokes, widths=np.zeros(len(strokes)))
    others = find_islands(rest, boxes_of(rest), page.annotated.reach) if rest else []
    annotated = replace(page.annotated, sheet=sheet)
    page = replace(page, annotated=annotated, islands=[*named.values(), *others])
    if named:
        drawing = _as_named(page, named, settings)
    elif (found := survey(page, settings, Clock())).grid:
        drawing = by_layout(found, found.grid, found.others, settings, Clock())[0]
    else:
        drawing = from_one(found, found.others, settings, Clock())
    if settings is not given:  # the curves were read in mm, but they stand for the file's lines
        drawing = replace(
            drawing, unit=given.unit.replace("auto", "mm"), scale=drawing.scale * flat.scale
        )
    return replace(drawing, notes=(*drawing.notes, *notes))


def _bare_page(marked: Sequence[View]) -> Page:
    strokes = tuple(stroke for view in marked for stroke in view.strokes)
    reach = SLOPPY / 3 * diagonal_of(box_around(boxes_of(strokes)))
    sheet, threads = Sheet(strokes, np.zeros(len(strokes)), "mm"), np.empty((0, 3))
    return Page(Annotated(sheet, reach, threads, False, False, Ratio(), (), ()), [], 0, None)


def _gathered(marked: Sequence[View]) -> tuple[dict[str, Island], list[Stroke]]:
    """Each named view, with the unnamed strokes that lie within it; and the other strokes."""
    rest = [stroke for view in marked if view.name == UNNAMED for stroke in view.strokes]
    named = {}
    for view in (view for view in marked if view.name != UNNAMED):
        box = box_around(boxes_of(view.strokes))
        room: Floats = box + SLOPPY * diagonal_of(box) * np.array([[-1], [1]])
        within = [inside(stroke.bounds, room).all() for stroke in rest]
        strokes = (*view.strokes, *(stroke for stroke, own in zip(rest, within) if own))
        rest = [stroke for stroke, own in zip(rest, within) if not own]
        named[view.name] = Island(strokes, box_around(boxes_of(strokes)))
    return named, rest


def _as_named(page: Page, named: dict[str, Island], settings: Settings) -> Drawing:
    islands, posed = list(named.values()), []
    for name, figure in zip(named, figures_of(page, islands, islands, settings)):
        side, _, caption = name.partition(" ")
        facts = replace(figure.facts, letter=caption.partition("-")[0] or figure.facts.letter)
        posed.append((replace(figure, facts=facts), UPRIGHT[side]))
    outside = [(figure.extent, camera) for figure, camera in posed if not figure.is_section]
    if outside and mismatch(*zip(*outside)) > MISMATCH:
        raise LayoutError(
            f"The views named {', '.join(named)} differ in size. Check that each has all its "
            "lines and no others, and turn any that does not stand upright."
        )
    form, depth, notes = "", 0.0, [f"The views ({', '.join(named)}) were named by hand."]
    doubts: tuple[str, ...] = ()  # views that the user left unnamed raise no doubts
    if len({abs(camera[2]).argmax() for _, camera in posed}) == 1:
        lone = lone_form(posed[0][0], settings, flat=False)
        form, depth, doubts = lone.form, lone.depth, (*filter(None, [lone.doubt]),)
        notes.append(lone.note)
    drawing = assemble(posed, settings, Clock(), depth)
    drawing = replace(drawing, form=form, doubts=doubts, notes=(*notes, *drawing.notes))
    return _with_every_section_cut(drawing)


def _with_every_section_cut(drawing: Drawing) -> Drawing:
    """A section with neither hatching nor a cutting line is taken through the middle."""
    views, assumed = [], list(drawing.assumptions)
    for view in drawing.views:
        if (letter := view.facts.letter) and not view.cuts:
            view = replace(view, cuts=(Cut(WHOLE_VIEW, float(drawing.size[view.axis]) / 2),))
            assumed.append(Assumption(f"Section {letter}-{letter}: taken through the middle"))
        views.append(view)
    return replace(drawing, views=tuple(views), assumptions=tuple(assumed))
