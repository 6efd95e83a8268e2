"""Sort a sheet's strokes by role (edge, dimension, frame...), and read its annotation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.clock import Clock
from ...model.drawing import Break
from ...model.facts import CuttingLine, Dimension
from ...model.sheet import DIMENSION, FRAME, LOOSE, THIN, THIN_LINES, Sheet
from ...model.stroke import Stroke
from ...read.limits import MOST_OVERLAPS, check_count
from ...strokes.fitting import fit_line
from ...strokes.measures import ends_of, shapes_of
from .arrows import Arrow, drop_dimensions, shafts_of, take_arrows
from .breaks import unbroken
from .circles import drop_overlaid_circles
from .cutting import take_cutting_lines
from .dashes import with_dashes_joined
from .dimensions import measured_dimensions
from .frames import LEAST_ENTRIES, find_frame
from .gaps import with_gaps_closed
from .half_views import with_halves_mirrored
from .hatching import drop_hatching
from .hole_tables import with_hole_tables_read
from .leaders import dimensioned_holes, leaders_of, without_figures
from .loose_lines import (
    drop_centre_pieces,
    drop_lines_through_centres,
    drop_loose_lines,
    drop_symbols,
)
from .misread import with_figures_checked
from .pens import learn_pens
from .scale import Ratio, agreed, fits, sizes_among
from .signs import with_diameter_signs
from .state import AnnotationState
from .threads import take_threads, without_thread_ends

MANY_FIGURES = 12  # so many lengths tell the scale without the sizes of circles
_LEADER_ROLES = (DIMENSION, THIN_LINES, "dimensions", "leaders", "notes", LOOSE)


@dataclass(frozen=True)
class Annotated:
    """A sheet whose `strokes` are only the part's edges. All others are in its `marks`."""

    sheet: Sheet
    reach: float  # strokes that are this close touch
    threads: Floats  # (n, 3) the centre and radius of each thread seen end-on
    framed: bool
    bare_frame: bool  # a lone rectangle without text, which may be the part's outline
    ratio: Ratio
    cutting_lines: tuple[CuttingLine, ...]
    breaks: tuple[Break, ...]  # already stretched to their true length

    @property
    def dimensioned(self) -> bool:
        """Whether the sheet has annotation, which may state more than its lines show."""
        has_title_block = self.framed and not self.bare_frame
        return bool(self.sheet.dimensions or self.sheet.leaders or has_title_block)


def annotate(sheet: Sheet, clock: Clock, may_be_framed: bool) -> Annotated:
    """Separate frame, dimensions, leaders, hatching, cutting lines and threads from the edges."""
    _check_overlaps(sheet.strokes)
    straight = _straightened(sheet) if sheet.labels else sheet
    state = AnnotationState(straight if sheet.picture else with_dashes_joined(straight))
    may_have_arrows = sheet.fills or len(sheet.labels) > 1 or sheet.dimensions
    arrows = take_arrows(state) if may_have_arrows else None
    tips = [arrow.tip for arrow in arrows or ()]
    frame = find_frame(state, tips) if may_be_framed else np.zeros_like(state.kept)
    state.drop(frame, FRAME)
    clock.tick()
    annotated = arrows is not None or frame.any()
    if arrows is None:
        arrows = take_arrows(state) if annotated else []
    thin = np.zeros_like(frame)
    if arrows or frame.any():
        thin = learn_pens([index for arrow in arrows for index in shafts_of(arrow, state)], state)
    cutting_lines = take_cutting_lines(arrows, state)
    if arrows:
        drop_dimensions(arrows, state)
    drop_hatching(state)
    state.drop(thin, THIN_LINES)
    if annotated:
        drop_overlaid_circles(state)
        drop_lines_through_centres(state)
    threads = np.empty((0, 3))
    if annotated:
        clock.tick()
        thin_strokes = [s for r in (THIN, THIN_LINES) for s in state.marks.get(r, ())]
        threads = take_threads(state, thin_strokes)
    edges = _edges(state)
    edges = replace(edges, labels=with_diameter_signs(edges.labels, _leader_strokes(edges)))
    unmeasured, (edges, ratio) = edges, _with_dimensions(edges, arrows, state.reach)
    if ratio.value and any(label.recognised for label in edges.labels):
        checked = with_figures_checked(edges.labels, arrows, ratio.value, state.reach)
        edges, ratio = _with_dimensions(replace(unmeasured, labels=checked), arrows, state.reach)
    state.sheet = replace(state.sheet, labels=edges.labels)
    drawn, (edges, breaks) = edges, unbroken(edges, ratio.value, state.reach)
    if annotated:
        edges, gaps = with_halves_mirrored(without_thread_ends(edges, state.reach), state.reach)
        breaks += gaps
    if breaks:
        arrows = [replace(a, tip=Break.applied(breaks, a.tip)) for a in arrows]
        threads[:, :2] = Break.applied(breaks, threads[:, :2])
        cutting_lines = [replace(c, points=Break.applied(breaks, c.points)) for c in cutting_lines]
    reach, state = state.reach, state if edges is drawn else AnnotationState(edges)
    if annotated:
        drop_centre_pieces(state)
        if state.kept.any() and not sheet.traced:
            drop_symbols(state)
        for _ in range(2):  # one loose line may have held another
            drop_loose_lines(state)
    edges = replace(_edges(state), dimensions=edges.dimensions)
    edges = edges if breaks else with_gaps_closed(edges, reach)
    # The text of a plain dimension is not a callout for what its arrows touch.
    plain = [each for each in edges.dimensions if _is_plain(each, ratio)]
    measuring = {tuple(tip) for d in plain if d.ends is not None for tip in d.ends.tolist()}
    arrows = [arrow for arrow in arrows if tuple(arrow.tip.tolist()) not in measuring]
    labels = without_figures(edges.labels, [x for x in plain if x.tied and x.prefix != "R"])
    leaders = (*edges.leaders, *leaders_of(arrows, _leader_strokes(edges), labels, reach))
    leaders += tuple(dimensioned_holes(edges, reach))
    edges = with_hole_tables_read(replace(edges, leaders=leaders))
    bare = 0 < int(frame.sum()) <= 4 and len(sheet.labels) < LEAST_ENTRIES
    framed = bool(frame.any())
    return Annotated(edges, reach, threads, framed, bare, ratio, tuple(cutting_lines), breaks)


