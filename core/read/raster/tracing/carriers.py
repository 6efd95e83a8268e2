"""Carriers: the infinite lines and whole circles on which the pieces of paths lie."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....geometry.arrays import Floats, unit
from ....model.clock import Clock
from ....strokes.fitting import fit_circle
from .paths import WIDEST_GAP

# These were tuned on sample drawings.
CARRIER_TOLERANCE = 0.22  # pen widths between a piece and its carrier
BOW_SHARE = 0.0015  # of its length: how far lens and paper bend a straight line
SMALLEST_RADIUS = 0.9  # pen widths: a smaller circle is a blot


@dataclass(frozen=True, eq=False)
class Carrier:
    """A line or a circle. A place on it is a length from `origin`, or round from angle 0."""

    origin: Floats  # (2,) a point of the line, or the centre
    way: Floats  # (2,) the line's unit direction
    radius: float  # 0 for a line
    points: Floats  # (n, 2) to which it was fitted

    @cached_property
    def period(self) -> float:
        """The circumference, after which places repeat. It is infinite for a line."""
        return math.tau * self.radius or math.inf

    @cached_property
    def upright(self) -> bool:
        """Whether the carrier is a line along x or y."""
        return not self.radius and not self.way.all()

    @cached_property
    def span(self) -> tuple[float, float]:
        """The first and last place of its points."""
        places = np.sort(self.places(self.points))
        if not self.radius:
            return float(places[0]), float(places[-1])
        widest = int(np.diff(places, prepend=places[-1] - self.period).argmax())
        return float(places[widest]), float(places[widest - 1] + self.period * (widest > 0))

    @cached_property
    def meetings(self) -> dict[tuple[Carrier, float], list[tuple[float, float, float, bool]]]:
        """A cache for `junctions`, of the places where this carrier meets others."""
        return {}

    def places(self, points: Floats, near: float = 0.0) -> Floats:
        """The places of (..., 2) points. On a circle they are within half a turn of `near`."""
        local = points - self.origin
        if not self.radius:
            return local @ self.way
        places = np.arctan2(local[..., 1], local[..., 0]) * self.radius
        return (places - near + self.period / 2) % self.period + near - self.period / 2

    def wound(self, place: float, near: float) -> float:
        """The same place, within half a turn of another if this is a circle."""
        return near + math.remainder(place - near, self.period) if self.radius else place

    def offsets(self, points: Floats) -> Floats:
        """The signed distances of (..., 2) points from the carrier, along its normals."""
        local = points - self.origin
        if self.radius:
            return np.hypot(local[..., 0], local[..., 1]) - self.radius
        return local @ (self.way[1], -self.way[0])

    def normals(self, places: Floats | float) -> Floats:
        """(..., 2) the carrier's unit normals at some places."""
        if self.radius:
            return np.stack([np.cos(places / self.radius), np.sin(places / self.radius)], -1)
        return np.zeros((*np.shape(places), 2)) + (self.way[1], -self.way[0])

    def at(self, places: Floats | float) -> Floats:
        """(..., 2) the carrier's points at some places."""
        if self.radius:
            return self.origin + self.radius * self.normals(places)
        return self.origin + np.multiply.outer(places, self.way)


def fitted(points: Floats, curved: bool, pen: float) -> Carrier:
    """The carrier of some points. It is straight, and along x or y, where they allow that."""
    mean = points.mean(0)
    local = points - mean
    (xx, xy), (_, yy) = (local.T @ local).tolist()
    angle = math.atan2(2 * xy, xx - yy) / 2
    way = np.array([math.cos(angle), math.sin(angle)])
    length = float(np.ptp(local @ way))
    if curved:
        centre, radius = _circle(points)
        if math.isfinite(radius) and length**2 / 8 / radius > 0.3 * pen + 2 * BOW_SHARE * length:
            return Carrier(centre, way, radius, points)
    slope = float(np.abs(way).min())
    if slope * length < 0.3 * pen + BOW_SHARE * length and slope < 0.25:
        way = np.eye(2)[np.abs(way).argmax()]
    return Carrier(mean, way, 0.0, points)


