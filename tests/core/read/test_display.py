"""Lines in other forms, names that mislead, and all the odd ways of saving at once."""

import numpy as np
import pytest
import shapely
from saving import assert_same_ink, opened, pdf, pdf_form, svg, written
from sheets import add_strokes, assert_same, dashes_of, laid_out, new_dxf, read, rectangle, saved

from three_view.core.model.stroke import Stroke
from three_view.core.strokes.maps import moved

PLACE = np.array([[1.0, 0, 20], [0, 1, 20]])
FLIP = np.array([[1.0, 0, 0], [0, -1, 0]])
OLD_HOLE = Stroke.arc((35, 95), 3)


def strokes():
    return [moved(stroke, PLACE) for stroke in laid_out()]


def path_data(*chains):
    return " ".join("M" + " ".join(f"{x:.4f},{y:.4f}" for x, y in chain) for chain in chains)


def svg_lines(lines):
    dashes = {False: "none", True: "2 1"}
    return "".join(
        f'<path d="{path_data(s.points)}" stroke-dasharray="{dashes[s.hidden]}"/>' for s in lines
    )


def svg_areas(areas):
    rings = ([ring.coords for ring in shapely.get_rings(area)] for area in areas)
    paths = "".join(f'<path d="{path_data(*each)}"/>' for each in rings)
    return f'<g stroke="none" fill="black" fill-rule="evenodd">{paths}</g>'


def svg_slivers(lines, cap="flat"):
    tracks = (shapely.LineString(stroke.points.round(9)) for stroke in lines)
    return svg_areas(track.buffer(0.15, cap_style=cap, join_style="mitre") for track in tracks)


def from_svg(folder, body):
    sheet = opened(written(folder, "a.svg", svg(body)))
    return [moved(stroke, FLIP) for stroke in sheet.strokes]


def split(lines):
    return [s for s in lines if not s.hidden], [s for s in lines if s.hidden]


@pytest.mark.parametrize("cap", ["flat", "round"])
def test_thin_fills_are_lines_and_dashes(tmp_path, cap):
    solid, hidden = split(strokes())
    dashes = [dash for stroke in hidden for dash in dashes_of(stroke)]
    for body in svg_slivers(solid + dashes, cap), svg_lines(solid) + svg_slivers(dashes, cap):
        assert_same(read(from_svg(tmp_path, body)), reach=0.02)


def test_outlines_merged_into_one_shape(tmp_path):
    solid, hidden = split(strokes())
    lines = shapely.union_all([shapely.LineString(s.points.round(9)) for s in solid])
    areas = shapely.get_parts(shapely.line_merge(lines).buffer(0.15, join_style="mitre"))
    assert_same_ink(from_svg(tmp_path, svg_areas(areas) + svg_lines(hidden)), strokes())


def test_arrowheads_and_letters_stay_fills(tmp_path):
    letters = [shapely.box(20 + n, 5, 20.3 + n, 8) for n in range(12)]
    arrow = shapely.Polygon([(5, 5), (8, 4.5), (8, 5.5)])
    found = from_svg(tmp_path, svg_lines(strokes()) + svg_areas([arrow, *letters]))
    assert len(found) == len(strokes())


def test_views_that_are_only_filled(tmp_path):
    views = [shapely.box(10, 10, 70, 40), shapely.box(10, 60, 70, 80)]
    assert [stroke.length for stroke in from_svg(tmp_path, svg_areas(views))] == [180, 160]


@pytest.mark.parametrize(
    "dot",
    ['<path d="M{} {}h0" stroke-linecap="round"/>', '<circle cx="{}" cy="{}" r=".15" {}/>'],
)
def test_dots_are_hidden_lines(tmp_path, dot):
    solid, hidden = split(strokes())
    places = [
        point.coords[0]
        for stroke in hidden
        for point in shapely.line_interpolate_point(
            shapely.LineString(stroke.points),
            np.linspace(0, 1, round(stroke.length)),
            normalized=True,
        )
    ]
    dots = "".join(dot.format(*place, 'fill="black" stroke="none"') for place in places)
    assert_same_ink(from_svg(tmp_path, svg_lines(solid) + dots), strokes())


