"""A whole sheet laid flat in the scene, on which the user can say what the reading missed."""

from __future__ import annotations

import json
from dataclasses import dataclass

import numpy as np

from ...core.errors import ThreeViewError
from ...core.geometry.arrays import Floats
from ...core.model.drawing import View
from .. import storage

UNNAMED = ""  # the name of the edges that the user has given to no view


@dataclass(frozen=True, eq=False)
class FlatSheet:
    """A sheet's exact strokes, in mm in the XY plane of the part's object."""

    layers: tuple[View, ...]  # first the edges; then what was set aside, named by its role
    placing: Floats  # (2, 3) affine map from the sheet's coordinates
    scale: float  # drawn over real size, as it was taken
    page: int

    def encode(self) -> str:
        """The sheet as text for a .blend file."""
        plain = {"layers": storage.encode_views(self.layers), "placing": self.placing.tolist()}
        return json.dumps(vars(self) | plain, separators=(",", ":"))

    @staticmethod
    def decode(text: str) -> FlatSheet:
        """The reverse of `encode`."""
        try:
            data = json.loads(text)
            layers = storage.decode_views(data["layers"])
            return FlatSheet(layers, np.array(data["placing"]), data["scale"], data["page"])
        except (KeyError, TypeError, ValueError) as error:
            raise ThreeViewError("The stored sheet is damaged. Import its file again.") from error


@dataclass(frozen=True, eq=False)
class Unsolved:
    """Why a sheet has no solid, and its lines if they were asked for and could be read."""

    message: str
    flat: FlatSheet | None = None
