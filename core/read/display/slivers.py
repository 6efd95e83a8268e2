"""Lines, dashes and dots that were saved as thin filled shapes."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np
import shapely

from ...geometry.arrays import Floats, dot, groups, unit
from ...model.clock import Clock
from ...model.stroke import Stroke
from .items import Dot, Fill, Item
from .regions import Region, areas_of

# These were tuned on sample drawings.
WIDEST_PEN = 0.01  # of the drawing's diagonal
LONG_LINE_SHARE = 0.08  # of the drawing's diagonal: longer than any letter
LEAST_LONG_LINES = 3  # in one pen; one or two bars are only an ornament
LEAST_DASH_ASPECT = 2  # length over width; a shorter shape is a dot
PEN_WIDTH_TOLERANCE = 0.08  # the relative difference between two widths of one pen
LEAST_DASHES, DASHED_SHARE = 6, 0.3  # of a pen's shapes stand in rows, or they are letters
CAP_SHRINK_SHARE = 0.3  # an edge that shrinks below this when inset is a cap or joint
WIDTH_VARIATION = 0.2  # of its width, along one line
_PROBE_SHARES = np.linspace(0.05, 0.95, 11)  # of a shape's perimeter, where its width is measured


def with_slivers_as_lines(items: list[Item], clock: Clock) -> list[Item]:
    """The items with thin fills turned into centre-line strokes, unless the fills are letters."""
    found = [
        (number, area)
        for number, item in enumerate(items)
        if isinstance(item.thing, Fill) and not item.thing.outlined
        for area in areas_of(item.thing.rings, item.thing.even_odd)
    ]
    if not found:
        return items
    owners, areas = np.array([n for n, _ in found]), np.array([area for _, area in found])
    boxes = shapely.bounds(areas).reshape(-1, 2, 2)
    drawn = np.vstack([*boxes, *(item.thing.points for item in items if item.is_stroke)])
    diagonal, sizes = math.hypot(*np.ptp(drawn, axis=0)), np.hypot(*np.ptp(boxes, axis=1).T)
    widths, lengths = _as_rectangles(areas)
    thin = (widths > 0) & (widths < WIDEST_PEN * diagonal)
    lines: dict[int, list[Item]] = defaultdict(list)
    slender = np.flatnonzero(thin & (lengths > LEAST_DASH_ASPECT * widths))
    for pen in _pens(widths, slender):
        long = pen[sizes[pen] > LONG_LINE_SHARE * diagonal]
        middles = (stroke for n in long for stroke in _midlines(areas[n], widths[n]))
        if sum(len(stroke.points) - 1 for stroke in middles) >= LEAST_LONG_LINES or _are_dashes(
            areas[pen]
        ):
            for n in pen:
                clock.tick()
                item = items[owners[n]]._replace(width=widths[n], margin=widths[n] / 2)
                lines[owners[n]] += [item._replace(thing=s) for s in _midlines(areas[n], widths[n])]
    dots: dict[int, list[Item]] = defaultdict(list)
    for n in np.flatnonzero(thin & (lengths <= LEAST_DASH_ASPECT * widths)):
        item = items[owners[n]]._replace(width=widths[n], margin=widths[n] / 2)
        dots[owners[n]].append(item._replace(thing=Dot(boxes[n].mean(0))))
    return [
        each
        for number, item in enumerate(items)
        for each in (*(lines.get(number) or [item]), *dots.get(number, ()))
    ]


def _as_rectangles(areas: Floats) -> tuple[Floats, Floats]:
    """The width and length of the strip that has each shape's area and perimeter."""
    size, half = shapely.area(areas), shapely.length(areas) / 2
    lengths = (half + np.sqrt((half**2 - 4 * size).clip(0))) / 2
    lengths = np.where(shapely.get_num_interior_rings(areas) > 0, half, lengths)
    return size / np.maximum(lengths, 1e-300), lengths


def _pens(widths: Floats, among: Floats) -> list[Floats]:
    """The shapes, grouped by width."""
    order = among[np.argsort(widths[among])]
    steps = np.diff(np.log(widths[order]), prepend=-np.inf) > PEN_WIDTH_TOLERANCE
    return [order[members] for _, members in groups(steps.cumsum())] if len(order) else []


