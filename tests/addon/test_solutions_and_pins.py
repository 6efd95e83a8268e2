import bpy
import pytest
import scenes
from mathutils import Vector
from scenes import members, part

ops = bpy.ops.three_view


def is_solid(drawing, point):
    """Whether a point in mm is inside the part."""
    ray = Vector((0.31, 0.52, 0.79))
    hit, _, normal, _ = scenes.evaluated(part(drawing)).ray_cast(Vector(point) / 1000, ray)
    return hit and normal.dot(ray) > 0


def region_points(drawing):
    return [tuple(obj.three_view.point) for obj in members(drawing, "REGION")]


def test_each_solution_is_another_choice_of_the_regions(ambiguous):
    about, points, seen = ambiguous.three_view, region_points(ambiguous), set()
    assert about.solutions > 1
    assert about.complete
    for number in range(1, about.solutions + 1):
        ops.show_solution(number=number)
        assert about.solution == number
        seen.add(tuple(is_solid(ambiguous, point) for point in points))
    assert len(seen) == about.solutions
    ops.show_solution(number=999)
    assert about.solution == about.solutions


def test_regions_are_translucent(ambiguous):
    regions = members(ambiguous, "REGION")
    assert regions
    assert all(obj.active_material.diffuse_color[3] < 0.5 for obj in regions)


@pytest.mark.parametrize("solid", [True, False])
def test_a_pin_decides_its_region_until_it_is_taken_away(ambiguous, solid):
    about, region = ambiguous.three_view, members(ambiguous, "REGION")[0]
    count, point = about.solutions, tuple(region.three_view.point)
    about.active_region = ambiguous.all_objects.find(region.name)
    ops.pin_region(solid=solid)
    assert 0 < about.solutions < count
    assert is_solid(ambiguous, point) == solid
    ops.unpin(number=1)
    assert (about.solutions, len(about.pins)) == (count, 0)


def test_pins_that_contradict_the_drawing_are_named_and_the_part_is_kept(plate):
    about = plate.three_view
    for point in ((50, 30, 5), (20, 15, 5)):  # in the metal, and in the hole
        pin = about.pins.add()
        pin.point, pin.solid = point, True
    ops.reconstruct()
    assert about.status == "failed"
    assert [pin.conflicts for pin in about.pins] == [False, True]
    assert {obj.three_view.fault for obj in members(plate, "FAULT")} == {"conflict"}
    assert scenes.volume(part(plate)) == scenes.plate_volume(5)
    ops.unpin()
    assert (about.status, members(plate, "FAULT")) == ("exact", [])


def test_pinning_needs_a_selected_region(ambiguous):
    with pytest.raises(RuntimeError, match="Select one"):
        ops.pin_region()
