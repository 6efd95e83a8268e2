"""Read a flat pattern: the blank, and the bend lines that its notes or its bend table name."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress

import numpy as np
import shapely

from ...errors import LayoutError
from ...geometry.arrays import Bools, Floats, dot, norm, unit
from ...geometry.profiles import left_of
from ...geometry.regions import polygons_in
from ...model.clock import Clock
from ...model.drawing import BendLine, Drawing, FlatPattern
from ...model.sheet import CENTRE, LOOSE, THIN, THIN_LINES, Label, Sheet
from ...notation.bends import BendNote, read_bend, stated_k_factor
from ...settings import Settings
from ...strokes.maps import composed, inverse, placed
from ...strokes.measures import ends_of, shapes_of
from ..roles.leaders import lines_of_text
from ..strips import THICKEST, commonest_width, line_error, material_of, strips_of, wall_thickness
from ..tracing import Tracing
from .assembly import assemble
from .attaching import Figure
from .one_view import noted_thickness
from .page import Page, page_of
from .survey import Survey, figures_of
from .unfolding import UPRIGHT

# These are in letter heights. They add to a note's distance from a line that it may be about.
_ASKEW_COST = 6  # the note does not run along the line
_TAKEN_COST = 2  # the line has a note already
_FARTHEST_COST = 20  # with more, the note is about no line
_BESIDE_FACTOR = 0.1  # on the distance along the line, since a note may stand past its end
_END_GAP = 0.01  # of the blank's diagonal: a bend line may stop so far short of the edge
_PARALLEL_SINE = 0.05
_ONLY_FLAT = "The sheet has only a flat pattern, {:g} mm thick."

Noted = tuple[Label, BendNote]


def bend_notes(sheet: Sheet) -> list[Noted]:
    """Each bend note, or row of a bend table, with the label that stands at its line."""
    lines = lines_of_text(sheet.labels)
    found = [(label, note) for label in lines if (note := read_bend(label.text)) and not note.tag]
    return found or list(_table_rows(sheet.labels))


def _table_rows(labels: Sequence[Label]) -> Iterator[Noted]:
    """The rows that have a tag, a direction, an angle and a radius, in any order of the last."""
    points = np.reshape([label.point for label in labels], (-1, 2))
    for way in (label for label in labels if read_bend(f"{label.text} 90°")):
        level = np.flatnonzero(np.abs(points[:, 1] - way.point[1]) < way.height / 2)
        row = [labels[k] for k in level[np.argsort(points[level, 0])]]
        at = row.index(way)
        for cells in (row[max(at - k, 0) :][:count] for count in (4, 3) for k in (1, 2)):
            if (note := read_bend(" ".join(cell.text for cell in cells))) and note.tag:
                tags = (each for each in labels if each.text == note.tag and each is not cells[0])
                yield from ((replace(tag, angle=math.nan), note) for tag in tags)
                break


def with_flat_patterns(
    read: Callable[[], tuple[Drawing, ...]],
    found: Survey,
    others: Sequence[Figure],
    later: Iterable[Sheet],
    settings: Settings,
    clock: Clock,
) -> tuple[Drawing, ...]:
    """The readings of a page, with its flat pattern or that on a `later` one.

    Without two views of the folded part, the flat pattern is the one reading.
    """
    page, views = found.page, [each for each in others if not each.looks_pictorial]
    if not settings.sheet_metal:
        return read()
    own = _flat_figure(page, settings)
    if own and not found.grid and sum(each.island is not own.island for each in views) < 2:
        thickness = settings.thickness or noted_thickness(own) or _drawn_thickness(own, views)
        for pattern in _patterns([own], thickness, settings, clock):
            notes = (_ONLY_FLAT.format(round(thickness, 3)), *pattern.blank.notes)
            return (replace(pattern.blank, notes=notes, flat_patterns=(pattern,)),)
    readings = read()
    thickness = settings.thickness or wall_thickness(readings[0])
    scalings = replace(own, size=found.main.size).scalings if own else []
    for sheet in later if thickness and not own else ():
        with suppress(LayoutError):
            if bend_notes(sheet) and (own := _flat_figure(page_of(sheet, clock, True), settings)):
                scalings = own.scalings
                break
    patterns = tuple(_patterns(scalings, thickness, settings, clock))
    return tuple(replace(each, flat_patterns=patterns) for each in readings) if own else readings


def _flat_figure(page: Page, settings: Settings) -> Figure | None:
    """The figure that most of a page's bend notes stand by."""
    if not (points := [label.point for label, _ in bend_notes(page.sheet)]):
        return None
    island = max(page.figures, key=lambda each: (len(page.nearest_to(each, points)), each.length))
    return figures_of(page, [island], [island], replace(settings, length=0.0))[0]


def _drawn_thickness(flat: Figure, views: Sequence[Figure]) -> float:
    """The thickness that an edge view, or one view of the folded part, shows."""
    widest, error = THICKEST * flat.island.size.max(), flat.page.annotated.reach / 10
    edges = (each.island.strokes for each in views if each.island is not flat.island)
    strips = [strips_of(strokes, widest, error) for strokes in edges]
    return commonest_width(strips, widest, error) * flat.size.factor


