"""Dropping runs that others cover, and adding short runs for ink that none covers."""

from __future__ import annotations

import math
from dataclasses import replace

import cv2
import numpy as np
import shapely

from ....geometry.arrays import Bools, Floats, Ints, norm, unit
from ..layers import EDGE, THIN, Layers
from .arrowheads import Arrowhead
from .carriers import Carrier
from .junctions import Landings
from .pens import Pens
from .runs import Run
from .sections import darkness, sections

# These were tuned on sample drawings.
COVERED_SHARE = 0.75  # a run with this much under other runs is dropped
TOUCHING = 0.2  # pen widths between an end and the edge that it lies on
LINK_LIKELIHOOD = 0.2  # the least of a line, all along a link between two edges
SHORTEST_PLATE = 25  # pen widths: a shorter broad line may be the end of a cutting line
THINNEST_PLATE = 0.6  # of the thick pen
LONGEST_BRIDGE = 3.2  # pen widths: so short an edge is lost in the ink of its two corners
FAINTEST_STUB = 130  # of 255: how likely a line must be, to be added without being traced
LONGEST_STUB = 7.0  # pen widths: so short a line may have no clear middle to trace


def _draw(canvas: Ints, points: Floats, width: float) -> None:
    corners = np.round(16 * points).astype(np.int32)
    cv2.polylines(canvas, [corners], False, [255], max(1, round(width)), shift=4)


def distinct(runs: list[Run], shape: tuple[int, ...], pen: float) -> list[Run]:
    """The runs without those that lie in the ink of longer ones."""
    canvas, kept = np.zeros(shape, np.uint8), []
    for run in sorted(runs, key=lambda run: run.sure[0] - run.sure[1]):
        if darkness(canvas, run.samples(1.0, sure=True)[:, None]).mean() < COVERED_SHARE:
            kept.append(run)
            _draw(canvas, run.samples(pen / 2, sure=True), 0.6 * pen)
    return kept


def off_heads(runs: list[Run], heads: list[Arrowhead], pen: float) -> list[Run]:
    """The runs without the scraps of arrowheads."""
    tips = np.reshape([head.tip for head in heads], (-1, 2))
    reach = np.array([head.length for head in heads]) + pen

    def is_scrap(run: Run) -> bool:
        points = run.samples(pen, sure=True)
        near = (np.hypot(*(tips - points.mean(0)).T) < reach) & (run.length < 2 * reach)
        return any(
            heads[k].covers(points, pen).mean() > COVERED_SHARE for k in np.flatnonzero(near)
        )

    return [run for run in runs if run.closed or not is_scrap(run)]


def stubs(runs: list[Run], lines: Ints, layers: Layers, pens: Pens, pen: float) -> list[Run]:
    """Short level or upright runs through the blots that are left, as between close lines."""
    canvas = np.full_like(lines, FAINTEST_STUB)
    for run in runs:
        _draw(canvas, run.samples(pen / 2), 1.2 * pen)
    _, _, stats, centres = cv2.connectedComponentsWithStats((lines > canvas).view(np.uint8))
    sizes, found = stats[:, 2:4], []
    likely = (stats[:, 4] > 0.25 * pen**2) & (sizes.max(1) < LONGEST_STUB * pen)
    for centre, size in zip(centres[likely], sizes[likely], strict=True):
        style = int(layers.kinds_at(centre[None]).argmax())
        style = EDGE if style == THIN and pens.thin == pens.thick else style
        for way, along, across in zip(np.eye(2), size, size[::-1], strict=True):
            carrier, ends = Carrier(centre, way, 0.0, centre[None]), np.array([-along, along]) / 2
            beyond = carrier.at(ends + (-0.7 * pen, 0.7 * pen))
            if across < 1.6 * pen and darkness(lines, beyond[:, None]).min() > 0.4:
                found.append(Run(carrier, tuple(ends + (-pen, pen)), tuple(ends), style))
    return found


