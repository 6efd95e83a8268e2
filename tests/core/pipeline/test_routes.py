from three_view.core.pipeline.routes import replaces
from three_view.core.pipeline.solution import Solution


def solution(agreement, scores=(1.0,)):
    return Solution((), None, "approximate", "", scores=scores, agreement=agreement)


def test_a_rough_machined_solid_does_not_replace_one_from_cells():
    assert not replaces(solution(0.85), solution(0.8))
    assert not replaces(solution(0.98), solution(0.99))
    assert not replaces(None, solution(0.2))


def test_a_close_or_far_better_one_does():
    assert replaces(solution(0.99), solution(0.95))
    assert replaces(solution(0.8), solution(0.5))
    assert replaces(solution(0.3), solution(0.0, scores=(0.0,)))
