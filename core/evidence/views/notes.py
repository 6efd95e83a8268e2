"""What a sheet says besides the dimensions and leaders of its views, as statements to check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Floats
from ...model.facts import Leader
from ...model.statements import Statement
from ...notation.callouts import read_callout
from ...notation.lengths import read_length
from ...notation.notes import demands_of, is_about_shape
from ..roles.leaders import lines_of_text
from .attaching import Figure
from .kinds import FLAT_PATTERN, captioned_kind
from .page import Page

FIGURE_REACH = 8  # letter heights: a figure that stands farther from every view is no dimension


def with_notes(figures: Sequence[Figure]) -> list[Figure]:
    """The views, each with the page's remaining statements that lie nearest to it."""
    figures = list(figures)
    for page in dict.fromkeys(figure.page for figure in figures):
        own = [k for k, figure in enumerate(figures) if figure.page is page]
        statements = []
        for statement in (*page.sheet.statements, *_unclaimed(page, [figures[k] for k in own])):
            nearest = min(own, key=lambda k: _gap(figures[k], statement.points.mean(0)))
            placed = ((k, tip) for k in own if (tip := _hole_of(statement, figures[k])) is not None)
            if found := next(placed, None):
                facts, leader = figures[found[0]].facts, Leader(found[1], statement.text)
                facts = replace(facts, leaders=(*facts.leaders, leader))
                figures[found[0]] = replace(figures[found[0]], facts=facts)
            else:
                statements.append((nearest, statement))
        for k in own:
            facts = replace(figures[k].facts, statements=tuple(s for n, s in statements if n == k))
            figures[k] = replace(figures[k], facts=facts)
    return figures


def _gap(figure: Figure, point: Floats) -> float:
    return float(np.abs(point - point.clip(*figure.island.box)).sum())


def _unclaimed(page: Page, views: Sequence[Figure]) -> Iterator[Statement]:
    """The dimensions, leaders and notes that belong to none of the views."""
    sheet = page.sheet
    owned = {each for view in views for each in (*view.facts.dimensions, *view.facts.leaders)}
    # The sizes of a flat pattern are not those of the folded part.
    flat = [each for each in page.figures if captioned_kind(page, each) == FLAT_PATTERN]
    flat = [each for each in flat if all(each is not view.island for view in views)]

    # A lone figure that was read from pixels may be misread.
    unsure = {each.text for each in sheet.labels if each.recognised and read_length(each.text)}

    def counts(text: str, points: Floats) -> bool:
        on_flat = any(len(page.nearest_to(each, [points.mean(0)])) for each in flat)
        return text not in unsure and not on_flat

    for dimension in sheet.dimensions:
        ends = dimension.ends
        if dimension not in owned and ends is not None and counts(dimension.text, ends):
            yield Statement("dimension", dimension.text, ends)
    for leader in sheet.leaders:
        if leader not in owned and counts(leader.text, leader.tip[None]):
            yield Statement("callout", leader.text, leader.tip[None])
    written = " ".join(sheet.annotation_texts)
    for line in lines_of_text([label for label in sheet.labels if label.text not in written]):
        point = line.point[None]
        near = min(_gap(view, line.point) for view in views) < FIGURE_REACH * line.height
        if is_about_shape(line.text):
            yield Statement("note", line.text, point)
        elif near and read_length(line.text) and counts(line.text, point):
            yield Statement("dimension", line.text, point)


def _hole_of(statement: Statement, view: Figure) -> Floats | None:
    """A point on the circle that a note such as "ALL HOLES ⌀5 x 8 DEEP" is about, if it is one."""
    if statement.kind != "note" or [each.kind for each in demands_of(statement.text)] != ["hole"]:
        return None
    size = view.size
    for circle in (s for s in view.island.strokes if s.sweep > np.pi and not s.hidden):
        gaps = (np.linalg.norm(each.tip - circle.centre) for each in view.facts.leaders)
        fits = read_callout(statement.text, [2 * circle.radius * size.factor], size.figure_unit)
        if fits and all(gap > 2 * circle.radius for gap in gaps):
            return circle.points[0]
    return None
