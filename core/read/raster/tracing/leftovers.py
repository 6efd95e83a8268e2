"""Dropping runs that others cover, and adding short runs for ink that none covers."""

from __future__ import annotations

import cv2
import numpy as np
import shapely

from ....geometry.arrays import Floats, Ints
from .arrowheads import Arrowhead
from .carriers import Carrier
from .junctions import Landings
from .pens import Pens
from .runs import Run
from .sections import darkness

# These were tuned on sample drawings.
COVERED_SHARE = 0.75  # a run with this much under other runs is dropped
LONGEST_BRIDGE = 3.2  # pen widths: so short an edge is lost in the ink of its two corners
GRAIN_INK = 80  # of 255: a lone blot that is no darker is the grain of the paper
LONGEST_STUB = 7.0  # pen widths: so short a line may have no clear middle to trace


def _draw(canvas: Ints, points: Floats, width: float) -> None:
    corners = np.round(16 * points).astype(np.int32)
    cv2.polylines(canvas, [corners], False, [255], max(1, round(width)), shift=4)


def distinct(
    runs: list[Run], heads: list[Arrowhead], shape: tuple[int, ...], pen: float
) -> list[Run]:
    """The runs without those that lie in the ink of longer ones, or of arrowheads."""
    canvas, kept = np.zeros(shape, np.uint8), []
    for head in heads:
        back = head.tip - head.heading * np.array([[0.6], [0.9]]) * head.length
        _draw(canvas, back, head.length / 3 + pen)
    tips = np.reshape([head.tip for head in heads], (-1, 2))
    for run in sorted(runs, key=lambda run: run.sure[0] - run.sure[1]):
        shaft = (np.abs(run.carrier.offsets(tips)) < pen / 4).any() and run.length > 2 * pen
        covered = darkness(canvas, run.samples(1.0, sure=True)[:, None]).mean()
        if run.length < 20 * pen and _is_in_arrowhead(run, heads, tips, pen):
            continue
        if covered < COVERED_SHARE or (shaft and run.thin and covered < 1):
            kept.append(run)
            _draw(canvas, run.samples(pen / 2, sure=True), 0.7 * min(run.width, 1.3 * pen))
    return kept


def _is_in_arrowhead(run: Run, heads: list[Arrowhead], tips: Floats, pen: float) -> bool:
    points = run.samples(pen, sure=True)
    near = np.flatnonzero(np.hypot(*(tips - points.mean(0)).T) < 20 * pen)
    return not run.thin and any(heads[k].covers(points, pen).mean() > COVERED_SHARE for k in near)


def stubs(
    runs: list[Run], heads: list[Arrowhead], ink: Ints, mask: Ints, pens: Pens, pen: float
) -> list[Run]:
    """Short level or upright runs through the blots that are left, as between close lines."""
    canvas = np.zeros_like(mask)
    for run in runs:
        _draw(canvas, run.samples(pen / 2), max(run.width, pens.thin) + 0.45 * pen)
    for head in heads:
        _draw(canvas, head.tip - head.heading * [[0], [head.length]], head.length / 2 + 2 * pen)
    left = ((mask > canvas) & (ink > GRAIN_INK)).view(np.uint8)
    _, _, stats, centres = cv2.connectedComponentsWithStats(left)
    sizes, found = stats[:, 2:4], []
    likely = (
        (stats[:, 4] > 0.25 * pen**2)
        & (sizes.max(1) < LONGEST_STUB * pen)
        & (sizes.min(1) < 1.6 * pen)
    )
    for centre, size in zip(centres[likely], sizes[likely], strict=True):
        options = []
        for way, along, across in zip(np.eye(2), size, size[::-1], strict=True):
            if across < 1.6 * pen:
                carrier = Carrier(centre, way, 0.0, centre[None])
                thin = pens.thin_dashes and across < (pens.thin + pens.thick) / 2
                options.append(_stub(carrier, along, left, mask, bool(thin), pens, pen))
        longest = max(stub.length for stub in options)
        found += [stub for stub in options if stub.length > longest - pen]
    return found


def _stub(
    carrier: Carrier, length: float, left: Ints, mask: Ints, thin: bool, pens: Pens, pen: float
) -> Run:
    """The run through a blot, and through the blots in line with it if it is a dash."""
    low, high = -length / 2, length / 2
    places = np.arange(low - 0.7 * pen, high + 0.7 * pen, 0.5)
    if darkness(mask, carrier.at(places)[:, None]).all():
        ends = (low - pen, high + pen)
        return Run(carrier, ends, (low, high), "dashed" if thin else "solid", thin, pens.thick)
    places = np.arange(-LONGEST_STUB * pen, LONGEST_STUB * pen)
    inked = places[darkness(left, carrier.at(places)[:, None])[:, 0] > 0]
    for row in np.split(inked, np.flatnonzero(np.diff(inked) > pens.gap) + 1):
        if len(row) and row[0] <= 0 <= row[-1]:
            low, high = float(row[0]), float(row[-1])
    return Run(carrier, (low, high), (low, high), "dashed", thin, pens.thick)


def bridges(runs: list[Run], ends: Landings, ink: Ints, pen: float) -> list[Run]:
    """The edges too short to see, between loose ends of parallel outlines that stop together."""
    loose = [
        (run, end)
        for run, own in zip(runs, ends, strict=True)
        for end in (0, 1)
        if not own[end] and run.style == "solid" and not run.thin and not run.carrier.radius
    ]
    tips = np.reshape([run.carrier.at(run.ends[end]) for run, end in loose], (-1, 2))
    shapes = shapely.points(tips)
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", LONGEST_BRIDGE * pen)
    found, used = [], set[int]()
    for one, other in sorted(
        zip(a, b, strict=True), key=lambda pair: np.ptp(tips[[*pair]], 0).sum()
    ):
        (run, end), (partner, its_end) = loose[one], loose[other]
        line, apart = run.carrier, float(run.carrier.offsets(tips[other]))
        facing = line.way @ partner.carrier.way * (2 * end - 1) * (2 * its_end - 1)
        if run is partner or used & {one, other} or abs(facing) < 0.99 or abs(apart) < 0.1 * pen:
            continue
        place = float(line.places((tips[one] + tips[other]) / 2))
        if facing > 0:  # the end of a thin wall: find the ink that closes its slit
            places = place + (2 * end - 1) * np.arange(-2 * pen, 1.5 * pen, 0.5)
            slit = darkness(ink, (line.at(places) + line.normals(0.0) * apart / 2)[:, None])[:, 0]
            dark = np.flatnonzero(slit > 0.8 * slit.max())
            if slit.max() < 0.5:
                continue
            place = float(np.median(places[dark[dark > dark[-1] - 2 * pen]]))
        carrier = Carrier(line.at(place), line.normals(0.0), 0.0, tips[[one, other]])
        span = (min(apart, 0), max(apart, 0))
        found.append(Run(carrier, span, span, "solid", False, run.width))
        used |= {one, other}
    return found
