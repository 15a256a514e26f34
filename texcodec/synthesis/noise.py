"""Make the random numbers that the format defines, so that no NumPy release changes a picture."""

import numpy as np

from ..system.threads import thread_map

# One seed has several streams, and planes take those from 0. This one varies the contrast.
CONTRAST_STREAM = 32
# This one picks among equally good patches.
PATCH_STREAM = 33
# This one picks among equally good paths through the courses.
COURSE_STREAM = 34


def words(seed: int, stream: int, start: int, count: int) -> np.ndarray:
    """Return words `start`, `start` + 1, ... of Philox4x64-10 under the key (seed, stream)."""
    generator = np.random.Philox(key=seed + (stream << 64), counter=start // 4)
    return generator.random_raw(count + start % 4)[start % 4 :]


def uniform(seed: int, stream: int, count: int) -> np.ndarray:
    return (words(seed, stream, 0, count) >> np.uint64(11)) * 2.0**-53


def complex_normal(seed: int, stream: int, start: int, count: int) -> np.ndarray:
    """Return a number for each word, by Box and Muller. Each of its two parts has variance 1."""
    halves = words(seed, stream, start, count).astype("<u8", copy=False).view("<u4") >> 8
    fractions = halves.view(np.int32).astype(np.float32)
    radius = np.sqrt(-2 * np.log((fractions[0::2] + 1) * np.float32(2**-24)))
    angle = fractions[1::2] * np.float32(2 * np.pi * 2**-24)
    result = np.empty(count, np.complex64)
    result.real, result.imag = radius * np.cos(angle), radius * np.sin(angle)
    return result


def normal(seed: int, stream: int, shape: tuple[int, ...]) -> np.ndarray:
    """Return real standard normals: the real and imaginary parts of `complex_normal` in turn."""
    result = np.empty(shape, np.float32)
    flat, chunk = result.reshape(-1), 1 << 17

    def fill(start: int) -> None:
        part = flat[start : start + chunk]
        pairs = complex_normal(seed, stream, start // 2, (len(part) + 1) // 2)
        part[:] = pairs.view(np.float32)[: len(part)]

    thread_map(fill, range(0, flat.size, chunk))
    return result
