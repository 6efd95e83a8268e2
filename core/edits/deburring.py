"""Fill the dents and cut off the burrs that slivers among the cells have left on a solid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..compare.blemishes import Blemishes
from ..geometry.arrays import components, groups
from ..geometry.boxes import bounds_of, padded
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..model.tolerances import SPECK, Tolerances
from ..part.shapes import Primitive, Stack
from ..starts.cells.recognition.fallback.covers import cover_of
from .editing import CLOSE, Editing, has_undrawn_edges

MOST_COVERS = 16  # at a time
MOST_LEFT_UNDRAWN = 0.75  # of the undrawn corners at its place: the most that a cover may leave


def deburr(editing: Editing) -> None:
    """Cover the small faces that no view draws, on a solid that is otherwise close."""
    old, clock = editing.candidate, editing.clock
    if has_undrawn_edges(old) and old.agreement > CLOSE:
        with clock.stage("features"):
            stack = deburred(old.stack, old.drawing, clock)
        editing.offer(stack)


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
    return stack.then(covers) if 0 < len(covers) <= MOST_COVERS else stack


def deburred(stack: Stack, drawing: Drawing, clock: Clock) -> Stack:
    """The stack with the covers that rid it of corners which are not drawn.

    The shape of a rim does not tell a dent from a burr, so each place is both filled and cut.
    """
    tolerances, tried = drawing.tolerances, set[bytes]()
    known = None
    for floors in (True, False) * 2:  # a hull may leave a corner of its dent
        clock.tick()
        known = before = known or Blemishes(stack.mesh, drawing)
        corners = stack.mesh.vertices[stack.mesh.triangles]
        places = [corners[own].reshape(-1, 3) for own in before.clusters(floors)]
        boxes = [padded(bounds_of(place), tolerances.stray) for place in places]
        lengths = np.array([before.length_in(box) * (box.tobytes() not in tried) for box in boxes])
        longest = np.argsort(-lengths, kind="stable")[:MOST_COVERS].tolist()
        if not (worst := [k for k in longest if lengths[k] > tolerances.sloppy]):
            continue
        tried.update(boxes[k].tobytes() for k in worst)
        kept, least = dict[int, Primitive](), MOST_LEFT_UNDRAWN * lengths
        for fills in (True, False):
            clock.tick()
            covers = {k: cover_of(places[k], fills, tolerances) for k in worst}
            after = Blemishes(stack.then([*covers.values()]).mesh, drawing)
            for k in worst:
                if (left := after.length_in(boxes[k])) < least[k]:
                    kept[k], least[k] = covers[k], left
            if not (worst := [k for k in worst if k not in kept or least[k] > tolerances.reach]):
                break
        if kept:
            chosen = sorted(kept.values(), key=lambda cover: cover.operation != "union")
            stack, known = stack.then(chosen), None
    return stack
