"""Encode stacks of maps as one file, in the form that the options ask for."""

from dataclasses import replace

from ..container import format2
from ..native import decoder
from ..options import Options
from ..system.threads import serial_blas
from .allocation import next_share
from .forms import Encoded, encode_parameters
from .light import is_one_surface, with_even_light
from .picture.encode import encode_picture
from .stacks import Stack

# The tag and length of the section that holds smaller maps.
_NESTING_BYTES = 8
_NO_PREVIEW_NOTE = "parameters are no larger than a preview would be, so they get none"
_NO_ROOM_NOTE = "the file is too small for a preview, so it gets none"
_NOT_EVENED_NOTE = "it is a cut-out or an atlas, with tones of its own, so its light stays"


def encode_stacks(stacks: list[Stack], options: Options) -> Encoded:
    """Return the file, and any note on it."""
    options = replace(options, goal=options.goal.for_pixels(stacks[0].pixels[..., 0].size))
    if not options.preview:
        return _evened_and_encoded(stacks, options)
    from .preview import preview_bytes, with_preview

    budget, count = options.goal.budget, sum(len(stack.maps) for stack in stacks)
    room = preview_bytes(budget, count) if budget else 0
    rest = options.within(budget and max(budget - room, 0))
    try:
        encoded = _evened_and_encoded(stacks, rest)
    except format2.TooFewBytesError as error:
        raise format2.too_few_bytes(budget, error.smallest + room) from None
    if not decoder.inspect(encoded.data)[0].is_picture:
        return encoded.noting(_NO_PREVIEW_NOTE)
    try:
        room = room or preview_bytes(len(encoded.data), count)
        return replace(encoded, data=with_preview(encoded.data, room, options.max_pixels))
    except format2.TooFewBytesError:
        return encoded.noting(_NO_ROOM_NOTE)


def _evened_and_encoded(stacks: list[Stack], options: Options) -> Encoded:
    if not options.even_light:
        return _encoded(stacks, options)
    if all(is_one_surface(each.pixels, each.maps) for each in stacks):
        evened = [replace(s, pixels=with_even_light(s.pixels, s.maps)) for s in stacks]
        return _encoded(evened, options)
    return _encoded(stacks, options).noting(_NOT_EVENED_NOTE)


def _encoded(stacks: list[Stack], options: Options) -> Encoded:
    """Return the file. The stacks of smaller maps go first, each with its share of a budget."""
    largest = stacks[0]
    budget, data = options.goal.budget, b""
    with serial_blas():
        if options.endless:
            from .endless.encode import encode_endless

            return encode_endless(largest, options)
        if options.wants_parameters:
            return encode_parameters(largest, options)
        waiting = stacks[::-1]
        while waiting:
            room = budget and budget - len(data) - _NESTING_BYTES * bool(data)
            share = room and next_share(room, [stack.pixels.size for stack in waiting])
            part = encode_picture(waiting.pop(0), options.within(share))
            data = format2.with_sections(part, {"smaller maps": data}) if data else part
    return Encoded(data)