def _with_dimensions(sheet: Sheet, arrows: Sequence[Arrow], reach: float) -> tuple[Sheet, Ratio]:
    """The sheet with its dimensions, and the ratio that they and the circles' sizes agree on."""
    marks = _leader_strokes(sheet)
    lines = ends_of([stroke for stroke in marks if stroke.kind == "line"])
    arrowed, unsure = measured_dimensions(arrows, sheet.labels, lines)
    figures = [*([each] for each in sheet.dimensions), *arrowed]
    ratio, dimensions = agreed(figures, reach / 3)
    sizes = []
    if len(figures) < MANY_FIGURES or not ratio.value:
        sizes = sizes_among(leaders_of(arrows, marks, sheet.labels, reach), sheet.strokes)
        wider = agreed([*figures, *([each] for each in (*sizes, *unsure))], reach / 3)
        if wider[0].value and len(wider[1]) > 1:
            ratio, dimensions = wider[0], wider[1][: len(figures)]
    unsure = [each for each in unsure if ratio.value and fits(each, ratio.value)]
    sheet = replace(sheet, dimensions=(*dimensions, *unsure))
    # A lone length may span a break, so that the one other figure tells the scale.
    for each in (*dimensions, *sizes) if len(figures) + len(sizes) == 2 else ():
        if unbroken(sheet, each.drawn / each.stated, reach)[1]:
            return sheet, agreed([[each]], reach / 3)[0]
    return sheet, ratio


def _leader_strokes(sheet: Sheet) -> list[Stroke]:
    """The strokes that a leader may be made of."""
    return [stroke for role in _LEADER_ROLES for stroke in sheet.marks.get(role, ())]


def _straightened(sheet: Sheet) -> Sheet:
    """The sheet with straight curves as lines: some programs save every line as a curve."""

    def plain(stroke: Stroke) -> Stroke:
        ends, error = fit_line(stroke.points) if stroke.kind == "curve" else (None, np.inf)
        allowed = min(max(sheet.rounding / 2, 1e-6 * stroke.length), stroke.length / 200)
        if ends is None or error > allowed:
            return stroke
        return Stroke.line(ends[0], ends[1], stroke.hidden)

    return replace(sheet, strokes=tuple(map(plain, sheet.strokes)))


def _is_plain(dimension: Dimension, ratio: Ratio) -> bool:
    may_call_out = dimension.prefix == "M" or (dimension.prefix == "⌀" and not dimension.tied)
    return not may_call_out and fits(dimension, ratio.value)


def _edges(state: AnnotationState) -> Sheet:
    """The sheet of the strokes that have no other role."""
    return replace(
        state.sheet,
        strokes=tuple(state.remaining()),
        widths=state.sheet.widths[state.kept],
        colours=None,
        marks={role: tuple(strokes) for role, strokes in state.marks.items()},
        set_aside=dict(state.set_aside),
    )


def _check_overlaps(strokes: Sequence[Stroke]) -> None:
    """Refuse a sheet whose overlapping pairs, estimated from a sample, would exhaust memory."""
    if len(strokes) ** 2 > MOST_OVERLAPS:
        shapes, step = shapes_of(strokes), len(strokes) // 50
        found = shapely.STRtree(shapes).query(shapes[::step]).shape[1]
        check_count(found * step, MOST_OVERLAPS, "overlaps between strokes")
