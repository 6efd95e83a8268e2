"""The primitives of a new fillet or chamfer, on the edges that points or strokes mean."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...compare.lines.edges import Edges
from ...errors import SettingsError
from ...geometry.arrays import Floats, norm
from ...model.drawing import View
from ...model.stroke import Stroke
from ...model.tolerances import Tolerances
from ...part.shapes import Primitive, Stack
from ..fillets.chains import Chain, chains_of
from ..fillets.corners import with_fillets
from ..fillets.finder import Fillet
from ..fillets.junctions import junctions_of
from .sketches import require_near


def blends(
    rounded: bool,
    size: float,
    points: Sequence[Floats],
    strokes: Sequence[tuple[View, Stroke]],
    stack: Stack,
    tolerances: Tolerances,
) -> list[Primitive]:
    """Blend the edges at some (3,) points, and those that some strokes show.

    A `size` of 0 is taken from the strokes that show a blend end-on.
    """
    edges = Edges.of(stack.mesh)
    chains, sizes = list(chains_of(edges, tolerances.sloppy)), dict[Chain, float]()
    for point in points:
        apart = [float(chain.distances(point[None])[0]) for chain in chains]
        require_near(min(apart, default=math.inf), "sharp edge", tolerances)
        sizes[chains[int(np.argmin(apart))]] = size
    for view, stroke in strokes:
        shown = _end_on(chains, view, stroke, rounded, tolerances)
        shown = shown or dict.fromkeys(_along(chains, view, stroke, tolerances), 0.0)
        sizes |= {chain: size or drawn for chain, drawn in shown.items()}
    if not sizes:
        raise SettingsError("The selected lines show no sharp edge of the part.")
    noun, fillets = "radius" if rounded else "width", []
    for chain, own in sizes.items():
        if not own:
            raise SettingsError(f"Give the {noun}, since the selection does not show it.")
        shape = chain.fillet(own) if rounded else chain.chamfer(own, along_faces=True)
        if (np.median(shape.setbacks, axis=0) > chain.widths(edges) + tolerances.reach).any():
            raise SettingsError(f"A face beside the edge is too narrow for that {noun}.")
        unseen = np.zeros(len(chain.ends), bool)  # chamfers meet in mitres, and fillets in balls
        fillets.append(Fillet(chain, shape, 1.0, False, unseen, unseen | (not rounded)))
    whole = with_fillets(stack, fillets, junctions_of(chains, tolerances.sloppy), tolerances)
    return list(whole.primitives[len(stack.primitives) :])


def _end_on(
    chains: Sequence[Chain], view: View, stroke: Stroke, rounded: bool, tolerances: Tolerances
) -> dict[Chain, float]:
    """The edges whose blend has a stroke as its profile, each with that blend's size."""
    if stroke.kind != ("arc" if rounded else "line"):
        return {}
    found, tips = {}, stroke.points[[0, -1]]
    for chain in chains:
        # An edge shows its profile where it runs along the line of sight: at a point, if it bends.
        along = np.abs(chain.normals @ view.frame[2]).max(1)
        for k in np.flatnonzero(along < along.min() + 1e-6)[:: max(len(along) // 2, 1)].tolist():
            corner, normals = view.frame[:2] @ chain.points[k], chain.normals[k] @ view.frame[:2].T
            setbacks = norm(tips - corner)
            room = tolerances.reach + setbacks.max() ** 2 * np.abs(chain.curvatures[k]).max()
            off = np.abs((tips - corner) @ normals.T)
            on_faces = min(off.diagonal().max(), off[::-1].diagonal().max()) < room
            if along[k] < 0.1 and on_faces and setbacks.min() > setbacks.max() / 2:
                found[chain] = stroke.radius if rounded else float(setbacks.mean())
    return found


def _along(
    chains: Sequence[Chain], view: View, stroke: Stroke, tolerances: Tolerances
) -> list[Chain]:
    """Of the edges that a stroke draws, the one nearest to the viewer."""
    samples = np.linspace(stroke.points[:-1], stroke.points[1:], 5)[1:-1].reshape(-1, 2)
    drawn = [c for c in chains if np.median(c.distances(samples, view.across)) < tolerances.reach]
    return sorted(drawn, key=lambda chain: float((chain.points @ view.frame[2]).mean()))[-1:]
