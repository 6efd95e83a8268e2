"""Find the views among a sheet's islands (groups of strokes): they line up in rows and columns.

A fit, from 0 to 1, says how well two islands agree as neighbouring views. Stations are the
coordinates at which an island's strokes end or turn back.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...model.clock import Clock
from ...model.tolerances import SLOPPY
from ...strokes.islands import Island, merged, regroupings
from ...strokes.measures import diagonal_of, offsets_to_nearest
from .unfolding import Slot, unfold

MOST_ISLANDS = 24  # only the largest can be views
MOST_MISALIGNMENT = 0.35  # of their size, between neighbouring views
DWARFING_RATIO = 6  # beside an island so much larger, the "views" are letters or symbols
SHIFTED = 0.9  # the fit of two views of one size that are out of line
LEAST_FIT = 0.15  # an island that fits worse is no view
FLAT_FIT = 0.2  # the fit of a lone line, which may be all that is left of a third view
LINE_WIDTH = 1e-4  # of its length: the width of an island that is one line
BLOCKING_SHARE = 0.8  # of two views' common extent, covered by an island between them
PICTORIAL_FACTOR = 0.6  # on the score of a grid with a view that looks pictorial
LEAST_IMPROVEMENT = 1.001  # the factor on the score that regrouped islands must reach
LEAST_SHARED = 0.4  # of its stations, that a view with a damaged outline shares with its neighbour

LeastFit = Callable[[Island, Island], float]


@dataclass(frozen=True)
class Grid:
    """Views by (column, row), rows counting upward."""

    views: dict[Slot, Island]
    score: float  # the length of the views' strokes, each weighed by how well it fits
    sure: bool  # every view has its neighbours' extents
    rest: tuple[Island, ...]  # what is not a view


def find_grid(
    islands: Sequence[Island],
    clock: Clock,
    bare: bool,
    least: LeastFit | None = None,
    error: float = 0.0,
) -> Grid | None:
    """The set of two to six views that accounts best for the sheet.

    On a `bare` sheet all strokes should belong to views, so islands may be pieces of them.
    `least` gives the fit that two islands must reach, where that is more than usual. `error` is
    how far a traced line may be off.
    """
    best = _best_grid(islands, bare, least, error)
    if bare and not (best and best.sure and (len(best.views) > 2 or not best.rest)):
        for regrouped in regroupings(islands):
            clock.tick()
            grid = _best_grid(regrouped, bare, least, error)
            if grid and (not best or grid.score > LEAST_IMPROVEMENT * best.score):
                best = grid
    if not best or not best.rest:
        return best
    largest = max(diagonal_of(view.box) for view in best.views.values())
    dwarfed = any(diagonal_of(island.box) > DWARFING_RATIO * largest for island in best.rest)
    return None if dwarfed else _with_fragments(best, bare)


def _best_grid(
    islands: Sequence[Island], bare: bool, least: LeastFit | None, error: float
) -> Grid | None:
    ranked = sorted(islands, key=lambda island: -diagonal_of(island.box))[:MOST_ISLANDS]
    whole = [island for island in ranked if not _is_flat(island)]
    ranked = ranked if bare else whole
    fits = {
        (a, b, along): fit
        for a in ranked
        for b in ranked
        for along in (0, 1)
        if a.box[1, along] < b.box[0, along] and (fit := _fit(a, b, 1 - along, error))
    }
    fits = {link: fit for link, fit in fits.items() if not is_blocked(*link, ranked)}
    grids = [_grown(start, fits, islands, least) for start in whole]
    return max((g for g in grids if len(g.views) > 1), key=lambda g: g.score, default=None)


def _is_flat(island: Island) -> bool:
    """Whether an island is just one line: a stray, or all that is left of a third view."""
    return bool(island.size.min() <= LINE_WIDTH * island.size.max())


def is_blocked(a: Island, b: Island, along: int, islands: Sequence[Island]) -> bool:
    """Whether something of their own size stands between two islands."""
    low, high = a.box[:, 1 - along]
    return any(
        a.box[1, along] < other.box[0, along] < other.box[1, along] < b.box[0, along]
        and np.ptp(other.box[:, 1 - along].clip(low, high)) > BLOCKING_SHARE * (high - low)
        for other in islands
    )


def _fit(a: Island, b: Island, axis: int, error: float) -> float:
    """From 0 to 1, how well two islands agree along the axis that they would share."""
    size, longest = max(a.size[axis], b.size[axis]), max(*a.size, *b.size)
    traced = max(error, *(min(stroke.slack for stroke in each.strokes) for each in (a, b)))
    reach = min(max(SLOPPY * longest, 2 * traced), 0.1 * size)
    low, high = a.box[:, axis] - b.box[:, axis]
    if abs(low - high) < reach:
        return 1.0 if abs(low) < reach else SHIFTED * (abs(low) < MOST_MISALIGNMENT * longest)
    if max(abs(low), abs(high)) >= size:
        return 0.0
    # One has lost part of its outline: it fits by the stations that it shares, and by its size
    if a.size[axis] > b.size[axis]:
        a, b = b, a
    own, other = a.stations[axis], b.stations[axis]
    shared = float(np.mean(np.abs(offsets_to_nearest(own, other)) < max(reach / 10, error / 2)))
    return (0.3 + 0.4 * a.size[axis] / size) * shared if shared >= LEAST_SHARED else 0.0


def _grown(
    start: Island,
    fits: dict[tuple[Island, Island, int], float],
    islands: Sequence[Island],
    least: LeastFit | None,
) -> Grid:
    """Add to one view the best-fitting neighbour that shows a new side, while there is one."""
    slots, weights = {start: (0, 0)}, {start: 0.0}
    while True:
        options = []
        for (a, b, along), fit in fits.items():
            if (a in slots) == (b in slots):
                continue
            old, new, step = (a, b, 1) if a in slots else (b, a, -1)
            slot = (slots[old][0] + step * (along == 0), slots[old][1] + step * (along == 1))
            if slot not in slots.values():
                fit *= _depth_fit({**slots, new: slot}, new, along)
                gap = b.box[0, along] - a.box[1, along]
                if not least or fit >= least(old, new):
                    options.append((round(fit, 2), -gap, fit, old, new, slot))
        if not options:
            break
        rounded, _, fit, old, new, slot = max(options, key=lambda option: option[:2])
        if rounded < LEAST_FIT:
            break
        slots[new] = slot
        weights[new], weights[old] = fit, max(weights[old], fit)
    score = sum(island.length * weight**3 for island, weight in weights.items())
    sure = min(weights.values()) >= SHIFTED
    if least and any(least(island, island) == 1 for island in slots):  # it may be a pictorial
        score *= PICTORIAL_FACTOR if sure else 0.0
    rest = tuple(island for island in islands if island not in slots)
    return Grid({slot: island for island, slot in slots.items()}, score, sure, rest)


def _depth_fit(slots: dict[Island, Slot], new: Island, along: int) -> float:
    """From 0 to 1, how well a new view's other extent agrees with the views so far."""
    cameras = unfold(list(slots.values()), (0, 0), "third")
    camera = cameras[slots[new]]
    others = [(island, cameras[slot]) for island, slot in slots.items() if island is not new]
    if any(other[2] @ camera[2] > 0 for _, other in others):
        return 0.0
    known = [i.size[k] for i, other in others for k in (0, 1) if other[k] @ camera[along]]
    if _is_flat(new):
        lies_across = new.size[1 - along] > new.size[along]
        return FLAT_FIT * (bool(known) and len(others) == 2 and lies_across)
    if not known:
        return 1.0
    ratio = max(min(size, new.size[along]) / max(size, new.size[along]) for size in known)
    if (1 - ratio) * new.size[along] < 2 * SLOPPY * new.size.max():
        return 1.0
    return 0.0 if len(others) > 2 else 0.8 * float(ratio) ** 0.5


def _with_fragments(grid: Grid, bare: bool) -> Grid:
    """Give each view the islands that lie where the other views say that it reaches.

    Unless the sheet is `bare`, a view that has its whole extent takes none: they are symbols.
    """
    cameras = {
        slot: np.abs(camera[:2]) for slot, camera in unfold(grid.views, (0, 0), "third").items()
    }
    extent = np.max([view.size @ cameras[slot] for slot, view in grid.views.items()], axis=0)
    reach = SLOPPY * float(np.linalg.norm(extent))
    views, rest = dict(grid.views), list(grid.rest)
    for slot, view in grid.views.items():
        size = cameras[slot] @ extent
        if not bare and (view.size > size - reach).all():
            continue
        room = np.array([view.box[1] - size, view.box[0] + size])
        for axis in (0, 1):
            spans = [v.box[:, axis] for c, v in grid.views.items() if c[axis] == slot[axis]]
            if len(spans) > 1:
                room[:, axis] = np.min(spans), np.max(spans)
        own = [i for i in rest if ((i.box >= room[0] - reach) & (i.box <= room[1] + reach)).all()]
        views[slot] = merged([view, *own])
        rest = [island for island in rest if island not in own]
    return replace(grid, views=views, rest=tuple(rest))
