"""One primitive as a Blender object, and how to change its dimensions."""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import bpy
import numpy as np
from bpy.types import Object

from ...core.geometry.arrays import Floats
from ...core.geometry.mesh import Mesh
from ...core.part.shapes import Primitive, primitive_from_dict, primitive_to_dict, snap_grid
from . import meshes, names, tree

Triple = tuple[float, float, float]
MANY_HOLES = 150  # in one face; fewer are quick enough as they are
HOLES_PER_TILE = 16


@dataclass(frozen=True)
class Placement:
    """How the core's coordinates become an object's, so that coplanar faces stay coplanar."""

    grid: float  # the core's, in mm
    mm_per_unit: float
    offset: Triple = (0.0, 0.0, 0.0)  # mm from the part object's origin to the core's
    origin: Triple = (0.0, 0.0, 0.0)  # of the object, in Blender units from the part's
    slices: tuple[tuple[int, float], ...] = ()  # planes that split its faces, as (axis, place)
    polygons: bool = True  # whether flat triangles are merged
    dither: int = 0  # 0 for none; each other number rounds the vertices differently

    @property
    def fine_grid(self) -> float:
        """A power of two in Blender units that adds little to the core's own rounding."""
        return 2.0 ** (math.ceil(math.log2(self.grid / self.mm_per_unit)) - 2)

    @property
    def rounding(self) -> float:
        """The most, in Blender units, by which rounding moves a shape's vertices."""
        return 8 * self.fine_grid

    def in_part(self, points: Floats) -> Floats:
        """The core's points in the part object's axes."""
        # The shift follows from the coordinate alone, so what was flush along an axis stays so.
        shift = self.grid / 4 * np.sin(self.dither * points / self.grid)
        return meshes.snap((points + shift + self.offset) / self.mm_per_unit, self.fine_grid)

    def about(self, anchor: Floats, reach: float) -> Placement:
        """The placement with its origin at an anchor, exact in float32 up to `reach` units out."""
        grid = max(self.fine_grid, snap_grid(reach) / 8)
        x, y, z = meshes.snap(self.in_part(anchor), grid).tolist()
        return replace(self, origin=(x, y, z))

    def local(self, mesh: Mesh) -> Mesh:
        """The core's mesh in the object's axes."""
        return replace(mesh, vertices=self.in_part(mesh.vertices) - self.origin)


class SharedMeshes:
    """Gives equal holes one mesh, so that an edit of it changes them all."""

    def __init__(self) -> None:
        self._made: dict[bytes, list[tuple[Floats, bpy.types.Mesh]]] = {}

    def of(self, name: str, primitive: Primitive, placement: Placement) -> bpy.types.Mesh:
        """A primitive's mesh: an earlier hole's, if the two differ only by rounding."""
        mesh = placement.local(primitive.shape.mesh(placement.grid))
        # A part that needs dithering has faces so near each other that the rounding matters.
        is_hole = primitive.role in names.HOLES and not placement.dither
        alike = self._made.setdefault(mesh.triangles.tobytes(), []) if is_hole else []
        for vertices, data in alike:
            if np.abs(vertices - mesh.vertices).max() <= placement.rounding:
                return data
        _fill(data := bpy.data.meshes.new(name), mesh, placement)
        alike.append((mesh.vertices, data))
        return data


def new_object(
    name: str,
    kind: str,
    primitive: Primitive,
    placement: Placement,
    parent: Object,
    order: int,
    shared: SharedMeshes,
) -> Object:
    """A primitive's object, in no collection yet."""
    data = shared.of(name, primitive, placement)
    obj = tree.new_member(name, data, kind, parent, order, operation=primitive.operation.upper())
    obj.location, obj.display_type, obj.show_in_front = placement.origin, "WIRE", True
    about = obj.three_view
    about.source = _encode(primitive, placement)
    for dimension in primitive.shape.dimensions:
        about.dimensions.add().name = dimension
    return obj


