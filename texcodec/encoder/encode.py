"""From stacks of maps to a file."""

from dataclasses import replace

from ..container import format2
from ..options import Options
from ..system.threads import serial_blas
from .forms import Encoded, encode_parameters, encode_picture_of
from .light import with_even_light
from .stacks import Stack

# A section's tag and length; and what even the smallest maps may take of a budget.
_NESTING_BYTES = 8
_SMALL_PART = 400


def encode_stacks(stacks: list[Stack], options: Options) -> Encoded:
    """The stacks of smaller maps go first, each with its share of what is left of a budget."""
    if options.even_light:
        stacks = [replace(s, pixels=with_even_light(s.pixels, s.maps)) for s in stacks]
    largest = stacks[0]
    budget, data = options.budget(largest.pixels[..., 0].size), b""
    with serial_blas():
        if options.endless:
            from .endless.encode import encode_endless

            return encode_endless(largest, options)
        if options.quality == 0:
            return encode_parameters(largest, options, budget)
        for count in range(len(stacks), 0, -1):
            samples = [stack.pixels.size for stack in stacks[:count]]
            room = None if budget is None else budget - len(data) - _NESTING_BYTES * bool(data)
            share = (
                room
                if room is None or count == 1
                else max(room * samples[-1] // sum(samples), min(room // count, _SMALL_PART))
            )
            part = encode_picture_of(stacks[count - 1], options, share)
            data = format2.with_section(part, "smaller maps", data) if data else part
    return Encoded(data)
