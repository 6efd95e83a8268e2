"""Cuts that would explain some lines, but leave a shape that nobody means."""

from dataclasses import replace

import numpy as np
import pytest
from manifold3d import Manifold
from sheets import rectangle, sheet_of

from three_view.core import Settings
from three_view.core.compare.pixels import Mismatch
from three_view.core.edits.cuts.blends import blend_sizes
from three_view.core.evidence.tracing import Tracing
from three_view.core.model.clock import Clock
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.facts import Facts
from three_view.core.part.shapes import evaluate, snap_grid
from three_view.core.search.machining import machine

SIZE = np.array([80.0, 50, 10])


def plate(top=(), front=()):
    views = (
        View.standard("front", [*rectangle(0, 0, 80, 10), *front]),
        View.standard("top", [*rectangle(0, 0, 80, 50), *top]),
    )
    return Drawing(views, SIZE, 0.001)


def cost_of(solid, drawing):
    mismatch = Mismatch(Tracing(drawing), Clock())
    mismatch.accept(mismatch.change(solid))
    return mismatch.cost


def test_air_just_inside_an_outline_costs_but_a_window_does_not():
    drawing = plate(top=rectangle(20, 15, 60, 35))
    window = Manifold.cube((40, 20, 10)).translate((20, 15, 0))
    assert cost_of(Manifold.cube(SIZE) - window, drawing) == pytest.approx(0, abs=1)
    mismatch = Mismatch(Tracing(drawing), Clock())
    assert mismatch.cost > 2 * mismatch.drawn  # with no solid at all


def test_a_line_close_inside_the_outline_does_not_make_a_tray_of_foil():
    drawing = plate(top=rectangle(0.6, 0.6, 79.4, 49.4))
    found = machine([drawing], Settings(), Clock())
    assert evaluate(found.primitives, snap_grid(80)).volume == pytest.approx(SIZE.prod())


def test_in_a_picture_doubled_sides_give_the_size_of_a_chamfer():
    drawing = plate(top=rectangle(0.6, 0.6, 79.4, 49.4), front=rectangle(0, 0.6, 80, 9.4))
    traced = replace(drawing, pages=(sheet_of([], traced=True),))
    assert not blend_sizes(Tracing(drawing))
    assert blend_sizes(Tracing(traced)) == [(pytest.approx(0.6), False)]


def test_a_shaded_view_need_not_show_the_edges_within_its_outline():
    recessed = Manifold.cube(SIZE) - Manifold.cube((40, 20, 4)).translate((20, 15, 7))
    drawing = plate()
    shaded = (replace(view, facts=Facts(shaded=True)) for view in drawing.views)
    assert cost_of(recessed, drawing) > 100
    assert cost_of(recessed, replace(drawing, views=tuple(shaded))) == pytest.approx(0, abs=1)