def with_plates(runs: list[Run], ink: Ints, pens: Pens, pen: float) -> list[Run]:
    """The runs with a box for a lone broad line, which is a thin plate seen edge-on."""
    found = []
    for run in runs:
        line, apart = run.carrier, 0.0
        if (
            run.style == EDGE
            and all(run.free)
            and line.upright
            and run.length > SHORTEST_PLATE * pen
        ):
            places = np.linspace(*run.sure, 15)
            amounts = sections(ink, line.at(places), line.normals(places), 2 * pen).amount
            apart = float(np.median(amounts)) - pens.thick
        if apart < THINNEST_PLATE * pens.thick:
            found.append(run)
            continue
        step = line.normals(0.0) * apart / 2
        for tip in line.at(np.add(run.ends, (pen / 2, -pen / 2))):
            span = (-apart / 2, apart / 2)
            found.append(Run(Carrier(tip, line.normals(0.0), 0.0, tip[None]), span, span, EDGE))
        run = replace(run, sure=(run.sure[0] + pen, run.sure[1] - pen))
        found += [
            replace(run, carrier=replace(line, origin=line.origin + s)) for s in (step, -step)
        ]
    return found


def bridges(runs: list[Run], ends: Landings, ink: Ints, pen: float) -> list[Run]:
    """The edges too short to see, between loose ends of parallel outlines that stop together."""
    loose = [
        (run, end)
        for run, own in zip(runs, ends, strict=True)
        for end in (0, 1)
        if not own[end] and run.style == EDGE and not run.carrier.radius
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
        found.append(Run(carrier, span, span, EDGE))
        used |= {one, other}
    return found


def nearest_to_ends(runs: list[Run], pen: float) -> tuple[Floats, Floats, Bools]:
    """(2n, 2) the runs' ends, the nearest point of another run to each, and which are loose."""
    tips = np.reshape([run.carrier.at(np.array(run.ends)) for run in runs], (-1, 2))
    tree, feet = shapely.STRtree([run.shape for run in runs]), np.full_like(tips, 1e9)
    for end, index in tree.query(shapely.points(tips), "dwithin", 3 * pen).T.tolist():
        line, ends = runs[index].carrier, runs[index].ends
        foot = line.at(np.clip(line.places(tips[end], sum(ends) / 2), *ends))
        if index != end // 2 and math.dist(foot, tips[end]) < math.dist(feet[end], tips[end]):
            feet[end] = foot
    closed = np.repeat([run.closed for run in runs], 2).astype(bool)
    return tips, feet, (norm(feet - tips) > TOUCHING * pen) & ~closed


def links(runs: list[Run], lines: Ints, pen: float) -> list[Run]:
    """Edges that lead on from loose ends, where a line is drawn but was too short to trace."""
    edges = [run for run in runs if run.style == EDGE]
    (tips, feet, loose), found = nearest_to_ends(edges, pen), []
    for end in np.flatnonzero(loose).tolist():
        goals = np.vstack([tips, feet[end]])
        gaps = norm(goals - tips[end])
        gaps[[end, end ^ 1]] = np.inf
        # Another loose end is the likeliest goal, and a corner the next
        costs = gaps / pen + np.r_[1.0 * ~loose, 2.0]
        near = np.flatnonzero((gaps < LONGEST_STUB * pen) & (gaps > 0) & loose[end])
        for goal in near[np.argsort(costs[near])].tolist():
            ends, span = goals[[end, goal]], (0.0, float(gaps[goal]))
            link = Run(Carrier(ends[0], unit(ends[1] - ends[0]), 0.0, ends), span, span, EDGE)
            drawn = darkness(lines, link.samples(1.0)[None]).min() > LINK_LIKELIHOOD
            if link.length < 1.5 * pen or (drawn and not _doubles(link, edges[end // 2], pen)):
                found.append(link)
                loose[[end, goal if goal < len(loose) else end]] = False
                break
    return found


def _doubles(link: Run, run: Run, pen: float) -> bool:
    """Whether a link only runs back along the run that it starts from."""
    return bool(run.shape.distance(shapely.Point(link.carrier.at(link.length))) < pen / 2)
