"""Assemble a drawing from islands (groups of strokes), once it is known which view each is."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...model.clock import Clock
from ...model.drawing import VIEWPOINTS, Drawing, View
from ...model.facts import Facts
from ...model.sheet import CENTRE, LOOSE, THIN_LINES
from ...settings import Settings
from ...strokes.islands import Island
from ...strokes.maps import composed, inverse, moved, moved_view, placed
from ...strokes.measures import boxes_of, diagonal_of, inside
from ..healing import heal
from ..roles.scale import fits
from ..roles.threads import without_thread_lines
from .attaching import Figure, Placement, Posed
from .centre_lines import without_centre_lines
from .counted_holes import Marked, with_counted_holes
from .engraving import without_engraving
from .facts import facts_of
from .kinds import DETAIL, FLAT_PATTERN, PICTORIAL, captioned_kind, unboxed
from .notes import with_notes
from .one_view import noted_thickness
from .page import Page
from .register import register
from .section_conventions import with_holes_turned_back
from .sections import with_cuts
from .size import with_length
from .tapped_holes import without_thread_symbols
from .unfolding import frame_of, name_of

PLOT_ERROR = 1.5  # times the rounding of a plotted sheet's coordinates
SMALLEST_VIEW = 0.4  # of the largest view's diagonal: a smaller island is a symbol or a stray mark
THICKEST_WALL = 0.15  # of the least extent: a note of a thinner sheet is that of a bent part
_STRAY, _SECTION, _OTHER = "stray marks", "section views", "other views"
_UNPLACED = {
    _SECTION: "A section could not be placed, so what only it shows is missing.",
    _OTHER: "A view that does not line up with the others was set aside.",
}
_ENGRAVED = "Lettering on the part was taken for a shallow engraving, and left out."
_SHADED = "A view is a shaded picture, in which not every edge shows."
_BARE_FRAME = "The outer rectangle was taken for a frame; if it is the part, add a view."
_COUNTED = "Holes that are counted but not drawn were added: {}."
_OUTVOTED = 'The figure "{}" was outvoted by its lines, which measure {:.4g}.'


def assemble(
    posed: Sequence[Posed], settings: Settings, clock: Clock, depth: float = 0.0
) -> Drawing:
    """The drawing of the given views. `depth` is the part's extent along a lone view."""
    figures, cameras = [figure for figure, _ in posed], [camera for _, camera in posed]
    if settings.length:
        longest = max(float(figure.extent.max()) for figure in figures)
        figures = [replace(f, size=with_length(f.size, settings.length, longest)) for f in figures]
    figures, outvoted = _without_misread(with_notes(figures))
    pages = list(dict.fromkeys(figure.page for figure in figures))
    set_aside: Counter[str] = Counter()
    doubts = [figure.size.doubt for figure in figures if figure.size.doubt]
    doubts += [_SHADED] * any(figure.facts.shaded for figure in figures)
    for page in pages:
        doubts += page.sheet.doubts
        set_aside += Counter(page.sheet.set_aside) + Counter(tables=page.tables)
        doubts += [_BARE_FRAME] * page.annotated.bare_frame
    rest = [each for page in pages for each in _rest(page, [f for f in figures if f.page is page])]
    set_aside.update(kind for kind, _ in rest)
    doubts += [_UNPLACED[kind] for kind, _ in rest if kind in _UNPLACED]
    unlettered = list(map(_unlettered, figures))
    doubts += [_ENGRAVED] * any(a is not b for a, b in zip(figures, unlettered))
    registered = _named(register(unlettered, cameras))
    registered, counted = with_counted_holes(list(map(_marked, registered, figures)))
    count = sum(len(view.strokes) for view in registered)
    plain = _without_threads(registered, figures)
    set_aside += Counter({"thread lines": count - sum(len(view.strokes) for view in plain)})
    rounding = max(figure.page.sheet.rounding * figure.size.factor for figure in figures)
    # A program that plots a sheet errs only by rounding. What looks like a slip is a small feature.
    worst = PLOT_ERROR * rounding if rounding and pages[0].sheet.dimensions else np.inf
    size, traced = figures[0].size, any(page.sheet.traced for page in pages)
    figure_unit = size.figure_unit if traced else 0.0
    healed = heal(_in_order(plain), settings, clock, rounding, depth, worst, figure_unit)
    if pages[0].annotated.dimensioned:
        texts = [label.text for page in pages for label in page.sheet.labels]
        healed = without_thread_symbols(healed, texts + pages[0].sheet.annotation_texts)
        healed = without_centre_lines(replace(healed, pages=tuple(page.sheet for page in pages)))
        set_aside += Counter(healed.set_aside)
    drawing = with_cuts(_at_length(healed, settings.length) if settings.length else healed)
    drawing = with_holes_turned_back(drawing)
    notes = [f.size.note for f in figures] + [note for page in pages for note in page.sheet.notes]
    wall = noted_thickness(figures[0])
    notes += outvoted + [_COUNTED.format(counted)] * bool(counted)
    return replace(
        drawing,
        unit=size.unit,
        scale=size.scale,
        set_aside=dict(set_aside),
        notes=(*dict.fromkeys(notes), *drawing.notes),
        doubts=tuple(dict.fromkeys(doubts)),
        dimensioned=pages[0].annotated.dimensioned,
        figure_unit=size.figure_unit,
        breaks=pages[0].annotated.breaks,
        sheet=pages[0].sheet if len(pages) == 1 else None,
        pages=tuple(page.sheet for page in pages),
        wall=wall if set_aside[FLAT_PATTERN] or wall < THICKEST_WALL * drawing.size.min() else 0.0,
        pictorials=tuple(island.strokes for kind, island in rest if kind in (PICTORIAL, _OTHER)),
    )


