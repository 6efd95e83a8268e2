"""Solids to a STEP file, which is read back and checked before it takes its name."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer

from ...errors import ThreeViewError
from .operand import Operand
from .solids import Part
from .topology import Brep


def write(operands: Sequence[Operand], volume: float, path: Path, area: float = 0.0) -> None:
    """Write the first solid that survives the way to a file and back."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    part, failures = Part.of(operands, volume, area), []
    with tempfile.TemporaryDirectory(prefix="three-view-") as folder:
        draft = Path(folder, "part.step")
        for solid in part.solids():
            _save(solid, path.stem, draft)
            try:
                part.check(read(draft))
            except ThreeViewError as error:
                failures.append(error)
            else:
                return _deliver(draft, path)
    raise failures[0] if failures else ThreeViewError("The true faces could not be joined.")


def read(path: Path) -> Brep:
    """All that a STEP file holds, as one shape."""
    reader = STEPControl_Reader()
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.TransferRoots():
        raise ThreeViewError(f"{path.name} cannot be read as STEP.")
    return reader.OneShape()


def _save(solid: Brep, name: str, path: Path) -> None:
    writer = STEPControl_Writer()
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetCVal_s("write.step.product.name", name.encode("ascii", "replace").decode())
    writer.Transfer(solid, STEPControl_AsIs)
    if writer.Write(str(path)) != IFSelect_RetDone:
        raise ThreeViewError(f"The temporary folder {path.parent} cannot be written to.")


def _deliver(draft: Path, path: Path) -> None:
    """An earlier file of that name stays whole until the new one is."""
    try:
        with tempfile.TemporaryDirectory(prefix=".three-view-", dir=path.parent) as beside:
            Path(shutil.copy(draft, beside)).replace(path)
    except OSError as error:
        raise ThreeViewError(f"{path} cannot be written: {error.strerror}.") from error
