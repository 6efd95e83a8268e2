"""Files of each format give the same drawing, and bad ones are refused with a reason."""

import math
import zlib

import numpy as np
import pytest
from saving import written
from sheets import (
    add_strokes,
    assert_same,
    beziers,
    laid_out,
    new_dxf,
    pdf_bytes,
    pdf_commands,
    plain_dxf,
    read,
    saved,
    svg_text,
)

from three_view.core.errors import Cancelled, ReadError, ThreeViewError
from three_view.core.model.clock import Clock
from three_view.core.model.stroke import Stroke
from three_view.core.notation.lengths import stated_length, stated_scale
from three_view.core.read import read_sheet
from three_view.core.read.limits import MOST_BYTES
from three_view.core.read.styles import style_of_dashes, style_of_name
from three_view.core.settings import Settings
from three_view.core.strokes.maps import moved

MIRROR = np.array([[-1.0, 0, 0], [0, 1, 0]])


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_text_and_binary_dxf(tmp_path, form):
    assert_same(read(plain_dxf(tmp_path, fmt=form)))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "  \n").encode(),
        lambda text: text.removesuffix("  0\nEOF\n").encode(),
        lambda text: f"\n999\nA comment\n{text}\n\x1a".encode(),
    ],
)
def test_dxf_as_editors_save_it(tmp_path, change):
    assert_same(read(written(tmp_path, "a.txt", change(plain_dxf(tmp_path).read_text()))))


@pytest.mark.parametrize(
    ("name", "encoding", "declared"),
    [
        ("Hidden (ISO)", "ascii", "cp1252"),
        ("Arêtes cachées", "cp1252", "cp1252"),
        ("かくれ線", "cp932", "cp932"),
        ("虚线层", "gbk", "gbk"),
        ("かくれ線", "utf-8", "cp1252"),
    ],
)
def test_hidden_by_layer_name_in_the_headers_code_page_or_utf_8(tmp_path, name, encoding, declared):
    document = new_dxf("R12", units=0)
    document.encoding = declared
    add_strokes(document.modelspace(), laid_out(), hidden={"layer": "PLACEHOLDER"})
    data = saved(document, tmp_path).read_bytes().replace(b"PLACEHOLDER", name.encode(encoding))
    assert_same(read(written(tmp_path, "old.dxf", data)))


def test_line_types_by_layer_and_by_block_in_nested_mirrored_blocks(tmp_path):
    document = new_dxf()
    document.layers.add("L1", linetype="KURZ")
    strokes = [moved(stroke, MIRROR * 2) for stroke in laid_out()]
    outer, inner = document.blocks.new("OUTER"), document.blocks.new("INNER")
    add_strokes(outer, [s for s in strokes if not s.hidden])
    add_strokes(inner, [s for s in strokes if s.hidden], hidden={"linetype": "BYBLOCK"})
    outer.add_blockref("INNER", (0, 0), dxfattribs={"layer": "L1"})
    document.modelspace().add_blockref("OUTER", (7, 9), {"xscale": -0.5, "yscale": 0.5})
    assert_same(read(saved(document, tmp_path)))


@pytest.mark.parametrize("form", ["flipped", "bulge", "spline", "ellipse", "polyline"])
def test_an_arc_comes_back_whatever_entity_held_it(tmp_path, form):
    arc = Stroke.arc((30, 75), 4, 0.5, 2.5)
    document = new_dxf()
    space = document.modelspace()
    add_strokes(space, laid_out())
    if form == "flipped":
        add_strokes(space, [moved(arc, MIRROR)], {"extrusion": (0, 0, -1)})
    elif form == "bulge":
        space.add_lwpolyline([(*arc.points[-1], -math.tan(2.5 / 4)), (*arc.points[0], 0)], "xyb")
    elif form == "spline":
        first, second = beziers(arc)
        space.add_open_spline([*first, *second[1:]], 3, [0] * 4 + [1] * 3 + [2] * 4)
    elif form == "ellipse":
        space.add_ellipse(arc.centre, (4, 0), 1, 0.5, 3.0)
    else:
        space.add_polyline2d(arc.points[::3].tolist())
    assert_same(read(saved(document, tmp_path)), read([*laid_out(), arc]), reach=0.005)


