"""One primitive as a Blender object, and how to change its dimensions."""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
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
FACE_TOLERANCE = 4  # in roundings of a vertex: Blender measures distances in single precision
DISCARDED = "three_view_discarded"  # on a mesh that is to go once no object uses it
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

    def in_core(self, points: Floats) -> Floats:
        """Points of the object in the core's coordinates."""
        return (points + self.origin) * self.mm_per_unit - self.offset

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
    _describe(obj, primitive, placement)
    return obj


def replace_shape(
    obj: Object, primitive: Primitive, placement: Placement, shared: SharedMeshes
) -> None:
    """Give an object the mesh of another primitive. It keeps its materials."""
    old, obj.data = obj.data, shared.of(obj.name, primitive, placement)
    for material in () if obj.data.materials else old.materials:
        obj.data.materials.append(material)
    old[DISCARDED] = True
    _rename(obj, primitive)
    _describe(obj, primitive, placement)


def own_mesh(obj: Object) -> bpy.types.Mesh:
    """An object's mesh, copied first if another object shares it."""
    if obj.data.users > 1:
        obj.data = obj.data.copy()
    return obj.data


def clips_of(obj: Object) -> list[Object]:
    """The objects that trim a primitive, in order."""
    tools = (each.object for each in obj.modifiers if each.type == "BOOLEAN")
    return [tool for tool in tools if tool and tool.three_view.kind == "CLIP"]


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

    A mesh that was changed in Edit Mode is stretched as its shape is. Raises SettingsError if no
    such shape exists.
    """
    users, rebuilt, digests = Counter(obj.data for obj in objects), {}, {}
    for obj in objects:
        primitive, placement = stored(obj)
        size = value if is_count(name) else value * placement.mm_per_unit
        new, data = replace(primitive, shape=primitive.shape.resized(**{name: size})), obj.data
        if data not in rebuilt:
            remodelled, mesh = is_remodelled(obj), placement.local(new.shape.mesh(placement.grid))
            rebuilt[data] = data.copy() if data.users > users[data] else data
            if remodelled:
                old, box = _box(placement.local(primitive.shape.mesh(placement.grid))), _box(mesh)
                shares = (meshes.triangles_of(data, 1).vertices - old[0]) / (old[1] - old[0])
                meshes.move_vertices(rebuilt[data], box[0] + shares * (box[1] - box[0]))
            else:
                _fill(rebuilt[data], mesh, placement)
            digests[data] = "" if remodelled else meshes.digest(rebuilt[data])
        _rename(obj, new)
        obj.data, obj.three_view.source = rebuilt[data], _encode(new, placement)
        obj.three_view.made = digests[data]


@contextmanager
def resizing(objects: Sequence[Object], name: str, value: float) -> Iterator[None]:
    """`resize`, and take that back if the block raises."""
    before = {
        obj: (obj.name, obj.data, obj.three_view.source, obj.three_view.made) for obj in objects
    }
    copies = {data: data.copy() for data in {obj.data for obj in objects}}
    try:
        for obj in objects:
            obj.data = copies[obj.data]
        resize(objects, name, value)
        yield
    except BaseException:
        for obj, stored in before.items():
            obj.name, obj.data, obj.three_view.source, obj.three_view.made = stored
        raise
    finally:
        for data in (*copies, *copies.values()):
            data[DISCARDED] = True


def is_remodelled(obj: Object) -> bool:
    """Whether a primitive's mesh is no longer that of its stored shape."""
    if obj.three_view.made == meshes.digest(obj.data):
        return False
    primitive, placement = stored(obj)
    made = placement.local(primitive.shape.mesh(placement.grid))
    present = meshes.triangles_of(obj.data, 1)
    if not len(present.triangles) or np.abs(_box(present) - _box(made)).max() > placement.rounding:
        return True
    # Mirroring in Edit Mode changes neither the box nor the volume.
    moved = not meshes.lies_on(present.vertices, made, FACE_TOLERANCE * placement.rounding)
    return moved or abs(present.volume - made.volume) > 10 * meshes.SAME_VOLUME * made.volume


def _box(mesh: Mesh) -> Floats:
    return np.array([mesh.vertices.min(0), mesh.vertices.max(0)])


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


def _describe(obj: Object, primitive: Primitive, placement: Placement) -> None:
    about = obj.three_view
    about.source, about.made = _encode(primitive, placement), meshes.digest(obj.data)
    if about.dimensions.keys() != list(primitive.shape.dimensions):
        about.dimensions.clear()
        for name in primitive.shape.dimensions:
            about.dimensions.add().name = name


def _rename(obj: Object, primitive: Primitive) -> None:
    before = names.label(stored(obj)[0])
    if obj.name.startswith(before):  # else the name is the user's own
        obj.name = names.label(primitive) + obj.name.removeprefix(before)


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
