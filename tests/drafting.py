"""A small drawing office for tests: build a part, draw it exactly, spoil the drawing.

    part = [box((0, 0, 0), (60, 40, 10)), -cylinder((20, 20, 0), Z, 5, 10)]
    drawing = drop(draw(part), "top", (25, 20))
    assert same_solid(reconstruct(drawing).solution(0).mesh, mesh_of(part))

The drawing is analytic and shares no method with the product's check. A line is wherever two
neighbouring rays meet the part differently. It holds lines and arcs only, so a round piece may meet
only planes along or square to its axis, and round pieces on the same axis.
"""

import math
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import ezdxf
import manifold3d
import numpy as np

from three_view.core.model.drawing import ACROSS, VIEWPOINTS, Drawing, View
from three_view.core.model.stroke import Stroke
from three_view.core.part import shapes

X, Y, Z = range(3)
AXES = np.eye(3)
THREE_VIEWS = ("front", "top", "right")
HAIR = 1e-6  # mm from a line to the rays on its two sides
STEP = 1e-2  # a jump in depth or in the normal that no smooth surface makes within a hair


@dataclass(frozen=True, eq=False)
class Piece:
    """A convex body, which joins the part or, negated, cuts it."""

    shape: shapes.Shape
    planes: list  # (normal, offset): inside where normal . p < offset
    # (centre, axis, (a, b, c)): inside where distance from the axis ** 2 < a + b h + c h ** 2
    round: tuple | None = None
    cut: bool = False

    def __neg__(self):
        return replace(self, cut=True)

    def quadrics(self):
        """Each surface as (A, b, c): inside where p A p + b p + c < 0."""
        found = [(np.zeros(3), normal, -offset) for normal, offset in self.planes]
        if self.round:
            centre, axis, (a, b, c) = self.round
            square, linear = np.where(AXES[axis], -c, 1.0), -b * AXES[axis]
            constant = square @ centre**2 - linear @ centre - a
            found.append((square, linear - 2 * square * centre, constant))
        return found


def box(low, high):
    low, high = np.array(low, float), np.array(high, float)
    planes = [*zip(AXES, high), *zip(-AXES, -low)]
    return Piece(shapes.Box(low, high), planes)


def ramp(corner, far, axis):
    """Half of the box from `corner` to `far`, square at `corner` and straight along `axis`."""
    corner, far = np.array(corner, float), np.array(far, float)
    u, v = (AXES[k] * (far - corner) for k in ACROSS[axis])
    slope = u / (u @ u) + v / (v @ v)
    ends = np.array([corner, corner + u, corner + v])
    shape = shapes.Polyhedron(np.vstack([ends, ends + AXES[axis] * (far - corner)]))
    walls = box(np.minimum(corner, far), np.maximum(corner, far)).planes
    return Piece(shape, [*walls, (slope, slope @ corner + 1)])


def cone(base, axis, radius, height, top_radius=0.0):
    """From the centre of its base along an axis; backwards if the height is negative."""
    base, slope = np.array(base, float), (top_radius - radius) / height
    low, high = sorted([base[axis], base[axis] + height])
    radii = (radius, top_radius)[:: 1 if height > 0 else -1]
    shape = shapes.Cone(_spin(base + AXES[axis] * height / 2, axis), *radii, abs(height))
    profile = (radius**2, 2 * radius * slope, slope**2)
    return Piece(shape, [(AXES[axis], high), (-AXES[axis], -low)], (base, axis, profile))


def cylinder(base, axis, radius, height):
    return cone(base, axis, radius, height, radius)


def dome(centre, axis, radius):
    """The half of a sphere that lies ahead along an axis."""
    centre = np.array(centre, float)
    shape = shapes.Sphere(_spin(centre, axis), radius, bottom=0.0)
    return Piece(shape, [(-AXES[axis], -centre[axis])], (centre, axis, (radius**2, 0.0, -1.0)))


def _spin(origin, axis):
    return shapes.Spin(origin, np.roll(AXES, -axis - 1, axis=0), segments=96)


def mesh_of(part):
    """The part's mesh, with true normals and the index of each triangle's piece."""
    steps = [shapes.Primitive("", "", "difference" if p.cut else "union", p.shape) for p in part]
    return shapes.evaluate(steps, shapes.snap_grid(100.0))


