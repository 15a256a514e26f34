"""Load the compiled core, and call it with arrays."""

import ctypes
import functools
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import TexcodecError

_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")


@functools.cache
def _function(name: str, result: Any) -> Any:
    path = Path(__file__).parent.parent / f"libtxc{_SUFFIX}"
    try:
        function = ctypes.CDLL(str(path))[name]
    except OSError as error:
        raise TexcodecError(f"the compiled core does not load; install again ({error})") from None
    function.restype = result
    return function


def call(name: str, *arguments: Any, result: Any = None) -> Any:
    """Call a C function without the GIL.

    Arrays and structures go by address, and integers as `size_t`.
    """
    return _function(name, result)(*map(_converted, arguments))


def address(array: np.ndarray) -> int:
    assert array.flags.c_contiguous
    return array.ctypes.data


def _converted(argument: Any) -> Any:
    if isinstance(argument, np.ndarray):
        return ctypes.c_void_p(address(argument))
    if isinstance(argument, ctypes.Structure):
        return ctypes.byref(argument)
    return ctypes.c_size_t(argument) if isinstance(argument, int) else argument
