"""Working out what each of a caller's pictures is: its role, and what the decoder may rely on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..errors import InputError, LimitError
from ..imagefiles.picture import Picture
from ..meaning.colour import Colour
from ..meaning.roles import Role, role_by_name
from ..model.channels import Map, is_safe_name, make_unit_length
from ..synthesis.resizing import largest_first, resized_pixels
from ..system.threads import row_chunks
from .options import Options

_SAMPLED_SIDE, _CELL = 256, 4
# In 8-bit code values. Rounding leaves the first error in Z, and JPEG the second. What is left
# after averaging over a cell is no noise: Z then holds something else.
_ROUNDING, _NOISE, _SYSTEMATIC = 0.6, 4.0, 1.0
# Past this PSNR, making the vectors unit length would itself be too large an error.
_HIGHEST_PSNR_FOR_UNIT_LENGTH = 48
# Resizing shortens normals. A map that is named as one gets more slack.
_LENGTH_SLACK = {False: 0.03, True: 0.3}


@dataclass(frozen=True)
class Stack:
    """Maps of one size, as one (height, width, channel) array."""

    pixels: np.ndarray
    maps: tuple[Map, ...]
    colours: tuple[Colour, ...]


def single_stack(picture: Picture, options: Options, hint: str = "") -> Stack:
    """`hint` is the name of the picture's file."""
    if not isinstance(options.role, str | None):
        raise InputError("roles by name are for a material; give one role")
    return _stacked([_described("", picture, options.role, role_by_name(hint), options)], options)


def material_stacks(pictures: dict[str, Picture], options: Options) -> list[Stack]:
    """A stack for each size, the largest first."""
    _check_names(list(pictures))
    roles = options.role or {}
    if isinstance(roles, str):
        raise InputError("a material needs roles by name, such as bump=height")
    if unknown := set(roles) - set(pictures):
        raise InputError(f"a role is given for {min(unknown)!r}, but no map has that name")
    count = sum(np.atleast_3d(picture.pixels).shape[2] for picture in pictures.values())
    if count > limits.MAX_CHANNELS:
        raise LimitError(f"{count} channels are over the limit of {limits.MAX_CHANNELS}")
    shapes = sorted({p.pixels.shape[:2] for p in pictures.values()}, key=largest_first)
    by_shape: dict[tuple[int, ...], list[Stack]] = {shape: [] for shape in shapes}
    for name, picture in pictures.items():
        # Parameters draw all the maps together, so there they share one size.
        sized = resized(picture, shapes[0]) if options.quality == 0 else picture
        by_shape[sized.pixels.shape[:2]].append(
            _described(name, sized, roles.get(name), role_by_name(name), options)
        )
    return [_stacked(stacks, options) for stacks in by_shape.values() if stacks]


def resized(picture: Picture, shape: tuple[int, ...]) -> Picture:
    return picture._replace(pixels=resized_pixels(np.atleast_3d(picture.pixels), shape))


def _check_names(names: Sequence[object]) -> None:
    for name in names:
        if not isinstance(name, str) or not is_safe_name(name):
            raise InputError(f"{name!r} cannot name a map: it must be a plain file name")
    if not names or len({str(name).casefold() for name in names}) < len(names):
        raise InputError(
            "a material needs at least one map, and names that differ in more than case"
        )


def _stacked(stacks: list[Stack], options: Options) -> Stack:
    height, width, _ = stacks[0].pixels.shape
    limits.check_size(width, height, options.max_pixels, sum(s.pixels.shape[2] for s in stacks))
    if len(stacks) == 1:
        return stacks[0]
    pixels = np.concatenate([stack.pixels for stack in stacks], axis=2)
    return Stack(pixels, tuple(s.maps[0] for s in stacks), tuple(s.colours[0] for s in stacks))


def _described(
    name: str, picture: Picture, given: Role | None, named: Role | None, options: Options
) -> Stack:
    pixels = np.atleast_3d(picture.pixels)
    if picture.span and options.lossless:
        raise InputError("floating-point values are kept to 16 bits, so they cannot be lossless")
    if given == "normal" and pixels.shape[2] < 3:
        raise InputError("a normal map needs three channels")
    role = given or guess_role(pixels, named, picture.span)
    is_unit = role == "normal" and _may_be_made_unit(
        pixels, picture.span, options, given is not None
    )
    if is_unit and given and not _is_unit(pixels, _NOISE):
        values = pixels.astype(np.float32)
        make_unit_length(np.moveaxis(values[..., :3], -1, 0), np.iinfo(pixels.dtype).max / 2)
        pixels = np.rint(values).astype(pixels.dtype)
    item = Map(
        name,
        pixels.shape[2],
        8 * pixels.itemsize,
        is_unit,
        role,
        _is_premultiplied(pixels),
        picture.span,
    )
    return Stack(pixels, (item,), (picture.colour,))


def guess_role(
    pixels: np.ndarray, named: Role | None, span: tuple[float, float] | None = None
) -> Role:
    if named not in (None, "normal"):
        return named or "colour"
    if pixels.shape[2] > 2 and len(vectors := _vectors(pixels).reshape(-1, 3)):
        # Black is padding, or lies under clear texels.
        vectors = vectors[vectors.max(1) > -0.95] if vectors.max() > -0.95 else vectors
        slack, (x, y, z) = _LENGTH_SLACK[named is not None], vectors.mean(0)
        misfit = np.quantile(np.abs(np.linalg.norm(vectors, axis=1) - 1), 0.9)
        if misfit < slack and z > 0.4 and np.hypot(x, y) < 0.05 + slack:
            return "normal"
    return "data" if named or (span and pixels.shape[2] < 3) else "colour"


def _vectors(pixels: np.ndarray) -> np.ndarray:
    stride = max(1, min(pixels.shape[:2]) // _SAMPLED_SIDE)
    return pixels[::stride, ::stride, :3] / np.float32(np.iinfo(pixels.dtype).max / 2) - 1


def _may_be_made_unit(
    pixels: np.ndarray, span: tuple[float, float] | None, options: Options, is_given: bool
) -> bool:
    if (
        options.lossless
        or (options.psnr or 0) > _HIGHEST_PSNR_FOR_UNIT_LENGTH
        or (span and pixels.min() == pixels.max())
    ):
        return False
    if options.psnr is not None:
        return _is_unit(pixels, _ROUNDING)
    return is_given or _is_unit(pixels, _ROUNDING if options.tune == "psnr" else _NOISE)


def _is_unit(pixels: np.ndarray, noise: float) -> bool:
    """Whether the vectors have unit length but for noise of this size."""
    misfits = 127.5 * (np.linalg.norm(_vectors(pixels), axis=2) - 1)
    down, across = (min(_CELL, side) for side in misfits.shape)
    cells = misfits[: len(misfits) // down * down, : misfits.shape[1] // across * across]
    cells = cells.reshape(len(cells) // down, down, -1, across).mean((1, 3))
    is_noise = np.mean(cells**2) <= _SYSTEMATIC**2 and np.abs(cells).max() <= 4 * noise
    return bool(np.mean(misfits**2) <= noise**2 and is_noise)


def _is_premultiplied(pixels: np.ndarray) -> bool:
    """Whether colour never exceeds an alpha that is low enough somewhere for that to matter."""
    if pixels.shape[2] not in (2, 4) or pixels[..., -1].min() == np.iinfo(pixels.dtype).max:
        return False
    return all(
        (pixels[rows, :, :-1] <= pixels[rows, :, -1:]).all()
        for rows in row_chunks(*pixels.shape[:2])
    )
