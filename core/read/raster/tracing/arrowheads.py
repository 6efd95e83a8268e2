"""Arrowheads of any style, each fitted to its shaft and to the line that it points at."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ....geometry.arrays import Bools, Floats, Ints, groups
from ..layers import EDGE, THIN, Layers
from .profiles import Profile, stretches
from .sections import sections

# These were tuned on sample drawings.
FAINT_HEAD = 64  # of 255: the least likelihood at the middle of an arrowhead
CLEAR_SKEW = 0.2  # a blot with less may point either way; a triangle has 0.57
SWELLING = 1.5  # times the ink of its line, in the smallest arrowhead
SMALL_HEAD = 2.5  # pen widths: the length of such an arrowhead
WAIST_SHARE = 0.7  # of the breadth on both sides: a narrower blot is two arrowheads
SHAFT_COSINE = 0.93  # the least between the way that an arrowhead seems to point, and its shaft
TIP_REACH = 0.45  # of an arrowhead's length: how far its tip may be from where it seems to be
LENGTH_RATIOS = (0.45, 1.3, 3.0)  # to the usual one: the least, a cutting line's least, the most


@dataclass(frozen=True, eq=False)
class Arrowhead:
    """An arrowhead, measured in pixels."""

    tip: Floats  # (2,)
    heading: Floats  # (2,) unit vector towards the tip
    length: float

    @property
    def outline(self) -> Floats:
        """(3, 2) a triangle of the usual proportions."""
        base, side = self.tip - self.length * self.heading, self.heading[::-1] * (-1, 1)
        return np.array([self.tip, *(base + k * self.length / 6 * side for k in (-1, 1))])

    @property
    def middle(self) -> Floats:
        """(2,) the centroid."""
        return self.tip - self.heading * self.length * 2 / 3

    def covers(self, points: Floats, pen: float) -> Bools:
        """Which of the (n, 2) points lie in the arrowhead or close beside it."""
        back = (self.tip - points) @ self.heading
        aside = np.abs((points - self.tip) @ (self.heading[::-1] * (-1, 1)))
        return (back > 0.3 * pen) & (back < self.length + pen) & (aside < back / 3 + 0.7 * pen)


def find_arrowheads(
    layers: Layers, profiles: list[Profile], ink: Ints, pen: float
) -> list[Arrowhead]:
    """The arrowheads that the model sees, where a traced line leads into them."""
    seen = _seen(layers)
    if np.median([head.length for head, *_ in seen] or [0]) < 1.5 * SMALL_HEAD * pen:
        seen = _swellings(profiles, ink, pen) + seen
    if not seen:
        return []
    middles = np.array([head.middle for head, *_ in seen])
    lengths = np.array([head.length for head, *_ in seen])
    near = [_passes(each, middles, 1.2 * lengths + pen, lengths + 4 * pen) for each in profiles]
    found: list[Arrowhead] = []
    for ways, own in zip(seen, np.transpose(near), strict=True):
        around = [profiles[k] for k in np.flatnonzero(own)]
        fitted = filter(None, (_on_shaft(head, around, pen) for head in ways))
        snapped = sorted((_tip_snapped(each, around, pen) for each in fitted), key=lambda x: x[0])
        for _, head in snapped[:1]:
            if not any(other.covers(head.middle[None], pen)[0] for other in found):
                found.append(head)
    lengths = np.array([head.length for head in found])
    usual = float(np.median(lengths)) if found else 0.0
    # Their lengths are measured roughly, but a sheet has only one or two
    sizes = np.digitize(lengths, usual * np.array(LENGTH_RATIOS))
    return [
        replace(head, length=float(np.median(lengths[sizes == size])))
        for head, size in zip(found, sizes, strict=True)
        if 0 < size < len(LENGTH_RATIOS)
    ]


def _seen(layers: Layers) -> list[list[Arrowhead]]:
    """For each of the model's blots, the one or two triangles that have its moments."""
    mask = (layers.heads > FAINT_HEAD / 2).view(np.uint8)
    labels, (y, x) = cv2.connectedComponents(mask)[1], np.nonzero(mask)
    points, odds = layers.traced(2.0 * np.c_[x, y] + 0.5), layers.heads[y, x].astype(float)
    blots, found = [own for _, own in groups(labels[y, x])], []
    while blots:
        own = blots.pop()
        if len(own) < 3 or odds[own].max() < FAINT_HEAD:
            continue
        own = own[odds[own] > odds[own].max() / 4]
        weights = odds[own] / odds[own].sum()
        local = points[own] - (middle := weights @ points[own])
        way = np.linalg.eigh(local.T @ (local * weights[:, None]))[1][:, 1]
        along = local @ way
        spread = math.sqrt(weights @ along**2) + 1e-6
        # Two that meet at their tips have a waist
        cuts = spread * np.array([-1.6, -0.8, -0.4, 0.4, 0.8, 1.6])
        before, _, waist, _, after = np.histogram(along, cuts, weights=weights)[0]
        if spread > 4 * layers.zoom and waist < WAIST_SHARE * min(before, after):
            blots += [own[along < 0], own[along >= 0]]
            continue
        skew, length = weights @ along**3 / spread**3, math.sqrt(18) * spread
        headings = np.outer((1, -1), way * math.copysign(1, skew))[
            : 2 if abs(skew) < CLEAR_SKEW else 1
        ]
        found.append([Arrowhead(middle + each * length * 2 / 3, each, length) for each in headings])
    return found


