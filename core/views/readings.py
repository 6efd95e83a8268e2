"""The drawings that a sheet, or a file per view, can be read as."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..annotate import Cleared
from ..annotate.frames import LEAST_ENTRIES
from ..errors import LayoutError
from ..geometry.strokes.islands import Island, merged
from ..geometry.strokes.measures import upright_share
from ..model.clock import Clock
from ..model.drawing import VIEWPOINTS, Drawing
from ..model.sheet import Sheet
from ..settings import Settings
from .angle import contradictions, usual_angle
from .assembly import assemble, reposed
from .grid import Grid, find_grid
from .naming import MISMATCH, assigned_names, mismatch, named_cameras, names_of_files
from .page import Page, page_of
from .size import size_of
from .unfolding import UPRIGHT, Camera, front_of, name_of, unfold

DECISIVE = 2  # lines by which an unusual angle must win, since one may be a fault
SAME_HOLE = 0.01  # of their size: how far the holes of one pattern differ
SQUARE = 0.8  # of its length: an island with this much along x and y is no hole
_ONE_VIEW = (
    "The drawing has only one view, or its views do not line up. Add a second view in line with "
    "the first, give one file per view, or name the views in the Views setting."
)


def arrange(sheets: Sequence[Sheet], settings: Settings, clock: Clock) -> tuple[Drawing, ...]:
    """Every plausible reading of one sheet, or of one sheet per view, likeliest first."""
    names = assigned_names(settings.views)
    if not 0 < len(sheets) <= len(VIEWPOINTS):
        raise LayoutError("Give one drawing, or one file for each of two to six views.")
    if len(sheets) > 1:
        pages = [page_of(sheet, clock, len(sheet.labels) >= LEAST_ENTRIES) for sheet in sheets]
        return (_from_files(pages, names, settings, clock),)
    page = page_of(sheets[0], clock, may_be_framed=True)
    grid = find_grid(page.islands, clock, bare=not page.cleared.framed)
    if page.cleared.framed and (_are_holes(grid, page.cleared) if grid else not names):
        page = page_of(sheets[0], clock, may_be_framed=False)
        grid = find_grid(page.islands, clock, bare=False)
    if names:
        return (_as_named(page, grid, names, settings, clock),)
    if grid is None:
        raise LayoutError(_ONE_VIEW)
    return _by_layout(page, grid, settings, clock)


def _are_holes(grid: Grid, cleared: Cleared) -> bool:
    """Whether the "views" in a frame are all alike and round, as the holes in one plate are."""
    if len(grid.views) > 2 and not cleared.bare_frame and not grid.rest:
        return False
    sizes = np.array([view.size for view in grid.views.values()])
    lines = any(upright_share(view.strokes) > SQUARE for view in grid.views.values())
    return bool(np.ptp(sizes, axis=0).max() < SAME_HOLE * sizes.max()) and not lines


def _by_layout(page: Page, grid: Grid, settings: Settings, clock: Clock) -> tuple[Drawing, ...]:
    """The views named by their slots: in the likelier angle, and in the other if it may be so."""
    slots, stated = list(grid.views), page.stated_angle
    angle = settings.angle if settings.angle != "auto" else stated or usual_angle(slots)
    other = "first" if angle == "third" else "third"
    cameras, others = (
        [unfold(slots, front_of(slots, a), a)[slot] for slot in slots] for a in (angle, other)
    )
    views = list(grid.views.values())
    first = replace(assemble([page] * len(views), views, cameras, settings, clock), angle=angle)
    if settings.angle != "auto":
        return (_noted(first, "as set"),)
    against, against_other = contradictions(first)
    cornered = len({column for column, _ in slots}) > 1 and len({row for _, row in slots}) > 1
    why = "as the sheet says" if stated else "by the layout" if cornered else "by the lines"
    # Hardly anyone draws first angle with the side view beside the top view
    usual = cornered and angle == usual_angle(slots) == "third"
    # Symbols for threads and the like mislead the count, so a full sheet keeps both readings
    refuted = against_other >= against + DECISIVE and not page.cleared.framed
    if refuted or (usual and against < against_other + DECISIVE):
        return (_noted(first, why),)
    second = replace(reposed(first, cameras, others), angle=other)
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


def _as_named(
    page: Page, grid: Grid | None, names: list[str], settings: Settings, clock: Clock
) -> Drawing:
    """The drawing of a sheet whose views the user has named."""
    if grid and len(grid.views) == len(names):
        slots = sorted(grid.views, key=lambda slot: (-slot[1], slot[0]))
        views, cameras = [grid.views[slot] for slot in slots], named_cameras(slots, names)
    elif len(page.islands) >= len(names):
        views = _reading_order(sorted(page.islands, key=lambda i: -i.length)[: len(names)])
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


def _from_files(pages: list[Page], names: list[str], settings: Settings, clock: Clock) -> Drawing:
    """The drawing of one view on each page."""
    if names and len(names) != len(pages):
        raise LayoutError(f"The Views setting names {len(names)} views for {len(pages)} files.")
    views = [
        max(page.islands, key=lambda island: island.length)
        if page.cleared.framed or page.cleared.sheet.labels
        else merged(page.islands)
        for page in pages
    ]
    sheets = [page.cleared.sheet for page in pages]
    sizes = [v.size * size_of(s, settings).factor for v, s in zip(views, sheets, strict=True)]
    names = names or names_of_files([sheet.name for sheet in sheets], sizes)
    return _assigned(pages, views, [UPRIGHT[name] for name in names], settings, clock)


def _assigned(
    pages: list[Page], views: list[Island], cameras: list[Camera], settings: Settings, clock: Clock
) -> Drawing:
    """The drawing of views whose names do not come from the layout, and so need checking."""
    factors = [size_of(page.cleared.sheet, settings).factor for page in pages]
    names = ", ".join(map(name_of, cameras))
    if mismatch([v.size * f for v, f in zip(views, factors, strict=True)], cameras) > MISMATCH:
        raise LayoutError(
            f"Taken as {names}, the views differ in size. Check that they show one part at one "
            "scale, and name them in order in the Views setting."
        )
    drawing = assemble(pages, views, cameras, settings, clock)
    return replace(drawing, notes=(f"The views were taken as {names}.", *drawing.notes))