def _are_dashes(areas: Floats) -> bool:
    """Whether many of the shapes are bars that have an equal bar just ahead."""
    if len(areas) < LEAST_DASHES:
        return False
    boxes = shapely.oriented_envelope(areas)
    bars = boxes[shapely.area(areas) > (1 - WIDTH_VARIATION) * shapely.area(boxes)]
    corners = shapely.get_coordinates(bars).reshape(-1, 5, 2)[:, :4] @ (1, 1j)
    sides, middles = np.diff(corners[:, :3]), corners.mean(1)
    along = np.take_along_axis(sides, np.abs(sides).argmax(1)[:, None], 1)[:, 0]
    points = shapely.points(middles.real, middles.imag)
    a, b = shapely.STRtree(points).query(points, "dwithin", 3 * np.abs(along))
    step = (middles[b] - middles[a]) / along[a]
    ahead = (np.abs(step.real) > 1) & (np.abs(step.imag) < PEN_WIDTH_TOLERANCE / 4)
    equal = np.abs((along[b] / along[a]) ** 2 - 1) < PEN_WIDTH_TOLERANCE
    return len(set(a[ahead & equal])) >= max(LEAST_DASHES, DASHED_SHARE * len(areas))


def _midlines(area: Region, guess: float) -> list[Stroke]:
    """The strokes with which a pen of one width would fill the area. Empty if no pen would."""
    area = shapely.orient_polygons(shapely.remove_repeated_points(area, guess / 1000))
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(area)]
    width = _width(area, rings[0], guess)
    if not width:
        return []
    sides = [side for ring in rings for side in _sides(ring, width)]
    if not sides:
        return []
    sides = sides[:1] if len(sides) == 2 else sides  # the two sides of one line
    track = shapely.multilinestrings([shapely.linestrings(side) for side in sides])
    corners = shapely.points(np.vstack(rings))
    inside = shapely.points(np.vstack([(side[1:] + side[:-1]) / 2 for side in sides]))
    room = shapely.distance(area.boundary, inside) / width
    if (
        np.median(np.abs(room - 0.5)) > WIDTH_VARIATION / 4
        or not shapely.dwithin(track, corners, width).all()
    ):
        return []
    return [Stroke.line(*side) if len(side) == 2 else Stroke.curve(side) for side in sides]


def _width(area: Region, ring: Floats, guess: float) -> float:
    """The usual distance across the area from its edge, or 0 if that varies."""
    steps = np.diff(ring, axis=0)
    along = np.hypot(*steps.T).cumsum()
    edges = np.searchsorted(along, along[-1] * _PROBE_SHARES)
    starts = ring[edges] + steps[edges] * _PROBE_SHARES[:, None]
    inward = unit(steps[edges])[:, ::-1] * (-guess, guess)
    rays = shapely.linestrings(np.stack([starts + inward / 10, starts + 2 * inward], 1))
    across = shapely.distance(shapely.points(starts), shapely.intersection(rays, area.boundary))
    across = across[np.abs(across - guess) < 2 * WIDTH_VARIATION * guess]
    return float(np.median(across)) if len(across) > len(_PROBE_SHARES) / 2 else 0.0


def _sides(ring: Floats, width: float) -> list[Floats]:
    """A closed ring, moved half the width to its left and split where it turns back."""
    corners, steps = ring[:-1], np.diff(ring, axis=0)
    ways, lengths = unit(steps), np.hypot(*steps.T)
    before = np.roll(ways, 1, 0)
    mitres = (ways + before)[:, ::-1] * (-1, 1) / np.maximum(1 + dot(ways, before), 0.01)[:, None]
    starts = corners + mitres * width / 2
    ends = np.roll(starts, -1, 0)
    kept = np.flatnonzero(dot(ends - starts, ways) > CAP_SHRINK_SHARE * lengths)
    tips = []
    for place, (edge, after) in enumerate(zip(kept, np.roll(kept, -1), strict=True)):
        if ways[edge] @ ways[after] < WIDTH_VARIATION / 2 - 1:
            tips.append(place + 1)
            between = (edge + 1 + np.arange((after - edge - 1) % len(steps))) % len(steps)
            for cap in between[lengths[between] > (1 - WIDTH_VARIATION) * width]:  # a square end
                ends[edge] = starts[after] = corners[cap] + steps[cap] / 2
    if not tips:
        return [starts[np.r_[kept, kept[:1]]]] if len(kept) > 2 else []
    runs = np.split(np.roll(kept, -tips[0]), np.array(tips[1:], int) - tips[0])
    return [np.vstack([starts[run], ends[run[-1]]]) for run in runs]
