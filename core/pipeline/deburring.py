"""Fill the dents and cut off the burrs that slivers among the cells have left on a solid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..check.blemishes import Blemishes
from ..features.boxes import bounds_of, padded
from ..features.fallback.covers import cover_of
from ..geometry.arrays import components, groups
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..model.tolerances import SPECK, Tolerances
from ..shapes import Stack

_MOST = 16  # a solid with more is no likeness of the part
LEFT = 0.5  # of the undrawn corners at its place: the most that a cover or a fillet may leave


def without_crumbs(stack: Stack, tolerances: Tolerances) -> Stack:
    """The stack with covers for the specks that lie apart from its solid, or hollow within it."""
    mesh = stack.mesh
    a, b, c = mesh.triangles.T
    bodies = groups(components(len(mesh.vertices), np.r_[a, a], np.r_[b, c])[a])
    volumes = [(replace(mesh, triangles=mesh.triangles[own]).volume, own) for _, own in bodies]
    covers = [
        cover_of(mesh.vertices[mesh.triangles[own]], volume < 0, tolerances)
        for volume, own in volumes
        if abs(volume) < SPECK * mesh.volume
    ]
    return stack.then(covers) if 0 < len(covers) <= _MOST else stack


def deburred(stack: Stack, drawing: Drawing, clock: Clock) -> Stack:
    """The stack with the covers that rid it of corners which are not drawn."""
    tolerances, after = drawing.tolerances, None
    for _ in range(2):  # a hull may leave a corner of its dent
        clock.tick()
        before = after or Blemishes(stack.mesh, drawing)
        if not 0 < len(clusters := before.clusters()) <= _MOST:
            break
        dents = [before.is_dent(own) for own in clusters]
        found = sorted(zip(dents, clusters, strict=True), key=lambda each: not each[0])
        places = [stack.mesh.vertices[stack.mesh.triangles[own]] for _, own in found]
        covers = [
            cover_of(place, is_dent, tolerances)
            for place, (is_dent, _) in zip(places, found, strict=True)
        ]
        clock.tick()
        after = Blemishes((covered := stack.then(covers)).mesh, drawing)
        boxes = (padded(bounds_of(own.reshape(-1, 3)), tolerances.stray) for own in places)
        kept = [
            cover
            for cover, box in zip(covers, boxes, strict=True)
            if after.length_in(box) < LEFT * before.length_in(box)
        ]
        clock.tick()
        if not kept:
            break
        stack, after = (covered, after) if kept == covers else (stack.then(kept), None)
    return stack
