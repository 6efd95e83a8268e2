"""Bent sheet metal, from its flat pattern and from its views."""

import math

import numpy as np
import pytest
from annotating import Draft, circles, plate
from sheets import polygon, rectangle

from three_view.core import reconstruct
from three_view.core.errors import SettingsError
from three_view.core.evidence.strips import wall_thickness
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.sheet import Label
from three_view.core.model.stroke import Stroke
from three_view.core.notation.bends import read_bend
from three_view.core.output.step import Operand, write_step
from three_view.core.part.shapes import evaluate
from three_view.core.part.storage import part_from_list, part_to_list

T, R = 2.0, 3.0  # the thickness, and the inner radius
ZONE = math.pi / 2 * (R + T / 2)  # the flat width of a square bend, at a K-factor of 0.5
HOLE = math.pi * 9 * T


def profile(left, bottom, degrees, base=40.0, flange=20.0):
    """The edge of a base along x, and of a flange that is bent up from its right end."""
    angle, centre = math.radians(degrees), np.array([left + base, bottom + R + T])
    ahead, out = np.array([(math.cos(angle), math.sin(angle)), (math.sin(angle), -math.cos(angle))])
    starts = [centre + out * radius for radius in (R, R + T)]
    return [
        *(Stroke.arc(centre, radius, -math.pi / 2, angle) for radius in (R, R + T)),
        *(Stroke.line((left, y), (left + base, y)) for y in (bottom, bottom + T)),
        *(Stroke.line(start, start + ahead * flange) for start in starts),
        Stroke.line(*(start + ahead * flange for start in starts)),
        Stroke.line((left, bottom), (left, bottom + T)),
    ]


def with_flat_pattern(draft, note="UP 90° R3"):
    """The blank of `profile` at 90°, 30 wide, with a hole in its flange and a centre line."""
    line = 120 + 40 + ZONE / 2
    draft.thick += [*rectangle(120, 0, 180 + ZONE, 30), *circles(3, (170 + ZONE, 10))]
    draft.thin += [Stroke.line((line, 0), (line, 30)), Stroke.line((130, -3), (130, 33))]
    draft.dimension((120, 0), (120, 30), 10, "30").text("K-FACTOR 0.5", (150, -30))
    return draft.text(note, (line - 2.5, 15), math.pi / 2) if note else draft


def bracket():
    """Two views that do not show the hole in the flange."""
    top = [*rectangle(0, 60, 45, 90), Stroke.line((43, 60), (43, 90))]
    return Draft(*profile(0, 0, 90), *top).dimension((0, 90), (45, 90), 10, "45")


def flanges(solution):
    return [feature for feature in solution.part.features if feature.kind == "flange"]


@pytest.mark.parametrize(
    ("text", "angle", "radius"),
    [
        ("UP 90° R12", 90, 12),
        ("DOWN  78.69°  R 1", -78.69, 1),
        ("Down 42 R 1.2", -42, 1.2),
        ("UP 90.00° R.06", 90, 0.06),
        ("NACH UNTEN 90,00° R0,7", -90, 0.7),
        ("VERS LE HAUT 45° R 2", 45, 2),
        ("ВНИЗ 180° R 0.05", -180, 0.05),
        ("向上 90° R0.5", 90, 0.5),
        ("BEND 30° UP", 30, None),
    ],
)
def test_a_bend_note_gives_a_signed_angle_and_a_radius(text, angle, radius):
    assert read_bend(text)[:2] == (angle, radius)


@pytest.mark.parametrize("text", ["UP 5", "THIS SIDE UP", "UP 270° R1", "90°", "UP TO 90° C MAX"])
def test_other_texts_are_no_bend_notes(text):
    assert read_bend(text) is None


@pytest.mark.parametrize("note", ["UP 90° R3", "DOWN 90° R3"])
def test_a_flat_pattern_is_folded_and_placed_in_the_views(note):
    result = with_flat_pattern(bracket(), note).solved()
    solution = result.solution(0)
    assert result.status == "repaired" and result.thickness == pytest.approx(T)
    assert solution.mesh.volume == pytest.approx((60 + ZONE) * 30 * T - HOLE, rel=1e-3)
    assert [each.describe() for each in flanges(solution)] == ["flange 20 long, bent 90° at R3"]
    # The two directions give parts that mirror each other.
    (hole,) = (each.shape for each in solution.primitives if each.role == "hole")
    assert hole.anchor == pytest.approx((44, 10 if "UP" in note else 20, 15), abs=0.01)


def test_a_flat_pattern_on_a_later_page_is_found():
    drawing = bracket().drawing(later=[with_flat_pattern(Draft())])
    (pattern,) = drawing.flat_patterns
    assert [bend.angle for bend in pattern.bends] == [math.pi / 2]


