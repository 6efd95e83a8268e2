"""Draw examples/housing.dxf: a dimensioned sheet with a section and callouts, no hidden lines."""

from __future__ import annotations

import math
from pathlib import Path

from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

Point = tuple[float, float]
PLAN, SECTION = (95.0, 140.0), (95.0, 42.0)  # where the bore's axis stands on the sheet
# The right half of what the section cuts, in (distance from the axis, height)
WALL = [
    (15, 0), (55, 0), (55, 12), (25, 12), (25, 34), (23, 36), (19, 36), (19, 26), (15, 26),
    (15, 12), (17, 12), (17, 8), (15, 8),
]  # fmt: skip
STYLE = {"dimtxt": 3.0, "dimasz": 3.0, "dimlfac": 1.0, "dimblk": "", "dimtsz": 0.0}


def _at(origin: Point, x: float, y: float) -> Point:
    return origin[0] + x, origin[1] + y


def _text(space: Modelspace, words: str, point: Point, height: float = 3.5) -> None:
    space.add_text(words, height=height).set_placement(point, align=TextEntityAlignment.CENTER)


def _dimension(space: Modelspace, a: Point, b: Point, base: Point, text: str = "<>") -> None:
    angle = 90 * (a[0] == b[0])
    space.add_linear_dim(base, a, b, angle=angle, text=text, override=STYLE).render()


def _callout(space: Modelspace, centre: Point, radius: float, bend: Point, words: str) -> None:
    share = radius / math.dist(centre, bend)
    tip = _at(centre, share * (bend[0] - centre[0]), share * (bend[1] - centre[1]))
    space.add_leader([tip, bend, _at(bend, 4, 0)], override=STYLE)
    space.add_mtext(words, {"char_height": 3.0}).set_location(_at(bend, 5, 1.5))


def _plan(space: Modelspace) -> None:
    bulge, corners = math.tan(math.pi / 8), []
    for x, y, dx, dy in (
        (55, 25, -10, 10),
        (-45, 35, -10, -10),
        (-55, -25, 10, -10),
        (45, -35, 10, 10),
    ):
        corners += [(*_at(PLAN, x, y), bulge), (*_at(PLAN, x + dx, y + dy), 0.0)]
    space.add_lwpolyline(corners, format="xyb", close=True)
    for radius in (15, 19, 23, 25):
        space.add_circle(PLAN, radius)
    for centre in (_at(PLAN, x, y) for x in (-44, 44) for y in (-24, 24)):
        space.add_circle(centre, 3.3)
        space.add_circle(centre, 5.5)
    for centre in (_at(PLAN, x, -10) for x in (-36, 36)):
        space.add_circle(centre, 2.1)
        space.add_arc(centre, 2.5, 100, 10, dxfattribs={"layer": "Threads"})
    _callout(space, _at(PLAN, 44, 24), 5.5, _at(PLAN, 66, 42), "4X ⌀6.6 THRU\\P⌴ ⌀11 ↧5")
    _callout(space, _at(PLAN, 36, -10), 2.1, _at(PLAN, 66, -22), "2X M5 ↧6\\PDRILL ⌀4.2 ↧8")
    space.add_line(_at(PLAN, -63, 0), _at(PLAN, 63, 0), dxfattribs={"linetype": "CENTER"})
    for x in (-63, 63):
        space.add_line(_at(PLAN, x, 0), _at(PLAN, x, 7))
        space.add_solid([_at(PLAN, x, 11), _at(PLAN, x - 1, 7), _at(PLAN, x + 1, 7)])
        _text(space, "A", _at(PLAN, x, 13), 5)
    _dimension(space, _at(PLAN, -55, 25), _at(PLAN, 55, 25), _at(PLAN, 0, 54))
    _dimension(space, _at(PLAN, -44, 24), _at(PLAN, 44, 24), _at(PLAN, 0, 44))
    _dimension(space, _at(PLAN, -45, -35), _at(PLAN, -45, 35), _at(PLAN, -73, 0))


def _section(space: Modelspace) -> None:
    for side in (-1, 1):
        wall = [_at(SECTION, side * radius, height) for radius, height in WALL]
        space.add_lwpolyline(wall, close=True)
        hatch = space.add_hatch()
        hatch.set_pattern_fill("ANSI31", scale=0.7)
        hatch.paths.add_polyline_path(wall)
    for radius, height in ((15, 0), (15, 8), (15, 12), (15, 26), (19, 36)):
        space.add_line(_at(SECTION, -radius, height), _at(SECTION, radius, height))
    space.add_line(_at(SECTION, 0, -4), _at(SECTION, 0, 40), dxfattribs={"linetype": "CENTER"})
    _dimension(space, _at(SECTION, -19, 36), _at(SECTION, 19, 36), _at(SECTION, 0, 44), "%%c<>")
    _dimension(space, _at(SECTION, -15, 0), _at(SECTION, 15, 0), _at(SECTION, 0, -10), "%%c<>")
    _dimension(space, _at(SECTION, 55, 0), _at(SECTION, 55, 12), _at(SECTION, 65, 0))
    _dimension(space, _at(SECTION, -23, 0), _at(SECTION, -23, 36), _at(SECTION, -73, 0))
    _text(space, "SECTION A-A", _at(SECTION, 0, -21), 4)


def main() -> None:
    """Write the file."""
    document = new("R2010", setup=["linetypes"], units=4)
    document.layers.add("Threads")
    space = document.modelspace()
    _plan(space)
    _section(space)
    space.add_lwpolyline([(8, 8), (222, 8), (222, 205), (8, 205)], close=True)
    space.add_lwpolyline([(162, 8), (162, 32), (222, 32)])
    for row, words in enumerate(("SCALE 1:1, IN MM", "THIRD ANGLE", "BEARING HOUSING")):
        space.add_line((162, 8 + 8 * row), (222, 8 + 8 * row))
        _text(space, words, (192, 10.5 + 8 * row), 3)
    document.saveas(Path(__file__).resolve().parent.parent / "examples" / "housing.dxf")


if __name__ == "__main__":
    main()
