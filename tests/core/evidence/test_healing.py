"""Strokes come out whole, of their true kind, and consistent across the views."""

import math
from itertools import pairwise

import numpy as np
import pytest
from sheets import assert_same, bracket, laid_out, polygon, read, rectangle

from three_view.core.errors import LayoutError
from three_view.core.evidence.healing import heal
from three_view.core.evidence.healing.join import join
from three_view.core.model.drawing import View
from three_view.core.model.stroke import Stroke
from three_view.core.settings import Settings


def inner(*strokes, edges=()):
    """What becomes of strokes inside a front view, given where the top view has edges."""
    top = rectangle(0, 0, 100, 20) + [Stroke.line((x, 0), (x, 20)) for x in edges]
    views = [
        View.standard("front", (*rectangle(0, 0, 100, 80), *strokes)),
        View.standard("top", tuple(top)),
    ]
    return [s for s in heal(views, Settings()).views[0].strokes if s.points.min() > 1e-6]


def oval(a, b, count, sweep=math.tau):
    angles = np.linspace(0, sweep, count + 1)
    return (50, 40) + np.c_[a * np.cos(angles), b * np.sin(angles)]


def test_pieces_are_joined_and_hidden_ones_give_way():
    spans = [(10, 30, False), (40, 20, False), (5, 60, True), (70, 80, False)]
    found = inner(*(Stroke.line((a, 9), (b, 9), hidden) for a, b, hidden in spans))
    runs = sorted((*s.bounds[:, 0], s.hidden) for s in found)
    assert runs == [(5, 10, True), (10, 40, False), (40, 60, True), (70, 80, False)]


def test_arcs_are_joined_across_the_start_of_the_circle():
    arcs = Stroke.arc((50, 40), 9, 5, 2), Stroke.arc((50, 40), 9, 0.5, 1)
    seen, hidden = inner(*arcs, Stroke.arc((50, 40), 9, hidden=True))
    assert (seen.start, seen.sweep) == pytest.approx((5, math.tau - 3.5))
    assert (hidden.start, hidden.sweep, hidden.hidden) == pytest.approx((1.5, 3.5, True))


def test_a_run_of_short_lines_is_a_circle_unless_its_corners_have_edges():
    corners = oval(20, 20, 24)[:-1]
    (circle,) = inner(*polygon(*corners))
    assert (*circle.centre, circle.radius, circle.sweep) == pytest.approx((50, 40, 20, math.tau))
    assert [s.kind for s in inner(*polygon(*corners), edges=corners[:, 0])] == ["line"] * 24


def test_three_lines_are_no_arc_if_other_lines_leave_their_joints():
    corners = np.array([(20, 30), (38, 35), (52, 35), (70, 30)])
    lines = [Stroke.line(a, b) for a, b in zip(corners, corners[1:])]
    forks = [Stroke.line(corner, corner + (1, 9)) for corner in corners[1:3]]
    assert [s.kind for s in inner(*lines)] == ["arc"]
    assert [s.kind for s in inner(*lines, *forks)] == ["line"] * 5


@pytest.mark.parametrize(("b", "sweep"), [(12, math.tau), (19.9, math.pi), (15, 0.5)])
def test_an_ellipse_stays_a_curve(b, sweep):
    (found,) = inner(Stroke.curve(oval(20, b, 48, sweep)))
    assert found.kind == "curve"
    assert np.abs(np.hypot(*((found.points - (50, 40)) / (20, b)).T) - 1).max() < found.slack / 20


def test_an_ellipse_seen_edge_on_is_a_line():
    (found,) = inner(Stroke.curve(oval(20, 0, 48)))
    assert (found.kind, found.bounds.tolist()) == ("line", [[30, 40], [70, 40]])


def test_a_flat_on_a_round_polyline_is_kept():
    points = oval(20, 20, 90, 5.6)
    found = inner(Stroke.curve(np.vstack([points, points[:1]])))
    assert sorted(s.kind for s in found) == ["arc", "line"]


def test_one_polyline_of_tangent_arcs_and_lines():
    first = Stroke.arc((30, 40), 10, math.pi / 2, math.pi).points
    second = Stroke.arc((60, 35), 5, -math.pi / 2, 2).points
    found = inner(Stroke.curve(np.vstack([first, np.linspace(first[-1], second[0], 30), second])))
    assert sorted(s.radius for s in found) == pytest.approx([0, 5, 10], abs=1e-3)


def test_a_coarse_copy_of_a_drawn_circle_takes_that_circle():
    coarse = oval(20, 20, 40, 2) + np.random.default_rng(0).normal(0, 0.003, (41, 2))
    found = inner(Stroke.arc((50, 40), 20, 3, 2), Stroke.curve(coarse, hidden=True))
    assert [(*s.centre, s.radius, s.slack) for s in found] == [(50, 40, 20, 0)] * 2


def test_scraps_of_a_free_curve_become_one_curve():
    scraps = []
    for index, (start, end) in enumerate(pairwise(np.linspace(0.2, 0.8, 7))):
        a, b = (np.array([50 + 20 * math.cos(t), 40 + 14 * math.sin(t)]) for t in (start, end))
        t = (start + end) / 2
        radius = math.hypot(20 * math.sin(t), 14 * math.cos(t)) ** 3 / 280
        half = math.asin(math.dist(a, b) / 2 / radius)
        centre = (a + b) / 2 + (b - a)[::-1] * (-1, 1) / 2 / math.tan(half)
        first = math.atan2(*(a - centre)[::-1])
        scraps.append(Stroke.arc(centre, radius, first, 2 * half, hidden=index % 2 == 1))
    assert [(s.kind, s.hidden) for s in inner(*scraps)] == [("curve", False)]


