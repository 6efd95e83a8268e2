"""The report: a reconstruction as plain data."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..compare.lines import Fault
from ..dimensions import Figure
from ..geometry.arrays import Floats
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..model.facts import Assumption
from ..model.statements import Statement
from ..part.shapes import primitive_to_dict
from ..starts.cells.rules import Problem
from ..strokes.maps import inverse, placed
from .solution import Solution

FORMAT = 1


def report_of(
    drawing: Drawing,
    first: Solution | None,
    message: str,
    count: tuple[int, bool],
    thickness: float,
    problem: Problem | None,
    clock: Clock,
) -> dict[str, Any]:
    """The report of a drawing and its first solution."""
    solutions, complete = count
    notes = [*(first.notes if first else ()), *drawing.notes]
    if solutions > 1:
        least = "" if complete else "At least "
        choice = f"{least}{solutions} solids fit equally well; this is the simplest."
        lead, _, rest = message.partition(". ")
        if first and first.status == "approximate":
            notes.insert(0, choice)
        else:
            message, notes = f"{lead.rstrip('.')}. {choice}", [rest] * bool(rest) + notes
    # Stray lines and figures both give the part another size than the views have.
    resized = first and (first.design.figures or any(f.kind == "extra" for f in first.faults))
    resized = resized or bool(drawing.flat_patterns)  # the views may be only those of the blank
    primitives = list(zip(first.primitives, first.scores, strict=True)) if first else []
    statements = first.statements if first else ()
    counts = {
        "read": drawing.stroke_count,
        "layout": len(drawing.views),
        "surfaces": len({face.surface for face in problem.cells.faces}) if problem else 0,
        "cells": problem.cells.count - 1 if problem else 0,
        "constraints": len(problem.clauses) if problem else 0,
        "solutions": solutions,
        "features": len(primitives),
        "check": len(first.faults) if first else 0,
    }
    return {
        "format": FORMAT,
        "status": first.status if first else "failed",
        "message": message,
        "aborted": clock.account.aborted,
        "solutions": solutions,
        "all_solutions_found": complete,
        "primitives": [primitive_to_dict(p) | {"score": round(s, 3)} for p, s in primitives],
        "features": first.part.report() if first else [],
        "agreement": round(first.agreement, 6) if first else 0.0,
        "dimensions": [_figure(each) for each in (first.design.figures if first else ())],
        "dimension_unit": first.design.unit if first else "",
        "faults": [_fault(drawing, fault) for fault in (first.faults if first else ())],
        "omissions": [_fault(drawing, fault) for fault in (first.omissions if first else ())],
        "size": (
            np.ptp(first.mesh.vertices, axis=0) if first and resized else drawing.size
        ).tolist(),
        "volume": first.mesh.volume if first else 0.0,
        "thickness": thickness or None,
        "views": [view.name for view in drawing.views],
        "angle": drawing.angle,
        "unit": drawing.unit,
        "scale": drawing.scale,
        "tolerance": drawing.tolerance,
        "set_aside": dict(drawing.set_aside),
        "notes": notes,
        "assumptions": [
            _assumption(drawing, each) for each in (first.assumptions if first else ())
        ],
        "statements": [_statement(drawing, each) for each in statements if each.state != "met"],
        "statements_met": sum(each.state == "met" for each in statements),
        "stages": {
            name: {"count": number, "seconds": round(clock.account.seconds.get(name, 0.0), 4)}
            for name, number in counts.items()
        },
    }


def _in_file(drawing: Drawing, view: str, points: Floats) -> list[list[float]]:
    """(n, 2) points of a view, where the file has them."""
    points = placed(points, next(each.to_file for each in drawing.views if each.name == view))
    if drawing.breaks and drawing.sheet:
        points = placed(points, inverse(drawing.sheet.to_file))
        for each in reversed(drawing.breaks):
            points = each.closed(points)
        points = placed(points, drawing.sheet.to_file)
    return np.round(points, 6).tolist()


def _assumption(drawing: Drawing, assumption: Assumption) -> dict[str, Any]:
    view, points = assumption.view, np.reshape(assumption.points, (-1, 2))
    return {
        "message": assumption.message,
        "view": view or None,
        "points": _in_file(drawing, view, points) if view else [],
        "alternative": dict(assumption.settings) or None,
    }


def _figure(figure: Figure) -> dict[str, Any]:
    return {
        "name": figure.name,
        "kind": figure.kind,
        "text": figure.text,
        "view": figure.view or None,
        "written": round(figure.written, 6),
        "drawn": round(figure.drawn, 6) or None,
        "value": round(figure.value, 6),
        "state": figure.state,
        "ends": [] if figure.ends is None else figure.ends.round(6).tolist(),
        "message": figure.message,
    }


def _statement(drawing: Drawing, statement: Statement) -> dict[str, Any]:
    return {
        "kind": statement.kind,
        "text": statement.text,
        "state": statement.state,
        "view": statement.view,
        "points": _in_file(drawing, statement.view, statement.points),
        "message": statement.message,
    }


def _fault(drawing: Drawing, fault: Fault) -> dict[str, Any]:
    return {
        "kind": fault.kind,
        "view": fault.view,
        "hidden": bool(fault.hidden),
        "points": _in_file(drawing, fault.view, fault.points),
        "message": fault.message,
    }
