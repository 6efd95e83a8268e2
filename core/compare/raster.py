"""One view as pixels: its drawn lines, and what each pixel costs for a solid."""

from __future__ import annotations

import numpy as np
import shapely
from manifold3d import Manifold

from ..evidence.doubtful_lines import doubtful_lines
from ..evidence.tracing import TracedView
from ..geometry.arrays import Bools, Floats, Ints
from ..geometry.regions import edges_of
from ..geometry.scanning import FAR, crossings, depth_buffer, dilated, points_along
from ..geometry.sweeps import corners as corners_of
from ..part.cutters import Cutter
from ..strokes.measures import segments_of
from .facets import Facets
from .sections import taken_by_section

_MARGIN = 4.37  # pixels round a view; not whole, so that round figures lie within a pixel
_ROW = 10_000  # more pixels than any row has
# The cost of one wrong pixel, relative to that of a solid stroke which the solid lacks
UNDRAWN, DASHED, UNDRAWN_HIDDEN, WRONG_STYLE, DOUBTFUL, HATCH = 1.4, 0.7, 0.3, 0.6, 0.05, 0.2

Window = tuple[slice, slice]


class Raster:
    """One view as pixels, indexed by (u, v)."""

    def __init__(
        self, traced: TracedView, pixel: Floats, is_pictorial: bool = False, is_patchy: bool = False
    ) -> None:
        """A patchy view may lack any line within its outline, as a shaded one does."""
        view, size = traced.view, traced.tracing.drawing.size
        self.view, self.pixel, self.shows_hidden = view, pixel, traced.shows_hidden
        self.shape = tuple(int(n) + 2 * int(_MARGIN + 1) for n in (size / pixel)[view.across])
        solid, dashed = (self.marked(segments_of(s)) for s in (traced.visible, traced.hidden))
        doubtful = self.marked(doubtful_lines(traced))
        self.visible = np.where(doubtful, DOUBTFUL, 1).astype(np.float32) * solid
        self.hidden = np.where(doubtful, DOUBTFUL, DASHED).astype(np.float32) * (dashed & ~solid)
        self.near_solid, self.near_any = dilated(solid), dilated(solid | dashed)
        self.costs = self.visible + self.hidden
        self.nearest = np.full(self.shape, FAR, np.float32)  # the nearness of the solid's surface
        self.neighbours = (np.arange(-1, 2)[:, None] * self.shape[1] + np.arange(-1, 2)).ravel()
        self.pose: Floats | None = None  # (3, 4) of the part, in a pictorial
        self.removed: Manifold | None = None
        self.plane = np.full(self.shape, np.nan, np.float32)  # the nearness of a section's planes
        self.hatched: Bools | None = None
        self.filled: Bools | None = None  # where there must be material
        if view.cuts:
            self._cut(traced, size)
        elif not is_pictorial:
            self.filled = self._within(traced.margin) & ~dilated(self.near_solid)
            self.costs += np.float32(HATCH) * self.filled
        if view.facts.shaded or is_patchy:
            self.near_solid |= self._within(traced.outline)
            self.near_any |= self.near_solid

    def _within(self, region: shapely.Geometry) -> Bools:
        """The pixels whose middles lie in a region."""
        edges = edges_of(region) / self.pixel[self.view.across] + _MARGIN
        u, v = crossings(edges, self.shape[0])
        turns = np.zeros((self.shape[0], self.shape[1] + 1), np.int8)
        np.add.at(turns, (u, np.ceil(v - 0.5).clip(0, self.shape[1]).astype(int)), 1)
        return turns.cumsum(1, np.int8)[:, :-1] % 2 == 1

    def _cut(self, traced: TracedView, size: Floats) -> None:
        view, pixel = self.view, self.pixel
        u, v = ((np.arange(n) + 0.5 - _MARGIN) * pixel[k] for n, k in zip(self.shape, view.across))
        for cut, box in zip(view.cuts, view.removed(size), strict=True):
            level = box[int(view.side < 0), view.axis]
            (left, low), (right, high) = cut.window
            within = np.outer((u > left) & (u <= right), (v > low) & (v <= high))
            self.plane[within] = view.side * (level / pixel[view.axis] + _MARGIN)
            seam = dilated(within) & dilated(~within)  # where planes meet, no line is drawn
            self.near_solid |= dilated(seam)
        self.near_any |= self.near_solid
        cuts = tuple(taken_by_section(view, size))
        self.removed = Cutter(cuts, traced.tracing.tolerances.grid).body
        if not traced.hatched.is_empty:
            self.hatched = self._within(traced.hatched)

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

    def places(self, window: Window, pixels: Bools) -> Floats:
        """(n, 2) the middles in mm of some of a window's pixels."""
        spots = np.argwhere(pixels) + (window[0].start, window[1].start)
        return (spots + 0.5 - _MARGIN) * self.pixel[self.view.across]

    def lacks(self, points: Floats) -> Bools:
        """Whether a pictorial has a line left over at each of (..., 3) points of the part."""
        assert self.pose is not None
        spots = (points @ self.pose[:2, :3].T + self.pose[:2, 3]) / self.pixel[:2] + _MARGIN
        u, v = np.moveaxis(spots.clip(0, np.array(self.shape) - 1).astype(int), -1, 0)
        return (self.visible * self.costs)[u, v] > 0

    def forecast(self, plan: TracedView, edges: Floats, box: Floats) -> tuple[float, float]:
        """The most that a cut can mend here, and the least harm that it does.

        It is the region within (n, 2, 2) edges of another view, within a (2, 3) box.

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
        scar = within & between & (nearest > FAR / 2)
        border = scar & dilated(~scar) & ~dilated(solid + costs > HATCH)
        harm = UNDRAWN * (border.sum() - (1 - WRONG_STYLE) * (border & any_).sum())
        if view.axis == axis:
            return float(costs[dilated(dilated(within))].sum()), float(harm)
        kept = _lengths(*whole, count) - _lengths(*own, count) > 4 * skin
        harm += drawn[~dilated(kept[:, None] | ~between)].sum()
        mended = costs if self.shows_hidden else costs[dilated(dilated(scar))]
        return float(mended.sum()), float(harm)

    def window(self, box: Floats | None) -> Window:
        """The pixels that show a (2, 3) box, or all."""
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
        nearest = depth_buffer(corners[_within(corners, shape)], shape)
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
        in_sight = nearness[within] > dilated(nearest, np.minimum).ravel()[pixels] - 0.7
        lines = np.zeros((4, shape[0] * shape[1]), bool)
        lines[kinds[kept][which[within]] + ~in_sight, pixels] = True
        seen, unseen, tangent, _ = lines.reshape(4, *shape)
        near_seen = dilated(seen | tangent)[inner]
        near_unseen = dilated(unseen)[inner]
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
        if self.filled is not None:
            costs += off(HATCH) * (self.filled[window] & (nearest[inner] == FAR))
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
