"""A section: the regions into which the profiles that share a sweep cut their plane.

A chain is a curve's polyline. A tie is a short line that closes a gap or splits a cusp.
"""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cached_property

import numpy as np
import shapely

from .....geometry.arrays import (
    Bools,
    Floats,
    Ints,
    components,
    distinct_rows,
    dot,
    following,
    norm,
    renumbered,
    unit,
)
from .....geometry.boxes import bounds_of, in_box, overlapping, padded
from .....geometry.profiles import Circle, Line, Spline, left_of
from .....model.tolerances import WIDEST_FACET, Tolerances
from .curves import Curve, prolonged
from .locator import Locator


def _lines(chains: list[Floats]) -> Floats:
    """Each (n, 2) chain as a line string."""
    if not chains:
        return np.empty(0, object)
    owners = np.arange(len(chains)).repeat([len(chain) for chain in chains])
    return np.asarray(shapely.linestrings(np.concatenate(chains), indices=owners))


def _union(regions: Floats) -> shapely.Geometry:
    """The union of regions that share their edges exactly, by the quick way if that succeeds."""
    if len(regions) == 1:
        return regions[0]
    with suppress(shapely.errors.GEOSException):
        if (whole := shapely.coverage_union_all(regions)).is_valid:
            return whole
    return shapely.union_all(regions)


