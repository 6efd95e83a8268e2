"""Which reading of a sheet, and which blank, is machined to the end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..compare.candidate import Candidate, Claim
from ..compare.pixels import Mismatch
from ..edits.cuts import DEMANDED, LAST_ROUNDS, SURE_ROUNDS
from ..edits.cuts.machining import LEAST_GAIN, Machined, Machining
from ..errors import OutOfWork
from ..evidence.tracing import Tracing
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..part.shapes import Stack
from ..part.workpiece import body_of
from ..settings import Settings
from ..starts.blank import blanks

_GUESSED = "A depth that nothing gives was guessed; see the assumptions."
TRIANGLES_PER_EFFORT = 120_000  # that one reading may compare
SMALL_MISMATCH = 0.03  # of the drawn lines: with less mismatch, no other reading is tried
# Times the likelier reading's mismatch, that another must reach: if the layout is open, or not
OPEN_LAYOUT_FACTOR, SURE_LAYOUT_FACTOR = 0.9, 0.8


def machined_candidate(
    readings: Sequence[Drawing], settings: Settings, searching: Clock, clock: Clock
) -> Candidate | None:
    """The machined solid, compared with its drawing. `searching` may stop before the `clock`."""
    with clock.stage("features"):
        if (found := machine(readings, settings, searching)) is None:
            return None
        drawing, count = found.drawing, len(found.assumptions)
        stack = Stack(drawing.tolerances.grid).then(found.primitives)
    claim = Claim(
        (_GUESSED,) * found.guessed,
        (f"It rests on {count} assumption{'s' * (count > 1)}.",) * bool(count),
        found.assumptions,
        called_out=found.called_out,
    )
    plain = frozenset(view.name for view in drawing.views) - found.dashed
    conventions = Conventions(tangent_edges=True, plain_views=plain)
    return Candidate.of(stack, drawing, conventions, claim, clock)


def machine(readings: Sequence[Drawing], settings: Settings, clock: Clock) -> Machined | None:
    """The solid that comes closest to any reading of a sheet; None if there is no blank.

    A less likely reading is followed only as long as it keeps up with the best so far. They are
    compared before the last rounds, whose guesses can make any reading fit.
    """
    searches: list[Machining] = []
    try:
        for drawing in readings:
            best = _likeliest(searches) if searches else None
            if best and _is_settled(best, drawing) and not drawing.has_ribs:
                continue
            if settings.thickness and not drawing.form:
                drawing = replace(drawing, wall=settings.thickness)
            drawing = drawing if settings.sheet_metal else replace(drawing, wall=0.0)
            if search := _begun(Tracing(drawing, settings.hole_depths()), settings, clock):
                searches.append(search)
                search.run(SURE_ROUNDS, best.history if best else [])
        if searches:
            searches = [_likeliest(searches)]
            searches[0].run(LAST_ROUNDS)
            searches[0].consult_pictorials(LAST_ROUNDS[-1:])
            searches[0].obey(DEMANDED)
            searches[0].drop_needless_trims()
    except OutOfWork:
        return _likeliest(searches).result() if searches else None
    return searches[0].result() if searches else None


def _is_settled(search: Machining, other: Drawing) -> bool:
    """Whether another reading could hardly do better."""
    if search.doubt < SMALL_MISMATCH / 6:
        return True
    if (sided := search.mismatch.sided_cost) is None:
        return False
    same_views = other.stroke_count == search.tracing.drawing.stroke_count
    same_views &= len(search.tracing.views) == 2
    return search.share < SMALL_MISMATCH or (same_views and sided < 2 * LEAST_GAIN)


def _likeliest(searches: list[Machining]) -> Machining:
    first = searches[0]
    factor = OPEN_LAYOUT_FACTOR if first.tracing.drawing.assumptions else SURE_LAYOUT_FACTOR
    return min(
        searches, key=lambda s: s.doubt if s is first else s.doubt / factor + SMALL_MISMATCH / 6
    )


def _begun(tracing: Tracing, settings: Settings, clock: Clock) -> Machining | None:
    """The search from the blank that fits best."""
    searches, most = [], TRIANGLES_PER_EFFORT * settings.effort
    for base, trims in blanks(tracing):
        body = body_of(base.shape.mesh(tracing.tolerances.grid))
        searches.append(Machining(Mismatch(tracing, clock), body, trims, clock, most, [base]))
    searches = [search for search in searches if not search.piece.solid.is_empty()]
    return min(searches, key=lambda s: s.mismatch.cost + LEAST_GAIN * len(s.chosen), default=None)
