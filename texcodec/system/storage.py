"""Read and write whole files, so that no failure leaves a partial one."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError

STANDARD_STREAM = Path("-")
_partial: set[Path] = set()


def read_bytes(path: Path) -> bytes:
    return sys.stdin.buffer.read() if path == STANDARD_STREAM else path.read_bytes()


def check_target(target: Path, force: bool, *sources: Path) -> None:
    """Refuse an output that would destroy something or cannot be written, before the work."""
    _check_overwriting(target, force, *sources)
    if target != STANDARD_STREAM and not _is_device(target):
        folder = next(filter(os.path.lexists, Path(os.path.realpath(target)).parents))
        with _naming(target):
            _stage(trial := _temporary_in(folder), b"", None)
        _remove([trial])


def _check_overwriting(target: Path, force: bool, *sources: Path) -> None:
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
    staged: dict[Path, Path] = {}
    try:
        for target, data in files.items():
            _check_overwriting(target, force)
            with _naming(target):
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
                    staged[real] = _temporary_in(real.parent)
                    _stage(staged[real], data, real.stat() if real.exists() else None)
        _replace_all(staged)
    finally:
        _remove(staged.values())


def _replace_all(staged: dict[Path, Path]) -> None:
    """Give each temporary file its own name. If that is cut short, put all the old ones back."""
    aside = {real: _temporary_in(real.parent) for real in staged if len(staged) > 1}
    try:
        for real, temporary in staged.items():
            with _naming(real):
                if aside and real.exists():
                    os.replace(real, aside[real])
                os.replace(temporary, real)
    except BaseException:
        for real, old in aside.items():
            if old.exists():
                os.replace(old, real)
            elif not staged[real].exists():
                real.unlink()
        raise
    _remove(aside.values())


@contextmanager
def _naming(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, f"cannot write {target}: {error.strerror}") from None


def _temporary_in(folder: Path) -> Path:
    return folder / f".texcodec-{os.urandom(6).hex()}.part"


def _stage(temporary: Path, data: bytes, old: os.stat_result | None) -> None:
    """Write a temporary file with the old one's mode and owner, and never more open than that."""
    _partial.add(temporary)
    mode = stat.S_IMODE(old.st_mode) & 0o777 if old else 0o666
    with open(temporary, "xb", opener=lambda path, flags: os.open(path, flags, mode)) as file:
        if old and sys.platform != "win32":
            with suppress(OSError):
                os.fchmod(file.fileno(), mode)
                os.fchown(file.fileno(), old.st_uid, old.st_gid)
        if data:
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
