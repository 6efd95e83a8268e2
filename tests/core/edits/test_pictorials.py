"""Depths that only a pictorial view shows."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from annotating import circles
from sheets import rectangle

from three_view.core import Settings, reconstruct
from three_view.core.model.clock import Clock
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.stroke import Stroke
from three_view.core.part.shapes import evaluate, snap_grid
from three_view.core.search.machining import machine

SIZE = np.array([80.0, 50, 20])
BLOCK = SIZE.prod()
WINDOW = np.array([(10, 10), (45, 10), (45, 35), (10, 35), (10, 10)], float)


def pictorial(rings, turn=45, tilt=35.264):
    """The block from above, with the borders of floors. Each is seen through the one before it."""
    turn, tilt = np.radians([turn, tilt])
    right = np.array([np.cos(turn), np.sin(turn), 0])
    up = np.array([-np.sin(turn) * np.sin(tilt), np.cos(turn) * np.sin(tilt), np.cos(tilt)])

    def seen(points, z):
        return np.c_[points, np.full(len(points), z)] @ np.c_[right, up] * 0.7 + (200, 90)

    rim = np.array([(0, 0), (80, 0), (80, 50), (0, 50), (0, 0)])
    top, bottom = seen(rim, 20), seen(rim[:3], 0)
    lines = [*zip(top, top[1:]), *zip(bottom, bottom[1:]), *zip(top, bottom)]
    opening = shapely.Polygon(top)
    for ring, z in rings:
        for part in shapely.get_parts(shapely.LineString(seen(ring, z)) & opening):
            points = shapely.get_coordinates(part)
            lines += zip(points, points[1:])
        opening &= shapely.Polygon(seen(ring, z))
    return tuple(Stroke.line(a, b) for a, b in lines)


def machined(inner, strokes):
    top = View.standard("top", [*rectangle(0, 0, 80, 50), *inner])
    drawing = Drawing((top, View.standard("front", rectangle(0, 0, 80, 20))), SIZE, 0.001)
    found = machine([replace(drawing, pictorials=(strokes,))], Settings(), Clock())
    return BLOCK - evaluate(found.primitives, snap_grid(80)).volume, found


@pytest.mark.parametrize(("depth", "camera"), [(4, ()), (9, ()), (6, (30, 25))])
def test_a_pictorial_gives_a_pocket_its_depth(depth, camera):
    strokes = pictorial([(WINDOW, 20), (WINDOW, 20 - depth)], *camera)
    removed, found = machined(rectangle(10, 10, 45, 35), strokes)
    assert removed / (35 * 25) == pytest.approx(depth, abs=0.2)
    assert not found.assumptions and not found.guessed


def test_a_pictorial_gives_a_counterbore_its_depth():
    wide, narrow = (circles(radius, (25, 25))[0] for radius in (7, 4))
    strokes = pictorial([(wide.points, 20), (wide.points, 17), (narrow.points, 17)])
    removed, _ = machined([wide, narrow], strokes)
    assert removed == pytest.approx(math.pi * (16 * 20 + 33 * 3), rel=0.02)


def test_a_figure_that_shows_something_else_is_ignored():
    removed, found = machined(rectangle(10, 10, 45, 35), tuple(circles(20, (200, 90))))
    assert removed == pytest.approx(35 * 25 * 20) and found.assumptions


MANY_RINGS = [(circles(radius, (40, 25))[0].points, 20) for radius in range(22, 2, -2)]


@pytest.mark.parametrize("rings", [[], [(WINDOW, 20)], MANY_RINGS])
def test_edges_that_only_a_pictorial_shows_make_a_solid_approximate(rings):
    views = (
        View.standard("front", rectangle(0, 0, 80, 20)),
        View.standard("right", rectangle(0, 0, 50, 20)),
    )
    drawing = Drawing(views, SIZE, 0.001, dimensioned=True, noise=0.01)
    found = reconstruct(replace(drawing, pictorials=(pictorial(rings),)))
    assert (found.status == "approximate") == bool(rings)
    assert ("pictorial" in found.message) == bool(rings)
