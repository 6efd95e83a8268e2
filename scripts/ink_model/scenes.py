"""Random pieces of drawings: views with their holes, dimensions, leaders, notes and tables."""

from __future__ import annotations

import math
import string
from random import choice, choices, randint, random, uniform

import numpy as np
import shapely
from canvas import SIDE, Canvas, arc, spread, way

AXES = np.eye(2)
WORDS = (
    "THRU ALL", "SECTION A-A", "SCALE 2 : 1", "DETAIL B", "A-A ( 1 : 1 )", "Material", "mm", "TYP",
    "Chamfer", "deep", "Date", "DRAWN BY", "Sheet 1 of 1", "ISO 2768-mK", "Top View", "REV",
    "All dimensions in mm", "Tolerances", "1/1", "14/06/19", "Ra 3.2", "A", "B", "C", "D", "E",
)  # fmt: skip


def scene() -> Canvas:
    """A patch with a few views, and what stands around them."""
    canvas = Canvas()
    cut = uniform(0.3, 0.7) * SIDE
    boxes = choice([[(0, SIDE)], [(0, cut), (cut, SIDE)]])
    axis = randint(0, 1)
    for start, stop in boxes:
        box = np.array([(start, 0), (stop, SIDE)])[:, :: 1 - 2 * axis]
        choice([_plan, _plan, _side, _side, _side, _turned, _table, _oblique])(canvas, box)
    for _ in range(randint(0, 2)):
        canvas.text(_words(), _anywhere(), _text_angle(), choice([1, 1, spread(0.6, 1.8)]))
    if random() < 0.15:  # a cutting line
        start, along = _anywhere(), choice(AXES)
        canvas.line([start, start + 400 * along], "centre")
        canvas.line([start, start + canvas.height * along], "edge", uniform(1, 2))
        canvas.line([start, start + 2.5 * canvas.height * along[::-1]], "thin")
        canvas.arrowhead(start, -along[::-1], uniform(1, 1.6))
        canvas.text(choice("ABC"), start + canvas.height * (2 * along[::-1] - 1.5 * along), 0, 1.4)
    if random() < 0.1:  # a logo
        corners = _anywhere() + np.random.randn(randint(5, 12), 2) * spread(8, 30)
        canvas.blot(corners, uniform(0.4, 1))
    for rings in canvas.faces if random() < 0.15 else ():
        canvas.tint(rings)
    if random() < 0.06:
        canvas.watermark(choice(WORDS))
    return canvas


def _anywhere() -> np.ndarray:
    return np.random.uniform(0, SIDE, 2)


def _text_angle() -> float:
    return choice([0, 0, 0, -math.pi / 2, uniform(-1.5, 1.5)])


def _number() -> str:
    text = f"{spread(0.3, 300):.{choice([0, 0, 0, 1, 1, 2, 2, 3])}f}"
    text = choice([text, text, text.lstrip("0") or "1", str(randint(1, 12))])
    return text.replace(".", choice("..,"))


def _figure() -> str:
    before = choice([""] * 8 + ["⌀", "⌀", "⌀", "⌀ ", "R", "R", "M", "4x ⌀", "2 X "])
    after = choice([""] * 12 + ["°", " ±0.1", "±0,05", " H7", " +- 1", " x 45°", "*", '"', " 1/2"])
    return choice(["{}"] * 15 + ["({})"]).format(before + _number() + after)


def _callout() -> str:
    forms = (
        "⌀{} THRU", "⌀ {} ↧ {}", "⌴ ⌀{} ↧{}", "⌵ ⌀ {} X 90°", "M{}x{} - 6H ↧ {}", "R{}", "⌀{}",
        "⌴⌀{}", "⌵⌀{}", "↧{}", "6 x ⌀{}", "R {}", "⌀{}",
    )  # fmt: skip
    return choice(forms).format(_number(), _number(), _number())


def _words() -> str:
    if random() < 0.08:
        return "".join(chr(randint(0x4E00, 0x9FA0)) for _ in range(randint(1, 6)))
    letters = choice([string.ascii_uppercase, string.ascii_lowercase, string.ascii_letters])
    made_up = ("".join(choices(letters, k=randint(1, 8))) for _ in range(randint(1, 3)))
    return choice([choice(WORDS), " ".join(made_up), _figure(), _callout()])


def _within(box: np.ndarray) -> np.ndarray:
    """A smaller box, which leaves room for dimensions or runs off the patch."""
    return box + np.ptp(box, axis=0) * np.random.uniform(-0.05, 0.36, (2, 2)) * [[1], [-1]]


