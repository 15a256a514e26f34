"""Every exception that texcodec raises on purpose."""


class TexcodecError(Exception):
    """Base class. The message is one line that names the cause."""


class InputError(TexcodecError, ValueError):
    """An image, array or option that cannot be used."""


class LimitError(TexcodecError):
    """The work would exceed a stated limit."""


class FitError(TexcodecError):
    """No model could be fitted to the data."""


class FormatError(TexcodecError):
    """Bytes that cannot be read as a .txc file."""


class NotTxcError(FormatError):
    """The bytes are some other kind of file."""


class TruncatedError(FormatError):
    """The file ends early."""


class CorruptError(FormatError):
    """A checksum or a field is wrong."""


class TooNewError(FormatError):
    """The file needs a later texcodec."""


class LookWarning(UserWarning):
    """The file is sound, but what is drawn from it will not look like the source."""
