"""One solve of the whole part, and the check that its result is still that part."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import SettingsError
from ..geometry.arrays import components, cross, dot, groups
from ..geometry.mesh import Mesh
from ..model.tolerances import SPECK
from ..part.shapes import Primitive, evaluate
from .clearance import clearances
from .contacts import contacts_of
from .elements import Side
from .equations import Expression, Values, place, solved
from .intent import intent_of
from .skeleton import Skeleton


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
        self.skeleton, self.contacts = skeleton, contacts_of(skeleton)

    @cached_property
    def _intent(self) -> list[Expression]:
        return list(intent_of(self.skeleton))

    def values(
        self,
        wishes: Iterable[Expression],
        pins: Sequence[Expression] = (),
        loose: Sequence[int] = (),
    ) -> Values:
        """The values that grant as many wishes as can be, the earlier ones first.

        `pins` count even more than the part's contacts. The `loose` primitives obey only those.
        """
        skeleton = self.skeleton
        firm = [body for body in skeleton.bodies if skeleton.makers[body.number] not in loose]
        equations = [*(each for body in firm for each in body.ties), *pins]
        equations += [each for contact in self.contacts for each in contact.equations]
        equations += [*wishes, *self._intent]
        first = list(clearances(skeleton, skeleton.start))
        values = solved(equations + first, skeleton.start)
        if values is not None and _moves(values, skeleton.start) > skeleton.tolerances.rough:
            second = list(clearances(skeleton, values))
            if (
                _moves(place(first, values).tolist(), place(second, values).tolist())
                > skeleton.near
            ):
                values = solved(equations + second, skeleton.start)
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
        if mesh.volume <= 0:
            raise Refusal("no material would be left")
        (pieces, passages), (had, passed) = _topology(mesh), _topology(skeleton.mesh)
        if pieces > had:
            raise Refusal("it would fall apart, or a hole would be sealed")
        self._check_faces(mesh, values)
        if passages != passed and _moves(values, skeleton.start) > skeleton.tolerances.sloppy:
            raise Refusal("a hole or a pocket would break through a wall, or no longer go through")
        return Rebuilt(values, primitives, mesh)

    def _check_faces(self, mesh: Mesh, values: Values) -> None:
        """Refuse if a face has vanished, or if a primitive now shows where it did not."""
        skeleton = self.skeleton
        before, after = (
            {(k, side): points for k, sides in enumerate(shown) for side, points in sides.items()}
            for shown in (skeleton.shown, skeleton.sides_on(mesh, values))
        )
        pairs = [(each.first.side, each.second.side) for each in self.contacts if each.is_face]
        sides: list[Side] = sorted({*before, *after, *(side for pair in pairs for side in pair)})
        numbers = {side: k for k, side in enumerate(sides)}
        links = np.array([[numbers[side] for side in pair] for pair in pairs], int).reshape(-1, 2)
        faces = dict(zip(sides, components(len(sides), *links.T).tolist()))
        for these, others, fault in (
            (before, after, "{} would lose a face"),
            (after, before, "{} would run into other material"),
        ):
            kept = {faces[side] for side in others}
            for side, points in these.items():
                if faces[side] not in kept and _breadth(points) > skeleton.tolerances.rough:
                    raise Refusal(fault.format(self._name(side[0])))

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
