import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from designing import (
    DRAWING,
    PLATE,
    TOP,
    assert_same_solid,
    cut,
    cylinder,
    descriptions,
    rebuilt,
    solid,
    turned,
)

from three_view.core.errors import SettingsError
from three_view.core.geometry.sweeps import frame_along
from three_view.core.model.drawing import View
from three_view.core.model.facts import Facts, Leader
from three_view.core.part.faces import Face
from three_view.core.part.features.axial import rotation
from three_view.core.part.features.hole import Counterbore, Countersink, Hole
from three_view.core.part.features.pattern import BoltCircle, Grid, Scatter
from three_view.core.part.part import Part
from three_view.core.part.shapes import (
    Box,
    Cone,
    EdgeBlend,
    Extrusion,
    Outline,
    Polyhedron,
    Ring,
    Spin,
    Stack,
)

RIM = Ring.straight([(0, 0), (100, 0), (100, 80), (0, 80)])


def part_of(*primitives, drawing=DRAWING):
    return Part.of([PLATE, *primitives], drawing)


def material(part, x, y):
    """The levels at which a vertical line meets the part's surface."""
    stack = Stack(DRAWING.tolerances.grid).then(part.primitives)
    shares = stack.crossings(np.array([x, y, -100.0]), np.array([x, y, 100.0]))
    return [round(200 * share - 100, 2) for share in shares]


def prism(points, low=-1, high=21, role="cut"):
    return cut(
        "extruded profile", role, Extrusion(Outline((Ring.straight(points),)), TOP, low, high)
    )


def test_a_hole_is_the_same_from_three_primitives_or_from_one():
    tip = cut("cone", "hole", Cone(Spin(np.array([30, 30, 4.0]), TOP), 0, 3, 2))
    pieces = part_of(cylinder(30, 30, 5, 16, 21), cylinder(30, 30, 3, 5, 22), tip)
    whole = part_of(turned(30, 30, [(0, 3), (3, 5), (3, 16), (5, 16), (5, 21), (0, 21)]))
    for part in (pieces, whole):
        _, hole = part.features
        assert hole.describe() == "⌀6 15 deep, counterbore ⌀10 4 deep"
        assert hole.point_angle == pytest.approx(2 * math.degrees(math.atan(1.5)))
        assert_same_solid(rebuilt(part), part)
    assert pieces.features[1].sources == (1, 2, 3)


def test_an_unchanged_part_gives_its_primitives_in_their_order():
    holes = [cylinder(10 + 20 * k, 10, 2 + k % 2, -1, 21) for k in range(4)]
    part = part_of(*holes)
    assert descriptions(part) == ["2X ⌀4 through, 40 apart", "2X ⌀6 through, 40 apart"]
    assert part.primitives == (PLATE, *holes)
    assert [p.shape.radius for p in rebuilt(part).primitives[1:]] == [2, 3, 2, 3]


def test_cuts_follow_the_faces_of_a_plate_that_is_made_thicker():
    part = part_of(
        cut("box", "pocket", Box(np.array([50, 20, 14.0]), np.array([90, 60, 21.0]))),
        prism([(10, 50), (20, 50), (10, 70)]),
        cylinder(10, 10, 3, -1, 21),
        cylinder(30, 10, 4, 12, 21),
        cylinder(45, 10, 4, -1, 5),
        cylinder(70, 40, 2, 10, 15),  # in the pocket's floor
        cut("edge chamfer", "chamfer", EdgeBlend(RIM, True, TOP, 20, 2)),
    )
    assert descriptions(part)[-2:] == ["⌀4 4 deep", "2 chamfer"]
    thicker = pickle.loads(pickle.dumps(part)).with_parameters(0, depth=40)
    assert material(thicker, 10, 10.1) == material(thicker, 12, 55) == []
    assert material(thicker, 30, 10.1) == [0, 32]
    assert material(thicker, 45, 10.1) == [5, 40]
    assert material(thicker, 60, 30) == [0, 34]
    assert material(thicker, 70, 40.1) == [0, 30]
    assert material(thicker, 0.5, 40) == [0, 38.5]
    deeper = thicker.with_parameters(1, depth=16)
    assert material(deeper, 70, 40.1) == [0, 20]


def test_a_hole_through_one_wall_does_not_pierce_the_next():
    gap = cut("box", "slot", Box(np.array([20, -1, 5.0]), np.array([80, 81, 12.0])))
    part = part_of(gap, cylinder(50, 40, 3, 11, 21))
    assert descriptions(part)[1] == "⌀6 through"
    assert material(part.with_parameters(0, depth=30), 50, 40.1) == [0, 5]


