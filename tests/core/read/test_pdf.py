"""A PDF is read as a viewer shows it and a printer prints it."""

import zlib

import pytest
from saving import boxes, opened, pdf, pdf_form, written
from sheets import pdf_bytes

from three_view.core.errors import ReadError
from three_view.core.read.limits import MOST_BYTES
from three_view.core.read.pdf.file import MOST_SEGMENTS

LINE, BOX = "10 20 m 50 20 l S ", (10, 20, 50, 20)
OTHER = "10 90 m 50 90 l S "


@pytest.fixture
def sheet(tmp_path):
    return lambda *content, **parts: opened(written(tmp_path, "a.pdf", pdf(*content, **parts)))


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        ("10 20 m 90 20 l S " + OTHER, {"page": "/CropBox [0 0 50 50]"}),
        ("10 0 40 50 re W n 0 20 m 90 20 l S " + OTHER, {}),
        ("0 0 99 99 re 5 80 60 15 re W* n " + LINE + OTHER, {}),
        (OTHER + "1 g 0 80 70 20 re f " + LINE, {}),
        (LINE + "/G gs " + OTHER, {"resources": "/ExtGState <</G <</CA 0>> >>"}),
        (LINE + "/G gs 1 g 0 0 70 70 re f", {"resources": "/ExtGState <</G <</BM /Darken>> >>"}),
        (OTHER + "0 0 .3 rg 0 0 842 595 re f 1 G " + LINE, {}),
        (".9 g .9 G 0 0 842 595 re B 0 G " + LINE, {}),
        (
            "2 0 0 2 0 0 cm /A Do",
            {
                "resources": "/XObject <</A 5 0 R>>",
                "objects": [
                    pdf_form("0 w -9 5 m 90 5 l S", "/BBox [0 0 20 9] /Matrix [1 0 0 1 5 5]")
                ],
            },
        ),
        (
            LINE + "/G gs " + OTHER,
            {
                "resources": "/ExtGState <</G <</SMask <</S /Luminosity /G 5 0 R>> >> >>",
                "objects": [
                    pdf_form("1 g 0 0 70 50 re f", "/BBox [0 0 99 99] /Group <</S /Transparency>>")
                ],
            },
        ),
    ],
)
def test_only_what_shows_is_read(sheet, content, parts):
    assert boxes(sheet(content, **parts)) == [BOX]


@pytest.mark.parametrize(
    ("placing", "state", "usage"),
    [
        (f"/OC /L BDC {OTHER} BT /F 9 Tf 9 9 Td (old) Tj ET EMC", "/OFF [5 0 R]", ""),
        ("/A Do", "/BaseState /OFF", ""),
        (f"/OC /L BDC {OTHER} EMC", "", "/Usage <</Print <</PrintState /OFF>> >>"),
    ],
)
def test_a_layer_that_is_off(sheet, placing, state, usage):
    parts = {
        "resources": "/Properties <</L 5 0 R>> /XObject <</A 6 0 R>>",
        "catalog": f"/OCProperties <</OCGs [5 0 R] /D <<{state}>> >>",
        "objects": [
            f"<</Type /OCG /Name (Old) {usage}>>",
            pdf_form(OTHER, "/BBox [0 0 99 99] /OC 5 0 R"),
        ],
    }
    found = sheet(LINE + placing, **parts)
    assert boxes(found) == [BOX] and not found.labels
    assert found.set_aside["objects on layers that are off"]


def test_a_layer_name_tells_the_style(sheet):
    found = sheet(
        f"{LINE} /OC /L BDC {OTHER} EMC",
        resources="/Properties <</L 5 0 R>>",
        objects=["<</Type /OCG /Name (Hidden)>>"],
    )
    assert [stroke.hidden for stroke in found.strokes] == [False, True]


def test_words_off_the_page_and_a_larger_unit(sheet):
    words = "BT /F 9 Tf 9 9 Td (here) Tj 0 200 Td (there) Tj ET"
    found = sheet(LINE + words, page="/CropBox [0 0 99 99] /UserUnit 10")
    assert [label.text for label in found.labels] == ["here"]
    assert found.millimetres == pytest.approx(254 / 72)


def test_forms_side_by_side_add_up_and_nested_ones_multiply(sheet):
    def forms(inner):
        keys = "/BBox [0 0 99 99] /Resources <</XObject <</A {} 0 R>> >>"
        return [
            pdf_form(LINE),
            *(pdf_form("/A Do /A Do", keys.format(inner(n))) for n in range(20)),
        ]

    names = "/XObject <<{}>>".format(" ".join(f"/F{n} {6 + n} 0 R" for n in range(20)))
    content = " ".join(f"/F{n} Do" for n in range(20))
    assert len(sheet(content, resources=names, objects=forms(lambda n: 5)).strokes) == 40
    with pytest.raises(ReadError, match="placed forms"):
        sheet(content, resources=names, objects=forms(lambda n: 5 + n))


def test_a_form_without_resources_uses_the_pages_names(sheet):
    forms = [pdf_form(LINE), *(pdf_form(f"/F{n} Do /#46{n} Do") for n in range(20))]
    names = "/XObject <<{}>>".format(" ".join(f"/F{n} {5 + n} 0 R" for n in range(21)))
    assert len(sheet("/F3 Do", resources=names, objects=forms[:4]).strokes) == 8
    with pytest.raises(ReadError, match="placed forms"):
        sheet("/F20 Do", resources=names, objects=forms)


def test_packed_objects_are_limited_before_the_file_is_opened(tmp_path):
    head = b"9 0 obj\n<</Type /ObjStm /N 1 /First 4 /Filter /FlateDecode>>\nstream\n"
    packed = head + zlib.compress(bytes(MOST_BYTES + 1), 1) + b"\nendstream\nendobj\n"
    with pytest.raises(ReadError, match="bytes in one stream"):
        opened(written(tmp_path, "a.pdf", pdf(LINE).replace(b"trailer", packed + b"trailer")))


def test_only_the_chosen_page_counts_towards_the_limits(tmp_path):
    pages = LINE.encode(), b" 0 0 m" * (MOST_SEGMENTS + 2)
    assert boxes(opened(written(tmp_path, "a.pdf", pdf_bytes(*pages)))) == [BOX]
    with pytest.raises(ReadError, match="path segments"):
        opened(written(tmp_path, "a.pdf", pdf_bytes(*pages[::-1])))


def test_pieces_of_one_text_are_joined_and_figures_side_by_side_are_not(sheet):
    words = [(100, 50, "24"), (300, 90, "A"), (111.2, 50, "0"), (100, 90, "60"), (116, 91, "33")]
    content = " ".join(f"BT /F 10 Tf {x} {y} Td ({text}) Tj ET" for x, y, text in words)
    font = "/Font <</F <</Type /Font /Subtype /Type1 /BaseFont /Helvetica>> >>"
    labels = sheet(LINE + content, resources=font).labels
    assert sorted(label.text for label in labels) == ["240", "33", "60", "A"]