def _circle(points: Floats) -> tuple[Floats, float]:
    """The centre and radius of the least-squares circle, with outliers weighted down."""
    centre, radius, _ = fit_circle(points)
    for _ in range(3 if math.isfinite(radius) else 0):
        misses = np.hypot(*(points - centre).T) - radius
        weights = 1 / (1 + (misses / (2 * misses.std() + 1e-6)) ** 2)
        slopes = np.c_[unit(points - centre), np.ones(len(points))] * weights[:, None]
        step = np.linalg.lstsq(slopes, misses * weights, rcond=None)[0]
        centre, radius = centre + step[:2], abs(radius + float(step[2]))
    return centre, radius


def gather(pieces: list[tuple[Floats, bool]], pen: float, clock: Clock) -> list[Carrier]:
    """One carrier for each set of pieces that continue each other, the longest first."""
    seeds = [fitted(_trimmed(points, pen), curved, pen) for points, curved in pieces]
    seeds = [seed for seed in seeds if not 0 < seed.radius < SMALLEST_RADIUS * pen]
    seeds.sort(key=lambda seed: -len(seed.points))
    fifths = np.linspace(0.05, 0.95, 5)
    probes = np.array([s.points[(fifths * len(s.points)).astype(int)] for s in seeds])
    free, found = np.ones(len(seeds), bool), []
    for index, carrier in enumerate(seeds):
        if not free[index]:
            continue
        clock.tick()
        free[index], grown = False, True
        while grown:
            grown = False
            for other in _next_to(carrier, probes, free, pen):
                if joint := _joint(carrier, seeds[other], pen):
                    carrier, free[other], grown = joint, False, True
        found.append(carrier)
    return sorted(found, key=lambda carrier: -len(carrier.points))


def _trimmed(points: Floats, pen: float) -> Floats:
    """A piece without its ends, which a corner may have bent."""
    cut = min(round(0.6 * pen), (len(points) - 3) // 4)
    return points[cut : len(points) - cut]


def _next_to(carrier: Carrier, probes: Floats, free: Floats, pen: float) -> list[int]:
    """The free pieces that may continue a carrier, the closest first."""
    low, high = carrier.span
    near = np.flatnonzero(free & (np.abs(carrier.offsets(probes[:, 2])) < 1.5 * pen))
    places = carrier.places(probes[near], (low + high) / 2)
    beyond = np.maximum(low - places, places - high).min(1)
    aside = np.abs(carrier.offsets(probes[near])).max(1)
    length = np.ptp(probes[near], axis=1).max(1)
    reach = max(1.5 * WIDEST_GAP * pen, carrier.radius * math.pi * (high - low > carrier.radius))
    good = (beyond < reach + 0.06 * length) & (aside < 1.5 * pen)
    return near[good][np.argsort(aside[good] + beyond[good] / 20)].tolist()


def _joint(carrier: Carrier, piece: Carrier, pen: float) -> Carrier | None:
    """The common carrier of two, if it fits the points of each about as well as their own."""
    points = np.vstack([carrier.points, piece.points])
    joint = fitted(points, bool(carrier.radius or piece.radius), pen)
    if bool(joint.radius) != bool(carrier.radius) and len(carrier.points) > 3 * len(piece.points):
        joint = fitted(points, bool(carrier.radius), pen)
    bow = 0 if joint.radius else BOW_SHARE * float(np.ptp(points, axis=0).max()) / 4
    for part, allowed in ((piece, CARRIER_TOLERANCE), (carrier, CARRIER_TOLERANCE / 2.5)):
        before, after = (np.mean(each.offsets(part.points) ** 2) for each in (part, joint))
        if after > before + (allowed * pen * 0.7 + bow) ** 2:
            return None
    along = np.ptp(joint.places(piece.points, float(joint.places(piece.points[0]))))
    return joint if along > 2 * np.ptp(joint.offsets(piece.points)) else None
