"""Which settings have had no effect on a solid, and why.

Where it can, each check measures the result, so that it holds whichever way the solid was found.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import fields

import numpy as np

from ..evidence.views.naming import assigned_names
from ..geometry.arrays import norm
from ..geometry.mesh import Mesh
from ..model.drawing import Drawing
from ..model.sheet import PIXEL
from ..notation.callouts import MATCH
from ..part.workpiece import body_of
from ..settings import Settings
from .solution import Solution

_PROBES = 200  # places on the solid's surface at which its wall is measured
_SHEET_SHARE = 0.3  # of the surface: on a small bracket, the rest is the sheet's cut edges
_SAME = 0.01  # of a length that is set: how far the solid's may be from it
_CELL_GROUPS = ("Thresholds", "Fault Weights")  # of the settings that only the cells consult


def unused_settings(
    settings: Settings, drawing: Drawing, solution: Solution, has_cells: bool
) -> list[str]:
    """A sentence for each setting that differs from its default, and that the solid ignores."""
    labels = {each.name: each.metadata["label"] for each in fields(Settings)}
    causes = [*_on_reading(settings, drawing), *_on_solid(settings, drawing, solution)]
    if not has_cells:
        causes += [
            (each.name, "it acts on a search of cells, and this solid was found without one")
            for each in fields(Settings)
            if each.metadata["group"] in _CELL_GROUPS or each.name == "ignore_line_styles"
            if getattr(settings, each.name) != each.default
        ]
    said = [f"The {labels[name]} setting had no effect: {cause}." for name, cause in causes]
    if drawing.tolerance < settings.tolerance:
        said.append(
            f"The Tolerance setting was lowered to {drawing.tolerance:.2g} mm: "
            "more would change the shape of a part of this size."
        )
    return said


def with_reasons(message: str, reasons: Sequence[str]) -> str:
    """A message, followed by those of some sentences that it does not hold yet."""
    return " ".join([message, *(each for each in reasons if each not in message)])


def _on_reading(settings: Settings, drawing: Drawing) -> Iterator[tuple[str, str]]:
    """The name of each unused setting that acts on the file, and the cause."""
    shown = max(drawing.size[view.across].max() for view in drawing.views)
    if settings.length and not math.isclose(shown, settings.length, rel_tol=_SAME):
        yield "length", f"it scales a file as it is read, and the curves span {shown:.4g} mm"
    if settings.scale and not math.isclose(drawing.scale, settings.scale, rel_tol=_SAME):
        cause = "the drawing has no size on paper, so give its Length"
        yield "scale", "Length gives the size" if settings.length else cause
    if settings.unit != "auto" and drawing.unit != PIXEL:
        if settings.length:
            yield "unit", "Length gives the size"
        elif drawing.unit != settings.unit:
            yield "unit", "the lines were drawn in Blender, at their real size"
    followed = any(f"{settings.angle} angle, as set" in note for note in drawing.notes)
    if settings.angle != "auto" and drawing.notes and not followed:
        yield "angle", "the views were not named by their places on a sheet"
    if not set(assigned_names(settings.views)) <= {view.name for view in drawing.views}:
        yield "views", "the curves have names of their own"
    if drawing.sheet and settings.page > drawing.sheet.pages:
        yield "page", "the file has only one page"


def _on_solid(
    settings: Settings, drawing: Drawing, solution: Solution
) -> Iterator[tuple[str, str]]:
    """The name of each unused setting that asks for a shape, and the cause."""
    if (wall := settings.thickness) and drawing.form != "plate":
        if not settings.sheet_metal:
            yield "thickness", "Sheet Metal is off, and the drawing is not one view of a plate"
        elif (
            not solution.design.departures
            and _share_of_wall(solution.mesh, wall, drawing) < _SHEET_SHARE
        ):
            yield "thickness", f"the views show a part that is no sheet or plate {wall:g} mm thick"
    taken = " ".join(assumption.message for assumption in solution.assumptions)
    holes = re.findall(r"⌀([\d.e+]+): taken as \S+ deep, as set", taken)
    unmatched = [
        f"⌀{diameter:g}"
        for diameter in settings.hole_depths()
        if not any(abs(float(drawn) - diameter) <= MATCH * diameter for drawn in holes)
    ]
    if unmatched:
        which = " or ".join(unmatched)
        yield "blind_holes", f"the sheet leaves no hole of {which} open to that depth"


def _share_of_wall(mesh: Mesh, thickness: float, drawing: Drawing) -> float:
    """The share of a solid's surface behind which it has some thickness."""
    corners = mesh.vertices[mesh.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = norm(normals)
    steps = (np.arange(_PROBES) + 0.5) / _PROBES * areas.sum()
    chosen = np.searchsorted(np.cumsum(areas), steps)
    room = min(_SAME * thickness + drawing.tolerances.reach, thickness / 10)
    body, count = body_of(mesh), 0
    for start, way in zip(corners[chosen].mean(1), -normals[chosen] / areas[chosen, None]):
        hits = body.ray_cast(start + room * way, start + (thickness + room) * way)
        count += bool(hits and math.dist(hits[0].position, start) >= thickness - room)
    return count / _PROBES
