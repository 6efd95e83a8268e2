"""The drawing that some islands make, once it is known which view each is."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..annotate.threads import without_thread_lines
from ..geometry.strokes.islands import Island
from ..geometry.strokes.maps import composed, inverse, moved_view, placed
from ..geometry.strokes.measures import inside
from ..model.clock import Clock
from ..model.drawing import ACROSS, VIEWPOINTS, Drawing, View
from ..settings import Settings
from .healing import heal
from .page import Page, account_for_rest
from .register import register
from .sections import closed_up, is_section
from .size import size_of
from .unfolding import Camera, name_of

_SECTION = (
    "The {} view is a section. Its inner lines were taken as hidden ones, so check the result, "
    "or export an outside view with hidden lines."
)


def assemble(
    pages: list[Page], views: list[Island], cameras: list[Camera], settings: Settings, clock: Clock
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
            doubts += account_for_rest(page, views, set_aside)
    factors = [size.factor for size in sizes]
    registered = register(outside, cameras, factors, [sheet.to_file for sheet in sheets])
    count = sum(len(view.strokes) for view in registered)
    plain = _without_threads(registered, pages, views)
    set_aside += Counter({"thread lines": count - sum(len(view.strokes) for view in plain)})
    rounding = max(sheet.rounding * f for sheet, f in zip(sheets, factors, strict=True))
    drawing = heal(_in_order(plain), settings, clock, rounding)
    notes = [size.note for size in sizes] + [note for sheet in sheets for note in sheet.notes]
    return replace(
        drawing,
        unit=sizes[0].unit,
        scale=sizes[0].scale,
        set_aside=dict(set_aside),
        notes=(*dict.fromkeys(notes), *drawing.notes),
        doubts=tuple(dict.fromkeys(doubts)),
    )


def reposed(drawing: Drawing, old: Sequence[Camera], new: Sequence[Camera]) -> Drawing:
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


def _without_threads(views: list[View], pages: list[Page], islands: list[Island]) -> list[View]:
    """The views without the side lines of the threads that any of them shows end-on."""
    for end_on, page, island in zip(views, pages, islands, strict=True):
        circles = page.cleared.threads[inside(page.cleared.threads[:, :2], island.box)]
        to_part = composed(inverse(end_on.to_file), page.cleared.sheet.to_file)
        scale = math.hypot(*to_part[:, 0])
        circles = np.c_[placed(circles[:, :2], to_part), circles[:, 2] * scale]
        reach = page.cleared.reach * scale / 2
        views = [without_thread_lines(view, end_on, circles, reach) for view in views]
    return views


def _in_order(views: Sequence[View]) -> tuple[View, ...]:
    return tuple(sorted(views, key=lambda view: list(VIEWPOINTS).index(view.name)))
