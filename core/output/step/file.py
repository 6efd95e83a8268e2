"""Solids to a STEP file, which is read back and checked before it takes its name."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from OCP.BRep import BRep_Builder
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer
from OCP.TopoDS import TopoDS_Compound

from ...errors import ThreeViewError
from .booleans import solids
from .operand import Operand
from .topology import Brep


def write(operands: Sequence[Operand], volume: float, path: Path, area: float = 0.0) -> None:
    """Write the first solid that survives the way to a file and back."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    candidates, target = solids(operands, volume, area)
    with tempfile.TemporaryDirectory(prefix="three-view-") as folder:
        draft = Path(folder, "part.step")
        for bodies in candidates:
            _save(bodies, path.stem, draft)
            try:
                target.check(read(draft))
            except ThreeViewError:
                continue
            return _deliver(draft, path)
    raise ThreeViewError("The solid was built, but its file does not read back as the same solid.")


def read(path: Path) -> Brep:
    """All that a STEP file holds, as one shape."""
    reader = STEPControl_Reader()
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.TransferRoots():
        raise ThreeViewError(f"{path.name} cannot be read as STEP.")
    return reader.OneShape()


def _save(bodies: list[Brep], name: str, path: Path) -> None:
    writer, builder, compound = STEPControl_Writer(), BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(compound)
    for body in bodies:
        builder.Add(compound, body)
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetCVal_s("write.step.product.name", name.encode("ascii", "replace").decode())
    writer.Transfer(bodies[0] if len(bodies) == 1 else compound, STEPControl_AsIs)
    if writer.Write(str(path)) != IFSelect_RetDone:
        raise ThreeViewError(f"The temporary folder {path.parent} cannot be written to.")


def _deliver(draft: Path, path: Path) -> None:
    """An earlier file of that name stays whole until the new one is."""
    try:
        with tempfile.TemporaryDirectory(prefix=".three-view-", dir=path.parent) as beside:
            Path(shutil.copy(draft, beside)).replace(path)
    except OSError as error:
        raise ThreeViewError(f"{path} cannot be written: {error.strerror}.") from error
