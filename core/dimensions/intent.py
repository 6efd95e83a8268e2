"""What the designer is taken to have meant, where no figure says otherwise.

These equations follow those of the figures, the weightiest first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from ..geometry.arrays import Floats, groups, norm
from ..model.drawing import ACROSS
from ..part.features.base import clusters
from .contacts import coaxial, concentric, in_line
from .elements import Element, Level, Size, Slope, gaps
from .equations import Expression, Values, combined, place
from .patterns import even_rows, is_regular, on_circle
from .skeleton import Skeleton

_HUBS = 2  # of the largest circles, about whose axes the part may be symmetric
# The kinds of level that are linked to each other, and whether those links come last
_NEIGHBOURS = (
    (("face", "axis"), False),
    (("face", "extreme"), False),
    (("face", "axis", "centre", "corner"), True),
)
_BESIDE = 2  # times its span: a profile follows no other that is farther away, but for the base
_THIN_WALL = 0.3  # of its breadth: the thickest wall


def intent_of(skeleton: Skeleton) -> Iterator[Expression]:
    """The equations for all that is on the solid. With them, nothing of it is left free."""
    start, near = skeleton.start, skeleton.near
    sizes = [each for each in skeleton.sizes if each.shown is not None]
    circles = [each for each in sizes if each.members and is_regular(each, start)]
    sizes = sorted((each for each in sizes if not each.members), key=lambda each: each.value)
    slopes = [each for each in skeleton.slopes if each.shown is not None]
    short = [each for each in slopes if _length(each, start) < skeleton.tolerances.blend]
    cones = [each for each in slopes if each.turned and _is_pointed(each)]
    sets = list(coaxial(sizes, skeleton))

    for shown in (True, False):  # a flaw of the tracing does not grow
        yield from skeleton.forms(shown, longest=skeleton.tolerances.rough)
    yield from _equal_sizes([e for e in sizes if e.outward or e.kind != "circle"], skeleton)
    yield from _equal_levels(skeleton)
    for circle in circles:
        yield from on_circle(circle, start)
    yield from even_rows(sizes, start, 2 * near)
    for own in sets:  # as in a bend, whose wall is constant
        for a, b in pairwise(each for each in own if each.kind == "arc"):
            yield from concentric(a, b)
    yield from (each.length.held(start) for each in sizes if each.kind != "circle")
    for a, b in (pair for own in sets for pair in pairwise(own)):
        yield from concentric(a, b)
    yield from (_angle(each, start) for each in (*short, *cones))
    yield from ((each.end[1] - each.start[1]).held(start) for each in short if each not in cones)
    yield from skeleton.forms(shown=True, longest=skeleton.tolerances.detail)
    yield from _depths(skeleton)
    yield from (
        each.length.held(start) for each in (*sizes, *circles) if each.outward or each.members
    )
    for axis in range(3):
        yield from _symmetry(axis, sizes, skeleton)
    yield from _equal_walls(skeleton)
    links = [link for axis in range(3) for link in _neighbours(axis, skeleton)]
    links.sort(key=lambda link: link[0])
    yield from (equation for gap, equation in links if gap < near)
    far = skeleton.tolerances.diagonal
    yield from (equation for gap, equation in links if near <= gap < far)
    yield from (_angle(each, start) for each in slopes)
    yield from skeleton.forms(shown=True)
    yield from (each.length.held(start) for each in sizes)
    yield from (equation for gap, equation in links if gap >= far)
    for levels in filter(None, map(skeleton.along, range(3))):
        datum = min(levels, key=lambda e: (e.side[0], -e.span, e.kind not in ("face", "axis")))
        yield datum.place.held(start)


def _length(slope: Slope, start: Values) -> float:
    return float(norm(place(slope.end, start) - place(slope.start, start)))


def _is_pointed(cone: Slope) -> bool:
    """Whether a cone runs to its axis, as a drill's point does."""
    return not (cone.start[0].terms and cone.end[0].terms)


