"""Limits that are checked before anything is allocated."""

from .errors import LimitError

DEFAULT_QUALITY = 60
MAX_PIXELS = 2**27
MAX_SIDE = 2**16
MAX_LEVEL = 16
MAX_ORIGIN = 2**30
MAX_CHANNELS = 16
MAX_ORDER = 8
MAX_RANK = 384
MAX_RANK_TIMES_ORDER = 512
_MAX_FACTORING = 2**36
MAX_PROFILE_BYTES = 2**22


def check_size(width: int, height: int, max_pixels: int, channels: int = 1) -> None:
    """Refuse a picture that is too large. Every four channels count as one picture."""
    if max(width, height) > MAX_SIDE:
        raise LimitError(f"{width}x{height} is over the limit of {MAX_SIDE} pixels a side")
    if width * height * -(-channels // 4) > max_pixels:
        raise LimitError(
            f"{width}x{height} is over the limit of {max_pixels} pixels (--max-pixels raises it)"
        )


def check_blocks(rank: int, order: int, width: int) -> None:
    """Refuse dense blocks that would take minutes to read, or to factor once for each frequency."""
    if rank > MAX_RANK or rank * order > MAX_RANK_TIMES_ORDER:
        most = min(MAX_RANK, MAX_RANK_TIMES_ORDER // order)
        raise LimitError(f"rank {rank} is over the limit of {most} for order {order}")
    if rank**3 * width > _MAX_FACTORING:
        raise LimitError(
            f"at rank {rank} the width is limited to {_MAX_FACTORING // rank**3} pixels"
        )
