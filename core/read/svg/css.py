"""The cascade: each element's properties, from attributes, style sheets and its parents."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ..limits import DEEPEST_NESTING, check_count
from .file import tag_of

Properties = dict[str, str]
MOST_RULES = 20_000
LONGEST_VALUE = 10_000  # letters, once variables are filled in
LONGEST_SELECTOR = 16  # compounds
_INHERITED = re.compile(r"--|fill|stroke|marker|color$|visibility|text-anchor|clip-rule|dom")
_SIMPLE = re.compile(
    r"""([.#:]?)((?:[\w-]|\\.)+|\*)(?:\(([^()]*)\))?"""
    r"""|\[\s*(?:\w*\|)?([\w:\\-]+)\s*(?:([~^$*|]?=)\s*["']?([^"'\]]*)["']?\s*)?\]"""
)
_STEP = re.compile(r"\s*([>+~]?)\s*((?:\[[^\]]*+\]|\([^)]*+\)|[^\s>+~\[(])++)")
_VARIABLE = re.compile(r"var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\([^()]*+\))*+))?\)")
_MEDIA = re.compile(r"@media\s+(only\s+)?(all|screen|print)\s*(,|$)|@supports|@layer")
_COMPARISONS = {
    "": lambda found, wanted: True,
    "=": str.__eq__,
    "~=": lambda found, wanted: wanted in found.split(),
    "|=": lambda found, wanted: f"{found}-".startswith(f"{wanted}-"),
    "^=": str.startswith,
    "$=": str.endswith,
    "*=": str.__contains__,
}


class _Rule(NamedTuple):
    rank: tuple[int, ...]  # specificity, then the place in the sheet
    steps: list[tuple[str, str]]  # the combinator before each compound selector, and the compound
    declarations: str


class Cascade:
    """The style sheets of one file."""

    def __init__(self, root: Element) -> None:
        self._parents = {child: parent for parent in root.iter() for child in parent}
        self._before = {b: a for parent in root.iter() for a, b in zip(parent, parent[1:])}
        self._declared: dict[Element, Properties] = {}
        self._rules: dict[str, list[_Rule]] = defaultdict(list)  # by a name that they require
        css = "".join(e.text or "" for e in root.iter() if tag_of(e) == "style")
        for place, (selector, declarations) in enumerate(_rules(css)):
            check_count(place, MOST_RULES, "style rules")
            steps = _STEP.findall(selector)
            if 0 < len(steps) <= LONGEST_SELECTOR:
                marks = [m[1] for m in _SIMPLE.finditer(selector) if m[2] != "*"]
                rank = marks.count("#"), len(marks) - marks.count(""), len(marks), place
                name = re.match(r"[\w-]*+([.#][\w-]++)(?!\\)", steps[-1][1])
                self._rules[name[1] if name else ""].append(_Rule(rank, steps, declarations))

    def computed(self, element: Element, above: Properties) -> Properties:
        """An element's properties and attributes, under a parent or `use` that has `above`."""
        style = {name: value for name, value in above.items() if _INHERITED.match(name)}
        own = self._own(element)
        variables = style | own
        for name, value in own.items():
            value = _filled(value, variables) if "var(" in value else value
            if value == "inherit" and name in above:
                style[name] = above[name]
            elif value == "initial":
                style.pop(name, None)
            elif value not in ("inherit", "unset", ""):
                style[name] = value
        return style

    def in_place(self, element: Element) -> Properties:
        """The properties that an element has where it stands in the file."""
        parent = self._parents.get(element)
        return self.computed(element, {} if parent is None else self.in_place(parent))

    def _own(self, element: Element) -> Properties:
        if element not in self._declared:
            names = ["", f"#{element.get('id')}"]
            names += [f".{name}" for name in element.get("class", "").split()]
            rules = sorted(rule for name in names for rule in self._rules.get(name, ()))
            blocks = [rule.declarations for rule in rules if self._selects(rule.steps, element)]
            own = {name: value.strip() for name, value in element.attrib.items()}
            important: Properties = {}
            for declaration in ";".join([*blocks, own.pop("style", "")]).split(";"):
                name, _, value = _uncommented(declaration).partition(":")
                value, mark, _ = value.partition("!")
                name = name.strip() if "--" in name else name.strip().lower()
                (important if mark else own)[name] = value.strip()
            self._declared[element] = own | important
        return self._declared[element]

    def _selects(self, steps: list[tuple[str, str]], element: Element) -> bool:
        """Each step takes the nearest element that fits, so that no selector can take long."""
        if not self._fits(steps[-1][1], element):
            return False
        for (combinator, _), (_, compound) in zip(steps[:0:-1], steps[-2::-1], strict=True):
            links = self._before if combinator in ("+", "~") else self._parents
            while element in links:
                element = links[element]
                if self._fits(compound, element):
                    break
                if combinator in (">", "+"):
                    return False
            else:
                return False
        return True

    def _fits(self, compound: str, element: Element) -> bool:
        for mark, name, inner, key, comparison, wanted in _SIMPLE.findall(compound):
            name, key = name.replace("\\", ""), key.rpartition(":")[2]
            if key:
                values = (v for k, v in element.attrib.items() if k.rpartition("}")[2] == key)
                fits = any(_COMPARISONS[comparison](value, wanted) for value in values)
            elif mark == ".":
                fits = name in element.get("class", "").split()
            elif mark == "#":
                fits = name == element.get("id")
            elif mark == ":":
                fits = self._is(name, inner, element)
            else:
                fits = name in ("*", tag_of(element))
            if not fits:
                return False
        return True

    def _is(self, state: str, inner: str, element: Element) -> bool:
        """Whether a pseudo-class holds. Those of a pointer never do."""
        if state in ("not", "is", "where"):
            return any(self._fits(each, element) for each in inner.split(",")) != (state == "not")
        if element not in self._parents:
            return state == "root"
        ends = {"first-child": 0, "last-child": -1}
        return state in ends and self._parents[element][ends[state]] is element


def _uncommented(css: str) -> str:
    return re.sub(r"(?s)/\*.*?(\*/|\Z)", "", css) if "/*" in css else css


def _rules(css: str) -> Iterator[tuple[str, str]]:
    """Each selector with its declarations, but for those that depend on the viewer's state."""
    heads: list[str] = []
    for text, brace in re.findall(r"([^{}]*+)([{}]|\Z)", _uncommented(css)):
        if brace == "{":
            heads.append(text.rpartition(";")[2].strip())
        elif brace and heads:
            head = heads.pop()
            applies = len(heads) < DEEPEST_NESTING and all(map(_MEDIA.match, heads))
            if applies and not head.startswith("@"):
                yield from ((each, text) for each in re.findall(r"(?:\([^)]*+\)|[^,(])++", head))


def _filled(value: str, variables: Properties) -> str:
    """A value with its variables filled in. Empty if they are circular."""
    for _ in range(DEEPEST_NESTING):
        if "var(" not in value or len(value) > LONGEST_VALUE:
            break
        value = _VARIABLE.sub(lambda m: variables.get(m[1], m[2] or "")[:LONGEST_VALUE], value)
    return "" if "var(" in value else value.strip()