class Section:
    """A rectangle, cut into regions by curves."""

    def __init__(
        self, curves: list[Curve], ties: list[Floats], bounds: Floats, tolerances: Tolerances
    ):
        self.curves, self.bounds, self.tolerances = curves, bounds, tolerances
        self.chains = _lines([curve.chain(tolerances, bounds) for curve in curves])
        ties = ties + self._close_splines()
        frame = shapely.box(*bounds.ravel())
        linework = shapely.union_all([frame.exterior, *self.chains, *_lines(ties)])
        regions = shapely.get_parts(shapely.polygonize(shapely.get_parts(linework)))
        regions = regions[shapely.area(regions) > 0]
        middles = shapely.get_coordinates(shapely.point_on_surface(regions))
        kept = ((middles > bounds[0]) & (middles < bounds[1])).all(1)
        self.regions = regions[kept]
        self.middles: Floats = middles[kept]  # (r, 2) a point inside each region
        self.boxes: Floats = shapely.bounds(self.regions).reshape(-1, 2, 2)
        self.perimeters: Floats = shapely.length(self.regions)
        self.links, self.shared = self._neighbours()  # (2, k) regions, (k,) their common length
        self._merged: dict[bytes, list[shapely.Polygon]] = {}
        shapely.prepare(self.regions)

    def _close_splines(self) -> list[Floats]:
        """Tie each end of a spline to the curve that it meets, or else run it out of the frame."""
        ties, reach = [], 4 * self.tolerances.chord
        for index, curve in enumerate(self.curves):
            if isinstance(curve.profile, Spline):
                chain = shapely.get_coordinates(self.chains[index])
                ends, others = chain[[0, -1]], np.delete(self.chains, index)
                met = shapely.dwithin(shapely.points(ends)[:, None], others, reach / 2).any(1)
                if math.dist(*ends) < reach:
                    self.chains[index] = shapely.linestrings(np.vstack([chain[:-1], chain[0]]))
                    continue
                lengths = np.where(met, reach, 2 * self.tolerances.diagonal)
                self.chains[index] = shapely.linestrings(prolonged(chain, lengths))
                across = left_of(unit(ends - chain[[1, -2]])) * reach
                ties += list(np.stack([ends - across, ends + across], axis=1))
        return ties

    def _neighbours(self) -> tuple[Ints, Floats]:
        rings, region = shapely.get_rings(self.regions, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        edge = np.flatnonzero(ring[1:] == ring[:-1])
        middles = np.ascontiguousarray(points[edge] + points[edge + 1] + 0.0)
        key = distinct_rows(middles.view(np.int64))[1]
        order = np.argsort(key, kind="stable")
        twin = np.flatnonzero(np.diff(key[order]) == 0)
        first, second = edge[order[twin]], edge[order[twin + 1]]
        pairs = region[ring[np.array([first, second])]]
        kept, pair = distinct_rows(*pairs)
        lengths = np.bincount(pair, norm(points[first + 1] - points[first]))
        long = lengths > 2 * self.tolerances.same
        return pairs[:, kept[long]], lengths[long]

    @cached_property
    def _segments(self) -> tuple[Floats, Ints, shapely.STRtree]:
        """The (s, 2, 2) ends of all chains' segments, their curves, and an index of them."""
        points, curve = shapely.get_coordinates(self.chains, return_index=True)
        first = np.flatnonzero(curve[1:] == curve[:-1])
        ends = np.stack([points[first], points[first + 1]], axis=1)
        return ends, curve[first], shapely.STRtree(shapely.linestrings(ends))

    def _near(self, points: Floats, reach: float) -> tuple[Ints, Ints, Floats]:
        """Which of (n, 2) points lie within reach of which segment, and how far from it."""
        ends, _, tree = self._segments
        point, segment = tree.query(shapely.box(*(points - reach).T, *(points + reach).T))
        offsets, steps = points[point] - ends[segment, 0], ends[segment, 1] - ends[segment, 0]
        shares = np.clip(dot(offsets, steps) / np.maximum(dot(steps, steps), 1e-300), 0, 1)
        apart = norm(offsets - shares[:, None] * steps)
        return point[apart < reach], segment[apart < reach], apart[apart < reach]

    @cached_property
    def thin(self) -> Bools:
        """(r,) the slivers, whose middle may lie on the other side of the true curve."""
        errors = np.array([curve.error(self.tolerances) for curve in self.curves])
        errors = errors + self.tolerances.same / 2
        region, segment, apart = self._near(self.middles, errors.max(initial=0))
        close = apart < errors[self._segments[1][segment]]
        return np.bincount(region[close], minlength=len(self.regions)) > 0

    @cached_property
    def discs(self) -> dict[int, Ints]:
        """For each curve that is a circle within the frame, the regions inside it."""
        found = {}
        for index, curve in enumerate(self.curves):
            if isinstance(circle := curve.profile, Circle):
                box = padded(np.array([circle.centre] * 2), circle.radius)
                if in_box(box, self.bounds).all():
                    near = np.flatnonzero(circle.distance(self.middles) < 0)
                    disc = shapely.Polygon(self.chains[index])
                    found[index] = near[shapely.contains_xy(disc, *self.middles[near].T)]
        return found

    def discs_round(self, regions: Ints) -> list[Ints]:
        """The discs that hold all of some regions, the smallest first."""
        around = self._discs_of.get(regions[0], [])
        return sorted((disc for disc in around if self.marked(disc)[regions].all()), key=len)

    @cached_property
    def _discs_of(self) -> dict[int, list[Ints]]:
        found: dict[int, list[Ints]] = {}
        for disc in self.discs.values():
            for region in disc:
                found.setdefault(region, []).append(disc)
        return found

    @cached_property
    def inner(self) -> Bools:
        """(r,) the regions that do not touch the frame."""
        return ((self.boxes[:, 0] > self.bounds[0]) & (self.boxes[:, 1] < self.bounds[1])).all(1)

    def window(self, regions: Ints | Bools) -> Floats:
        """(2, 2) the bounds of some regions."""
        return bounds_of(self.boxes[regions].reshape(-1, 2))

    def marked(self, regions: Ints) -> Bools:
        """(r,) whether each region is one of some."""
        return np.bincount(regions, minlength=len(self.regions)) > 0

    def beside(self, regions: Ints) -> Ints:
        """The neighbours of some regions."""
        among = self.marked(regions)[self.links]
        return renumbered(self.links[among[::-1] & ~among])[0]

    def connected(self, chosen: Bools) -> Ints:
        """(r,) a label that chosen regions share if they are connected."""
        return components(len(chosen), *self.links[:, chosen[self.links].all(0)])

    def locate(self, points: Floats) -> Ints:
        """The region of each of (n, 2) points, or -1."""
        return self._locator.locate(points)

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self.regions, self.boxes)

    @cached_property
    def profiles(self) -> Floats:
        """(curves + 1, 6) a line's normal, a circle's centre and 1, a level line's offset.

        The last row is null, and stands for no curve.
        """
        rows = np.zeros((len(self.curves) + 1, 6))
        for row, curve in zip(rows, self.curves, strict=False):
            if isinstance(profile := curve.profile, Circle):
                row[2:5] = *profile.centre, 1
            elif isinstance(profile, Line):
                row[:2], row[5] = profile.normal, profile.offset * np.sign(profile.normal.sum())
        return rows

    @cached_property
    def squares(self) -> Ints:
        """(curves + 1,) the coordinate that is constant along each, or -1."""
        return np.array([-1 if c.square is None else c.square for c in self.curves] + [-1])

    def gradients(self, labels: Ints, points: Floats) -> Floats:
        """(n, 2) vectors along the normal of each point's own curve; null for the label -1."""
        rows = self.profiles[labels]
        found: Floats = rows[:, :2] + rows[:, 4:5] * (points - rows[:, 2:4])
        for label in set(labels.tolist()) - {-1}:
            if isinstance(profile := self.curves[label].profile, Spline):
                found[labels == label] = profile.shape(points[labels == label])[0]
        return found

    def merged(self, chosen: Bools, window: Floats) -> list[shapely.Polygon]:
        """The connected pieces of the chosen regions inside a (2, 2) window, slivers filled."""
        if (key := chosen.tobytes() + window.tobytes()) not in self._merged:
            self._merged[key] = self._merge(chosen, window)
        return list(self._merged[key])

    def _merge(self, chosen: Bools, window: Floats) -> list[shapely.Polygon]:
        a, b = self.links
        border = np.bincount(a, self.shared * chosen[b], len(chosen))
        border += np.bincount(b, self.shared * chosen[a], len(chosen))
        chosen = chosen | (self.thin & (border > 0.55 * self.perimeters))
        slack = self.tolerances.same
        chosen &= overlapping(self.boxes, window, -slack)
        boxes = self.boxes[chosen]
        whole = _union(self.regions[chosen])
        if ((boxes[:, 0] < window[0] - slack) | (boxes[:, 1] > window[1] + slack)).any():
            whole = whole.intersection(shapely.box(*window.ravel()))
        pieces = []
        for piece in [whole] if isinstance(whole, shapely.Polygon) else shapely.get_parts(whole):
            if piece.area <= slack * piece.length / 4:
                continue
            if shapely.get_num_interior_rings(piece):
                holes = [r for r in piece.interiors if shapely.Polygon(r).area > slack * r.length]
                piece = shapely.Polygon(piece.exterior, holes)
            pieces.append(piece)
        return pieces

    def filled(self, regions: Ints, free: Bools) -> list[shapely.Polygon]:
        """The pieces of some regions, with every hole closed that holds only free ones."""
        chosen = self.marked(regions)
        label = self.connected(~chosen)
        open_ = np.bincount(label, ~self.inner | ~(free | self.thin), len(free)) > 0
        return self.merged(chosen | (~open_[label] & ~self.thin), self.bounds)

    def label(self, points: Floats) -> Ints:
        """For each edge of a ring of (n, 2) points, the curve along which it runs, or -1."""
        steps = following(points) - points
        ends, curves, _ = self._segments
        spots = np.vstack([points + 0.23 * steps, points + 0.79 * steps])
        spot, segment, _ = self._near(spots, 3 * self.tolerances.grid)
        edge = spot % len(points)
        slant = np.abs(dot(left_of(unit(steps[edge])), unit(ends[segment, 1] - ends[segment, 0])))
        # Both spots of an edge must lie on the curve; of several, the best aligned wins.
        key = distinct_rows(edge * len(self.curves) + curves[segment])[1]
        both = (np.bincount(key, spot == edge) * np.bincount(key, spot != edge))[key] > 0
        order = np.flatnonzero(both & (slant < math.sin(WIDEST_FACET)))
        order = order[np.argsort(-slant[order])]
        found = np.full(len(points), -1)
        found[edge[order]] = curves[segment[order]]
        return found
