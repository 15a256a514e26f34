"""Turn one image of a model into the stack that is coded, and code it."""

from dataclasses import dataclass, replace

import numpy as np
from PIL import Image
from scipy import ndimage

from ..encoder.encode import encode_stacks
from ..encoder.filling import with_unseen_filled
from ..encoder.stacks import Stack, single_stack, with_meaning
from ..goals import Goal
from ..imagefiles.raster import Raster, as_rgba, squeezed, to_8_bits
from ..imagefiles.read import read_image
from ..imagefiles.resizing import resized
from ..imagefiles.values import for_display
from ..meaning.choices import Choice
from ..meaning.colour import Colour
from ..meaning.contents import Content, role_of
from ..meaning.roles import Role
from ..model.weights import Weights
from ..options import Options
from .lit_error import weights_for
from .visibility import Visibility

# Cells a side, in each of which the points' weights are summed.
_CELLS = 32
# Every covered texel counts at least this share of the mean, since few points may have met it.
_LEAST_TEXEL_WEIGHT = 0.1
# A channel that is read counts at least this share of the strongest, for the axes' precision.
_LEAST_CHANNEL_WEIGHT = 1 / 64
# Texels round the opaque parts, from which filtering draws hidden colour into view.
_HIDDEN_REACH = 4


@dataclass(frozen=True)
class Recipe:
    """Say how to code an image: at what (height, width), to what goal, and with what tilt.

    With `keeps_gaps`, the texels that nothing reads are coded as they are.
    """

    shape: tuple[int, int]
    goal: Goal
    tilt: int | None = None
    keeps_gaps: bool = False


@dataclass(frozen=True)
class ModelImage:
    """Hold an image file, what its slots read of it, and how much the model shows of that.

    `cutoff` is the alpha test that it meets, or 0. With no `visibility`, it is coded as it stands.
    """

    data: bytes
    holds: tuple[Content, ...]
    options: Options
    cutoff: float = 0
    keeps_channels: bool = False
    visibility: Visibility | None = None

    @property
    def role(self) -> Role:
        return role_of(self.holds[:3])

    def source(self) -> Raster:
        """Return the image with its meaning, and without any alpha that nothing reads."""
        # glTF ignores an image's colour space.
        raster = read_image(self.data, self.options.max_pixels)._replace(colour=Colour())
        if self.visibility and raster.pixels.itemsize > 1:
            raster = Raster(as_bytes(raster))
        if raster.channels in (2, 4) and not self.keeps_channels:
            is_solid = self.visibility and raster.pixels[..., -1].min() == 255
            if len(self.holds) == 3 or is_solid:
                raster = raster._replace(pixels=squeezed(raster.pixels[..., :-1]))
        # The options name no role, so normals that are not of unit length are never rewritten.
        return with_meaning(raster, choice=_choice(self.holds, raster))

    def coded(self, recipe: Recipe) -> bytes:
        options, source = replace(self.options, goal=recipe.goal), self.source()
        if not self.visibility:
            stack = single_stack(resized(source, recipe.shape, cutoff=self.cutoff), options)
        else:
            seen = SeenImage(self, source, recipe.keeps_gaps)
            stack = seen.stack(seen.at(recipe.shape), options, recipe.tilt)
        return encode_stacks([stack], options).data


def as_bytes(raster: Raster) -> np.ndarray:
    """Return the 8-bit pixels that an engine gets of an image."""
    return squeezed(for_display(raster, np.uint8)) if raster.is_float else to_8_bits(raster.pixels)


def _choice(holds: tuple[Content, ...], raster: Raster) -> Choice:
    """Return what an image holds. glTF's alpha is never premultiplied, and its green points up."""
    colours, alpha = holds[:3], (holds[3:] or ("data",)) * (raster.channels in (2, 4))
    if raster.channels < 3:
        known = set(colours) - {"data", "normal"}
        colours = (min(known) if len(known) == 1 else "data",)
    choice = Choice(holds=colours + alpha, green="up")
    return replace(choice, alpha="opacity") if alpha == ("opacity",) else choice


