"""Limits that are checked before anything is allocated."""

from .errors import LimitError

MAX_PIXELS = 2**27
MAX_SIDE = 2**16
MAX_CHANNELS = 16
MAX_ORDER = 8
MAX_RANK = 384
MAX_PROFILE_BYTES = 2**24


def check_size(width: int, height: int, max_pixels: int, channels: int = 1) -> None:
    """Refuse a picture that is too large. Every four channels count as one picture."""
    if max(width, height) > MAX_SIDE:
        raise LimitError(f"{width}x{height} is over the limit of {MAX_SIDE} pixels a side")
    if width * height * -(-channels // 4) > max_pixels:
        raise LimitError(
            f"{width}x{height} is over the limit of {max_pixels} pixels (--max-pixels raises it)"
        )
