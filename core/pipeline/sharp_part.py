"""The part as a designer makes it: sharp at first, and then with its edges rounded."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from .. import features
from ..errors import OutOfWork
from ..machining import machine
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..settings import Settings
from ..shapes import EdgeBlend, Primitive, RollingFillet, moved
from ..solve.chosen import solid_of
from ..surfaces.blends.sharpening import chamfer_widths, fillet_radii, sharpened
from .attempts import Fit, sharp_fit
from .draft import SMOOTH, Draft, is_ragged, may_lack_fillets
from .modelling import SKINS, stacked
from .solution import Claim, Solution, judged

_SHARE = 0.1  # of the effort, for each of: the sharp cells, their primitives, and the fillets
_FAR_CLOSER = 0.15  # times the disagreement of a repair
_SHARPNESS = 0.3  # the most agreement that a solid gains when its edges are rounded


class _Size(NamedTuple):
    """The largest blends that are taken for no part of the sharp part."""

    radius: float  # or width
    chamfers: bool


def rounded_solution(fit: Fit, rival: Solution, clock: Clock) -> Solution | None:
    """The sharp part with its edges rounded, if that is likelier than the fit's own solid.

    Only a far closer one replaces a repair: a fillet can also hide a line that the drafter lost.
    """
    has_fillets = any(isinstance(each.shape, RollingFillet) for each in rival.primitives)
    if not is_ragged(rival, fit.conventions) or (rival.agreement > GATE and not has_fillets):
        return None
    doubtful, best = may_lack_fillets(rival, fit.conventions), rival
    radii, widths = fillet_radii(fit.drawing), chamfer_widths(fit.drawing)[:1]
    for size in (*(_Size(r, False) for r in radii), *(_Size(w, True) for w in widths)):
        with suppress(OutOfWork):
            found = _sharp_then_rounded(fit, size, best.agreement - _SHARPNESS, clock)
            if found and found.agreement > best.agreement:
                far_closer = 1 - found.agreement < _FAR_CLOSER * (1 - rival.agreement)
                best = found if doubtful or far_closer else best
        if best.agreement > SMOOTH:
            break
    return None if best is rival else best


GATE = 0.995


def _sharp_then_rounded(fit: Fit, size: _Size, least: float, clock: Clock) -> Solution | None:
    """It is given up if the sharp part has less than the `least` agreement."""
    drawing, settings = fit.drawing, fit.search.problem.settings
    if (found := _sharp_part(drawing, size, settings, clock)) is None:
        return None
    stack = stacked(found[0], drawing, clock)
    conventions = replace(fit.conventions, tangent_edges=True)
    claim = Claim([SKINS] * (not found[1]), [], (), "", None)
    first = judged(stack, drawing, conventions, clock, claim)
    if first is None or first.agreement < least:
        return None
    draft = Draft(stack, first, drawing, conventions, claim, clock)
    draft.round(_SHARE * settings.effort)
    draft.deburr()
    draft.machine(_SHARE * settings.effort)
    return draft.solution


def _sharp_part(
    drawing: Drawing, size: _Size, settings: Settings, clock: Clock
) -> tuple[tuple[Primitive, ...], bool] | None:
    """Its primitives, and whether they are free of skins. Machining bears with more stray lines."""
    work = _SHARE * settings.effort
    searching, strokes = clock.renewed(work), 0
    for curves in (False, True):
        sharp, origin = sharpened(drawing, size.radius, curves, size.chamfers)
        if len({view.axis for view in sharp.views}) < 3 or sharp.stroke_count == strokes:
            continue
        strokes = sharp.stroke_count
        if found := sharp_fit(sharp, settings, searching, curves):
            with clock.stage("features"):
                solid = solid_of(found.cells, found.choice.solid)
                if model := features.tree_of(solid, clock.renewed(work)):
                    return tuple(moved(p, origin) for p in model.stack.primitives), model.proven
            break
    with clock.stage("features"):
        machined = machine([sharp], replace(settings, effort=work), clock.renewed(2 * work))
    if machined is None:
        return None
    kept = (each for each in machined.primitives if not isinstance(each.shape, EdgeBlend))
    return tuple(moved(each, origin) for each in kept), True
