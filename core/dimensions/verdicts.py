"""Whether a figure or its lines win, and the part that the winning figures give."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..model.drawing import Drawing
from ..notation.tokens import kinds_of, tokens_of
from .claims import Claim, Reader
from .driving import Tied, measured, wishes_of
from .equations import Expression
from .figure import Figure
from .nominal import nominal_sizes
from .rebuilding import Rebuilt, Refusal, Solver

_LEAST_AGREEING = 2  # figures must confirm the scale before another can be out of scale
_MOST_DISAGREEING = 0.34  # of those that confirm it; more are rather a misread sheet


def judged(reader: Reader, reason: str) -> list[Tied]:
    """The drawing's figures, numbered, each with the value that its lines allow.

    If there is a `reason`, no figure can overrule its lines.
    """
    claims, drawing = reader.claims(), reader.drawing
    # A dimension line and the lines that it measures differ only by the error of the ink.
    start = reader.skeleton.start
    misses = [
        abs(each.line - each.tie.length.at(start)) for each in claims if each.line and each.tie
    ]
    ink = max(reader.ink, 2 * float(np.median(misses or [0])))
    figures = [_judged(claim, reader, ink) for claim in claims]
    agreeing = sum(c.placed and f.state in ("met", "rounded") for c, f in zip(claims, figures))
    disagreeing = sum(each.state == "not to scale" for each in figures)
    if agreeing < _LEAST_AGREEING or disagreeing > max(1, _MOST_DISAGREEING * agreeing):
        reason = reason or "too few of the other figures agree on the scale"
    found = []
    for number, (claim, figure) in enumerate(zip(claims, figures), 1):
        if figure.state == "not to scale" and (why := _doubt(claim, drawing) or reason):
            figure = overruled(figure, why)
        found.append(Tied(replace(figure, number=number), claim.tie, claim.placed))
    return found


def _judged(claim: Claim, reader: Reader, ink: float) -> Figure:
    figure, unit = claim.figure, reader.drawing.figure_unit
    if claim.tie is None:
        return figure
    if figure.kind in ("count", "thread"):
        return replace(figure, state="met", drawn=figure.written)
    if figure.kind == "angle":  # it is tied by its value alone
        drawn = Tied(figure, claim.tie).measure(reader.skeleton.start, unit)
        return replace(figure, state="met", drawn=drawn)
    stated, room = reader.millimetres(claim.token)
    length = claim.tie.length.at(reader.skeleton.start) / figure.factor
    miss, figure = abs(length - stated), replace(figure, drawn=length / unit)
    # The solid may have been drawn from another view's lines than the dimension.
    by_line = abs(claim.line / figure.factor - stated) <= ink and miss <= reader.reach
    if miss <= ink or by_line:
        return replace(figure, state="met")
    if miss <= room or not claim.sure:
        return replace(figure, state="rounded", value=figure.drawn)
    return replace(figure, state="not to scale", value=figure.drawn)


def _doubt(claim: Claim, drawing: Drawing) -> str:
    """Why a figure cannot overrule its lines; empty if it can."""
    text, sheet = claim.figure.text, drawing.sheet
    if not claim.figure.driving:
        return "it is only for reference"
    if "limit" in kinds_of(text):
        return "it is only a limit"
    count = sum(each.kind == "figure" for each in tokens_of(text)) - ("times" in kinds_of(text))
    if claim.line and (count > 1 or re.search(r"[.,]\d+[.,]\d", text)):
        return "its text may be that of two dimensions"
    if sheet and (sheet.picture or any(e.recognised and e.text in text for e in sheet.labels)):
        return "it may have been misread"
    return ""


def overruled(figure: Figure, reason: str) -> Figure:
    """A figure over which its lines have won, for a reason."""
    return replace(figure, state="overruled", reason=reason, value=figure.drawn, driving=False)


def obeyed(tied: Sequence[Tied], solver: Solver, reader: Reader) -> tuple[list[Figure], Rebuilt]:
    """The part with the sizes of the figures that are met, or with as many as it can take."""
    skeleton, unit = solver.skeleton, reader.drawing.figure_unit
    # In a traced outline, the least change to an arc can move its neighbours far.
    for tidy in (True, False):
        wishes = _wishes(tied, reader, arcs=tidy)
        if all(abs(each.at(skeleton.start)) < skeleton.tolerances.grid / 8 for each in wishes):
            break
        with suppress(Refusal):
            values = solver.values(wishes, tidy=tidy)
            if skeleton.shift(values) < 2 * reader.reach:
                rebuilt = solver.rebuilt(values)
                return _settled(tied, rebuilt, unit), rebuilt
    rebuilt = Rebuilt(skeleton.start, skeleton.primitives, skeleton.mesh)
    return _settled(tied, rebuilt, unit), rebuilt


def _wishes(tied: Sequence[Tied], reader: Reader, arcs: bool) -> list[Expression]:
    """The equations of the figures that are met, of round sizes, and of the rounded."""
    unit = reader.drawing.figure_unit
    own = [each for each in _in_order(tied) if arcs or not _is_delicate(each)]
    met, rounded = ([e for e in own if e.figure.state == state] for state in ("met", "rounded"))
    nominal = nominal_sizes(reader.skeleton, reader.drawing, reader.ink, arcs)
    return [*wishes_of(met, unit), *nominal, *wishes_of(rounded, unit)]


def _is_delicate(tied: Tied) -> bool:
    """Whether a figure gives an angle, or the radius of an arc."""
    return bool(tied.tie and (tied.tie.legs or getattr(tied.tie.elements[0], "kind", "") == "arc"))


def _in_order(tied: Sequence[Tied]) -> list[Tied]:
    """The diameters first, then the longest, and the angles last. A thread asks for nothing."""
    own = (each for each in tied if each.figure.kind != "thread")
    return sorted(
        own,
        key=lambda e: (
            e.figure.kind == "angle",
            e.figure.kind in ("length", "depth"),
            -e.figure.value,
        ),
    )


def _settled(tied: Sequence[Tied], rebuilt: Rebuilt, unit: float) -> list[Figure]:
    """The figures on the rebuilt part. One that a chain of others has left no room is rounded."""
    found = []
    for each in tied:
        figure = measured(each, rebuilt.values, unit)
        if figure.state == "met" and figure.value != each.figure.value:
            figure = replace(figure, state="rounded")
        found.append(figure)
    return found
