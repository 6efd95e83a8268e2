"""Roll a ball along a solid's edge, touching whatever faces it meets on the way.

The ball is inside the material to round a convex edge, and in the air to fill a concave one. It
needs no clean edge, so it also finishes one that is rounded in part. A spoke is the unit vector
from its centre to a point of contact. Where a face ends sideways, the ball keeps to its plane.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats, Ints, all_of, cross, dot, norm, unit
from ...model.clock import Clock, Work
from ...model.tolerances import WIDEST_FACET
from .surface import Surface

_SMOOTH_COSINE = math.cos(WIDEST_FACET)  # a spoke that turns more has jumped
_ALIKE_COSINE = math.cos(WIDEST_FACET / 3)  # between directions that count as one
_LEAST_SLOPE = math.sin(WIDEST_FACET / 3)  # of a face that leans towards the edge, or the way
_MOST_STEPS = 400  # each way
_MOST_CORRECTIONS = 5  # of the centre, at one step
# These are in radii.
_SHORTEST_STEP, _LONGEST_STEP = 1 / 16, 1.5
_SIGHT = 3  # round the centre, within which the faces are gathered
_RUN_OUT = 0.1  # by which a fillet goes on where it has nothing left to round
_LONGEST_COAST = 2  # from where the ball meets a third face, to where the fillet does


class Stop(NamedTuple):
    """Where the ball rests against two faces."""

    centre: Floats  # (3,)
    spokes: Floats  # (2, 3); their vector product points along the edge
    feet: Floats  # (2, 3) the nearest point of each face: its contact, unless the face has ended
    triangles: Ints  # (2,) the numbers of those that have these points

    @property
    def frame(self) -> Floats:
        """(3, 3) the direction of the corner, that of the edge, and the one square to both."""
        middle, way = unit(np.array([self.spokes.sum(0), cross(*self.spokes)]))
        return np.array([middle, way, cross(middle, way)])


class End(NamedTuple):
    """The plane in which a fillet ends."""

    point: Floats  # (3,)
    normal: Floats  # (3,) away from the fillet
    blocks: bool = False  # it is a third face that the ball runs into


class Track(NamedTuple):
    """The way of a ball."""

    stops: list[Stop]
    ends: tuple[End, ...]  # before the first stop and after the last; none if it is closed


class Ball:
    """A ball of one radius on a surface."""

    def __init__(self, surface: Surface, radius: float, clock: Clock) -> None:
        self._whole, self._radius, self._clock = surface, radius, clock
        self._near, self._seen_from = surface, np.full(3, np.inf)
        self._offsets = np.zeros((0, 3))  # from its last place to each of the near triangles
        self._play = surface.chord / 3  # how far a facet may be from the ball that touches it

    def placed(self, point: Floats, normals: Floats) -> Stop | None:
        """Where it rests in the edge at a point that has (2, 3) normals; None if it cannot."""
        stop = self._settled(point - self._corner(normals), normals, self._radius / 2)
        return stop if stop and self._has_edge(stop) else None

    def track(self, start: Stop) -> Track:
        """Its way in both directions, as far as it has a sharp edge to round."""
        ahead, last = self._rolled(start, 1)
        behind, first = self._rolled(start, -1) if last else ([], None)
        return Track([*behind[::-1], start, *ahead], (first, last) if first and last else ())

    def _rolled(self, start: Stop, sense: int) -> tuple[list[Stop], End | None]:
        """The stops after one, and the end; no end if they come round to it again."""
        stops, travelled, least = [start], 0.0, _SHORTEST_STEP * self._radius
        step, most = 4 * least, _LONGEST_STEP * self._radius + 40 * self._whole.chord
        for _ in range(_MOST_STEPS):
            last = stops[-1]
            way = sense * unit(cross(*last.spokes))
            found = self._stepped(last, way, step)
            sag = self._sag(last, found) if isinstance(found, Stop) else math.inf
            if sag > self._play and step > 1.5 * least:
                step = max(step / (2 if isinstance(found, Stop) else 3), least)
            elif isinstance(found, Stop):
                travelled += step
                home = dot(found.spokes, start.spokes).min() > _SMOOTH_COSINE
                if home and math.dist(last.centre, start.centre) < 1.2 * step < travelled / 3:
                    return stops[1:], None
                stops.append(found)
                step = min(2 * step, most) if 4 * sag < self._play else step
            elif found.blocks and (turn := list(self._turned(last, found))):
                stops += turn
            else:
                return [*stops[1:], *self._coasted(stops, found)], found
        return stops[1:], End(stops[-1].centre, way)

    def _stepped(self, last: Stop, way: Floats, step: float) -> Stop | End:
        """The next stop, or what is in the way."""
        centre = last.centre + step * way
        stop = self._settled(centre, last.spokes, step / 2)
        if not stop or not self._follows(last, stop, step) or self._is_blocked(stop, way, step):
            return self._third_face(last, way, step) or End(centre, way)
        beyond = End(centre + _RUN_OUT * self._radius * way, way)
        return self._wall(stop, way) or (stop if self._has_edge(stop) else beyond)

    def _corner(self, spokes: Floats) -> Floats:
        """(3,) from the centre to where the tangents at two spokes meet."""
        return np.asarray(self._radius * spokes.sum(0) / (1 + spokes[0] @ spokes[1]))

    def _sag(self, last: Stop, stop: Stop) -> float:
        """How far the fillet's facets between two stops would lie from its true face."""
        turns = stop.spokes - last.spokes
        lengths = norm(stop.centre - last.centre + self._radius * turns)
        return float((norm(turns) * lengths).max() / 8)

    def _move_to(self, centre: Floats) -> Floats:
        """Move it, and give the (m, 3) vectors to the nearest point of each triangle around."""
        if math.dist(centre, self._seen_from) > self._radius:
            self._near, self._seen_from = self._whole.around(centre, _SIGHT * self._radius), centre
        self._clock.tick(Work.CONTACT)
        self._offsets = self._near.triangles.offsets(centre)
        return self._offsets

    def _settled(self, centre: Floats, spokes: Floats, leeway: float) -> Stop | None:
        """The stop at which it touches the nearest face on either side.

        It takes no notice of faces that are turned from the edge, or that cut into the ball by
        more than `leeway`: those are the far side of a wall, or a pocket.
        """
        for _ in range(_MOST_CORRECTIONS):
            offsets, near = self._move_to(centre), self._near
            one, other = spokes @ near.normals.T
            facing = one + other > _LEAST_SLOPE * math.hypot(*spokes.sum(0))
            facing &= dot(offsets, near.normals) > self._radius - leeway - 3 * self._play
            outward = np.array([one - other, other - one])
            sides = facing & (outward > 0)
            if not sides.any(1).all():
                return None
            # Where the ball touches along an arc, the contact is at the outer end of that.
            nearest = np.where(sides, norm(offsets) - 4 * self._play * outward, np.inf).argmin(1)
            feet = centre + offsets[nearest]
            weights = near.triangles.weights(nearest, feet)
            spokes = unit(np.einsum("sc,scx->sx", weights, near.corner_normals[nearest]))
            if abs(cosine := spokes[0] @ spokes[1]) > _ALIKE_COSINE:
                return None
            misses = dot(offsets[nearest], spokes) - self._radius
            centre = centre + (misses - cosine * misses[::-1]) @ spokes / (1 - cosine**2)
            if (miss := np.abs(misses).max()) < self._play:
                break
        return Stop(centre, spokes, feet, near.numbers[nearest]) if miss < 4 * self._play else None

    def _follows(self, last: Stop, stop: Stop, step: float) -> bool:
        """Whether the ball gets from one stop to the next without a jump."""
        cosines = dot(stop.spokes, last.spokes)
        if math.dist(stop.centre, last.centre) > 1.2 * step + 3 * self._play:
            return False
        if cosines.min() > _ALIKE_COSINE:
            return True
        smooth = self._near.faces[stop.triangles] == self._near.faces[last.triangles]
        return bool((cosines > np.where(smooth, _SMOOTH_COSINE, _ALIKE_COSINE)).all())

    def _has_edge(self, stop: Stop, cosine: float = 0.0) -> bool:
        """Whether a crease lies between the spokes, clear of the ball, and so nearly its way."""
        (one, other), ends = stop.spokes, self._near.creases - stop.centre
        before, after = (ends @ (way := unit(cross(one, other)))).T
        crossed = before * after < 0
        if cosine:
            crossed &= np.abs(after - before) > cosine * norm(ends[:, 1] - ends[:, 0])
        before, after, ends = before[crossed, None], after[crossed, None], ends[crossed]
        points = (before * ends[:, 1] - after * ends[:, 0]) / (before - after)
        within = all_of(points @ cross(way, stop.spokes).T * (1, -1) > 0)
        within &= all_of(points @ stop.spokes.T < 1.5 * self._radius)
        return bool((norm(points[within]) > self._radius + 2 * self._play).any())

    def _faces_ahead(self, way: Floats) -> tuple[Ints, Floats]:
        """The near triangles that the ball would meet squarely, and how far each is from it."""
        normals, offsets = self._near.normals, self._offsets
        ahead = np.flatnonzero(normals @ way > _LEAST_SLOPE)
        gaps = norm(offsets[ahead])
        square = dot(offsets[ahead], normals[ahead]) > _ALIKE_COSINE * gaps
        return ahead[square], gaps[square] - self._radius

    def _is_blocked(self, stop: Stop, way: Floats, step: float) -> bool:
        """Whether a face at which the edge ends has just entered the ball."""
        ahead, gaps = self._faces_ahead(way)
        entered = (gaps < -4 * self._play) & (gaps > -1.2 * step - 4 * self._play)
        if not entered.any():
            return False
        # The wall of a pocket or a hole may enter it too, but there the edge goes on.
        k = ahead[np.where(entered, gaps, np.inf).argmin()]
        normal = self._near.normals[k]
        far = (self._offsets[k] - self._corner(stop.spokes)) @ normal / (way @ normal)
        beyond = stop._replace(centre=stop.centre + (far + self._radius / 2) * way)
        return far > _SIGHT / 2 * self._radius or not self._has_edge(beyond, _ALIKE_COSINE)

    def _third_face(self, last: Stop, way: Floats, step: float) -> End | None:
        """The face ahead that the ball would enter. Of a rounded corner, it is the far side."""
        offsets, (ahead, gaps) = self._move_to(last.centre), self._faces_ahead(way)
        normals = self._near.normals[ahead]
        met = (gaps < 1.5 * step * (normals @ way) + self._play) & (gaps > -step - 3 * self._play)
        if not met.any():
            return None
        k = np.where(met, (normals @ last.spokes.T).max(1), np.inf).argmin()
        return End(last.centre + offsets[ahead[k]], normals[k], blocks=True)

    def _turned(self, last: Stop, third: End) -> Iterator[Stop]:
        """The stops in which it turns on the spot, if one face curves round it into a third."""
        gaps, near = norm(self._move_to(last.centre)) - self._radius, self._near
        touching = gaps < _SHORTEST_STEP * self._radius + self._play
        for side, spoke in enumerate(last.spokes):
            angle = math.acos(np.clip(spoke @ third.normal, -1, 1))
            turns = np.linspace(0, angle, math.ceil(2 * angle / WIDEST_FACET) + 1)[1:, None]
            between = unit(np.sin(angle - turns) * spoke + np.sin(turns) * third.normal)
            alike = (between @ near.normals.T > math.cos(WIDEST_FACET / 2)) & touching
            reached = near.numbers[alike[-1:].any(0)]
            if alike.any(1).all() and near.faces[last.triangles[side]] in near.faces[reached]:
                moves = np.arange(2) == side
                for turned in between:
                    spokes = np.where(moves[:, None], turned, last.spokes)
                    feet = last.centre + self._radius * spokes
                    yield Stop(
                        last.centre, spokes, feet, np.where(moves, reached[0], last.triangles)
                    )
                return

    def _coasted(self, stops: list[Stop], end: End) -> Iterator[Stop]:
        """Stops beyond the last, up to a third face, on the same curve as those before."""
        last = stops[-1]
        earlier = (s for s in stops[::-1] if math.dist(s.centre, last.centre) > self._radius / 3)
        if end.blocks and (before := next(earlier, None)):
            turn, step = before.frame.T @ last.frame, last.centre - before.centre
            for _ in range(math.ceil(_LONGEST_COAST * self._radius / math.hypot(*step))):
                step = step @ turn
                yield (last := last._replace(centre=last.centre + step, spokes=last.spokes @ turn))

    def _wall(self, stop: Stop, way: Floats) -> End | None:
        """The face that rises at the end of the edge, if a contact has passed its foot."""
        near = self._near
        passed = (stop.centre + self._radius * stop.spokes - stop.feet) @ way > self._play
        for spoke, foot in zip(stop.spokes[passed], stop.feet[passed], strict=True):
            rising = (near.normals @ way < -_LEAST_SLOPE) & (near.normals @ spoke < _SMOOTH_COSINE)
            gaps = norm(near.triangles[own := np.flatnonzero(rising)].offsets(foot))
            if gaps.min(initial=np.inf) < self._play:
                return End(foot, -near.normals[own[gaps.argmin()]])
        return None
