"""The part as a STEP file with true surfaces, built from its primitives."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ...errors import ThreeViewError
from .operand import Operand

__all__ = ["Operand", "write_step"]


def write_step(
    operands: Sequence[Operand], volume: float, path: Path, area: float = 0.0, name: str = ""
) -> None:
    """Write the solid in mm, if it has the `volume` of its mesh. Else raise ThreeViewError.

    The mesh's `area`, if it is given, reveals cracks that have no volume. The product's
    `name` is by default the file's.
    OpenCASCADE can hang or abort, so call this in a separate process.
    """
    for operand in operands:
        if operand.is_mesh:
            raise ThreeViewError(
                f"{operand.name} is a mesh patch, which has no true surfaces. Export the part as "
                "STL, or switch that primitive off."
            )
    try:
        from .file import write
    except ImportError as error:
        raise ThreeViewError(
            f"STEP needs OpenCASCADE, which cannot be loaded ({error}). Install the full zip of "
            "the extension, or three-view[all] with pip."
        ) from error
    write(operands, volume, path, area, name or path.stem)
