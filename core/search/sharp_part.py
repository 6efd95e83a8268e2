"""The part as a designer makes it: sharp at first, and then with its edges rounded."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..compare.candidate import Candidate, Claim
from ..edits.editing import CLOSE, FINISHED
from ..geometry.arrays import Floats
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..part.shapes import Stack, moved
from ..settings import Settings
from ..starts.cells import recognition
from ..starts.cells.attempts import Fit, sharp_fit, simplest_choice
from ..starts.cells.attempts.diagnosis import SLIPS
from ..starts.cells.candidates import SKINS
from ..starts.cells.rules import RULES
from ..starts.cells.solve.chosen import solid_of
from ..starts.cells.surfaces.blends.sharpening import BlendSize, blend_sizes, sharpened
from .loop import Search

STEP_SHARE = 0.1  # of the effort: for a sharp part's cells, and again for its primitives
FAIR_AGREEMENT = 0.98  # a solid that agrees with more of the lines is not sought again
MOST_ROUNDING_GAIN = 0.4  # the most agreement that a solid gains when its edges are rounded
FEW_CELLS = 200  # so small a model is quickly built and compared, however many its faults


def sharp_parts(search: Search, fit: Fit) -> Iterator[Candidate]:
    """The two likeliest sharp parts of the drawing without its long curves; then with them."""

    def goes_on() -> bool:
        return not search.best or (search.spent < 1 and _may_lack_blends(search.best, fit))

    tried = set[tuple[BlendSize, int]]()
    for curves in (False, True):
        if not goes_on():
            return
        poor = not search.best or search.best.agreement < CLOSE or search.best.is_mesh
        clock = search.share((1 + poor) * STEP_SHARE)
        fits = list(_sharp_fits(fit.drawing, curves, tried, search.settings, clock))
        for place, (sharp, origin) in enumerate(sorted(fits, key=lambda each: each[0].cost)[:2]):
            part = _built(sharp, origin, fit, search) if not place or goes_on() else None
            rival = search.best.agreement if search.best else 0.0
            if part and part.agreement + MOST_ROUNDING_GAIN > rival:
                yield part
        if not fits and not poor:
            return


def _built(sharp: Fit, origin: Floats, fit: Fit, search: Search) -> Candidate | None:
    """The solid of a sharpened drawing's fit, compared with the drawing of the first `fit`."""
    choice = simplest_choice(sharp, RULES, search.share(STEP_SHARE / 4))
    with search.clock.stage("features"):
        model = recognition.tree_of(solid_of(sharp.cells, choice.solid), search.share(STEP_SHARE))
        if model is None:
            return None
        primitives = [moved(each, origin) for each in model.stack.primitives]
        stack = Stack(fit.drawing.tolerances.grid).then(primitives)
    conventions = replace(fit.conventions, tangent_edges=True, thickness=0.0)
    claim = Claim((SKINS,) * (not model.proven), sharp=True, slips=SLIPS)
    return Candidate.of(stack, fit.drawing, conventions, claim, search.clock)


def _may_lack_blends(rival: Candidate, fit: Fit) -> bool:
    """Whether the faults of a solid may be blends that its cells could not make."""
    if len(rival.faults) <= SLIPS:
        return False
    if any(fault.rule.name == "mitred" for fault in fit.faults):
        return rival.agreement < FINISHED
    return rival.agreement < (FAIR_AGREEMENT if rival.is_doubtful else CLOSE) or rival.is_mesh


def _sharp_fits(
    drawing: Drawing,
    curves: bool,
    tried: set[tuple[BlendSize, int]],
    settings: Settings,
    clock: Clock,
) -> Iterator[tuple[Fit, Floats]]:
    """For each size of blend, the fit of the drawing without those; and the origin of that."""
    for size in blend_sizes(drawing):
        sharp, origin = sharpened(drawing, size, curves)
        key = size, sharp.stroke_count  # the same with the curves, if there are none
        if len({view.axis for view in sharp.views}) == 3 and key not in tried:
            tried.add(key)
            found = sharp_fit(sharp, settings, clock, curves, size.radius * size.chamfers)
            if found and (not found.hopeless or found.cells.count < FEW_CELLS):
                yield found, origin
