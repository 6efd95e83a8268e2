"""Witnesses: the points that a list of steps (added or cut bodies) must make solid or empty.

A family is the surfaces of one sweep, which cut space into its own cells.
"""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from .....geometry.arrays import Bools, Floats, Ints, all_of, distinct_rows, renumbered
from .....geometry.probes import MIDDLE
from .....model.clock import Clock, Work
from ..candidates.bodies import Step
from ..cloud import Cloud
from ..oracle import Oracle
from .faces import Faces
from .ledger import Ledger
from .weights import Gains

_MOST_PROMOTED = 6000  # probes that become witnesses; each must be located in every family
_DENSITIES = (1, 4)  # of the pairs: on all surfaces, and then on those that got only a few
_FEW_PAIRS = 16  # a surface with fewer is sampled again
_COMPLETE_SHARE = 0.98  # of a face's open witnesses: so many count as all of them


class Witnesses:
    """Points of known state. One is open until a step contains it.

    Steps are found from the last to the first, so an earlier step may do as it likes at a point
    that a later one decides. A face is explained where either of a pair of witnesses is decided.
    """

    _cloud: Cloud
    _held: WeakKeyDictionary[Step, Ints]  # the witnesses in each step that was asked about

    def __init__(self, oracle: Oracle, clock: Clock):
        self.oracle = oracle
        self.points: Floats = np.zeros((0, 3))
        self.inside: Bools = np.zeros(0, bool)
        self.sure: Bools = np.zeros(0, bool)  # clear of every surface; the rest serve one family
        self.face: Ints = np.zeros(0, int)  # its number in `faces`, or -1
        self.mate: Ints = np.zeros(0, int)  # the witness across the face, or itself
        self.faces = Faces(oracle.catalogue)
        self.ledgers: list[Ledger] = []
        self._probe_cells(clock)
        self._pair_faces(clock)
        self._promote_probes(clock)
        self.reopen()

    def _append(self, points: Floats, inside: Bools, sure: bool) -> Ints:
        added = len(self.points) + np.arange(len(points))
        self.points, self.inside = np.vstack([self.points, points]), np.r_[self.inside, inside]
        self.sure = np.r_[self.sure, np.full(len(points), sure)]
        self.face, self.mate = np.r_[self.face, np.full(len(points), -1)], np.r_[self.mate, added]
        return added

    def _probe_cells(self, clock: Clock) -> None:
        families = self.oracle.catalogue.families
        levels = [each.levels[:-1] + MIDDLE * np.diff(each.levels) for each in families]
        probes = [f.lift(f.section.middles, at).reshape(-1, 3) for f, at in zip(families, levels)]
        clock.tick()
        states = self.oracle.classify(points := np.vstack(probes))
        self._append(points, states == 1, sure=False)
        clear, starts = self.oracle.is_clear(points), np.cumsum([0, *map(len, probes)])
        for family, first, last in zip(families, starts, starts[1:], strict=False):
            # A sliver has no clear point, and a doubtful probe is better than none.
            thin = np.repeat(family.section.thin, len(family.levels) - 1)
            cells = np.flatnonzero((states[first:last] >= 0) & (clear[first:last] | thin))
            self.ledgers.append(Ledger(family, self, first + cells, cells))

    def _pair_faces(self, clock: Clock) -> None:
        oracle = self.oracle
        wanted = np.bincount(oracle.solid.face_surfaces, minlength=len(oracle.margins)) > 0
        others, clear = oracle.cleared(oracle.solid.witnesses)
        states = oracle.classify(others := others.compress(clear, 0))
        first = len(self.points)
        self._append(others.compress(states >= 0, 0), states[states >= 0] == 1, sure=True)
        for density in _DENSITIES:
            clock.tick()
            self._add_pairs(*oracle.pairs(wanted, density))
            counts = self._by_face(np.flatnonzero((self.face >= 0) & self.inside))
            wanted &= counts[:-1].reshape(-1, 2).sum(1) < _FEW_PAIRS
            if not wanted.any():
                break
        self._enter(np.arange(first, len(self.points)), clock)

    def _add_pairs(self, pairs: Floats, faces: Ints) -> None:
        oracle, points = self.oracle, pairs.reshape(-1, 3)
        states = oracle.classify(points)
        added = np.full(len(points), -1)
        added[states >= 0] = self._append(points[states >= 0], states[states >= 0] == 1, sure=True)
        paired = all_of(states.reshape(-1, 2) == (0, 1))
        outer, inner = added.reshape(-1, 2)[paired].T
        self.face[inner] = faces[paired]
        # A face at the edge of the part's box comes with the base, and needs no cutter.
        beyond = self.points[outer] + (self.points[outer] - self.points[inner]) * 0.01
        flat = np.isin(faces[paired] // 2, list(oracle.catalogue.planes))
        cut = ~flat | all_of((beyond > 0) & (beyond < oracle.solid.size))
        self.face[outer[cut]] = faces[paired][cut]
        self.mate[outer[cut]], self.mate[inner[cut]] = inner[cut], outer[cut]

    def _promote_probes(self, clock: Clock) -> None:
        """Make a witness for all families of each probe that is alone in its cell."""
        lonely = []
        for ledger in self.ledgers:
            sure = ledger.sure
            lonely.append(ledger.witnesses[~sure & ~ledger.cells_of(sure).ravel()[ledger.cells]])
        probes = np.concatenate(lonely)
        probes = self.oracle.random.permutation(probes[self.oracle.in_box(self.points[probes])])
        if not len(probes):
            return
        points, clear = self.oracle.cleared(self.points[probes[:_MOST_PROMOTED]])
        states = np.where(clear, self.oracle.classify(points), -1)
        self._enter(self._append(points[states >= 0], states[states >= 0] == 1, sure=True), clock)

    def _enter(self, added: Ints, clock: Clock) -> None:
        self._cloud, cloud = Cloud(self.points), Cloud(self.points.take(added, 0))
        self._held = WeakKeyDictionary()
        for index, ledger in enumerate(self.ledgers):
            clock.tick(Work.FAMILY)
            if len(near := cloud.within(ledger.family.bounds)):
                points = cloud.points.take(near, 0)
                if not ledger.family.axis and not ledger.family.is_square:
                    levels, ends = ledger.family.level(points), ledger.family.levels[[0, -1]]
                    near = near[(levels >= ends[0]) & (levels < ends[1])]
                    points = cloud.points.take(near, 0)
                self.ledgers[index] = ledger.with_more(added[near], points)

    def correct(self, points: Floats, inside: Bools, clock: Clock) -> None:
        """Add witnesses that a list of steps got wrong."""
        places = np.floor(points / self.oracle.tolerances.stray).astype(np.int64)
        kept = distinct_rows(places, inside)[0]
        added = self._append(points[kept], inside[kept], sure=True)
        self.face[added] = self.faces.count - 1
        self._enter(added, clock)
        self.reopen()

    def reopen(self) -> None:
        """Forget all steps."""
        self.open = np.ones(len(self.points), bool)
        self.live = self.face >= 0  # on a face that is unexplained there
        self.totals = self._by_face(np.flatnonzero(self.live & self._counted))
        self.left = self.totals.copy()
        self.solid_left = int((self.inside & self.sure).sum())

    @property
    def _counted(self) -> Bools:
        """One witness of each pair."""
        return self.mate >= np.arange(len(self.mate))

    @property
    def open_solid(self) -> Ints:
        """The witnesses that some join must still hold."""
        return np.flatnonzero(self.open & self.inside & self.sure)

    def _by_face(self, witnesses: Ints) -> Ints:
        return np.bincount(self.face[witnesses], minlength=self.faces.count)

    def held(self, step: Step) -> Ints:
        """The witnesses inside a step."""
        if step not in self._held:
            self._held[step] = step.holds(self._cloud)
            self.oracle.spend(Work.HELD, len(self._held[step]))
        return self._held[step]

    def members(self, step: Step) -> Ints:
        """The open witnesses inside a step."""
        self.oracle.spend(Work.STEP)
        held = self.held(step)
        return held[self.open[held]]

    def _on_faces(self, step: Step) -> Ints:
        """The witnesses of faces that lie in a step, and have its state."""
        held = self.held(step)
        faces = self.face[held]
        real = (faces >= 0) & (faces < self.faces.count - 1)
        return held[real & (self.inside[held] == step.adds)]

    def faces_of(self, step: Step) -> Ints:
        """The faces of the part that a step touches."""
        return renumbered(self.face[self._on_faces(step)])[0]

    def shows(self, step: Step, plane: Floats) -> bool:
        """Whether any of a step's wall in a (4,) plane is a face of the part."""
        apart = np.abs(self.points[self._on_faces(step)] @ plane[:3] - plane[3])
        return bool((apart < 2 * self.oracle.tolerances.same).any())

    def offenders(self, step: Step, members: Ints) -> Ints:
        """Those of a step's members that it would put on the wrong side."""
        return members[self.sure[members] & (self.inside[members] != step.adds)]

    def decide(self, members: Ints) -> None:
        """Close the witnesses of a step that has been taken."""
        self.open[members] = False
        explained = members[self.live[members]]
        explained = renumbered(np.minimum(explained, self.mate[explained]))[0]
        self.left -= self._by_face(explained)
        self.live[explained] = self.live[self.mate[explained]] = False
        self.solid_left -= int((self.inside[members] & self.sure[members]).sum())

    def gains(self, owners: Ints, faces: Ints, counts: Ints, size: int, adds: bool) -> Gains:
        """The gains of `size` candidates, of which each owner explains so much of each face."""
        share = counts / self.totals[faces]
        real = faces < self.faces.count - 1
        complete = real & (counts >= _COMPLETE_SHARE * self.left[faces])
        curved, worth = self.faces.curved[faces], np.where(complete, 0.5 + 0.5 * share, 0.3 * share)

        def total(values: Floats) -> Floats:
            return np.bincount(owners, values, size)

        return Gains(
            worth=total(worth),
            special=total(worth * self.faces.urgent[adds][faces]),
            splits=total((real & ~complete) * np.minimum(10 * share, 1)),
            completed=faces[complete],
            one_round=(total(curved) == 1) & (total(self.faces.round[faces] & complete) == 1),
        )
