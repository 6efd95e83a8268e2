"""The names of swept bodies, and the editable shapes that they become.

A body's growth is how far each of its walls is moved out, to overlap its neighbours.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ....geometry.arrays import Ints, any_of, dot, following, norm, preceding, unit
from ....geometry.profiles import Circle, Line, left_of
from ....part.shapes import (
    Box,
    Cone,
    CutCylinder,
    Cylinder,
    Extrusion,
    Outline,
    Polyhedron,
    Revolution,
    Ring,
    Shape,
    Sphere,
    Spin,
    Torus,
)
from .candidates.bodies import Body, Hull, Sweep
from .candidates.curves import Curve
from .walls import Growth, grown

_SHARES = {1.0: "", 0.5: "half ", 0.25: "quarter ", 0.125: "eighth "}


def form_of(sweep: Sweep) -> str | None:
    """What the polygon makes when it is swept in full, if that has a name."""
    if len(sweep.rings) > 1:
        return None
    points, labels = sweep.rings[0]
    same = sweep.family.section.tolerances.same
    curve, on_arc = _arc(sweep)
    steps = np.abs(following(points) - points)
    curves = sweep.family.section.curves
    if not all(isinstance(curves[k].profile, Line) for k in set(labels[~on_arc]) - {-1}):
        return None
    if sweep.family.axis:
        on_axis = (points[:, 0] < same) & (steps[:, 0] < same)
        sides = ~on_arc & ~on_axis & (steps[:, 1] > same)
        if curve and isinstance(curve.profile, Circle):
            if on_arc.all():
                return "torus"
            if (~on_arc).sum() == 1 and curve.profile.centre[0]:
                middle = (points + following(points))[~on_arc][0] / 2
                return "split torus" if math.dist(middle, curve.profile.centre) < same else None
            inside = curve.profile.distance(points).max() < same and on_axis.any()
            return "sphere" if inside and not curve.profile.centre[0] and not sides.any() else None
        if on_axis.any() and sides.sum() == 1:
            tapered = "cone" if len(points) == 3 else "frustum"
            return "cylinder" if steps[sides, 0] < same else tapered
        return None
    if curve and isinstance(curve.profile, Circle):
        corners = points[~on_arc & ~preceding(on_arc)]
        if (~on_arc).sum() < 2:
            return "cylinder" if on_arc.all() else "cut cylinder"
        at_centre = len(corners) == 1 and math.dist(corners[0], curve.profile.centre) < same
        return "cylinder sector" if at_centre and (~on_arc).sum() == 2 else None
    square = len(points) == 4 and (steps.min(1) < 1e-3 * same).all()
    return "box" if square and sweep.family.is_square else None


def _arc(sweep: Sweep) -> tuple[Curve | None, Ints]:
    """The first circle of the outer ring, and which edges are on it."""
    labels, curves = sweep.rings[0][1], sweep.family.section.curves
    for label in sorted(set(labels.tolist()) - {-1}):
        if isinstance(curves[label].profile, Circle):
            return curves[label], labels == label
    return None, np.zeros(len(labels), bool)


def shape_of(body: Body, growth: Growth) -> tuple[str, Shape]:
    """The kind and the shape of a body whose walls have moved out by their growth."""
    if isinstance(body, Hull):
        planes = body.planes.copy()
        planes[:, 3] += [growth.get((index, 0), 0.0) for index in range(len(planes))]
        hull = Hull(planes)
        at_corners = (np.abs(hull.corners[:, None] - hull.bounds).min(1) < 1e-9).all()
        if at_corners and len(np.unique(hull.corners.round(9), axis=0)) == 8:
            return "box", Box(*hull.bounds)
        return "polyhedron", Polyhedron(hull.corners)
    outline = Outline(tuple(_ring(body, k, growth) for k in range(len(body.rings))))
    before, after = growth.get((-1, -1), 0.0), growth.get((-1, 1), 0.0)
    exact = _only_ends(growth)
    if body.family.axis:
        inner, outer = outline.bounds[:, 0]
        lever = max(inner, 0.2 * outer)
        return _revolved(body, outline, body.low - before / lever, body.high + after / lever, exact)
    plain = Extrusion(outline, body.family.frame, body.low - before, body.high + after)
    return _extruded(body, plain, growth)


def _only_ends(growth: Growth) -> bool:
    """Whether a sweep's polygon stays as it is, so that a named shape can stand for it."""
    return all(curve == -1 for curve, _ in growth)


