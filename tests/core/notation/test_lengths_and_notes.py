import pytest

from three_view.core.notation.lengths import read_length
from three_view.core.notation.notes import demands_of
from three_view.core.notation.thickness import stated_thickness


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("1 1/4", 1.25, "in"),
        ("1-1/4", 1.25, "in"),
        ('1¼"', 1.25, "in"),
        ("2'-3 1/2\"", 27.5, "in"),
        ("3.500 [88.90]", 3.5, "in"),
        ("95.25\n[3.750]", 95.25, "mm"),
        ("25.4 (1.00)", 25.4, "mm"),
        ("10.02/9.98", 10, ""),
        ("10.02\n9.98", 10, ""),
        ("7 x 20 (= 140)", 140, ""),
        ("49 NTS", 49, ""),
        ("⌀30 H7/g6", 30, ""),
        ("□12", 12, ""),
    ],
)
def test_lengths(text, value, unit):
    figure = read_length(text).figure
    assert (figure.value, figure.unit) == (pytest.approx(value), unit)


@pytest.mark.parametrize("text", ["1/1", "45°", "2 x 45°", "10/4/2016", "6061 ALUMINUM", "1:2"])
def test_other_figures_are_no_lengths(text):
    assert read_length(text) is None


@pytest.mark.parametrize(
    ("text", "millimetres"),
    [
        ("t=6", 6),
        ("4.5 THK", 4.5),
        ("Blechdicke 1,5 mm", 1.5),
        ("板厚 3", 3),
        ("MATERIAL: 6mm ALUMINIUM 5083", 6),
        ('1 1/4" THICK', 31.75),
        ("ITEM 1 THICKNESS 3", 3),
        ("3/16 PLATE", 4.7625),
        ("16 GA (.060)", 1.524),
        ("16 GA STEEL", 1.519),
        ("16 GAUGE ALUMINUM", 1.29),
        ("Tôle ép. 2,5", 2.5),
        ("PL 8 x 120 x 80", 8),
        ("FLAT BAR 40 x 6", 6),
        ("Blech 3 S235JR", 3),
        ("MATL: .090 5052-H32 AL SHEET", 0.09),
        ("3 mm MILD STEEL", 3),
        ("R5 2 PL", None),
        ("4 PL", None),
        ("ALUMINUM 6061-T6", None),
        ("Sheet 1.4301", None),
        ("PART 6586", None),
        ("MATERIAL: AL 6061-T6", None),
        ("SHEET 1/2", None),
        ("PLATE 1001", None),
        ("ANODIZE 0.02 THICK", None),
    ],
)
def test_thickness_notes(text, millimetres):
    found = stated_thickness(text)
    assert (found and found.value * found.millimetres(1)) == pytest.approx(millimetres, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("ALL FILLETS R3", ["radius"]),
        ("2. ALL FILLETS AND ROUNDS .125", ["radius"]),
        ("Alle Kanten 1x45°", ["chamfer"]),
        ("未注圆角R2，倒角C1", ["radius", "chamfer"]),
        ("MAKE RH AS WELL", ["other"]),
        ("LH SHOWN, RH OPPOSITE", ["other"]),
        ("DRAFT 2° ALL SIDES", ["other"]),
        ("KEYWAY 8 x 4 DEEP", ["other"]),
        ("HOLES NOT SHOWN", ["other"]),
        ("ALL HOLES ⌀5 THRU", ["hole"]),
        ("SYMMETRICAL ABOUT CL", ["symmetry"]),
        ("BREAK ALL EDGES 0.5 MAX", []),
        ("MATERIAL: 6061-T6", []),
        ("BLACK ANODIZE", []),
        ("General tolerances ISO 2768-m", []),
        ("Slots and holes added", []),
        ("Motor bracket R2", []),
    ],
)
def test_what_a_note_asks_of_the_shape(text, kinds):
    assert [demand.kind for demand in demands_of(text)] == kinds