def _patterns(
    scalings: Sequence[Figure], thickness: float, settings: Settings, clock: Clock
) -> Iterator[FlatPattern]:
    """A flat pattern at each scale that it may be drawn to, if it has bend lines."""
    for figure in scalings if thickness else ():
        sheet = figure.page.sheet
        blank = assemble([(figure, UPRIGHT["top"])], replace(settings, length=0), clock, thickness)
        blank = replace(blank, form="plate")
        to_blank = composed(inverse(blank.views[0].to_file), sheet.to_file)
        marks = (s for k in (CENTRE, THIN, THIN_LINES, LOOSE) for s in sheet.marks.get(k, ()))
        lines = ends_of([s for s in (*marks, *figure.island.strokes) if s.kind == "line"])
        chords, notes = _chords(placed(lines, to_blank), blank), bend_notes(sheet)
        on_sheet = placed(chords, inverse(to_blank))
        costs = np.array([_costs(label, on_sheet) for label, _ in notes])
        for row, (label, _) in zip(costs, notes, strict=True):
            tips = [each.tip for each in sheet.leaders if each.text == label.text]
            for tip in sorted(tips, key=lambda tip: math.dist(tip, label.point))[:1]:
                gaps = shapely.distance(shapely.Point(tip), shapely.linestrings(on_sheet))
                row[(gaps < label.height / 4) & (row > _ASKEW_COST)] = _TAKEN_COST
        if bends := tuple(_bend_lines(chords, costs, [note for _, note in notes], blank)):
            words = " ".join(label.text for label in sheet.labels)
            drawn, view = shapely.multilinestrings([bend.ends for bend in bends]), blank.views[0]
            middles = shapely.line_interpolate_point(shapes_of(view.strokes), 0.5, normalized=True)
            apart = shapely.distance(drawn, middles) > blank.tolerances.rough
            edges = (stroke for stroke in compress(view.strokes, apart) if not stroke.hidden)
            blank = replace(blank, views=(replace(view, strokes=tuple(edges)),))
            yield FlatPattern(blank, bends, stated_k_factor(words))


def _chords(lines: Floats, blank: Drawing) -> Floats:
    """(n, 2, 2) the pieces of (m, 2, 2) lines that cut the blank, alone or with those in line."""
    margin, gap = blank.tolerances.reach, _END_GAP * blank.diagonal
    lines = lines[norm(lines[:, 1] - lines[:, 0]) > gap]
    longer = lines + unit(lines[:, 1] - lines[:, 0])[:, None] * [[-gap], [gap]]
    inner = material_of(Tracing(blank).views[0]).buffer(-margin)
    pieces, line = shapely.get_parts(shapely.linestrings(longer) & inner, return_index=True)
    line, pieces = (each[shapely.length(pieces) > gap] for each in (line, pieces))
    ends = np.reshape([shapely.get_coordinates(each)[[0, -1]] for each in pieces], (-1, 2, 2))
    ends = ends[(norm(ends[:, :, None] - longer[line, None]) > margin / 10).all((1, 2))]
    ends = ends[~np.tril(_in_line(ends, margin) & _overlap(ends, margin), -1).any(1)]
    for chord, in_line in enumerate(_in_line(ends, margin)):  # so that their flanges are flush
        first, last = max(ends[in_line], key=lambda each: math.dist(*each))
        way = unit(np.where(np.abs(last - first) < line_error(blank), 0, last - first))
        ends[chord] = first + np.outer((ends[chord] - first) @ way, way)
    cuts = shapely.buffer(shapely.linestrings(ends), margin / 10, cap_style="square")
    rests = (inner - shapely.union_all(cuts[own]) for own in _in_line(ends, margin))
    return ends[np.array([len(polygons_in(r)) > len(polygons_in(inner)) for r in rests], bool)]


def _in_line(chords: Floats, reach: float) -> Bools:
    """(n, n) whether the second of two chords lies on the line through the first."""
    normals = left_of(unit(chords[:, 1] - chords[:, 0]))
    return np.abs(dot(chords - chords[:, None, :1], normals[:, None, None])).max(2) < reach


def _overlap(chords: Floats, reach: float) -> Bools:
    return shapely.dwithin(
        shapely.points(chords.mean(1))[:, None], shapely.linestrings(chords), reach
    )


def _costs(label: Label, chords: Floats) -> Floats:
    """(n,) how unlikely it is that a note is about each chord, in letter heights."""
    steps, offsets = chords[:, 1] - chords[:, 0], label.point - chords.mean(1)
    ways = unit(steps)
    across = np.abs(dot(offsets, left_of(ways))) / label.height
    beside = np.maximum(np.abs(dot(offsets, ways)) - norm(steps) / 2, 0) / label.height
    along = np.abs(ways @ (-np.sin(label.angle), np.cos(label.angle))) < _PARALLEL_SINE
    return np.where(along, across + _BESIDE_FACTOR * beside, np.hypot(across, beside) + _ASKEW_COST)


def _bend_lines(
    chords: Floats, costs: Floats, notes: Sequence[BendNote], blank: Drawing
) -> Iterator[BendLine]:
    """The chords that have a note. One without a note shares that of a chord in line with it."""
    in_line, middles = _in_line(chords, blank.tolerances.reach), chords.mean(1)
    noted: dict[int, BendNote] = {}
    waiting = list(range(len(notes))) if len(chords) else []
    while waiting:
        # The note that would lose most by yielding its line chooses first.
        best = costs[waiting].argmin(1)
        second = np.where(in_line[best], _FARTHEST_COST, costs[waiting]).min(1)
        note = waiting.pop(int((second - costs[waiting, best]).argmax()))
        if costs[note, chord := int(costs[note].argmin())] < _FARTHEST_COST:
            noted.setdefault(chord, notes[note])
            costs[:, chord] += _TAKEN_COST
    for chord, ends in enumerate(chords):
        if own := [k for k in noted if in_line[k, chord]]:
            angle, radius, _ = noted[min(own, key=lambda k: math.dist(*middles[[chord, k]]))]
            inner = None if radius is None else radius * blank.figure_unit
            yield BendLine(ends, math.radians(angle), inner)
