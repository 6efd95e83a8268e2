from pathlib import Path

import numpy as np
import pytest

from three_view.core import Settings, reconstruct
from three_view.core.geometry.surface_table import SurfaceTable
from three_view.core.model.clock import Clock
from three_view.core.starts.cells.attempts.shown import shown_surfaces

DRAWINGS = Path(__file__).parents[2] / "drawings"


@pytest.mark.parametrize("name", ["tilted-countersink", "revolved-spline", "tangent-link"])
def test_the_table_measures_as_each_surface_does(name):
    drawing = reconstruct(DRAWINGS / f"{name}.dxf", Settings(effort=0.1)).drawing
    surfaces = [each.surface for each in shown_surfaces(drawing, Settings(), Clock())[1]]
    which = np.arange(len(surfaces)).repeat(20)
    points = np.random.default_rng(0).random((len(which), 3)) * drawing.size
    distances, normals = SurfaceTable(surfaces).measure(which, points)
    for k, surface in enumerate(surfaces):
        assert distances[which == k] == pytest.approx(surface.distance(points[which == k]))
        assert normals[which == k] == pytest.approx(surface.normals(points[which == k]))