def same_solid(a, b, reach=0.002):
    """Whether all that only one of two meshes holds is a skin within `reach` of the diagonal."""
    a, b = (
        manifold3d.Manifold(manifold3d.Mesh64(m.vertices.copy(), m.triangles.astype(np.uint64)))
        for m in (a, b)
    )
    if a.is_empty() or b.is_empty():
        return False
    step = reach * math.dist(*np.reshape(b.bounding_box(), (2, 3)))
    for rest in (a - b, b - a):
        for shift in step * AXES:  # wear it down; only a lump survives all three directions
            rest ^= rest.translate(shift)
        if rest.volume() > step**3:
            return False
    return True


def random_part(seed):
    """A block with notches, ramps, holes and bosses: one body, with no edge that only touches."""
    rng = np.random.default_rng(seed)
    size = rng.integers(30, 70, 3).astype(float)
    part, taken = [box((0, 0, 0), size)], []
    for _ in range(40):
        kind, axis = rng.choice(["notch", "ramp", "hole", "blind", "boss"]), int(rng.integers(3))
        corner = rng.integers(0, 2, 3) * size
        far = np.round(size * rng.uniform(0.25, 0.75, 3))
        radius, length = rng.integers(3, 8), rng.integers(5, 14)
        base = np.where(AXES[axis], size, far)
        if kind == "ramp" or (kind == "notch" and rng.random() < 0.5):
            far[axis] = size[axis] - corner[axis]
        piece = {
            "notch": -box(np.minimum(corner, far), np.maximum(corner, far)),
            "ramp": -ramp(corner, far, axis),
            "hole": -cylinder(base, axis, radius, -size[axis]),
            "blind": -cylinder(base, axis, radius, -length),
            "boss": cylinder(base, axis, radius, length),
        }[kind]
        low, high = _bounds([piece])
        inside = np.delete((low > 2) & (high < size - 2), axis).all() or not piece.round
        if inside and all(((low > b + 2) | (high < a - 2)).any() for a, b in taken):
            part.append(piece)
            taken.append((low, high))
        if len(taken) == 2 + seed % 4:
            break
    return part


def _bounds(part):
    vertices = np.vstack([piece.shape.mesh(2.0**-30).vertices for piece in part])
    return vertices.min(0).round(6), vertices.max(0).round(6)


def draw(part, views=THREE_VIEWS):
    """The drawing of a part whose lowest corner is at the origin, as `write_dxf` lays it out."""
    size = _bounds([piece for piece in part if not piece.cut])[1]
    x, y = size[[X, Z]] + 0.4 * size.max()
    places = {
        "front": [[1, 0, 0], [0, 1, 0]],
        "top": [[1, 0, 0], [0, 1, y]],
        "right": [[1, 0, x], [0, 1, 0]],
        "left": [[-1, 0, size[X] - x], [0, 1, 0]],
    }
    drawn = (
        View.standard(name, _strokes(part, name, size), np.array(places[name], float))
        for name in views
    )
    return Drawing(tuple(drawn), size, 1.5e-5 * float(np.linalg.norm(size)))


def _candidates(part, axis):
    """The lines (normal, offset) and circles (centre, radius) that a view might show."""
    across = list(ACROSS[axis])
    planes = [plane for piece in part for plane in piece.planes]
    flats, circles = list(planes), []
    for centre, spin, (a, b, c) in (piece.round for piece in part if piece.round):
        levels = [offset * n[spin] - centre[spin] for n, offset in planes if abs(n[spin]) == 1]
        if spin == axis:
            squares = [a + b * h + c * h * h for h in levels]
            circles += [(*centre[across], math.sqrt(s)) for s in squares if s > HAIR]
        elif c < 0:
            circles.append((*centre[across], math.sqrt(a)))
        else:
            aside = AXES[3 - axis - spin]
            walls = [o * n[axis] - centre[axis] for n, o in planes if abs(n[axis]) == 1 and not c]
            for half in (math.sqrt(a - d * d) for d in [0, *walls] if d * d < a):
                for normal in (sign * aside - b / (2 * half) * AXES[spin] for sign in (1, -1)):
                    flats.append((normal, normal @ centre + half))
    for (n, offset), (m, other) in combinations(planes, 2):
        if n[axis] and m[axis]:
            flats.append((m[axis] * n - n[axis] * m, m[axis] * offset - n[axis] * other))
    lines = []
    for normal, offset in flats:
        if abs(normal[axis]) < 1e-12 and np.abs(normal).max() > 1e-12:
            line = np.r_[normal[across], offset] / np.linalg.norm(normal)
            lines.append(line * np.sign(line[:2] @ (1, math.pi)))
    return (np.unique(np.round(found, 12) + 0.0, axis=0) for found in (lines, circles))


