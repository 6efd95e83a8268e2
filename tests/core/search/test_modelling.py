"""Which of several lists of primitives stands for a solid of cells."""

import pytest
from drafting import Z, box, cylinder, draw, mesh_of, same_solid

from three_view.core import reconstruct
from three_view.core.part.shapes import Primitive
from three_view.core.search import loop
from three_view.core.starts.cells import recognition
from three_view.core.starts.cells.recognition.models import Model

PART = [box((0, 0, 0), (60, 40, 10)), -cylinder((40, 20, 0), Z, 5, 10), box((0, 0, 0), (9, 9, 20))]
SPECK = Primitive("box", "boss", "union", box((20, 20, 9), (20.15, 20.15, 10.15)).shape)


@pytest.fixture
def offered(monkeypatch):
    """The models that were asked for. The first has a speck on it, and the second is sound."""
    sound, asked = recognition.models_of, []

    def models_of(solid, clock):
        model = next(sound(solid, clock))
        for each in (Model(model.stack.then([SPECK])), model):
            asked.append(each)
            yield each

    monkeypatch.setattr(recognition, "models_of", models_of)
    monkeypatch.setattr(loop, "EDITS", ())  # a speck that no cover mends
    return asked


def test_a_speck_of_the_primitives_is_not_blamed_on_a_sound_drawing(offered):
    best = reconstruct(draw(PART)).solution(0)
    assert (best.status, len(offered)) == ("exact", 2)
    assert same_solid(best.mesh, mesh_of(PART))
