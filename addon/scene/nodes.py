"""Two small Geometry Nodes modifiers. They are saved with the file and need no add-on."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import bpy
from bpy.types import Modifier, Node, NodeSocket, NodeTree, Object

SHARP_EDGES = "Three-View Sharp Edges"
DASHES = "Three-View Dashes"
SHARP_ANGLE = math.radians(25)  # well above the step between a curved face's facets
DASH_STEPS = 120  # to a view's diagonal; a dash is two steps long and a gap one

Builder = Callable[[NodeTree, NodeSocket], NodeSocket]


def find(obj: Object, name: str) -> Modifier | None:
    """The object's modifier of that name, whatever it has been renamed to."""
    groups = (each for each in obj.modifiers if each.type == "NODES" and each.node_group)
    return next((each for each in groups if each.node_group.get("three_view") == name), None)


def add_sharp_edges(obj: Object) -> None:
    """Keep an edge sharp where a Boolean has made two curved faces meet."""
    _add(obj, SHARP_EDGES, _sharp_edges)


def set_dashed(obj: Object, dashed: bool) -> None:
    """Show a curve object's lines as dashes, or whole."""
    if dashed:
        _add(obj, DASHES, _dashes)
    elif modifier := find(obj, DASHES):
        obj.modifiers.remove(modifier)


def _add(obj: Object, name: str, build: Builder) -> None:
    if find(obj, name):
        return
    group = next((each for each in bpy.data.node_groups if each.get("three_view") == name), None)
    obj.modifiers.new(name, "NODES").node_group = group or _new_group(name, build)


def _new_group(name: str, build: Builder) -> NodeTree:
    group = bpy.data.node_groups.new(name, "GeometryNodeTree")
    group["three_view"] = name
    for side in ("INPUT", "OUTPUT"):
        group.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    result = build(group, _node(group, "NodeGroupInput").outputs[0])
    _node(group, "NodeGroupOutput", {0: result})
    return group


def _node(group: NodeTree, kind: str, inputs: dict | None = None, **settings: Any) -> Node:
    """Add a node. Each input is a socket to link or a constant."""
    node = group.nodes.new(kind)
    node.location.x = 200 * len(group.nodes)
    for name, value in settings.items():
        setattr(node, name, value)
    for key, value in (inputs or {}).items():
        if isinstance(value, NodeSocket):
            group.links.new(value, node.inputs[key])
        else:
            node.inputs[key].default_value = value
    return node


def _math(group: NodeTree, operation: str, a: NodeSocket, b: NodeSocket | float) -> NodeSocket:
    return _node(group, "ShaderNodeMath", {0: a, 1: b}, operation=operation).outputs[0]


def _sharp_edges(group: NodeTree, mesh: NodeSocket) -> NodeSocket:
    angle = _node(group, "GeometryNodeInputMeshEdgeAngle").outputs["Unsigned Angle"]
    steep = _math(group, "GREATER_THAN", angle, SHARP_ANGLE)
    inputs = {0: mesh, "Selection": steep, "Shade Smooth": False}
    return _node(group, "GeometryNodeSetShadeSmooth", inputs, domain="EDGE").outputs[0]


def _dashes(group: NodeTree, curves: NodeSocket) -> NodeSocket:
    box = _node(group, "GeometryNodeBoundBox", {0: curves})
    if "Use Radius" in box.inputs:
        box.inputs["Use Radius"].default_value = False
    corners = {0: box.outputs["Min"], 1: box.outputs["Max"]}
    diagonal = _node(group, "ShaderNodeVectorMath", corners, operation="DISTANCE").outputs["Value"]
    step = _math(group, "DIVIDE", diagonal, DASH_STEPS)
    length = _node(group, "GeometryNodeSplineLength").outputs["Length"]
    steps = _math(group, "DIVIDE", length, step)
    # A multiple of three points starts and ends each line with a dash.
    count = _math(group, "MAXIMUM", _math(group, "SNAP", steps, 3), 6)
    points = _node(group, "GeometryNodeResampleCurve", {0: curves, "Count": count}).outputs[0]
    edges = _node(group, "GeometryNodeCurveToMesh", {0: points}).outputs[0]
    starts = _node(group, "GeometryNodeInputMeshEdgeVertices").outputs["Vertex Index 1"]
    gaps = _math(group, "GREATER_THAN", _math(group, "MODULO", starts, 3), 1.5)
    inputs = {0: edges, "Selection": gaps}
    return _node(group, "GeometryNodeDeleteGeometry", inputs, domain="EDGE").outputs[0]
