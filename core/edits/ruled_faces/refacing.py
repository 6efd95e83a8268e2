"""Try the ruled faces that a drawing shows on its solid, and keep those that mend it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...compare.candidate import Candidate
from ...compare.lines import NotClosed
from ...errors import OutOfWork
from ...geometry.polylines import nearest_on
from ...geometry.ruled import RuledFace
from ...model.clock import Work
from ...model.facts import Assumption
from ..deburring import deburr, without_crumbs
from ..editing import FINISHED, Editing
from .finder import Offer, RuledFaceFinder, are_alike
from .slabs import with_faces

LEAST_AGREEMENT, MOST_AGREEMENT = 0.5, 0.98  # between them, a solid may lack a face
LEAST_GAIN = 0.08  # of the lines that are wrong: what a trial must promise to mend, and then mend
TWIN_LOG_RATIO = (
    0.3  # the log of the ratio of two faces' lengths, if one may be a copy of the other
)
FAILED_TRIALS = 2  # trials that may fail, and one more for each that does not
_RULED = Assumption("Some faces are taken to run straight from one drawn edge to another")


def add_ruled_faces(editing: Editing) -> None:
    """Give a solid the faces that bring its views closer, and cover the burrs that they leave."""
    if not _may_lack_faces(editing.candidate):
        return
    taken = list[RuledFace]()
    with suppress(OutOfWork, NotClosed):
        while (more := _mending(editing, taken)) and editing.candidate.agreement < FINISHED:
            taken += more
    if _RULED in (found := editing.candidate).claim.assumptions:
        editing.clock = editing.clock.renewed(math.inf)
        editing.offer(without_crumbs(found.stack, found.drawing.tolerances))
        deburr(editing)


def _may_lack_faces(candidate: Candidate) -> bool:
    """Whether three exact and whole views leave a solid far off, or lack a slanted line of it."""
    drawing = candidate.drawing
    whole = candidate.conventions.complete and not drawing.noise
    whole &= sorted(view.axis for view in drawing.views if not view.cuts) == [0, 1, 2]
    if not whole or len(drawing.views) > 3 or candidate.agreement < LEAST_AGREEMENT:
        return False
    if candidate.is_doubtful and candidate.agreement < MOST_AGREEMENT:
        return True
    missing = (fault.stroke.bounds for fault in candidate.faults if fault.kind == "missing")
    return any(np.ptp(bounds, axis=0).min() > drawing.tolerances.dash for bounds in missing)


def _mending(editing: Editing, before: Sequence[RuledFace]) -> list[RuledFace]:
    """The faces that the solid takes after one search. None lies on one that it took before."""
    old, clock = editing.candidate, editing.clock
    with clock.stage("features"):
        offers = RuledFaceFinder(old.stack, old.drawing, old.faults).offers(clock)
    taken, patience = list[RuledFace](), FAILED_TRIALS
    for family in _families(offers, old.drawing.tolerances.reach):
        family = [o for o in family if not any(_overlap(o.face, f) for f in (*before, *taken))]
        for own in [family, family[:1]][: len(family)]:
            wrong = sum(fault.stroke.length for fault in editing.candidate.faults)
            if not patience or sum(max(gain, 0) for _, gain in own) <= LEAST_GAIN * wrong:
                break
            if _takes(editing, faces := [face for face, _ in own]):
                taken, patience = taken + faces, patience + 1
                break
            patience -= 1
    return taken


def _takes(editing: Editing, faces: list[RuledFace]) -> bool:
    """Offer some faces. They must mend lines of half their width, or half of all that are wrong."""
    old, clock = editing.candidate, editing.clock
    clock.tick()
    with clock.stage("features"):
        stack = with_faces(old.stack, faces, tolerances := old.drawing.tolerances)
        clock.spend(Work.CHECKED, len(stack.mesh.triangles) * (stack is not old.stack))
    corners = stack.mesh.vertices
    if not len(corners) or (np.ptp(corners, axis=0) > old.drawing.size + tolerances.dash).any():
        return False
    drawn = old.drawing.stroke_length
    widths = sum(float(face.widths.max()) for face in faces)
    gain = max(min(widths / drawn / max(old.comparison.line_cost, 1e-9), 1) / 2, LEAST_GAIN)
    # No search has ruled out other faces between the same edges, so it can never be `exact`.
    assumptions = tuple(dict.fromkeys((*old.claim.assumptions, _RULED)))
    claim = old.claim._replace(fault_cost=None, assumptions=assumptions, unsettled="")
    return editing.offer(stack, claim, gain)


def _families(offers: Sequence[Offer], reach: float) -> list[list[Offer]]:
    """Each offer that gains, the best first, with the later ones that are as wide and elsewhere.

    Those go together, since mirror images explain the same strokes.
    """
    left, found = list(offers), []
    while left and left[0].gain > 0:
        family = left[:1]
        for face, gain in left[1:]:
            first, best = family[0]
            twin = gain > -best and abs(math.log(face.length / first.length)) < TWIN_LOG_RATIO
            alike = are_alike(face, first, reach) and (twin or gain > best / 4)
            if alike and not any(_overlap(face, own.face) for own in family):
                family.append(Offer(face, gain))
        left = [offer for offer in left if offer not in family]
        found.append(family)
    return found


def _overlap(one: RuledFace, other: RuledFace) -> bool:
    """Whether much of one lies within a third of its width of the other."""
    apart = nearest_on(other.rulings.mean(1), one.rulings.mean(1))[0]
    return bool((apart < one.widths / 3).mean() > 0.45)
