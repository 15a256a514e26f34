"""State the limits, which are checked before anything is allocated."""

from .errors import LimitError

# From 0 to 100. At this, a picture is meant to pass at full size.
DEFAULT_QUALITY = 60
# The default of --max-pixels, so that a small file cannot ask for all the memory.
MAX_PIXELS = 2**27
# Pixels, as the format allows.
MAX_SIDE = 2**16
# Halvings, after which the longest side is one pixel.
MAX_LEVEL = 16
# Pixels from the middle of the endless plane, so that a position fits 32 bits.
MAX_ORIGIN = 2**30
# In all the maps of a file together.
MAX_CHANNELS = 16
# The furthest lag of a model, in pixels.
MAX_ORDER = 8
# The side of the column model's dense blocks.
MAX_RANK = 384
# This bounds the terms of those blocks, and so the time to read them.
MAX_RANK_TIMES_ORDER = 512
# Operations to factor those blocks for every frequency.
_MAX_FACTORING = 2**36
# An ICC profile may inflate to this, which is more than any real one takes.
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
