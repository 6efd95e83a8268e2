"""Say where each miss of a scored suite has its cause, by asking the true solid.

    python scripts/diagnose.py CORPUS SUITE RESULTS

CORPUS has SUITE/, answers/SUITE.json and solids/. RESULTS has the STLs and their score.json. The
true solid is turned to fit each reading of its sheet, and compared with it as a found one is.

    refused       the sheet has no reading
    does not fit  the true solid has another box than the views: the views or the scale are wrong
    costs more    than the found solid: the roles of the strokes or the cost are wrong
    costs same    the sheet has evidence that is not used, or does not determine the part
    costs less    the search never offered it
"""

from __future__ import annotations

import argparse
import json
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations, product
from pathlib import Path

import numpy as np
from manifold3d import ManifoldError

from three_view.core.compare.comparison import Comparison, compare
from three_view.core.compare.lines import Edges, NotClosed
from three_view.core.errors import ThreeViewError
from three_view.core.evidence.tracing import Tracing
from three_view.core.geometry.arrays import Floats, components, cross, dot, unit
from three_view.core.geometry.mesh import Mesh
from three_view.core.model.clock import Clock
from three_view.core.model.conventions import Conventions
from three_view.core.model.drawing import Drawing
from three_view.core.model.tolerances import SAME_FACE
from three_view.core.part.shapes import FreeForm, Primitive, Stack
from three_view.core.search.reading import readings_of
from three_view.core.settings import Settings

BOX_ERROR = 0.01  # of the diagonal, by which a solid's box may differ from the views'
SAME_COST = 0.004  # two meshes of one solid differ by about this
TURNS = [np.eye(3)[[*p]] * s for p in permutations(range(3)) for s in product((1, -1), repeat=3)]
TURNS = [turn for turn in TURNS if np.linalg.det(turn) > 0]
WAVES = np.random.default_rng(0).normal(0, 6, (3, 24))  # whose sums over edges tell poses apart


def read_mesh(path: Path) -> Mesh:
    """A binary PLY or STL. Facets that meet at a blunt angle share their normals."""
    data = path.read_bytes()
    if path.suffix == ".ply":
        head, body = data.split(b"end_header\n", 1)
        count = int(re.findall(rb"element vertex (\d+)", head)[0])
        points = np.frombuffer(body, "<3f4", count)
        corners = points[np.frombuffer(body, "u1,<3i4", offset=12 * count)["f1"]]
    else:
        corners = np.frombuffer(data, "<3f4,<(3,3)f4,<u2", offset=84)["f1"]
    vertices, tail = np.unique(corners.reshape(-1, 3).astype(float), axis=0, return_inverse=True)
    a, b, c = vertices[tail].reshape(-1, 3, 3).transpose(1, 0, 2)
    areas, tail = cross(b - a, c - a).repeat(3, 0), tail.ravel()
    after = np.roll(np.arange(len(tail)).reshape(-1, 3), -1, axis=1).ravel()
    order = np.lexsort(np.sort([tail, tail[after]], axis=0))
    left, right = order[:-1], order[1:]
    smooth = (tail[left] == tail[after[right]]) & (tail[right] == tail[after[left]])
    smooth &= dot(unit(areas[left]), unit(areas[right])) > SAME_FACE
    left, right = left[smooth], right[smooth]
    fans = components(len(tail), np.r_[left, after[left]], np.r_[after[right], right])
    normals = np.zeros_like(areas)
    np.add.at(normals, fans, areas)
    return Mesh(vertices, tail.reshape(-1, 3), unit(normals[fans]).reshape(-1, 3, 3))


def poses(mesh: Mesh, size: Floats) -> Iterator[FreeForm]:
    """The solid in each quarter turn that has a box of some size, and differs from the others."""
    seen: list[Floats] = []
    centred = mesh.vertices - (mesh.vertices.min(0) + mesh.vertices.max(0)) / 2
    edges = (found := Edges.of(mesh)).vertices[found.creased]
    lengths = np.linalg.norm(np.diff(centred[edges], axis=1)[:, 0], axis=1)
    for turn in TURNS:
        vertices = centred @ turn
        if np.abs(np.ptp(vertices, axis=0) - size).max() > BOX_ERROR * np.linalg.norm(size):
            continue
        ends = (vertices / size)[edges]
        spectrum = lengths @ np.exp(1j * ends.mean(1) @ WAVES)
        if not any(np.abs(spectrum - other).max() < SAME_COST * lengths.sum() for other in seen):
            seen.append(spectrum)
            yield FreeForm(vertices + size / 2, mesh.triangles, mesh.normals @ turn)


def cost_of(comparison: Comparison | None) -> float:
    """What the search would pay for a solid of primitives."""
    return comparison.line_cost + comparison.statement_cost if comparison else math.inf


def best_fit(mesh: Mesh, readings: Sequence[Drawing]) -> tuple[Drawing, Comparison | None]:
    """The reading that a solid fits best in any pose, and how; no comparison if no box fits."""
    fits: list[tuple[Drawing, Comparison | None]] = [(readings[0], None)]
    for drawing in readings:
        plain = frozenset(e.view.name for e in Tracing(drawing).views if not e.shows_hidden)
        conventions = Conventions(tangent_edges=True, plain_views=plain)
        for shape in poses(mesh, drawing.size):
            stack = Stack(drawing.tolerances.grid).then([Primitive("mesh", "", "union", shape)])
            fits.append((drawing, compare(stack, drawing, conventions, Clock())))
    return min(fits, key=lambda fit: cost_of(fit[1]))


def diagnosis(sheet: Path, truth: Path, found: Path) -> tuple[str, str]:
    """The cause of a miss, and the figures that show it."""
    try:
        readings = readings_of(sheet, Settings(time_limit=3000), Clock())
    except ThreeViewError as error:
        return "refused", str(error)[:60]
    mesh = read_mesh(truth)
    try:
        true = cost_of(best_fit(mesh, readings)[1])
        own = cost_of(best_fit(read_mesh(found), readings)[1]) if found.exists() else math.inf
    except (ManifoldError, NotClosed):
        return "not compared", "a mesh touches itself"
    if math.isinf(true):
        sizes = (
            np.sort(size).round(1) for size in (np.ptp(mesh.vertices, axis=0), readings[0].size)
        )
        return "does not fit", "true {}, views {}".format(*sizes)
    cause = "same" if abs(true - own) < SAME_COST else "more" if true > own else "less"
    return f"costs {cause}", f"true {true:.3f}, found {own:.3f}"


def main() -> None:
    """Print a line for each miss, and the count of each cause."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("suite")
    parser.add_argument("results", type=Path)
    args = parser.parse_args()
    answers = json.loads((args.corpus / "answers" / f"{args.suite}.json").read_text("utf-8"))
    rows = json.loads((args.results / "score.json").read_text("utf-8"))["rows"]
    causes: Counter[str] = Counter()
    for name in (name for name, row in rows.items() if row["right"] is False):
        sheet = args.corpus / args.suite / name
        truth = args.corpus / "solids" / answers[name]["solids"][0]
        cause, figures = diagnosis(sheet, truth, args.results / f"{sheet.stem}.stl")
        causes[cause] += 1
        print(f"{name:40} {cause:13} {figures}", flush=True)
    print(", ".join(f"{cause}: {count}" for cause, count in causes.most_common()))


if __name__ == "__main__":
    main()