def test_what_is_not_geometry_is_counted(tmp_path):
    document = new_dxf()
    document.layers.add("L2").freeze()
    space = document.modelspace()
    add_strokes(space, laid_out())
    for about in ({"linetype": "LANG-KURZ"}, {"layer": "Mittellinien"}, {"layer": "L2"}):
        space.add_line((45, 55), (45, 105), dxfattribs=about)
    space.add_xline((0, 0), (1, 1))
    drawing = read(saved(document, tmp_path))
    assert_same(drawing)
    expected = {"centre lines": 2, "lines on frozen layers": 1, "construction lines": 1}
    assert drawing.set_aside == expected


def test_paper_space_with_every_layer_off(tmp_path):
    document = new_dxf()
    document.layers.get("0").off()
    add_strokes(document.paperspace(), laid_out())
    drawing = read(saved(document, tmp_path))
    assert_same(drawing)
    assert any("frozen or off" in note for note in drawing.notes)


@pytest.mark.parametrize(("drawn", "factor"), [(0.5, 2), (1, 1)])
def test_dimensions_win_over_the_title(tmp_path, drawn, factor):
    document = new_dxf()
    space = document.modelspace()
    add_strokes(space, [moved(stroke, np.eye(2, 3) * drawn) for stroke in laid_out()])
    space.add_linear_dim((0, -9), (0, 0), (60 * drawn, 0), override={"dimlfac": factor}).render()
    space.add_text("SCALE 1:5").set_placement((90, -30))
    drawing = read(saved(document, tmp_path))
    assert_same(drawing)
    assert drawing.scale == drawn


def test_svg_with_units_transforms_and_a_style_sheet(tmp_path):
    arc = Stroke.arc((30, 75), 4, 0.5, 4)
    extra = '<g id="Dimensions"><path d="M 0 0 H 900"/></g>'
    extra += '<path stroke="red" display="none" d="M 0 0 V 900"/>'
    drawing = read(written(tmp_path, "a.svg", svg_text([*laid_out(), arc], extra=extra)))
    assert_same(drawing, read([*laid_out(), arc]))
    assert drawing.views[0].to_file @ (60, 10, 1) == pytest.approx((700, 1400))


def test_svg_in_pixels_says_so(tmp_path):
    drawing = read(written(tmp_path, "a.svg", svg_text(laid_out(), head="")))
    assert drawing.size[0] == pytest.approx(600 * 25.4 / 96)
    assert any("pixels" in note for note in drawing.notes)


def test_svg_never_follows_a_link_out_of_the_file(tmp_path):
    written(
        tmp_path,
        "b.svg",
        svg_text([Stroke.line((0, 0), (60, 34))]).replace("<line", '<line id="x"'),
    )
    extra = '<use href="b.svg#x"/><image href="b.svg"/><style>@import url(b.svg);</style>'
    assert_same(read(written(tmp_path, "a.svg", svg_text(laid_out(), extra=extra))))


def test_pdf_page_and_scale(tmp_path):
    doubled = pdf_commands([moved(stroke, np.eye(2, 3) * 2) for stroke in laid_out()])
    note = b"\nBT /F 10 Tf 600 20 Td (SCALE 2:1) Tj ET"
    path = written(
        tmp_path,
        "a.pdf",
        pdf_bytes(b"0 0 m 9 9 l S", doubled + note, page_keys="/MediaBox [0 0 999 999]"),
    )
    assert_same(read(path, page=2), reach=0.005)
    with pytest.raises(ReadError, match="no page 3"):
        read(path, page=3)


def test_turned_pdf_page_with_rounded_coordinates(tmp_path):
    turned = [moved(stroke, np.array([[0, -1.0, 110], [1, 0, 0]])) for stroke in laid_out()]
    content = pdf_bytes(pdf_commands(turned, decimals=1), page_keys="/Rotate 90")
    assert_same(read(written(tmp_path, "a.pdf", content)), reach=0.06)


