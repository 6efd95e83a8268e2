"""The report: a reconstruction as plain data."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..check import Fault
from ..model.clock import Clock
from ..model.drawing import Drawing
from ..rules import Problem
from ..shapes import primitive_to_dict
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
    if solutions > 1:
        least = "" if complete else "At least "
        message += f" {least}{solutions} solids fit equally well; this is the simplest."
    primitives = list(zip(first.primitives, first.scores, strict=True)) if first else []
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
        "solutions": solutions,
        "all_solutions_found": complete,
        "primitives": [primitive_to_dict(p) | {"score": round(s, 3)} for p, s in primitives],
        "faults": [_fault(drawing, fault) for fault in (first.faults if first else ())],
        "omissions": [_fault(drawing, fault) for fault in (first.omissions if first else ())],
        "size": drawing.size.tolist(),
        "volume": first.mesh.volume if first else 0.0,
        "thickness": thickness or None,
        "views": [view.name for view in drawing.views],
        "angle": drawing.angle,
        "unit": drawing.unit,
        "scale": drawing.scale,
        "tolerance": drawing.tolerance,
        "set_aside": dict(drawing.set_aside),
        "notes": list(drawing.notes),
        "stages": {
            name: {"count": number, "seconds": round(clock.seconds.get(name, 0.0), 4)}
            for name, number in counts.items()
        },
    }


def _fault(drawing: Drawing, fault: Fault) -> dict[str, Any]:
    to_file = next(view.to_file for view in drawing.views if view.name == fault.view)
    return {
        "kind": fault.kind,
        "view": fault.view,
        "hidden": bool(fault.hidden),
        "points": np.round(fault.points @ to_file[:, :2].T + to_file[:, 2], 6).tolist(),
        "message": fault.message,
    }
