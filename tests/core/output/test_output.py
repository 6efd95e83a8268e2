from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from drafting import Z, add, box, cylinder, draw, drop, mesh_of, restyle, write_dxf
from PIL import Image
from sheets import assert_same, laid_out, pdf_bytes, pdf_commands, read, svg_text

from three_view.core.compare.lines import check
from three_view.core.errors import ThreeViewError
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.stroke import Stroke
from three_view.core.output import write_corrected, write_preview
from three_view.core.output.canvas import Canvas

PART = [
    box((0, 0, 0), (60, 40, 30)),
    -box((2, 0, 0), (60, 40, 28)),
    -cylinder((30, 20, 28), Z, 5, 2),
    -cylinder((60, 12, 28), Z, 6, 2),
]
MESH = mesh_of(PART)


def spoilt():
    drawing = drop(drop(draw(PART), "top", (35, 20), (54, 12)), "front", (25, 29))
    drawing = add(drawing, "front", Stroke.line((2, 12), (0, 3)))
    return restyle(drawing, "right", (20, 28))


def findings(drawing, thickness=2):
    result = check(MESH, drawing, Conventions(thickness=thickness), Clock())
    return result.faults, result.omissions


def test_each_kind_of_change_has_its_layer_in_the_files_coordinates(tmp_path):
    drawing = read(write_dxf(spoilt(), tmp_path / "in.dxf"))
    write_corrected(drawing, *findings(drawing), tmp_path / "out.dxf")
    document = ezdxf.readfile(tmp_path / "out.dxf")
    layers = document.modelspace().groupby("layer")
    assert {
        name: sorted(e.dxftype() for e in layers[name])
        for name in layers.keys() - {"VISIBLE", "HIDDEN"}
    } == {
        "ADDED": ["ARC", "CIRCLE"],
        "REMOVED": ["LINE"],
        "RESTYLED": ["LINE"],
        "RESTORED": ["LINE"],
    }
    assert document.layers.get("REMOVED").is_frozen()
    circle = next(entity for entity in layers["ADDED"] if entity.dxftype() == "CIRCLE")
    assert (*circle.dxf.center.vec2, circle.dxf.radius) == pytest.approx((30, 74, 5), abs=1e-3)


def on_one_spot(drawing):
    return replace(drawing, views=tuple(replace(v, to_file=np.eye(2, 3)) for v in drawing.views))


def in_inches(drawing):
    views = tuple(replace(view, to_file=view.to_file / 25.4) for view in drawing.views)
    return replace(drawing, views=views, unit="in")


def at_half_size(drawing):
    views = tuple(replace(view, to_file=view.to_file / 2) for view in drawing.views)
    return replace(drawing, views=views, scale=0.5)


@pytest.mark.parametrize("form", [replace, on_one_spot, in_inches, at_half_size])
def test_the_corrected_drawing_reads_back_clean(form, tmp_path):
    drawing = form(spoilt())
    write_corrected(drawing, *findings(drawing), tmp_path / "out.dxf")
    again = read(tmp_path / "out.dxf")
    assert findings(again, thickness=0) == ((), ())
    assert sum(len(v.strokes) for v in again.views) == sum(len(v.strokes) for v in draw(PART).views)


@pytest.mark.parametrize("form", ["svg in mm", "svg in tenths", "pdf"])
def test_the_corrected_copy_of_a_page_is_upright_and_true_to_size(form, tmp_path):
    in_mm = 'width="2000mm" height="2000mm" viewBox="0 0 2000 2000"'
    content = {
        "svg in mm": svg_text(laid_out(), in_mm).encode(),
        "svg in tenths": svg_text(laid_out()).encode(),
        "pdf": pdf_bytes(pdf_commands(laid_out())),
    }[form]
    (tmp_path / "page").write_bytes(content)
    drawing = read(tmp_path / "page")
    write_corrected(drawing, (), (), tmp_path / "out.dxf")
    assert_same(read(tmp_path / "out.dxf"), drawing)


def pixels(path):
    with Image.open(path, formats=["PNG"]) as image:
        return np.asarray(image)


def strong_colours(picture):
    colours, counts = np.unique(picture[np.ptp(picture, axis=2) > 120], axis=0, return_counts=True)
    return len(colours[counts > 35])


def test_the_preview_colours_each_kind_of_fault_and_shades_the_solid(tmp_path):
    write_preview(spoilt(), MESH, *findings(spoilt()), tmp_path / "faulty.png")
    write_preview(draw(PART), None, (), (), tmp_path / "bare.png")
    faulty, bare = pixels(tmp_path / "faulty.png"), pixels(tmp_path / "bare.png")
    assert strong_colours(faulty) >= 4
    assert strong_colours(bare) == 0
    assert (faulty != bare).any(2)[:, 900:].mean() > 0.1


def test_the_solid_is_turned_to_the_side_that_has_its_features(tmp_path):
    plate = box((0, 0, 0), (60, 40, 10))
    for name, part in (("plain", [plate]), ("cut", [plate, -cylinder((30, 20, 0), Z, 15, 4)])):
        write_preview(draw(part), mesh_of(part), (), (), tmp_path / f"{name}.png")
    assert (pixels(tmp_path / "plain.png") != pixels(tmp_path / "cut.png"))[:, 900:].mean() > 0.1


def test_an_unwritable_path_is_named(tmp_path):
    with pytest.raises(ThreeViewError, match=r"out\.dxf cannot be written"):
        write_corrected(draw(PART), (), (), tmp_path / "nowhere" / "out.dxf")
    with pytest.raises(ThreeViewError, match=r"out\.png cannot be written"):
        write_preview(draw(PART), MESH, (), (), tmp_path / "nowhere" / "out.png")


def test_text_is_placed_turned_and_cut_at_the_canvas_edge():
    def inked(text, place, **how):
        canvas = Canvas(200, 200, (255, 255, 255))
        canvas.text(text, np.array(place), 20, (0, 0, 0), **how)
        y, x = np.nonzero(canvas.pixels[..., 0] < 128)
        return np.array([x.min(), y.min(), x.max() + 1, y.max() + 1])

    left, low, right, high = inked("HH", (50, 60))
    assert (left, low, high) == pytest.approx((52, 60, 80), abs=2)
    half = (right - left) / 2
    turned = inked("HH", (50, 60), angle=np.pi / 2, centred=True)
    assert turned == pytest.approx((40, 60 - half, 60, 60 + half), abs=1.5)
    assert (inked("⌀8", (0, 0)) == inked("dia 8", (0, 0))).all()
    assert inked("HHHH", (190, 190))[2:].max() == 200
