"""Propose holes that are square to a slanted or a round face, where a view shows an ellipse."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from ...compare.pixels import Mismatch
from ...evidence.axes import Axis
from ...evidence.tracing import TracedView
from ...geometry.arrays import Floats, cross, norm, unit
from ...geometry.regions import edges_of
from ...geometry.sweeps import frame_along
from ...model.facts import Assumption
from ...notation.callouts import read_callout
from ...part.cutters import Cutter, Proposal
from ...part.workpiece import Workpiece
from .drilling import called_profile, plain_hole
from .faces import equal_faces
from .holes import BLIND_DEPTH, RANK, hole_cutter

_ELLIPSE_ERROR = 0.04  # of the share of its box that an ellipse fills, and of a tilt's cosine
_PRICES = 4, 5, 10  # of a hole that goes through all, through one wall, and is blind


def slanted_holes(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """Propose each set of equal ellipses as holes."""
    for view in mismatch.tracing.views:
        faces = [shapely.Polygon(ring) for face in view.faces for ring in face.interiors]
        for alike in equal_faces([face for face in faces if _diameters(face) is not None]):
            shown = [(view, edges_of(shapely.MultiPolygon(alike)))]
            yield Proposal(partial(_cutters, view, alike), shown, RANK)


def _diameters(face: shapely.Polygon) -> Floats | None:
    """(2, 2) the minor and the major diameter of an ellipse, as vectors; None for another face."""
    box = shapely.oriented_envelope(face)
    if abs(face.area / box.area / (math.pi / 4) - 1) > _ELLIPSE_ERROR:
        return None
    points = shapely.get_coordinates(face.exterior.segmentize(face.length / 100))
    ways = np.linalg.eigh(np.cov(points.T))[1].T
    lengths = np.ptp(points @ ways.T, axis=0)
    return ways * lengths[:, None] if lengths[0] < (1 - _ELLIPSE_ERROR) * lengths[1] else None


def _axis(view: TracedView, face: shapely.Polygon, piece: Workpiece) -> tuple[Axis, float] | None:
    """The axis of the hole with a mouth, pointing out of the part, and its diameter."""
    diameters, side = _diameters(face), view.view.side
    assert diameters is not None
    rim = shapely.get_coordinates(face.centroid) + 0.53 * np.vstack([diameters, -diameters])
    tops = [(side * piece.material(view.view.axis, point)).max(initial=-np.inf) for point in rim]
    if not np.isfinite(tops).all():
        return None
    points = np.c_[rim, side * np.array(tops)] @ frame_along(view.view.axis)
    normal = unit(cross(points[0] - points[2], points[1] - points[3]))
    normal *= side * np.sign(normal[view.view.axis])
    minor, major = norm(diameters)
    if abs(abs(normal[view.view.axis]) - minor / major) > 2 * _ELLIPSE_ERROR:
        return None
    frame, nearest = frame_along(normal), int(np.abs(normal).argmax())
    centre = frame[:2] @ points[[0, 2]].mean(0)
    return Axis(view.tracing, nearest, centre, (), tilted=frame), float(major)


def _cutters(
    view: TracedView, faces: Sequence[shapely.Polygon], piece: Workpiece
) -> Iterator[Cutter]:
    if not (found := [each for face in faces if (each := _axis(view, face, piece))]):
        return
    axes, bore, tracing = [axis for axis, _ in found], found[0][1], view.tracing
    leaders = (leader for each in tracing.views for leader in each.view.facts.leaders)
    callouts = (read_callout(each.text, [bore], tracing.drawing.figure_unit) for each in leaders)
    called = [c for c in callouts if c and (c.steps[0].depth or c.steps[0].through)]
    holes = [(hole, True, 0, "") for hole in called[:1]]
    blind = plain_hole(bore, float(f"{BLIND_DEPTH * bore:.2g}"))
    holes += [(plain_hole(bore), True, _PRICES[0], "through")]
    holes += [(plain_hole(bore), False, _PRICES[1], "through the first wall")]
    for hole, whole, price, what in [
        *holes,
        (blind, True, _PRICES[2], f"{blind.steps[0].depth:g} deep"),
    ]:
        profiles = (called_profile(axis, hole, 1, piece, whole) for axis in axes)
        said = f"{len(axes)} slanted hole{'s' * (len(axes) > 1)} ⌀{bore:.3g}: taken as {what}"
        assumptions = (Assumption(said, view.view.name),) * bool(what)
        cutter = hole_cutter(axes, profiles, price)
        yield replace(cutter, assumptions=assumptions, guessed=hole is blind, caution=1.0)
