import json
import math

import numpy as np
import pytest

from three_view.core.errors import SettingsError, ThreeViewError
from three_view.core.geometry.arrays import dot, unit
from three_view.core.geometry.sweeps import frame_along
from three_view.core.part.shapes import (
    Box,
    Cone,
    Cylinder,
    Extrusion,
    FreeForm,
    Outline,
    Polyhedron,
    Primitive,
    Revolution,
    Ring,
    Sphere,
    Spin,
    Stack,
    Torus,
    evaluate,
    primitive_from_dict,
    primitive_to_dict,
    snap_grid,
)

GRID = snap_grid(20)
ORIGIN = np.array([5.0, 6.0, 7.0])
ELL = Outline((Ring.straight([(1, 0), (3, 0), (3, 1), (2, 1), (2, 2), (1, 2)]),))
PLATE = Primitive("box", "base", "union", Box(np.zeros(3), np.array([10.0, 12, 8])))
DRILL = Cylinder(Spin(ORIGIN, np.eye(3), 96), 2, 20)


def shapes():
    yield Box(np.zeros(3), ORIGIN), 210
    yield Polyhedron(np.vstack([np.zeros(3), 3 * np.eye(3)])), 4.5
    wedge = Polyhedron(np.vstack([np.zeros(3), 2 * np.eye(3)])).mesh(GRID)
    yield FreeForm(wedge.vertices, wedge.triangles, wedge.normals), 4 / 3
    for frame in (frame_along(1), frame_along(2), frame_along(np.array([1.0, 2, 3]))):
        yield Extrusion(ELL, frame, 1, 5), 12
        for share in (1, 0.5, 0.3):
            spin = Spin(ORIGIN, frame, 96, 1.0, share * math.tau)
            yield Cylinder(spin, 2, 3), share * 12 * math.pi
            yield Cone(spin, 2, 0, 3), share * 4 * math.pi
            yield Sphere(spin, 3), share * 36 * math.pi
            yield Sphere(spin, 3, bottom=0), share * 18 * math.pi
            yield Torus(spin, 3, 1, 96), share * 6 * math.pi**2
            yield Revolution(spin, ELL), share * 11 * math.pi


@pytest.mark.parametrize(("shape", "volume"), list(shapes()))
def test_a_shape_is_closed_snapped_and_survives_storage(shape, volume):
    stored = json.dumps(primitive_to_dict(Primitive("any", "base", "union", shape)))
    primitive = primitive_from_dict(json.loads(stored))
    mesh = primitive.shape.mesh(GRID)
    a, b, c = mesh.vertices[mesh.triangles].transpose(1, 0, 2)
    assert np.array_equal(mesh.vertices, shape.mesh(GRID).vertices)
    assert not (mesh.vertices % GRID).any()
    assert dot(mesh.normals, unit(np.cross(b - a, c - a))[:, None]).min() > 0.99
    assert evaluate([primitive], GRID).volume == pytest.approx(volume, rel=3e-3)


@pytest.mark.parametrize("shape", [shape for shape, _ in shapes()][:10])
def test_doubling_every_length_gives_eight_times_the_volume(shape):
    doubled = {name: 2 * value for name, value in shape.dimensions.items() if name != "segments"}
    larger = shape.resized(**doubled)
    assert larger.mesh(GRID).volume == pytest.approx(8 * shape.mesh(GRID).volume, rel=1e-4)
    assert larger.anchor == pytest.approx(shape.anchor)


@pytest.mark.parametrize("change", [{"radius": 0}, {"depth": math.nan}, {"segments": 2}, {"x": 1}])
def test_a_bad_dimension_is_refused_by_name(change):
    with pytest.raises(SettingsError, match=next(iter(change))):
        DRILL.resized(**change)


def test_a_hole_owns_its_wall_and_faces_its_axis():
    mesh = evaluate([PLATE, Primitive("cylinder", "hole", "difference", DRILL)], GRID)
    wall = mesh.owners == 1
    inward = unit((ORIGIN - mesh.vertices[mesh.triangles[wall]]) * (1, 1, 0))
    assert mesh.volume == pytest.approx(960 - 32 * math.pi, rel=1e-3)
    assert dot(mesh.normals[wall], inward).min() > 0.9999


def test_clips_act_on_their_primitive_alone():
    clip = Primitive("box", "clip", "intersect", Box(np.zeros(3), np.array([5.0, 12, 8])))
    mesh = evaluate([PLATE, Primitive("cylinder", "hole", "difference", DRILL, (clip,))], GRID)
    assert mesh.volume == pytest.approx(960 - 16 * math.pi, rel=1e-3)


def test_damaged_data_is_refused():
    with pytest.raises(ThreeViewError, match="damaged"):
        primitive_from_dict({"type": "primitive", "shape": {"type": "blob"}})


def test_a_stack_goes_on_where_it_stopped():
    def step(operation, low, high):
        return Primitive("box", "", operation, Box(np.array(low), np.array(high)))

    base = Stack(2**-14).then([step("union", (0, 0, 0), (10, 10, 10))])
    notched = base.then([step("difference", (5, 5, 5), (11, 11, 11))])
    assert (base.mesh.volume, notched.mesh.volume) == pytest.approx((1000, 875))
    assert set(notched.mesh.owners) == {0, 1}
    assert len(notched.primitives) == 2
