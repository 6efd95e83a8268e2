"""Take away the crumbs that a Boolean between nearly flush faces leaves."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..geometry.arrays import components, groups
from ..model.tolerances import SPECK, Tolerances
from ..part.shapes import Stack
from ..starts.cells.recognition.fallback.covers import cover_of

MOST_COVERS = 16  # at a time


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