def _ring(sweep: Sweep, index: int, growth: Growth) -> Ring:
    (points, labels), section = sweep.rings[index], sweep.family.section
    along, bends = unit(following(points) - points), np.zeros((len(points), 2))
    if len(bent := np.flatnonzero((labels >= 0) & ~any_of(section.profiles[labels, :2] != 0))):
        for k, ends in enumerate((points, following(points))):
            normals = section.gradients(labels[bent], ends[bent])
            outward = -dot(normals, left_of(along[bent]))
            sideways = dot(normals, along[bent]) * np.sign(outward)
            bends[bent, k] = np.arctan2(sideways, np.abs(outward))
    if growth:
        amounts = np.array([growth.get(tag, 0.0) for tag in sweep.tags[index]])
        moved = grown(points, amounts)
        if sweep.family.axis:
            moved[:, 0] = np.where(points[:, 0] > 0, np.maximum(moved[:, 0], 0), 0)
        points = moved
    return Ring(points, bends)


def _share(fraction: float) -> str | None:
    """The word for a fraction, such as "half ", or None if it has none."""
    return next((word for share, word in _SHARES.items() if abs(fraction - share) < 2e-3), None)


def _extruded(sweep: Sweep, plain: Extrusion, growth: Growth) -> tuple[str, Shape]:
    form, (curve, on_arc) = form_of(sweep), _arc(sweep)
    if form == "box":
        return form, Box(*(np.c_[plain.outline.bounds, (plain.low, plain.high)] @ plain.frame))
    if not form or not curve or not isinstance(circle := curve.profile, Circle):
        return "extruded profile", plain
    points, labels = sweep.rings[0]
    origin = np.r_[circle.centre, (plain.low + plain.high) / 2] @ plain.frame
    spin = Spin(origin, plain.frame, curve.division.segments, marks=curve.division.marks)
    radius, depth = circle.radius + growth.get((labels[on_arc][0], 1), 0.0), plain.high - plain.low
    if form == "cylinder":
        return form, Cylinder(spin, radius, depth)
    ends = np.vstack([points[on_arc & ~preceding(on_arc)], points[~on_arc & preceding(on_arc)]])
    start, end = np.arctan2(*(ends - circle.centre).T[::-1])
    spin = replace(spin, start=start, sweep=(end - start) % math.tau)
    word = _share(spin.sweep / math.tau)
    shape: Shape
    if form == "cut cylinder":
        kind, shape = "half cylinder" if word == "half " else form, CutCylinder(spin, radius, depth)
        misfit = np.abs(circle.distance(ends)).max()
    else:
        kind = "quarter cylinder" if word == "quarter " else form
        shape = Cylinder(spin, radius, depth)
        misfit = norm(points - circle.centre).min()
    exact = misfit < 1e-3 * sweep.family.section.tolerances.grid and _only_ends(growth)
    return kind, shape if exact else plain


def _revolved(
    sweep: Sweep, outline: Outline, low: float, high: float, exact: bool
) -> tuple[str, Shape]:
    axis, form, (curve, _) = sweep.family.axis, form_of(sweep), _arc(sweep)
    assert axis
    (_, bottom), (_, top) = outline.bounds

    def spin_at(height: float) -> Spin:
        origin, division = axis.origin + height * axis.frame[2], axis.division
        start, angle = (0.0, math.tau) if sweep.whole_turn else (low, min(high - low, math.tau))
        return Spin(origin, axis.frame, division.segments, start, angle, division.marks)

    spin, turn = spin_at((bottom + top) / 2), (sweep.high - sweep.low) / math.tau
    kind = f"{_share(turn)}{form}" if turn > 0.2 and _share(turn) is not None else f"{form} sector"
    if form in ("cylinder", "cone", "frustum"):
        points = outline.points
        lower = points[:, 1] < (bottom + top) / 2
        radii = float(points[lower, 0].max()), float(points[~lower, 0].max())
        if form == "cylinder":
            return kind, Cylinder(spin, radii[0], top - bottom)
        return kind, Cone(spin, *radii, top - bottom)
    shift = np.array([0, (bottom + top) / 2])
    plain = Revolution(spin, Outline(tuple(Ring(r.points - shift, r.bends) for r in outline.rings)))
    if not form or not curve or not isinstance(circle := curve.profile, Circle):
        return "revolved profile", plain
    spin, (major, height) = spin_at(circle.centre[1]), circle.centre
    if form == "split torus":
        return "half torus" if sweep.whole_turn else "revolved profile", plain
    if form == "torus":
        return kind, Torus(spin, major, circle.radius, curve.division.segments) if exact else plain
    cuts = [
        float(np.sign(share) if abs(share) > 1 - 1e-6 else share)
        for share in ((bottom - height) / circle.radius, (top - height) / circle.radius)
    ]
    word = _share(turn * (cuts[1] - cuts[0]) / 2)
    if word is not None and all(abs(cut - round(cut)) < 2e-3 for cut in cuts):
        kind = "hemisphere" if word == "half " else f"{word}sphere"
    else:
        kind = "spherical cap" if sweep.whole_turn else "cut cap"
    return kind, Sphere(spin, circle.radius, *cuts) if exact else plain
