"""Changes to a drawing's design: its features and dimensions. Runs in the child, without bpy."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..core.dimensions import Design
from ..core.errors import SettingsError, ThreeViewError
from ..core.geometry.arrays import norm
from ..core.geometry.mesh import Mesh
from ..core.part.part import Part
from ..core.part.shapes import Primitive, Shape, primitive_to_dict
from . import storage

Edit = Callable[[Design], Design]  # it is pickled


@dataclass(frozen=True, eq=False)
class Standing:
    """What the scene has of a part."""

    design: str  # as it is stored; empty before format 4
    reference: str  # the same, if there is no design yet
    primitives: tuple[Primitive, ...] = ()  # if the user may have changed them by hand
    owners: tuple[int, ...] = ()  # the id of the feature that each was of


@dataclass(frozen=True, eq=False)
class Revision:
    """A design, and how its primitives follow from those that stood before."""

    design: str
    primitives: tuple[Primitive, ...]
    owners: tuple[int, ...]
    mesh: Mesh
    heirs: dict[int, int]  # for each primitive that continues an old one, the index of that
    changed: frozenset[int]  # those among them that have another shape


def encode(design: Design) -> str:
    """A design as text for a .blend file."""
    return json.dumps(design.to_dict(), separators=(",", ":"))


@lru_cache(maxsize=2)
def decode(text: str) -> Design:
    """The reverse of `encode`."""
    try:
        return Design.from_dict(json.loads(text))
    except ValueError as error:
        raise ThreeViewError("The stored part is damaged. Reconstruct the part.") from error


def revised(standing: Standing, edit: Edit | None) -> Revision:
    """The design that the scene stands for, after an edit. Raises SettingsError to refuse that."""
    old = _absorbed(standing)
    new = edit(old) if edit else old
    if edit and new.mesh.volume <= 0:
        raise SettingsError("That would leave nothing of the part.")
    before, after = old.part.primitives, new.part.primitives
    heirs = _heirs(old.part, new.part) if edit else {k: k for k in range(len(after))}
    differing = (k for k, index in heirs.items() if after[k] is not before[index])
    changed = frozenset(k for k in differing if _text(after[k]) != _text(before[heirs[k]]))
    return Revision(encode(new), after, new.part.owners, new.mesh, heirs, changed)


def with_shapes(shapes: Mapping[int, Shape], design: Design) -> Design:
    """The design in which some primitives, by their index, have other shapes."""
    first = design.part
    for index, shape in shapes.items():
        places = {before: now for now, before in _heirs(first, design.part).items()}
        design = design.with_shape(places[index], shape)
    return design


def _absorbed(standing: Standing) -> Design:
    """The stored design; or, if the primitives are others, the one that is recognised in them."""
    if not standing.design:
        return Design.of(standing.primitives, storage.decode_reference(standing.reference).drawing)
    design = decode(standing.design)
    if not standing.primitives:
        return design
    # A design knows the primitives that are unchanged by their identity.
    known = {_text(each): each for each in design.part.primitives}
    steps = tuple(known.pop(_text(each), each) for each in standing.primitives)
    same = steps == design.part.primitives
    return design if same else design.with_primitives(steps, standing.owners)


def _text(primitive: Primitive) -> str:
    return json.dumps(primitive_to_dict(primitive))


def _heirs(old: Part, new: Part) -> dict[int, int]:
    """For each new primitive, the nearest old one of the same feature, as far as those last."""
    groups: dict[tuple[int, str], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, part in enumerate((old, new)):
        for index, (owner, step) in enumerate(zip(part.owners, part.primitives, strict=True)):
            groups[owner, step.operation][side].append(index)
    found: dict[int, int] = {}
    for before, after in filter(all, groups.values()):
        anchors = np.array([old.primitives[k].shape.anchor for k in before])
        apart = norm(anchors[:, None] - [new.primitives[k].shape.anchor for k in after])
        for _ in range(min(apart.shape)):
            row, column = divmod(int(apart.argmin()), len(after))
            found[after[column]] = before[row]
            apart[row], apart[:, column] = np.inf, np.inf
    return found
