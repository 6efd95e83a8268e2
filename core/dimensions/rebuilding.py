"""One solve of the whole part, and the check that its result is still that part."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import SettingsError
from ..geometry.arrays import components, cross, dot, groups, unit
from ..geometry.mesh import Mesh
from ..model.tolerances import SPECK
from ..part.shapes import Primitive, evaluate
from .bodies import Body
from .clearance import clearances
from .contacts import contacts_of
from .equations import Expression, Values, place, solved
from .intent import intent_of
from .skeleton import Skeleton

_RETRIES = 4  # of a solve, each without the wish that has kept it from converging


class Refusal(SettingsError):
    """The part cannot take some values. The message is the end of a sentence."""


class Rebuilt(NamedTuple):
    """The part for new values of its variables."""

    values: Values
    primitives: Sequence[Primitive]
    mesh: Mesh


class Solver:
    """Finds where everything of a part goes, if some of it is to move."""

    def __init__(self, skeleton: Skeleton) -> None:
        self.skeleton, self._contacts = skeleton, contacts_of(skeleton)

    @cached_property
    def _intent(self) -> list[Expression]:
        return list(intent_of(self.skeleton))

    def values(
        self,
        wishes: Iterable[Expression],
        pins: Sequence[Expression] = (),
        loose: Sequence[int] = (),
        tidy: bool = False,
    ) -> Values:
        """The values that grant as many wishes as can be, the earlier ones first.

        `pins` count even more than the part's contacts. The `loose` primitives obey only those.
        If it is to be `tidy`, what is nearly equal, tangent or symmetric becomes exactly so.
        """
        skeleton = self.skeleton

        def own(equations: Iterable[Expression]) -> list[Expression]:
            return [each if tidy else each.held(skeleton.start) for each in equations]

        firm = [body for body in skeleton.bodies if skeleton.makers[body.number] not in loose]
        equations = [*own(each for body in firm for each in body.ties), *pins]
        equations += [*own(self._contacts), *wishes, *own(self._intent)]
        first = list(clearances(skeleton, skeleton.start))
        retries = 0 if tidy else _RETRIES
        values = solved(equations + first, skeleton.start, retries)
        if values is not None and _moves(values, skeleton.start) > skeleton.tolerances.rough:
            # Which face is the outermost may have changed.
            second = list(clearances(skeleton, values))
            if (
                _moves(place(first, values).tolist(), place(second, values).tolist())
                > skeleton.near
            ):
                values = solved(equations + second, skeleton.start, retries)
        if values is None:
            raise Refusal("its arcs and lines could no longer meet")
        return values

    def following(self, values: Values, loose: Sequence[int] = ()) -> list[Primitive]:
        """The primitives for some values, but for the `loose` ones, which stay as they are."""
        skeleton = self.skeleton
        moved = [
            body for body in skeleton.moved(values) if skeleton.makers[body.number] not in loose
        ]
        for body in moved:
            if fault := body.fault(values, skeleton.start):
                raise Refusal(f"{fault} in {self._name(body.number)}")
        return skeleton.rebuilt(values, moved)

    def rebuilt(self, values: Values) -> Rebuilt:
        """The part for some values. Raises Refusal if it would not be whole."""
        skeleton, primitives = self.skeleton, self.following(values)
        mesh = evaluate(primitives, skeleton.tolerances.grid)
        rebuilt = Rebuilt(values, primitives, mesh)
        if mesh.volume <= 0:
            raise Refusal("no material would be left")
        (pieces, passages), (had, passed) = _topology(mesh), _topology(skeleton.mesh)
        if pieces > had:
            raise Refusal("it would fall apart, or a hole would be sealed")
        resized = max(
            (abs(e.length.at(values) - e.value) for e in skeleton.sizes if not e.centre),
            default=0.0,
        )
        # A smaller move only changes the slivers between faces that nearly coincide.
        if max(skeleton.shift(values), resized) > skeleton.tolerances.sloppy:
            self._check_faces(rebuilt)
            if passages != passed:
                raise Refusal(
                    "a hole or pocket would break through a wall, or no longer go through"
                )
        return rebuilt

    def _check_faces(self, new: Rebuilt) -> None:
        """Refuse if a face has vanished, or if a primitive now shows where it did not."""
        skeleton = self.skeleton
        old = Rebuilt(skeleton.start, skeleton.primitives, skeleton.mesh)
        before, after = skeleton.shown, skeleton.sides_on(new.mesh, new.values)
        for these, others, state, fault in (
            (before, after, new, "{} would lose a face"),
            (after, before, old, "{} would run into other material"),
        ):
            for body, own, kept in zip(skeleton.bodies, these, others):
                for side in own.keys() - kept.keys():
                    is_wide = _breadth(own[side]) > skeleton.tolerances.rough
                    if is_wide and not self._is_flush(body, side, state):
                        raise Refusal(fault.format(self._name(body.number)))

    def _is_flush(self, body: Body, side: int, state: Rebuilt) -> bool:
        """Whether a side lies in the solid's surface, though another primitive makes that face."""
        skeleton, corners = self.skeleton, state.mesh.vertices[state.mesh.triangles]
        if type(body) is Body or side < 0:
            return False
        shape = state.primitives[skeleton.makers[body.number]].shape
        box, reach = shape.mesh(skeleton.tolerances.grid).vertices, skeleton.tolerances.chord
        middles = corners.mean(1)
        corners = corners[((middles > box.min(0) - reach) & (middles < box.max(0) + reach)).all(1)]
        a, b, c = corners.swapaxes(0, 1)
        normals = unit(cross(b - a, c - a))
        apart, sides = body.located(corners.mean(1), normals, state.values, skeleton.start)
        on = corners[(sides == side) & (apart < reach)].reshape(-1, 3)
        return bool(len(on)) and _breadth(on) > skeleton.tolerances.rough / 2

    def _name(self, body: int) -> str:
        return f"the {self.skeleton.primitives[self.skeleton.makers[body]].role}"


def _moves(values: Values, start: Values) -> float:
    return float(np.abs(np.subtract(values, start)).max(initial=0))


def _breadth(points: np.ndarray) -> float:
    """The area of the triangles between (3 n, 3) corners, over their length."""
    a, b, c = points.reshape(-1, 3, 3).swapaxes(0, 1)
    area = np.linalg.norm(cross(b - a, c - a), axis=1).sum() / 2
    return float(area / np.linalg.norm(np.ptp(points, axis=0)))


def _topology(mesh: Mesh) -> tuple[int, int]:
    """How many pieces and cavities a solid has, and how many ways lead through them."""
    a, b, c = mesh.triangles.T
    shells = components(len(mesh.vertices), np.r_[a, b], np.r_[b, c])[a]
    volumes = dot(mesh.vertices[a], cross(mesh.vertices[b], mesh.vertices[c])) / 6
    pieces = passages = 0
    for _, own in groups(shells):
        if abs(volumes[own].sum()) > SPECK * mesh.volume:
            pieces += 1
            passages += 1 - (len(np.unique(mesh.triangles[own])) - len(own) // 2) // 2
    return pieces, passages
