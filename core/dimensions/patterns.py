"""The circles and rows in which equal holes lie."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..geometry.arrays import groups, norm, unit
from ..model.drawing import ACROSS
from ..part.features.base import clusters
from .elements import Size
from .equations import Expression, Point, Values, combined, place

_HUBS = 6  # of the largest circles, whose centres are tried for that of a pitch circle
_MOST_HOLES = 72  # on a circle without a hub; more are a perforation
_EVEN_ANGLE = 0.01  # radians by which the spaces of a bolt circle may differ


def _equal_circles(sizes: Sequence[Size], start: Values, near: float) -> Iterator[list[Size]]:
    """The sets of parallel circles of one radius, with one circle at each centre."""
    own = [e for e in sizes if e.kind == "circle" and e.centre and e.shown is not None]
    rows = np.array([(each.axis, each.value) for each in own])
    for _, members in groups(clusters(rows, near)):
        centres = np.array([place(own[k].centre, start) for k in members])
        if len(distinct := groups(clusters(centres, near))) > 1:
            yield [own[members[k[0]]] for _, k in distinct]


def pitch_circles(sizes: Sequence[Size], start: Values, near: float) -> list[Size]:
    """Each circle on which two or more equal holes lie, about their middle or a hub."""
    found = []
    round_ones = (each for each in sizes if each.centre and each.shown is not None)
    hubs = sorted(round_ones, key=lambda each: -each.value)
    for holes in _equal_circles(sizes, start, near):
        axis, count = holes[0].axis, len(holes)
        centres = np.array([place(each.centre, start) for each in holes])
        few = holes * (count <= _MOST_HOLES)
        middle = [combined((each.centre[k] for each in few), [1 / count] * count) for k in (0, 1)]
        options = [
            each.centre for each in hubs if each.axis == axis and each.value > holes[0].value
        ]
        options = options[:_HUBS] + [middle] * bool(few)
        places = np.array([place(each, start) for each in options])
        for first in sorted(k[0] for _, k in groups(clusters(places, near))):
            centre, spokes = options[first], centres - places[first]
            for _, own in groups(clusters(norm(spokes)[:, None], near)):
                if len(own) > 1 + (centre is middle) and norm(spokes[own[0]]) > near:
                    members = tuple(holes[k].centre for k in own)
                    radii = [spoke_of(each, centre, start)[0] for each in members]
                    length = combined(radii, [1 / len(own)] * len(own))
                    box = holes[own[0]].extent.copy()
                    box[:, ACROSS[axis]] = places[first] + np.array([[-1], [1]]) * length.at(start)
                    found.append(
                        Size(
                            kind="pitch circle",
                            length=length,
                            value=length.at(start),
                            axis=axis,
                            centre=centre,
                            members=members,
                            side=holes[own[0]].side,
                            box=box,
                            shown=box,
                        )
                    )
    return found


def spoke_of(point: Point, centre: Point, start: Values) -> tuple[Expression, Expression]:
    """How far a point is from a centre, along and across its present direction from there."""
    spoke = [a - b for a, b in zip(point, centre)]
    u, v = unit(place(spoke, start)).tolist()
    return combined(spoke, (u, v)), combined(spoke, (-v, u))


def on_circle(circle: Size, start: Values) -> Iterator[Expression]:
    """The equations that keep a pitch circle's holes on it, each at its angle."""
    spokes = [spoke_of(each, circle.centre, start) for each in circle.members]
    yield from (a - b for (a, _), (b, _) in pairwise(spokes))
    yield from (aside for _, aside in spokes)


def is_regular(circle: Size, start: Values) -> bool:
    """Whether a pitch circle has three holes or more, which are equally spaced."""
    spokes = np.array([place(each, start) for each in circle.members]) - place(circle.centre, start)
    spaces = np.diff(np.sort(np.arctan2(*spokes.T)))
    return len(spokes) > 2 and np.abs(spaces - math.tau / len(spokes)).max() < _EVEN_ANGLE


def even_rows(sizes: Sequence[Size], start: Values, near: float) -> Iterator[Expression]:
    """The equations that keep equal spaces equal, between the columns and rows of equal holes."""
    for holes in _equal_circles(sizes, start, near):
        for k in (0, 1):
            places = np.array([[each.centre[k].at(start)] for each in holes])
            columns = [holes[own[0]].centre[k] for _, own in groups(clusters(places, near))]
            spaces = [b - a for a, b in pairwise(columns)]
            yield from (b - a for a, b in pairwise(spaces) if abs((b - a).at(start)) < near)
