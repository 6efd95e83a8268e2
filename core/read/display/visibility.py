"""Clips and covers, applied to a display list."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.clock import Clock
from ...model.sheet import Dimension, Label, Leader
from ...model.statements import Statement
from ...model.stroke import Stroke
from .items import Cover, Item
from .regions import Region, intersected, trimmed

CLIPPED = "objects clipped or off the page"
COVERED = "objects painted over"
TEXT_MASK_HEIGHT = 4  # letter heights: the tallest cover behind a text; tuned


def visible(items: list[Item], set_aside: Counter[str], clock: Clock) -> list[Item]:
    """The items trimmed by their clips and by later covers. The covers are left out."""
    covers = [n for n, item in enumerate(items) if isinstance(item.thing, Cover)]
    by_clip = defaultdict(list)
    for number, item in enumerate(items):
        if item.clip is not None and not isinstance(item.thing, Cover):
            by_clip[id(item.clip)].append(number)
    if not covers and not by_clip:
        return items
    shapes = _shapes([item.thing for item in items])
    left = [[] if isinstance(item.thing, Cover) else [item.thing] for item in items]

    def trim(number: int, region: Region, inside: bool, why: str) -> None:
        clock.tick()
        item, before = items[number], left[number]
        if item.is_stroke:
            left[number] = [p for s in before for p in trimmed(s, region, inside, item.margin)]
        elif not (region.intersects(shapes[number]) if inside else shapes[number] - region):
            left[number] = []
        if before and not left[number]:
            set_aside[why] += 1

    for numbers in by_clip.values():
        clip = items[numbers[0]].clip
        shapely.prepare(clip)
        for number in np.compress(~shapely.covers(clip, shapes[numbers]), numbers):
            trim(number, clip, True, CLIPPED)
    tree = shapely.STRtree(shapes if covers else [])
    for number in covers:
        cover = items[number].thing
        region = intersected(items[number].clip, cover.region)
        met = tree.query(region, "intersects" if cover.cuts else "covers")
        if not _is_text_background(region, [items[n].thing for n in met[met > number]]):
            for below in met[met < number]:
                trim(below, region, False, COVERED)
    return [
        item if thing is item.thing else item._replace(thing=thing)
        for item, things in zip(items, left, strict=True)
        for thing in things
    ]


def _is_text_background(region: Region, above: list[object]) -> bool:
    """Whether a cover is only the background of a text. Lines continue behind such a cover."""
    heights = [thing.height for thing in above if isinstance(thing, Label)]
    return bool(heights) and 4 * region.area / region.length < 2 * TEXT_MASK_HEIGHT * max(heights)


def _shapes(things: list[object]) -> Floats:
    """The line of each stroke, and points that stand for each other thing."""
    points = [_points(thing) for thing in things]
    owners = np.repeat(np.arange(len(points)), [len(each) for each in points])
    lines = np.array([isinstance(thing, Stroke) for thing in things])[owners]
    shapes, stacked = np.full(len(things), None, object), np.vstack(points)
    for chosen, make in ((lines, shapely.linestrings), (~lines, shapely.multipoints)):
        if chosen.any():
            make(stacked[chosen], indices=owners[chosen], out=shapes)
    return shapes


def _points(thing: object) -> Floats:
    match thing:
        case Stroke():
            return thing.points
        case Dimension() if thing.ends is not None:
            return thing.ends
        case Leader():
            return thing.tip[None]
        case Statement():
            return thing.points
        case Label():
            return thing.point[None]
    rings = getattr(thing, "rings", None)
    return rings[0][:: len(rings[0]) // 8 + 1] if rings else np.empty((0, 2))