def _swellings(profiles: list[Profile], ink: Ints, pen: float) -> list[list[Arrowhead]]:
    """Arrowheads of a few pixels, which show only as more ink at the end of a thin line."""
    found = []
    for profile in profiles:
        line = profile.carrier
        for start, stop in stretches(profile.inked).tolist() if line.upright else ():
            if stop - start < 3 * pen or profile.kinds[start:stop].sum(0).argmax() != THIN:
                continue
            places = profile.places[start:stop]
            cuts = sections(ink, line.at(places), line.normals(places), pen)
            wide = cuts.amount > SWELLING * np.quantile(cuts.amount, 0.3)
            wide &= cuts.closed & (np.abs(cuts.middle) < pen / 4)
            wide &= profile.kinds[start:stop].argmax(1) != EDGE  # it may run on from an edge
            length = min(SMALL_HEAD * pen, len(places) / 2)
            for way in (1, -1):
                if wide[::way][: round(length + pen)].sum() > pen / 3:
                    tip = line.at(places[::way][0] + way * pen / 2)
                    found.append([Arrowhead(tip, -way * line.way, SMALL_HEAD * pen)])
    return found


def _passes(profile: Profile, points: Floats, aside: Floats, beyond: Floats) -> Bools:
    """Which of the (n, 2) points lie beside the traced stretch of a carrier, or just beyond it."""
    low, high = profile.carrier.span
    places = profile.carrier.places(points, (low + high) / 2)
    within = (places > low - beyond) & (places < high + beyond)
    return within & (np.abs(profile.carrier.offsets(points)) < aside)


def _on_shaft(head: Arrowhead, around: list[Profile], pen: float) -> Arrowhead | None:
    """The arrowhead on the line that runs along it; None if there is no such line."""
    middle, options = head.middle, []
    for profile in around:
        line, aside = profile.carrier, abs(float(profile.carrier.offsets(middle)))
        way = line.normals(line.places(middle))[::-1] * (-1, 1)
        if line.radius and profile.kinds.sum(0).argmax() != THIN:
            continue
        if abs(way @ head.heading) > SHAFT_COSINE and aside < 0.5 * pen + 0.08 * head.length:
            options.append(
                (aside / pen + head.length / len(line.points) + bool(line.radius), profile, way)
            )
    if not options:
        return None
    _, profile, way = min(options, key=lambda option: option[0])
    tip = profile.carrier.at(profile.carrier.places(head.tip))
    return Arrowhead(tip, way * np.sign(way @ head.heading), head.length)


def _tip_snapped(head: Arrowhead, around: list[Profile], pen: float) -> tuple[float, Arrowhead]:
    """How far its tip is from the line that an arrowhead runs into; and it, with its tip there."""
    steps = []
    for line in (profile.carrier for profile in around):
        low, high = line.span
        place = float(line.places(head.tip, (low + high) / 2))
        if abs(facing := float(line.normals(place) @ head.heading)) > SHAFT_COSINE:
            step = -float(line.offsets(head.tip)) / facing
            if abs(step) < TIP_REACH * head.length + pen / 2:
                steps.append((abs(step) + max(low - place, place - high, 0) / 3, step))
    miss, step = min(steps, default=(math.inf, 0.0))
    return miss, replace(head, tip=head.tip + step * head.heading, length=head.length + step)
