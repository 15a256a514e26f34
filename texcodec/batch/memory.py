"""Find how much memory there is, and about how much a file will take to work on."""

import warnings
from contextlib import suppress
from pathlib import Path

import psutil

from ..limits import MAX_PIXELS

# About what a worker process holds before it reads a file.
WORKER_BYTES = 200 << 20
# The limit and the use of a container, in the two versions of Linux's control groups.
_CONTROL_GROUPS = (
    ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory.stat"),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "/sys/fs/cgroup/memory/memory.stat"),
)


def available_memory() -> int:
    room = psutil.virtual_memory().available
    for limit, statistics in _CONTROL_GROUPS:
        with suppress(OSError, ValueError):
            use = dict(line.split() for line in Path(statistics).read_text().splitlines())
            room = min(room, int(Path(limit).read_text()) - int(use.get("anon", use.get("rss", 0))))
    return int(room)


def image_pixels(path: Path) -> int:
    """Return an image's pixels, from its header alone.

    Of a format that Pillow does not know, the bytes are a fair guess.
    """
    from PIL import Image

    if not path.is_file():  # A pipe can be read only once.
        return 0
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path) as image:
            return image.width * image.height
    except Image.DecompressionBombError:
        return MAX_PIXELS
    except Exception:  # Whatever is wrong with the file, its job will report it.
        return min(path.stat().st_size, MAX_PIXELS)
