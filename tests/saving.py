"""Small files for the tests of reading, and what is read from them."""

import numpy as np
import shapely
from sheets import pdf_bytes

from three_view.core.model.clock import Clock
from three_view.core.read import read_sheet
from three_view.core.settings import Settings
from three_view.core.strokes.measures import shapes_of

PAGE = 'width="200mm" height="200mm" viewBox="0 0 200 200"'


def written(folder, name, content):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def opened(path):
    return read_sheet(path, Settings(), Clock())


def svg(body, head=PAGE, before=""):
    """An SVG whose lines are black and unfilled unless they say otherwise."""
    pen = 'stroke="black" fill="none" stroke-width="0.3"'
    return f'{before}<svg xmlns="http://www.w3.org/2000/svg" {head} {pen}>{body}</svg>'


def pdf(content, page="", resources="", catalog="", objects=()):
    """A one-page PDF. Further objects are numbered from 5."""
    data = pdf_bytes(content.encode(), page_keys=page)
    data = data.replace(b"/Resources <<", f"/Resources <<{resources} ".encode())
    data = data.replace(b"/Type /Catalog", f"/Type /Catalog {catalog}".encode())
    more = "".join(f"{n} 0 obj\n{text}\nendobj\n" for n, text in enumerate(objects, 5))
    return data.replace(b"trailer", more.encode() + b"trailer")


def pdf_form(content, keys="/BBox [0 0 842 595]"):
    head = f"/Type /XObject /Subtype /Form {keys} /Length {len(content)}"
    return f"<<{head}>>\nstream\n{content}\nendstream"


def boxes(sheet):
    """Each stroke's left, low, right and high in the file's coordinates, in order."""
    places = (s.points @ sheet.to_file[:, :2].T + sheet.to_file[:, 2] for s in sheet.strokes)
    return sorted(tuple(np.r_[p.min(0), p.max(0)].round(2).tolist()) for p in places)


def assert_same_ink(found, expected, reach=0.02):
    """The strokes cover the same lines in each style, however they are pieced."""
    for hidden in (False, True):
        a, b = (
            shapely.multilinestrings(shapes_of([s for s in strokes if s.hidden == hidden]))
            for strokes in (found, expected)
        )
        assert a.buffer(reach).covers(b) and b.buffer(reach).covers(a), f"{hidden=}"
