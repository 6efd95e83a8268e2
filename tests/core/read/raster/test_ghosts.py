import numpy as np
import pytest

from three_view.core.read.raster.layers import EDGE, HIDDEN
from three_view.core.read.raster.tracing.carriers import Carrier
from three_view.core.read.raster.tracing.ghosts import without_ghosts
from three_view.core.read.raster.tracing.runs import Run


def run(start, way, length, style=HIDDEN):
    start = np.array(start, float)
    return Run(Carrier(start, np.array(way, float), 0.0, start[None]), *[(0, length)] * 2, style)


def ink_with_dashes(*rows, until=200):
    ink = np.zeros((200, 300), np.uint8)
    for row in rows:
        ink[row - 1 : row + 2, 20:until] = 255 * (np.arange(until - 20) % 26 < 20)
    return ink


def test_a_link_between_two_dashed_lines_that_has_no_ink_is_dropped():
    lines = [run((20, row), (1, 0), 180) for row in (50, 70)]
    link = run((60, 50), (0, 1), 20)
    assert without_ghosts([*lines, link], ink_with_dashes(50, 70), 4.5) == lines


def test_a_hidden_line_ends_at_the_last_line_that_its_dashes_reach():
    floor, face = (run((x, 30), (0, 1), 40, EDGE) for x in (200, 240))
    ink = ink_with_dashes(50)
    ink[30:70, [199, 200, 201, 239, 240, 241]] = 255
    wall, *_ = without_ghosts([run((20, 50), (1, 0), 220), floor, face], ink, 4.5)
    assert wall.ends == pytest.approx((0, 180), abs=1)
