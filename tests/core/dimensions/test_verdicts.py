"""Which wins, if a figure and its lines differ."""

import numpy as np
import pytest
from annotating import circles, plate
from dimensioning import block, bracket, described, design, dimension, hole, leader, size, states

from three_view.core.dimensions.equations import Variables, solved


def test_a_figure_wins_within_the_error_of_the_ink_and_the_lines_within_its_rounding():
    holes = [hole(x, 20, 3.0045, -1, 6) for x in (15.01, 40)]
    top = [dimension("52", (0, -9), (51.55, -9)), dimension("40", (-9, 0), (-9, 40.02))]
    made = design([block(51.55, 40.02, 5), *holes], [*top, leader("2X ⌀6", 43, 20)], noise=0.05)
    assert size(made) == [51.55, 40, 5] and states(made) == {"52": "rounded"}
    assert [each.shape.radius for each in made.part.primitives[1:]] == pytest.approx(
        [3, 3], abs=1e-9
    )


def test_a_part_that_is_true_already_keeps_its_very_primitives():
    primitives = [block(50, 40, 5), hole(15, 20, 3, -1, 6)]
    made = design(primitives, [dimension("50", (0, -9), (50, -9))])
    assert list(made.part.primitives) == primitives


def test_a_figure_that_was_typed_over_changes_the_part():
    assert size(bracket(length="120 NTS"))[0] == 120
    deeper = bracket(bore="⌀6 THRU ⌴ ⌀10 ↧7")
    assert described(deeper)[2] == "⌀6 through, counterbore ⌀10 7 deep"
    assert "drawn ↧4, and the part has ↧7" in deeper.departures[0].message


@pytest.mark.parametrize(("text", "reason"), [("(26)", "reference"), ("2", "break through")])
def test_the_lines_win_over_a_figure_in_brackets_or_one_that_the_part_cannot_take(text, reason):
    made = bracket(left=text)
    (figure,) = (each for each in made.figures if each.state == "overruled")
    assert reason in figure.message and made.part.features[1].centre == (20, 22)


def test_the_lines_win_over_a_figure_that_the_others_contradict():
    marks = [("30", 0, 30), ("70", 30, 100), ("110", 0, 100)]
    top = [dimension(text, (a, -9), (b, -9)) for text, a, b in marks]
    made = design([block(100, 40, 5), hole(30, 20, 4, -1, 6)], top)
    assert size(made)[0] == 100 and states(made) == {"110": "overruled"}


def test_the_report_names_what_became_of_each_figure():
    draft = plate(*circles(4, (20, 25))).callout((20, 29), (30, 62), "⌀9 THRU")
    result = draft.solved(changes="80=90")
    report = result.report()
    assert (result.status, report["statements"], report["agreement"]) == ("repaired", [], 1)
    assert report["size"] == pytest.approx([90, 10, 50]) and report["dimension_unit"] == "mm"
    figures = {each["text"]: (each["state"], each["value"]) for each in report["dimensions"]}
    assert figures == {"80": ("changed", 90), "50": ("met", 50), "⌀9 THRU": ("not to scale", 9)}
    assert "is not to scale" in result.message and "was changed to 90" in result.message


def test_an_equation_counts_only_if_those_before_it_leave_room():
    variables = Variables()
    x, y, z = map(variables.new, (3, 4, 1))
    values = solved([x * x + y * y - 169, x - 5, y - 1, z - y, z - 7], variables.values)
    assert np.allclose(values, [5, 12, 12])
    u, v = solved([x * x + y * y - 25, x - 5.5, y - x], variables.values, retries=1)[
        :2
    ]  # x cannot be 5.5
    assert u == pytest.approx(v) and np.hypot(u, v) == pytest.approx(5)
