"""The starts, in the order in which they are tried, and when each is worth its work.

A start gives whole parts. A new one is one function, and one entry in `STARTS`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ..compare.candidate import Candidate
from ..evidence.strips import bent_axes, wall_thickness
from ..model.drawing import Drawing
from ..starts.bent import folded_candidates, walled_candidates
from ..starts.cells.attempts import Fit, best_fit
from ..starts.cells.attempts.diagnosis import SLIPS
from ..starts.cells.candidates import are_primitives_at_fault, candidates_of
from ..starts.cells.solve.search import Choice
from ..starts.stepped import stepped_candidate
from .loop import Search, Start
from .machining import machined_candidate
from .sharp_part import sharp_parts

# These are costs: shares of the drawing's lines.
SPECKS = 0.003  # what the corners of a right bent part may leave
NEGLIGIBLE = 0.015  # no other start is tried for so little, if hidden lines cannot prove more
FAR_OFF = 0.08  # machining seldom does better than cells that leave less
VERY_FAR_OFF = 0.2  # the same, once the effort is spent
UNLIKE = 0.5  # with more, even the solid of a worthless fit is worth building
# These are shares of the effort.
CELLS_SHARE = 0.6  # the rest is kept for the primitives
SECOND_SHARE = 0.3  # for the cells of a sheet that machining suits better
LOOSE_SHARE = 0.2  # for each trial of the cells with a wider tolerance
WALLS_SHARE = 0.6  # for choosing the walls of a bent part
AFRESH_SHARE = 0.2  # for machining what the cells have made poorly
RESERVE = 0.2  # of the time limit: an aborted search leaves this for the primitives
LOOSENESS = (0.3, 0.6)  # of a drawing's noise: those tolerances
_INEXACT = "The lines of its views agree only loosely; look it over."
GRACE_SECONDS = 0.3  # by which the last resort may pass the time limit


def _needs_machining(drawing: Drawing) -> bool:
    """Whether a drawing has a section or only one view, which cells cannot account for."""
    return bool(drawing.form or any(view.cuts for view in drawing.views))


def _looks_bent(drawing: Drawing) -> bool:
    """Whether a finished sheet shows bends, so that it is likelier sheet metal than machined."""
    thickness = wall_thickness(drawing) if drawing.dimensioned else 0.0
    return bool(thickness and bent_axes(drawing, thickness))


def _is_bent(search: Search) -> bool:
    """Whether a bent part is so close that nothing else need be tried.

    A flat pattern shows more than the views do, so what is folded from it may leave more over.
    """
    best, winner = search.best, search.winner
    if best and winner is folded:
        return best.cost < FAR_OFF or bool(best.drawing.form)
    return bool(best and winner is walled and best.cost < SPECKS)


def stepped(search: Search) -> Iterator[Candidate]:
    """A plate or a stepped block, whose views leave nothing to search for."""
    if not _needs_machining(search.readings[0]) and not search.has_own_rules:
        yield from filter(None, [stepped_candidate(search.readings[0], search.clock)])


def folded(search: Search) -> Iterator[Candidate]:
    """Sheet metal, folded from its flat pattern."""
    if not search.has_own_rules:
        yield from folded_candidates(search.readings, search.clock)


def walled(search: Search) -> Iterator[Candidate]:
    """Sheet metal, from the walls that the views of a finished sheet show edge-on."""
    if not _is_bent(search) and _looks_bent(search.readings[0]):
        yield from _walled(search)


def walled_afresh(search: Search) -> Iterator[Candidate]:
    """The same for bare views and for sharp corners, if the other starts have left doubt."""
    doubtful = not search.best or (search.best.is_doubtful and not _is_bent(search))
    if doubtful and not _looks_bent(search.readings[0]):
        yield from _walled(search)


def _walled(search: Search) -> Iterator[Candidate]:
    if search.settings.sheet_metal and not search.has_own_rules:
        yield from walled_candidates(search.readings, search.settings, search.share(WALLS_SHARE))


def machined(search: Search) -> Iterator[Candidate]:
    """A machined blank, for a sheet that was drawn for a person to read."""
    drawing, settings = search.readings[0], search.settings
    if _is_bent(search):
        return
    if _needs_machining(drawing) or (drawing.dimensioned and not search.has_own_rules):
        clock = search.clock.later(-RESERVE * settings.time_limit)
        yield from filter(
            None, [machined_candidate(search.readings, settings, clock, search.clock)]
        )


def cells(search: Search) -> Iterator[Candidate]:
    """The simplest solid of the cells. They alone can list all others."""
    rival, settings = search.best, search.settings
    if _needs_machining(search.readings[0]) or (rival and not _cells_may_improve(rival)):
        return
    if _is_bent(search):
        return
    likelier = not rival or (rival.cost > FAR_OFF and not rival.drawing.noise)
    share = max(CELLS_SHARE - search.spent / 2, SECOND_SHARE) if likelier else SECOND_SHARE
    clock = search.share(share).later(-RESERVE * settings.time_limit)
    fit = search.fit = best_fit(search.readings, settings, search.rules, clock)
    if fit and not (fit.hopeless if rival else _is_passed_over(fit, search)):
        yield from chosen(fit, fit.choice)(search)


def _cells_may_improve(rival: Candidate) -> bool:
    """Whether cells might find a better solid than a machined one, or prove that it is the one."""
    drawing = rival.drawing
    if any(view.facts.shaded for view in drawing.views):
        return False
    dashed = len(rival.conventions.plain_views) < len(drawing.views)
    if not drawing.noise and not rival.claim.called_out:
        return dashed or rival.cost > NEGLIGIBLE
    return dashed and (rival.cost > NEGLIGIBLE or (drawing.is_traced and rival.is_at_fault))


def _is_passed_over(fit: Fit, search: Search) -> bool:
    return fit.worthless and fit.conventions.hidden_lines and not search.has_own_rules


def chosen(fit: Fit, choice: Choice) -> Start:
    """The start that gives one choice of cells; with other primitives, while those are at fault."""

    def start(search: Search) -> Iterator[Candidate]:
        for candidate in candidates_of(fit, choice, search.clock):
            yield candidate
            if not search.latest or not are_primitives_at_fault(search.latest, fit):
                return

    return start


def sharp(search: Search) -> Iterator[Candidate]:
    """The part before its edges were rounded, if the cells could not make its fillets."""
    fit = search.fit
    if not fit or search.has_own_rules or (machined in search.found and fit.hopeless):
        return
    if fit.conventions.hidden_lines:
        yield from sharp_parts(search, fit)


def cells_loosely(search: Search) -> Iterator[Candidate]:
    """The cells again with a wider tolerance, if the lines are inexact and have left faults.

    Healing makes coordinates agree, but not that slanted lines of three views lie in one plane.
    """
    for looseness in LOOSENESS:
        best, first = search.best, search.fit
        if not best or not first or not first.drawing.noise or search.spent > 1:
            return
        if first.worthless or not best.is_doubtful or not best.faults:
            return
        drawing = replace(first.drawing, tolerance=looseness * first.drawing.noise)
        if drawing.tolerance <= first.drawing.tolerance:
            continue
        clock = search.share(LOOSE_SHARE).later(-RESERVE * search.settings.time_limit)
        fit = best_fit([drawing], search.settings, search.rules, clock)
        if fit and not fit.hopeless:
            for found in islice(candidates_of(fit, fit.choice, search.clock), 1):
                yield from _if_convincing(found, best)
            search.fit = first if search.best is best else fit


def _if_convincing(loose: Candidate, rival: Candidate) -> list[Candidate]:
    """A solid that was found with a wide tolerance, in which a wrong one may come close too.

    With any sure fault it must be far better than its rival, and is in doubt all the same.
    """
    if len(loose.faults) < SLIPS and all(fault.doubtful for fault in loose.faults):
        return [loose]
    claim = loose.claim._replace(doubts=(*loose.claim.doubts, _INEXACT))
    return [replace(loose, claim=claim)] if loose.cost < rival.cost / 2 else []


def machined_afresh(search: Search) -> Iterator[Candidate]:
    """A machined blank for bare views, of which the cells have made nothing that is close."""
    best, fit = search.best, search.fit
    if machined in search.found or _needs_machining(search.readings[0]) or _is_bent(search):
        return
    if best and fit:
        far = FAR_OFF if search.spent < 1 or best.is_mesh else VERY_FAR_OFF
        if not (best.is_doubtful and fit.choice.cost and best.cost > far):
            return
    effort = max((AFRESH_SHARE if fit else 1) * search.settings.effort, 0.1)
    settings, clock = replace(search.settings, effort=effort), search.clock.later(GRACE_SECONDS)
    drawing = fit.drawing if fit else search.readings[0]
    yield from filter(None, [machined_candidate([drawing], settings, clock, search.clock)])


def cells_after_all(search: Search) -> Iterator[Candidate]:
    """The solid of cells that doubt most of the lines, if nothing else is like the drawing."""
    best, fit = search.best, search.fit
    unlike = machined not in search.found and (not best or best.cost > UNLIKE)
    if fit and unlike and _is_passed_over(fit, search):
        yield from chosen(fit, fit.choice)(search)


STARTS = (
    stepped,
    folded,
    walled,
    machined,
    cells,
    sharp,
    cells_loosely,
    walled_afresh,
    machined_afresh,
    cells_after_all,
)
