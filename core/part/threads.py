"""Which holes are tapped, according to the callouts in the views that look along them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.arrays import Floats, norm
from ..model.drawing import Drawing
from ..model.tolerances import PARALLEL
from ..notation.callouts import read_callout
from ..notation.tokens import tokens_of

_WIDEST_MOUTH = 2.3  # hole diameters: the countersink for a screw of ISO 10642 has 2.24
# A hole's frame, its centre in the frame's (u, v), its diameter, and its depth if it is blind
Bore = tuple[Floats, tuple[float, float], float, float | None]


def thread_designations(bores: Sequence[Bore], drawing: Drawing) -> dict[int, str]:
    """The designation of each tapped hole, by its index.

    A callout serves the hole that it points at and, up to its count, the nearest equal ones.
    """
    found: dict[int, str] = {}
    reach, counted = drawing.tolerances.reach, []
    for view in (view for view in drawing.views if view.facts.leaders):
        own = [k for k, bore in enumerate(bores) if 1 - abs(bore[0][2] @ view.frame[2]) < PARALLEL]
        if not own:
            continue
        centres = np.array([bores[k][1] @ bores[k][0][:2] for k in own]) @ view.frame[:2].T
        sizes = np.array([(bores[k][2], bores[k][3] or 0) for k in own])
        for leader in view.facts.leaders:
            gaps = norm(centres - leader.tip)
            at = np.minimum(gaps, np.abs(gaps - sizes[:, 0] / 2)).argmin()
            diameter = float(sizes[at, 0])
            callout = read_callout(leader.text, [diameter], drawing.figure_unit, diameter)
            if not callout or gaps[at] > _WIDEST_MOUTH * diameter / 2 + reach:
                continue
            names = [token.text for token in tokens_of(leader.text) if token.kind == "thread"]
            tapped = names and any(s.tapped and s.diameter == diameter for s in callout.steps)
            found[own[at]] = name = names[0].strip() if tapped else found.get(own[at], "")
            equal = np.flatnonzero((np.abs(sizes - sizes[at]) <= reach).all(1))
            nearest = equal[norm(centres[equal] - centres[at]).argsort(kind="stable")]
            counted.append((callout.count, name, [own[k] for k in nearest]))
    for count, name, equals in sorted(counted, key=lambda each: not each[0]):
        free = [k for k in equals if k not in found]
        found |= dict.fromkeys(free[: count - 1] if count else free, name)
    return {k: name for k, name in found.items() if name}
