"""A surface that ends a little early is let run on, if two views want a line just beyond it."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from drafting import box, draw, ramp

from three_view.core import Settings
from three_view.core.model.clock import Clock
from three_view.core.starts.cells.attempts import candidate_surfaces

PART = [box((0, 0, 0), (60, 40, 20)), -ramp((60, 0, 20), (30, 40, 8), 1)]


@pytest.mark.parametrize(
    ("end", "views", "runs_on"), [(39, (0, 1), True), (39, (1,), False), (30, (0, 1), False)]
)
def test_a_slope_that_stops_short_of_the_back(end, views, runs_on):
    drawing, lip = draw(PART), np.array([45, 39.5, 14])
    proposed = candidate_surfaces.CandidateSurfaces(drawing, Settings(), Clock())
    slope = next(c for c in proposed.candidates if np.ptp(c.bounds, axis=0).min() > 10)
    proposed.candidates = (replace(slope, boxes=np.minimum(slope.boxes, (99, end, 99))),)
    wanted = [SimpleNamespace(view=v, point=lip[drawing.views[v].across]) for v in views]
    fit = SimpleNamespace(undrawn_edges=wanted)
    assert proposed.run_on(fit) == runs_on
    assert proposed.candidates[0].bounds[1, 1] == pytest.approx(40 if runs_on else end)
