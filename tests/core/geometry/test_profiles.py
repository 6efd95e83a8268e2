import numpy as np
import pytest

from three_view.core.geometry.profiles import Spline


def test_a_spline_measures_as_its_curve_does_and_runs_straight_on():
    angles = np.linspace(0, np.pi, 48)
    spline = Spline(1000 + 10 * np.column_stack([np.cos(angles), np.sin(angles)]))
    turns, radii = np.random.default_rng(0).uniform((0.1, 5), (3, 20), (200, 2)).T
    points = 1000 + radii[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    assert spline.distance(points) == pytest.approx(10 - radii, abs=0.02)
    onward = spline.points[-1] + 30 * (spline.points[-1:] - spline.points[-2])
    assert spline.distance(onward) == pytest.approx(0, abs=1e-9)


def test_a_closed_spline_has_no_seam():
    angles = np.linspace(0, 2 * np.pi, 25)
    spline = Spline(10 * np.column_stack([np.cos(angles), np.sin(angles)]))
    beside = np.array([[10.0, 0.5], [10.0, -0.5]])
    above, below = spline.distance(beside)
    assert above == pytest.approx(below)
    which, places = spline.hits(np.array([[0.0, 3.0]]), np.array([1.0, 0.0]), 1e-6)
    assert len(which) == 2 and places.sum() == pytest.approx(0)
