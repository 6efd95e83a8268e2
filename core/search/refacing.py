"""Try the ruled faces that a drawing shows on its solid, and keep those that mend it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..compare.lines import NotClosed
from ..edits.deburring import without_crumbs
from ..edits.ruled_faces.finder import Offer, RuledFaceFinder, are_alike
from ..edits.ruled_faces.slabs import with_faces
from ..errors import OutOfWork
from ..geometry.polylines import nearest_on
from ..geometry.ruled import RuledFace
from ..model.clock import Clock, Work
from ..model.facts import Assumption
from .draft import SMOOTH, Draft

_ROUGH, _FINE = 0.5, 0.98  # agreements: between them, a solid is likely to lack a face
_WORTH = 0.08  # of the lines that are wrong: what a trial must promise to mend, and then mend
_TWIN = 0.3  # the log of the ratio of two faces' lengths, if one may be a copy of the other
_PATIENCE = 2  # trials that may fail, and one more for each that does not
_RULED = Assumption("Some faces are taken to run straight from one drawn edge to another")


def reface(draft: Draft, work: float) -> None:
    """Give a draft the faces that bring its views closer, and cover the burrs that they leave."""
    if not _may_lack_faces(draft):
        return
    clock, taken = draft.clock.renewed(work), list[RuledFace]()
    with suppress(OutOfWork, NotClosed):
        while (more := _mending(draft, taken, clock)) and draft.solution.agreement < SMOOTH:
            taken += more
    if _RULED in draft.claim.assumptions:
        draft.offer(without_crumbs(draft.stack, draft.drawing.tolerances), math.inf, draft.claim)
        draft.deburr()


def _may_lack_faces(draft: Draft) -> bool:
    """Whether three exact and whole views leave it far off, or lack a slanted line of it."""
    solution, drawing, conventions = draft.solution, draft.drawing, draft.conventions
    whole = conventions.complete and not drawing.noise
    whole &= sorted(view.axis for view in drawing.views if not view.cuts) == [0, 1, 2]
    if not whole or len(drawing.views) > 3 or solution.is_mesh or solution.agreement < _ROUGH:
        return False
    if solution.status == "approximate" and solution.agreement < _FINE:
        return True
    missing = (fault.stroke.bounds for fault in solution.faults if fault.kind == "missing")
    return any(np.ptp(bounds, axis=0).min() > drawing.tolerances.dash for bounds in missing)


def _mending(draft: Draft, before: Sequence[RuledFace], clock: Clock) -> list[RuledFace]:
    """The faces that it takes after one search. None of them lies on one that it took before."""
    with clock.stage("features"):
        offers = RuledFaceFinder(draft.stack, draft.drawing, draft.solution.faults).offers(clock)
    taken, patience = list[RuledFace](), _PATIENCE
    for family in _families(offers, draft.drawing.tolerances.reach):
        family = [o for o in family if not any(_overlap(o.face, f) for f in (*before, *taken))]
        for own in [family, family[:1]][: len(family)]:
            wrong = sum(fault.stroke.length for fault in draft.solution.faults)
            if not patience or sum(max(gain, 0) for _, gain in own) <= _WORTH * wrong:
                break
            if _takes(draft, faces := [face for face, _ in own], clock):
                taken, patience = taken + faces, patience + 1
                break
            patience -= 1
    return taken


def _takes(draft: Draft, faces: list[RuledFace], clock: Clock) -> bool:
    """Whether some faces mend lines of half their width, or half of all. It then has them."""
    clock.tick()
    with clock.stage("features"):
        stack = with_faces(draft.stack, faces, tolerances := draft.drawing.tolerances)
        clock.spend(Work.CHECKED, len(stack.mesh.triangles) * (stack is not draft.stack))
    corners = stack.mesh.vertices
    if not len(corners) or (np.ptp(corners, axis=0) > draft.drawing.size + tolerances.dash).any():
        return False
    drawn = sum(stroke.length for view in draft.drawing.views for stroke in view.strokes)
    wrong, widths = 1 - draft.solution.agreement, sum(float(face.widths.max()) for face in faces)
    least = max(min(widths / drawn, wrong) / 2, _WORTH * wrong)
    # No search has ruled out other faces between the same edges, so it can never be `exact`.
    assumptions = tuple(dict.fromkeys((*draft.claim.assumptions, _RULED)))
    claim = draft.claim._replace(cost=None, assumptions=assumptions, unsettled="")
    if better := draft.offer(stack, math.inf, claim, least):
        draft.claim = claim
    return better


def _families(offers: Sequence[Offer], reach: float) -> list[list[Offer]]:
    """Each offer that gains, the best first, with the later ones that are as wide and elsewhere.

    Those go together, since mirror images explain the same strokes.
    """
    left, found = list(offers), []
    while left and left[0].gain > 0:
        family = left[:1]
        for face, gain in left[1:]:
            first, best = family[0]
            twin = gain > -best and abs(math.log(face.length / first.length)) < _TWIN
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