def stored(obj: Object) -> tuple[Primitive, Placement]:
    """An object's exact shape, and the placement of that shape in it."""
    return _decode(obj.three_view.source)


def dimension(obj: Object, name: str) -> float:
    """One of a primitive's dimensions. Lengths are in Blender units."""
    primitive, placement = stored(obj)
    value = primitive.shape.dimensions[name]
    return round(value) if is_count(name) else value / placement.mm_per_unit


def resize(objects: Sequence[Object], name: str, value: float) -> None:
    """Change one dimension of some primitives, and of no other that shares a mesh with them.

    Raises SettingsError if no such shape exists.
    """
    users, rebuilt = Counter(obj.data for obj in objects), {}
    for obj in objects:
        primitive, placement = stored(obj)
        size = value if is_count(name) else value * placement.mm_per_unit
        before, data = names.label(primitive), obj.data
        primitive = replace(primitive, shape=primitive.shape.resized(**{name: size}))
        if obj.name.startswith(before):  # else the name is the user's own
            obj.name = names.label(primitive) + obj.name.removeprefix(before)
        if data not in rebuilt:
            rebuilt[data] = data.copy() if data.users > users[data] else data
            _fill(rebuilt[data], placement.local(primitive.shape.mesh(placement.grid)), placement)
        obj.data, obj.three_view.source = rebuilt[data], _encode(primitive, placement)


def equals(obj: Object) -> list[Object]:
    """A primitive, and the others of its drawing that differ from it only in their place."""
    drawing, kind = tree.drawing_of(obj), _shape_key(obj.three_view.source)
    others = tree.members(drawing, "PRIMITIVE") if drawing else []
    return [obj, *(o for o in others if o != obj and _shape_key(o.three_view.source) == kind)]


@lru_cache(maxsize=4096)
def _shape_key(source: str) -> tuple[object, ...]:
    if not source:
        return ()
    primitive, _ = _decode(source)
    sizes = (f"{size:.4g}" for size in primitive.shape.dimensions.values())
    return primitive.kind, primitive.role, *sizes


def is_count(name: str) -> bool:
    """Whether a dimension is a whole number rather than a length."""
    return "segments" in name


def slices_between(low: Floats, high: Floats, points: Floats) -> tuple[tuple[int, float], ...]:
    """Planes that cut a box into tiles with a few of the (n, 3) points in each.

    The time and memory that a Boolean takes grow with the square of the holes in one face.
    """
    points = points[((points >= low) & (points <= high)).all(axis=1)]
    places = {axis: np.unique(points[:, axis]) for axis in range(3)}
    places = {axis: along for axis, along in places.items() if len(along) > 4}
    if len(points) < MANY_HOLES or not places:
        return ()
    tiles = math.ceil((len(points) / HOLES_PER_TILE) ** (1 / len(places)))
    return tuple(
        (axis, float(along[k - 1] + along[k]) / 2)
        for axis, along in places.items()
        for k in sorted({len(along) * tile // tiles for tile in range(1, tiles)} - {0})
    )


def _fill(data: bpy.types.Mesh, mesh: Mesh, placement: Placement) -> None:
    meshes.fill(data, mesh)
    if placement.polygons:
        meshes.join_flat_triangles(data)
    if placement.slices:
        planes = [(axis, place - placement.origin[axis]) for axis, place in placement.slices]
        meshes.slice_faces(data, planes)


def _encode(primitive: Primitive, placement: Placement) -> str:
    shape = primitive_to_dict(replace(primitive, clips=()))
    return json.dumps({"primitive": shape, "placement": vars(placement)})


@lru_cache(maxsize=8)  # the panel asks at every redraw
def _decode(source: str) -> tuple[Primitive, Placement]:
    data = json.loads(source)
    return primitive_from_dict(data["primitive"]), Placement(**data["placement"])
