"""Read colour profiles, and decide which of a file's statements about its colours counts."""

import io
import struct
from dataclasses import replace

import numpy as np
from PIL import Image, ImageCms

from ..errors import InputError
from ..limits import MAX_PROFILE_BYTES
from ..meaning.colour import SRGB_CODE_POINTS, Colour

_INTENTS = range(4)


def ranked_colour(stated: Colour) -> Colour:
    """Return the statement that counts, with whatever amounts to sRGB as that flag alone.

    As in PNG's third edition, code points come first, then a profile, then sRGB, and then gamma and
    primaries.
    """
    if len(stated.profile) > MAX_PROFILE_BYTES:
        raise InputError(f"its colour profile is over the limit of {MAX_PROFILE_BYTES} bytes")
    intent = stated.srgb if stated.srgb in _INTENTS else None
    if stated.code_points:
        is_srgb = stated.code_points == SRGB_CODE_POINTS
    else:
        is_srgb = _gives_srgb(stated.profile) if stated.profile else intent is not None
    return Colour(intent or 0) if is_srgb else replace(stated, srgb=None)


def _gives_srgb(profile: bytes) -> bool:
    """Return whether a profile gives sRGB's colours, whatever it calls itself."""
    ramp = np.arange(0, 256, 15, dtype=np.uint8)
    colours = np.stack(np.meshgrid(ramp, ramp, ramp), -1).reshape(len(ramp), -1, 3)
    try:
        converted = ImageCms.profileToProfile(
            Image.fromarray(colours), io.BytesIO(profile), ImageCms.createProfile("sRGB")
        )
    except (ImageCms.PyCMSError, OSError):
        return False
    return bool(np.abs(np.asarray(converted, int) - colours).max() <= 2)


def srgb_profile() -> bytes:
    """Return a profile for formats that have no other way to say sRGB.

    Its date is cleared, so output repeats.
    """
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    profile[24:36] = struct.pack(">6H", 2000, 1, 1, 0, 0, 0)
    return bytes(profile)
