"""Every inconsistency of section 3.2 of Chao's thesis, each on a plate so that no view is empty."""

import pytest
from drafting import X, Z, add, box, cone, cylinder, dome, draw, drop, mesh_of, restyle, same_solid

from three_view.core import reconstruct
from three_view.core.compare.lines import check
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.stroke import Stroke

PLATE = box((0, 0, 0), (60, 50, 10))
SPHERE = [PLATE, dome((34, 22, 10), Z, 10)]
CYLINDER = [PLATE, cylinder((34, 22, 10), Z, 10, 16)]
CONE = [PLATE, cone((34, 22, 10), Z, 10, 16)]
SPHERE_CYLINDER = [*CYLINDER, dome((34, 22, 26), Z, 10)]
CYLINDER_CONE = [*CYLINDER, cone((34, 22, 26), Z, 10, 12)]
# A cone cannot stand on its tip, so this one is a hollow inside a block.
SPHERE_CONE = [
    box((0, 0, 0), (60, 50, 24)),
    -cone((34, 22, 12), X, 8, -20),
    -dome((34, 22, 12), X, 8),
]

CIRCLE = {"top": [(44, 22)]}
# The thesis's figure -> the part, and a point on each stroke that each view has lost.
MISSING = {
    "3.1 sphere, one arc": (SPHERE, {"right": [(22, 20)]}),
    "3.1 sphere, the circle": (SPHERE, CIRCLE),
    "3.2 cylinder, one rectangle": (CYLINDER, {"right": [(12, 18), (32, 18), (22, 26)]}),
    "3.3 cylinder, lines in two views": (CYLINDER, {"front": [(24, 18)], "right": [(32, 18)]}),
    "3.4 cylinder, the circle": (CYLINDER, CIRCLE),
    "3.5 cone, one triangle": (CONE, {"right": [(17, 18), (27, 18)]}),
    "3.6 cone, lines in two views": (CONE, {"front": [(29, 18)], "right": [(27, 18)]}),
    "3.7 cone, the circle": (CONE, CIRCLE),
    "3.8 sphere on cylinder, the circle": (SPHERE_CYLINDER, CIRCLE),
    "3.9 sphere on cylinder, the circle and one rectangle": (
        SPHERE_CYLINDER,
        CIRCLE | {"right": [(12, 18), (32, 18)]},
    ),
    "3.10 sphere on cylinder, the circle and lines in two views": (
        SPHERE_CYLINDER,
        CIRCLE | {"front": [(24, 18)], "right": [(32, 18)]},
    ),
    "3.11 sphere on cylinder, arcs in two views": (SPHERE_CYLINDER, CIRCLE | {"right": [(22, 36)]}),
    "3.12 sphere on cone, the circle": (SPHERE_CONE, {"right": [(22, 20)]}),
    "3.13 sphere on cone, the circle and one triangle": (
        SPHERE_CONE,
        {"right": [(22, 20)], "front": [(24, 16), (24, 8)]},
    ),
    "3.14 sphere on cone, the circle and lines in two views": (
        SPHERE_CONE,
        {"right": [(22, 20)], "front": [(24, 16)], "top": [(24, 26)]},
    ),
    "3.15 sphere on cone, arcs in two views": (
        SPHERE_CONE,
        {"right": [(22, 20)], "front": [(38.8, 18.4)]},
    ),
    "3.16 cone on cylinder, one view's loops": (
        CYLINDER_CONE,
        {"right": [(12, 18), (32, 18), (22, 26), (17, 32), (27, 32)]},
    ),
    "3.17 cone on cylinder, lines in two views": (
        CYLINDER_CONE,
        {"front": [(24, 18), (39, 32)], "right": [(32, 18), (17, 32)]},
    ),
    "3.18 cone on cylinder, the circle": (CYLINDER_CONE, CIRCLE),
}


def cases():
    for name, (part, losses) in MISSING.items():
        drawing = draw(part)
        for view, points in losses.items():
            drawing = drop(drawing, view, *points)
        faults = [("missing", view) for view, points in losses.items() for _ in points]
        yield pytest.param(part, drawing, faults, id=name)
    for name, stray in (
        ("circle", Stroke.arc((11, 38), 6)),
        ("arc", Stroke.arc((11, 38), 6, 1, 2)),
    ):
        drawing = add(draw(CYLINDER), "top", stray)
        yield pytest.param(CYLINDER, drawing, [("extra", "top")], id=f"3.19 an extra {name}")
    drawing = restyle(draw(CYLINDER), "top", (44, 22))
    yield pytest.param(CYLINDER, drawing, [("wrong_style", "top")], id="3.20 a dashed circle")


each_case = pytest.mark.parametrize(("part", "drawing", "faults"), list(cases()))


@each_case
def test_the_true_solid_shows_the_faults(part, drawing, faults):
    found = check(mesh_of(part), drawing, Conventions(), Clock()).faults
    assert sorted((fault.kind, fault.view) for fault in found) == sorted(faults)


@each_case
def test_the_solid_is_recovered_and_its_faults_are_named(part, drawing, faults):
    best = reconstruct(drawing).solution(0)
    assert same_solid(best.mesh, mesh_of(part))
    assert best.status == "repaired"
    assert sorted((fault.kind, fault.view) for fault in best.faults) == sorted(faults)