def test_a_bend_table_names_its_lines_by_their_tags():
    draft = with_flat_pattern(bracket(), note="").text("A", (160 + ZONE / 2 + 3, 22))
    cells = enumerate(("A", "DOWN", "90°", "3"))
    draft.labels += [Label(text, np.array([150.0 + 20 * k, 150]), 3.0, 0, 6) for k, text in cells]
    (bend,) = draft.drawing().flat_patterns[0].bends
    assert (bend.angle, bend.radius) == (-math.pi / 2, R)
    assert bend.ends[:, 0] == pytest.approx(40 + ZONE / 2)


def test_a_flat_pattern_alone_is_folded_unless_sheet_metal_is_off():
    draft = with_flat_pattern(Draft()).text("2 THK", (200, -50))
    sizes = (draft.solved(sheet_metal=on).report()["size"] for on in (True, False))
    assert next(sizes) == pytest.approx((45, 30, 25), abs=0.01)
    assert next(sizes) == pytest.approx((60 + ZONE, 30, T), abs=0.01)


@pytest.fixture(scope="module")
def slanted():
    """A flange at 40° with a square hole, which the top view shows foreshortened."""
    sine, cosine = math.sin(math.radians(40)), math.cos(math.radians(40))

    def x(along, radius=R):
        return 40 + radius * sine + along * cosine

    top = [*rectangle(0, 60, x(20, R + T), 90), Stroke.line((x(20), 60), (x(20), 90))]
    top += [*rectangle(x(6), 70, x(14), 80), Stroke.line((x(6, R + T), 70), (x(6, R + T), 80))]
    draft = Draft(*profile(0, 0, 40), *top, *circles(3, (15, 75)))
    return draft.dimension((0, 60), (0, 90), 10, "30").solved(angle="third").solution(0)


def test_a_cut_out_in_a_slanted_flange_is_square_to_it(slanted):
    length = 60 + ZONE * 40 / 90
    assert slanted.mesh.volume == pytest.approx((length * 30 - 80) * T - HOLE, rel=1e-3)
    assert not slanted.faults
    assert [each.kind for each in slanted.part.features] == ["extrude", "flange", "hole"]


def test_a_bent_part_is_written_as_step(slanted, tmp_path):
    mesh, path = slanted.mesh, tmp_path / "part.step"
    write_step(Operand.of_part(slanted.part), mesh.volume, path, mesh.area)
    assert path.read_text().count("CYLINDRICAL_SURFACE") == 3


def test_a_stored_flange_can_be_lengthened_but_keeps_its_cut_out(slanted):
    part, (flange,) = part_from_list(part_to_list(slanted.part)), flanges(slanted)
    longer = evaluate(part.with_parameters(flange.id, length=25).primitives, 2.0**-14)
    assert longer.volume - slanted.mesh.volume == pytest.approx(5 * 30 * T, rel=1e-2)
    with pytest.raises(SettingsError, match="too short"):
        assert part.with_parameters(flange.id, length=10).primitives


def tray_side(left, bottom, width):
    """A wall of a tray 20 high, between the edges of the two walls beside it."""
    strokes = rectangle(left + 5, bottom, left + width - 5, bottom + 20)
    for x, way in ((left, 1), (left + width, -1)):
        centre, start = (x + 5 * way, bottom + 5), math.pi * (1 if way > 0 else 1.5)
        strokes += [Stroke.arc(centre, radius, start, math.pi / 2) for radius in (R, R + T)]
        corners = [(x + k * way, bottom + y) for k, y in ((0, 5), (0, 20), (T, 20), (T, 5))]
        strokes += polygon(*corners)[:3]
    return strokes


def test_a_tray_seen_from_outside_is_hollow():
    cross = [(5, 0), (75, 0), (75, 5), (80, 5), (80, 45), (75, 45), (75, 50), (5, 50), (5, 45)]
    below = polygon(*((x, y - 70) for x, y in (*cross, (0, 45), (0, 5), (5, 5))))
    draft = Draft(*tray_side(0, 0, 80), *tray_side(110, 0, 50), *below, frame=(-60, -130, 260, 90))
    solution = draft.dimension((0, 20), (80, 20), 10, "80").solved(angle="third").solution(0)
    assert len(flanges(solution)) == 4 and not solution.faults
    assert solution.mesh.volume == pytest.approx((70 * 40 + 220 * (15 + ZONE)) * T, rel=2e-3)


def test_a_sheet_that_is_drawn_as_one_line_has_the_noted_thickness():
    front = View.standard("front", polygon((0, 40), (0, 0), (150, 0), (150, 25))[:3])
    top = View.standard("top", [*rectangle(0, 0, 150, 80), *circles(3, (30, 30))])
    drawing = Drawing((front, top), np.array([150.0, 80, 40]), 1e-3, dimensioned=True, wall=0.3)
    solution = reconstruct(drawing).solution(0)
    assert len(flanges(solution)) == 2
    assert solution.mesh.volume == pytest.approx((215 * 80 - math.pi * 9) * 0.3, rel=5e-3)


def test_the_strips_of_chamfers_are_not_taken_for_a_sheet():
    assert wall_thickness(bracket().drawing()) == pytest.approx(T)
    assert not wall_thickness(plate(*rectangle(1, 1, 79, 49)).drawing())
