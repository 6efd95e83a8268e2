"""Limits on a file's size and complexity. Each is far above any real drawing of one part."""

from ..errors import ReadError

MOST_BYTES = 32 * 2**20
MOST_STROKES = 100_000  # with every block or reference expanded
MOST_PAINTED = 4 * MOST_STROKES  # with the annotation, and what does not show
MOST_POINTS = 4_000_000
MOST_OVERLAPS = 10_000_000  # pairs of strokes whose boxes overlap
DEEPEST_NESTING = 32  # of blocks, groups or forms
LARGEST_COORDINATE = 1e12
LONGEST_TEXT, LONGEST_NAME = 1000, 60  # characters that are kept of a label, and shown of a name
MOST_ATTACHMENTS = 5000  # images, or comments, that are read on one PDF page


def check_count(count: int, limit: int = MOST_STROKES, what: str = "strokes") -> None:
    """Refuse a drawing that holds too much."""
    if count > limit:
        raise ReadError(
            f"The drawing has more than {limit:,} {what}, which is the limit. "
            "Save the views of one part to a file of their own."
        )


def check_nesting(depth: int, what: str) -> None:
    """Refuse blocks or groups that are nested too deeply."""
    if depth > DEEPEST_NESTING:
        raise ReadError(
            f"The drawing's {what} contain themselves, or are nested more than "
            f"{DEEPEST_NESTING} deep. Explode or ungroup them, and save it again."
        )
