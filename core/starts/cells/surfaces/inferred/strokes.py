"""Slanted lines and arcs that a view has lost: from loose ends, from two views, from symmetry."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from .....geometry.arrays import Floats, unit
from .....geometry.probes import THREE_PLACES
from .....geometry.profiles import left_of
from .....model.drawing import ACROSS
from .....model.stroke import Stroke
from .....model.tolerances import SMOOTH
from .....strokes.buckets import along
from .....strokes.index import StrokeIndex
from ..candidates import Guess, ProposerInput, box_along

MOST_ENDS = 14  # loose ends in a view; more are a style of drawing, not losses
MOST_GUESSES = 10  # guesses of one kind in a view


def is_new(lookup: StrokeIndex, stroke: Stroke) -> bool:
    """Whether some of a guessed stroke is not drawn."""
    return not lookup.drawn(along(stroke, THREE_PLACES)[0]).all()


def would_help(evidence: ProposerInput, guess: Guess) -> bool:
    """Whether a guessed stroke's surface would lie where the last attempt found a fault."""
    (low, high) = box_along(guess.axis, guess.stroke.bounds, *(guess.depth or (0, np.inf)))[0]
    for v, lookup in enumerate(evidence.lookups):
        first = low[lookup.view.across] - lookup.reach
        last = high[lookup.view.across] + lookup.reach
        undrawn_edges = evidence.undrawn_in(v)
        strays = lookup.bounds[[s for w, s in evidence.unexplained if w == v]]
        if lookup.view.axis == guess.axis:
            if ((undrawn_edges >= first) & (undrawn_edges <= last)).all(1).any():
                return True
        elif ((strays >= first) & (strays <= last)).all((1, 2)).any():
            return True
    return False


def between_loose_ends(evidence: ProposerInput) -> Iterator[Guess]:
    """The line or arc that runs smoothly on from one loose end to another."""
    for lookup in evidence.lookups:
        points, leaving = (column[lookup.loose] for column in lookup.ends)
        if len(points) > MOST_ENDS:
            continue
        for a, b in itertools.combinations(range(len(points)), 2):
            chord = points[b] - points[a]
            length = float(np.linalg.norm(chord))
            if length <= lookup.reach:
                continue
            ways = -leaving[a], leaving[b]
            first, last = (math.atan2(way @ left_of(chord), way @ chord) for way in ways)
            if abs(first + last) < SMOOTH < abs(first) < 0.8 * math.pi:
                signed = length / (2 * math.sin(first))
                centre = points[a] + signed * left_of(leaving[a])
                start = points[b if signed > 0 else a] - centre
                angle = math.atan2(start[1], start[0])
                arc = Stroke.arc(centre, abs(signed), angle, 2 * abs(first))
                yield Guess(lookup.view.axis, arc)
            elif np.abs(chord).min() > lookup.reach and max(abs(first), abs(last)) < 0.45 * math.pi:
                yield Guess(lookup.view.axis, Stroke.line(points[a], points[b]))


def mirror_images(evidence: ProposerInput) -> Iterator[Guess]:
    """The image of a stroke in a view's middle line, where its ends would land on strokes."""
    for lookup, index in evidence.slanted():
        stroke, size = lookup.strokes[index], evidence.drawing.size[lookup.view.across]
        if lookup.vague[index] or stroke.sweep > math.tau - SMOOTH:
            continue
        for flip in np.eye(2):
            ends = stroke.points[[0, -1]] * (1 - 2 * flip) + size * flip
            image = Stroke.line(*ends)
            if stroke.kind == "arc":
                centre = np.array(stroke.centre) * (1 - 2 * flip) + size * flip
                start = math.atan2(*(ends[1] - centre)[::-1])
                image = Stroke.arc(centre, stroke.radius, start, stroke.sweep)
            if lookup.drawn(ends).any() and is_new(lookup, image):
                yield Guess(lookup.view.axis, image)


def continuations(evidence: ProposerInput) -> Iterator[Guess]:
    """The rest of an arc's circle, or more of a slanted line, where a stroke stops sharply."""
    for lookup in evidence.lookups:
        for index in np.flatnonzero((lookup.runs_along < 0) & ~lookup.vague):
            stroke = lookup.strokes[index]
            if stroke.sweep < 0.6 * math.pi and lookup.smooth[2 * index : 2 * index + 2].all():
                continue  # a rounded corner, or a line between two
            if stroke.kind == "arc" and stroke.sweep < math.tau - SMOOTH:
                yield Guess(lookup.view.axis, Stroke.arc(stroke.centre, stroke.radius))
            elif stroke.kind == "line":
                farthest = _farthest_corners(lookup, stroke)
                if np.linalg.norm(farthest[1] - farthest[0]) > stroke.length + lookup.reach:
                    yield Guess(lookup.view.axis, Stroke.line(*farthest))


def _farthest_corners(lookup: StrokeIndex, line: Stroke) -> Floats:
    """The first and last of the strokes' ends that are collinear with a line."""
    way = unit(line.points[1] - line.points[0])
    ends = lookup.ends[0][np.abs((lookup.ends[0] - line.points[0]) @ left_of(way)) <= lookup.reach]
    return ends[[(ends @ way).argmin(), (ends @ way).argmax()]]


def common_tangents(evidence: ProposerInput) -> Iterator[Guess]:
    """The line that touches two arcs, where another view has loose ends at both points."""
    for lookup in evidence.lookups:
        ends = [
            np.concatenate(
                [[], *(i.ends[0][i.loose, i.view.across.index(k)] for i in evidence.showing(k))]
            )
            for k in lookup.view.across
        ]
        arcs = [s for s in lookup.strokes if s.sweep > math.pi / 2 + SMOOTH][: 2 * MOST_GUESSES]
        for one, other in itertools.combinations(arcs, 2):
            between = np.subtract(other.centre, one.centre)
            cosine = (one.radius - other.radius) / max(float(np.linalg.norm(between)), lookup.reach)
            for side in (-1, 1) if abs(cosine) < 1 else ():
                way = unit(between)
                normal = way * cosine + side * left_of(way) * math.sqrt(1 - cosine**2)
                line = Stroke.line(*(arc.centre + arc.radius * normal for arc in (one, other)))
                marks = [np.abs(line.points[:, k, None] - ends[k]) <= lookup.reach for k in (0, 1)]
                marked = np.hstack(marks).any(1).all()
                if marked and np.abs(normal).min() > SMOOTH / 10 and is_new(lookup, line):
                    yield Guess(lookup.view.axis, line)


def unseen_ribs(evidence: ProposerInput) -> Iterator[Guess]:
    """In a drawing of two views, the diagonals of each block that both show as a rectangle."""
    for axis in {0, 1, 2} - {lookup.view.axis for lookup in evidence.lookups}:
        reach = evidence.lookups[0].reach
        u, v = (
            next(lookup for lookup in evidence.lookups if lookup.view.axis != k).lines_across(axis)
            for k in ACROSS[axis]
        )
        sides = [(p[0], p[1:], q[1:]) for p in u for q in v if abs(p[0] - q[0]) <= reach]
        blocks = [
            (one, other)
            for one, other in itertools.combinations(sides[:200], 2)
            if np.abs(np.subtract(one[1:], other[1:])).max() <= reach < abs(one[0] - other[0])
        ]
        blocks.sort(key=lambda b: abs(b[0][0] - b[1][0]))
        for (first, us, vs), (last, _, _) in blocks[:MOST_GUESSES]:
            for ends in (np.c_[us, vs], np.c_[us, vs[::-1]]):
                yield Guess(axis, Stroke.line(*ends), None, (min(first, last), max(first, last)), 2)
