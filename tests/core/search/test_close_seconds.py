"""Where another start comes close to the best, its solid is the next solution."""

import pytest
from drafting import Z, box, cylinder, draw, mesh_of, steps_of

from three_view.core.compare.candidate import Candidate, Claim
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.part.shapes import Stack
from three_view.core.search.loop import Search
from three_view.core.search.reconstruction import Reconstruction
from three_view.core.settings import Settings
from three_view.core.starts.cells.rules import RULES

BLOCK = box((0, 0, 0), (60, 40, 10))
WIDE, NARROW = -cylinder((15, 12, 0), Z, 6, 10), -cylinder((45, 27, 0), Z, 5, 10)


def reconstruction_from(*parts):
    """Each part is the solid of one start. The views are plain, so that none is polished."""
    drawing, clock = draw([BLOCK, WIDE, NARROW]), Clock()

    def start(part):
        stack = Stack(drawing.tolerances.grid).then(steps_of(part))
        found = Candidate.of(stack, drawing, Conventions(hidden_lines=False), Claim(), clock)
        return lambda _: [found]

    search = Search([drawing], Settings(), RULES, clock)
    search.run(map(start, parts))
    return Reconstruction(search)


def test_a_close_second_is_the_next_solution():
    found = reconstruction_from([BLOCK, NARROW], [BLOCK, WIDE])
    assert found.count() == (2, False) and found.regions() == () and found.solution(2) is None
    volumes = [found.solution(k).mesh.volume for k in (0, 1)]
    assert volumes == pytest.approx([mesh_of([BLOCK, hole]).volume for hole in (WIDE, NARROW)])


@pytest.mark.parametrize("other", [[BLOCK], [BLOCK, WIDE]])
def test_a_far_second_and_the_same_solid_are_not(other):
    found = reconstruction_from([BLOCK, WIDE], other)
    assert found.count() == (1, False) and found.solution(1) is None
