"""Where each run ends: at the corner or the point of tangency that best explains its ink."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ....geometry.arrays import Floats, unit
from ..layers import CHAIN, HIDDEN, THIN
from .carriers import Carrier
from .pens import DASH_GAP
from .runs import Run

# These were tuned on sample drawings.
ROUGH_GAP, FINE_GAP = 0.7, 0.25  # pen widths off tangency, before and after arcs are refitted
LEAST_CORNER_SINE = 0.06  # lines that cross at a smaller angle form no corner
TANGENCY_MISFIT = 0.13  # pen widths by which an arc may fit worse for being tangent


@dataclass(frozen=True)
class Landing:
    """Where an end meets another run."""

    place: float
    other: int
    tangent: bool


Landings = list[list[Landing | None]]  # for each run, one for each end


def landings(
    runs: list[Run],
    pen: float,
    slack: float = FINE_GAP,
    targets: list[Run] | None = None,
) -> Landings:
    """For each end of each run, where it meets another, or one of the `targets`."""
    targets = runs if targets is None else targets
    tree = shapely.STRtree([run.shape for run in targets])
    found: Landings = [[None, None] for _ in runs]
    tips = shapely.linestrings(np.reshape([run.tips for run in runs], (-1, 2, 2)))
    least: dict[int, float] = {}
    for tip, index in tree.query(tips, "dwithin", (2 + DASH_GAP) * pen).T.tolist():
        run, other = runs[tip // 2], targets[index]
        if not run.closed and _may_meet(run, other):
            for cost, landing in _options(run, tip % 2, index, other, pen, slack):
                if cost < least.get(tip, math.inf):
                    least[tip], found[tip // 2][tip % 2] = cost, landing
    return found


def is_annotation(run: Run) -> bool:
    """Whether a run is a chain line or a thin solid line, and so not an edge."""
    return run.style in (CHAIN, THIN)


def _may_meet(run: Run, other: Run) -> bool:
    return run.carrier is not other.carrier and (is_annotation(run) or not is_annotation(other))


def _options(
    run: Run, end: int, index: int, other: Run, pen: float, slack: float
) -> Iterator[tuple[float, Landing]]:
    """The places at which an end may meet another run, each with its misfit to the ink."""
    sign, stop = 2 * end - 1, run.ends[end]
    ahead, leeway = (pen * (1 + DASH_GAP * (each.style >= HIDDEN)) for each in (run, other))
    known, key = run.carrier.meetings, (other.carrier, slack)
    if key not in known:
        known[key] = [
            (
                float(run.carrier.places(point)),
                float(other.carrier.places(point)),
                overshoot,
                tangent,
            )
            for point, overshoot, tangent in _meetings(run.carrier, other.carrier, pen, slack)
        ]
    for place, there, overshoot, tangent in known[key]:
        place, there = (
            run.carrier.wound(place, stop),
            other.carrier.wound(there, sum(other.ends) / 2),
        )
        outside = max(other.ends[0] - there, there - other.ends[1], 0)
        past = sign * (stop - place)  # how far the ink runs on
        if outside > leeway + tangent * overshoot / 2 or past < -ahead - tangent * overshoot / 2:
            continue
        through = sign * (run.sure[end] - place) - overshoot * (1.3 if tangent else 0.8)
        if through > 0.9 * pen:
            continue
        if sign * (place - run.ends[1 - end]) < min(run.length / 2, 2 * pen):
            continue
        miss = abs(past - overshoot) / (pen + overshoot)
        # An edge ends at the end of another more often than by chance
        corner = min(abs(there - each) for each in other.ends) < pen + overshoot
        cost = miss + outside / leeway / 2 - 0.6 * tangent - 0.2 * corner + (through > 0.3 * pen)
        cost += 0.3 * (run.style < HIDDEN <= other.style)
        yield cost, Landing(place, index, tangent)


def _meetings(
    a: Carrier, b: Carrier, pen: float, slack: float
) -> Iterator[tuple[Floats, float, bool]]:
    """Each common point, how far the ink of one covers the other from there, and if they touch."""
    if not a.radius and not b.radius:
        sine = float(b.way[1] * a.way[0] - b.way[0] * a.way[1])
        if abs(sine) > LEAST_CORNER_SINE:
            yield a.at(-float(b.offsets(a.origin)) / sine), pen / 2 / abs(sine), False
        return
    circle, other = (a, b) if a.radius > b.radius else (b, a)
    radius = circle.radius
    if other.radius:
        apart = math.dist(circle.origin, other.origin)
        if apart < pen:
            return
        way = (other.origin - circle.origin) / apart
        inner = apart < radius
        miss = abs(apart - radius + (other.radius if inner else -other.radius))
        bend = abs(1 / radius + (-1 if inner else 1) / other.radius)
        foot = (apart**2 + radius**2 - other.radius**2) / (2 * apart)
    else:
        offset = float(other.offsets(circle.origin))
        way, foot = other.normals(0.0) * -math.copysign(1, offset), abs(offset)
        miss, bend = abs(foot - radius), 1 / radius
    if miss < slack * pen:
        yield circle.origin + radius * way, math.sqrt(1.3 * pen / max(bend, 1e-5)), True
    if abs(foot) < radius and miss > FINE_GAP * pen:
        for side in (-1, 1):
            aside = side * math.sqrt(radius**2 - foot**2) * way[::-1] * (-1, 1)
            point = circle.origin + foot * way + aside
            (x, y), (u, v) = (each.normals(each.places(point)) for each in (a, b))
            yield point, pen / 2 / max(abs(x * v - y * u), 0.15), False


def with_tangents(runs: list[Run], pen: float) -> list[Run]:
    """The runs with each arc moved to touch the neighbours into which it flows."""
    touching: dict[Carrier, list[Carrier]] = {}
    for run, own in zip(runs, landings(runs, pen, ROUGH_GAP), strict=True):
        others = [runs[each.other].carrier for each in own if each and each.tangent]
        if run.carrier.radius and others:
            touching.setdefault(run.carrier, []).extend(others)
    moved: dict[Carrier, Carrier] = {}
    for circle in sorted(touching, key=lambda circle: -len(circle.points)):
        others = [
            moved.get(other, other)
            for other in dict.fromkeys(touching[circle])
            if not other.radius or len(other.points) > len(circle.points)
        ]
        for chosen in [others, *([other] for other in others if len(others) > 1)]:
            if chosen and (better := _touching(circle, chosen, pen)):
                moved[circle] = better
                break
    return [_on(run, moved[run.carrier]) if run.carrier in moved else run for run in runs]


def _touching(circle: Carrier, others: list[Carrier], pen: float) -> Carrier | None:
    """The circle nearest to the same points that touches the others, if one is near enough."""
    centre, radius, points = circle.origin, circle.radius, circle.points
    weight = 30 * math.sqrt(len(points))
    for _ in range(5):
        rows = [
            np.c_[
                unit(points - centre), np.ones(len(points)), np.hypot(*(points - centre).T) - radius
            ]
        ]
        for other in others:
            offset = float(other.offsets(centre))
            normal, sign = other.normals(other.places(centre)), math.copysign(1, offset)
            if other.radius and radius > other.radius and offset + other.radius < radius:
                offset, sign = offset + 2 * other.radius, 1.0  # it holds the other within it
            rows.append(weight * np.array([[*(-sign * normal), 1, abs(offset) - radius]]))
        table = np.vstack(rows)
        step = np.linalg.lstsq(table[:, :3], table[:, 3], rcond=None)[0]
        centre, radius = centre + step[:2], radius + float(step[2])
    better = replace(circle, origin=centre, radius=radius)
    before, after = (np.mean(each.offsets(points) ** 2) for each in (circle, better))
    return better if radius > 0 and after < before + (TANGENCY_MISFIT * pen) ** 2 else None


def _on(run: Run, carrier: Carrier) -> Run:
    """The same stretch of a carrier that has moved a little."""
    if run.closed:
        return replace(run, carrier=carrier, ends=(0, carrier.period), sure=(0, carrier.period))
    middle = float(carrier.places(run.carrier.at(sum(run.ends) / 2)))
    a, b, c, d = carrier.places(run.carrier.at(np.r_[run.ends, run.sure]), middle).tolist()
    return replace(run, carrier=carrier, ends=(a, b), sure=(c, d))


def landed(run: Run, own: list[Landing | None], pen: float) -> Run:
    """The run with its ends moved to where they meet other runs. A loose end stays at its ink."""
    if run.closed:
        return run
    cap = min(pen, run.length / 2) / 2  # a pen's round tip
    loose = np.where(run.free, np.add(run.ends, (cap, -cap)), run.sure).tolist()
    low, high = (each.place if each else place for each, place in zip(own, loose, strict=True))
    if high - low > run.carrier.period - pen:
        high = low + run.carrier.period
    return replace(run, ends=(low, high), free=(not own[0], not own[1]))
