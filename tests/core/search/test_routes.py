"""The ways from a drawing to its solid, other than cells alone."""

from dataclasses import replace

import numpy as np
from drafting import Z, box, cylinder, draw, mesh_of, same_solid

from three_view.core import reconstruct
from three_view.core.compare.pixels import mismatch_of
from three_view.core.edits.cuts.finishing import finishing_cuts
from three_view.core.edits.cuts.machining import Machined
from three_view.core.model.clock import Clock
from three_view.core.part.shapes import evaluate, snap_grid
from three_view.core.search.routes import FromCells

PLATE = box((0, 0, 0), (60, 40, 10))
HOLE = -cylinder((20, 20, 0), Z, 5, 10)


def test_a_crack_a_hair_wide_is_no_mismatch_but_a_groove_is():
    drawing = draw([PLATE])
    for width, least, most in ((0.01, 0, 0.001), (2, 0.1, 1)):
        cracked = mesh_of([PLATE, -box((30, 0, 10 - width), (30 + width, 40, 10))])
        assert least <= mismatch_of(cracked, drawing) < most


def test_finishing_drills_the_hole_that_a_solid_lacks():
    plain, drawing = reconstruct(draw([PLATE])).solution(0), draw([PLATE, HOLE])
    cuts = finishing_cuts(plain.mesh, drawing, Clock())
    finished = evaluate((*plain.primitives, *cuts), snap_grid(drawing.size))
    assert same_solid(finished, mesh_of([PLATE, HOLE]))
    assert not finishing_cuts(finished, drawing, Clock())


def test_only_a_clearly_closer_machined_solid_replaces_that_of_the_cells():
    drawing = draw([PLATE, HOLE])
    found = replace(reconstruct(draw([PLATE])).solution(0), status="approximate", faults=("one",))
    own = mismatch_of(found.mesh, drawing)
    for share, kept in ((0.9, True), (0.4, False)):
        machined = Machined(drawing, (), share * own, (), False, False, frozenset())
        assert FromCells(found, drawing).beats(machined) == kept


def test_on_a_dimensioned_sheet_cells_must_clearly_beat_a_close_machined_solid():
    bare = draw([PLATE, -cylinder((20, 20, 9.6), Z, 0.4, 0.4)])
    found = replace(reconstruct(draw([PLATE])).solution(0), status="approximate", faults=("one",))
    own, sheet = mismatch_of(found.mesh, bare), replace(bare, dimensioned=True)
    for drawing, share, kept in ((bare, 1, True), (sheet, 1, False), (sheet, 1.5, True)):
        machined = Machined(drawing, (), share * own, (), False, False, frozenset())
        assert FromCells(found, drawing).beats(machined) == kept


def test_a_perforated_plate_is_exact_without_cells():
    part = [PLATE, *(-cylinder((x, y, 0), Z, 2, 10) for x in (8, 19, 31, 47) for y in (9, 22, 33))]
    result = reconstruct(draw(part))
    assert (result.status, result.count()) == ("exact", (1, True))
    assert result.report()["stages"]["cells"]["count"] == 0
    assert same_solid(result.solution(0).mesh, mesh_of(part))


def test_a_plain_plate_needs_no_cells_but_a_half_cylinder_keeps_its_name():
    result = reconstruct(draw([PLATE, HOLE]))
    assert [each.kind for each in result.solution(0).primitives] == ["box", "cylinder"]
    assert result.status == "exact" and result.report()["stages"]["cells"]["count"] == 0
    half = [cylinder((20, 20, 0), Z, 20, 10), -box((0, 20, 0), (40, 40, 10))]
    drawing = replace(draw(half), size=np.array([40.0, 20, 10]))
    assert [each.kind for each in reconstruct(drawing).solution(0).primitives] == ["half cylinder"]


def test_holes_follow_the_pockets_in_the_list():
    large, small = -cylinder((20, 20, 0), Z, 12, 10), -box((45, 15, 7), (52, 22, 10))
    primitives = reconstruct(draw([PLATE, large, small])).solution(0).primitives
    assert [each.role for each in primitives] == ["base", "pocket", "hole"]
