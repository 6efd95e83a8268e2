"""The part object: an empty mesh with one Boolean modifier for each run of primitives.

A run is a sequence of primitives with the same operation.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import dropwhile, groupby

import bpy
import numpy as np
from bpy.types import Collection, Modifier, Object

from ...core.errors import ThreeViewError
from ...core.geometry.arrays import Floats
from ...core.geometry.mesh import Mesh
from ...core.part.shapes import Primitive
from ..settings import as_typed
from . import edits, meshes, names, nodes, primitives, tree
from .primitives import Placement, SharedMeshes

SOLVER = "MANIFOLD"
MOST_DITHERS = 6  # retries of a part with its vertices rounded differently
DITHERED_OPERANDS = 200  # the most primitives in all those retries together
MATRIX_ROUNDING = 1e-6  # of its largest entry: Blender's are single precision
VERBS = {"UNION": "Join", "DIFFERENCE": "Cut", "INTERSECT": "Intersect"}
# The part's own mesh. Blender 4.5 confuses the operands' faces if the first mesh has none. The
# solver cancels triangles that lie back to back, and takes no fewer than four for a closed mesh.
SEED_MESH: tuple[list, list, list] = (
    [(0, 0, 0)] * 6,
    [],
    [(0, 1, 2), (2, 1, 0), (3, 4, 5), (5, 4, 3)],
)
REST_POSE = {
    "location": [0, 0, 0],
    "rotation_euler": [0, 0, 0],
    "rotation_quaternion": [1, 0, 0, 0],
    "scale": [1, 1, 1],
}


def ensure_part(drawing: Collection) -> Object:
    """The drawing's part object. It is made anew if it was deleted, or its modifiers applied."""
    part = old = tree.part_of(drawing)
    if part is None or part.type != "MESH" or len(part.data.vertices) != len(SEED_MESH[0]):
        seed = bpy.data.meshes.new(drawing.name)
        seed.from_pydata(*SEED_MESH)
        part = tree.new_member(drawing.name, seed, "PART", None)
        if old:
            old.three_view.kind, part.matrix_world = "NONE", old.matrix_world
            for child in set(old.children) & set(drawing.all_objects):
                child.parent = part
    if not part.users_collection:
        drawing.objects.link(part)
    return part


def present_part(drawing: Collection) -> Object:
    """The drawing's part object. Raises ThreeViewError if there is none."""
    part = tree.part_of(drawing)
    if part is None:
        raise ThreeViewError("The part was deleted. Reconstruct makes it again.")
    return part


def tools_of(modifier: Modifier) -> list[Object]:
    """The mesh objects that a Boolean modifier uses, in order. Any other modifier has none."""
    if modifier.type != "BOOLEAN":
        return []
    tools = [modifier.object] if modifier.object else []
    if modifier.operand_type == "COLLECTION":
        tools = list(modifier.collection.all_objects) if modifier.collection else []
    return sorted((t for t in tools if t.type == "MESH"), key=lambda t: t.three_view.order)


def scaling_of(part: Object) -> Floats:
    """(3, 3) the part's mirroring and scale in the world, without its rotation."""
    linear = np.array(part.matrix_world)[:3, :3]
    upper = np.linalg.qr(linear)[1]
    signs = np.where(np.multiply(part.scale, part.delta_scale) < 0, -1, 1)
    if signs.prod() * np.linalg.det(linear) < 0:  # a parent or a constraint mirrors it
        signs[0] *= -1
    scaling = (signs * np.sign(upper.diagonal()))[:, None] * upper
    # Single precision has blurred the factors that the user typed.
    scaling[np.abs(scaling) < MATRIX_ROUNDING * np.abs(scaling).max()] = 0
    return np.vectorize(as_typed)(scaling)


