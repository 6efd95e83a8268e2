"""The glass box: from a view's place on the sheet to the side of the part that it shows."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ...geometry.arrays import Floats, Ints
from ...model.drawing import frame_from, standard_name

Slot = tuple[int, int]  # (column, row) on the sheet, rows counting upward
Camera = Ints  # (3, 3) in the part's axes: the sheet's right, its up, and towards the viewer

UPRIGHT: dict[str, Camera] = {
    name: np.array([right, up, np.cross(right, up)])
    for name, (right, up) in {
        "front": ((1, 0, 0), (0, 0, 1)),
        "top": ((1, 0, 0), (0, 1, 0)),
        "right": ((0, 1, 0), (0, 0, 1)),
        "left": ((0, -1, 0), (0, 0, 1)),
        "bottom": ((1, 0, 0), (0, -1, 0)),
        "back": ((-1, 0, 0), (0, 0, 1)),
    }.items()
}


def unfold(
    slots: Collection[Slot], start: Slot, angle: str, name: str = "front"
) -> dict[Slot, Camera]:
    """The camera of each slot, given the name of one, by rolling the part from slot to slot."""
    cameras, waiting = {start: UPRIGHT[name]}, [start]
    for column, row in waiting:
        for along, step in ((0, 1), (0, -1), (1, 1), (1, -1)):
            slot = (column + step * (along == 0), row + step * (along == 1))
            if slot in slots and slot not in cameras:
                sense = step if angle == "third" else -step
                old = cameras[column, row]
                new = cameras[slot] = old.copy()
                new[along], new[2] = -sense * old[2], sense * old[along]
                waiting.append(slot)
    return cameras


def name_of(camera: Camera) -> str:
    """The name of the view that a camera takes."""
    return standard_name(*_viewpoint(camera))


def frame_of(camera: Camera) -> Floats:
    """The (3, 3) frame of the view that a camera takes."""
    return frame_from(*_viewpoint(camera))


def _viewpoint(camera: Camera) -> tuple[int, int]:
    axis = int(np.abs(camera[2]).argmax())
    return axis, int(camera[2, axis])


def front_of(slots: Collection[Slot], angle: str) -> Slot:
    """The slot that a drafter would call the front: one with a top view, then with most others."""

    def merit(slot: Slot) -> tuple[int, ...]:
        column, row = slot
        near = sum(abs(column - c) + abs(row - r) == 1 for c, r in slots)
        top = (column, row + 1 if angle == "third" else row - 1) in slots
        return near > 2, top, near, -column

    return max(slots, key=merit)
