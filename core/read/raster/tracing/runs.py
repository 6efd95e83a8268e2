"""Runs: the stretches of each carrier that are drawn, with their pen and their dashes."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Literal

import cv2
import numpy as np

from ....geometry.arrays import Floats
from .arrowheads import Arrowhead
from .carriers import Carrier
from .paths import WIDEST_GAP
from .pens import Pens
from .profiles import Profile, stretches

LONGEST_SOLID = 2.5  # longest dashes that a hidden line may run without a gap; tuned
CHAIN_DASH_RATIO = 2.3  # long dash over short one, in a traced chain line; tuned

Style = Literal["solid", "dashed", "chain", "dash"]  # a lone dash may be solid or dashed


@dataclass(frozen=True, eq=False)
class Run:
    """A stretch of a carrier in one style."""

    carrier: Carrier
    ends: tuple[float, float]  # the places at which its ink stops
    sure: tuple[float, float]  # the same for the ink that is surely its own
    style: Style
    thin: bool
    width: float  # in pixels
    free: tuple[bool, bool] = (False, False)  # whether each end lies in open paper

    @property
    def length(self) -> float:
        """The run's length in pixels."""
        return self.ends[1] - self.ends[0]

    @property
    def closed(self) -> bool:
        """Whether the run is a whole circle."""
        return self.length > self.carrier.period - 1e-6

    def samples(self, step: float, sure: bool = False) -> Floats:
        """(n, 2) points along the run, about `step` apart."""
        low, high = self.sure if sure else self.ends
        return self.carrier.at(np.linspace(low, high, max(3, math.ceil((high - low) / step))))


def find_runs(
    profiles: list[Profile], heads: list[Arrowhead], pens: Pens, pen: float
) -> tuple[list[Run], Pens]:
    """All the runs, and the pens with the pattern of their dashes."""
    marks = [_marks(profile, pens, pen) for profile in profiles]
    pens = _with_pattern(pens, marks, pen)
    tips = np.reshape([head.tip for head in heads], (-1, 2))
    runs = []
    for profile, own in zip(profiles, marks, strict=True):
        rows = [run for row in _rows(own, pens) for run in _styled(row, pens, tips, pen)]
        runs += _wrapped([run for run in rows if _is_own(run, profile)], pens)
    return runs, pens