@contextmanager
def at_rest(part: Object, bare: bool = False) -> Iterator[None]:
    """Have Blender evaluate the part, even a hidden one, at the world's origin and axes.

    Any other pose rounds the operands' positions. `bare` leaves out the user's own modifiers.
    A part stays where it is if the user cuts it with an object that would not move along.
    """
    tools = (tool for each in part.modifiers if each.show_viewport for tool in tools_of(each))
    stays = not bare and any(tool.parent != part for tool in tools)
    changes: list[tuple[object, str, object]] = [(part, "hide_viewport", False)]
    changes += [(part, name, value) for name, value in REST_POSE.items() if not stays]
    shading = nodes.find(part, nodes.SHARP_EDGES)
    for modifier in part.modifiers if bare else ():
        operands = modifier.type == "BOOLEAN" and modifier.collection
        if modifier != shading and not (operands and operands.three_view.kind == "RUN"):
            changes.append((modifier, "show_viewport", False))
    with ExitStack() as restore:
        for owner, name, value in changes:
            before = np.array(getattr(owner, name)).tolist()
            if before != value:
                setattr(owner, name, value)
                restore.callback(setattr, owner, name, before)
        top = bpy.context.scene.collection.objects
        if part.name not in top and not part.visible_get():
            top.link(part)
            restore.callback(top.unlink, part)
        yield


def build(
    drawing: Collection,
    steps: Sequence[Primitive],
    placement: Placement,
    expected: Mesh,
    scores: Sequence[float] = (),
) -> tuple[Mesh, bool]:
    """Replace the primitives. Gives Blender's solid in mm, and whether it is the expected one.

    Any later change to the part or a primitive, even to a score, evaluates the Booleans again.
    """
    part = ensure_part(drawing)
    expected = replace(expected, vertices=expected.vertices + placement.offset)

    def solid_from(variant: Placement) -> Mesh:
        _replace_primitives(drawing, part, steps, variant)
        for obj, score in zip(tree.members(drawing, "PRIMITIVE"), scores):
            obj.three_view.score = score
        with at_rest(part, bare=True):
            return meshes.triangles_of(meshes.evaluated(part), placement.mm_per_unit)

    misses = {}
    for variant in variants(placement, len(steps)):
        if meshes.agrees(solid := solid_from(variant), expected):
            return solid, True
        misses[variant] = meshes.has_splinter(solid, expected), abs(solid.area - expected.area)
    nearest = min(misses, key=misses.__getitem__)
    return solid if nearest == variant else solid_from(nearest), False


def gives(part: Object, expected: Mesh, placement: Placement) -> bool:
    """Whether Blender's Booleans give the solid that the core expects."""
    with at_rest(part, bare=True):
        solid = meshes.triangles_of(meshes.evaluated(part), placement.mm_per_unit)
    return meshes.agrees(solid, replace(expected, vertices=expected.vertices + placement.offset))


