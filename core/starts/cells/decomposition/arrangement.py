"""The arrangement of the surfaces: a point's cell is its grid box and its side of each surface.

A candidate is a proposed surface other than an axis plane. It acts in the boxes that it cuts.
"""

from __future__ import annotations

import numpy as np

from ....errors import TooComplex
from ....geometry.arrays import Bools, Floats, Ints, groups, ranks, runs
from ....geometry.surface_table import SurfaceTable
from ....geometry.sweeps import Extruded
from ....model.clock import Clock, Work
from ....model.tolerances import APART
from ..surfaces import Surfaces

_MOST_BOXES = 12_000_000  # about 400 MB of working arrays
_MOST_PAIRS = 400_000  # box-surface pairs: about 2 GB of samples
_MAX_OVERHANG = 0.2  # tolerances by which a surface may stick out of its boxes
OUTSIDE = 0  # the key of all space around the part


class Arrangement:
    """The grid's boxes, and the surfaces that act in each.

    Boxes are numbered with one layer of padding on every side. Surfaces are numbered with the
    candidates first, then the planes across X, Y and Z. A cell's key is its box's number plus a
    random 64-bit mark for each acting surface that it lies behind.
    """

    def __init__(
        self, surfaces: Surfaces, tolerance: float, clock: Clock, empty: Bools | None = None
    ) -> None:
        """`empty` marks boxes that are known to lie outside the part."""
        self.tolerance = tolerance
        self.clock = clock  # ticks with every batch of distances
        self.candidates = candidates = surfaces.candidates
        self.planes = [planes.at for planes in surfaces.planes]
        self.size = np.array([at[-1] for at in self.planes])
        self.diagonal = float(np.linalg.norm(self.size))
        self.shape = tuple(len(at) + 1 for at in self.planes)
        if np.prod(self.shape) > _MOST_BOXES:
            raise TooComplex("The drawing has too many different coordinates.")
        self.strides = np.array([self.shape[1] * self.shape[2], self.shape[2], 1])
        self.first_plane = len(candidates) + np.cumsum([0, *map(len, self.planes)])
        self._levels = np.concatenate(self.planes)
        self._first_level = self.first_plane[:3] - len(candidates)
        unseen = np.concatenate([planes.unseen for planes in surfaces.planes])
        # The next five have one entry for each surface.
        self.separator = np.r_[np.array([c.separator for c in candidates], bool), unseen == 2]
        self.slack = np.r_[[c.slack for c in candidates], np.zeros(len(unseen))]
        self.doubt = np.r_[np.array([c.doubt for c in candidates], int), np.zeros(len(unseen), int)]
        self.doubt[self.separator] = 1
        curved = [c.surface.kind != "plane" or c.slack > 0 for c in candidates]
        self.curved = np.r_[np.array(curved, bool), np.zeros(len(unseen), bool)]
        self.blend = [round(c.blend / tolerance / 10) for c in candidates] + [0] * len(unseen)
        grid = [Extruded.across(k, level) for k in range(3) for level in self.planes[k].tolist()]
        self._table = SurfaceTable([*(c.surface for c in candidates), *grid])
        self.marks = np.random.default_rng(0).integers(2**40, 2**64, len(candidates), np.uint64)
        self.bounds = np.reshape([c.bounds for c in candidates], (-1, 2, 3))
        empty = np.zeros(self.shape, bool) if empty is None else empty
        boxes, owners = self._boxes_cut(empty.ravel())
        order = np.argsort(boxes, kind="stable")
        # The acting pairs, sorted by box.
        self.acting_box = boxes[order]
        self.acting_surface = owners[order]
        if len(boxes) > _MOST_PAIRS:
            raise TooComplex("The drawing has too many curved surfaces.")
        self.surface_count = np.bincount(boxes, minlength=np.prod(self.shape)).astype(np.int32)
        self._first_pair = np.cumsum(self.surface_count, dtype=np.int32) - self.surface_count
        # The key of each box's cell that lies in front of all its surfaces. Merging lowers some.
        self.box_key = np.zeros(self.shape, np.int32)
        inner = (slice(1, -1),) * 3
        numbers = np.arange(self.box_key.size, dtype=np.int32).reshape(self.shape)
        self.box_key[inner] = numbers[inner]
        self.box_key[empty] = OUTSIDE

    def _boxes_cut(self, empty: Bools) -> tuple[Ints, Ints]:
        """Each (box, candidate) pair in which the surface may pass through the box."""
        spans = np.concatenate([np.zeros((0, 2, 3)), *(c.boxes for c in self.candidates)])
        owners = np.repeat(np.arange(len(self.candidates)), [len(c.boxes) for c in self.candidates])
        owners = owners.astype(int)
        inset = np.outer(_MAX_OVERHANG * self.tolerance - self.slack[owners], (1, -1))
        ends = np.sort(
            [
                np.clip(np.searchsorted(at, spans[..., k] + inset), 1, len(at) - 1)
                for k, at in enumerate(self.planes)
            ]
        ).transpose(1, 0, 2)  # (n, 3, 2) the first and last index along each axis
        found = [(np.zeros(0, int), np.zeros(0, int))]
        for index, own in groups(owners):
            blocks = []
            for x, y, z in dict.fromkeys(tuple(map(tuple, r)) for r in ends[own].tolist()):
                i, j, k = (np.arange(first, last + 1) for first, last in (x, y, z))
                columns = i[:, None] * self.shape[1] + j
                blocks.append((columns[..., None] * self.shape[2] + k).ravel())
            boxes = np.unique(np.concatenate(blocks)) if len(blocks) > 1 else blocks[0]
            low, high = self.corners_of(boxes := boxes[~empty[boxes]])
            # It also acts where it only comes near. Then no merge across another surface, however
            # that was sampled, can join its two sides.
            halves = (high - low) / 2 + APART * self.tolerance
            boxes = boxes[self.candidates[index].surface.cuts((low + high) / 2, halves)]
            found.append((boxes, index + 0 * boxes))
        boxes, owners = map(np.concatenate, zip(*found, strict=True))
        return boxes, owners

    def corners_of(self, boxes: Ints) -> tuple[Floats, Floats]:
        """(n, 3) lowest and highest corners of boxes inside the grid."""
        index = np.array(np.unravel_index(boxes, self.shape)).T + self._first_level
        return self._levels.take(index - 1), self._levels.take(index)

    def place(self, points: Floats, shift: float = 0.0) -> Ints:
        """(n, 3) grid indices of the box at each point, moved by `shift` along every axis."""
        return np.array([ranks(at - shift, points[:, k]) for k, at in enumerate(self.planes)]).T

    def ceilings(self, place: Ints) -> Floats:
        """(n, 3) the highest corner of the boxes with (n, 3) grid indices, the padding included."""
        return np.array([np.append(at, np.inf)[place[:, k]] for k, at in enumerate(self.planes)]).T

    def boxes_at(self, place: Ints) -> Ints:
        """The numbers of the boxes with (n, 3) grid indices."""
        return place[:, 0] * self.strides[0] + place[:, 1] * self.strides[1] + place[:, 2]

    def acting_in(self, boxes: Ints) -> tuple[Ints, Ints]:
        """Every (which box, surface) pair in which the surface acts in the box."""
        which, pair = runs(self._first_pair[boxes], self.surface_count[boxes])
        return which, self.acting_surface[pair]

    def distances(self, surfaces: Ints, points: Floats) -> Floats:
        """The signed distance of each point from its own surface."""
        self.clock.tick(Work.DISTANCE, self._table.weight(surfaces))
        return self._table.distances(surfaces, points)

    def measure(self, surfaces: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The signed distances, and the unit normal at each point."""
        self.clock.tick(Work.DISTANCE, 2 * self._table.weight(surfaces))
        return self._table.measure(surfaces, points)

    def curvatures(self, surfaces: Ints, points: Floats, tangents: Floats) -> Floats:
        """The curvature at each point of its own surface, along its own tangent."""
        self.clock.tick(Work.DISTANCE, 2 * self._table.weight(surfaces))
        return self._table.curvatures(surfaces, points, tangents)

    def keys_in(self, boxes: Ints, which: Ints, surfaces: Ints, behind: Bools) -> Ints:
        """The keys of cells, from their boxes, `acting_in` those, and the side of each surface."""
        total = np.zeros(len(which) + 1, np.uint64)
        np.cumsum(self.marks[surfaces] * behind, out=total[1:])
        surface_count = self.surface_count[boxes]
        ends = surface_count.cumsum()
        own = self.box_key.ravel()[boxes].astype(np.uint64)
        return own + total[ends] - total[ends - surface_count]

    def keys_of(self, points: Floats) -> Ints:
        """The key of the cell at each point."""
        boxes = self.boxes_at(self.place(points))
        which, surfaces = self.acting_in(boxes)
        behind = self.distances(surfaces, points.take(which, 0)) < 0
        return self.keys_in(boxes, which, surfaces, behind)

    def keys_and_clearances(self, points: Floats) -> tuple[Ints, Floats]:
        """The key of the cell at each point, and the point's distance from that cell's walls."""
        place = self.place(points)
        boxes = self.boxes_at(place)
        which, surfaces = self.acting_in(boxes)
        distances = self.distances(surfaces, points.take(which, 0))
        clearance = np.full(len(points), np.inf)
        np.minimum.at(clearance, which, np.abs(distances))
        for k, at in enumerate(self.planes):
            walls = np.r_[-np.inf, at, np.inf]
            below, above = points[:, k] - walls[place[:, k]], walls[place[:, k] + 1] - points[:, k]
            clearance = np.minimum(clearance, np.minimum(below, above))
        return self.keys_in(boxes, which, surfaces, distances < 0), clearance
