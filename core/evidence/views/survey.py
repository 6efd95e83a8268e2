"""The figures of one page, sorted into views that stand in line and those that do not."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...model.clock import Clock
from ...model.facts import Facts
from ...model.sheet import FRAME
from ...settings import Settings
from ...strokes.islands import Island, merged
from ..roles.scale import Ratio, agreed, fits
from .attaching import Figure, cutting_line
from .facts import dimensions_of, facts_of, spans
from .grid import MOST_ISLANDS, Grid, find_grid
from .kinds import BOX_FILL, DETAIL, FLAT_PATTERN, Wariness, captioned_kind
from .one_view import axis_of_turning, noted_thickness
from .page import Page
from .size import size_of, title_scale

MERGED_LINES = 3  # times its error: how far a line of a picture moves if it merges with the next


@dataclass(frozen=True)
class Survey:
    """What is on a page."""

    page: Page
    grid: Grid | None
    in_grid: list[Figure]
    others: list[Figure]  # further views and sections
    spare: list[Figure]  # what is left if there are none: flat patterns, or else anything

    @property
    def figures(self) -> list[Figure]:
        """All the figures that may be views."""
        return [*self.in_grid, *self.others]

    @property
    def is_open(self) -> bool:
        """Whether another page is needed: for a second view, or for a section marked here."""
        marked = {line.letter for figure in self.figures for line in figure.facts.cutting_lines}
        sections = sum(figure.is_section for figure in self.figures)
        return len(marked) > sections or not (self.grid or marked)

    @property
    def main(self) -> Figure:
        """The figure that the others are tied to."""

        def merit(figure: Figure) -> tuple[float, ...]:
            facts = figure.facts
            plain = 2 if facts.dimensions else not figure.looks_pictorial
            return len(facts.cutting_lines), plain, float(figure.island.size.prod())

        return max(self.figures or self.spare, key=merit)


def survey(page: Page, settings: Settings, clock: Clock, bare: bool = True) -> Survey:
    """Find the views of a page. Only on a `bare` one may a view be in several pieces."""
    bare = bare and not page.annotated.framed and FRAME not in page.sheet.marks
    error = MERGED_LINES * page.sheet.rounding if page.sheet.picture else 0.0
    if not page.annotated.dimensioned:
        grid = find_grid(page.islands, clock, bare, error=error)
        views = list(grid.views.values()) if grid else [merged(page.islands)]
        figures = figures_of(page, views, views, settings)
        return Survey(page, grid, figures if grid else [], [] if grid else figures, [])
    largest = sorted(page.figures, key=lambda island: -island.length)[:MOST_ISLANDS]
    every = figures_of(page, largest, [], settings)
    kinds = {figure: captioned_kind(page, figure.island) for figure in every}
    plain = [figure for figure in every if not kinds[figure]]
    apart = {f.island for f in every if kinds[f] or cutting_line(f, plain)}
    islands = [island for island in page.islands if island not in apart]
    grid = None
    # Two views with one outline show opposite sides, unless a third says that the part is round.
    # Equal rectangles may be two faces of a bar, unless the rest then fits badly or it is a plate.
    for twins in (0.0, BOX_FILL, np.inf) if islands else ():
        grid = find_grid(islands, clock, bare, Wariness(page.islands, list(apart), twins), error)
        if not grid or (grid.sure and len(grid.views) > 2):
            break
        if not twins and grid.sure and _show_turned_part(grid, plain):
            break
        if twins and grid.sure and not (plain and noted_thickness(plain[0])):
            break
    views = list(grid.views.values()) if grid else []
    used = {stroke for view in views for stroke in view.strokes}
    others = [figure for figure in plain if figure.island.strokes[0] not in used]
    spare = [figure for figure in every if kinds[figure] == FLAT_PATTERN] or every
    found = Survey(page, grid, [], others, spare)
    in_grid = figures_of(page, views, views, settings)
    main = views or [found.main.island]
    size = (in_grid or figures_of(page, main, main, settings))[0].size
    others, spare = ([replace(figure, size=size) for figure in each] for each in (others, spare))
    return Survey(page, grid, in_grid, others, spare)


def _show_turned_part(grid: Grid, figures: Sequence[Figure]) -> bool:
    """Whether two views lie side by side along the axis of a turned part."""
    along = int(len({row for _, row in grid.views}) == 1)
    own = (figure for figure in figures if figure.island in grid.views.values())
    return any(axis_of_turning(figure)[0] == along for figure in own)


def figures_of(
    page: Page, islands: Sequence[Island], main: Sequence[Island], settings: Settings
) -> list[Figure]:
    """Islands with their annotation, at the scale of the `main` ones. Details have their own."""
    annotated = page.annotated
    ratio = annotated.ratio
    own = [each for island in main for each in dimensions_of(page, island) if spans(each, island)]
    other = agreed([[dimension] for dimension in own], annotated.reach / 3)[0]
    for_own, for_sheet = (sum(fits(each, r.value) for each in own) for r in (other, ratio))
    if for_own > 2 * for_sheet:
        ratio = other
    elif main and not for_sheet and title_scale(page.sheet.labels):
        details = (each for each in page.figures if captioned_kind(page, each) == DETAIL)
        if any(fits(d, ratio.value) for each in details for d in dimensions_of(page, each)):
            ratio = Ratio()
    extent = max((float(island.size.max()) for island in main), default=0.0)
    size = size_of(page.sheet, settings, ratio, extent)
    sheet = page.sheet
    bare = not (annotated.dimensioned or sheet.marks or sheet.hatches or sheet.labels)
    bare = bare and not sheet.shaded
    return [Figure(page, each, Facts() if bare else facts_of(page, each), size) for each in islands]