def _marks(profile: Profile, pens: Pens, pen: float) -> list[Run]:
    """The unbroken stretches of ink in one pen. A width of 0 marks a mere crossing."""
    places, amount, found = profile.places, profile.amount, []
    limit = 0.45 * pens.thin + 0.5 * pens.thick if pens.thick > pens.thin else 0.0
    crossed = (profile.inked & ~profile.alone).astype(np.uint8)[:, None]
    clear = profile.alone & (
        cv2.dilate(crossed, np.ones((round(1.1 * pen) | 1, 1), "u1"))[:, 0] == 0
    )
    for start, stop in stretches(profile.inked).tolist():
        known = start + np.flatnonzero(clear[start:stop])
        parts = [known]
        if len(known) > 5 * pen and limit:
            thick = np.convolve(amount[known] > limit, np.ones(round(4 * pen) | 1), "same")
            thick /= np.convolve(np.ones(len(known)), np.ones(round(4 * pen) | 1), "same")
            parts = _split_by_pen(known, thick > 0.5, pen)
        cuts = [start, *((a[-1] + b[0]) // 2 for a, b in pairwise(parts)), stop - 1]
        for part, (a, b) in zip(parts, pairwise(cuts), strict=True):
            ends = (float(places[a]), float(places[b]))
            if len(part) < 2:
                found.append(Run(profile.carrier, ends, ends, "solid", False, 0.0))
                continue
            width = float(np.quantile(amount[part], 0.35))
            free = (
                a == start and part[0] - a < 0.6 * pen,
                b == stop - 1 and b - part[-1] < 0.6 * pen,
            )
            sure = (float(places[part[0]]), float(places[part[-1]]))
            found.append(Run(profile.carrier, ends, sure, "solid", width < limit, width, free))
    return found


def _split_by_pen(known: Floats, thick: Floats, pen: float) -> list[Floats]:
    """The samples cut where the pen changes, which it does only where another line meets."""
    breaks = np.flatnonzero(np.diff(known) > 1) + 1
    changes = np.flatnonzero(np.diff(thick)) + 1
    if len(breaks):
        nearest = breaks[np.abs(changes[:, None] - breaks).argmin(1)]
        changes = np.where(np.abs(nearest - changes) < 2 * pen, nearest, changes)
    return np.split(known, np.unique(changes))


def _with_pattern(pens: Pens, marks: list[list[Run]], pen: float) -> Pens:
    """The pens with the hidden lines' dash and gap, measured on pairs of equal dashes."""
    pairs = [
        (max(a.length, b.length), b.ends[0] - a.ends[1], a.thin)
        for own in marks
        for a, b in pairwise(own)
        if all(a.free + b.free)
        and abs(a.length - b.length) < 0.15 * a.length + 2
        and b.ends[0] - a.ends[1] < min(WIDEST_GAP * pen, 2 * a.length + pen)
        and a.length < 30 * pen
    ]
    if len(pairs) < 2:
        return replace(pens, dash=10 * pen, gap=3 * pen)
    dash, gap, thin = np.median(pairs, axis=0).tolist()
    thin_dashes = thin > 0.5 and dash > 2 * pen
    return replace(
        pens, dash=1.4 * dash + 2.2 * pen, gap=1.5 * gap + 0.6 * pen, thin_dashes=thin_dashes
    )


def _rows(marks: list[Run], pens: Pens) -> list[list[Run]]:
    """The marks, split where a gap is too wide for a pattern."""
    rows: list[list[Run]] = []
    for mark in marks:
        if rows and mark.ends[0] - rows[-1][-1].ends[1] <= pens.gap:
            rows[-1].append(mark)
        else:
            rows.append([mark])
    return rows


def _styled(row: list[Run], pens: Pens, tips: Floats, pen: float) -> list[Run]:
    """The runs of a row of marks."""
    drawn = [mark for mark in row if mark.width]
    if _is_chain(drawn, pens):
        return [joined(drawn, "chain")]
    short = [
        mark.length <= pens.dash
        and (mark.thin or not pens.thin_dashes or not mark.width)
        and not _is_pointed_at(mark, tips, pen)
        for mark in row
    ]
    if pens.thin_dashes and any(s and m.width for s, m in zip(short, row, strict=True)):
        for k, mark in enumerate(row):  # other lines may fill the gaps of a hidden one
            if (mark.thin or not mark.width) and mark.length < LONGEST_SOLID * pens.dash:
                short[k] = not _is_pointed_at(mark, tips, pen)
    found = []
    for dashes, group in groupby(zip(row, short, strict=True), key=lambda pair: pair[1]):
        marks = [mark for mark, _ in group]
        drawn = [mark for mark in marks if mark.width]
        if not dashes:
            found += [_maybe_dash(mark, pens, tips, pen) for mark in drawn]
        elif len(marks) > 1 and any(any(mark.free) for mark in drawn):
            found.append(_dashed(marks))
        else:
            found += [
                replace(m, style="dash") if any(m.free) else _maybe_dash(m, pens, tips, pen)
                for m in drawn
            ]
    return found


def _dashed(marks: list[Run]) -> Run:
    """The run of some dashes. Its last one may be no more than a stump on another line."""
    drawn = [k for k, mark in enumerate(marks) if mark.width]
    run = joined([marks[k] for k in drawn], "dashed" if len(drawn) > 1 else "dash")
    first, last = (
        max(drawn[0] - int(run.free[0]), 0),
        min(drawn[-1] + int(run.free[1]), len(marks) - 1),
    )
    return replace(run, ends=(marks[first].ends[0], marks[last].ends[1]))


def _maybe_dash(mark: Run, pens: Pens, tips: Floats, pen: float) -> Run:
    """The mark, as a lone dash if it is short and thin on a sheet with thin hidden lines."""
    likely = pens.thin_dashes and mark.thin and mark.carrier.upright
    if likely and mark.length < LONGEST_SOLID * pens.dash and not _is_pointed_at(mark, tips, pen):
        return replace(mark, style="dash")
    return mark


def _is_pointed_at(mark: Run, tips: Floats, pen: float) -> bool:
    """Whether a thin mark is a dimension line or an extension line, going by the arrow tips."""
    if not mark.thin:
        return False
    places, (low, high) = mark.carrier.places(tips, mark.ends[0]), mark.ends
    near = np.abs(mark.carrier.offsets(tips)) < pen / 2
    return bool((near & (places > low - 4 * pen) & (places < high + 4 * pen)).any())


def _is_chain(marks: list[Run], pens: Pens) -> bool:
    """Whether short dashes stand between long ones, all in the thin pen."""
    if len(marks) < 3 or (pens.thin < pens.thick and np.mean([m.thin for m in marks]) < 0.7):
        return False
    lengths = np.array([mark.length for mark in marks])
    whole = np.array([all(mark.free) for mark in marks[1:-1]])
    short = whole & (CHAIN_DASH_RATIO * lengths[1:-1] < np.minimum(lengths[:-2], lengths[2:]))
    return bool(short.sum() >= max(1, len(marks) / 4))


def joined(marks: list[Run], style: Style) -> Run:
    """One run from the first of some marks to the last."""
    first, last = marks[0], marks[-1]
    longest = max(marks, key=lambda mark: mark.sure[1] - mark.sure[0])
    return replace(
        longest,
        ends=(first.ends[0], last.ends[1]),
        sure=(first.sure[0], last.sure[1]),
        free=(first.free[0], last.free[1]),
        style=style,
    )


def _is_own(run: Run, profile: Profile) -> bool:
    """Whether some of the points that gave the carrier lie on a run."""
    low, high = np.searchsorted(profile.places, run.ends)
    return int(profile.own[low : high + 1].sum()) >= 2


def _wrapped(runs: list[Run], pens: Pens) -> list[Run]:
    """The runs of a circle, joined across the place at which its profile starts."""
    if not runs:
        return runs
    first, last, period = runs[0], runs[-1], runs[0].carrier.period
    dashed = "dashed" in (first.style, last.style) and "solid" not in (first.style, last.style)
    alike = dashed or (first.style, first.thin) == (last.style, last.thin)
    if not alike or first.ends[0] + period - last.ends[1] > (2 * pens.gap if dashed else 0.5):
        return runs
    if first is last:
        whole = (first.ends[0], first.ends[0] + period)
        return [replace(first, ends=whole, sure=whole, free=(False, False))]
    (a, b), (c, d) = first.ends, first.sure
    again = replace(first, ends=(a + period, b + period), sure=(c + period, d + period))
    return [*runs[1:-1], joined([last, again], "dashed" if dashed else first.style)]
