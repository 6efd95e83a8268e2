"""Gather the undrawn pieces of a projection into the whole lines that a drafter would add.

A carrier is the infinite line or the full circle that a piece lies on.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats, max_of, norm, unit
from ...model.clock import Clock
from ...model.stroke import Stroke
from ...strokes.measures import shapes_of
from .contact import PARALLEL, Contact
from .edges import FLAT
from .projection import Projection
from .segments import Segments
from .spans import Spans, cross, lengths_of

_MOST_LINES = 250  # in a view, the longest first; a solid that lacks more is far off anyway
_SORT_DIRECTION = np.array([math.pi, 1])  # for a segment's ends; no drawn line is square to it


@dataclass(frozen=True, eq=False)
class _LineCarrier:
    """An endless line. Places on it are distances from its origin."""

    origin: Floats  # (2,)
    direction: Floats  # (2,)

    def distances(self, points: Floats) -> Floats:
        return np.abs(cross(points - self.origin, self.direction))

    def carries(self, lines: Projection, reach: float) -> Bools:
        found = np.isnan(lines.centres[:, 0]) & (self.distances(lines.ends[:, 0]) < reach / 2)
        aside = cross((ends := lines.ends[found]) - self.origin, self.direction)
        parallel = np.abs(aside[:, 1] - aside[:, 0]) < PARALLEL * lengths_of(ends)
        found[found] = parallel & (np.abs(aside[:, 1]) < reach / 2)
        return found

    def spans(self, ends: Floats) -> Spans:
        return Spans.union(*np.sort((ends - self.origin) @ self.direction, axis=1).T)

    def strokes(self, spans: Spans, hidden: bool) -> Iterator[Stroke]:
        for span in spans:
            a, b = self.origin + np.outer(span, self.direction)
            yield Stroke.line(a, b, hidden)


@dataclass(frozen=True, eq=False)
class _CircleCarrier:
    """A circle. Places on it are lengths of arc from its rightmost point."""

    centre: Floats  # (2,)
    radius: float

    @property
    def period(self) -> float:
        return math.tau * self.radius

    def distances(self, points: Floats) -> Floats:
        return np.abs(norm(points - self.centre) - self.radius)

    def carries(self, lines: Projection, reach: float) -> Bools:
        found = np.abs(lines.centres[:, 0] - self.centre[0]) < reach / 10
        concentric = np.abs(lines.centres[found, 1] - self.centre[1]) < reach / 10
        found[found] = concentric & (max_of(self.distances(lines.ends[found])) < reach / 2)
        return found

    def spans(self, ends: Floats) -> Spans:
        """The segments' spans over two turns, so that an arc across angle 0 is found whole."""
        offsets = (ends - self.centre) @ (1, 1j)
        turn = np.angle(offsets[:, 1] * offsets[:, 0].conj())
        lows = (np.angle(offsets[:, 0]) + np.minimum(turn, 0)) % math.tau * self.radius
        lows = (lows + self.period * np.arange(-1, 2)[:, None]).ravel()
        found = Spans.union(lows, lows + np.tile(np.abs(turn), 3) * self.radius)
        return found & Spans(np.array([0.0]), np.array([2 * self.period]))

    def strokes(self, spans: Spans, hidden: bool) -> Iterator[Stroke]:
        """Each arc once, without its copy in the second turn or its cut-off end."""
        taken: list[tuple[float, float]] = []
        for low, high in spans[np.argsort(-spans.lengths, kind="stable")]:
            start, sweep = low / self.radius, min((high - low) / self.radius, math.tau)
            middle = start + sweep / 2
            if not any((middle - first) % math.tau <= turn for first, turn in taken):
                taken.append((start, sweep))
                yield Stroke.arc(self.centre, self.radius, start, sweep, hidden)


def whole_lines(
    bare: Projection, lines: Projection, pieces: Segments, reach: float, clock: Clock
) -> list[Stroke]:
    """The strokes that are missing, given the `bare` parts of `lines`, which no stroke is near."""
    found: list[Stroke] = []
    free = []
    bare = bare[np.argsort(-lengths_of(bare.ends), kind="stable")]
    for _ in range(_MOST_LINES):
        if not len(bare.ends):
            break
        clock.tick()
        carrier = _carrier(bare[np.arange(1)], lines, reach)
        taken = np.arange(len(bare.ends)) == 0
        if carrier is None:
            free.append(bare[taken])
        else:
            taken |= carrier.carries(bare, reach)
            on = lines[carrier.carries(lines, reach)]
            found += _on_carrier(carrier, bare[taken], on, pieces, reach)
        bare = bare[~taken]
    for hidden in (False, True):
        ends = [part.ends[0] for part in free if part.hidden[0] == hidden]
        if ends:
            loose = lines[(lines.hidden == hidden) & ~np.isnan(lines.centres[:, 0])].ends
            found += _curves(np.array(ends), loose, [*pieces.strokes, *found], hidden, reach, clock)
    return found


