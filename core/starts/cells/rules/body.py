"""The rules that make the chosen cells a valid part, and that rank parts by simplicity.

To charge is to add the rule's weight to the cost. A sliver is a cell too thin to count (not
`roomy`), and a film is a wall or gap made of slivers.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable

import numpy as np

from ....geometry.arrays import distinct_rows
from ..decomposition import Face
from ..decomposition.model import Films
from ..surfaces.extruded import is_circle
from .problem import FALSE, TRUE, Problem

_BLIND_HOLE_COST = 2  # times the weight: more than the two rims that a through hole would add


def something_is_solid(problem: Problem) -> None:
    """Forbid the empty solid."""
    roomy = problem.cells.roomy.nonzero()[0].tolist()
    problem.forbid(-problem.some(map(problem.solid, roomy)))


def two_faces_at_an_edge(problem: Problem) -> None:
    """Charge each edge with more than two faces. Their number is always even."""
    if problem.settings.allow_touching:
        return
    for edge in problem.cells.edges:
        if len(edge.faces) >= 4:
            subject = frozenset(face.surface for face in edge.faces)
            for three in itertools.combinations(map(problem.present, edge.faces[1:]), 3):
                problem.forbid(*three, subject=subject)


def one_body(problem: Problem) -> None:
    """Charge a solid whose cells are not all connected through faces."""
    if problem.settings.allow_touching:
        return
    cells = problem.cells
    reached = [FALSE, *(problem.atom() for _ in range(1, cells.count))]
    earlier = FALSE
    for cell in cells.roomy.nonzero()[0].tolist():
        if cell:
            problem.derive(reached[cell], problem.solid(cell), -earlier)
            problem.forbid(problem.solid(cell), -reached[cell], subject="apart")
            earlier = problem.either(earlier, problem.solid(cell))
    for a, b in {face[:2] for face in cells.faces}:
        problem.derive(reached[a], problem.solid(a), reached[b])
        problem.derive(reached[b], problem.solid(b), reached[a])


def no_films(problem: Problem) -> None:
    """Charge each face of a sliver that has solid just beyond both its sides, or air."""
    _charge_films(problem, problem.cells.films)


def _charge_films(problem: Problem, films: Films, gravity: int = 0) -> None:
    for face, one, other in films:
        same = -problem.present(Face(one, other, -1)) if one != other else TRUE
        problem.forbid(problem.present(face), same, subject=face.surface, gravity=gravity)


def necks_are_open(problem: Problem) -> None:
    """Charge each neck (a small opening in a drawn wall) that an undrawn face closes."""
    for face in problem.cells.necks:
        problem.forbid(problem.present(face), subject=frozenset(face[:2]))


def few_faces(problem: Problem) -> None:
    """Charge each side of a surface that carries a face."""
    for behind, ahead, surface in problem.cells.faces:
        a, b = problem.solid(behind), problem.solid(ahead)
        problem.forbid(a, -b, subject=(surface, True))
        problem.forbid(b, -a, subject=(surface, False))


def few_edges(problem: Problem) -> None:
    """Charge each pair of surfaces that meet in a sharp edge."""
    for edge in problem.cells.edges:
        for a, b in edge.creases:
            subject = (a.surface, b.surface) if a.surface < b.surface else (b.surface, a.surface)
            problem.forbid(problem.present(a), problem.present(b), subject=subject)


def few_slivers(problem: Problem) -> None:
    """Charge each face of a sliver, so that no spike stands where the drawing cannot tell.

    The thin tip of a film costs more, or its lines would stand in for those of a whole hole.
    """
    _charge_films(problem, problem.cells.cusps, gravity=3)
    roomy = problem.cells.roomy.tolist()
    for face in problem.cells.faces:
        if not (roomy[face.behind] and roomy[face.ahead]):
            problem.forbid(problem.present(face), subject=face[:2])


def holes_go_through(problem: Problem) -> None:
    """Without hidden lines, charge each concave edge, and each wall that stops a hole."""
    if problem.conventions.hidden_lines:
        return
    candidates = problem.cells.finder.arrangement.candidates
    for index, candidate in enumerate(candidates):
        if candidate.source and is_circle(candidate.source):
            faces = [face for face in problem.cells.faces if face.surface == index]
            sides = [(problem.solid(face.behind), problem.solid(face.ahead)) for face in faces]
            drilled = problem.any_of([(-inner, outer) for inner, outer in sides])
            stopped = problem.any_of(sides)
            for step in range(_BLIND_HOLE_COST):
                problem.forbid(drilled, stopped, subject=(index, step))
    for edge in problem.cells.edges:
        for a, b in edge.corners:
            for cell in set(a[:2]) & set(b[:2]):
                subject = frozenset((a.surface, b.surface))
                both = problem.present(a), problem.present(b)
                problem.forbid(*both, -problem.solid(cell), subject=subject)


def like_features(problem: Problem) -> None:
    """Charge each way in which round surfaces of one size end, however many of them do so."""
    arrangement = problem.cells.finder.arrangement
    kinds: dict[int, Hashable] = {}
    for index, candidate in enumerate(arrangement.candidates):
        surface, box = candidate.surface, arrangement.bounds[index]
        if surface.axis is not None and surface.kind != "plane":
            extent = np.round((box[1] - box[0]) / (20 * arrangement.tolerance))
            kinds[index] = (surface.kind, surface.axis, *extent.tolist())
    for edge in problem.cells.edges:
        for a, b in edge.creases:
            if a.surface in kinds or b.surface in kinds:
                subject = frozenset(kinds.get(face.surface, face.surface) for face in (a, b))
                problem.forbid(problem.present(a), problem.present(b), subject=subject)


def mirrored(problem: Problem) -> None:
    """Charge each cell that differs from its exact mirror image in a middle plane."""
    cells = problem.cells
    for axis in range(3):
        images = cells.witnesses.copy()
        images[:, axis] = cells.drawing.size[axis] - images[:, axis]
        pairs = np.c_[cells.witness_cells, cells.finder.of_points(images)]
        pairs = pairs[distinct_rows(pairs)[0]]
        pairs = pairs[pairs[:, 1] >= 0]
        single = np.bincount(pairs[:, 0], minlength=cells.count) == 1
        for a, b in pairs[single[pairs].all(1) & (pairs[:, 0] < pairs[:, 1])].tolist():
            problem.forbid(problem.present(Face(a, b, -1)), subject=(a, b))


def shown_surfaces(problem: Problem) -> None:
    """Charge each guessed surface, in proportion to its `doubt`."""
    doubt = problem.cells.finder.arrangement.doubt.tolist()
    for face in problem.cells.faces:
        for step in range(doubt[face.surface]):
            problem.forbid(problem.present(face), subject=(face.surface, step))
