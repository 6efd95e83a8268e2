"""Hidden lines that were traced where there is no ink.

The model marks a hidden line across its gaps, and so may join the dashes of different lines.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ....geometry.arrays import Bools, Floats, Ints
from ..layers import HIDDEN
from .profiles import GAP_DARKNESS, stretches
from .runs import Run
from .sections import darkness

SHARED_INK = 0.8  # pen widths: so near to another line, the ink may be that line's
LONGEST_GAP = 1.25  # times the usual gap between dashes


class _Ink(NamedTuple):
    """What lies under a run, at samples about a pixel apart."""

    places: Floats
    dark: Bools
    shared: Bools  # another run lies there too


def without_ghosts(runs: list[Run], ink: Ints, pen: float) -> list[Run]:
    """The runs without hidden ones that have no ink of their own, and with blank ends cut off."""
    dashed = [k for k, run in enumerate(runs) if run.style == HIDDEN and not run.closed]
    if not dashed:
        return runs
    tree = shapely.STRtree([run.shape for run in runs])
    places = [np.linspace(*runs[k].ends, round(runs[k].length) + 2) for k in dashed]
    points = [runs[k].carrier.at(own) for k, own in zip(dashed, places)]
    shades = [darkness(ink, own[:, None])[:, 0] for own in points]
    least, under = GAP_DARKNESS * np.quantile(np.hstack(shades), 0.6), {}
    for k, own, spots, shade in zip(dashed, places, points, shades):
        near, other = tree.query(shapely.points(spots), "dwithin", SHARED_INK * pen)
        under[k] = _Ink(own, shade > least, np.isin(np.arange(len(own)), near[other != k]))
    gaps = np.hstack([np.diff(stretches(~each.dark))[:, 0] for each in under.values()])
    longest = LONGEST_GAP * float(np.median(gaps)) + 1 if len(gaps) else np.inf
    found = (
        _inked(run, under[k], longest, pen) if k in under else run for k, run in enumerate(runs)
    )
    return [run for run in found if run]


def _inked(run: Run, under: _Ink, longest_gap: float, pen: float) -> Run | None:
    """A run, cut back to the first line that it meets beyond its last dash; None if it has none."""
    places, dark, shared = under
    if (dark & ~shared).sum() < pen / 2:
        return None if (~dark).sum() > pen / 2 else run
    first, last = np.flatnonzero(dark & ~shared)[[0, -1]]
    crossings, (low, high) = stretches(shared), run.ends
    for start, stop in crossings[crossings[:, 0] > last][:1]:
        if (~dark[(start + stop) // 2 :]).sum() > longest_gap:
            high = float(places[start:stop].mean())
    for start, stop in crossings[crossings[:, 1] <= first][-1:]:
        if (~dark[: (start + stop) // 2]).sum() > longest_gap:
            low = float(places[start:stop].mean())
    sure = (max(low, run.sure[0]), min(high, run.sure[1]))
    return run if (low, high) == run.ends else replace(run, ends=(low, high), sure=sure)
