"""How far a solid's views are from the drawn ones, counted in pixels.

This is the quick form of the comparison's cost, for the many trials of machining.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import Manifold

from ..evidence.doubtful_lines import doubtful_lines
from ..evidence.tracing import TracedView, Tracing
from ..geometry.arrays import Bools, Floats, Ints, cross, dot
from ..geometry.scanning import crossings, points_along, scan
from ..geometry.sweeps import corners as corners_of
from ..model.clock import Clock, Work
from ..model.stroke import Stroke
from ..part.cutters import Cutter, Shown
from ..strokes.measures import segments_of
from .facets import Facets
from .pictorials import posed
from .sections import taken_by_section

PIXELS = 480  # along the part's diagonal
_FEWEST_ACROSS, _MOST_PIXELS = 36, 2400  # across a thin part; along the diagonal
_MARGIN = 4.37  # pixels round a view; not whole, so that round figures lie within a pixel
_FAR = -1e9  # the nearness of a pixel that shows nothing
_ROW = 2 * _MOST_PIXELS  # more than any row has
_UNLIKE_PICTORIAL = 0.6  # of its lines: with more mismatch, it does not show the solid
_MOST_CORNERS = 600  # of a hull or a floor, that are matched with a pictorial
_LEAST_FLOOR_SEEN, _MOST_FLOORS = 0.06, 2  # the share of its border; how many depths are offered
# The cost of one wrong pixel, relative to that of a solid stroke which the solid lacks
UNDRAWN, DASHED, UNDRAWN_HIDDEN, WRONG_STYLE, DOUBTFUL, HATCH = 1.4, 0.7, 0.3, 0.6, 0.2, 0.2

Window = tuple[slice, slice]
Span = tuple[float, float]


class Change(NamedTuple):
    """How the cost would change with another solid."""

    gains: dict[TracedView, float]
    harm: float  # the total rise over the pixels that would cost more
    patches: dict[TracedView, tuple[Window, Floats, Floats]]  # its pixels' costs and nearness

    @property
    def gain(self) -> float:
        """By how much the cost would fall."""
        return sum(self.gains.values())


class Mismatch:
    """The cost of each pixel of each view, for the solid that was last accepted."""

    def __init__(self, tracing: Tracing, clock: Clock) -> None:
        self.tracing, self._clock = tracing, clock
        size, diagonal = tracing.drawing.size, tracing.drawing.diagonal
        # (3,) in mm
        self.pixel = np.clip(size / _FEWEST_ACROSS, diagonal / _MOST_PIXELS, diagonal / PIXELS)
        self.rasters = {each: _Raster(each, self.pixel) for each in tracing.views}
        self.drawn = sum(float(r.visible.sum() + r.hidden.sum()) for r in self.rasters.values())
        self.pictorials: list[_Raster] = []  # they are among the rasters
        self._beside: dict[int, tuple[Shown, list[tuple[_Raster, Ints]]]] = {}
        self.work = 0  # in triangles; pixels count by the time that they take

    @property
    def cost(self) -> float:
        """The sum over all pixels."""
        return sum(float(raster.costs.sum()) for raster in self.rasters.values())

    @property
    def sided_cost(self) -> float | None:
        """The cost in all views but the roundest; None unless they are symmetric in its depth.

        If they are, the projection decides only from which side they are seen.
        """
        axis = max(self.rasters, key=lambda view: sum(arc.length for arc in view.arcs)).view.axis
        cost = 0.0
        for view in self.tracing.beside(axis):
            raster, ends = self.rasters[view], segments_of(view.view.strokes)
            k = view.view.across.index(axis)
            ends[..., k] = self.tracing.drawing.size[axis] - ends[..., k]
            if not raster.near_any.ravel()[raster.pixels_on(ends)[1]].all():
                return None
            cost += float(raster.costs.sum())
        return cost

    def spend(self, triangles: int) -> None:
        """Count some compared triangles, here and on the clock."""
        self.work += triangles
        self._clock.spend(Work.COMPARED, triangles)

    def change(self, solid: Manifold, box: Floats | None = None) -> Change:
        """Compare a solid that differs from the accepted one only within a (2, 3) box."""
        return [*self.changes(solid, box)][-1]

    def changes(self, solid: Manifold, box: Floats | None) -> Iterator[Change]:
        """The same view by view, so that a hopeless trial can stop. Only the last one is whole.

        The others assume that the views which are yet to come will be mended altogether.
        """
        whole, harm, patches = Facets.of(solid), 0.0, {}
        self.spend(1000 + len(whole.corners))
        windows = {view: raster.window(box) for view, raster in self.rasters.items()}
        gains = {view: float(self.rasters[view].costs[at].sum()) for view, at in windows.items()}
        for view in sorted(gains, key=lambda view: (bool(view.view.cuts), -gains[view])):
            raster, window, facets = self.rasters[view], windows[view], whole
            if raster.removed:
                facets = Facets.of(solid - raster.removed)
                self.spend(len(facets.corners))
            costs, nearest = raster.costs_of(facets, window)
            self.spend(costs.size // 60)
            rise = costs - raster.costs[window]
            gains[view], harm = -float(rise.sum()), harm + float(rise.clip(0).sum())
            patches[view] = window, costs, nearest
            yield Change(gains, harm, patches)

    def add_pictorial(self, strokes: Sequence[Stroke], solid: Manifold) -> None:
        """Compare with a pictorial view too from now on, if it shows the accepted solid."""
        hull = np.asarray(solid.hull().to_mesh64().vert_properties)[:, :3]
        if not (found := posed(strokes, hull[:: len(hull) // _MOST_CORNERS + 1])):
            return
        (view, poses), facets = found, Facets.of(solid)
        raster, pictures = _Raster(view, np.full(3, self.pixel.max())), []
        for raster.pose in poses:
            self.spend(1000 + len(facets.corners))
            pictures.append(raster.costs_of(facets, raster.window(None)))
        best = int(np.argmin([costs.sum() for costs, _ in pictures]))
        if pictures[best][0].sum() < _UNLIKE_PICTORIAL * raster.costs.sum():
            raster.pose, (raster.costs, raster.nearest) = poses[best], pictures[best]
            self.rasters[view] = raster
            self.pictorials.append(raster)

    def left_in_pictorials(self, box: Floats) -> float:
        """The present cost in the pictorials, where they show a (2, 3) box."""
        return sum(float(raster.costs[raster.window(box)].sum()) for raster in self.pictorials)

    def floors(self, plan: TracedView, edges: Floats, top: float, deepest: float) -> list[float]:
        """The depths below a level at which pictorials have (n, 2, 2) edges of a view left over."""
        view, step = plan.view, self.pixel.max() / 2
        if not self.pictorials or not len(depths := np.arange(3 * step, deepest - 3 * step, step)):
            return []
        flat = points_along(edges / step)[1] * step
        flat = flat[:: len(flat) // _MOST_CORNERS + 1]
        points = np.empty((len(depths), len(flat), 3))
        points[..., view.across], points[..., view.axis] = flat, top - view.side * depths[:, None]
        votes = np.zeros(len(depths))
        for raster in self.pictorials:
            if raster.pose is not None and raster.pose[2, view.axis] * view.side > 0:
                spots = (points @ raster.pose[:2, :3].T + raster.pose[:2, 3]) / (2 * step) + _MARGIN
                u, v = spots.clip(0, np.array(raster.shape) - 1).astype(int).transpose(2, 0, 1)
                votes += ((raster.visible * raster.costs)[u, v] > 0).mean(1)
        votes = np.convolve(votes, (0.25, 0.5, 0.25))[1:-1]
        peaks = np.flatnonzero((votes >= np.r_[np.inf, votes[:-1]]) & (votes > np.r_[votes[1:], 0]))
        peaks = peaks[votes[peaks] > _LEAST_FLOOR_SEEN]
        return [float(f"{d:.3g}") for d in depths[peaks[np.argsort(-votes[peaks])[:_MOST_FLOORS]]]]

    def accept(self, change: Change) -> Change:
        """Make a change's solid the present one, and return the change that undoes it."""
        old = {}
        for view, (at, costs, nearest) in change.patches.items():
            raster = self.rasters[view]
            old[view] = at, raster.costs[at].copy(), raster.nearest[at].copy()
            raster.costs[at], raster.nearest[at] = costs, nearest
        losses = {view: -gain for view, gain in change.gains.items()}
        return Change(losses, change.gain + change.harm, old)

    def along(self, shown: Shown) -> float:
        """The present cost on and beside some segments."""
        if id(shown) not in self._beside:  # the entry keeps `shown` alive, and so its id unique
            self._beside[id(shown)] = shown, list(self._pixels_beside(shown))
        return sum(float(raster.costs.take(at).sum()) for raster, at in self._beside[id(shown)][1])

    def _pixels_beside(self, shown: Shown) -> Iterator[tuple[_Raster, Ints]]:
        for view in dict.fromkeys(view for view, _ in shown):
            raster, ends = self.rasters[view], np.vstack([e for own, e in shown if own is view])
            beside = np.zeros(raster.costs.size, bool)
            beside[raster.pixels_on(ends)[1][:, None] + raster.neighbours] = True
            yield raster, np.flatnonzero(beside)

    def unexplained(self, view: TracedView, ends: Floats) -> Floats:
        """For each of (n, 2, 2) drawn segments, the share of its pixels that the solid lacks."""
        raster = self.rasters[view]
        which, pixels = raster.pixels_on(ends)
        lacking = np.bincount(which, raster.costs.ravel()[pixels] > DOUBTFUL / 2, len(ends))
        return lacking / np.bincount(which, minlength=len(ends))

    def forecast(self, plan: TracedView, edges: Floats, span: Span) -> tuple[float, float]:
        """The most that a cut can mend and the least harm that it does, found without a Boolean.

        It is the region within (n, 2, 2) edges of a view, cut between two levels.
        """
        box = np.empty((2, 3))
        box[:, plan.view.across] = edges.min((0, 1)), edges.max((0, 1))
        box[:, plan.view.axis] = span
        self.spend(200)
        each = [raster.forecast(plan, edges, box) for raster in self.rasters.values()]
        return sum(mended for mended, _ in each), sum(harm for _, harm in each)


