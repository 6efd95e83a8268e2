"""Filled arrowheads: the places where a thin line swells like a wedge."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....geometry.arrays import Bools, Floats
from .profiles import Profile, stretches

# These were tuned on sample drawings.
LEAST_BASE_WIDTH = 2.1  # of an arrowhead, in widths of its shaft
HEAD_LENGTHS = (1.3, 16.0)  # the least and the most, in pen widths
WIDEST_HEAD = 4.4  # pen widths: a broader cut runs along a crossing line


@dataclass(frozen=True, eq=False)
class Arrowhead:
    """A filled arrowhead, measured in pixels."""

    tip: Floats  # (2,)
    heading: Floats  # (2,) unit vector towards the tip
    length: float
    shaft: float  # the width of its line

    @property
    def outline(self) -> Floats:
        """(3, 2) a triangle of the usual proportions."""
        base, side = self.tip - self.length * self.heading, self.heading[::-1] * (-1, 1)
        return np.array([self.tip, *(base + k * self.length / 6 * side for k in (-1, 1))])

    def covers(self, points: Floats, pen: float) -> Bools:
        """Which of the (n, 2) points lie in the arrowhead or close beside it."""
        back = (self.tip - points) @ self.heading
        aside = np.abs((points - self.tip) @ (self.heading[::-1] * (-1, 1)))
        return (back > 0.3 * pen) & (back < self.length + pen) & (aside < back / 3 + 0.7 * pen)


def find_arrowheads(profiles: list[Profile], pen: float) -> list[Arrowhead]:
    """The arrowheads on straight lines, each with its tip on the line that it points at."""
    straight = [profile for profile in profiles if not profile.carrier.radius]
    found: list[Arrowhead] = []
    for profile in straight:
        for head in _wedges(profile, pen):
            middle = head.tip - head.heading * head.length / 2
            if not any(other.covers(middle[None], pen)[0] for other in found):
                found.append(head)
    if not found:
        return []
    shaft = min(float(np.quantile([head.shaft for head in found], 0.3)), pen)
    found = [head for head in found if head.shaft < 1.4 * shaft] or found
    usual = float(np.median([head.length for head in found]))
    return [_tip_snapped(head, straight, pen) for head in found if 0.6 < head.length / usual < 2.5]


def _wedges(profile: Profile, pen: float) -> list[Arrowhead]:
    plain = profile.own & profile.alone
    if plain.sum() < 0.7 * pen:
        return []
    shaft, breadth = (np.quantile(each[plain], 0.3) for each in (profile.amount, profile.girth))
    # In a bilevel scan, a thin line is now one pixel wider and now one narrower
    shaft = float(np.mean(profile.amount[plain], where=profile.amount[plain] < 1.7 * shaft))
    found, room = [], round(2 * pen)
    for sign in (1, -1):
        amount, girth, middle, places = (
            np.pad(each[::sign], room)
            for each in (
                profile.amount * profile.inked,
                profile.girth,
                profile.middle,
                profile.places,
            )
        )
        if shaft < 0.75 * pen:  # the edges of a thin line may be ragged
            amount = np.where(amount > 0, np.convolve(amount, (0.25, 0.5, 0.25), "same"), 0)
        for start, stop in stretches((amount > 1.5 * shaft) & (girth < WIDEST_HEAD * pen)).tolist():
            behind = amount[start - room // 2 : start]
            if stop - start < pen or not 0.3 * shaft < behind.min() <= behind.mean() < 1.5 * shaft:
                continue
            lopsided = np.quantile(np.abs(middle[start:stop]), 0.7) > 0.15 * pen
            if lopsided or girth[start:stop].max() < 1.5 * breadth:
                continue
            ahead = int(np.argmin(amount[stop:] > 0))
            length = _wedge(amount[start:stop], shaft, ahead, pen)
            if HEAD_LENGTHS[0] < length / pen < HEAD_LENGTHS[1]:
                tip = profile.carrier.at(places[start] + sign * length)
                found.append(Arrowhead(tip, sign * profile.carrier.way, length, float(shaft)))
    return found


def _wedge(widths: Floats, shaft: float, ahead: int, pen: float) -> float:
    """The length of the arrowhead whose base is at the first sample; 0 if there is none.

    The ink runs on for `ahead` samples. At the end of a thin line, it need not show its shape.
    """
    top = int(widths[: round(1.6 * pen)].argmax())
    slope = widths[top : top + int(widths[top:].argmin()) + 1]
    if slope[0] < LEAST_BASE_WIDTH * shaft:
        return 0.0
    if len(slope) > max(1.5 * pen, 1.5 * top):
        rate, first = np.polyfit(np.arange(len(slope)), slope, 1)
        misfit = np.std(slope - first - rate * np.arange(len(slope)))
        if 0.08 < -rate < 1.3 and misfit < 0.14 * slope[0]:
            length, most = top + (first - shaft / 2) / -rate, len(widths) + ahead + pen / 2
            if length < most:
                return length
            if top + (first - 2 * shaft) / -rate < most > 6 * pen:  # the blunt tip of a long one
                return most - pen
    last = shaft < 0.75 * pen and ahead < 2 * pen and len(widths) < 4 * pen
    return len(widths) + max(0.5, ahead - pen) if last else 0.0


def _tip_snapped(head: Arrowhead, lines: list[Profile], pen: float) -> Arrowhead:
    """The arrowhead with its tip on the extension line or edge that is square to it."""
    steps = []
    for line in (profile.carrier for profile in lines):
        if abs(line.way @ head.heading) < 0.05:
            step = -float(line.offsets(head.tip) / (line.normals(0.0) @ head.heading))
            place, (low, high) = float(line.places(head.tip)), line.span
            beyond = max(low - place, place - high, 0)
            if -0.6 < step / head.length < 0.6 + pen / 2 / head.length and beyond < 3 * head.length:
                steps.append((abs(step) + beyond / 10, step))
    if not steps:
        return head
    step = min(steps)[1]
    return replace(head, tip=head.tip + step * head.heading, length=head.length + step)
