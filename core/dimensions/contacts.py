"""What must hold whatever the figures say: primitives that share a face go on sharing it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..geometry.arrays import Bools, Floats, components, groups, norm, unit
from ..geometry.profiles import left_of
from ..part.features.base import clusters
from .elements import Element, Level, Size, gaps
from .equations import Expression, place
from .skeleton import Skeleton
from .sketch import cross


def contacts_of(skeleton: Skeleton) -> list[Expression]:
    """The equations of faces that lie in one surface and touch, and of circles about one axis."""
    return [*_levels(skeleton), *_circles(skeleton), *_slopes(skeleton)]


def _spanning(linked: Bools) -> Iterator[tuple[int, int]]:
    """Enough of the pairs that an (n, n) table links to join all that it joins."""
    if len(linked) > 1:
        first = linked.argmax(1)
        yield from ((int(a), b) for b, a in enumerate(first) if a != b)
        labels = components(len(linked), first, np.arange(len(linked)))
        a, b = np.nonzero(np.triu(linked & (labels != labels[:, None])))
        yield from {(labels[i], labels[k]): (i, k) for i, k in zip(a, b)}.values()


def _touching(elements: Sequence[Element], reach: float, axes: slice = slice(None)) -> Bools:
    boxes = np.array([each.box for each in elements])[..., axes]
    return (gaps(boxes[:, None], boxes) < reach).all(2)


def _levels(skeleton: Skeleton) -> Iterator[Expression]:
    near = skeleton.near
    levels = [each for each in skeleton.levels if each.kind in ("face", "corner")]
    levels.sort(key=lambda each: each.kind != "face")
    rows = np.array([(each.axis * 4 * near, each.value) for each in levels])
    for _, members in groups(clusters(rows, near)):
        own, places = [levels[k] for k in members], rows[members, 1]
        if len(own) > 1:
            linked = _touching(own, 2 * near) & (abs(places - places[:, None]) < near)
            pairs = _spanning(linked & ~_encircled(own, skeleton.tolerances.rough))
            yield from (in_line(own[a], own[b], near) for a, b in pairs)


def _encircled(levels: Sequence[Level], reach: float) -> Bools:
    """For each two of some equal levels, whether one is a ring that has the other inside it."""
    boxes = np.array([each.box for each in levels])
    halves = norm(np.ptp(boxes, axis=1)) / 2
    inner, outer = np.transpose([e.radii or (0.0, half) for e, half in zip(levels, halves)])
    inside = norm(boxes.mean(1) - boxes.mean(1)[:, None]) + outer < inner[:, None] - reach
    return inside | inside.T


def in_line(a: Level, b: Level, near: float) -> Expression:
    """Two levels keep their distance. Faces and axes that are `near` come to coincide."""
    exact = {a.kind, b.kind} <= {"face", "axis"} and abs(a.value - b.value) < near
    return a.place - b.place - (0.0 if exact else a.value - b.value)


def coaxial(sizes: Sequence[Size], skeleton: Skeleton) -> Iterator[list[Size]]:
    """The sets of arcs and circles about one axis, each in ascending order."""
    own = [each for each in sizes if each.centre and not each.members]
    own.sort(key=lambda each: each.value)
    rows = [(e.axis * 4 * skeleton.near, *place(e.centre, skeleton.start)) for e in own]
    for _, members in groups(clusters(np.array(rows), skeleton.near)):
        yield [own[k] for k in members]


def concentric(a: Size, b: Size) -> list[Expression]:
    """The equations that give two arcs one centre."""
    return [p - q for p, q in zip(a.centre, b.centre)]


def _circles(skeleton: Skeleton) -> Iterator[Expression]:
    for own in coaxial(skeleton.sizes, skeleton):
        whole = [each for each in own if each.kind == "circle" and each.shown is not None]
        yield from (each for size in whole[1:] for each in concentric(whole[0], size))
        radii, along = np.array([each.value for each in own]), slice(own[0].axis, own[0].axis + 1)
        same = _touching(own, 2 * skeleton.near, along) & (
            abs(radii - radii[:, None]) < skeleton.near
        )
        for a, b in ((own[i], own[k]) for i, k in _spanning(same)):
            yield from (*concentric(a, b), a.length - b.length)


def _slopes(skeleton: Skeleton) -> Iterator[Expression]:
    start, slopes = skeleton.start, skeleton.slopes
    for _, members in groups(np.array([2 * each.axis + each.turned for each in slopes])):
        own = [slopes[k] for k in members]
        ends: Floats = np.array([(place(e.start, start), place(e.end, start)) for e in own])
        steps, bodies = ends[:, 1] - ends[:, 0], np.array([each.side[0] for each in own])
        if not np.ptp(bodies):
            continue
        normals = left_of(unit(steps))
        offsets = (
            np.einsum("ik,jek->ije", normals, ends) - (normals * ends[:, 0]).sum(1)[:, None, None]
        )
        lengths = norm(steps) + 1e-9 * np.arange(len(own))
        linked = (np.abs(offsets).max(2) < skeleton.near) & (lengths[:, None] > lengths)
        for i, k in np.argwhere(
            linked & _touching(own, skeleton.near) & (bodies[:, None] != bodies)
        ):
            a, b = own[i], own[k]
            step = [q - p for p, q in zip(a.start, a.end)]
            on = (cross(step, [q - p for p, q in zip(a.start, end)]) for end in (b.start, b.end))
            yield from (each.held(start) for each in on)