class _Raster:
    """One view as pixels, indexed by (u, v)."""

    def __init__(self, traced: TracedView, pixel: Floats) -> None:
        view, size = traced.view, traced.tracing.drawing.size
        self.view, self.pixel, self.shows_hidden = view, pixel, traced.shows_hidden
        self.shape = tuple(int(n) + 2 * int(_MARGIN + 1) for n in (size / pixel)[view.across])
        solid, dashed = (self.marked(segments_of(s)) for s in (traced.visible, traced.hidden))
        doubtful = self.marked(doubtful_lines(traced))
        self.visible = np.where(doubtful, DOUBTFUL, 1).astype(np.float32) * solid
        self.hidden = np.where(doubtful, DOUBTFUL, DASHED).astype(np.float32) * (dashed & ~solid)
        self.near_solid, self.near_any = _dilated(solid), _dilated(solid | dashed)
        self.costs = self.visible + self.hidden
        self.nearest = np.full(self.shape, _FAR, np.float32)  # the nearness of the solid's surface
        self.neighbours = (np.arange(-1, 2)[:, None] * self.shape[1] + np.arange(-1, 2)).ravel()
        self.pose: Floats | None = None  # (3, 4) of the part, in a pictorial
        self.removed: Manifold | None = None
        self.plane = np.full(self.shape, np.nan, np.float32)  # the nearness of a section's planes
        self.hatched: Bools | None = None
        if view.cuts:
            self._cut(traced, size)

    def _cut(self, traced: TracedView, size: Floats) -> None:
        view, pixel = self.view, self.pixel
        u, v = ((np.arange(n) + 0.5 - _MARGIN) * pixel[k] for n, k in zip(self.shape, view.across))
        for cut, box in zip(view.cuts, view.removed(size), strict=True):
            level = box[int(view.side < 0), view.axis]
            (left, low), (right, high) = cut.window
            within = np.outer((u > left) & (u <= right), (v > low) & (v <= high))
            self.plane[within] = view.side * (level / pixel[view.axis] + _MARGIN)
            seam = _dilated(within) & _dilated(~within)  # where planes meet, no line is drawn
            self.near_solid |= _dilated(seam)
        self.near_any |= self.near_solid
        cuts = tuple(taken_by_section(view, size))
        self.removed = Cutter(cuts, traced.tracing.tolerances.grid).body
        if not traced.hatched.is_empty:
            self.hatched = shapely.contains_xy(traced.hatched, u[:, None], v)

    def pixels_on(self, ends: Floats) -> tuple[Ints, Ints]:
        """The pixels under (n, 2, 2) segments in mm, as (which segment, flat index)."""
        which, points = points_along(ends / self.pixel[self.view.across] + _MARGIN)
        u, v = points.clip(1, np.array(self.shape) - 2).astype(int).T
        return which, u * self.shape[1] + v

    def marked(self, ends: Floats) -> Bools:
        """The same pixels, as a picture."""
        pixels = np.zeros(self.shape, bool)
        pixels.ravel()[self.pixels_on(ends)[1]] = True
        return pixels

    def forecast(self, plan: TracedView, edges: Floats, box: Floats) -> tuple[float, float]:
        """The same for this view.

        Where the cut takes away the surface that is now in sight, it leaves a scar, whose border is
        a line. Where it takes all of the part's depth, it leaves no line.
        """
        view, window, axis = self.view, self.window(box), plan.view.axis
        if self.pose is not None:
            return float(self.costs[window].sum()), 0.0
        skin = plan.tracing.same / 2 / self.pixel[view.axis]
        k = int(view.across[0] == axis)  # of the coordinate that the two views share
        first, count = window[k].start, window[k].stop - window[k].start
        spots = {
            view.across[k]: np.arange(count)[:, None],
            view.across[1 - k]: np.arange(window[1 - k].start, window[1 - k].stop) + 0.5,
        }
        nearest, costs, drawn, solid, any_ = (
            np.asarray(picture)[window].transpose(k, 1 - k)
            for picture in (self.nearest, self.costs, self.visible, self.near_solid, self.near_any)
        )
        spots[view.axis] = (nearest - skin) * view.side
        axes = [view.across[k], 3 - axis - view.across[k]]
        order = [plan.view.across.index(each) for each in axes]
        own, whole = (
            crossings(each[..., order] / self.pixel[axes] + _MARGIN - (first, 0), count)
            for each in (edges, plan.rim)
        )
        ranks = np.searchsorted(own[0] * _ROW + own[1], spots[axes[0]] * _ROW + spots[axes[1]])
        low, high = box[:, axis] / self.pixel[axis] + _MARGIN
        within, between = ranks % 2 == 1, (spots[axis] > low) & (spots[axis] < high)
        scar = within & between & (nearest > _FAR / 2)
        border = scar & _dilated(~scar) & ~_dilated(solid + costs > HATCH)
        harm = UNDRAWN * (border.sum() - (1 - WRONG_STYLE) * (border & any_).sum())
        if view.axis == axis:
            return float(costs[_dilated(_dilated(within))].sum()), float(harm)
        kept = _lengths(*whole, count) - _lengths(*own, count) > 4 * skin
        harm += drawn[~_dilated(kept[:, None] | ~between)].sum()
        mended = costs if self.shows_hidden else costs[_dilated(_dilated(scar))]
        return float(mended.sum()), float(harm)

    def window(self, box: Floats | None) -> Window:
        if box is None:
            return slice(0, self.shape[0]), slice(0, self.shape[1])
        if self.pose is not None:
            turned = corners_of(box) @ self.pose[:, :3].T + self.pose[:, 3]
            box = np.array([turned.min(0), turned.max(0)])
        low, high = ((box / self.pixel)[:, self.view.across] + _MARGIN + [[-2], [3]]).astype(int)
        (u0, v0), (u1, v1) = low.clip(0, self.shape), high.clip(0, self.shape)
        return slice(u0, u1), slice(v0, v1)

    def costs_of(self, facets: Facets, window: Window) -> tuple[Floats, Floats]:
        """The cost and the nearness of each pixel in a window."""
        view, border = self.view, 2
        facets = facets if self.pose is None else facets.posed(self.pose)
        facets = facets.scaled(1 / self.pixel, _MARGIN)
        low = np.array([window[0].start - border, window[1].start - border, 0])
        shape = (window[0].stop + border - low[0], window[1].stop + border - low[1])
        inner = (slice(border, -border),) * 2
        axes, signs = [*view.across, view.axis], (1, 1, view.side)
        facing = facets.normals[:, view.axis] * view.side
        corners = facets.corners[facing > 1e-3][..., axes] * signs - low
        nearest = _depth_buffer(corners[_within(corners, shape)], shape)
        turns = np.sign(facets.beside[..., view.axis].round(3))
        marked = facets.sharp | (turns[:, 0] != turns[:, 1])
        drawn = marked | facets.tangent
        edges = facets.edges[drawn][..., axes] * signs - low
        kinds = np.where(marked, 0, 2)[drawn]  # needed or tangent
        steps = np.abs(edges[:, 1] - edges[:, 0])
        kept = _within(edges, shape) & (steps[:, 0] + steps[:, 1] > 0.02)
        which, points = points_along(edges[kept])
        u, v, nearness = points.T
        within = (u >= 0) & (v >= 0) & (u < shape[0]) & (v < shape[1])
        pixels = (u.astype(int) * shape[1] + v.astype(int))[within]
        in_sight = nearness[within] > _dilated(nearest, np.minimum).ravel()[pixels] - 0.7
        lines = np.zeros((4, shape[0] * shape[1]), bool)
        lines[kinds[kept][which[within]] + ~in_sight, pixels] = True
        seen, unseen, tangent, _ = lines.reshape(4, *shape)
        near_seen = _dilated(seen | tangent)[inner]
        near_unseen = _dilated(unseen)[inner]
        solid, any_ = self.near_solid[window], self.near_any[window]
        off = np.float32
        costs = self.visible[window] * (~near_seen * (1 - off(1 - WRONG_STYLE) * near_unseen))
        costs += self.hidden[window] * ~(near_seen | near_unseen)
        costs += (seen[inner] & ~solid) * (off(UNDRAWN) - off(UNDRAWN * (1 - WRONG_STYLE)) * any_)
        if self.shows_hidden:
            costs += off(UNDRAWN_HIDDEN) * (unseen[inner] & ~any_)
        if self.hatched is not None:
            wrong = (np.abs(nearest[inner] - self.plane[window]) < 0.01) != self.hatched[window]
            costs += off(HATCH) * (wrong & ~solid)
        return costs, nearest[inner]


