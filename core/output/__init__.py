"""Files that show a person what was found: the corrected drawing and a picture."""

from .corrected import write_corrected
from .preview import write_page, write_preview

__all__ = ["write_corrected", "write_page", "write_preview"]
