"""Read and write whole files, so that no failure leaves a partial one."""

import os
import stat
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ..errors import InputError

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
                # A symbolic link stays, and what it points to is replaced.
                real = Path(os.path.realpath(target))
                real.parent.mkdir(parents=True, exist_ok=True)
                temporary = real.with_name(f".texcodec-{os.urandom(6).hex()}.part")
                staged[target] = temporary, real
                _stage(temporary, data, real)
        for target in staged:
            os.replace(*staged[target])
    except OSError as error:
        raise OSError(error.errno, f"cannot write {target}: {error.strerror}") from None
    finally:
        _remove(temporary for temporary, _ in staged.values())


def _stage(temporary: Path, data: bytes, replaced: Path) -> None:
    """Write a temporary file with the old one's mode and owner, and never more open than that."""
    _partial.add(temporary)
    old = replaced.stat() if replaced.exists() else None
    mode = stat.S_IMODE(old.st_mode) & 0o777 if old else 0o666
    with open(temporary, "xb", opener=lambda path, flags: os.open(path, flags, mode)) as file:
        if old and sys.platform != "win32":
            with suppress(OSError):
                os.fchmod(file.fileno(), mode)
                os.fchown(file.fileno(), old.st_uid, old.st_gid)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def remove_partial_files() -> None:
    """Remove what a process leaves if it is ended in the middle of a write."""
    _remove(list(_partial))


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
        _partial.discard(path)


def _is_device(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()
