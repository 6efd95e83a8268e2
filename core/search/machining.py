"""Which reading of a sheet, and which blank, is machined to the end."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..compare.candidate import Candidate, Claim
from ..compare.pixels import Mismatch
from ..edits.cuts import DEMANDED, LAST_ROUNDS, OTHER_OPENING, SURE_ROUNDS
from ..edits.cuts.machining import Machined, Machining
from ..edits.cuts.replacing import Replacer
from ..edits.cuts.trials import LEAST_GAIN
from ..errors import OutOfWork
from ..evidence.tracing import Tracing, tracing_of
from ..model.clock import Clock
from ..model.conventions import Conventions
from ..model.drawing import Drawing
from ..part.shapes import Stack
from ..part.workpiece import body_of
from ..settings import Settings
from ..starts.blank import Blank, blanks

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
            depths = settings.hole_depths()
            tracing = Tracing(drawing, depths) if depths else tracing_of(drawing)
            for search in _begun(tracing, settings, clock):
                searches.append(search)
                search.run(SURE_ROUNDS, best.history if best else [])
                if not search.may_do_better or _likeliest(searches).share < SMALL_MISMATCH / 3:
                    break
        if searches:
            searches = [_likeliest(searches)]
            replacer = Replacer(searches[0])
            for rounds in (LAST_ROUNDS[:-1], LAST_ROUNDS[-1:]):
                searches[0].run(rounds)
                replacer.run()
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
        searches,
        key=lambda s: (
            s.doubt / (1 if s.tracing is first.tracing else factor)
            + SMALL_MISMATCH / 6 * (s is not first)
        ),
    )


def _begun(tracing: Tracing, settings: Settings, clock: Clock) -> Iterator[Machining]:
    """A search from each blank, first the one that fits best; then one with another opening."""

    def begun(blank: Blank) -> Machining:
        body = body_of(blank.base.shape.mesh(tracing.tolerances.grid))
        most = TRIANGLES_PER_EFFORT * settings.effort
        return Machining(Mismatch(tracing, clock), body, blank.trims, clock, most, [blank.base])

    pairs = [(blank, begun(blank)) for blank in blanks(tracing)]
    pairs = [pair for pair in pairs if not pair[1].piece.solid.is_empty()]
    pairs.sort(key=lambda e: (not e[0].likely, e[1].mismatch.cost + LEAST_GAIN * len(e[1].chosen)))
    yield from (search for _, search in pairs)
    for blank, _ in pairs[:1]:  # afresh, since the first search has cut its own blank by now
        if (search := begun(blank)).open_with(OTHER_OPENING):
            yield search
