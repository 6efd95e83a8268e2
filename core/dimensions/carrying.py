"""How a point of the part moves with the faces that it lies on."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.arrays import Floats, dot
from ..geometry.profiles import Circle
from ..geometry.sweeps import Revolved, Surface
from .bodies import Body, Shown
from .elements import Level
from .equations import Values

_STEPS = 3  # of Newton's method, towards the moved faces
_OWN_NORMAL = 0.99  # the least cosine between a face and a normal that is meant to be its own


def carried(
    bodies: Sequence[Body],
    shown: Sequence[Shown],
    levels: Sequence[Sequence[Level]],
    start: Values,
    values: Values,
    points: Floats,
    normals: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Where (n, 3) points go if the variables get some values, and their (n, k, 3) normals.

    Within its faces, a point keeps its place between the levels of the part's other faces.
    """
    normals = np.zeros((len(points), 0, 3)) if normals is None else normals.copy()
    moved = points + np.transpose([_shifts(points[:, k], levels[k], values) for k in range(3)])
    faces, low, high = [], points.min(0), points.max(0)
    for body, sides in zip(bodies, shown):
        # A blend has taken away the faces' own edges.
        reach, room = body.tolerances.rough, body.tolerances.blend
        for side, seen in sides.items():
            least, most = seen.min(0) - room, seen.max(0) + room
            if (least < high).all() and (most > low).all() and (old := body.surface(side, start)):
                inside = ((points > least) & (points < most)).all(1)
                on = np.flatnonzero(inside & (np.abs(old.distance(points)) < reach))
                if len(on) and (new := body.surface(side, values)):
                    faces.append((on, old, new))
                    _turn_with(points, moved, on, old, new)
    for _ in range(_STEPS):
        slopes, pulls = np.zeros((len(points), 3, 3)), np.zeros((len(points), 3, 1))
        for on, old, new in faces:
            normal = new.normals(moved[on])[..., None]
            slopes[on] += normal * normal.swapaxes(1, 2)
            pulls[on] += (
                normal * (old.distance(points[on]) - new.distance(moved[on]))[:, None, None]
            )
        moved += (np.linalg.pinv(slopes, 1 - _OWN_NORMAL, hermitian=True) @ pulls)[..., 0]
    before = normals.copy()
    for on, old, new in faces:
        was = old.normals(points[on])[:, None]
        cosines = dot(before[on], was)[..., None]
        turned = before[on] + np.sign(cosines) * (new.normals(moved[on])[:, None] - was)
        normals[on] = np.where(np.abs(cosines) > _OWN_NORMAL, turned, normals[on])
    return moved, normals


def _shifts(places: Floats, levels: Sequence[Level], values: Values) -> Floats:
    """How far places along an axis move, between the faces and corners on either side."""
    own = [each for each in levels if each.kind in ("face", "corner")] or levels
    shifts = [each.place.at(values) - each.value for each in own]
    return np.interp(places, [each.value for each in own], shifts) if own else 0 * places


def _turn_with(points: Floats, moved: Floats, on: Floats, old: Surface, new: Surface) -> None:
    """Give the points that are on a round face their old angles about its axis, in place."""
    if isinstance(old, Revolved) and isinstance(new, Revolved):
        if np.abs(old.normals(points[on]) @ old.frame[2]).min() > _OWN_NORMAL:
            return
        shift = new.centre - old.centre
    elif isinstance(old.profile, Circle) and isinstance(new.profile, Circle):
        shift = new.profile.centre - old.profile.centre
    else:
        return
    across = old.frame[:2]
    moved[on] += ((points[on] - moved[on]) @ across.T + shift) @ across