def variants(placement: Placement, count: int) -> Iterator[Placement]:
    """The placements to try for `count` primitives, the plainest first.

    Where faces nearly touch, Blender's own triangles and rounding decide whether a skin is left.
    """
    yield placement
    yield replace(placement, polygons=False)
    for dither in range(1, min(MOST_DITHERS, DITHERED_OPERANDS // max(count, 1)) + 1):
        yield replace(placement, polygons=dither % 2 == 1, dither=dither)


def restack(drawing: Collection) -> None:
    """Make the modifiers follow the primitives' order, operations and switches."""
    part, home = tree.part_of(drawing), tree.folder(drawing, "PRIMITIVES")
    if part is None:
        return
    steps = tree.members(drawing, "PRIMITIVE")
    old_runs = list(tree.folders(drawing, "RUN"))
    old_places = [(each, list(each.objects)) for each in (home, *old_runs)]
    new_runs, places = [], dict.fromkeys(steps, home)
    enabled: Iterable[Object] = (obj for obj in steps if obj.three_view.enabled)
    enabled = dropwhile(lambda obj: obj.three_view.operation != "UNION", enabled)  # nothing to cut
    for operation, run in groupby(enabled, lambda obj: obj.three_view.operation):
        operands = tree.new_folder(home, "RUN", "Run")
        new_runs.append((operation, operands))
        for obj in run:
            operands.objects.link(obj)
            places[obj] = operands
    for obj in steps:
        if places[obj] == home and obj.name not in home.objects:
            home.objects.link(obj)
    # Unlinking comes last, since an object in no collection forgets that it was hidden.
    for old, objects in old_places:
        for obj in objects:
            if places.get(obj, old) != old:
                old.objects.unlink(obj)
    _retire(part, old_runs)
    for index, (operation, operands) in enumerate(new_runs):
        label = f"{index + 1} {VERBS[operation]}"
        operands.name = f"{part.name} {label}"
        modifier = _add_boolean(part, label, operation)
        modifier.operand_type, modifier.collection = "COLLECTION", operands
        part.modifiers.move(len(part.modifiers) - 1, index)


def finish(drawing: Collection) -> None:
    """Hide the operands, and record their state as unedited."""
    hide(tree.members(drawing, "PRIMITIVE") + tree.members(drawing, "CLIP"))
    drawing.three_view.unedited = edits.fingerprint(drawing)


def hide(objects: Iterable[Object]) -> None:
    """Hide some objects in the viewport. They still shape the part."""
    for obj in objects:
        if obj.visible_get():  # else its collection is hidden or excluded already
            obj.hide_set(True)


def reach_of(part: Object, steps: Sequence[Primitive], placement: Placement) -> float:
    """How far from the world's origin the objects of some primitives lie, in Blender units."""
    anchors = placement.in_part(np.array([step.shape.anchor for step in steps]))
    return float(np.abs(part.location).max() + np.abs(anchors).max())


def add_clips(
    home: Collection,
    obj: Object,
    step: Primitive,
    placement: Placement,
    shared: SharedMeshes,
    reach: float,
) -> None:
    """Make the objects and the modifiers that trim a primitive's object."""
    order = obj.three_view.order
    for clip in step.clips:
        own = placement.about(clip.shape.anchor, reach)
        tool = primitives.new_object(f"{obj.name} Clip", "CLIP", clip, own, obj, order, shared)
        tool.location -= obj.location
        tree.folder(home, "CLIPS").objects.link(tool)
        operation = clip.operation.upper()
        _add_boolean(obj, VERBS[operation], operation).object = tool


def _replace_primitives(
    drawing: Collection, part: Object, steps: Sequence[Primitive], placement: Placement
) -> None:
    tree.remove(tree.members(drawing, "PRIMITIVE") + tree.members(drawing, "CLIP"))
    home, shared = tree.folder(drawing, "PRIMITIVES"), SharedMeshes()
    anchors = placement.in_part(np.array([step.shape.anchor for step in steps]))
    reach = reach_of(part, steps, placement)
    for order, (step, name) in enumerate(zip(steps, names.numbered(steps))):
        own = placement.about(step.shape.anchor, reach)
        if step.operation == "union" and len(steps) > primitives.MANY_HOLES:
            corners = placement.in_part(step.shape.mesh(placement.grid).vertices)
            slices = primitives.slices_between(corners.min(0), corners.max(0), anchors)
            own = replace(own, slices=slices)
        obj = primitives.new_object(name, "PRIMITIVE", step, own, part, order, shared)
        home.objects.link(obj)
        add_clips(home, obj, step, placement, shared, reach)
    tree.prune(drawing, "CLIPS")
    restack(drawing)


def _retire(part: Object, runs: list[Collection]) -> None:
    """Remove the old runs and their modifiers. A run that holds the user's objects stays."""
    empty = [run for run in runs if not run.all_objects]
    for modifier in list(part.modifiers):
        by_collection = modifier.type == "BOOLEAN" and modifier.operand_type == "COLLECTION"
        if by_collection and modifier.collection in (None, *empty):
            part.modifiers.remove(modifier)
    for run in runs:
        run.three_view.kind = "NONE"
    for run in empty:
        bpy.data.collections.remove(run)


def _add_boolean(obj: Object, name: str, operation: str) -> Modifier:
    modifier = obj.modifiers.new(name, "BOOLEAN")
    modifier.solver, modifier.operation = SOLVER, operation
    modifier.material_mode = "TRANSFER"  # by index, the empty part would lose its materials
    return modifier