def _lengths(columns: Ints, depths: Floats, count: int) -> Floats:
    """For each column, the length between its crossings into a region and out of it."""
    return np.bincount(columns[::2], depths[1::2] - depths[::2], count)


def _within(shapes: Floats, size: tuple[int, int]) -> Bools:
    """Which of the (n, corners, 3) shapes may reach into a window at the origin."""
    kept = np.ones(len(shapes), bool)
    for k in (0, 1):
        corners = list(shapes[..., k].T)
        kept &= (np.maximum.reduce(corners) > 0) & (np.minimum.reduce(corners) < size[k])
    return kept


def _depth_buffer(corners: Floats, shape: tuple[int, int]) -> Floats:
    """For each pixel, the nearness of the nearest of (m, 3, 3) triangles in (u, v, nearness)."""
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    flat = np.abs(normals[:, 2]) > 1e-9
    corners, slopes = corners[flat], -normals[flat, :2] / normals[flat, 2:]
    base = corners[:, 0, 2] - dot(slopes, corners[:, 0, :2] - 0.5)
    triangle, u, first, counts = scan(corners[..., 1::-1], shape[0])
    last, first = (first + counts).clip(0, shape[1]), first.clip(0, shape[1])
    counts = last - first
    starts = u * shape[1] + first
    pixels = np.arange(counts.sum()) + (starts - counts.cumsum() + counts).repeat(counts)
    along, rise = slopes[triangle].T
    if np.abs(rise).max(initial=0) > 1e-5:
        depths = (base[triangle] + (along - rise * shape[1]) * u).repeat(counts)
        depths = (depths + rise.repeat(counts) * pixels).astype(np.float32)
    else:
        depths = (base[triangle] + along * u).astype(np.float32).repeat(counts)
    nearest = np.full(shape[0] * shape[1], _FAR, np.float32)
    np.maximum.at(nearest, pixels, depths)
    return nearest.reshape(shape)


def _dilated(pixels: Floats, pick: np.ufunc = np.logical_or) -> Floats:
    """Each pixel combined with its eight neighbours."""
    wide = pixels.copy()
    pick(wide[1:], pixels[:-1], out=wide[1:])
    pick(wide[:-1], pixels[1:], out=wide[:-1])
    wider = wide.copy()
    pick(wider[:, 1:], wide[:, :-1], out=wider[:, 1:])
    pick(wider[:, :-1], wide[:, 1:], out=wider[:, :-1])
    return wider
