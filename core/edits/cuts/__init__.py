"""The order in which cuts are proposed. A new kind of cut is one file, and one entry here."""

from collections.abc import Callable, Iterable
from functools import partial

from ...compare.pixels import Mismatch
from ...part.cutters import Proposal
from ...part.workpiece import Workpiece
from ...starts.blank import section_outlines
from .blends import blends
from .bores import dashed_bores, tilted_bores
from .floors import flat_faces, stubs
from .holes import doubtful_holes, hole_pieces, sure_holes, unseen_bores
from .hollowing import hollows
from .pockets import cavities, last_pockets, pockets
from .slanted_holes import slanted_holes
from .turning import face_grooves, turned_steps

Proposer = Callable[[Mismatch, Workpiece], Iterable[Proposal]]

# A round tries its proposers' cuts together, the most promising first. The surest kinds come early,
# so that no pocket is cut to explain the lines of a hole or a chamfer.
SURE_ROUNDS: tuple[tuple[Proposer, ...], ...] = (
    (
        sure_holes,
        tilted_bores,
        turned_steps,
        cavities,
        partial(section_outlines, caution=3),
    ),
    (blends, dashed_bores, face_grooves),
    (section_outlines, doubtful_holes, slanted_holes, pockets),
    (sure_holes, doubtful_holes, unseen_bores, flat_faces, stubs),
)
# A second search opens with these, for the parts that a turned step or a hole leads astray.
OTHER_OPENING: tuple[Proposer, ...] = (flat_faces,)
LAST_ROUNDS: tuple[tuple[Proposer, ...], ...] = (
    (blends,),
    (hole_pieces, partial(dashed_bores, assume=True)),
    (last_pockets,),
)
# Cuts that a note demands, though no line may show them
DEMANDED: tuple[Proposer, ...] = (hollows,)
