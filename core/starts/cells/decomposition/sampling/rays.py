"""Rays: lines of sight through the strokes, and the points at which they meet surfaces.

A station is the point of a view that a ray goes through. Slack is a position's uncertainty.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .....geometry.arrays import Floats, Ints, distinct_rows, dot, runs, unit
from .....geometry.probes import MIDDLE
from .....geometry.sweeps import is_edge_on
from .....strokes.buckets import along_each
from .....strokes.index import StrokeIndex
from ..arrangement import Arrangement
from .samples import graze, meet

_MOST_STATIONS = 24  # on one stroke
_FEWEST_STATIONS = 3
_GRID_CLEARANCE = 8  # tolerances that a station keeps from the grid's lines


@dataclass(frozen=True, eq=False)
class Stations:
    """Points of one view through which to look."""

    points: Floats  # (n, 2)
    tangents: Floats  # (n, 2) of the line there
    slack: Floats  # (n,)
    stroke: Ints  # (n,)


class Look(NamedTuple):
    """The edge samples that the lines of sight through some stations meet, nearest first."""

    stations: Stations
    station: Ints  # (n,) ascending
    edge_sample: Ints  # (n,)


def stations_on_strokes(arrangement: Arrangement, lookup: StrokeIndex) -> Stations:
    """A station between each two places at which a stroke may pass from one edge to another."""
    strokes, shares = _shares_on_strokes(arrangement, lookup)
    points, tangents = along_each(lookup.strokes, strokes, shares)
    # Where a dashed stroke cannot be told from a solid one beside it, the solid one counts.
    which, other = lookup.find(points, lookup.slack[strokes])
    keep = np.ones(len(points), bool)
    keep[which[lookup.hidden[strokes[which]] & ~lookup.hidden[other]]] = False
    return Stations(points[keep], tangents[keep], lookup.slack[strokes[keep]], strokes[keep])


def _shares_on_strokes(arrangement: Arrangement, lookup: StrokeIndex) -> tuple[Ints, Floats]:
    """(stroke, fraction of its length) in the widest gaps between grid lines and junctions."""
    counts = _FEWEST_STATIONS * (2 - lookup.straight)
    owner, index = runs(0 * counts, counts + 1)
    found = [(owner, index / counts[owner])]
    ends = lookup.ends[0]
    starts, steps = ends[::2], ends[1::2] - ends[::2]
    end, touched = lookup.find(ends)
    for k, axis in enumerate(lookup.view.across):
        chosen, at = lookup.straight & (np.abs(steps).argmax(1) == k), arrangement.planes[axis]
        first, last = np.searchsorted(at, lookup.bounds[:, :, k].T)
        owner, plane = runs(first, (last - first) * chosen)
        met = chosen[touched]
        owner, places = np.append(owner, touched[met]), np.append(at[plane], ends[end[met], k])
        found.append((owner, np.clip((places - starts[owner, k]) / steps[owner, k], 0, 1)))
    owner, stops = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((stops, owner))
    owner, stops, gaps = owner[order][:-1], stops[order][:-1], np.diff(stops[order])
    slack = np.array([stroke.slack for stroke in lookup.strokes])
    least = (2 * _GRID_CLEARANCE * arrangement.tolerance + 4 * slack) / lookup.lengths
    wide = np.flatnonzero(gaps > least[owner])
    wide = wide[np.lexsort((-gaps[wide], owner[wide]))]
    place = np.arange(len(wide)) - np.searchsorted(owner[wide], owner[wide])
    wide = wide[place < _MOST_STATIONS]
    return owner[wide], stops[wide] + MIDDLE * gaps[wide]


def ray_hits(
    arrangement: Arrangement, lookup: StrokeIndex, stations: Stations
) -> tuple[Ints, Floats]:
    """(station, point) wherever a line of sight meets a possible face, nearest first."""
    axis, across = lookup.view.axis, lookup.view.across
    origins = np.zeros((len(stations.points), 3))
    origins[:, across] = stations.points
    station, surface, depth = _hits(arrangement, origins, axis, stations.slack)
    points = origins.take(station, 0)
    points[:, axis] = depth
    keep = _between_cells(arrangement, points, stations.slack[station])
    station, surface, points = station[keep], surface[keep], points.take(keep, 0)
    slack = stations.slack[station] + arrangement.slack[surface]
    loose = np.flatnonzero(slack > 0)
    if len(loose):
        which, edges = _edges_near(arrangement, surface[loose], points[loose], slack[loose], axis)
        which = loose[which]
        off = edges[:, across] - stations.points[station[which]]
        near = np.sqrt(dot(off, off)) <= 1.5 * slack[which] + lookup.reach
        stay = np.setdiff1d(np.arange(len(station)), which[near])
        station = np.r_[station[stay], station[which[near]]]
        points = np.vstack([points[stay], edges[near]])
    first = distinct_rows(station, np.round(points / lookup.reach).astype(int))[0]
    order = first[np.lexsort((-lookup.view.side * points[first, axis], station[first]))]
    return station[order], points[order]


def _hits(
    arrangement: Arrangement, origins: Floats, axis: int, slack: Floats
) -> tuple[Ints, Ints, Floats]:
    """(ray, surface, depth) for the planes across the axis and the candidates that rays cross."""
    planes = np.arange(*arrangement.first_plane[axis : axis + 2])
    faces = ~arrangement.separator[planes]
    ray, plane = np.divmod(np.arange(len(origins) * faces.sum()), max(faces.sum(), 1))
    found = [(ray, planes[faces][plane], arrangement.planes[axis][faces][plane])]
    u, v = (k for k in range(3) if k != axis)
    margin = slack.max(initial=0) + 3 * arrangement.tolerance
    boxes = arrangement.bounds + np.array([[-1], [1]]) * margin
    order = np.argsort(origins[:, u], kind="stable")
    spans, levels = np.searchsorted(origins[order, u], boxes[..., u]).tolist(), origins[order, v]
    coarse = bool(slack.any())
    for index, candidate in enumerate(arrangement.candidates):
        if candidate.separator or is_edge_on(candidate.surface, axis):
            continue
        (low, high), reach, span = boxes[index, :, v], boxes[index, :, axis], slice(*spans[index])
        rays = order[span][(levels[span] >= low) & (levels[span] <= high)]
        for own in (rays[slack[rays] == 0], rays[slack[rays] > 0]) if coarse else (rays,):
            if len(own):
                near = 1.2 * arrangement.tolerance + candidate.slack + (coarse and slack[own].max())
                which, depth = candidate.surface.hits(origins.take(own, 0), axis, reach, near)
                found.append((own[which], index + 0 * which, depth))
    rays, surfaces, depths = (np.concatenate(column) for column in zip(*found, strict=True))
    ends = np.vstack([boxes[..., axis], [-np.inf, np.inf]])[np.minimum(surfaces, len(boxes))]
    inside = (depths >= ends[:, 0]) & (depths <= ends[:, 1])
    return rays[inside], surfaces[inside], depths[inside]


def _between_cells(arrangement: Arrangement, points: Floats, slack: Floats) -> Ints:
    """The points that are not deep inside one merged run of uncut boxes."""
    reach = 2 * arrangement.tolerance + slack[:, None]
    low, high = arrangement.place(points - reach), arrangement.place(points + reach)
    boxes, steps = arrangement.boxes_at(low), (high - low).T * arrangement.strides[:, None]
    keys = arrangement.box_key.ravel()
    first, differ = keys[boxes], arrangement.surface_count[boxes] > 0
    for step in steps:
        boxes = np.append(boxes, np.reshape(boxes, (-1, len(step))) + step) if len(step) else boxes
    differ |= (keys[boxes].reshape(8, -1) != first).any(0)
    return np.flatnonzero(differ)


def _edges_near(
    arrangement: Arrangement, surfaces: Ints, points: Floats, slack: Floats, axis: int
) -> tuple[Ints, Floats]:
    """(which, point) on the edges and silhouettes nearby that a coarse stroke may mean."""
    reach = 3 * slack + 3 * arrangement.tolerance
    inward = unit(points - arrangement.size / 2) * -arrangement.tolerance
    around = arrangement.place(points + inward)
    places = around, *(arrangement.place(points + s * reach[:, None]) for s in (-1, 1))
    owner = np.tile(np.arange(len(points)), 3)
    boxes = arrangement.boxes_at(np.concatenate(places))
    kept = distinct_rows(owner, boxes)[0]
    entry, others = arrangement.acting_in(boxes[kept])
    which = [owner[kept[entry]]]
    seconds = [others]
    for k, at in enumerate(arrangement.planes):
        first, last = (np.searchsorted(at, points[:, k] + s * reach) for s in (-1, 1))
        own, plane = runs(first, last - first)
        which.append(own)
        seconds.append(arrangement.first_plane[k] + plane)
    a, b = np.concatenate(which), np.concatenate(seconds)
    keep = distinct_rows(a, b)[0]
    keep = keep[(b[keep] != surfaces[a[keep]]) & ~arrangement.separator[b[keep]]]
    a, b = a[keep], b[keep]
    # An edge may lie far along the line of sight, but only a little to its side.
    extent = np.where(np.arange(3) == axis, 30, 1) * reach[a, None]
    crossings, crossed = meet(arrangement, surfaces[a], b, points[a], extent)
    outlines, grazed = graze(arrangement, surfaces, points, np.full(len(points), axis), 30 * reach)
    found = np.vstack([crossings[crossed], outlines[grazed]])
    return np.r_[a[crossed], np.flatnonzero(grazed)], found