def test_a_depth_counts_from_the_face_beyond_a_chamfered_rim():
    angles = np.linspace(0, math.tau, 49)[:0:-1]
    rim = Ring.straight(np.c_[np.cos(angles), np.sin(angles)] * 5 + 30)
    chamfer = cut("edge chamfer", "chamfer", EdgeBlend(rim, True, TOP, 20, 1))
    assert descriptions(part_of(cylinder(30, 30, 5, 8, 21), chamfer))[0] == "⌀10 12 deep"


def test_a_hole_takes_another_end_and_mouth():
    part = part_of(cylinder(30, 30, 3, 8, 21))
    assert material(part.with_parameters(1, depth=None), 30, 30.1) == []
    bored = part.with_parameters(1, depth=15, counterbore=Counterbore(12, 4))
    assert material(bored, 30, 30.1) == [0, 5] and material(bored, 35, 30.1) == [0, 16]
    assert (bored.primitives[1].kind, bored.primitives[1].role) == (
        "revolved profile",
        "counterbore",
    )
    wider = Part((part.features[0], replace(part.features[1], diameter=10)))
    assert wider.primitives[1].shape.dimensions == {"radius": 5, "depth": 13, "segments": 48}


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"diameter": 0}, "greater than 0"),
        ({"depth": math.nan}, "greater than 0"),
        ({"radius": 2}, "has no radius"),
        ({"counterbore": Counterbore(5, 2)}, "wider than its hole"),
        ({"counterbore": Counterbore(9, 13)}, "too short"),
        ({"countersink": Countersink(9, 180)}, "less than 180"),
    ],
)
def test_impossible_parameters_are_refused(values, reason):
    with pytest.raises(SettingsError, match=reason):
        assert part_of(cylinder(30, 30, 3, 8, 21)).with_parameters(1, **values).primitives


def test_a_pattern_takes_another_count_and_its_seed_another_size():
    spokes = [30 * rotation(60 * k)[0] + (50, 40) for k in range(6)]
    part = part_of(*(cylinder(x, y, 4.5, -1, 21) for x, y in spokes))
    assert descriptions(part) == ["6X ⌀9 through, on a ⌀60 circle"]
    changed = part.with_parameters(1, count=8, diameter=5)
    assert descriptions(Part.of(changed.primitives, DRAWING)) == ["8X ⌀5 through, on a ⌀60 circle"]
    with pytest.raises(SettingsError, match="whole number"):
        part.with_parameters(1, count=2.5)


def test_four_holes_are_a_bolt_circle_only_round_something_round():
    holes = [cylinder(x, y, 2, -1, 21) for x in (30, 70) for y in (20, 60)]
    assert descriptions(part_of(*holes)) == ["4X ⌀4 through, in a 2 × 2 grid, 40 × 40 apart"]
    bore = cylinder(50, 40, 10, -1, 21)
    assert descriptions(part_of(*holes, bore))[0] == "4X ⌀4 through, on a ⌀56.57 circle"


def test_profiles_round_a_circle_turn_with_it_and_mirrored_ones_stay_apart():
    tooth = np.array([(25, -2), (35, -1), (33, 3)])
    part = part_of(*(prism(tooth @ rotation(72 * k) + (50, 40)) for k in range(5)))
    assert [type(each) for each in part.features[1:]] == [BoltCircle]
    assert_same_solid(rebuilt(part), part)
    mirrored = part_of(prism(tooth + (0, 20)), prism(tooth[::-1] * (-1, 1) + (100, 20)))
    assert [each.kind for each in mirrored.features] == ["extrude"] * 3


def test_pockets_with_different_islands_are_no_pattern():
    def pocket(x, island):
        square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
        rings = Ring.straight(square * 20 + (x, 10)), Ring.straight(square[::-1] * 4 + island)
        return cut("extruded profile", "pocket", Extrusion(Outline(rings), TOP, 15, 21))

    part = part_of(pocket(10, (13, 13)), pocket(40, (52, 13)), pocket(70, (73, 13)))
    assert [each.sources for each in part.features] == [(0,), (1, 3), (2,)]


def test_a_swept_corner_is_a_fillet_or_a_chamfer_with_a_size():
    arc = Ring.with_arc(
        np.array([5.0, 5]), 5, np.radians(np.linspace(180, 270, 13)), np.zeros((0, 2))
    )
    corner = np.vstack([arc.points[::-1], [(-1, 5), (-1, -1), (5, -1)]])
    part = part_of(
        prism(corner, role="fillet"), prism([(96, -1), (101, -1), (101, 4)], role="chamfer")
    )
    assert descriptions(part) == ["R5 fillet", "3 chamfer"]
    changed = part.with_parameters(1, radius=10).with_parameters(2, width=6)
    lost = 100 * (1 - math.pi / 4) + 18
    volume = solid(changed.with_parameters(0, depth=30)).volume()
    assert 8000 - volume / 30 == pytest.approx(lost, rel=0.01)


