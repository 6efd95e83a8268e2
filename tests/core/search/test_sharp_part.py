"""Parts that only come out if the sharp part is found first.

The drawings were projected by OpenCASCADE from parts modelled for these tests, whose volumes are
given. It draws some of their fillets' borders.
"""

from pathlib import Path

import pytest

from three_view.core import Settings, reconstruct
from three_view.core.model.clock import Clock
from three_view.core.starts.cells.attempts import sharp_fit
from three_view.core.starts.cells.surfaces.blends.sharpening import BlendSize, sharpened

DRAWINGS = Path(__file__).parents[2] / "drawings"


@pytest.mark.parametrize(
    ("name", "volume", "radii"),
    [
        ("fillet-with-drawn-borders", 37722.9, {1.5}),
        ("fillet-round-a-tilted-hole", 48486.9, {1.5}),  # and no chamfer with the same borders
        ("rounded-drafted-block", 42256.8, {1, 5}),  # its pocket's corners stay sharp
    ],
)
def test_a_rounded_part_fits_every_line(name, volume, radii):
    found = reconstruct(DRAWINGS / f"{name}.dxf").solution(0)
    assert found.status == "repaired" and not found.faults
    assert found.mesh.volume == pytest.approx(volume, rel=1.5e-3)
    fillets = [each for each in found.primitives if each.kind == "edge fillet"]
    assert radii <= {round(each.shape.dimensions["radius"], 1) for each in fillets}


def test_the_borders_of_chamfers_are_no_faults_of_the_sharp_part():
    drawing = reconstruct(DRAWINGS / "chamfered-hexagon-pockets.dxf").drawing
    sharp, _ = sharpened(drawing, BlendSize(0.5, chamfers=True))
    told, untold = (
        sharp_fit(sharp, Settings(), Clock().renewed(5), False, width) for width in (0.5, 0)
    )
    assert told.cost == 0 < untold.cost
