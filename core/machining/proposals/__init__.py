"""The features that a drawing may show. A new kind is one file, and one entry here."""

from .blends import blends
from .holes import hole_pieces, holes
from .pockets import last_pockets, pockets
from .turning import turned_steps

# Each round tries the features of its proposers together, the most promising first.
ROUNDS = ((blends,), (holes, turned_steps, pockets), (blends,), (hole_pieces, last_pockets))
