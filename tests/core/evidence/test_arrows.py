"""Which small triangles are arrowheads."""

import numpy as np
import pytest

from three_view.core.evidence.roles.arrows import take_arrows
from three_view.core.evidence.roles.state import AnnotationState
from three_view.core.model.sheet import Label, Sheet
from three_view.core.model.stroke import Stroke


@pytest.mark.parametrize("traced", [False, True])
def test_a_triangle_far_smaller_than_the_letters_is_an_arrowhead_only_in_a_picture(traced):
    sheet = Sheet(
        (Stroke.line((0, 0), (500, 0)), Stroke.line((0, 300), (500, 300))),
        np.zeros(2),
        labels=(Label(text="40", point=np.array([250.0, 10]), height=12, angle=0),),
        fills=(np.array([[0, 0], [3, 0.6], [3, -0.6]]),),
        traced=traced,
    )
    assert len(take_arrows(AnnotationState(sheet))) == traced
