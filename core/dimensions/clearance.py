"""How the faces of a primitive that are not on the solid keep clear of it.

A cutter's end in the air stays beyond the material that it passes, so a through hole stays through.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..geometry.arrays import Floats, norm
from ..model.drawing import ACROSS
from .contacts import coaxial, concentric
from .elements import Level, Size, gaps
from .equations import Expression, Values, place
from .skeleton import Skeleton


def clearances(skeleton: Skeleton, guess: Values) -> Iterator[Expression]:
    """The equations for all that is hidden. `guess` tells which faces will be the outermost."""
    start = skeleton.start
    hidden = [each for each in skeleton.levels if each.shown is None]
    sets = list(coaxial(skeleton.sizes, skeleton))
    for own in sets:
        if shown := [each for each in own if each.shown is not None]:
            for size in (each for each in own if each.shown is None):
                yield from (each.held(start) for each in concentric(size, shown[0]))
    for axis in range(3):
        yield from _faces(
            [e for e in hidden if e.axis == axis and e.outward], axis, skeleton, guess
        )
    for own in sets:
        for size in (each for each in own if each.shown is None):
            yield from _round(size, own, skeleton, guess)
    for size in (each for each in skeleton.sizes if each.shown is None):
        if not size.centre:  # a blend that repeats another stays within it
            seen = (e for e in skeleton.sizes if e.kind == size.kind and e.shown is not None)
            alike = [each for each in seen if abs(each.value - size.value) < skeleton.near]
            for other in sorted(alike, key=lambda each: np.abs(each.extent - size.box).sum())[:1]:
                yield (size.length - other.length).held(start)
        if size.kind != "circle" or not size.centre:
            yield size.length.held(start)
    yield from skeleton.forms(shown=False)
    yield from (each.length.held(start) for each in skeleton.sizes if each.shown is None)
    for axis in range(3):
        levels = skeleton.along(axis)
        places = np.array([each.value for each in levels])
        for level in (e for e in hidden if levels and e.axis == axis and e.kind != "extreme"):
            nearest = levels[int(np.abs(places - level.value).argmin())]
            yield (level.place - nearest.place).held(start)


def _beyond(
    own: Expression, way: int, behind: Sequence[Expression], old: Floats, new: Floats, start: Values
) -> Expression:
    """A face keeps its distance from whichever of some faces behind it will be the outermost."""
    outermost = behind[int((way * (new + 1e-6 * old)).argmax())]
    return own - outermost - (own.at(start) - way * (way * old).max())


def _faces(
    hidden: Sequence[Level], axis: int, skeleton: Skeleton, guess: Values
) -> Iterator[Expression]:
    levels = [each for each in skeleton.along(axis) if each.kind not in ("axis", "centre")]
    if not levels:
        return
    old, new = (place((e.place for e in levels), values) for values in (skeleton.start, guess))
    boxes, near = np.array([each.extent for each in levels]), skeleton.near
    for level in hidden:
        behind = level.outward * (level.value - old) > -near
        if not behind.all():  # else it stays beyond the whole part
            behind &= (gaps(level.box, boxes)[:, ACROSS[axis]] < near).all(1)
        if len(own := np.flatnonzero(behind)):
            faces = [levels[k].place for k in own]
            yield _beyond(level.place, level.outward, faces, old[own], new[own], skeleton.start)


def _round(
    size: Size, others: Sequence[Size], skeleton: Skeleton, guess: Values
) -> Iterator[Expression]:
    start, across = skeleton.start, list(ACROSS[size.axis])
    beside = [e for e in others if e.shown is not None and gaps(size.box, e.shown)[size.axis] <= 0]
    if size.value > norm(skeleton.mesh.vertices[:, across] - place(size.centre, start)).max():
        shifts = [
            np.abs(
                place((each.place - centre for each in skeleton.along(k)), guess)
                - place((each.place - centre for each in skeleton.along(k)), start)
            ).max(initial=0)
            for k, centre in zip(across, size.centre)
        ]
        yield size.length - size.value - float(np.hypot(*shifts))
        return
    way = size.outward
    if behind := [e.length for e in beside if way * (size.value - e.value) > 0]:
        yield _beyond(size.length, way, behind, place(behind, start), place(behind, guess), start)
    elif beside:
        nearest = min(beside, key=lambda each: abs(each.value - size.value))
        yield (size.length - nearest.length).held(start)
