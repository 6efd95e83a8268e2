"""Telling hidden lines from centre lines by their ends: a hidden line ends on other edges."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....geometry.arrays import Floats
from .junctions import landings
from .pens import Pens
from .runs import Run


def with_styles_decided(runs: list[Run], pens: Pens, pen: float) -> list[Run]:
    """The runs with centre lines told from hidden ones, and no lone dash left undecided."""
    arcs = [run.carrier for run in runs if run.length > run.carrier.period / 5]
    circles = np.reshape([(*arc.origin, arc.radius) for arc in arcs], (-1, 3))
    for _ in range(2):
        found = []
        for run, own in zip(runs, landings(runs, pens, pen), strict=True):
            if run.style in ("dashed", "dash") and _marks_centre(run, all(own), circles, pens, pen):
                run = replace(run, style="chain")
            elif run.style == "dash" and not all(own):
                run = replace(run, style="solid")
            found.append(run)
        runs = found
    return [replace(run, style="dashed") if run.style == "dash" else run for run in runs]


def _marks_centre(run: Run, landed: bool, circles: Floats, pens: Pens, pen: float) -> bool:
    """Whether some dashes are a piece of the centre line of one of the (n, 3) circles."""
    if run.carrier.radius or (pens.thin_dashes and not run.thin):
        return False
    centres, radii = circles[:, :2], circles[:, 2]
    apart = np.abs(run.carrier.places(centres) - sum(run.ends) / 2)
    if landed:  # by chance, among close circles
        radial = np.abs(apart - run.length / 2) < pen
        reach = (radii + pens.dash) * (pens.thin_dashes & (radial | (run.style == "dash")))
    else:
        reach = radii + run.length / 2
    return bool(((apart < reach) & (np.abs(run.carrier.offsets(centres)) < pen / 3)).any())