def nested_uses(levels):
    uses = "".join(
        f'<g id="n{n + 1}">' + f'<use href="#n{n}"/>' * 10 + "</g>" for n in range(levels)
    )
    return f'<svg><path id="n0" d="M0 0H9" stroke="black"/>{uses}</svg>'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"AC1032\0\0\0\0\0", "DWG file is damaged"),
        (b"\x89PNG\r\n\x1a\n", "picture is damaged"),
        (b"Dear customer,", "not a drawing"),
        (b"%PDF-1.4 and no more", "damaged"),
        (pdf_bytes(b"BI /W 1 /H 1 /BPC 8 /CS /G ID x EI"), "only images"),
        ("<svg><path", "damaged"),
        ("<svg><text>A note</text></svg>", "only texts"),
        ('<!DOCTYPE svg [<!ENTITY a SYSTEM "b.svg">]><svg>&a;</svg>', "entities"),
        ('<svg><g id="a"><use href="#a"/></g></svg>', "contain themselves"),
        (nested_uses(9), "limit"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_refusals_name_the_cause(tmp_path, content, cause):
    with pytest.raises(ReadError, match=cause):
        read(written(tmp_path, "a.dxf", content))


def test_a_file_that_is_missing_or_too_large(tmp_path):
    with pytest.raises(ReadError, match="cannot be opened"):
        read(tmp_path / "none.dxf")
    with pytest.raises(ReadError, match="larger than"):
        read(written(tmp_path, "a.dxf", bytes(MOST_BYTES + 1)))
    packed = pdf_bytes(zlib.compress(bytes(MOST_BYTES + 1), 1), stream_keys="/Filter /FlateDecode")
    with pytest.raises(ReadError, match="limit"):
        read(written(tmp_path, "a.pdf", packed))


@pytest.mark.parametrize(("inner", "cause"), [("LINE", "limit"), ("OUTER", "contain themselves")])
def test_blocks_are_counted_before_they_are_expanded(tmp_path, inner, cause):
    document = new_dxf()
    document.blocks.new("LINE").add_line((0, 0), (1, 1))
    document.blocks.new("OUTER").add_blockref(inner, (0, 0)).grid((999, 999), (1, 1))
    document.modelspace().add_blockref("OUTER", (0, 0))
    with pytest.raises(ReadError, match=cause):
        read(saved(document, tmp_path))


def test_a_cut_off_dxf_and_one_without_numbers(tmp_path):
    data = plain_dxf(tmp_path).read_bytes()
    with pytest.raises(ReadError, match="cut off"):
        read(written(tmp_path, "a.dxf", data[: data.rfind(b"AcDbLine")]))
    with pytest.raises(ReadError, match="not numbers"):
        read(plain_dxf(tmp_path, [*laid_out(), Stroke.line((0, 0), (math.nan, 1))]))


@pytest.mark.parametrize("form", ["dxf", "svg", "pdf"])
def test_a_mangled_file_is_read_or_clearly_refused(tmp_path, form):
    whole = {
        "dxf": plain_dxf(tmp_path).read_bytes(),
        "svg": svg_text(laid_out()).encode(),
        "pdf": pdf_bytes(pdf_commands(laid_out())),
    }[form]
    refused = 0
    for seed in range(30):
        random, data = np.random.default_rng(seed), bytearray(whole)
        for at in random.integers(len(data), size=1 + seed // 3):
            data[at : at + random.integers(30)] = random.choice([b"", b"9e9", b"\xff", b"-", b"\n"])
        try:
            assert np.isfinite(read(written(tmp_path, "a", bytes(data))).size).all()
        except ThreeViewError as error:
            assert str(error).endswith(".") and str(error).isprintable()
            refused += 1
    assert refused


def test_reading_can_be_cancelled(tmp_path):
    with pytest.raises(Cancelled):
        read_sheet(plain_dxf(tmp_path), Settings(), Clock(cancelled=lambda: True))


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("AM_Hidden", "hidden"),
        ("02_中心線", "centre lines"),
        ("Bemaßung", "dimensions"),
        ("Border (ISO)", "frame lines"),
        ("Main frame bracket", None),
        ("hatch_border", None),
        ("Visible (ISO)", None),
    ],
)
def test_layer_names(name, meaning):
    assert style_of_name(name) == meaning


def test_dash_patterns():
    patterns = [], [3, 0], [2], [2, 1], [8, 1, 1, 1]
    expected = ["visible", "visible", "hidden", "hidden", "centre lines"]
    assert [style_of_dashes(pattern) for pattern in patterns] == expected


def test_figures():
    texts = "Ø12,5 H7", "R3", "4x Ø6", "(20)", "30°", "M6", "1x45°"
    assert [stated_length(text) for text in texts] == [12.5, 3, 6, 20, None, None, None]
    assert [stated_scale(text) for text in ("M 1:2,5", "SCALE:2:1", "12:30")] == [0.4, 2, None]