def _outline(canvas: Canvas, box: np.ndarray, kind: str = "edge") -> shapely.Geometry:
    """Draw a box with steps and notches, and with round or chamfered corners."""
    shape, size = shapely.box(*box.ravel()), np.ptp(box, axis=0)
    for _ in range(randint(0, 3)):
        at = box[0] + size * choice([(random(), randint(0, 1)), (randint(0, 1), random())])
        half = size * np.random.uniform(0.03, 0.35, 2)
        notch = shapely.box(*(at - half), *(at + half))
        shape -= choice([notch, notch, notch, shapely.Point(at).buffer(half.min())])
    if random() < 0.5:
        radius, sides = min(spread(3, 40), size.min() / 5), choice([1, 8, 8])
        shape = shape.buffer(-radius, join_style="mitre").buffer(radius, sides)
    _draw(canvas, shape.boundary, kind)
    rings = shapely.get_rings(shapely.get_parts(shape))
    canvas.faces.append([shapely.get_coordinates(ring) for ring in rings])
    if random() < 0.2:  # a chamfer or a thin wall
        inner = shape.buffer(-canvas.pens["edge"] * spread(1.1, 6), join_style="mitre")
        _draw(canvas, inner.boundary, choice(["edge", "edge", "hidden"]))
    return shape


def _draw(canvas: Canvas, lines: shapely.Geometry | None, kind: str) -> None:
    for part in shapely.get_parts(lines):
        if len(points := shapely.get_coordinates(part)) > 1:
            for piece in [points] if len(points) > 12 else zip(points, points[1:]):
                canvas.line(piece, kind)


def _hatch(canvas: Canvas, shape: shapely.Geometry) -> None:
    along, pitch = way(choice([1, -1, 1, -1, 0.67]) * math.pi / 4), spread(4, 14)
    steps = np.arange(-SIDE, SIDE, pitch * canvas.pens["thin"])[:, None] * along[::-1] * (-1, 1)
    lines = shapely.linestrings(SIDE / 2 + steps[:, None] + SIDE * np.array([-along, along]))
    _draw(canvas, shapely.intersection(lines, shape), "thin")


def _hole(canvas: Canvas, centre: np.ndarray, radius: float) -> None:
    """A hole seen end-on, perhaps with a thread, a counterbore, centre marks and a leader."""
    canvas.line(arc(centre, radius), choice(["edge"] * 6 + ["hidden"]))
    for _ in range(choice([0, 0, 1, 1, 2])):
        radius = max(radius * spread(1.08, 2), radius + 1.2 * canvas.pens["edge"])
        kind = choice(["edge", "edge", "hidden", "thin"])
        canvas.line(arc(centre, radius, uniform(0, 6), 4.9 if kind == "thin" else math.tau), kind)
    if random() < 0.6:
        reach = choice([radius + canvas.height * uniform(0.2, 0.8)] * 3 + [canvas.height / 2])
        for along in AXES:
            kind = "centre" if reach > 0.6 * canvas.patterns["centre"][0] else "thin"
            canvas.line([centre - reach * along, centre + reach * along], kind)
    if random() < 0.4:
        _leader(canvas, centre, radius)


def _leader(canvas: Canvas, centre: np.ndarray, radius: float) -> None:
    angle = uniform(-1.4, 1.4)
    out, text = way(angle) * choice([-1, 1]), choice([_callout(), _callout(), _figure()])
    tip, width = centre + radius * out, canvas.width_of(text)
    knee = tip + out * canvas.height * uniform(2, 6)
    canvas.arrowhead(tip, -out)
    if random() < 0.4 and radius:  # across the circle
        canvas.line([tip, centre - (radius + 2 * canvas.head[0]) * out], "thin")
        canvas.arrowhead(centre - radius * out, out)
    canvas.line([tip, knee], "thin")
    angle = choice([0, 0, angle])
    onward, up = way(angle) * np.sign(out[0]), way(angle - math.pi / 2) * canvas.height
    if angle or random() < 0.6:
        canvas.line([knee, knee + onward * (width + 4)], "thin")
        middle = knee + onward * (width / 2 + 3) + up * uniform(0.6, 1)
    else:
        canvas.line([knee, knee + onward * canvas.height], "thin")
        middle = knee + onward * (width / 2 + 1.3 * canvas.height)
    canvas.text(text, middle, angle)
    if random() < 0.3:
        canvas.text(_callout(), middle - up * uniform(1.45, 1.9), angle)


