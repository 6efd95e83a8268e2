"""Tell the strokes in which known surfaces meet from those that show a surface of their own."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ..geometry.arrays import dot
from ..geometry.profiles import left_of
from ..ink import Ink
from ..stroke_index import along
from .arrangement import Arrangement
from .fans import ROUGHLY_TANGENT, fans_at
from .rays import Stations, sightings

_SHARES = np.array([0.11, 0.29, 0.47, 0.68, 0.89])
_ENOUGH = 4  # of those: one may fall on a vertex
_ALIGNED = 0.15  # sine


def derived_strokes(
    arrangement: Arrangement, inks: Sequence[Ink], among: Collection[tuple[int, int]]
) -> Iterator[tuple[int, int]]:
    """Those of some (view, stroke) that are edges or silhouettes of known surfaces."""
    for view, ink in enumerate(inks):
        vague = np.array(sorted(s for v, s in among if v == view), int)
        if not len(vague):
            continue
        places = [along(ink.strokes[index], _SHARES) for index in vague]
        points, tangents = (np.vstack(column) for column in zip(*places, strict=True))
        strokes = np.repeat(vague, len(_SHARES))
        station, met = sightings(
            arrangement, ink, Stations(points, tangents, ink.slack[strokes], strokes)
        )
        fans = fans_at(arrangement, met, np.tile(np.eye(3)[ink.view.axis], (len(met), 1)))
        leaves = fans.leaves[~arrangement.separator[fans.leaves.surface]]
        projected = fans.directions[:, ink.view.across]
        askew = np.abs(dot(projected, left_of(tangents[station])))
        shows = askew < _ALIGNED * np.sqrt(dot(projected, projected))
        shows &= np.bincount(leaves.fan, minlength=len(met)) > 2
        slant = np.abs(dot(leaves.normal[:, ink.view.across], tangents[station[leaves.fan]]))
        grazed = np.abs(leaves.normal[:, ink.view.axis]) < ROUGHLY_TANGENT / 10
        for other in inks:
            shows &= other.drawn(met[:, other.view.across], ink.slack[strokes[station]])
        shows[leaves.fan[grazed & (slant < _ALIGNED)]] = True
        explained = np.bincount(strokes[np.unique(station[shows])], minlength=len(ink.strokes))
        yield from ((view, index) for index in np.flatnonzero(explained >= _ENOUGH).tolist())