def test_a_turned_base_grows_from_its_lower_end_and_its_bore_stays_through():
    shaft = turned(50, 40, [(0, 0), (30, 0), (30, 5), (15, 5), (15, 20), (0, 20)])
    shaft = replace(shaft, role="base", operation="union")
    part = Part.of([shaft, cylinder(50, 40, 5, -1, 21), cylinder(72, 40, 2, -1, 6)], DRAWING)
    assert part.features[0].describe() == "⌀60 revolved base, 20 long"
    longer = part.with_parameters(0, length=40)
    assert material(longer, 50, 40.1) == material(longer, 72, 40.1) == []
    assert material(longer, 60, 40.1) == [0, 40] and material(longer, 77, 40.1) == [0, 10]


def test_what_is_no_standard_hole_keeps_its_shape():
    grooved = turned(30, 30, [(0, -1), (3, -1), (3, 8), (6, 8), (6, 11), (3, 11), (3, 21), (0, 21)])
    wedge = cut("polyhedron", "cut", Polyhedron(np.vstack([np.zeros(3), 9 * np.eye(3)]) - 1))
    part = part_of(grooved, cylinder(70, 30, 4, 5, 15), wedge)
    assert [each.kind for each in part.features] == ["extrude", "revolve", "extrude", "raw"]
    assert_same_solid(rebuilt(part), part)


def test_a_thread_goes_to_as_many_equal_holes_as_its_callout_counts():
    leaders = (Leader(np.array([12.5, 10]), "2X M6x1 - 6H THRU"),)
    drawing = replace(DRAWING, views=(View.standard("top", (), np.eye(2, 3), Facts(leaders)),))
    part = part_of(*(cylinder(x, 10, 2.5, -1, 21) for x in (80, 10, 30)), drawing=drawing)
    assert descriptions(part) == ["⌀5 through", "2X M6x1 - 6H through, 20 apart"]


def test_the_report_is_plain_data():
    part = part_of(turned(30, 30, [(0, -1), (3, -1), (3, 17), (6, 20), (6, 21), (0, 21)]))
    _, hole = json.loads(json.dumps(part.report()))
    assert (hole["id"], hole["kind"], hole["primitives"]) == (1, "hole", [1])
    assert hole["parameters"]["countersink"] == {"diameter": 12, "angle": 90}
    assert hole["parameters"]["depth"] is None


def random_hole(random, centre):
    """A hole from the plate's top or bottom, within 4 mm of its centre."""
    side, diameter = random.choice((-1, 1)), random.uniform(2, 3)
    frame, through = frame_along(2) * [[1], [1], [-side]], random.random() < 0.5

    def maybe(value):
        return value if random.random() < 0.5 else None

    bore = maybe(Counterbore(random.uniform(5, 6), random.uniform(3, 5)))
    widths = (4.2, 7.5, bore.diameter if bore else 7)
    sink = maybe(Countersink(random.choice(widths), random.choice((82.0, 90.0, 120.0))))
    return Hole(
        frame=frame,
        centre=centre,
        start=Face(20.0 * (side > 0), -frame[2], random.uniform(0, 1)),
        diameter=diameter,
        depth=None if through else random.uniform(9, 16),
        point_angle=None if through else maybe(118.0),
        counterbore=bore,
        countersink=sink,
        far_countersink=maybe(Countersink(3.6, 90.0)) if through and (bore or sink) else None,
    )


def random_features(random):
    def seed():
        return random_hole(random, (0.0, 0.0))

    return (
        random_hole(random, (random.uniform(85, 95), random.uniform(5, 15))),
        BoltCircle(
            seed=seed(),
            count=int(random.choice((3, 5, 6))),
            circle_diameter=random.uniform(20, 30),
            circle_centre=(22.0, 22.0),
            first_angle=random.uniform(-180, 180),
        ),
        Grid(
            seed=seed(),
            count=3,
            pitch=random.uniform(11, 13),
            rows=(rows := int(random.integers(1, 3))),
            row_pitch=9.0 if rows > 1 else None,
            origin=(55.0, 10.0),
            row_angle=random.choice((0.0, 20.0)),
        ),
        Scatter(seed=seed(), centres=tuple((x, random.uniform(50, 70)) for x in (10, 21, 50, 90))),
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_features_come_back_from_their_primitives(seed):
    features = random_features(np.random.default_rng(seed))
    designed = Part((*part_of().features, *features))
    found = Part.of(designed.primitives, DRAWING)
    for own, other in zip(features, found.features[1:], strict=True):
        assert type(own) is type(other) and own.describe() == other.describe()
        for name, value in own.parameters.items():
            if value is None or isinstance(value, str):
                assert other.parameters[name] == value
            else:
                assert np.allclose(other.parameters[name], value, atol=0.005), name
    assert_same_solid(rebuilt(found), designed)
