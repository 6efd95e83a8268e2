"""The part as a designer makes it: sharp at first, and then with its edges rounded."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ..compare.candidate import Candidate, Claim
from ..edits.editing import FINISHED, has_undrawn_edges
from ..geometry.arrays import Floats
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..part.shapes import EdgeBlend, Primitive, Stack, moved
from ..settings import Settings
from ..starts.cells import recognition
from ..starts.cells.attempts import Fit, sharp_fit, simplest_choice
from ..starts.cells.attempts.diagnosis import SLIPS
from ..starts.cells.candidates import SKINS
from ..starts.cells.rules import RULES
from ..starts.cells.solve.chosen import solid_of
from ..starts.cells.surfaces.blends.sharpening import BlendSize, blend_sizes, sharpened
from .loop import Search
from .machining import machine

# These are shares of the effort.
STEP_SHARE = 0.1  # for a sharp part's primitives; its other steps take up to twice that
CHAMFER_SHARE = 0.4  # for the cells of a drawing without its chamfers
# No sharp part is begun after so much: beside a fair solid, beside a poor one, and while sharp
# parts are close
LATEST_START = 0.75, 1.0, 1.6
# These are agreements: shares of the drawing's lines.
POOR_AGREEMENT, FAIR_AGREEMENT = 0.92, 0.98  # between them, only a doubtful solid is sought again
CLOSE_AGREEMENT = 0.85  # a rounded part with so much is plausible, however many its fit's faults
HOPELESS_LAG = 0.2  # a rounded part so far behind will not be mended by another size
MOST_ROUNDING_GAIN = 0.4  # the most that a solid gains when its edges are rounded
FEW_CELLS = 200  # so small a model is quickly built and compared, however many its faults


class _SharpPart(NamedTuple):
    primitives: tuple[Primitive, ...]
    origin: Floats  # (3,) of their coordinates, in the part's
    proven: bool = True  # to have no skins
    hopeless: bool = False  # its fit has so many faults that the solid must come close to count


def sharp_parts(search: Search, fit: Fit) -> Iterator[Candidate]:
    """Sharp parts for the search to round, for as long as they promise to beat its best."""
    rival, closest = search.best, 0.0
    poor, first = rival is None or _is_poor(rival), rival.agreement if rival else 0.0
    if rival and not _is_promising(fit, rival, search.spent):
        return

    def goes_on() -> bool:
        """The closer that sharp parts have come, the more of the effort they may take."""
        close = closest > max(CLOSE_AGREEMENT, first) if closest else poor
        return search.spent < (LATEST_START[2] if close else LATEST_START[poor])

    conventions = replace(fit.conventions, tangent_edges=True, thickness=0.0)
    for part in _sharp_parts(fit, poor, goes_on, search.clock):
        with search.clock.stage("features"):
            primitives = [moved(each, part.origin) for each in part.primitives]
            stack = Stack(fit.drawing.tolerances.grid).then(primitives)
        claim = Claim((SKINS,) * (not part.proven), sharp=True, slips=SLIPS)
        found = Candidate.of(stack, fit.drawing, conventions, claim, search.clock)
        if found and found.agreement + MOST_ROUNDING_GAIN >= max(
            first, closest, part.hopeless * CLOSE_AGREEMENT
        ):
            yield found
            agreement = (search.latest or found).agreement
            closest = max(closest, agreement)
            if agreement > FINISHED or (agreement < first - HOPELESS_LAG and not poor):
                return


def _is_poor(candidate: Candidate) -> bool:
    return candidate.agreement < POOR_AGREEMENT or candidate.is_mesh


def _is_promising(fit: Fit, rival: Candidate, spent: float) -> bool:
    """Whether the faults of a fit's solid may be blends that its cells could not make."""
    if len(rival.faults) <= SLIPS:
        return False
    if _is_poor(rival) and has_undrawn_edges(rival):
        return True
    unmitred = any(fault.rule.name == "mitred" for fault in fit.faults)
    unsure = rival.is_doubtful and rival.agreement < FAIR_AGREEMENT
    return (unsure or unmitred and rival.agreement < FINISHED) and spent < LATEST_START[0]


def _sharp_parts(
    fit: Fit, thorough: bool, goes_on: Callable[[], bool], clock: Clock
) -> Iterator[_SharpPart]:
    """The likeliest sharp parts of the cells; failing those, if `thorough`, a machined one."""
    drawing, settings = fit.drawing, fit.search.problem.settings
    work, sizes, alike = STEP_SHARE * settings.effort, blend_sizes(drawing), False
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
    """The two best fits without the long curves, and then with them; each with its origin.

    The sizes share the work. If `thorough`, that is twice as much, and the chamfer has its own
    once the fillets have failed.
    """
    tried, work = set[tuple[BlendSize, int]](), (1 + thorough) * STEP_SHARE * settings.effort
    for curves in (False, True):
        searching, fits = clock.renewed(work), list[tuple[Fit, Floats]]()
        for size in sizes:
            sharp, origin = sharpened(drawing, size, curves)
            key, chamfer = (size, sharp.stroke_count), size.radius * size.chamfers
            if len({view.axis for view in sharp.views}) == 3 and key not in tried:
                tried.add(key)
                if chamfer and thorough and not curves and all(fit.hopeless for fit, _ in fits):
                    searching = clock.renewed(CHAMFER_SHARE * settings.effort)
                found = sharp_fit(sharp, settings, searching, curves, chamfer)
                if found and (not found.hopeless or found.cells.count < FEW_CELLS):
                    fits.append((found, origin))
        yield from sorted(fits, key=lambda each: each[0].cost)[:2]
        if not fits and not thorough:
            return
