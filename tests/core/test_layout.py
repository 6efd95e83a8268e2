"""The core's packages import in one direction only."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

CORE = Path(__file__).resolve().parents[2] / "core"
ORDER = ["errors", "settings", "geometry", "model", "strokes", "notation", "read", "evidence"]
ORDER += ["part", "dimensions", "compare", "starts", "edits", "search", "output"]
MODULES = {
    ".".join(path.relative_to(CORE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in CORE.rglob("*.py")
}


def imports_of(module):
    """The modules that a module imports, also inside its functions and for types."""
    path = MODULES[module]
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            names = (f"{source}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else source for name in names)


def test_a_package_imports_only_those_above_it():
    for module in MODULES.keys() - {"core"}:
        for other in (each for each in imports_of(module) if each.startswith("core.")):
            own, theirs = (ORDER.index(each.split(".")[1]) for each in (module, other))
            assert theirs <= own, f"{module} imports {other}"


def test_no_modules_import_each_other():
    graph = {module: set(imports_of(module)) & MODULES.keys() for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_the_core_never_imports_blender():
    imported = {name.split(".")[0] for module in MODULES for name in imports_of(module)}
    assert "numpy" in imported and not imported & {"bpy", "bmesh", "mathutils"}