def _dimension(canvas: Canvas, a: np.ndarray, b: np.ndarray, out: np.ndarray, far: float) -> None:
    """A dimension between two points, whose line lies `far` beyond the first."""
    ends = np.array([a + far * out, b + (far + (a - b) @ out) * out])
    length, height = math.dist(*ends), canvas.height
    if length < 4:
        return
    along, gap = (ends[1] - ends[0]) / length, choice([0, 0.4 * height])
    for start, end in zip((a, b), ends):
        canvas.line([start + gap * out, end + uniform(0.3, 0.7) * height * out], "thin")
    angle = (math.atan2(along[1], along[0]) + math.pi / 2 + 1e-6) % math.pi - math.pi / 2
    text, outside = _figure(), length < 2.5 * canvas.head[0] or random() < 0.1
    width, up = canvas.width_of(text), way(angle - math.pi / 2) * height
    for end, sign in zip(ends, (-1, 1)):
        if outside and random() < 0.1:
            canvas.blot(arc(end, canvas.head[0] / 6), canvas.shades["thin"])
        else:
            canvas.arrowhead(end, along * sign * (-1 if outside else 1))
    middle = ends.mean(0)
    ends = ends + np.outer((-1, 1), along) * 2 * canvas.head[0] * outside
    if width > length and random() < 0.7:
        middle = ends[1] + along * width / 2
        ends[1] += along * width
    if random() < 0.3 and length > width + 3 * canvas.head[0]:  # the figure breaks its line
        room = along * (abs(along[0]) * width / 2 + 0.8 * height)
        canvas.line([ends[0], middle - room], "thin")
        canvas.line([middle + room, ends[1]], "thin")
        canvas.text(text, middle)
        return
    canvas.line(ends, "thin")
    middle = middle + up * uniform(0.58, 1.1)
    canvas.text(text, middle, angle)
    for sign, lift in (("+", 0.95), ("-", 0)) if random() < 0.1 else ():
        beside = way(angle) * (width / 2 + canvas.width_of("+0.05", 0.7) / 2 + 0.8 * height)
        canvas.text(f"{sign}0.0{randint(0, 9)}", middle + beside + lift * up, angle, 0.7)


def _dimensions(canvas: Canvas, box: np.ndarray, places: list[np.ndarray]) -> None:
    for axis, side in ((0, 0), (0, 1), (1, 0), (1, 1)):
        out, far = AXES[1 - axis] * (2 * side - 1), 0.0
        corners = box.copy()
        corners[:, 1 - axis] = box[side, 1 - axis]
        for _ in range(choice([0, 1, 1, 2])):
            far += canvas.height * uniform(1.9, 3.2)
            inner = sorted(choices(places, k=randint(0, 2)), key=lambda point: point[axis])
            chain = [corners[0], *inner, corners[1]][: choice([2, 4])]
            for a, b in zip(chain, chain[1:]):
                _dimension(canvas, a, b, out, far + (corners[0] - a) @ out)


def _plan(canvas: Canvas, room: np.ndarray) -> None:
    """A plate with holes, slots and pockets."""
    box = _within(room)
    _outline(canvas, box)
    places = [np.random.uniform(*box) for _ in range(randint(1, 4))]
    radius = max(spread(3, 26), 1.3 * canvas.pens["edge"])
    for at in places:
        if random() < 0.75:
            _hole(canvas, at, radius)
            for step in range(1, choice([1, 1, 1, 4])):  # a row, which must not pass for text
                _hole(canvas, at + (3.2 * radius * step, 0), radius)
        else:
            slot = shapely.LineString([at, at + choice(AXES) * spread(8, 80)])
            slot = slot.buffer(radius, cap_style=choice(["round", "square"]))
            _draw(canvas, slot.boundary, choice(["edge", "edge", "hidden"]))
    _dimensions(canvas, box, places)


def _side(canvas: Canvas, room: np.ndarray) -> None:
    """A plate from the side, with its holes hidden or cut."""
    box, axis = _within(room), randint(0, 1)
    box[1, 1 - axis] = min(box[1, 1 - axis], box[0, 1 - axis] + spread(7, 300))
    shape, cut = _outline(canvas, box), random() < 0.25
    along, across, depth = AXES[axis], AXES[1 - axis], np.ptp(box[:, 1 - axis])
    places = []
    for share in np.arange(0.15, 0.95, uniform(0.18, 0.6)):
        at = box[0] + along * share * np.ptp(box[:, axis])
        places.append(at)
        radius, kind = spread(3, 22), "edge" if cut or random() < 0.2 else "hidden"
        wide, step, end = radius * spread(1.2, 2), depth * uniform(0.2, 0.6), depth * 0.75
        profile = choice([
            [(radius, 0), (radius, depth)],
            [(wide, 0), (wide, step), (radius, step), (radius, depth)],
            [(wide, 0), (radius, wide - radius), (radius, depth)],
            [(radius, 0), (radius, end), (0, end + choice([0, 0.6 * radius]))],
        ])  # fmt: skip
        halves = [at + np.array(profile) @ (sign * along, across) for sign in (1, -1)]
        for half in halves:
            _draw(canvas, shapely.LineString(half), kind)
        for a, b in zip(halves[0][1:-1], halves[1][1:-1]):
            canvas.line([a, b], kind)
        for sign in (1, -1) if random() < 0.25 else ():  # a thread
            start = at + sign * along * max(1.2 * radius, radius + 1.3 * canvas.pens["hidden"])
            canvas.line([start, start + across * choice([step, depth])], "thin" if cut else kind)
        if random() < 0.5:
            canvas.line([at - 8 * across, at + (depth + 8) * across], "centre")
        shape -= shapely.Polygon([*halves[0], *halves[1][::-1]]).buffer(0)
    if cut:
        _hatch(canvas, shape)
    for _ in range(0 if cut else randint(0, 2)):
        start = box[0] + across * depth * random()
        canvas.line([start, start + along * np.ptp(box[:, axis])], choice(["edge", "hidden"]))
    if random() < 0.3:
        _leader(canvas, box[randint(0, 1)], 0)
    _dimensions(canvas, box, places)


