"""The errors that a caller can act on. Each message names the cause and the cure."""


class ThreeViewError(Exception):
    """Base of every error that is meant for a person to read."""


class ReadError(ThreeViewError):
    """The file cannot be read as a drawing."""


class NoOutlines(ReadError):
    """The page has no lines that could be a part's."""

    def __init__(self, message: str, pages: int = 1) -> None:
        super().__init__(message)
        self.pages = pages  # in its file


class MissingLibrary(ReadError):
    """The file needs one of the optional libraries."""


class LayoutError(ThreeViewError):
    """The sheet holds no set of views that belong together."""


class SettingsError(ThreeViewError, ValueError):
    """A setting is outside its range."""


class Cancelled(ThreeViewError):
    """The caller asked the work to stop."""


class OutOfWork(ThreeViewError):
    """A stage has used up its share of the effort."""


class OutOfTime(OutOfWork):
    """The time limit passed in the middle of a stage."""


class TooComplex(ThreeViewError):
    """The drawing would take more memory than the engine allows itself."""
