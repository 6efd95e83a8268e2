"""Move the views into the part's coordinates, so that they agree with each other.

They are aligned by their stations: the coordinates at which strokes end or turn back.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.drawing import View
from ...model.tolerances import EXACT, ROUGH, SLOPPY
from ...strokes.maps import composed, inverse, moved, moved_facts
from ...strokes.measures import offsets_to_nearest
from .attaching import Figure
from .unfolding import Camera, frame_of, name_of

MOST_TRIALS = 40  # stations from each end of a view that may be the other view's end
LEAST_ROUNDNESS = 0.8  # the share of its circle that a hexagon fills
VOTE_TOLERANCES = (EXACT, 1e-4, 1e-3, SLOPPY)  # of the diagonal: one vote for each that is met


def register(figures: Sequence[Figure], cameras: Sequence[Camera]) -> list[View]:
    """The figures as views in the part's coordinates."""
    islands, factors = [f.island for f in figures], [f.size.factor for f in figures]
    origins = np.zeros((len(islands), 3))  # mm: where each sheet has the part's lowest corner
    diagonal = max(f * float(np.hypot(*i.size)) for i, f in zip(islands, factors, strict=True))
    for axis in range(3):
        showing = [
            (index, along, np.sort(island.stations[along] * camera[along, axis] * factor))
            for index, (island, camera, factor) in enumerate(
                zip(islands, cameras, factors, strict=True)
            )
            for along in (0, 1)
            if camera[along, axis]
        ]
        if not showing:
            continue
        first, first_along, reference = max(showing, key=lambda entry: np.ptp(entry[2]))
        for index, along, own in showing:
            shift = _shift(own, reference, along == first_along, diagonal)
            # A section across a shaft may be narrower than the part, and shares its middle.
            narrower = np.ptp(own) < np.ptp(reference) - SLOPPY * diagonal
            if narrower and figures[index].is_section:
                to, of = (_centre(figures[k], cameras[k]) for k in (first, index))
                middle = reference[[0, -1]].mean() if to is None else to[axis]
                shift = (
                    shift
                    if of is None or _meets(own + shift, reference, diagonal)
                    else middle - of[axis]
                )
            origins[index, axis] = reference[0] - shift
    views, pages = [], list(dict.fromkeys(figure.page for figure in figures))
    for index, camera in enumerate(cameras):
        frame = frame_of(camera)
        to_part = np.c_[frame[:2] @ camera[:2].T * factors[index], -frame[:2] @ origins[index]]
        strokes = tuple(moved(stroke, to_part) for stroke in islands[index].strokes)
        to_file = composed(figures[index].page.sheet.to_file, inverse(to_part))
        facts = moved_facts(figures[index].facts, to_part)
        page = pages.index(figures[index].page)
        views.append(View(name_of(camera), strokes, frame, to_file, facts, page=page))
    return views


def _centre(figure: Figure, camera: Camera) -> Floats | None:
    """(3,) the centre of a round figure, in mm along the part's axes; None for any other."""
    hull = shapely.multipoints(np.vstack([s.points for s in figure.island.strokes])).convex_hull
    disc = shapely.minimum_bounding_circle(hull)
    centre = shapely.get_coordinates(disc.centroid)[0] @ camera[:2] * figure.size.factor
    return centre if hull.area > LEAST_ROUNDNESS * disc.area else None


def _meets(own: Floats, reference: Floats, diagonal: float) -> bool:
    """Whether both ends of one view are at stations of another."""
    return bool(np.abs(offsets_to_nearest(own[[0, -1]], reference)).max() < ROUGH * diagonal)


def _shift(own: Floats, reference: Floats, in_line: bool, diagonal: float) -> float:
    """What to add to one view's stations so that most of them meet the reference's."""
    if own is reference:
        return 0.0
    if len(own) > len(reference):  # the many stations of curves would outvote the few of faces
        return -_shift(reference, own, in_line, diagonal)
    low, high = reference[0] - own[0], reference[-1] - own[-1]
    trials = [np.array([0.0] * in_line + [low, high, (low + high) / 2])]
    if abs(low - high) > EXACT * diagonal:  # one of the two has lost its outline, or is rough
        trials += [reference[:MOST_TRIALS] - own[0], reference[-MOST_TRIALS:] - own[-1]]
        trials += [reference[0] - own[:MOST_TRIALS], reference[-1] - own[-MOST_TRIALS:]]
        nearest = offsets_to_nearest(own + low, reference)
        trials += [low + nearest[:: 1 + len(own) // MOST_TRIALS]]
    shifts = np.concatenate(trials)
    reach = SLOPPY * diagonal
    shifts = shifts[(shifts > min(low, high) - reach) & (shifts < max(low, high) + reach)]
    misses = offsets_to_nearest(own + shifts[:, None], reference)
    votes = sum((np.abs(misses) < diagonal * share).sum(1) for share in VOTE_TOLERANCES)
    best = int(np.argmax(votes))
    near = misses[best][np.abs(misses[best]) < reach]
    exact = near[np.abs(near) < EXACT * diagonal]
    if 3 * len(exact) > len(near):
        return float(shifts[best] + np.median(exact))
    shift = float(shifts[best] + (np.median(near) if len(near) else 0.0))
    # Views that are in line but for their own noise were meant to be in line.
    return 0.0 if in_line and abs(shift) < ROUGH * diagonal / 2 else shift