def _turned(canvas: Canvas, room: np.ndarray) -> None:
    """A round part from its end, with a bolt circle and an angle."""
    centre = np.random.uniform(*_within(room))
    radius = np.ptp(room, axis=0).min() * uniform(0.15, 0.6)
    _hole(canvas, centre, radius)
    canvas.faces.append([arc(centre, radius)])
    _hole(canvas, centre, radius * uniform(0.1, 0.5))
    if random() < 0.6:
        canvas.line(arc(centre, 0.75 * radius), choice(["centre", "centre", "hidden"]))
        for angle in np.arange(0, 6.2, math.tau / randint(3, 6)):
            _hole(canvas, centre + 0.75 * radius * way(angle), max(4, radius * 0.1))
    start, sweep, far = uniform(0, 6), uniform(0.5, 2), radius + 3 * canvas.height
    if random() < 0.5:
        canvas.line(arc(centre, far, start, sweep), "thin")
        for angle, sign in ((start, -1), (start + sweep, 1)):
            canvas.line([centre + radius * way(angle), centre + (far + 8) * way(angle)], "thin")
            turn = sign * (math.pi / 2 - canvas.head[0] / far / 2)
            canvas.arrowhead(centre + far * way(angle), way(angle + turn))
        middle = centre + (far + canvas.height) * way(start + sweep / 2)
        canvas.text(f"{randint(10, 120)}°", middle, _text_angle())
    else:
        ends = centre + radius * np.array([-way(start), way(start)])
        _dimension(canvas, *ends, way(start + math.pi / 2), choice([0, far]))


def _oblique(canvas: Canvas, room: np.ndarray) -> None:
    """Slanted edges with sharp corners, ellipses and teeth: what may pass for arrowheads."""
    box = _within(room)
    corners = np.random.uniform(*box, (randint(3, 6), 2))
    for shift in (0, spread(4, 60))[: randint(1, 2)]:
        _draw(canvas, shapely.LinearRing(corners + (0, shift)), choice(["edge"] * 3 + ["hidden"]))
    for _ in range(randint(1, 3)):
        ring = arc(np.zeros(2), spread(5, 70)) @ [way(uniform(-1, 1)), (0, uniform(0.4, 1))]
        canvas.line(ring + np.random.uniform(*box), choice(["edge", "edge", "hidden"]))
    if random() < 0.4:
        steps = np.arange(20)
        teeth = np.c_[steps * spread(4, 20), steps // randint(1, 2) % 2 * spread(5, 25)]
        canvas.line(box[0] + teeth[:, :: choice([1, -1])], "edge")
    side = corners[1] - corners[0]
    _dimension(canvas, *corners[:2], side[::-1] * (-1, 1) / np.hypot(*side), 3 * canvas.height)


def _table(canvas: Canvas, room: np.ndarray) -> None:
    """A title block, or a block of notes."""
    (left, top), (right, bottom) = room + [[8], [-8]]
    kind = choice(["edge", "thin", "thin", ""])
    while top < bottom:
        size, start = spread(0.45, 1.5), left
        height = max(size * canvas.height, 6.5) * uniform(1.4, 2.8)
        while start < right:
            text = _words()
            width = canvas.width_of(text, size)
            canvas.text(text, np.array([start + width / 2 + 4, top + height / 2]), 0, size)
            if kind:
                canvas.line([(start, top), (start, top + height)], kind)
            start += width + height * uniform(0.8, 4)
        if kind:
            canvas.line([(left, top), (right, top)], kind)
        top += height * choice([1, 1, 2])