def _angle(slope: Slope, start: Values) -> Expression:
    step = [b - a for a, b in zip(slope.start, slope.end)]
    u, v = place(step, start)
    return combined(step, (-v, u))


def _chains(own: Sequence[Element], rows: Floats, near: float) -> Iterator[tuple[int, int]]:
    """Pairs that link the elements whose rows are equal, the nearest pairs first."""
    links: list[tuple[float, int, int]] = []
    for _, members in groups(clusters(rows, near)):
        if len(members) > 1:
            middles = np.array([own[k].extent.mean(0) for k in members])
            order = np.lexsort(middles.round(1).T)
            apart = norm(np.diff(middles[order], axis=0))
            links += zip(apart, members[order], members[order[1:]])
    return ((a, b) for _, a, b in sorted(links) if np.abs(rows[a] - rows[b]).max() < near)


def _equal_sizes(sizes: Sequence[Size], skeleton: Skeleton) -> Iterator[Expression]:
    """Equal holes stay equal, and so do fillets and chamfers. The most alike count first."""
    kinds = [
        ["circle", "arc", "chamfer"].index(each.kind)
        + 3 * (each.kind == "circle") * (1 + 2 * each.axis + skeleton.is_hollow(each) + 2)
        for each in sizes
    ]
    rows = np.c_[np.multiply(kinds, 4 * skeleton.near), [each.value for each in sizes]]
    extents = np.reshape([np.sort(np.ptp(each.extent, axis=0)) for each in sizes], (-1, 3))
    for table in (np.c_[rows, extents / 4], rows):
        yield from (
            sizes[a].length - sizes[b].length for a, b in _chains(sizes, table, skeleton.near)
        )


def _equal_levels(skeleton: Skeleton) -> Iterator[Expression]:
    """Equal features stay in line, and their floors at one level."""
    for own in map(skeleton.along, range(3)):
        own = [each for each in own if each.kind != "extreme"]
        rows = [(e.value, e.span / 4, *np.ptp(e.extent, axis=0) / 4) for e in own]
        for a, b in _chains(own, np.array(rows), skeleton.near):
            yield in_line(own[a], own[b], skeleton.near)


def _depths(skeleton: Skeleton) -> Iterator[Expression]:
    """The floors of a hole or a pocket, and the top of a boss, stay measured from its face."""
    size = np.ptp(skeleton.mesh.vertices, axis=0)
    bodies = dict(groups(np.array([each.side[0] for each in skeleton.levels])))
    for axis in range(3):
        faces = [each for each in skeleton.along(axis) if each.kind in ("face", "extreme")]
        boxes, places = np.array([e.extent for e in faces]), np.array([e.value for e in faces])
        owners = np.array([each.side[0] for each in faces])
        for number, members in bodies.items():
            own = [skeleton.levels[k] for k in members]
            levels = [e for e in own if e.axis == axis and e.shown is not None]
            if (
                not number
                or not faces
                or not levels
                or not skeleton.bodies[number].runs_along(axis)
            ):
                continue
            open_sides = (e.axis != axis and e.kind == "face" and e.shown is None for e in own)
            widths = np.ptp(np.vstack([each.box for each in own]), axis=0) - size
            if any(open_sides) or (widths[list(ACROSS[axis])] > skeleton.near).any():
                continue  # it is open to a side, like a step
            seen = np.vstack([*skeleton.shown[number].values()])
            box, near = np.array([seen.min(0), seen.max(0)]), skeleton.near
            beside = (gaps(box, boxes)[:, ACROSS[axis]] < near).all(1) & (owners != number)
            mouths = {}
            for end in (e for e in own if e.axis == axis and e.outward and e.shown is None):
                way, rim = end.outward, box[int(end.outward > 0), axis]
                passed = (
                    beside & (way * (places - rim) > -near) & (way * (end.value - places) > -near)
                )
                if passed.any():
                    mouths[way] = faces[np.where(passed, abs(places - rim), np.inf).argmin()]
            for level in levels:
                if mouth := mouths.get(-level.outward if len(mouths) > 1 else sum(mouths)):
                    yield in_line(level, mouth, near)


