"""Which possible faces the drawing denies: a view would show them edge-on, and does not."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.arrays import Bools, Ints
from ..geometry.sweeps import Extruded
from ..ink import Ink
from .arrangement import Arrangement
from .fans import Fans, Leaves

_BLUR = 1e-3  # of the grain: the width of the widest sliver


@dataclass(frozen=True, eq=False)
class Denial:
    """What the views say of each sample and leaf."""

    undrawn: Bools  # (fans, views) plainly so, and not at a joint whose strokes do not quite meet
    denied: Bools  # (leaves,)
    excused: Bools  # (leaves,) it lies at such a joint, and may have to close the gap


def denial_of(arrangement: Arrangement, inks: Sequence[Ink], fans: Fans, leniency: int) -> Denial:
    """Deny the separators' leaves, and those that more than `leniency` views fail to show."""
    leaves = fans.leaves
    undrawn = _undrawn(arrangement, inks, fans)
    blotted = np.any([ink.blotted(fans.points[:, ink.view.across]) for ink in inks], axis=0)
    against = _views_against(arrangement, inks, leaves, undrawn)
    skimmed = fans.skimming[leaves.fan] & (leaves.surface >= len(arrangement.candidates))
    return Denial(
        undrawn & ~blotted[:, None],
        (arrangement.separator[leaves.surface] | (against > leniency)) & ~skimmed,
        blotted[leaves.fan],
    )


def undrawn_despite_blur(
    denial: Denial, inks: Sequence[Ink], fans: Fans, blurred: Bools, grain: float
) -> Bools:
    """(fans, views) whether a sample is undrawn, though a sliver's loss may have moved its edge."""
    undrawn = denial.undrawn.copy()
    for v, ink in enumerate(inks):
        if len(own := np.flatnonzero(blurred & undrawn[:, v])):
            undrawn[own, v] = ~ink.drawn(fans.points[own][:, ink.view.across], _BLUR * grain)
    return undrawn


def _undrawn(arrangement: Arrangement, inks: Sequence[Ink], fans: Fans) -> Bools:
    """(fans, views) whether a sample with a possible face is undrawn."""
    leaves = fans.leaves
    faces = ~arrangement.separator[leaves.surface]
    slack, wanted = np.zeros(len(fans.points)), np.zeros(len(fans.points), bool)
    loose = np.flatnonzero(faces & (arrangement.slack[leaves.surface] > 0))
    np.maximum.at(slack, leaves.fan[loose], arrangement.slack[leaves.surface[loose]])
    wanted[leaves.fan[faces]] = True
    undrawn = np.zeros((len(fans.points), len(inks)), bool)
    for v, ink in enumerate(inks):
        undrawn[wanted, v] = ~ink.drawn(fans.points[wanted][:, ink.view.across], slack[wanted])
    return undrawn


def _views_against(
    arrangement: Arrangement, inks: Sequence[Ink], leaves: Leaves, undrawn: Bools
) -> Ints:
    """For each leaf, along how many axes it would be seen edge-on and is not drawn."""
    walls = [
        c.surface.axis if isinstance(c.surface, Extruded) else None for c in arrangement.candidates
    ]
    against = np.zeros(len(leaves.fan), int)
    for axis in {ink.view.axis for ink in inks}:
        edge_on = np.r_[
            np.array([w == axis for w in walls], bool),
            np.ones(len(arrangement.separator) - len(walls), bool),
        ]
        edge_on[slice(*arrangement.first_plane[axis : axis + 2])] = False
        blank = undrawn[:, [ink.view.axis == axis for ink in inks]].all(1)
        against += edge_on[leaves.surface] & blank[leaves.fan]
    return against
