"""The drawings that a sheet, or a file per view, can be read as."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..clock import Clock
from ..drawing import ACROSS, VIEWPOINTS, Drawing, View
from ..errors import LayoutError
from ..read.sheet import Sheet
from ..settings import Settings
from .angle import contradictions, stated_angle, usual_angle
from .clutter import Cleared, clear
from .frames import LEAST_ENTRIES, inside, is_table
from .grid import Grid, find_grid
from .islands import Island, find_islands, merged
from .naming import MISMATCH, assigned_names, mismatch, named_cameras, names_of_files
from .register import register
from .sections import closed_up, is_detail, is_pictorial, is_section
from .size import size_of
from .strokes import boxes_of, composed, diagonal_of, inverse, upright_share
from .threads import without_thread_lines
from .tidying import moved_view, tidy
from .unfolding import UPRIGHT, Camera, front_of, name_of, unfold

SIZEABLE = 0.4  # of the largest view's diagonal: a smaller island is a symbol or a stray mark
DECISIVE = 2  # lines by which an unusual angle must win, since one may be a fault
_ONE_VIEW = (
    "The drawing has only one view, or its views do not line up. Add a second view in line with "
    "the first, give one file per view, or name the views in the Views setting."
)
_SECTION = (
    "The {} view is a section. Its inner lines were taken as hidden ones, so check the result, "
    "or export an outside view with hidden lines."
)


@dataclass(frozen=True)
class _Page:
    """A cleared sheet and the islands on it."""

    cleared: Cleared
    islands: list[Island]
    tables: int
    stated_angle: str | None


def arrange(sheets: Sequence[Sheet], settings: Settings, clock: Clock) -> tuple[Drawing, ...]:
    """Every plausible reading of one sheet, or of one sheet per view, likeliest first."""
    names = assigned_names(settings.views)
    if not 0 < len(sheets) <= len(VIEWPOINTS):
        raise LayoutError("Give one drawing, or one file for each of two to six views.")
    if len(sheets) > 1:
        pages = [_page(sheet, clock, len(sheet.labels) >= LEAST_ENTRIES) for sheet in sheets]
        return (_from_files(pages, names, settings, clock),)
    page = _page(sheets[0], clock, may_be_framed=True)
    grid = find_grid(page.islands, clock, bare=not page.cleared.framed)
    if page.cleared.framed and (_are_holes(grid, page.cleared) if grid else not names):
        page = _page(sheets[0], clock, may_be_framed=False)
        grid = find_grid(page.islands, clock, bare=False)
    if names:
        return (_as_named(page, grid, names, settings, clock),)
    if grid is None:
        raise LayoutError(_ONE_VIEW)
    return _by_layout(page, grid, settings, clock)


def _page(sheet: Sheet, clock: Clock, may_be_framed: bool) -> _Page:
    cleared = clear(sheet, clock, may_be_framed)
    strokes = cleared.sheet.strokes
    islands = find_islands(strokes, boxes_of(strokes), cleared.reach) if strokes else []
    kept = [island for island in islands if not is_table(island, sheet.labels)]
    if not kept and cleared.framed:
        return _page(sheet, clock, may_be_framed=False)
    if not kept:
        raise LayoutError("The sheet has a frame or notes, but no views. Export it with its views.")
    return _Page(cleared, kept, len(islands) - len(kept), stated_angle(sheet))


def _are_holes(grid: Grid, cleared: Cleared) -> bool:
    """Whether the "views" in a frame are all alike and round, as the holes in one plate are."""
    if len(grid.views) > 2 and not cleared.bare_frame and not grid.rest:
        return False
    sizes = np.array([view.size for view in grid.views.values()])
    lines = any(upright_share(view.strokes) > 0.8 for view in grid.views.values())
    return bool(np.ptp(sizes, axis=0).max() < 0.01 * sizes.max()) and not lines


def _by_layout(page: _Page, grid: Grid, settings: Settings, clock: Clock) -> tuple[Drawing, ...]:
    cells, stated = list(grid.views), page.stated_angle
    angle = settings.angle if settings.angle != "auto" else stated or usual_angle(cells)
    other = "first" if angle == "third" else "third"
    cameras, others = (
        [unfold(cells, front_of(cells, a), a)[cell] for cell in cells] for a in (angle, other)
    )
    views = list(grid.views.values())
    first = replace(_drawing([page] * len(views), views, cameras, settings, clock), angle=angle)
    if settings.angle != "auto":
        return (_noted(first, "as set"),)
    against, against_other = contradictions(first)
    cornered = len({column for column, _ in cells}) > 1 and len({row for _, row in cells}) > 1
    why = "as the sheet says" if stated else "by the layout" if cornered else "by the lines"
    # Hardly anyone draws first angle with the side view beside the top view
    usual = cornered and angle == usual_angle(cells) == "third"
    # Symbols for threads and the like mislead the count, so a full sheet keeps both readings
    refuted = against_other >= against + DECISIVE and not page.cleared.framed
    if refuted or (usual and against < against_other + DECISIVE):
        return (_noted(first, why),)
    second = replace(_reposed(first, cameras, others), angle=other)
    if against == against_other and not (stated or cornered):
        why = "but the layout allows the other too. Set Projection if the part is mirrored"
        return _noted(first, why), _noted(second, why)
    readings = _noted(first, why), _noted(second, "by the lines")
    margin = 3 * DECISIVE if stated or cornered else 1
    return readings[::-1] if against >= 2 * against_other + margin else readings


def _noted(drawing: Drawing, why: str) -> Drawing:
    names = ", ".join(view.name for view in drawing.views)
    note = f"The views ({names}) were read in {drawing.angle} angle, {why}."
    return replace(drawing, notes=(note, *drawing.notes))


def _reposed(drawing: Drawing, old: Sequence[Camera], new: Sequence[Camera]) -> Drawing:
    """The same strokes, as taken by other cameras."""
    views, size, renamed = [], drawing.size.copy(), {}
    for view in drawing.views:
        before, after = next(p for p in zip(old, new, strict=True) if name_of(p[0]) == view.name)
        name = name_of(after)
        across = list(ACROSS[VIEWPOINTS[name][0]])
        linear = after[:2, across].T @ before[:2, view.across]
        size[across] = np.abs(linear) @ drawing.size[view.across]
        shift = size[across] * (linear.sum(1) < 0)
        views.append(replace(moved_view(view, np.c_[linear, shift]), name=name))
        renamed[_SECTION.format(view.name)] = _SECTION.format(name)
    doubts = tuple(renamed.get(doubt, doubt) for doubt in drawing.doubts)
    return replace(drawing, views=_in_order(views), size=size, doubts=doubts)


def _as_named(
    page: _Page, grid: Grid | None, names: list[str], settings: Settings, clock: Clock
) -> Drawing:
    if grid and len(grid.views) == len(names):
        cells = sorted(grid.views, key=lambda cell: (-cell[1], cell[0]))
        views, cameras = [grid.views[cell] for cell in cells], named_cameras(cells, names)
    elif len(page.islands) >= len(names):
        views = _reading_order(sorted(page.islands, key=lambda i: -i.ink)[: len(names)])
        cameras = [UPRIGHT[name] for name in names]
    else:
        raise LayoutError(
            f"The Views setting names {len(names)} views, but the sheet has {len(page.islands)}."
        )
    return _assigned([page] * len(views), views, cameras, settings, clock)


def _reading_order(islands: list[Island]) -> list[Island]:
    """Row by row from the top, and from the left within a row."""
    ordered: list[Island] = []
    while islands:
        floor = max(islands, key=lambda island: island.box[1, 1]).box[0, 1]
        ordered += sorted((i for i in islands if i.box[1, 1] >= floor), key=lambda i: i.box[0, 0])
        islands = [island for island in islands if island not in ordered]
    return ordered


def _from_files(pages: list[_Page], names: list[str], settings: Settings, clock: Clock) -> Drawing:
    if names and len(names) != len(pages):
        raise LayoutError(f"The Views setting names {len(names)} views for {len(pages)} files.")
    views = [
        max(page.islands, key=lambda island: island.ink)
        if page.cleared.framed or page.cleared.sheet.labels
        else merged(page.islands)
        for page in pages
    ]
    sheets = [page.cleared.sheet for page in pages]
    sizes = [v.size * size_of(s, settings).factor for v, s in zip(views, sheets, strict=True)]
    names = names or names_of_files([sheet.name for sheet in sheets], sizes)
    return _assigned(pages, views, [UPRIGHT[name] for name in names], settings, clock)


def _assigned(
    pages: list[_Page], views: list[Island], cameras: list[Camera], settings: Settings, clock: Clock
) -> Drawing:
    """The drawing of views whose names do not come from the layout, and so need checking."""
    factors = [size_of(page.cleared.sheet, settings).factor for page in pages]
    names = ", ".join(map(name_of, cameras))
    if mismatch([v.size * f for v, f in zip(views, factors, strict=True)], cameras) > MISMATCH:
        raise LayoutError(
            f"Taken as {names}, the views differ in size. Check that they show one part at one "
            "scale, and name them in order in the Views setting."
        )
    drawing = _drawing(pages, views, cameras, settings, clock)
    return replace(drawing, notes=(f"The views were taken as {names}.", *drawing.notes))


def _drawing(
    pages: list[_Page], views: list[Island], cameras: list[Camera], settings: Settings, clock: Clock
) -> Drawing:
    """The drawing of the given views, each with the page that it is on."""
    sheets = [page.cleared.sheet for page in pages]
    sizes = [size_of(sheet, settings) for sheet in sheets]
    set_aside: Counter[str] = Counter()
    doubts, outside = [], list(views)
    for index, (page, view) in enumerate(zip(pages, views, strict=True)):
        if is_section(view, page.islands, page.cleared.sheet):
            outside[index] = closed_up(view)
            doubts.append(_SECTION.format(name_of(cameras[index])))
        if not any(page is earlier for earlier in pages[:index]):
            set_aside += Counter(page.cleared.sheet.set_aside) + Counter(tables=page.tables)
            doubts += _account_for_rest(page, views, set_aside)
    factors = [size.factor for size in sizes]
    placed = register(outside, cameras, factors, [sheet.to_file for sheet in sheets])
    count = sum(len(view.strokes) for view in placed)
    placed = _without_threads(placed, pages, views)
    set_aside += Counter({"thread lines": count - sum(len(view.strokes) for view in placed)})
    rounding = max(sheet.rounding * f for sheet, f in zip(sheets, factors, strict=True))
    drawing = tidy(_in_order(placed), settings, clock, rounding)
    notes = [size.note for size in sizes] + [note for sheet in sheets for note in sheet.notes]
    return replace(
        drawing,
        unit=sizes[0].unit,
        scale=sizes[0].scale,
        set_aside=dict(set_aside),
        notes=(*dict.fromkeys(notes), *drawing.notes),
        doubts=tuple(dict.fromkeys(doubts)),
    )


def _without_threads(views: list[View], pages: list[_Page], islands: list[Island]) -> list[View]:
    """The views without the side lines of the threads that any of them shows end-on."""
    for end_on, page, island in zip(views, pages, islands, strict=True):
        circles = page.cleared.threads[inside(page.cleared.threads[:, :2], island.box)]
        to_part = composed(inverse(end_on.to_file), page.cleared.sheet.to_file)
        scale = math.hypot(*to_part[:, 0])
        circles = np.c_[circles[:, :2] @ to_part[:, :2].T + to_part[:, 2], circles[:, 2] * scale]
        reach = page.cleared.reach * scale / 2
        views = [without_thread_lines(view, end_on, circles, reach) for view in views]
    return views


def _account_for_rest(page: _Page, views: list[Island], set_aside: Counter[str]) -> list[str]:
    """Count the islands that are no part of a view, and give the doubts that they raise."""
    used = {stroke for view in views for stroke in view.strokes}
    rest = [island for island in page.islands if island.strokes[0] not in used]
    least = SIZEABLE * max(diagonal_of(view.box) for view in views)
    doubts = []
    if page.cleared.bare_frame:
        doubts.append("The outer rectangle was taken for a frame. If it is the part, add a view.")
    for island in rest:
        if diagonal_of(island.box) < least or len(island.strokes) < 3:
            set_aside["stray marks"] += 1
        elif is_pictorial(island) or is_detail(island, page.islands, page.cleared.sheet):
            set_aside["pictorial or detail views"] += 1
        elif is_section(island, page.islands, page.cleared.sheet):
            set_aside["section views"] += 1
            doubts.append("A section view was set aside, so what only it shows is missing.")
        else:
            set_aside["other views"] += 1
            doubts.append("A view that does not line up with the others was set aside.")
    return doubts


def _in_order(views: Sequence[View]) -> tuple[View, ...]:
    return tuple(sorted(views, key=lambda view: list(VIEWPOINTS).index(view.name)))
