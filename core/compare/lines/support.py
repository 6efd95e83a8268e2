"""The strokes that a face of the solid accounts for."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import components
from ...geometry.mesh import Mesh
from ...model.clock import Clock
from ...model.drawing import Drawing
from .contact import Contact
from .edges import Edges
from .projection import project
from .segments import Segments
from .spans import lengths_of


def supporting_strokes(mesh: Mesh, triangle: int, drawing: Drawing) -> list[tuple[str, int]]:
    """The (view, index) of each stroke along an edge or silhouette of a triangle's face."""
    edges, reach = Edges.of(mesh), drawing.tolerances.reach
    faces = components(len(mesh.triangles), *edges.sides[~edges.creased & ~edges.tangent].T)
    found = []
    for view in drawing.views:
        lines, pieces = project(edges, view.frame, tangent_edges=True), Segments.of(view.strokes)
        lines = lines[(faces[lines.triangles] == faces[triangle]).any(1)]
        reaches = reach + pieces.slack, lines.slack
        beside = Contact.between(pieces.ends, lines.ends, *reaches, Clock()).along()
        lengths = lengths_of(beside.cut(pieces.ends))
        shared = np.bincount(pieces.owners[beside.segments], lengths, len(view.strokes))
        for index, stroke in enumerate(view.strokes):
            if shared[index] > min(2 * reach, stroke.length / 2):
                found.append((view.name, index))
    return found
