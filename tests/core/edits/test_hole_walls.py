"""Holes and pins whose walls a side view gives only indirectly."""

import math
from dataclasses import replace

import drafting
import numpy as np
import pytest
from annotating import circles
from drafting import Z, box, cone, cylinder
from sheets import polygon, rectangle

from three_view.core import Settings
from three_view.core.evidence.axes import axes_of
from three_view.core.evidence.tracing import Tracing
from three_view.core.model.clock import Clock
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.facts import Cut, Facts, Leader
from three_view.core.model.stroke import Stroke
from three_view.core.part.shapes import evaluate, snap_grid
from three_view.core.search.machining import machine

EVERYWHERE = np.array([[-np.inf] * 2, [np.inf] * 2])


def machined(drawing):
    return evaluate(machine([drawing], Settings(), Clock()).primitives, snap_grid(drawing.size))


def section(rings, level, *lines):
    strokes = [*(line for ring in rings for line in polygon(*ring)), *lines]
    facts = Facts(hatching=tuple(np.array(ring, float) for ring in rings))
    return replace(View.standard("front", strokes), facts=facts, cuts=(Cut(EVERYWHERE, level),))


def test_a_section_beside_the_axis_gives_a_recess_its_depth():
    ring = [(0, 0), (60, 0), (60, 10), (38, 10), (38, 6), (22, 6), (22, 10), (0, 10)]
    front = section([ring], 26, Stroke.line((22, 10), (38, 10)))
    top = View.standard("top", [*rectangle(0, 0, 60, 40), *circles(10, (30, 20))])
    drawing = Drawing((front, top), np.array([60.0, 40, 10]), 0.001)
    (walls,) = next(axis for axis in axes_of(Tracing(drawing)) if axis.circles).inner
    assert [wall.ends.tolist() for wall in walls] == [[[10, 6], [10, 10]]]
    assert 24000 - machined(drawing).volume == pytest.approx(math.pi * 100 * 4, rel=0.01)


def test_the_facets_of_a_cut_circle_are_no_walls_of_another_hole():
    (circle,) = circles(12, (30, 20))
    rings = (np.array([(0, 0), (60, 0), (60, 40), (0, 40.0)]), circle.points[:-1])
    front = replace(section(rings[:1], 5, circle), facts=Facts(hatching=rings))
    top = View.standard("top", rectangle(0, 0, 60, 10))
    axes = axes_of(Tracing(Drawing((front, top), np.array([60.0, 10, 40]), 0.001)))
    assert [axis.radii for axis in axes] == [[12]]


def test_a_pin_with_a_rounded_end_is_round():
    def side(width, middle):
        left, right = middle - 6, middle + 6
        lines = [((left, 8), (left, 18)), ((right, 8), (right, 18))]
        lines += [((left + 2, 20), (right - 2, 20))]
        arcs = [((left + 2, 18), math.pi / 2), ((right - 2, 18), 0)]
        fillets = (Stroke.arc(centre, 2, start, math.pi / 2) for centre, start in arcs)
        return [*rectangle(0, 0, width, 8), *(Stroke.line(*line) for line in lines), *fillets]

    top = View.standard("top", [*rectangle(0, 0, 60, 40), *circles(6, (15, 20))])
    views = (View.standard("front", side(60, 15)), top, View.standard("right", side(40, 20)))
    pin = machined(Drawing(views, np.array([60.0, 40, 20]), 0.001)).volume - 60 * 40 * 8
    fillet = (4 - math.pi) * math.tau * (6 - 0.447)
    assert pin == pytest.approx(math.pi * 36 * 12 - fillet, rel=0.01)


def test_a_wall_that_only_one_view_has_in_line_with_a_circle_is_another_holes():
    part = [box((0, 0, 0), (60, 70, 20)), -cylinder((30, 20, 0), Z, 4, 20)]
    part += [-cylinder((30, 20, 16), Z, 9, 4), -cylinder((30, 52, 0), Z, 9, 7)]
    axis = next(a for a in axes_of(Tracing(drafting.draw(part))) if len(a.radii) > 1)
    spans = {tuple(wall.ends.round(3).ravel()) for wall in axis.common_walls}
    assert spans == {(4, 0, 4, 16), (9, 16, 9, 20)}


def test_a_called_hole_has_no_point_if_it_is_drawn_flat():
    part = [box((0, 0, 0), (40, 30, 20)), -cylinder((12, 15, 8), Z, 3, 12)]
    drawing = drafting.draw(part)
    called = Facts(leaders=(Leader(np.array([15.0, 15]), "⌀6 ↧ 12"),))
    views = tuple(replace(v, facts=called) if v.name == "top" else v for v in drawing.views)
    assert drafting.same_solid(machined(replace(drawing, views=views)), drafting.mesh_of(part))


def test_a_countersink_whose_slopes_are_lost_is_found_from_where_the_bore_ends():
    part = [box((0, 0, 0), (80, 50, 12)), -cylinder((12, 15, 0), Z, 3, 12)]
    part += [-cone((12, 15, 10), Z, 3, 2, 5)]
    drawing = drafting.draw(part)

    def is_slope(stroke):
        return stroke.kind == "line" and np.ptp(stroke.bounds, axis=0).min() > 1

    views = (
        replace(v, strokes=tuple(s for s in v.strokes if not is_slope(s))) for v in drawing.views
    )
    found = machined(replace(drawing, views=tuple(views)))
    assert drafting.same_solid(found, drafting.mesh_of(part))