def test_a_name_never_discards_a_view_but_still_tells_clutter(tmp_path):
    side = [stroke for stroke in strokes() if stroke.points[0, 0] > 100]
    rest = [stroke for stroke in strokes() if stroke.points[0, 0] < 100]
    clutter = f'<g id="Border">{svg_lines(rectangle(5, 5, 195, 195))}</g>'
    clutter += f'<g id="axes">{svg_lines([Stroke.line((15, 40), (150, 40))])}</g>'
    for other in "Frame 1", "Part":
        views = f'<g id="{other}">{svg_lines(rest)}</g><g id="Frame 2">{svg_lines(side)}</g>'
        assert_same_ink(from_svg(tmp_path, views + clutter), strokes())
    document = new_dxf()
    add_strokes(document.modelspace(), rectangle(0, 0, 9, 9), {"layer": "Frame"})
    assert "'frame' is named like frame lines" in opened(saved(document, tmp_path)).notes[0]


def odd_svg(folder, random):
    ways = [
        lambda body: f'<g opacity="0">{svg_lines([OLD_HOLE])}</g>{body}',
        lambda body: f'<g transform="translate(-300)">{svg_lines([OLD_HOLE])}</g>{body}',
        lambda body: (
            f'{svg_lines([OLD_HOLE])}<path d="M9 9H150V150H9" fill="#fff" stroke="none"/>{body}'
        ),
        lambda body: f'<g id="axes_1">{body}</g>',
        lambda body: (
            f'<symbol id="s" viewBox="0 0 200 200">{body}</symbol>'
            '<use href="#s" width="400" height="400" transform="scale(.5)"/>'
        ),
        lambda body: f'<g transform="rotate(30)"><svg transform="rotate(-30)">{body}</svg></g>',
        lambda body: (
            '<clipPath id="c"><rect width="160" height="160"/></clipPath>'
            f'<g clip-path="url(#c)"><circle cx="180" cy="30" r="5"/>{body}</g>'
        ),
    ]
    solid, hidden = split(strokes())
    body = random.choice([svg_lines, svg_slivers])(solid) + svg_lines(hidden)
    for way in random.permutation(ways)[:4]:
        body = way(body)
    return from_svg(folder, body)


def odd_pdf(folder, random):
    def lines(chosen):
        chains = ([f"{x:.4f} {y:.4f}" for x, y in s.points] for s in chosen)
        return "".join(
            f"[{'2 1' * s.hidden}] 0 d {first} m {' l '.join(rest)} l S\n"
            for s, (first, *rest) in zip(chosen, chains)
        )

    objects = ["<</Type /OCG /Name (Old)>>"]

    def form(body):
        objects.append(pdf_form(body, "/BBox [0 0 300 300] /Matrix [.5 0 0 .5 0 0]"))
        return f"q 2 0 0 2 0 0 cm /F{4 + len(objects)} Do Q "

    ways = [
        form,
        form,
        lambda body: f"{body} /OC /L BDC {lines([OLD_HOLE])} EMC ",
        lambda body: f"{lines([OLD_HOLE])} 1 g 9 9 150 150 re f {body}",
        lambda body: f"q 0 0 160 160 re W n 170 9 m 190 9 l S {body} Q ",
        lambda body: f"-50 9 m -9 9 l S {body}",
    ]
    body = lines(strokes())
    for way in random.permutation(ways)[:4]:
        body = way(body)
    names = " ".join(f"/F{n} {n} 0 R" for n in range(6, 5 + len(objects)))
    parts = {
        "resources": f"/Properties <</L 5 0 R>> /XObject <<{names}>>",
        "catalog": "/OCProperties <</OCGs [5 0 R] /D <</OFF [5 0 R]>> >>",
    }
    return opened(written(folder, "a.pdf", pdf(body, objects=objects, **parts))).strokes


def odd_dxf(folder, random):
    document = new_dxf()
    in_block, on_paper, wiped, named, debris = random.random(5) < 0.5
    home = space = document.paperspace() if on_paper else document.modelspace()
    if on_paper:
        document.modelspace().add_circle((0, 0), 0.01)
    if in_block:
        space = document.blocks.new("B", base_point=(500, 9))
        home.add_blockref("B", (500, 9))
    if wiped:
        add_strokes(space, [OLD_HOLE])
        space.add_wipeout([(9, 9), (150, 150)])
    add_strokes(space, strokes(), {"layer": "Construction" if named else "0"})
    if debris:
        space.add_spline()
        space.add_arc((20, 20), 9, 45, 45)
    return opened(saved(document, folder)).strokes


@pytest.mark.parametrize("save", [odd_svg, odd_pdf, odd_dxf])
@pytest.mark.parametrize("seed", range(8))
def test_any_mixture_of_forms_reads_the_same(tmp_path, save, seed):
    assert_same_ink(save(tmp_path, np.random.default_rng(seed)), strokes())
