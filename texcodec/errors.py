"""Define every exception that texcodec raises on purpose, and join the notes that it gives."""


class TexcodecError(Exception):
    """Stand above all of texcodec's errors. The message is one line that names the cause."""


class InputError(TexcodecError, ValueError):
    """Signal an image, array or option that cannot be used."""


class LimitError(TexcodecError):
    """Signal work that would exceed a stated limit."""


class FitError(TexcodecError):
    """Signal that no model could be fitted to the data."""


class FormatError(TexcodecError):
    """Signal bytes that cannot be read as a .txc file."""


class NotTxcError(FormatError):
    """Signal that the bytes are some other kind of file."""


class TruncatedError(FormatError):
    """Signal that the file ends early."""


class CorruptError(FormatError):
    """Signal that a checksum or a field is wrong."""


class TooNewError(FormatError):
    """Signal that the file needs a later texcodec."""


class LookWarning(UserWarning):
    """Warn that the file is sound, but what is made from it will not look like the source."""


def counted(count: int, noun: str) -> str:
    """Return such words as "1 map" or "2,048 maps"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def joined_notes(*notes: str) -> str:
    """Return the notes that are not empty, as one line."""
    return "; ".join(filter(None, notes))
