"""The seams of flat faces with holes in them, laid so that Blender's Bevel modifier has room.

A polygon can have no hole, so two seams join each hole to the rest. Bevel slides along them, and
a single seam that leaves a short edge at a glancing angle stops it on the whole mesh.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import bmesh
import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert

from ...core.geometry.arrays import Floats, dot, norm, unit
from ...core.geometry.profiles import left_of
from ...core.geometry.sweeps import frame_along

SQUARE_ENOUGH = math.radians(80)  # a seam at this angle to an edge leaves it all the room it needs
MOST_STARTS = 16  # corners of a hole from which a seam is tried
MOST_RAYS = 4000  # in one face, since the time grows with the square of its holes


class _Seam(NamedTuple):
    room: float  # the widest bevel that it allows, about
    start: int  # of the face's corners, like the next
    end: int
    share: float = 0.0  # if it ends on the edge after that corner, how far along


def lay_anew(editable: BMesh, flat_angle: float) -> None:
    """Replace the seams in each flat face that has holes."""
    for polygons in list(_flat_faces(editable, flat_angle)):
        frame = frame_along(np.array(max(polygons, key=BMFace.calc_area).normal))
        frame[0] *= np.sign(np.linalg.det(frame) * (frame[2] @ polygons[0].normal))
        rings = _rings(polygons)
        flats = [np.array([vertex.co for vertex in ring]) @ frame[:2].T for ring in rings]
        order = np.argsort([-np.ptp(each, axis=0).sum() for each in flats]).tolist()
        if len(rings) > 1 and (seams := _Face([flats[k] for k in order]).seams()):
            _replace(editable, polygons, [rings[k] for k in order], seams)


def _flat_faces(editable: BMesh, flat_angle: float) -> Iterator[list[BMFace]]:
    """The sets of two or more polygons that lie in one plane and have one material."""
    seen = set()
    for first in (face for face in editable.faces if face not in seen):
        polygons = [first]
        seen.add(first)
        for other in (f for each in polygons for edge in each.edges for f in edge.link_faces):
            alike = other.material_index == first.material_index
            if other not in seen and alike and other.normal.angle(first.normal, 1) < flat_angle:
                seen.add(other)
                polygons.append(other)
        if len(polygons) > 1:
            yield polygons


def _rings(polygons: list[BMFace]) -> list[list[BMVert]]:
    """The borders of a face, with the face on their left; none if they touch."""
    own, corners = set(polygons), (corner for face in polygons for corner in face.loops)
    border = [each for each in corners if each.link_loop_radial_next.face not in own]
    after = {each.vert: each.link_loop_next.vert for each in border}
    rings: list[list[BMVert]] = []
    while after and len(after) + sum(map(len, rings)) == len(border):
        rings.append(ring := [next(iter(after))])
        while (vertex := after.pop(ring[-1])) != ring[0]:
            ring.append(vertex)
    return rings


class _Face:
    """A face's (n, 2) rings, the outer one first, and the seams that have been chosen."""

    def __init__(self, rings: list[Floats]) -> None:
        self.points, counts = np.vstack(rings), list(map(len, rings))
        self.ring = np.repeat(np.arange(len(rings)), counts)
        numbers = np.split(np.arange(len(self.points)), np.cumsum(counts)[:-1])
        self.after, self.before = (np.hstack([np.roll(n, k) for n in numbers]) for k in (-1, 1))
        self.lines = np.stack([self.points, self.points[self.after]], axis=1)
        self.extents = np.array([(-each[:, 0].min(), each[:, 0].max()) for each in rings])
        self.extents[0], self.holes, self.taken = np.inf, numbers[1:], set[int]()

    def seams(self) -> list[_Seam]:
        """For each hole, a seam to a ring that reaches farther left, and one to the right.

        So every hole has two separate ways to the outer ring. Gives none if a hole has no such.
        """
        found, tries = [], int(np.clip(MOST_RAYS // len(self.holes), 4, MOST_STARTS))
        for number, corners in enumerate(self.holes, 1):
            starts = corners[:: -(-len(corners) // tries)].tolist()
            for side in (0, 1):
                beyond = self.extents[:, side] > self.extents[number, side]
                options = (
                    s for start in starts if start not in self.taken for s in self._from(start)
                )
                usable = (s for s in sorted(options, reverse=True) if beyond[self.ring[s.end]])
                if (best := next(filter(self._is_free, usable), None)) is None:
                    return []
                self.taken |= {best.start} if best.share else {best.start, best.end}
                self.lines = np.vstack([self.lines, [[self.points[best.start], self._end(best)]]])
                found.append(best)
        return found

    def _end(self, seam: _Seam) -> Floats:
        first, last = self.lines[seam.end]
        return first + seam.share * (last - first)

    def _crossings(self, start: Floats, way: Floats) -> tuple[Floats, Floats]:
        """For each line, how many times `way` it lies from a point, and the share along itself."""
        offsets, steps = self.lines[:, 0] - start, self.lines[:, 1] - self.lines[:, 0]
        with np.errstate(all="ignore"):
            across = steps @ left_of(way)
            shares = -(offsets @ left_of(way)) / across
            times = dot(offsets + shares[:, None] * steps, way) / (way @ way)
        return np.where((np.abs(shares - 0.5) < 0.5 + 1e-9) & (times > 1e-6), times, np.inf), shares

    def _from(self, start: int) -> Iterator[_Seam]:
        """The seams to the edge that lies straight out from a corner: to its ends, or on to it."""
        point, sides = self.points[start], self.lines[[self.before[start], start]]
        outward = left_of(unit(unit(sides[:, 1] - sides[:, 0]).sum(0)))
        times, shares = self._crossings(point, outward)
        if np.isfinite(times[hit := int(times.argmin())]) and hit < len(self.points):
            for end, share in ((hit, 0.0), (int(self.after[hit]), 0.0), (hit, float(shares[hit]))):
                goal = self._end(seam := _Seam(0, start, end, share))
                room = min(self._room(point, goal, start, 0), self._room(goal, point, end, share))
                yield seam._replace(
                    room=room / (3 if share else 1)
                )  # a new vertex is the last resort

    def _room(self, point: Floats, goal: Floats, corner: int, share: float) -> float:
        """The bevel that the two edges at one end of a seam allow; 0 if it leaves the face."""
        neighbours = [self.after[corner], corner if share else self.before[corner]]
        sides, way = self.points[neighbours] - point, goal - point
        first, last = (np.arctan2(-sides @ left_of(way), sides @ way) * (1, -1)) % math.tau
        if first + last > math.tau:
            return 0.0
        return float((norm(sides) * np.tan(np.minimum((first, last), SQUARE_ENOUGH))).min())

    def _is_free(self, seam: _Seam) -> bool:
        start = self.points[seam.start]
        clear = self._crossings(start, self._end(seam) - start)[0].min() > 1 - 1e-6
        return bool(seam.room and clear and (seam.share or seam.end not in self.taken))


def _replace(
    editable: BMesh, polygons: list[BMFace], rings: list[list[BMVert]], seams: list[_Seam]
) -> None:
    corners = [vertex for ring in rings for vertex in ring]
    following = [vertex for ring in rings for vertex in (*ring[1:], ring[0])]
    places = [corners[s.end].co.lerp(following[s.end].co, s.share) for s in seams]
    material, smooth = polygons[0].material_index, polygons[0].smooth
    inner = {edge for face in polygons for edge in face.edges}
    bmesh.ops.delete(editable, geom=polygons, context="FACES_ONLY")
    bmesh.ops.delete(editable, geom=[edge for edge in inner if edge.is_wire], context="EDGES")
    added: dict[BMVert, list[BMVert]] = defaultdict(list)
    net: list[BMEdge] = []
    for seam, place in sorted(zip(seams, places), key=lambda pair: pair[0].share):
        end = corners[seam.end]
        if seam.share:
            last = (added[end] or [end])[-1]
            edge = editable.edges.get((last, following[seam.end]))
            added[end].append(end := bmesh.utils.edge_split(edge, last, 0.5)[1])
            end.co = place
        net.append(editable.edges.new((corners[seam.start], end)))
    outer, *holes = (
        [each for vertex in ring for each in (vertex, *added[vertex])] for ring in rings
    )
    net += [editable.edges.get(pair) for hole in holes for pair in zip(hole, (*hole[1:], hole[0]))]
    whole = editable.faces.new(outer)
    whole.material_index, whole.smooth = material, smooth
    whole.normal_update()
    lids = set(map(frozenset, holes))
    for face in bmesh.utils.face_split_edgenet(whole, net):
        if frozenset(face.verts) in lids:
            editable.faces.remove(face)
