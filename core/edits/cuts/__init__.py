"""The order in which cuts are proposed. A new kind of cut is one file, and one entry here."""

from collections.abc import Callable, Iterable
from functools import partial

from ...compare.pixels import Mismatch
from ...part.cutters import Proposal
from ...part.workpiece import Workpiece
from ...starts.blank import section_outlines
from .blends import blends
from .bores import dashed_bores, tilted_bores
from .holes import doubtful_holes, hole_pieces, sure_holes
from .hollowing import hollows
from .pockets import cavities, last_pockets, pockets
from .turning import turned_steps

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
    (blends, dashed_bores),
    (section_outlines, doubtful_holes, pockets),
)
LAST_ROUNDS: tuple[tuple[Proposer, ...], ...] = (
    (blends,),
    (hole_pieces, dashed_bores),
    (last_pockets,),
)
# Cuts that a note demands, though no line may show them
DEMANDED: tuple[Proposer, ...] = (hollows,)
