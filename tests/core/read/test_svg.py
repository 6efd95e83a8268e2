"""An SVG is read as a viewer shows it."""

import gzip
import math

import pytest
from saving import boxes, opened, svg, written

from three_view.core.errors import ReadError

LINE, BOX = '<path d="M10 20H50"/>', (10, 20, 50, 20)
OTHER = 'd="M10 90H50"'


@pytest.fixture
def sheet(tmp_path):
    return lambda *body, **head: opened(written(tmp_path, "a.svg", svg(*body, **head)))


@pytest.mark.parametrize(
    "unseen",
    [
        f'<g opacity="0"><path {OTHER}/></g>',
        f'<path {OTHER} stroke-opacity="0%"/>',
        f'<path {OTHER} stroke="rgb(0 0 0 / 0)"/>',
        f'<path {OTHER} stroke="#00000000"/>',
        f'<path {OTHER} stroke="white"/>',
        f'<path {OTHER} stroke-width="0"/>',
        f'<g color="#fff"><path {OTHER} stroke="currentColor"/></g>',
        f'<g style="display: none"><path {OTHER} display="inline"/></g>',
        f'<g visibility="hidden"><path {OTHER}/></g>',
        f'<path {OTHER} transform="translate(-60)"/>',
        f'<path {OTHER}/><rect y="80" width="70" height="20" fill="white" stroke="none"/>',
        f'<path {OTHER}/><path {OTHER} stroke="white" stroke-width="1"/>',
        f'<style>[data-old] {{ stroke: none !important }}</style><path data-old="" {OTHER} '
        'style="stroke: red"/>',
        f'<style>@media print {{ :root > .a {{ opacity: 0 }} }}</style><path class="a" {OTHER}/>'
        '<path d="M0 0H9" opacity="0"/>',
    ],
)
def test_what_does_not_show_is_left_out(sheet, unseen):
    found = sheet(LINE + unseen)
    assert boxes(found) == [BOX]
    assert found.set_aside or "none" in unseen


@pytest.mark.parametrize(
    "body",
    [
        '<clipPath id="c"><rect x="10" width="40" height="99"/></clipPath>'
        '<path d="M0 20H90" clip-path="url(#c)"/>',
        '<clipPath id="c" transform="scale(2)"><rect width="20" height="99"/></clipPath>'
        '<g transform="translate(10)" style="clip-path: url(\'#c\')"><path d="M-9 20H90"/></g>',
        '<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width=".5" height=".5"/>'
        '</clipPath><path d="M10 20H90M10 90H90" clip-path="url(#c)"/>',
        '<mask id="m"><rect width="99" height="99" fill="white"/>'
        '<rect x="50" width="99" height="99" fill="black"/></mask>'
        '<path d="M10 20H90" mask="url(#m)"/>',
        '<svg x="10" y="10" width="40" height="20" viewBox="0 0 4 2"><path d="M-5 1H9" '
        'stroke-width=".03"/></svg>',
        '<symbol id="s" viewBox="0 0 400 200"><path d="M0 100H400"/></symbol>'
        '<use href="#s" y="10" width="60" height="20"/>',
        '<defs><path id="p" d="M0 0H20"/></defs><use href="#p" x="5" y="10" transform="scale(2)"/>',
        '<path d="M30 0V40" style="transform: rotate(0.25turn); transform-origin: 30px 20px"/>',
        '<path d="M30 0V40" style="transform: rotate(90deg); transform-origin: center;'
        'transform-box: fill-box"/>',
        '<line x1="5%" x2="25%" y1="15pt" y2="10%"/>',
        '<style>svg { --ink: red } path { stroke: var(--ink, none) }</style><path d="M10 20H50" '
        'stroke="none"/>',
        f'<switch><g requiredExtensions="x"><path {OTHER}/></g>{LINE}<path {OTHER}/></switch>',
        f'<g visibility="hidden"><g visibility="visible">{LINE}</g></g>',
        f'<rect width="200" height="200" fill="#012" stroke="#012"/><g stroke="white">{LINE}</g>',
        f'<rect width="70" height="70" fill="#012" stroke="none"/><g stroke="white">{LINE}</g>',
        f'<g stroke="white">{LINE}</g>',
        f'{LINE}<rect x="25" y="17" width="9" height="5" fill="white" stroke="none"/>'
        '<text x="26" y="21" font-size="4">40</text>',
        '<path d="M10 20H50L oops"/>',
    ],
)
def test_each_way_to_place_clip_and_paint_a_line(sheet, body):
    assert boxes(sheet(body)) == [BOX]