def _carrier(
    seed: Projection, lines: Projection, reach: float
) -> _LineCarrier | _CircleCarrier | None:
    """The line or circle that one segment is a part of; None if it is part of a free curve."""
    (a, b), centre = seed.ends[0], seed.centres[0]
    if np.isnan(centre[0]):
        return _LineCarrier(a, unit(b - a) * np.sign((b - a) @ _SORT_DIRECTION))
    guess = _CircleCarrier(centre, float(norm(seed.ends[0] - centre).max()))
    mates = lines[guess.carries(lines, reach)]
    if len(mates.ends) < 3:
        return None
    centre = np.median(mates.centres, axis=0)
    # Facets lie inside their circle, and touch it at their ends.
    circle = _CircleCarrier(centre, float(norm(mates.ends - centre).max()))
    # The facets of any curve have centres; only on a circle do more than two agree on one.
    several = circle.spans(mates.ends).lengths.sum() / 2 > 2.2 * lengths_of(mates.ends).max()
    return circle if several else None


def _on_carrier(
    carrier: _LineCarrier | _CircleCarrier,
    bare: Projection,
    lines: Projection,
    pieces: Segments,
    reach: float,
) -> Iterator[Stroke]:
    """Grow the bare parts along their carrier, as far as the lines go and no stroke does."""
    off = max_of(carrier.distances(pieces.ends)) > reach + pieces.slack
    kind = "line" if isinstance(carrier, _LineCarrier) else "arc"
    same = np.bincount(pieces.owners, off)[pieces.owners] == 0
    for owner in np.unique(pieces.owners[same]):  # a short stroke of another kind only touches it
        if pieces.strokes[owner].kind not in (kind, "curve"):
            same[pieces.owners == owner] = False
    ends = np.concatenate([lines.ends, bare.ends])
    visible = ~np.concatenate([lines.hidden, bare.hidden])
    seeds = carrier.spans(bare.ends)
    due = (carrier.spans(ends).bridged(reach) - carrier.spans(pieces.ends[same])) | seeds
    seen = (due & carrier.spans(ends[visible]).bridged(reach)).touching(seeds)
    unseen = (due - seen).touching(seeds)
    unseen = unseen[unseen.lengths > reach] if len(seen) else unseen
    # A crumb of the other style at the end of a line belongs to it.
    for spans, hidden in (((due - unseen).touching(seen), False), (unseen, True)):
        yield from carrier.strokes(spans, hidden)


def _curves(
    seeds: Floats, loose: Floats, drawn: Sequence[Stroke], hidden: bool, reach: float, clock: Clock
) -> Iterator[Stroke]:
    """Chain the curved segments that no stroke runs along, where a chain holds a seed."""
    pieces = Segments.of([stroke for stroke in drawn if stroke.kind != "line"])
    contact = Contact.between(loose, pieces.ends, np.full(len(loose), reach), pieces.slack, clock)
    spans = Spans.whole(np.arange(len(loose))) - contact.along()
    # Whole segments, so that neighbours share their ends.
    ends = loose[np.unique(spans[spans.lengths > 0.2].segments)]
    grain = FLAT * reach
    ends = np.round(ends / grain) * grain
    flipped = (ends[:, 0] @ _SORT_DIRECTION > ends[:, 1] @ _SORT_DIRECTION)[:, None, None]
    ends = np.unique(np.where(flipped, ends[:, ::-1], ends)[lengths_of(ends) > 0], axis=0)
    chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(ends)))
    chains = np.concatenate(
        [chains[np.argsort(-shapely.length(chains), kind="stable")], shapely.linestrings(seeds)]
    )
    marks = shapely.points(seeds.mean(1))
    if drawn:
        covered, _ = shapely.STRtree(shapes_of(drawn)).query(marks, "dwithin", reach / 2)
        marks = np.delete(marks, covered)
    for chain in chains:
        clock.tick()
        if len(marks) and shapely.dwithin(chain, marks, reach / 2).any():
            marks = marks[~shapely.dwithin(chain, marks, reach)]
            points = shapely.get_coordinates(shapely.simplify(chain, reach / 2))
            if len(points) == 2:
                yield Stroke.line(points[0], points[1], hidden)
            else:
                yield Stroke.curve(shapely.get_coordinates(chain), hidden, reach / 2)
