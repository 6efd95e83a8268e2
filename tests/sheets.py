"""Sheets for the tests of reading and layout: one small part, saved in many ways."""

import math
from dataclasses import replace
from functools import cache

import ezdxf
import numpy as np
from drafting import X, Y, Z, _strokes, box, cylinder

from three_view.core.evidence.views import arrange
from three_view.core.model.clock import Clock
from three_view.core.model.drawing import Drawing, View
from three_view.core.model.stroke import Stroke
from three_view.core.read import Sheet, read_sheet
from three_view.core.settings import Settings
from three_view.core.strokes.maps import moved

# An angle bracket with nothing symmetrical about it, so that no wrong reading can pass
BRACKET = (
    box((0, 0, 0), (60, 40, 10)),
    box((0, 30, 0), (44, 40, 34)),
    -cylinder((45, 14, 0), Z, 6, 10),
    -cylinder((20, 34, 22), Y, 5, 6),
    -cylinder((0, 12, 5), X, 3, 16),
)
# view -> the (2, 3) map from its (u, v) to the sheet
THIRD = {
    "front": [[1, 0, 0], [0, 1, 0]],
    "top": [[1, 0, 0], [0, 1, 60]],
    "right": [[1, 0, 85], [0, 1, 0]],
}


@cache
def bracket(*views):
    size = np.array([60.0, 40, 34])
    drawn = (View.standard(name, _strokes(list(BRACKET), name, size)) for name in views or THIRD)
    return Drawing(tuple(drawn), size, 1e-3)


def laid_out(places=THIRD, drawing=None):
    """The strokes of the views, each at its place on the sheet."""
    drawing = drawing or bracket(*places)
    return [moved(s, np.array(places[v.name], float)) for v in drawing.views for s in v.strokes]


def sheet_of(strokes, **fields):
    fields = {"widths": np.zeros(len(strokes)), "unit": "mm", **fields}
    return Sheet(tuple(strokes), **fields)


def readings(*sources, **settings):
    """The drawings in files, sheets or lists of strokes."""
    settings = Settings(**settings)
    sheets = [sheet_of(s) if isinstance(s, list) else s for s in sources]
    sheets = [s if isinstance(s, Sheet) else read_sheet(s, settings, Clock()) for s in sheets]
    return arrange(sheets, settings, Clock())


def read(*sources, **settings):
    return readings(*sources, **settings)[0]


def assert_same(found, expected=None, reach=1e-3):
    """The drawings have the same views of the same whole strokes."""
    expected = expected or bracket()
    assert np.abs(found.size - expected.size).max() < reach, found.size
    assert {view.name for view in found.views} == {view.name for view in expected.views}
    for view in found.views:
        (other,) = (v for v in expected.views if v.name == view.name)
        a, b = (np.array([_marks(stroke) for stroke in v.strokes]) for v in (view, other))
        assert len(a) == len(b), view.name
        apart = np.abs(a[:, None] - b).max(2)
        assert max(apart.min(0).max(), apart.min(1).max()) < reach, view.name


def _marks(stroke):
    rising = np.prod(stroke.points[-1] - stroke.points[0]) > 1 and stroke.kind == "line"
    kinds = [stroke.hidden, stroke.kind == "curve", rising]
    return [*stroke.bounds.ravel(), *stroke.centre, stroke.radius, *np.multiply(kinds, 100)]


def part_of(stroke, start, end):
    """A piece of a line or arc, between two shares of its length."""
    if stroke.kind == "arc":
        first, sweep = stroke.start + start * stroke.sweep, (end - start) * stroke.sweep
        return Stroke.arc(stroke.centre, stroke.radius, first, sweep, stroke.hidden)
    a, b = stroke.points
    return Stroke.line(a + start * (b - a), a + end * (b - a), stroke.hidden)


def dashes_of(stroke, pattern=(2, 1)):
    """Solid pieces in a pattern of dash and gap lengths, stretched to end on a whole dash."""
    repeats = max(1, round((stroke.length - pattern[0]) / sum(pattern)))
    marks = np.cumsum([0, *pattern * repeats, pattern[0]])
    spans = (marks / marks[-1]).reshape(-1, 2)
    return [replace(part_of(stroke, a, b), hidden=False) for a, b in spans]


def polygon(*corners):
    return [Stroke.line(a, b) for a, b in zip(corners, [*corners[1:], corners[0]])]


def rectangle(left, bottom, right, top):
    return polygon((left, bottom), (right, bottom), (right, top), (left, top))


def new_dxf(version="R2010", units=4):
    document = ezdxf.new(version, units=units)
    document.linetypes.add("KURZ", [3.0, 2.0, -1.0])
    document.linetypes.add("LANG-KURZ", [9.0, 6.0, -1.0, 1.0, -1.0])
    return document


