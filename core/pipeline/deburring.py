"""Fill the dents and cut off the burrs that slivers among the cells have left on a solid."""

from __future__ import annotations

from ..check.blemishes import Blemishes
from ..features.boxes import bounds_of, padded
from ..features.fallback.covers import cover_of
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..shapes import Stack

_MOST = 16  # a solid with more is no likeness of the part
_LEFT = 0.5  # of the undrawn corners at its place: the most that a cover may leave


def deburred(stack: Stack, drawing: Drawing, clock: Clock) -> Stack:
    """The stack with the covers that rid it of corners which are not drawn."""
    clock.tick()
    tolerances, before = drawing.tolerances, Blemishes(stack.mesh, drawing)
    for _ in range(2):  # a hull may leave a corner of its dent
        clusters = sorted(before.clusters(), key=lambda own: not before.is_dent(own))
        if not 0 < len(clusters) <= _MOST:
            break
        places = [stack.mesh.vertices[stack.mesh.triangles[own]] for own in clusters]
        covers = [
            cover_of(place, before.is_dent(own), tolerances)
            for place, own in zip(places, clusters, strict=True)
        ]
        clock.tick()
        after = Blemishes((covered := stack.then(covers)).mesh, drawing)
        boxes = (padded(bounds_of(own.reshape(-1, 3)), tolerances.stray) for own in places)
        kept = [
            cover
            for cover, box in zip(covers, boxes, strict=True)
            if after.length_in(box) < _LEFT * before.length_in(box)
        ]
        clock.tick()
        if not kept:
            break
        stack = covered if kept == covers else stack.then(kept)
        before = after if kept == covers else Blemishes(stack.mesh, drawing)
    return stack