class SeenImage:
    """Hold an image in which unread channels are flat, and gaps go on from the islands' edges."""

    def __init__(self, image: ModelImage, source: Raster, keeps_gaps: bool) -> None:
        assert image.visibility
        self._points, self._cutoff = image.visibility.points, image.cutoff
        pixels = np.atleast_3d(source.pixels).copy()
        self.channel_weights = weights_for(self._points, source.channels).sum(0, dtype=float)
        if not image.keeps_channels:
            pixels[..., self.channel_weights == 0] = 255
        covered = None if keeps_gaps else image.visibility.covered
        self._seen = [covered] * source.channels
        if covered is not None and source.meaning and source.meaning.alpha == "opacity":
            shown = covered & ndimage.maximum_filter(pixels[..., -1] > 0, 2 * _HIDDEN_REACH + 1)
            self._seen[:-1] = [shown] * (source.channels - 1)
        by_channel = {c: seen for c, seen in enumerate(self._seen) if seen is not None}
        self.raster = source._replace(
            pixels=squeezed(with_unseen_filled(pixels, Weights(by_channel)))
        )

    def at(self, shape: tuple[int, int]) -> Raster:
        return resized(self.raster, shape, cutoff=self._cutoff)

    def mean_colour(self, read: np.ndarray) -> np.ndarray:
        """Return the one RGBA texel that does best, given what the points `read`."""
        weights = weights_for(self._points, read.shape[1]) + 1e-20
        return as_rgba(np.rint(np.average(read, 0, weights)).astype(np.uint8)[None, None])[0, 0]

    def stack(self, raster: Raster, options: Options, tilt: int | None) -> Stack:
        """Return the stack of the image at one of its sizes."""
        masks, shape = {id(seen): seen for seen in self._seen}, raster.pixels.shape[:2]
        by_mask = {key: self._texel_weights(seen, shape) for key, seen in masks.items()}
        shares = self.channel_weights / max(self.channel_weights.max(), 1e-20)
        weights = Weights(
            {channel: by_mask[id(seen)] for channel, seen in enumerate(self._seen)},
            tuple(np.where(shares, np.maximum(shares, _LEAST_CHANNEL_WEIGHT), 1)),
            tilt,
            reaches_mipmaps=True,
        )
        return single_stack(raster, options).weighted(weights)

    def _texel_weights(self, seen: np.ndarray | None, shape: tuple[int, ...]) -> np.ndarray:
        """Return each texel's share of the image's weight, on a scale whose mean is about 1."""
        is_seen = np.ones(shape, bool) if seen is None else seen
        if is_seen.shape != tuple(shape):
            is_seen = ndimage.maximum_filter(_means(is_seen, shape) > 0, 3, mode="wrap")
        cells = min(_CELLS, shape[0]), min(_CELLS, shape[1])
        rows, columns = (self._points.uv[:, ::-1] * cells).astype(int).T
        sums = np.zeros(cells, np.float32)
        np.add.at(sums, (rows, columns), self._points.weights.sum(1))
        shares = _means(is_seen, cells)
        # A cell's neighbours steady it, where it holds only a corner of an island.
        sums, shares = (ndimage.gaussian_filter(each, 0.6) for each in (sums, shares))
        density = sums / (shares + 1e-6) * (shares.sum() / max(sums.sum(), 1e-20))
        spread = Image.fromarray(np.maximum(density, _LEAST_TEXEL_WEIGHT).astype(np.float32))
        return is_seen * np.asarray(spread.resize((shape[1], shape[0]), Image.Resampling.NEAREST))


def _means(mask: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    image = Image.fromarray(mask.astype(np.float32))
    return np.asarray(image.resize((shape[1], shape[0]), Image.Resampling.BOX))