def _unlettered(figure: Figure) -> Figure:
    """A view of a dimensioned sheet without any engraved lettering; itself if it has none."""
    annotated = figure.page.annotated
    if not annotated.dimensioned:
        return figure
    island = without_engraving(figure.island, annotated.reach / 2)
    return figure if island is figure.island else replace(figure, island=island)


def _at_length(drawing: Drawing, length: float) -> Drawing:
    """The drawing scaled to the length that is set, since healing moves its outermost lines too."""
    shown = sorted({axis for view in drawing.views for axis in view.across})
    size, change = drawing.size.copy(), length / drawing.size[shown].max()
    size[shown] *= change
    views = tuple(moved_view(view, change * np.eye(2, 3)) for view in drawing.views)
    return replace(drawing, views=views, size=size)


def _without_misread(figures: list[Figure]) -> tuple[list[Figure], list[str]]:
    """The views without misread numbers of a picture, which their lines contradict; and notes."""
    kept, notes = [], []
    for figure in figures:
        ratio, own = figure.size.figure_unit / figure.size.factor, figure.facts.dimensions
        wrong = [each for each in own if figure.page.sheet.picture and not fits(each, ratio)]
        notes += [_OUTVOTED.format(each.text, each.drawn / ratio) for each in wrong]
        misread = {each.text for each in wrong}
        dimensions = tuple(each for each in own if each not in wrong)
        leaders = tuple(each for each in figure.facts.leaders if each.text not in misread)
        facts = replace(figure.facts, dimensions=dimensions, leaders=leaders)
        kept.append(replace(figure, facts=facts) if wrong else figure)
    return kept, notes


def _rest(page: Page, views: list[Figure]) -> Iterator[tuple[str, Island]]:
    """The islands that are no part of a view, each after its kind."""
    used = {stroke for view in views for stroke in view.island.strokes}
    least = SMALLEST_VIEW * max(diagonal_of(view.island.box) for view in views)
    for island in (island for island in page.islands if island.strokes[0] not in used):
        if island not in page.figures or len(island.strokes) < 3:
            yield _STRAY, island
        elif kind := captioned_kind(page, island):
            yield kind, unboxed(island)
        elif (figure := replace(views[0], island=island, facts=Facts())).looks_pictorial:
            yield PICTORIAL, unboxed(island)
        elif diagonal_of(island.box) < least:
            yield _STRAY, island
        elif _is_enlarged(figure := replace(figure, facts=facts_of(page, island))):
            yield DETAIL, island
        else:
            yield _SECTION if figure.is_section else _OTHER, island


