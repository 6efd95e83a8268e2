"""Faults that may lie only in the reading of a sheet, and so say nothing against a solid."""

from __future__ import annotations

import numpy as np
import shapely

from ...evidence.doubtful_lines import thread_lines
from ...evidence.tracing import tracing_of
from ...geometry.arrays import Bools, Floats
from ...model.drawing import Drawing, View
from ...model.sheet import Picture
from ...model.tolerances import SLOPPY
from ...strokes.maps import placed
from .faults import Fault

PROBES = np.linspace(0.02, 0.98, 25)  # shares of a line's length
SURE, POSSIBLE = 0.5, 0.3  # likelihoods that a pixel shows an edge of some style


def probes_on(points: Floats) -> Floats:
    """(25, 2) points evenly along a polyline."""
    line = shapely.linestrings(points)
    return shapely.get_coordinates(shapely.line_interpolate_point(line, PROBES, normalized=True))


def is_doubtful(fault: Fault, view: View, lines: Floats, drawing: Drawing) -> bool:
    """Whether a sheet leaves a fault in doubt. The solid has (n, 2, 2) `lines` in its view."""
    picture = drawing.pages[view.page].picture if drawing.pages else None
    if not picture and not drawing.dimensioned:
        return False
    probes, traced = probes_on(fault.points), tracing_of(drawing).views[drawing.views.index(view)]
    if fault.kind == "missing":  # a pen would not part it from the drawn lines beside it
        pen = SLOPPY * drawing.tolerances.grain
        near = traced.tree.query(shapely.points(probes), "dwithin", pen)
        return len(set(near[0])) == len(probes)
    if not picture or drawing.breaks:  # the lines of a broken view have left their ink
        return False
    spots = placed(probes, view.to_file)
    if fault.kind == "wrong_style":
        unbroken = not fault.hidden and picture.is_dark(spots).all()
        return bool(unbroken or picture.likelihoods(spots)[:, int(fault.hidden)].mean() > POSSIBLE)
    # Ink that the solid's own lines or a thread account for is no evidence of another edge.
    known = np.concatenate([lines, thread_lines(traced)])
    own = picture.is_dark(spots) & ~_near(probes, known, drawing.blot / 2)
    # The likelihoods say nothing if they speak against most of the view's strokes.
    drawn = placed(np.vstack([stroke.points for stroke in view.strokes]), view.to_file)
    if _are_edges(drawn, picture).mean() > 0.5:
        own &= _are_edges(spots, picture)
    return bool(own.mean() * fault.stroke.length < min(drawing.blot, fault.stroke.length / 2))


def _are_edges(points: Floats, picture: Picture) -> Bools:
    return picture.likelihoods(points).sum(1) > SURE


def _near(points: Floats, segments: Floats, reach: float) -> Bools:
    tree = shapely.STRtree(shapely.points(points))
    found = tree.query(shapely.linestrings(segments), "dwithin", reach)[1]
    return np.isin(np.arange(len(points)), found)
