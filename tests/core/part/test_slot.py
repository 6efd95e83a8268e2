import math

import numpy as np
import pytest
import shapely
from designing import DRAWING, PLATE, TOP, assert_same_solid, cut, descriptions, rebuilt, solid

from three_view.core.errors import SettingsError
from three_view.core.evidence.tracing import Tracing
from three_view.core.part.forms import ring_of
from three_view.core.part.part import Part
from three_view.core.part.shapes import Extrusion, Outline


def pocket(region, low=15):
    points = shapely.get_coordinates(shapely.orient_polygons(region))[:-1]
    ring = ring_of(points, np.zeros((0, 3)), Tracing(DRAWING))
    return cut("extruded profile", "pocket", Extrusion(Outline((ring,)), TOP, low, 21))


def slot(start, end, low=15):
    return pocket(shapely.LineString([start, end]).buffer(4, quad_segs=8), low)


def test_a_slanted_slot_is_recognised_and_keeps_its_round_ends_when_it_is_longer():
    part = Part.of([PLATE, slot((30, 30), (46, 42))], DRAWING)
    assert descriptions(part) == ["8 × 28 slot, 5 deep"]
    assert_same_solid(rebuilt(part), part)
    taken = 160_000 - solid(part.with_parameters(1, length=48)).volume()
    assert taken == pytest.approx(5 * (40 * 8 + 16 * math.pi), rel=0.002)
    with pytest.raises(SettingsError, match="longer than"):
        part.with_parameters(1, width=30)


def test_slots_round_a_circle_are_a_pattern():
    ways = (np.array([math.cos(a), math.sin(a)]) for a in np.arange(5) * math.tau / 5)
    slots = [slot(15 * way + (50, 40), 30 * way + (50, 40), -1) for way in ways]
    part = Part.of([PLATE, *slots], DRAWING)
    assert descriptions(part) == ["5X 8 × 23 slot, through, on a ⌀45 circle"]
    assert_same_solid(rebuilt(part), part)


def test_a_rectangle_with_round_corners_is_no_slot():
    part = Part.of([PLATE, pocket(shapely.box(30, 30, 60, 33).buffer(3, quad_segs=12))], DRAWING)
    assert part.features[1].kind == "extrude"