def _is_enlarged(figure: Figure) -> bool:
    """Whether its caption or its dimensions give a figure a larger scale, as a detail has."""
    enlarged = any(each.size.scale > figure.size.scale for each in figure.scalings)
    return enlarged and not figure.facts.letter


def _marked(view: View, figure: Figure) -> Marked:
    """A view with the thin lines on it that may mark the centres of holes, if it has callouts."""
    sheet, box = figure.page.sheet, figure.island.box
    to_part = composed(inverse(view.to_file), sheet.to_file)
    roles = (CENTRE, THIN_LINES, LOOSE) if view.facts.leaders else ()
    lines = [stroke for role in roles for stroke in sheet.marks.get(role, ())]
    near = (stroke for stroke, within in zip(lines, inside(boxes_of(lines).mean(1), box)) if within)
    reach = 2 * figure.page.annotated.reach * figure.size.factor
    return Marked(view, [moved(s, to_part) for s in near], reach, figure.size.figure_unit)


def _named(views: list[View]) -> list[View]:
    """The views with unique names. Of those from one side, an outside view keeps the plain name."""
    names: dict[View, str] = {}
    for view in sorted(views, key=lambda view: bool(view.facts.hatching)):
        letter = view.facts.letter
        numbers = (f" {n + 2}" for n in range(len(views)))
        captions = ["", *[f" {letter}-{letter}"] * bool(letter), *numbers]
        names[view] = next(n for c in captions if (n := view.name + c) not in names.values())
    return [replace(view, name=names[view]) for view in views]


def reposed(drawing: Drawing, old: Placement, new: Placement) -> Drawing | None:
    """The same views as taken by other cameras; None if one is cut or shares its side."""
    sides = [{name_of(camera) for _, camera in each.views} for each in (old, new)]
    figures = [[(f.island, f.size.factor) for f, _ in each.views] for each in (old, new)]
    if figures[0] != figures[1] or any(len(each) < len(old.views) for each in sides):
        return None
    if any(view.cuts for view in drawing.views):
        return None
    cameras = {name_of(a): (a, b) for (_, a), (_, b) in zip(old.views, new.views, strict=True)}
    views, size = [], drawing.size.copy()
    for view in drawing.views:
        before, after = cameras[view.name]
        frame = frame_of(after)
        across = frame[:2].argmax(1)
        linear = after[:2, across].T @ before[:2, view.across]
        size[across] = np.abs(linear) @ drawing.size[view.across]
        shift = size[across] * (linear.sum(1) < 0)
        turned = moved_view(view, np.c_[linear, shift])
        views.append(replace(turned, name=name_of(after), frame=frame))
    return replace(drawing, views=_in_order(views), size=size)


def _without_threads(views: list[View], figures: list[Figure]) -> list[View]:
    """The views without the side lines of the threads that any of them shows end-on."""
    for end_on, figure in zip(views, figures, strict=True):
        page, island = figure.page, figure.island
        circles = page.annotated.threads[inside(page.annotated.threads[:, :2], island.box)]
        to_part = composed(inverse(end_on.to_file), page.sheet.to_file)
        scale = math.hypot(*to_part[:, 0])
        circles = np.c_[placed(circles[:, :2], to_part), circles[:, 2] * scale]
        reach = page.annotated.reach * scale / 2
        views = [without_thread_lines(view, end_on, circles, reach) for view in views]
    return views


def _in_order(views: Sequence[View]) -> tuple[View, ...]:
    order = list(VIEWPOINTS.values())
    return tuple(sorted(views, key=lambda view: order.index((view.axis, view.side))))
