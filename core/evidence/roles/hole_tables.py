"""Hole tables: each row gives the size, and often the place, of the holes that bear its tag."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats
from ...model.facts import Leader
from ...model.sheet import Label, Sheet
from ...model.statements import Statement
from ...notation.tokens import kinds_of, tokens_of

_TAG = re.compile(r"([A-Z]{1,2})-?(\d{0,3})|()(\d{1,3})")
_SIZE_KINDS = {"diameter", "dia", "thread", "through", "deep", "depth"}
# Distances in letter heights
ROW_WIDTH = 60  # from a row's tag to its last cell
TAG_REACH = 5  # from a hole's circle to its tag
PLACE_ROOM = 0.1  # how far a hole may be from the place that its row gives
MOST_LABELS = 5000


class _Row(NamedTuple):
    """One row of a table."""

    tag: Label
    size: list[Label]  # the lines of its size cell
    place: tuple[float, ...]  # x and y, if the row has them


def with_hole_tables_read(sheet: Sheet) -> Sheet:
    """The sheet with a leader from each tagged hole to the size that its row gives."""
    labels = sheet.labels[:MOST_LABELS]
    tags = [label for label in labels if _TAG.fullmatch(label.text)]
    sizes = [label for label in labels if kinds_of(label.text) & _SIZE_KINDS]
    circles = np.array([(*s.centre, s.radius) for s in sheet.strokes if s.sweep > math.pi])
    if not (len(tags) > 1 and sizes and len(circles)):
        return sheet
    holes = {tag: hole for tag in tags if (hole := _tagged(tag, circles)) is not None}
    names = {tag.text for tag in holes}
    row_tags = [tag for tag in tags if tag.text in names and tag not in holes]
    rows = list(_rows(row_tags, sizes, labels))
    leaders, placed, used = [], [], set()
    for row in rows:
        text = "\n".join(label.text for label in row.size)
        for tag, (x, y, radius) in holes.items():
            if tag.text == row.tag.text:
                leaders.append(Leader(np.array([x + radius, y]), text))
                placed += [(row, (x, y))] * bool(row.place)
                used |= {tag, row.tag, *row.size}
    if not leaders:
        return sheet
    return replace(
        sheet,
        labels=tuple(label for label in sheet.labels if label not in used or label in holes),
        leaders=(*sheet.leaders, *leaders),
        statements=(*sheet.statements, *_places(placed)),
    )


def _tagged(tag: Label, circles: Floats) -> Floats | None:
    """The (3,) centre and radius of the circle next to a tag, or None."""
    gaps = np.abs(np.linalg.norm(circles[:, :2] - tag.point, axis=1) - circles[:, 2])
    gaps[np.linalg.norm(circles[:, :2] - tag.point, axis=1) < circles[:, 2] - tag.width] = np.inf
    return circles[gaps.argmin()] if gaps.min() < TAG_REACH * tag.height else None


def _rows(tags: Sequence[Label], sizes: Sequence[Label], labels: Sequence[Label]) -> Iterator[_Row]:
    """The rows that start with these tags. Rows with one letter may share a size cell."""
    lines: dict[Label, list[Label]] = {tag: [] for tag in tags}
    for size in sorted(sizes, key=lambda label: -label.point[1]):
        left = [t for t in tags if 0 < size.point[0] - t.point[0] < ROW_WIDTH * t.height]
        nearest = min(left, key=lambda tag: abs(tag.point[1] - size.point[1]), default=None)
        if nearest and abs(nearest.point[1] - size.point[1]) < 2 * nearest.height:
            lines[nearest].append(size)
    for tag in tags:
        group = [t for t in tags if _letter(t) and _letter(t) == _letter(tag)]
        shared = [size for each in group for size in lines[each]]
        if cell := lines[tag] if all(lines[each] for each in group) else shared:
            yield _Row(tag, cell, _place(tag, cell[0], labels))


def _letter(tag: Label) -> str:
    return tag.text.rstrip("-0123456789")


def _place(tag: Label, size: Label, labels: Sequence[Label]) -> tuple[float, ...]:
    """The two figures between a row's tag and its size."""
    level = (each for each in labels if abs(each.point[1] - tag.point[1]) < tag.height / 2)
    cells = [x for x in level if tag.point[0] < x.point[0] < size.point[0] - size.width / 2]
    cells.sort(key=lambda label: label.point[0])
    figures = [
        token.value * (-1 if cell.text.startswith("-") else 1)
        for cell in cells
        for token in tokens_of(cell.text.lstrip("-"))[:1]
        if token.kind == "figure"
    ]
    return tuple(figures) if len(figures) == 2 else ()


def _places(placed: Sequence[tuple[_Row, tuple[float, float]]]) -> Iterator[Statement]:
    """Check each hole's position against its row, at the scale and origin that fit most rows."""
    if len(placed) < 3:
        return
    stated, drawn = np.array([row.place for row, _ in placed]), np.array([at for _, at in placed])
    apart, drawn_apart = (np.abs(each - each[:, None]) for each in (stated, drawn))
    if not apart.any():
        return
    scale = np.median(drawn_apart[apart > 0] / apart[apart > 0])
    ways = np.sign(((stated - stated.mean(0)) * (drawn - drawn.mean(0))).sum(0))
    misses = drawn - scale * ways * stated
    for (row, at), miss in zip(placed, np.abs(misses - np.median(misses, axis=0)).max(1)):
        text = f"{row.tag.text} X {row.place[0]:g} Y {row.place[1]:g}"
        statement = Statement("dimension", text, np.array([at]))
        fits = miss < PLACE_ROOM * row.tag.height
        yield statement.met() if fits else statement.broken("the hole is drawn elsewhere")