def add_strokes(space, strokes, visible=None, hidden=None):
    for stroke in strokes:
        about = (hidden or {"linetype": "KURZ"}) if stroke.hidden else (visible or {})
        if stroke.kind == "line":
            space.add_line(*stroke.points.tolist(), dxfattribs=about)
        elif stroke.sweep == math.tau:
            space.add_circle(stroke.centre, stroke.radius, dxfattribs=about)
        else:
            angles = np.degrees([stroke.start, stroke.start + stroke.sweep]).tolist()
            space.add_arc(stroke.centre, stroke.radius, *angles, dxfattribs=about)


def saved(document, folder, name="part.dxf", **options):
    document.saveas(folder / name, **options)
    return folder / name


def plain_dxf(folder, strokes=None, name="part.dxf", units=4, **options):
    document = new_dxf(units=units)
    add_strokes(document.modelspace(), strokes or laid_out())
    return saved(document, folder, name, **options)


def beziers(arc):
    """(n, 4, 2) the cubics that stand for an arc."""
    count = math.ceil(arc.sweep / (math.pi / 2) - 1e-9)
    angles = arc.start + np.linspace(0, arc.sweep, count + 1)
    ends = arc.centre + arc.radius * np.c_[np.cos(angles), np.sin(angles)]
    arms = (
        4
        / 3
        * math.tan(arc.sweep / count / 4)
        * arc.radius
        * np.c_[-np.sin(angles), np.cos(angles)]
    )
    return np.stack([ends[:-1], (ends + arms)[:-1], (ends - arms)[1:], ends[1:]], axis=1)


def svg_text(strokes, head='width="200mm" height="200mm" viewBox="0 0 2000 2000"', extra=""):
    """An SVG in tenths of a millimetre, styled by a style sheet."""
    groups = {False: [], True: []}
    for stroke in strokes:
        (x, y), (u, v) = stroke.points[[0, -1]]
        if stroke.kind == "line":
            shape = f'<line x1="{x}" y1="{y}" x2="{u}" y2="{v}"/>'
        elif stroke.sweep == math.tau:
            shape = '<circle cx="{}" cy="{}" r="{}"/>'.format(*stroke.centre, stroke.radius)
        else:
            size, large = f"{stroke.radius} {stroke.radius}", int(stroke.sweep > math.pi)
            shape = f'<path d="M {x} {y} A {size} 0 {large} 1 {u} {v}"/>'
        groups[stroke.hidden].append(shape)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {head}>'
        "<style>/* pens */ g { stroke: black; fill: none } g.b * { stroke-dasharray: 2, 1 }</style>"
        f'<g transform="translate(100 1500) scale(10 -10)">{"".join(groups[False])}'
        f'<g class="b">{"".join(groups[True])}</g></g>{extra}</svg>'
    )


def pdf_commands(strokes, decimals=4):
    """The strokes as a page's content, in points."""
    commands = []
    for stroke in strokes:
        parts = beziers(stroke) if stroke.kind == "arc" else stroke.points[None]
        parts = (parts * 72 / 25.4 + 50).round(decimals)
        steps = [" ".join(map(str, p[1:].ravel())) + (" c" if len(p) == 4 else " l") for p in parts]
        dashes = "[4 2]" if stroke.hidden else "[]"
        commands.append("{} 0 d {} {} m {} S".format(dashes, *parts[0, 0], " ".join(steps)))
    return "\n".join(commands).encode()


def pdf_bytes(*pages, page_keys="", stream_keys=""):
    """A PDF with one page for each content stream."""
    kids = " ".join(f"{3 + 2 * n} 0 R" for n in range(len(pages)))
    font = "/Resources <</Font <</F <</Type /Font /Subtype /Type1 /BaseFont /Helvetica>> >> >>"
    objects = [
        b"<</Type /Catalog /Pages 2 0 R>>",
        f"<</Type /Pages /Kids [{kids}] /Count {len(pages)}>>".encode(),
    ]
    for n, content in enumerate(pages):
        page = f"/Parent 2 0 R /MediaBox [0 0 842 595] /Contents {4 + 2 * n} 0 R {font} {page_keys}"
        head = f"<</Length {len(content)} {stream_keys}>>\nstream\n".encode()
        objects += [f"<</Type /Page {page}>>".encode(), head + content + b"\nendstream"]
    body = b"".join(b"%d 0 obj\n%s\nendobj\n" % (n + 1, o) for n, o in enumerate(objects))
    return b"%PDF-1.4\n" + body + b"trailer\n<</Root 1 0 R>>\n%%EOF\n"
