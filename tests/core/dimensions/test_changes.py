"""A changed figure moves the part as its designer meant, or is refused with the reason."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from dimensioning import (
    SIDE,
    arcs,
    block,
    bracket,
    described,
    design,
    dimension,
    extruded,
    hole,
    leader,
    material,
    rounded,
    size,
    states,
    turned,
)

from three_view.core import Design, Settings, ThreeViewError
from three_view.core.errors import SettingsError
from three_view.core.part.shapes import (
    EdgeBlend,
    FreeForm,
    Primitive,
    Ring,
    RollingFillet,
    evaluate,
    moved,
)


def centres(made):
    return [np.round(f.parameters["centre"], 3).tolist() for f in made.part.features[1:]]


def test_each_hole_moves_with_the_edge_that_it_is_placed_from():
    changed = bracket().with_changes("100=130; 50=61,5")
    assert size(changed) == [130, 61.5, 12] and centres(changed) == [[20, 22], [115, 33.5]]
    assert states(changed) == {"100": "changed", "50": "changed"}
    assert changed.figure("15").ends[:, 0].tolist() == [115, 130]


def test_through_holes_stay_through_and_a_depth_stays_measured_from_its_face():
    changed = bracket().with_changes("12=30").with_changes("↧4=7")
    assert material(changed, 20, 22) == [] and material(changed, 89, 22) == [[0, 23]]
    assert described(changed)[1:] == ["⌀8 through", "⌀6 through, counterbore ⌀10 7 deep"]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ("12=3", "shrink to nothing|lose a face"),
        ("⌀8=60", "fall apart|lose a face|break through"),
        ("20=2", "break through"),
        ("20=200", "lose a face"),
        ("⌀10=5", "shrink to nothing|lose a face"),
        ("20=0", "greater than 0"),
        ("20=-4", "no size"),
        ("20=99999999", "too large"),
        ("20=21; D3=22", "two new values"),
        ("77=80", "No figure reads 77. D1 is 100 in the top view; D2 is 50.*D1=NEW"),
    ],
)
def test_a_value_that_the_part_cannot_take_is_refused(change, reason):
    with pytest.raises(SettingsError, match=reason):
        bracket().with_changes(change)


@pytest.mark.parametrize("text", ["127", "=5", "127=", "1=2=3", "a=b"])
def test_a_malformed_change_is_refused_before_any_work(text):
    with pytest.raises(SettingsError, match="like 127=143"):
        Settings(changes=text)


def test_equal_figures_are_told_apart_by_sign_or_name_and_a_repeated_one_is_one():
    top = [
        dimension("8", (0, 60), (8, 60)),
        leader("⌀8", 12, 20),
        dimension("40", (0, -9), (40, -9)),
    ]
    made = design(
        [block(40, 50, 9), hole(8, 20, 4, -1, 10)], top, [dimension("40", (0, 20), (40, 20))]
    )
    with pytest.raises(SettingsError, match=r"2 different figures read 8. D1 is 8 .* D\d is ⌀8"):
        made.with_changes("8=10")
    changed = made.with_changes("⌀8=10; D1=12; 40=44")
    assert (described(changed)[1], centres(changed), size(changed)[0]) == (
        "⌀10 through",
        [[12, 20]],
        44,
    )


def test_changes_are_in_the_sheets_unit():
    top = [dimension("2.000", (0, -9), (50.8, -9)), dimension("1 1/2", (-9, 0), (-9, 38.1))]
    made = design([block(50.8, 38.1, 5)], top, figure_unit=25.4)
    assert made.unit == "in" and size(made.with_changes("2=2 1/4; 1.5=40mm")) == [57.15, 40, 5]


def test_the_overall_size_gives_way_to_a_link_of_a_closed_chain():
    marks = [("30", 0, 30), ("70", 30, 100), ("100", 0, 100)]
    top = [dimension(text, (a, -9), (b, -9)) for text, a, b in marks]
    changed = design([block(100, 40, 5), hole(30, 20, 4, -1, 6)], top).with_changes("30=45")
    assert size(changed)[0] == 115 and states(changed) == {"30": "changed", "100": "driven"}


def test_a_shaft_keeps_its_chamfer_and_its_cross_hole():
    shaft = turned(15, 15, [(0, 0), (8, 0), (10, 2), (10, 40), (15, 40), (15, 70), (0, 70)])
    front = [dimension("⌀20", (5, 30), (25, 30)), dimension("40", (40, 0), (40, 40))]
    changed = design([shaft, hole(15, 12, 3, 4, 26, SIDE)], front=front).with_changes(
        "20=28; 40=55"
    )
    base, cross = (each.shape for each in changed.part.primitives)
    corners = {tuple(each) for each in (base.outline.points + (0, base.anchor[2])).round(6)}
    assert {(12, 0), (14, 2), (14, 55), (15, 85)} < corners and cross.depth == pytest.approx(30)


def flange(count=6):
    angles = np.arange(count) * math.tau / count
    holes = [hole(50 + 35 * math.cos(a), 50 + 35 * math.sin(a), 3.4, -1, 11) for a in angles]
    top = [dimension("⌀70", (15, 110), (85, 110)), leader(f"{count}X M8 THRU", 88.4, 50)]
    return design([turned(50, 50, [(0, 0), (50, 0), (50, 10), (0, 10)]), *holes], top)


def test_a_bolt_circle_follows_its_diameter_thread_and_count():
    changed = flange().with_changes("70=80; M8=M10; 6X=8")
    assert described(changed)[1] == "8X M10 through, on a ⌀80 circle"
    assert changed.part.features[1].parameters["diameter"] == pytest.approx(8.56, abs=0.07)


def test_a_count_is_refused_if_its_holes_would_meet():
    with pytest.raises(SettingsError, match="run into each other"):
        flange().with_changes("6X=40")


def test_the_flat_faces_of_a_mesh_can_be_moved():
    mesh = evaluate(
        [block(60, 40, 20), block(70, 50, 30, low=(10, -5, 5), operation="difference")], 2**-14
    )
    shape = FreeForm(mesh.vertices, mesh.triangles, mesh.normals)
    marks = [dimension("60", (0, -9), (60, -9)), dimension("5", (69, 0), (69, 5))]
    made = design([Primitive("mesh", "base", "union", shape)], front=marks)
    assert made.with_changes("60=80; 5=7").mesh.volume == pytest.approx(
        40 * (80 * 7 + 10 * 15), rel=1e-5
    )


def test_what_is_not_dimensioned_stays_symmetric_and_evenly_spaced():
    holes = [hole(x, 20, 2, -1, 6) for x in (10, 30, 50, 70)]
    top = [dimension("80", (0, -9), (80, -9)), dimension("40", (-9, 0), (-9, 40))]
    changed = design([block(80, 40, 5), *holes], top).with_changes("80=110; 40=60")
    places = [each.shape.anchor[:2].round(6).tolist() for each in changed.part.primitives[1:]]
    assert places == [[10, 30], [40, 30], [70, 30], [100, 30]]


def test_lines_stay_tangent_to_the_arcs_of_a_lever():
    def lever(apart):
        turn = math.degrees(math.acos(6 / apart))
        return extruded(
            arcs((12, 12, 12, turn, 360 - turn), (12 + apart, 12, 6, -turn, turn)), 0, 5
        )

    changed = design([lever(50)], [dimension("50", (12, -9), (62, -9))]).with_changes("50=20")
    assert changed.mesh.volume == pytest.approx(design([lever(20)]).mesh.volume, rel=0.002)
    bends = changed.part.primitives[0].shape.outline.normals
    assert np.abs(bends[:, 0] - np.roll(bends[:, 1], 1, axis=0)).max() < 1e-6


def tray(length=80, thickness=20, radius=5):
    outline = rounded(0, 0, length, 50, radius)
    rim = Primitive(
        "edge chamfer", "chamfer", "difference", EdgeBlend(outline, True, np.eye(3), thickness, 1)
    )
    edge = np.linspace((radius, 0, 0), (length - radius, 0, 0), 3)
    faces, ends = (
        np.tile([(0.0, 0, -1), (0, -1, 0)], (3, 1, 1)),
        np.array([(-1.0, 0, 0), (1, 0, 0)]),
    )
    rolled = RollingFillet(
        edge, faces[:, ::-1], np.zeros((3, 2)), ends, np.zeros((2, 3, 3)), np.zeros(2), 2
    )
    pocket = extruded(rounded(6, 6, length - 6, 44, 4), thickness - 8, thickness + 1, "difference")
    top = [dimension(f"{length}", (0, -9), (length, -9)), leader(f"R{radius}", 0, radius)]
    front = [dimension(f"{thickness}", (-9, 0), (-9, thickness))]
    fillet = Primitive("edge fillet", "fillet", "difference", rolled)
    return design([extruded(outline, 0, thickness), pocket, rim, fillet], top, front)


def test_fillets_and_chamfers_follow_their_edges():
    changed, expected = tray().with_changes("80=120; 20=31; R5=8"), tray(120, 31, 8)
    assert changed.mesh.volume == pytest.approx(expected.mesh.volume, abs=0.5)
    assert changed.mesh.area == pytest.approx(expected.mesh.area, abs=0.5)


def test_the_part_follows_a_resized_primitive_and_a_changed_feature():
    made = bracket()
    resized = made.with_shape(0, made.part.primitives[0].shape.resized(size_x=120, size_z=20))
    assert centres(resized) == [[10, 22], [95, 22]] and material(resized, 99, 22) == [[-4, 12]]
    assert (resized.figure("D1").value, resized.figure("15").state) == (120, "met")
    edited = made.with_parameters(1, centre=(30, 22), diameter=9)
    assert size(edited) == [100, 50, 12] and states(edited) == {"20": "driven", "⌀8": "driven"}
    assert centres(edited.with_changes("30=35"))[0] == [35, 22]


def test_features_keep_their_ids_and_figures_when_others_are_added_moved_or_removed():
    made = bracket().without(1).with_added([hole(50, 10, 2, 6, 13)])
    assert made.part.owners == (0, 2, 3) and made.figure("⌀8").state == "untied"
    assert material(made.with_changes("12=20"), 50, 10) == [[0, 14]]
    base, bore, added = made.part.primitives
    by_hand = made.with_primitives([base, moved(bore, np.array([-5.0, 0, 0])), added], (0, 2, 3))
    assert by_hand.figure("D4").value == 20
    with pytest.raises(SettingsError, match="cannot be changed"):
        made.with_changes("⌀8=9")


def test_a_design_is_stored_whole_and_changes_without_its_drawing():
    for made in (tray().with_changes("80=90"), flange().with_parameters(1, count=5)):
        data = json.loads(json.dumps(made.to_dict()))
        again = Design.from_dict(data)
        assert again.to_dict() == data and described(again) == described(made)
        assert np.array_equal(again.mesh.vertices, made.mesh.vertices)
    assert described(again.with_changes("70=60"))[1] == "5X M8 through, on a ⌀60 circle"
    with pytest.raises(ThreeViewError, match="damaged"):
        Design.from_dict(data | {"part": data["part"][1:]})


def test_an_angle_holds_while_a_length_changes_and_can_be_changed_itself():
    top = 10 + 40 * math.tan(math.radians(20))
    ramp = extruded(Ring.straight([(0, 0), (40, 0), (40, 10), (0, top)]), 0, 5)
    marks = [dimension("40", (0, -9), (40, -9)), dimension("10", (49, 0), (49, 10))]
    made = design([ramp], [*marks, leader("20°", 20, 20)])
    assert size(made.with_changes("40=60"))[1] == round(10 + 60 * math.tan(math.radians(20)), 3)
    assert size(made.with_changes("20°=45").with_changes("40=30")) == [30, 40, 5]


def test_equal_countersinks_take_a_new_angle_together():
    sunk = [(0, -1), (2, -1), (2, 8), (4, 10), (4, 11), (0, 11)]
    holes = [turned(x, 10, sunk, "difference") for x in (10, 30)]
    made = design([block(40, 20, 10), *holes], [leader("2X ⌀4 THRU ⌵ ⌀8 X 90°", 14, 10)])
    expected = "2X ⌀4 through, countersink ⌀9 × 60°, 20 apart"
    assert described(made.with_changes("90=60; 8=9"))[1] == expected


def test_the_manuals_example_lengthens_the_housing(monkeypatch, capsys):
    monkeypatch.chdir(Path(__file__).resolve().parents[3])
    text = Path("docs/dimensions.md").read_text("utf-8")
    exec(re.findall(r"```python\n(.*?)```", text, re.DOTALL)[0], names := {})
    assert "was changed to" in capsys.readouterr().out
    assert names["longer"].mesh.volume > names["design"].mesh.volume
