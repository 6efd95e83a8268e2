"""Faces that run straight between two drawn edges: chamfers on any edge, lofts and tilted holes.

The drawings were projected by OpenCASCADE from parts modelled for these tests, whose volumes are
given.
"""

import json
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from drafting import Z, box, cylinder, draw

from three_view.core import reconstruct
from three_view.core.edits.ruled_faces.finder import Misfit, RuledFaceFinder
from three_view.core.edits.ruled_faces.slabs import with_faces
from three_view.core.geometry.polylines import places_of
from three_view.core.geometry.ruled import RuledFace
from three_view.core.model.clock import Clock
from three_view.core.model.tolerances import Tolerances
from three_view.core.part.shapes import (
    Box,
    Primitive,
    Stack,
    primitive_from_dict,
    primitive_to_dict,
)
from three_view.core.starts.cells.surfaces.space_curves import curves_near, pieces_of
from three_view.core.strokes.projections import Projections

DRAWINGS = Path(__file__).parents[2] / "drawings"
SIZE = np.array([60.0, 40, 20])
TOLERANCES = Tolerances.of(SIZE)
# A chamfer of 4 along the block's upper front edge
CHAMFER = RuledFace(np.array([[(x, 0, 16), (x, 4, 20)] for x in np.linspace(0, 60, 13)]), False)


@cache
def solved(name):
    return reconstruct(DRAWINGS / f"{name}.dxf").solution(0)


def block(*cuts):
    steps = [Primitive("box", "cut", "difference", Box(*np.array(cut, float))) for cut in cuts]
    base = Primitive("box", "base", "union", Box(np.zeros(3), SIZE))
    return Stack(TOLERANCES.grid).then([base, *steps])


def tube(low, high, radius=6):
    angles = np.linspace(0, math.tau, 64, endpoint=False)
    ring = radius * np.c_[np.cos(angles), np.sin(angles), 0 * angles]
    return RuledFace(np.stack([ring + low, ring + high], axis=1), True)


@pytest.mark.parametrize(
    ("name", "volume", "kind"),
    [
        ("chamfer-round-a-sloping-top", 39695.5, "ruled slab"),
        ("square-to-round-loft", 40121.7, "ruled slab"),
        ("tilted-oval-hole", 35631.0, "loft"),
    ],
)
def test_a_ruled_face_fits_every_line_and_is_never_exact(name, volume, kind):
    found = solved(name)
    assert found.status == "repaired" and not found.faults
    assert found.mesh.volume == pytest.approx(volume, rel=1.5e-3)
    assert kind in {each.kind for each in found.primitives}
    assert any("run straight" in each.message for each in found.assumptions)


@pytest.mark.parametrize("name", ["chamfer-round-a-sloping-top", "tilted-oval-hole"])
def test_its_primitive_survives_storage_and_a_new_depth(name):
    found = solved(name)
    *others, last = found.primitives
    again = primitive_from_dict(json.loads(json.dumps(primitive_to_dict(last))))
    deeper = again.shape.resized(depth=1.5 * again.shape.depth)
    assert type(deeper) is type(last.shape)
    assert deeper.mesh(2**-14).volume > last.shape.mesh(2**-14).volume
    stack = Stack(2**-14).then([*others, Primitive("", "", last.operation, deeper)])
    assert stack.mesh.volume == pytest.approx(found.mesh.volume, rel=1e-4)


@pytest.mark.parametrize(
    "cuts",
    [(), ([(-1, -1, 16), (61, 4, 21)],), ([(20, -1, 16), (35, 4, 21)],)],
    ids=["sharp", "stepped", "notched"],
)
@pytest.mark.parametrize("face", [CHAMFER, CHAMFER.flipped])
def test_a_face_takes_the_place_of_whatever_was_there(cuts, face):
    mesh = with_faces(block(*cuts), [face], TOLERANCES).mesh
    assert mesh.volume == pytest.approx(60 * (40 * 20 - 8), rel=1e-4)
    assert np.ptp(mesh.vertices, axis=0) == pytest.approx(SIZE, abs=TOLERANCES.rough)


def test_a_face_that_the_solid_has_is_no_misfit():
    chamfered = with_faces(block(), [CHAMFER], TOLERANCES)
    assert Misfit.of(CHAMFER, chamfered, TOLERANCES.reach) is None


@pytest.mark.parametrize(
    ("face", "gain"),
    [(tube((20, 20, 0), (28, 24, 20)), -20), (tube((20, 20, 20), (28, 24, 35)), 15)],
    ids=["hole", "boss"],
)
def test_a_closed_face_is_a_hole_within_the_solid_and_a_boss_outside(face, gain):
    for own in (face, face.flipped):
        mesh = with_faces(block(), [own], TOLERANCES).mesh
        assert mesh.volume - SIZE.prod() == pytest.approx(gain * 36 * math.pi, rel=0.01)


def test_the_rim_of_a_hole_is_one_closed_curve_in_space():
    drawing = draw([box((0, 0, 0), SIZE), -cylinder((30, 20, -1), Z, 8, 22)])
    tolerances = drawing.tolerances
    pieces = pieces_of(Projections(drawing, tolerances.reach / 2), tolerances.reach, Clock())
    curves = curves_near(
        np.array([[38.0, 20, 20]]), pieces, np.ones(len(pieces)), tolerances, Clock()
    )
    (rim,) = (curve for curve in curves if len(curve) > 2 and curve[0, 2] > 19)
    assert np.array_equal(rim[0], rim[-1])
    assert places_of(rim)[-1] == pytest.approx(16 * math.pi, rel=2e-3)


def test_a_solid_that_fits_is_offered_nothing():
    drawing = draw([box((0, 0, 0), SIZE)])
    assert RuledFaceFinder(block(), drawing, []).offers(Clock()) == []
