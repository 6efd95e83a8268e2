"""Parts that one view determines: a plate of a stated thickness, and a turned part."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...errors import LayoutError
from ...geometry.arrays import Bools, Floats
from ...geometry.regions import faces_of, filled, is_symmetric
from ...model.sheet import Label
from ...model.tolerances import SLOPPY
from ...notation.thickness import stated_thickness
from ...notation.tokens import kinds_of, tokens_of
from ...settings import Settings
from ...strokes.measures import diagonal_of, segments_of, upright_share
from .attaching import Figure

CELL_WIDTH = 20  # letter heights from a word in a title block to its entry
_NO_DIAMETER = "No diameter says that it is round; for a plate, give the thickness setting."
_ONE_VIEW = (
    "The drawing has only one view, or its views do not line up. For a plate, give the thickness "
    "setting; else add a second view in line with the first, or name the views in the Views "
    "setting."
)


class Lone(NamedTuple):
    """The assumption that replaces a second view."""

    form: str  # "plate" or "turned"
    depth: float  # the part's extent along the view, in mm
    note: str
    doubt: str = ""


def lone_form(figure: Figure, settings: Settings, flat: bool) -> Lone:
    """The form of a part with only one view. Raises LayoutError if nothing determines it."""
    what = (
        "The sheet has only a flat pattern, so this is the flat blank,"
        if flat
        else "The one view was taken for a plate"
    )
    if settings.thickness:
        return Lone("plate", settings.thickness, f"{what} {settings.thickness:g} mm thick, as set.")
    along, sure = axis_of_turning(figure) if figure.page.annotated.dimensioned else (-1, False)
    thickness = noted_thickness(figure)
    if thickness and (flat or not sure):
        return Lone("plate", thickness, f"{what} {thickness:g} mm thick, as a note says.")
    if along >= 0 and not flat:
        note = "The one view was taken for that of a turned part."
        doubt = "" if sure or figure.facts.hatching else _NO_DIAMETER
        return Lone("turned", float(figure.extent[1 - along]), note, doubt)
    raise LayoutError(_ONE_VIEW)


def noted_thickness(figure: Figure) -> float:
    """The thickness in mm from a note, or from the number beside the title block's word; or 0."""
    labels = figure.page.sheet.labels
    texts = [label.text for label in labels]
    for word in labels:
        if not any(map(str.isdigit, word.text)) and stated_thickness(f"{word.text} 1 mm"):
            # Beside a word such as SHEET or PLATE, a bare number may be a page or a revision.
            heads_cell = kinds_of(word.text) & {"thick", "t", "material", "gauge"}
            entries = (label.text for label in _entries(word, labels))
            sized = (e for e in entries if heads_cell or any(t.unit for t in tokens_of(e)))
            texts += [f"{word.text} {entry}" for entry in sized]
    metal = " ".join(texts)
    for stated in filter(None, (stated_thickness(text, metal) for text in texts)):
        thickness = stated.value * stated.millimetres(figure.size.figure_unit)
        if thickness < figure.extent.max():
            return thickness
    return 0.0


def _entries(word: Label, labels: Sequence[Label]) -> list[Label]:
    """What a title block may have entered for a word: the next text in its row, or a near one."""
    offsets = np.array([label.point - word.point for label in labels])
    gaps = np.linalg.norm(offsets, axis=1)
    in_row = (np.abs(offsets[:, 1]) < word.height) & (offsets[:, 0] > 0)
    order = np.argsort(gaps)[1:]
    beside = [k for k in order[in_row[order]][:1] if gaps[k] < CELL_WIDTH * word.height]
    near = [k for k in order[:2] if gaps[k] < word.width + 6 * word.height]
    return [labels[k] for k in (*beside, *near)]


def axis_of_turning(figure: Figure) -> tuple[int, bool]:
    """The turning axis (0 for x, 1 for y, -1 for none), and whether a diameter confirms it."""
    view = figure.island
    reach, middle = SLOPPY * diagonal_of(view.box), view.box.mean(0)
    chains = [stroke.points for stroke in view.strokes]
    outline = filled(shapely.union_all(faces_of(chains, reach / 10, 4 * reach)))
    visible = [stroke for stroke in view.strokes if not stroke.hidden]
    lines = segments_of(visible, reach / 10) - middle
    diameters = [d.ends for d in figure.facts.dimensions if d.prefix == "⌀" and d.ends is not None]
    ends = np.reshape(diameters, (-1, 2, 2)) - middle
    for along in sorted((0, 1), key=lambda k: (not _across(ends, k, reach).any(), -view.size[k])):
        if not is_symmetric(outline, 1 - along, middle[1 - along]):
            continue
        axis = shapely.LineString(np.where(np.eye(2)[along], view.box, middle))
        if (axis & outline).length < axis.length - reach:
            continue
        shoulders = lines[_across(lines, along, reach)]
        shoulders = shoulders[np.abs(shoulders[:, 0, along]) < view.size[along] / 2 - reach / 3]
        rim = shapely.distance(shapely.points(shoulders[:, 0] + middle), outline.boundary) < reach
        measured = _across(ends, along, reach).any()
        if rim.any() or figure.facts.hatching or (measured and upright_share(view.strokes) > 0.5):
            return along, bool(measured)
    return -1, False


def _across(ends: Floats, along: int, reach: float) -> Bools:
    """Which (n, 2, 2) lines cross an axis through the origin squarely, with their middles."""
    square = np.ptp(ends[..., along], axis=1) < reach
    return square & (np.abs(ends[..., 1 - along].sum(1)) < reach)
