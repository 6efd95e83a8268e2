"""The part as a designer makes it: sharp at first, and then with its edges rounded."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..edits.fillets.rounding import BOLD, CAUTIOUS
from ..errors import OutOfWork
from ..geometry.arrays import Floats
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..part.shapes import EdgeBlend, Primitive, moved
from ..settings import Settings
from ..starts.cells import recognition
from ..starts.cells.attempts import Fit, sharp_fit, simplest_choice
from ..starts.cells.attempts.diagnosis import SLIPS
from ..starts.cells.rules import RULES
from ..starts.cells.solve.chosen import solid_of
from ..starts.cells.surfaces.blends.sharpening import BlendSize, blend_sizes, sharpened
from .draft import SMOOTH, Draft, is_doubtful, is_ragged
from .machining import machine
from .modelling import SKINS, stacked
from .solution import Claim, Solution, judged

_SHARE = 0.1  # of the effort, for a sharp part's primitives; its other steps take up to twice that
_CHAMFER_SHARE = 0.4  # for the cells of a poor solid's drawing without its chamfers
_POOR, _FAIR = 0.92, 0.98  # agreements: between them, only an `approximate` solid is sought again
# Of the effort, after which no sharp part is begun: beside a fair solid, beside a poor one, and
# while a sharp part is close, or none has come near a poor one
_LAST = 0.75, 1.0, 1.6
_CLOSE = 0.85  # the agreement of a sharp part that bears out its fit, however many its faults
_AS_GOOD = 0.01  # agreement: a poor or much patched solid of cells has gained so much by chance
_FAR = 0.2  # agreement: a rounded part so far behind will not be mended by another size
_FEW_CELLS = 200  # so small a model is quickly built and checked, however many its faults
_SHARPNESS = 0.4  # the most agreement that a solid gains when its edges are rounded
_FAR_CLOSER = 0.15  # times the disagreement of a repair


class _SharpPart(NamedTuple):
    primitives: tuple[Primitive, ...]
    origin: Floats  # (3,) of their coordinates, in the part's
    proven: bool = True  # to have no skins
    wild: bool = False  # its fit has so many faults that only a close likeness bears it out


def rounded_draft(fit: Fit, rival: Solution | None, clock: Clock) -> Draft | None:
    """The sharp part with its edges rounded, if that is likelier than the fit's own solid.

    Only a far closer one replaces a repair: a fillet can also hide a line that the drafter lost.
    """
    poor, best, tried = rival is None or _is_poor(rival), None, False
    effort, first = fit.search.problem.settings.effort, rival.agreement if rival else 0.0
    doubtful = rival is None or is_doubtful(rival, fit.conventions)
    if rival and not _is_promising(fit, rival, clock.account.work / effort):
        return None

    def goes_on() -> bool:
        """The closer that way has come, the more of the effort it may take."""
        close = best.solution.agreement > _CLOSE if best else poor and not tried
        return clock.account.work < effort * (_LAST[2] if close else _LAST[poor])

    with suppress(OutOfWork):
        for part in _sharp_parts(fit, poor, goes_on, clock):
            least = best.solution.agreement if best else first
            if not (found := _rounded(part, fit, least, clock)):
                continue
            agreement, tried = found.solution.agreement, True
            simpler = poor or bool(
                rival and 2 * len(found.stack.primitives) < len(rival.primitives)
            )
            far_closer = 1 - agreement < _FAR_CLOSER * (1 - first)
            if agreement > least - _AS_GOOD * (not best and simpler) and (doubtful or far_closer):
                best = found
            if agreement > SMOOTH or (agreement < first - _FAR and not poor):
                break
    if best and best.solution.agreement > _CLOSE:
        best.machine(_SHARE * effort)
    return best


def _is_poor(solution: Solution) -> bool:
    return solution.agreement < _POOR or solution.is_mesh


def _is_promising(fit: Fit, rival: Solution, spent: float) -> bool:
    """Whether the faults of a fit's solid may be blends that its cells could not make."""
    if len(rival.faults) <= SLIPS:
        return False
    if _is_poor(rival) and is_ragged(rival, fit.conventions):
        return True
    unmitred = any(fault.rule.name == "mitred" for fault in fit.faults)
    unsure = rival.status == "approximate" and rival.agreement < _FAIR
    return (unsure or unmitred and rival.agreement < SMOOTH) and spent < _LAST[0]


