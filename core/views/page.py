"""A sheet without its clutter, and the islands on it that may be views."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from ..annotate import Cleared, clear
from ..annotate.frames import is_table
from ..errors import LayoutError
from ..geometry.strokes.islands import Island, find_islands
from ..geometry.strokes.measures import boxes_of, diagonal_of
from ..model.clock import Clock
from ..model.sheet import Sheet
from .angle import stated_angle
from .sections import is_detail, is_pictorial, is_section

SIZEABLE = 0.4  # of the largest view's diagonal: a smaller island is a symbol or a stray mark


@dataclass(frozen=True)
class Page:
    """A cleared sheet and the islands on it."""

    cleared: Cleared
    islands: list[Island]
    tables: int  # how many further islands were set aside as such
    stated_angle: str | None


def page_of(sheet: Sheet, clock: Clock, may_be_framed: bool) -> Page:
    """Clear a sheet. A frame around nothing is taken for the part's outline after all."""
    cleared = clear(sheet, clock, may_be_framed)
    strokes = cleared.sheet.strokes
    islands = find_islands(strokes, boxes_of(strokes), cleared.reach) if strokes else []
    kept = [island for island in islands if not is_table(island, sheet.labels)]
    if not kept and cleared.framed:
        return page_of(sheet, clock, may_be_framed=False)
    if not kept:
        raise LayoutError("The sheet has a frame or notes, but no views. Export it with its views.")
    return Page(cleared, kept, len(islands) - len(kept), stated_angle(sheet))


def account_for_rest(page: Page, views: list[Island], set_aside: Counter[str]) -> list[str]:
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
