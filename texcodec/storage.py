"""Reading and writing whole files, so that no failure leaves a partial one."""

import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from .errors import InputError

STANDARD_STREAM = Path("-")
_partial: set[Path] = set()


def read_bytes(path: Path) -> bytes:
    return sys.stdin.buffer.read() if path == STANDARD_STREAM else path.read_bytes()


def check_target(target: Path, force: bool, *sources: Path) -> None:
    """Refuse an output that would destroy something. Called before the work, to fail early."""
    if target == STANDARD_STREAM or not os.path.lexists(target):
        return
    if target.exists() and any(source.exists() and target.samefile(source) for source in sources):
        raise InputError(f"the output {target} is also the input")
    if target.is_dir():
        raise InputError(f"the output {target} is a folder")
    if not force and not _is_device(target):
        raise InputError(f"{target} exists; --force overwrites it")


def write_files(files: Mapping[Path, bytes], force: bool) -> None:
    """Write all under temporary names first, and only then give them their own."""
    staged = {}
    try:
        for target, data in files.items():
            check_target(target, force)
            if target == STANDARD_STREAM:
                # Not `sys.stdout.buffer`, which under `python -u` may silently write a part.
                with open(sys.stdout.fileno(), "wb", closefd=False) as stream:
                    stream.write(data)
            elif _is_device(target):
                target.write_bytes(data)
            else:
                target.parent.mkdir(parents=True, exist_ok=True)
                staged[target] = target.with_name(f".texcodec-{os.urandom(6).hex()}.part")
                _partial.add(staged[target])
                with open(staged[target], "xb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
        for target, temporary in staged.items():
            os.replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, f"cannot write {target}: {error.strerror}") from None
    finally:
        _remove(staged.values())


def remove_partial_files() -> None:
    """For a process that is about to be ended in the middle of a write."""
    _remove(list(_partial))


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
        _partial.discard(path)


def _is_device(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()
