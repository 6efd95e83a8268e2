"""The ruled faces that two curves in space may bound, such as a chamfer or a loft.

The curves are the face's rails, and the straight lines between them its rulings. A place is an arc
length along a rail.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ....geometry.arrays import Floats, cross, dot, groups, norm, unit
from ....geometry.polylines import nearest_on, places_of
from ....geometry.ruled import RuledFace
from ....geometry.sweeps import frame_along
from ....model.tolerances import Tolerances
from ....strokes.projections import Projections

_NEAREST_CURVES = 16  # that are paired about each point
_MIN_COSINE = 0.7  # between two curves that run side by side
_MAX_WIDENING = 2.5  # a face ends where it is this many times as wide as at its seed
_MAX_OVERRUN = 1.5  # widths by which one rail may outrun the other at an end
_LAPS = 1.7  # how often the walk goes round a closed rail
_MOST_RULINGS = 200


class _Rail:
    """A polyline, measured along its length. A closed one wraps round."""

    def __init__(self, line: Floats, gap: float) -> None:
        self.closed = math.dist(line[0], line[-1]) < min(gap, places_of(line)[-1] / 8)
        self.line = np.vstack([line, line[: int(self.closed)]])
        self._places = places_of(self.line)
        self.length = float(self._places[-1])

    def at(self, places: Floats) -> Floats:
        """(n, 3) its points at (n,) places."""
        places = places % self.length if self.closed else places
        return np.array([np.interp(places, self._places, column) for column in self.line.T]).T

    def room(self, place: float, way: int) -> float:
        """How far it goes on from a place, in one of its two directions."""
        return _LAPS * self.length if self.closed else self.length - place if way > 0 else place


def faces_over(
    points: Floats,
    curves: Sequence[Floats],
    trust: Floats,
    drawn: Projections,
    tolerances: Tolerances,
) -> Iterator[RuledFace]:
    """The ruled faces that have some of (n, 3) points between their rails.

    Those with the most points go first, and those whose curves have much `trust`.
    """
    rails, found = [_Rail(curve, 2 * tolerances.dash) for curve in curves], list[RuledFace]()
    for pair, seed, sense in _pairs(points, rails, trust, tolerances):
        face = _Pair(pair, drawn, tolerances).face(seed, sense)
        if face and not any(_covers(other, face, tolerances.reach) for other in found):
            found.append(face)
            yield face


def _pairs(
    points: Floats, rails: list[_Rail], trust: Floats, tolerances: Tolerances
) -> Iterator[tuple[tuple[_Rail, _Rail], Floats, int]]:
    """Two rails, a place on each, and -1 if they run opposite ways there."""
    reach = tolerances.reach
    apart, places = np.swapaxes([nearest_on(rail.line, points) for rail in rails], 0, 1)
    around = places[:, None] + np.array([[0], [reach], [-reach]])
    spots = [rail.at(own.ravel()) for rail, own in zip(rails, around, strict=True)]
    feet, ahead, behind = np.reshape(spots, (len(rails), 3, -1, 3)).swapaxes(0, 1)
    ways = unit(ahead - behind)
    beside = np.abs(dot(points - feet, ways)) < apart / 2 + reach
    ranking = np.where(beside, apart / np.sqrt(trust)[:, None], np.inf)
    nearest = np.argsort(ranking, axis=0, kind="stable")[:_NEAREST_CURVES]
    a, b = (np.sort(nearest, axis=0)[each].ravel() for each in np.triu_indices(len(nearest), 1))
    k = np.arange(len(a)) % len(points)
    spans, offsets = feet[b, k] - feet[a, k], points[k] - feet[a, k]
    widths, cosines = np.maximum(norm(spans), 1e-100), dot(ways[a, k], ways[b, k])
    shares = dot(offsets, spans) / widths**2
    heights = norm(offsets - shares[:, None] * spans) / widths
    good = beside[a, k] & beside[b, k] & (np.abs(cosines) > _MIN_COSINE)
    good &= (widths > 2 * reach) & (widths < tolerances.diagonal / 2)
    good &= (np.abs(shares - 0.5) < 0.55) & (heights < 0.8)
    good &= np.sort(np.abs(spans), axis=1)[:, 1] > reach  # else it is extruded, and cells had it
    rows = np.flatnonzero(good)
    votes = [rows[own] for _, own in groups((a * len(rails) + b)[rows])]
    weights = (1 - heights) * trust[a] * trust[b] / np.sqrt(widths)
    for own in sorted(votes, key=lambda own: -weights[own].sum()):
        row = own[np.argsort(widths[own], kind="stable")[len(own) // 2]]
        pair = rails[a[row]], rails[b[row]]
        yield pair, places[[a[row], b[row]], k[row]], int(np.sign(cosines[row]))


def _covers(one: RuledFace, other: RuledFace, reach: float) -> bool:
    """Whether both rails of `other` lie on those of `one`."""
    low, high = one.bounds
    if (other.bounds[0] < low - reach).any() or (other.bounds[1] > high + reach).any():
        return False
    points = other.rulings[np.linspace(0, len(other.rulings) - 1, 7).astype(int)].reshape(-1, 3)
    rails = np.vstack([one.rulings, one.rulings[: int(one.closed)]]).swapaxes(0, 1)
    on = [nearest_on(rail, points)[0].reshape(-1, 2).max(0) < 1.5 * reach for rail in rails]
    return bool(on[0][0] and on[1][1] or on[0][1] and on[1][0])


@dataclass(frozen=True, eq=False)
class _Pair:
    """Two rails. A path is (n, 2) places on them, which a ruling joins."""

    rails: tuple[_Rail, _Rail]
    drawn: Projections
    tolerances: Tolerances

    def face(self, seed: Floats, sense: int) -> RuledFace | None:
        """The face with the shortest rulings, through the (2,) places of a seed."""
        width = math.dist(*self._rulings(seed[None])[0])
        lengths = np.array([rail.length for rail in self.rails])
        step = max(min(width / 4, lengths.min() / 24), self.tolerances.reach / 2)
        path = self._walk(seed, (1, sense), step, width)
        laps = (np.abs(path - seed) / lengths).mean(1)
        if closed := bool(all(rail.closed for rail in self.rails) and laps[-1] > _LAPS - 0.2):
            first, last = laps.searchsorted([0.4, 1.4])  # by then it has settled
            path = _smoothed(path)[first : last + 1]
            path += np.linspace(0, path[0] + lengths * (1, sense) - path[-1], len(path))
        else:
            path = np.vstack([self._walk(seed, (-1, -sense), step, width)[:0:-1], path])
            if len(path) < 4 or (np.ptp(path, axis=0) > lengths).any():
                return None
            path, first = self._ended(_smoothed(path))
            path, last = self._ended(path[::-1])
            if first and last and np.ptp(path, axis=0).max() < 4 * width:
                path = np.linspace(path[0], path[-1], len(path))  # as a loft is made
        rulings = self._spaced_rulings(path, step / (2 * width))
        return self._valid_face(self._parallel(rulings[:-1]) if closed else rulings, closed)

    def _parallel(self, rulings: Floats) -> Floats:
        """Parallel rulings, as of an extrusion, if both closed rails coincide from some side."""
        rail, starts, ends = self.rails[1], rulings[:, 0], rulings[:, 1]
        way, own = (ends - starts).mean(0), (self.rails[0].line, rail.line)
        if norm(unit(ends - starts).mean(0)) < 0.9:
            return rulings
        for _ in range(4):  # until their boxes have one middle
            frame = frame_along(unit(way))[:2].T
            first, second = ((flat := line @ frame).min(0) + flat.max(0) for line in own)
            way = way + frame @ (second - first) / 2
        apart, places = nearest_on(flat := rail.line @ frame, starts @ frame)
        ends = rail.at(np.interp(places, places_of(flat), places_of(rail.line)))
        alike = apart < self.tolerances.rough  # elsewhere a rail has strayed on to another curve
        return np.stack([starts, ends], axis=1)[alike] if alike.mean() > 0.85 else rulings

    def _rulings(self, path: Floats) -> Floats:
        return np.stack([self.rails[0].at(path[:, 0]), self.rails[1].at(path[:, 1])], axis=1)

    def _walk(self, seed: Floats, ways: tuple[int, int], step: float, width: float) -> Floats:
        """A path on which each step is along the rail that keeps the two closer."""
        places = [
            place + way * np.append(np.arange(0, room := rail.room(place, way), step), room)
            for rail, place, way in zip(self.rails, seed, ways, strict=True)
        ]
        lines = [rail.at(own) for rail, own in zip(self.rails, places, strict=True)]
        a, b = (line.tolist() for line in self._compared(lines, width))
        path, i, j = [(0, 0)], 0, 0
        while i + 1 < len(a) and j + 1 < len(b):
            first, second = math.dist(a[i + 1], b[j]), math.dist(a[i], b[j + 1])
            if min(first, second) > _MAX_WIDENING * width:
                break
            i, j = (i + 1, j) if first < second else (i, j + 1)
            path.append((i, j))
        return np.array([own[k] for own, k in zip(places, np.array(path).T, strict=True)]).T

    def _compared(self, lines: list[Floats], width: float) -> list[Floats]:
        """The points to match on each rail. Loops far apart are scaled alike, as in a loft."""
        rails = self.rails
        if not all(rail.closed for rail in rails) or math.tau * width < rails[0].length / 2:
            return lines
        loops = [rail.at(np.linspace(0, rail.length, 33)[1:]) for rail in rails]
        frame = frame_along(unit(loops[1].mean(0) - loops[0].mean(0) + 1e-9))[:2].T
        sizes = [norm((loop - loop.mean(0)) @ frame).mean() + 1e-9 for loop in loops]
        own = zip(lines, loops, sizes, strict=True)
        return [(line - loop.mean(0)) @ frame * min(sizes) / size for line, loop, size in own]

    def _ended(self, path: Floats) -> tuple[Floats, bool]:
        """The path with its end moved to a drawn ruling or the rails' ends; and if it is drawn."""
        end, ways = path[-1], np.sign(path[-1] - path[0]).astype(int)
        rooms = np.array([self.rails[k].room(end[k], ways[k]) for k in (0, 1)])
        width = max(math.dist(*ruling) for ruling in self._rulings(path[[len(path) // 2, -1]]))
        longer, most = int(rooms.argmax()), _MAX_OVERRUN * width
        shifts = np.outer(np.arange(0, most, self.tolerances.reach / 3), (1, -1)).ravel()
        shifts = shifts[(shifts > -abs(end - path[0])[longer] / 2) & (shifts < rooms[longer])]
        shifts = np.append([rooms[longer]] * int(rooms[longer] < most), shifts)
        if rooms.min() > width or not len(shifts):
            return path, False
        goals = np.tile(end + ways * rooms, (len(shifts), 1))
        goals[:, longer] = end[longer] + ways[longer] * shifts
        ends = self._rulings(goals)
        drawn = self.drawn.along(ends)
        shift, gone = goals[drawn.argmax()] - end, np.abs(path - end).sum(1)
        ramp = np.maximum(1 - gone / min(8 * np.abs(shift).max() + 1e-9, gone[0]), 0)
        return path + ramp[:, None] * shift, bool(drawn.any())

    def _spaced_rulings(self, path: Floats, least: float) -> Floats:
        """(n, 2, 3) rulings, at least `least` to a step, and closer where it bends or twists."""
        fine, chord = self._rulings(path), self.tolerances.chord
        bends, steps = norm(np.diff(fine, 2, axis=0)).max(1), np.diff(fine, axis=0)
        normals = unit(cross(steps.sum(1), fine[1:, 1] - fine[1:, 0]))
        twists = np.abs(dot(steps[:, 1] - steps[:, 0], normals))
        shares = np.sqrt(np.append(bends[0], bends) / (8 * chord)) + twists / (32 * chord) + least
        counts = np.append(0, shares.cumsum())
        wanted = np.linspace(0, counts[-1], max(4, min(_MOST_RULINGS, int(counts[-1]) + 2)))
        return self._rulings(np.array([np.interp(wanted, counts, own) for own in path.T]).T)

    def _valid_face(self, rulings: Floats, closed: bool) -> RuledFace | None:
        """The face, unless it is flat or too narrow. Where the rails meet, it is widened."""
        spans, reach = rulings[:, 1] - rulings[:, 0], self.tolerances.reach
        narrow = norm(spans) <= 2 * reach
        wide = np.flatnonzero(~narrow)
        if len(wide) < 0.7 * len(rulings) or np.ptp(rulings, axis=(0, 1)).min() < reach:
            return None
        for k in np.flatnonzero(narrow).tolist():
            way = unit(spans[wide[np.abs(wide - k).argmin()]])
            half = max(float(norm(spans[k])), self.tolerances.chord) / 2
            rulings[k] = rulings[k].mean(0) + np.outer([-half, half], way)
        return RuledFace(rulings, closed)


def _smoothed(path: Floats) -> Floats:
    """A path with its steps smoothed out, and with the same ends."""
    weights = np.hanning(19)
    padded = np.pad(path, ((9, 9), (0, 0)), "reflect", reflect_type="odd")
    return np.array([np.convolve(own, weights / weights.sum(), "valid") for own in padded.T]).T