def test_a_clipped_circle_stays_an_arc(sheet):
    (arc,) = sheet('<circle cy="50" r="20"/>').strokes
    assert (arc.kind, arc.radius, arc.sweep) == ("arc", 20, pytest.approx(math.pi))


@pytest.mark.parametrize(
    ("head", "before", "millimetres"),
    [
        ('style="width: 4in; height: 4in" viewBox="0 0 200 200"', "", 0.508),
        ('height="10cm" viewBox="0 0 200 200"', "", 0.5),
        (
            'width="9cm" height="6cm" viewBox="0 0 60 60" preserveAspectRatio="xMinYMin slice"',
            "",
            1.5,
        ),
        ('width="200" height="200"', "<!-- Generator: Adobe Illustrator 25 -->", 25.4 / 72),
        ('xmlns:inkscape="i" inkscape:version="0.48.4" width="200" height="200"', "", 25.4 / 90),
        ('xmlns:inkscape="i" inkscape:version="0.92.1" width="200" height="200"', "", 25.4 / 96),
    ],
)
def test_the_size_of_a_unit(sheet, head, before, millimetres):
    assert sheet(LINE, head=head, before=before).millimetres == pytest.approx(millimetres)


def test_a_page_that_stretches_its_content(sheet):
    head = 'width="100mm" height="200mm" viewBox="0 0 100 100" preserveAspectRatio="none"'
    found = sheet('<path d="M5 10V30"/>', head=head)
    assert found.strokes[0].length * found.millimetres == pytest.approx(40)
    assert boxes(found) == [(5, 10, 5, 30)]


def test_spans_make_lines_of_text(sheet):
    spans = '<tspan>SCALE</tspan> 1:<tspan x="27">2</tspan><tspan x="10" dy="1.2em">A</tspan>'
    turned = '<text transform="rotate(-90 50 50)" x="50" y="50" text-anchor="middle">84</text>'
    note, below, figure = sheet(
        f'{LINE}<text x="10" y="9" font-size="4">{spans}</text>{turned}'
    ).labels
    assert (note.text, below.text) == ("SCALE 1:2", "A")
    assert (figure.angle, figure.point[1]) == pytest.approx((math.pi / 2, -50))
    assert figure.width > 0


def test_entities_are_expanded_within_bounds(sheet):
    assert boxes(sheet('<path d="&d;"/>', before='<!DOCTYPE svg [<!ENTITY d "M10 20H50">]>')) == [
        BOX
    ]
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    with pytest.raises(ReadError, match="entities are expanded"):
        sheet("&e9;", before=f'<!DOCTYPE svg [<!ENTITY e0 "a">{levels}]>')


def test_a_clip_that_clips_itself_is_refused(sheet):
    with pytest.raises(ReadError, match="contain themselves"):
        sheet('<clipPath id="c" clip-path="url(#c)"/><path d="M0 0H9" clip-path="url(#c)"/>')


def test_a_compressed_svg(tmp_path):
    assert boxes(opened(written(tmp_path, "a.svgz", gzip.compress(svg(LINE).encode())))) == [BOX]


@pytest.mark.parametrize(
    "css",
    [
        "path:nth-of-type(2) { stroke: none }",
        "path ~ path { stroke: none } path:hover, path::after { stroke: none }",
        "path:nonsense { opacity: 0 } /* } */ path + path { stroke: none }",
        "@namespace i url(i); [i|label=old] { stroke: none }",
        "@media (max-width: 9px) { path { opacity: 0 } } path:last-child { stroke: none }",
        "@font-face { src: url(data:font/woff;base64,AA==) } path + path { STROKE: none }",
    ],
)
def test_selectors(sheet, css):
    body = f'<style>{css}</style>{LINE}<path xmlns:i="i" i:label="old" {OTHER}/>'
    assert boxes(sheet(body)) == [BOX]


def test_a_selector_that_would_backtrack_for_ever_is_refused(sheet, monkeypatch):
    monkeypatch.setattr("three_view.core.read.svg.css.MOST_SELECTOR_STEPS", 10_000)
    style = f"<style>a {'g ' * 14} path {{ opacity: 0 }}</style>"
    with pytest.raises(ReadError, match="style rules"):
        sheet(style + "<g>" * 30 + LINE + "</g>" * 30)