def _sharp_parts(
    fit: Fit, thorough: bool, goes_on: Callable[[], bool], clock: Clock
) -> Iterator[_SharpPart]:
    """The likeliest that cells give; failing a likeness, if `thorough`, one by machining."""
    drawing, settings = fit.drawing, fit.search.problem.settings
    work, sizes, alike = _SHARE * settings.effort, blend_sizes(drawing), False
    for found, origin in _sharp_fits(drawing, sizes, thorough, settings, clock):
        choice = simplest_choice(found, RULES, clock.renewed(work / 5))
        with clock.stage("features"):
            model = recognition.tree_of(solid_of(found.cells, choice.solid), clock.renewed(work))
        alike |= not found.hopeless
        if model:
            yield _SharpPart(model.stack.primitives, origin, model.proven, found.hopeless)
        if not goes_on():
            break
    if thorough and sizes and not alike:
        sharp, origin = sharpened(drawing, sizes[0], curves=True)
        with clock.stage("features"):
            machined = machine([sharp], replace(settings, effort=work), clock.renewed(work))
        if machined:
            kept = (each for each in machined.primitives if not isinstance(each.shape, EdgeBlend))
            yield _SharpPart(tuple(kept), origin)


def _sharp_fits(
    drawing: Drawing, sizes: list[BlendSize], thorough: bool, settings: Settings, clock: Clock
) -> Iterator[tuple[Fit, Floats]]:
    """With their origins: the two best without the long curves, and then with them.

    The sizes share the work. If `thorough`, that is twice as much, and the chamfer has its own
    once the fillets have failed.
    """
    tried, work = set[tuple[BlendSize, int]](), (1 + thorough) * _SHARE * settings.effort
    for curves in (False, True):
        searching, fits = clock.renewed(work), list[tuple[Fit, Floats]]()
        for size in sizes:
            sharp, origin = sharpened(drawing, size, curves)
            key, chamfer = (size, sharp.stroke_count), size.radius * size.chamfers
            if len({view.axis for view in sharp.views}) == 3 and key not in tried:
                tried.add(key)
                if chamfer and thorough and not curves and all(fit.hopeless for fit, _ in fits):
                    searching = clock.renewed(_CHAMFER_SHARE * settings.effort)
                found = sharp_fit(sharp, settings, searching, curves, chamfer)
                if found and (not found.hopeless or found.cells.count < _FEW_CELLS):
                    fits.append((found, origin))
        yield from sorted(fits, key=lambda each: each[0].cost)[:2]
        if not fits and not thorough:
            return


def _rounded(part: _SharpPart, fit: Fit, rival: float, clock: Clock) -> Draft | None:
    """It is given up as soon as it cannot reach the agreement of a `rival`."""
    drawing, work = fit.drawing, _SHARE * fit.search.problem.settings.effort
    stack = stacked(tuple(moved(each, part.origin) for each in part.primitives), drawing, clock)
    conventions = replace(fit.conventions, tangent_edges=True, thickness=0.0)
    claim = Claim([SKINS] * (not part.proven), [], (), "", None, SLIPS)
    first = judged(stack, drawing, conventions, clock, claim)
    if first is None or first.agreement + _SHARPNESS < max(rival, part.wild * _CLOSE):
        return None
    draft = Draft(stack, first, drawing, conventions, claim, clock)
    draft.round(work, CAUTIOUS)
    if draft.solution.agreement < rival - _FAR / 2:
        return None if part.wild else draft
    if any(fault.kind == "extra" for fault in draft.solution.faults):
        draft.round(work / 2, BOLD)
    draft.deburr()
    return None if part.wild and draft.solution.agreement < _CLOSE else draft
