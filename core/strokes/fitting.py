"""The line, circle or conic through a run of points, and how well it fits."""

from __future__ import annotations

import math

import numpy as np

from ..geometry.arrays import Floats, Ints
from ..model.stroke import Stroke

CORNER = 0.6  # radians: a polyline that turns more sharply than this does not stand for a curve
FEW_POINTS = 6  # a stroke with at most so many is a line or polygon, even if a circle fits it


def fit_line(points: Floats) -> tuple[Floats, float]:
    """(2, 2) the ends of the line that covers the points, and their greatest distance from it."""
    far = points[np.argmax(((points - points[0]) ** 2).sum(1))]
    other = points[np.argmax(((points - far) ** 2).sum(1))]
    x, y = (far - other) / (math.dist(far, other) or 1.0)
    return np.array([other, far]), float(np.abs((points - far) @ (-y, x)).max())


def fit_circle(points: Floats) -> tuple[Floats, float, float]:
    """The centre and radius of the nearest circle, and the points' greatest distance from it."""
    mean = points.mean(0)
    local = points - mean
    (xx, xy), (_, yy) = (local.T @ local).tolist()
    x, y = ((local**2).sum(1) @ local / 2).tolist()
    determinant = xx * yy - xy * xy
    if determinant <= 1e-14 * (xx + yy) ** 2:
        return mean, math.inf, math.inf
    centre = np.array([x * yy - y * xy, y * xx - x * xy]) / determinant
    radii = np.hypot(*(local - centre).T)
    radius = float(radii.mean())
    return centre + mean, radius, float(np.abs(radii - radius).max())


def conic_error(points: Floats) -> float:
    """The points' greatest distance from the nearest conic section."""
    scale = float(np.ptp(points, axis=0).max())
    x, y = ((points - points.mean(0)) / scale).T
    terms = np.c_[x * x, x * y, y * y, x, y, np.ones(len(x))]
    a, b, c, d, e, _ = conic = np.linalg.svd(terms, full_matrices=len(x) < 6)[2][-1]
    slope = np.hypot(2 * a * x + b * y + d, b * x + 2 * c * y + e)
    return float((np.abs(terms @ conic) / np.maximum(slope, 1e-12)).max()) * scale


def arc_over(points: Floats, centre: Floats, radius: float, hidden: bool, slack: float) -> Stroke:
    """The arc of a given circle that covers the points."""
    angles = np.unwrap(np.arctan2(*(points - centre).T[::-1]))
    sweep = min(float(np.ptp(angles)), math.tau)
    return Stroke.arc(centre, radius, float(angles.min()), sweep, hidden, slack)


def turns_of(points: Floats) -> Floats:
    """(n - 2,) the angle by which a polyline turns left at each inner point."""
    steps = points[1:] - points[:-1]
    headings = np.arctan2(steps[:, 1], steps[:, 0])
    return (headings[1:] - headings[:-1] + math.pi) % math.tau - math.pi


def corners_of(points: Floats) -> Ints:
    """The indices of the points at which a polyline has a corner."""
    return np.flatnonzero(np.abs(turns_of(points)) > CORNER) + 1


def steps_of(points: Floats) -> Floats:
    """(n - 1,) the length of each step of a polyline."""
    return np.linalg.norm(points[1:] - points[:-1], axis=1)


def smoothed(points: Floats, sag: float) -> Floats:
    """A smooth curve through the points, with chords that sag no more than about `sag`."""
    steps = np.diff(points, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    worst = (np.abs(turns_of(points)) * np.minimum(lengths[:-1], lengths[1:])).max(initial=0) / 8
    parts = min(8, math.ceil(math.sqrt(worst / sag)))
    if parts < 2:
        return points
    slopes = np.gradient(points, np.r_[0, lengths.cumsum()], axis=0, edge_order=2)
    t = np.arange(parts)[:, None, None] / parts
    bows = (slopes[:-1] * (1 - t) - slopes[1:] * t) * lengths[:, None] + steps * (2 * t - 1)
    dense = points[:-1] + t * steps + t * (1 - t) * bows
    return np.vstack([dense.transpose(1, 0, 2).reshape(-1, 2), points[-1:]])