def _strokes(part, name, size):
    axis, side = VIEWPOINTS[name]
    lines, circles = _candidates(part, axis)
    reach, strokes = 2 * size.max(), []
    for *normal, offset in lines:
        foot, along = offset * np.array(normal), np.array([normal[1], -normal[0]])
        with np.errstate(divide="ignore", invalid="ignore"):
            stops = list((lines[:, 2] - lines[:, :2] @ foot) / (lines[:, :2] @ along))
        for *centre, radius in circles:
            square = radius**2 - (np.dot(centre, normal) - offset) ** 2
            if square > -HAIR:
                half = math.sqrt(square) if square > HAIR else 0
                stops += [centre @ along - half, centre @ along + half]
        stops = _distinct([stop for stop in stops if abs(stop) < reach])
        points = foot + np.outer(stops[:-1] + 0.47 * np.diff(stops), along)
        for low, high, hidden in _runs(stops, _styles(part, axis, side, points, normal)):
            strokes.append(Stroke.line(foot + low * along, foot + high * along, hidden))
    for *centre, radius in circles:
        # Each other carrier meets it where the angle from some direction has a certain cosine.
        cuts = [(n, (offset - np.dot(n, centre)) / radius) for *n, offset in lines]
        for *other, second in circles:
            if apart := math.dist(centre, other):
                cosine = (radius**2 + apart**2 - second**2) / (2 * radius * apart)
                cuts.append((np.subtract(other, centre), cosine))
        angles = [
            (math.atan2(n[1], n[0]) + sign * math.acos(np.clip(round(cosine, 10), -1, 1)))
            % math.tau
            for n, cosine in cuts
            for sign in (1, -1)
            if abs(cosine) < 1 + HAIR
        ]
        stops = _distinct([0, *angles, math.tau])
        middles = stops[:-1] + 0.47 * np.diff(stops)
        normals = np.c_[np.cos(middles), np.sin(middles)]
        runs = _runs(stops, _styles(part, axis, side, centre + radius * normals, normals))
        if len(runs) > 1 and runs[0][::2] == (0, runs[-1][2]) and runs[-1][1] == stops[-1]:
            runs = [*runs[1:-1], (runs[-1][0], runs[0][1] + math.tau, runs[0][2])]
        strokes += [Stroke.arc(centre, radius, a, b - a, hidden) for a, b, hidden in runs]
    return tuple(strokes)


def _distinct(values):
    values = np.sort(values)
    return values[np.diff(values, prepend=-np.inf) > 10 * HAIR]


def _runs(stops, styles):
    """(from, to, hidden) for each run of one style."""
    turns = np.flatnonzero(np.diff(styles, prepend=0, append=0))
    return [(stops[a], stops[b], bool(styles[a] == 1)) for a, b in pairwise(turns) if styles[a]]


def _styles(part, axis, side, points, normals):
    """At each point of a view: 0 for no line, 1 for a hidden one, 2 for a visible one."""
    left, right = (
        _crossings(part, axis, side, points + s * np.array(normals)) for s in (HAIR, -HAIR)
    )
    differs = (np.abs(left - right) > STEP).any(2)
    return differs.any(1).astype(int) + differs[:, 0]


