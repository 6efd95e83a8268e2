"""Solids to a STEP file, which is read back and checked before it takes its name."""

from __future__ import annotations

import io
import secrets
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.StepBasic import StepBasic_Product
from OCP.STEPConstruct import STEPConstruct
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer
from OCP.TCollection import TCollection_HAsciiString

from ...errors import ThreeViewError
from .operand import Operand
from .solids import StepTarget
from .topology import Brep

_MOST_NAME_CHARACTERS = 50  # kept in the temporary file's name, to stay under 255 bytes


def write(operands: Sequence[Operand], volume: float, path: Path, area: float, name: str) -> None:
    """Write the first solid that is still valid when it is read back from STEP."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    parts, failures = StepTarget.each_of(operands, volume, area), []
    for part, solid in ((each, solid) for each in parts for solid in each.solids()):
        try:
            part.check(_parsed(text := _text_of(solid, name, part.threads(solid))))
        except ThreeViewError as error:
            failures.append(error)
        else:
            return _save(text, path)
    raise failures[0] if failures else ThreeViewError("The true faces could not be joined.")


def read(path: Path) -> Brep:
    """The contents of a STEP file, as one shape."""
    return _parsed(path.read_bytes())


def _parsed(text: bytes) -> Brep:
    reader = STEPControl_Reader()
    if reader.ReadStream("", io.BytesIO(text)) != IFSelect_RetDone or not reader.TransferRoots():
        raise ThreeViewError("The solid cannot be read back as STEP.")
    return reader.OneShape()


def _text_of(solid: Brep, name: str, faces: Iterable[tuple[Brep, str]]) -> bytes:
    writer, stream = STEPControl_Writer(), io.BytesIO()
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    writer.Transfer(solid, STEPControl_AsIs)
    # OpenCASCADE's own setting for the name would get a counter appended.
    model = writer.Model()
    label = _label(name)
    for number in range(1, model.NbEntities() + 1):
        if isinstance(entity := model.Value(number), StepBasic_Product):
            entity.SetId(label)
            entity.SetName(label)
    transfer = writer.WS().TransferWriter().FinderProcess()
    for face, designation in faces:
        if entity := STEPConstruct.FindEntity_s(transfer, face):
            entity.SetName(_label(designation))
    if writer.WriteStream(stream) != IFSelect_RetDone:
        raise ThreeViewError("The solid cannot be written as STEP.")
    return stream.getvalue()


def _label(text: str) -> TCollection_HAsciiString:
    """A name in the characters that every STEP reader takes."""
    plain = (c if " " <= c <= "~" and c != "\\" else "?" for c in text.replace("×", "x"))
    return TCollection_HAsciiString("".join(plain))


def _save(text: bytes, path: Path) -> None:
    """Write a file whole or not at all. An earlier one of that name stays until then.

    The temporary file is an ordinary one beside it, and so gets the folder's usual access rights.
    """
    draft = path.with_name(f"{path.name[:_MOST_NAME_CHARACTERS]}.{secrets.token_hex(4)}.tmp")
    try:
        draft.write_bytes(text)
        draft.replace(path)
    except OSError as error:
        raise ThreeViewError(f"{path} cannot be written: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