def _symmetry(axis: int, sizes: Sequence[Size], skeleton: Skeleton) -> Iterator[Expression]:
    """Mirror images stay so, about the part's middle and about its main axes."""
    ends, near = skeleton.bounds(axis), skeleton.near
    mirrors = [(ends[0].place + ends[1].place) * 0.5] if ends else []
    hubs = [e for e in sizes if e.kind == "circle" and e.centre and e.axis != axis][-_HUBS:]
    mirrors += [each.centre[ACROSS[each.axis].index(axis)] for each in reversed(hubs)]
    own = [each for each in skeleton.along(axis) if each.kind != "extreme"]
    beside = np.reshape([each.extent[:, ACROSS[axis]] for each in own], (-1, 4)) / 4
    for mirror in mirrors:
        offsets = np.array([each.value for each in own]) - mirror.at(skeleton.start)
        for _, members in groups(clusters(np.c_[np.abs(offsets), beside], near)):
            a, b = own[members[0]], own[members[-1]]
            twice = a.place + b.place - mirror * 2
            if abs(twice.at(skeleton.start)) < 2 * near and (a is not b or a.kind != "face"):
                yield twice if a.kind in ("face", "axis") else twice.held(skeleton.start)


def _equal_walls(skeleton: Skeleton) -> Iterator[Expression]:
    """Thin walls of one thickness stay equal."""
    walls = []
    for axis in range(3):
        faces = [each for each in skeleton.along(axis) if each.kind == "face"]
        ways = np.array([each.outward * skeleton.bodies[each.side[0]].sign for each in faces])
        boxes, places = np.array([e.extent for e in faces]), np.array([e.value for e in faces])
        for low in (faces[k] for k in np.flatnonzero(ways < 0)):
            breadths = -gaps(low.extent, boxes)[:, ACROSS[axis]].max(1)
            behind = np.flatnonzero((breadths > 0) & (places > low.value) & (ways > 0))
            if len(behind) and places[behind[0]] - low.value < _THIN_WALL * breadths[behind[0]]:
                walls.append(faces[behind[0]].place - low.place)
    walls.sort(key=lambda each: each.at(skeleton.start))
    yield from (b - a for a, b in pairwise(walls) if (b - a).at(skeleton.start) < skeleton.near)


def _neighbours(axis: int, skeleton: Skeleton) -> Iterator[tuple[float, Expression]]:
    """Each level's distance from the next in its own profile, and from those of larger profiles.

    Each comes with its gap. What only marks the end of a fillet or a chamfer counts as far away.
    """
    holes = {e.side for e in skeleton.sizes if e.kind == "circle" and skeleton.is_hollow(e)}
    levels = [e for e in skeleton.along(axis) if e.kind != "extreme" or e.side not in holes]

    def rank(level: Level) -> int:
        return -round(level.span / skeleton.tolerances.sloppy) if level.side[0] else -(10**9)

    for kinds, far in _NEIGHBOURS:
        larger: list[Level] = []
        for _, members in groupby(sorted((e for e in levels if e.kind in kinds), key=rank), rank):
            own, places = list(members), np.array([each.value for each in larger])
            pairs = list(pairwise(own))
            boxes, is_base = np.array([e.extent for e in larger]), [not e.side[0] for e in larger]
            for level in own if larger else ():
                apart = np.abs(places - level.value)
                beside = norm(gaps(level.extent, boxes).clip(0)) < _BESIDE * level.span
                counts = beside | is_base | (apart < skeleton.near)
                pairs.append((level, larger[np.where(counts, apart, np.inf).argmin()]))
            for a, b in pairs:
                if "extreme" not in (a.kind, b.kind) or "face" in (a.kind, b.kind):
                    gap = abs(a.value - b.value)
                    last = far * (gap >= skeleton.near) * skeleton.tolerances.diagonal
                    yield gap + last, in_line(a, b, skeleton.near)
            larger += own