def _crossings(part, axis, side, points):
    """(rays, crossings, 4) the depth and the normal wherever a ray enters or leaves the part."""
    origins, ahead, never = np.insert(points, axis, 0, axis=1), -side * AXES[axis], 1e6
    surfaces = [surface for piece in part for surface in piece.quadrics()]
    square, linear, constant = (np.array(column) for column in zip(*surfaces))
    a, b = square[:, axis], linear @ ahead
    c = origins**2 @ square.T + origins @ linear.T + constant
    with np.errstate(divide="ignore", invalid="ignore"):
        root = np.sqrt(b * b - 4 * a * c)
        depths = np.c_[np.where(a, (-b - root) / (2 * a), -c / b), (-b + root) / (2 * a)]
    depths[~np.isfinite(depths)] = never
    order = np.argsort(depths, axis=1)
    depths, met = np.take_along_axis(depths, order, 1), order % len(surfaces)
    # Surfaces that coincide are passed in one step.
    gaps = np.diff(depths, axis=1, append=2 * never)
    probes = (depths + np.maximum(gaps / 2, 1e-9))[..., None]
    values = a * probes**2 + b * probes + c[:, None]
    inside, first = np.zeros(depths.shape, bool), 0
    for piece in part:
        own = values[..., first : (first := first + len(piece.quadrics()))]
        inside[(own < 0).all(2)] = not piece.cut
    normals = 2 * square[met] * (origins[:, None] + depths[..., None] * ahead) + linear[met]
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    outer = normals[..., :, None] * normals[..., None, :]  # the same for a normal and its reverse
    found = np.dstack([depths, outer.reshape(*depths.shape, 9)])
    crossed = np.diff(inside, axis=1, prepend=False)
    found[~crossed] = never
    return np.take_along_axis(found, np.argsort(~crossed, axis=1, kind="stable")[..., None], 1)


def distance(stroke, point):
    starts, steps = stroke.points[:-1], np.diff(stroke.points, axis=0)
    shares = (((point - starts) * steps).sum(1) / (steps**2).sum(1)).clip(0, 1)
    return np.linalg.norm(starts + shares[:, None] * steps - point, axis=1).min()


def edit(drawing, view, change):
    """The drawing with one view's strokes passed through a function."""
    views = (
        replace(v, strokes=tuple(change(v.strokes))) if v.name == view else v for v in drawing.views
    )
    return replace(drawing, views=tuple(views))


def _at(strokes, points):
    found = [[stroke for stroke in strokes if distance(stroke, point) < 0.05] for point in points]
    assert all(len(near) == 1 for near in found), f"not one stroke at each of {points}"
    return [near[0] for near in found]


def drop(drawing, view, *points):
    """Without the strokes through some points of a view."""
    return edit(drawing, view, lambda old: [s for s in old if s not in _at(old, points)])


def restyle(drawing, view, *points):
    """With the strokes through some points dashed for solid, or the reverse."""
    return edit(
        drawing,
        view,
        lambda old: [replace(s, hidden=s.hidden != (s in _at(old, points))) for s in old],
    )


def add(drawing, view, *strokes):
    return edit(drawing, view, lambda old: (*old, *strokes))


def write_dxf(drawing, path):
    """Save a drawing in mm, in third angle, and return the path."""
    document = ezdxf.new("R2010", units=4)
    document.linetypes.add("HIDDEN", [3.0, 2.0, -1.0])
    space = document.modelspace()
    for view in drawing.views:
        turn, shift = view.to_file[:, :2], view.to_file[:, 2]
        for stroke in view.strokes:
            style = {"linetype": "HIDDEN" if stroke.hidden else "Continuous"}
            points, centre = stroke.points @ turn.T + shift, turn @ stroke.centre + shift
            if stroke.kind == "line":
                space.add_line(*points.tolist(), dxfattribs=style)
            elif math.isclose(stroke.sweep, math.tau):
                space.add_circle(centre.tolist(), stroke.radius, dxfattribs=style)
            else:
                ends = (points[[0, -1]] - centre)[:: int(np.linalg.det(turn))]
                angles = np.degrees(np.arctan2(ends[:, 1], ends[:, 0])).tolist()
                space.add_arc(centre.tolist(), stroke.radius, *angles, dxfattribs=style)
    document.saveas(path)
    return path


def steps_of(part):
    return [shapes.Primitive("", "", "difference" if p.cut else "union", p.shape) for p in part]