def test_a_true_step_of_a_hundredth_survives():
    steps = [Stroke.line((x, 10), (x, 70)) for x in (50, 50.01)]
    assert [s.points[0, 0] for s in inner(*steps, edges=(50, 50.01))] == [50, 50.01]


def sloppy(strokes, seed):
    random = np.random.default_rng(seed)
    for stroke in strokes:
        if stroke.kind == "line":
            along = (
                np.diff(stroke.points, axis=0) / stroke.length * random.uniform(-0.08, 0.08, (2, 1))
            )
            ends = stroke.points + along + random.uniform(-0.01, 0.01, (2, 2))
            yield Stroke.line(*ends, stroke.hidden)
        else:
            x, y, radius = (*stroke.centre, stroke.radius) + random.uniform(-0.005, 0.005, 3)
            yield Stroke.arc((x, y), radius, stroke.start, stroke.sweep, stroke.hidden)


@pytest.mark.parametrize("seed", range(4))
def test_a_sloppy_drawing_is_made_consistent(seed):
    drawing = read(list(sloppy(laid_out(), seed)))
    assert_same(drawing, reach=0.05)
    assert drawing.tolerance == pytest.approx(1.5e-5 * drawing.diagonal)
    for axis in range(3):
        found, true = (
            [
                s.bounds[:, v.across.index(axis)]
                for v in d.views
                if axis in v.across
                for s in v.strokes
            ]
            for d in (drawing, bracket())
        )
        steps = (np.diff(np.sort(np.ravel(values))) > 1e-4 for values in (found, true))
        assert len({int(step.sum()) for step in steps}) == 1


@pytest.mark.parametrize("seed", range(4))
def test_near_tangencies_become_exact(seed):
    lean = math.asin(6 / 50)
    normal = np.array([math.sin(lean), math.cos(lean)])
    lever = [Stroke.arc((14, 14), 14), Stroke.arc((64, 14), 8)]
    for side in (normal, normal * (1, -1)):
        lever.append(Stroke.line((14, 14) + 14 * side, (64, 14) + 8 * side))
    top = rectangle(0, 0, 72, 9) + rectangle(0, 9, 28, 20) + rectangle(56, 9, 72, 15)
    views = [View.standard(n, tuple(sloppy(s, seed))) for n, s in (("front", lever), ("top", top))]
    strokes = heal(views, Settings()).views[0].strokes
    for line in (s for s in strokes if s.kind == "line"):
        across = np.diff(line.points, axis=0)[0, ::-1] * (-1, 1) / line.length
        for arc in (s for s in strokes if s.kind == "arc"):
            assert abs((arc.centre - line.points[0]) @ across) == pytest.approx(
                arc.radius, abs=1e-4
            )


def test_a_rounded_drawing_keeps_its_circles_and_its_chamfers_at_one_slope():
    def rounded(*runs):
        return tuple(Stroke.curve(np.round(np.array(run) / 0.035) * 0.035) for run in runs)

    ring = oval(10, 10, 120)
    pieces = [ring[:3], ring[2:6], ring[5:60], ring[59:]]
    side = [(40, 0), (60, 0), (60, 8), (59, 9), (41, 9), (40, 8), (40, 0)]
    views = [
        View.standard("top", rounded(*pieces, oval(9, 9, 60))),
        View.standard("front", rounded(side)),
    ]
    top, front = heal(views, Settings(), rounding=0.035).views
    assert [stroke.sweep for stroke in top.strokes] == [math.tau] * 2
    spans = [np.ptp(stroke.points, axis=0) for stroke in front.strokes]
    step = abs(top.strokes[0].radius - top.strokes[1].radius)
    assert np.ravel([s for s in spans if s.min() > 0.5]) == pytest.approx([step] * 4, abs=1e-4)


def test_the_tolerance_setting_overrides_the_estimate():
    views = [
        View.standard("front", tuple(rectangle(0, 0, 50, 30))),
        View.standard("top", tuple(rectangle(0, 0, 50.4, 9))),
    ]
    drawing = heal(views, Settings(tolerance=0.5))
    widths = [max(s.bounds[1, 0] for s in view.strokes) for view in drawing.views]
    assert (*widths, drawing.tolerance) == pytest.approx((50.2, 50.2, 0.5))


def test_the_move_to_the_origin_is_recorded():
    views = [
        View.standard("front", tuple(rectangle(5, 7, 55, 37))),
        View.standard("top", tuple(rectangle(5, -3, 55, 9))),
    ]
    drawing = heal(views, Settings())
    assert drawing.size.tolist() == [50, 12, 30]
    assert [view.to_file[:, 2].tolist() for view in drawing.views] == [[5, 7], [5, -3]]


def test_views_from_one_direction_are_refused():
    square = tuple(rectangle(0, 0, 9, 9))
    with pytest.raises(LayoutError, match="two directions"):
        heal(
            [
                View.standard("front", square),
                View.standard("back", square),
                View.standard("top", ()),
            ],
            Settings(),
        )


def test_a_shallow_arc_does_not_pull_a_circle_off_the_lines_that_it_touches():
    circle = Stroke.arc((50, 40), 17.002, slack=0.007)
    shallow = Stroke.arc((20, 10), 17.004, 1, 0.2)
    found = inner(circle, shallow, edges=(33, 50, 67))
    assert sorted(s.radius for s in found) == pytest.approx([17, 17.004], abs=1e-4)


def test_a_speck_at_a_blunt_corner_does_not_make_its_two_lines_one():
    corners = [(0, 0), (10, 0), (10.1, 0.005), (20, 1.5)]
    joined = join([Stroke.line(a, b) for a, b in pairwise(corners)], 0.03, 0.05)
    assert sorted(line.points[-1, 1] for line in joined) == pytest.approx([0, 1.5], abs=0.01)
