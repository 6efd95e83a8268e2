"""Lost strokes without which a wrong solid would fit better."""

import math

from drafting import Z, box, cylinder, draw, drop, mesh_of, same_solid

from three_view.core import reconstruct

PLATE = box((0, 0, 0), (60, 40, 10))
CORNERS = [(x, y) for x in (12, 48) for y in (10, 30)]
ON_RIM = math.sqrt(0.5)


def without_two_edges(drawing):
    return drop(drop(drawing, "front", (30, 0)), "right", (0, 4))


def test_a_hole_that_its_counterbore_and_its_fellows_speak_for_is_restored():
    holes = [-cylinder((*at, 0), Z, 2, 10) for at in CORNERS]
    part = [PLATE, *holes, *(-cylinder((*at, 6), Z, 4, 4) for at in CORNERS)]
    drawing = drop(without_two_edges(draw(part)), "top", (12 + 2 * ON_RIM, 10 + 2 * ON_RIM))
    found = reconstruct(drawing)
    assert found.status == "repaired"
    assert same_solid(found.solution(0).mesh, mesh_of(part))
    assert [fault.stroke.kind for fault in found.solution(0).faults].count("arc") == 1
    assert found.drawing.stroke_count == drawing.stroke_count


def test_three_plain_holes_get_no_fourth():
    part = [PLATE, *(-cylinder((*at, 0), Z, 2, 10) for at in CORNERS[1:])]
    found = reconstruct(without_two_edges(draw(part)))
    assert same_solid(found.solution(0).mesh, mesh_of(part))


def test_an_end_face_that_both_side_views_have_lost_is_restored():
    pockets = [-cylinder((*at, 6), Z, 3, 4) for at in CORNERS]
    part = [PLATE, cylinder((30, 20, 10), Z, 5, 12), *pockets]
    found = reconstruct(drop(drop(draw(part), "front", (30, 22)), "right", (20, 22)))
    assert found.status == "repaired"
    assert same_solid(found.solution(0).mesh, mesh_of(part))
