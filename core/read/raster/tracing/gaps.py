"""Joining runs of one line, where a neighbour's ink has hidden or changed a stretch of it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....geometry.arrays import Ints
from .carriers import Carrier
from .junctions import Landing, landings
from .pens import Pens
from .runs import Run, joined
from .sections import sections

LINE_GAP = 0.2  # pen widths between two carriers along x or y; tuned
COVERED_GAP_SHARE = 0.9  # of a gap lies in or beside other ink, if it is filled; tuned

Ends = dict[Run, list[Landing | None]]


def with_gaps_filled(runs: list[Run], ink: Ints, pens: Pens, pen: float) -> list[Run]:
    """Join runs at their loose ends. A line stops or changes its style only at another."""
    ends: Ends = dict(zip(runs, landings(runs, pens, pen), strict=True))
    found: list[Run] = []
    for row in _rows(runs, pen):
        line = row[0].carrier
        kept = [row[0]]
        for run in row[1:]:
            before = len(kept) - 1
            if before and _is_flaw(kept[-1], kept[-2], run, ends):
                before -= 1
            last = kept[before]
            shift = 0.0 if line.radius else float(last.carrier.places(run.carrier.origin))
            if _continues(last, run, shift, ends, ink, pens, pen):
                (a, b), (c, d) = run.ends, run.sure
                moved = replace(run, ends=(a + shift, b + shift), sure=(c + shift, d + shift))
                style = last.style if last.style == run.style else "dashed"
                whole = replace(joined([last, moved], style), carrier=last.carrier)
                kept[before:], ends[whole] = [whole], [ends[last][0], ends[run][1]]
            else:
                kept.append(run)
        found += kept
    return found


def _rows(runs: list[Run], pen: float) -> list[list[Run]]:
    """The runs of each line or circle, in their order along it."""
    rows: dict[Carrier, list[Run]] = {}
    for run in runs:
        if not run.carrier.upright:
            rows.setdefault(run.carrier, []).append(run)
    found = [sorted(row, key=lambda run: run.ends) for row in rows.values()]
    for axis in (0, 1):
        own = [run for run in runs if run.carrier.upright and run.carrier.way[axis]]
        places = np.array([run.carrier.origin[1 - axis] for run in own])
        order = np.argsort(places)
        for part in np.split(order, np.flatnonzero(np.diff(places[order]) > LINE_GAP * pen) + 1):
            row = sorted((own[k] for k in part), key=lambda r: r.carrier.at(r.ends[0])[axis])
            found += [row] if row else []
    return found


def _is_flaw(run: Run, before: Run, after: Run, ends: Ends) -> bool:
    """Whether a run is only a stretch of an outline that a neighbour makes look thin."""
    outlines = all(each.style == "solid" and not each.thin for each in (before, after))
    return outlines and run.thin and not ends[before][1] and not ends[after][0]


def _continues(a: Run, b: Run, shift: float, ends: Ends, ink: Ints, pens: Pens, pen: float) -> bool:
    """Whether one run goes on in the next, whose places lie `shift` further."""
    styles, gap = {a.style, b.style}, b.ends[0] + shift - a.ends[1]
    if "chain" in styles or gap < -3 * pen:
        return False
    if len(styles) == 1 and not ends[a][1] and not ends[b][0]:
        if a.style == "solid" and (a.thin or b.thin):
            return False
        places = np.linspace(a.ends[1], a.ends[1] + gap, 2 + int(abs(gap)))
        normals, aside = a.carrier.normals(places), pen * (0.1 if a.style == "solid" else 0.6)
        points = [a.carrier.at(places) + side * aside * normals for side in (-1, 1)]
        peak = np.max([sections(ink, each, normals, pen).peak for each in points], axis=0)
        if (peak > 0.4).mean() > COVERED_GAP_SHARE:
            return True
    if "dashed" not in styles or gap > pens.gap:
        return False
    if "solid" not in styles:
        return a.free[1] or b.free[0]
    solid, landing = (a, ends[a][1]) if a.style == "solid" else (b, ends[b][0])
    fits = solid.thin == pens.thin_dashes and (not solid.thin or solid.length < 4 * pens.dash)
    return not landing and fits
