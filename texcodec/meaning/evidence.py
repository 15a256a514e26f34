"""Judge what a map's pixels say that it is, on the values that a shader samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .contents import Green
from .transfer import INTEGERS, Transfer

# About this many pixels each way are looked at.
_SAMPLED_SIDE = 256
# Pixels a side, of a piece in which neighbouring pixels are compared.
_CROP_SIDE = 64
# Such pieces along each side of the image.
_CROPS_PER_SIDE = 4
# JPEG leaves this much colour in a grey image.
_NEARLY_GREY = 6 / 255
# Resizing shortens normals. A map that is named as one gets more slack.
_LENGTH_SLACK = {False: 0.03, True: 0.3}
# Tangent-space normals point out of the surface by at least this, in the mean.
_MIN_MEAN_Z = 0.4
# Their mean X and Y are within this of zero.
_MAX_LEAN = 0.05
# A slope's two mixed derivatives correlate by 1 or -1, but for noise. This much decides green.
_CLEAR_CURL = 0.8
# This much is only worth a remark.
_LIKELY_CURL = 0.5
# The fine detail of a photograph's channels correlates at least this well, and a packing's less.
_ALIKE_CHANNELS = 0.6
# Values between these are neither metal nor its absence.
_MID_TONES = (0.12, 0.88)
# A map with a smaller deviation than this is flat.
_FLAT = 0.02
# A map of metalness has a smaller share of mid tones than this.
_MOSTLY = 0.7
# Weights add up to 1 within this, which allows for JPEG.
_SUM_SLACK = 6 / 255
# At least two of them vary by this much.
_MIN_WEIGHT_RANGE = 0.5
# Fewer faint texels cannot show whether colour is premultiplied.
_MIN_FAINT_TEXELS = 8
# Over their alpha, they must have this share of the dense texels' colour. Black proves nothing.
_MIN_FADED_COLOUR = 0.25


@dataclass(frozen=True)
class PixelEvidence:
    """Hold a map's (height, width, channel) codes, and say what they look like."""

    pixels: np.ndarray
    transfer: Transfer = INTEGERS

    @cached_property
    def sample(self) -> np.ndarray:
        stride = max(1, min(self.pixels.shape[:2]) // _SAMPLED_SIDE)
        return self.transfer.values(self.pixels[::stride, ::stride])

    @property
    def colours(self) -> np.ndarray:
        return self.sample[..., : 3 if self.pixels.shape[2] > 2 else 1]

    @property
    def is_grey(self) -> bool:
        scale = max(1, float(np.abs(self.colours).max()))
        return bool(np.quantile(np.ptp(self.colours, axis=2), 0.98) <= _NEARLY_GREY * scale)

    @property
    def is_red_alone(self) -> bool:
        return not self.is_grey and bool(np.abs(self.colours[..., 1:]).max() <= _NEARLY_GREY)

    @property
    def is_like_a_photograph(self) -> bool:
        """Return whether the map is coloured, with the same detail in every channel."""
        steps = np.diff(self.colours, axis=1).reshape(-1, self.colours.shape[2])
        if self.is_grey or len(steps) < 2 or not steps.std(0).all():
            return False
        return bool(np.corrcoef(steps.T).min() > _ALIKE_CHANNELS)

    @property
    def is_like_metalness(self) -> bool:
        """Return whether the map is flat or mostly black and white, as metal or its absence is."""
        grey, (dark, light) = self.colours[..., 0], _MID_TONES
        return bool(grey.std() < _FLAT or np.mean((dark < grey) & (grey < light)) < _MOSTLY)

    @cached_property
    def is_signed(self) -> bool:
        """Return whether floats hold vectors as they are, from -1 to 1, and not moved into 0..1."""
        return self.transfer.is_float and _misfit(self.colours) < _misfit(2 * self.colours - 1)

    def vectors(self, values: np.ndarray) -> np.ndarray:
        return values[..., :3] if self.is_signed else 2 * values[..., :3] - 1

    def are_normals(self, is_named: bool) -> bool:
        if self.pixels.shape[2] < 3:
            return False
        vectors = _without_padding(self.vectors(self.sample))
        slack, (x, y, z) = _LENGTH_SLACK[is_named], vectors.mean(0)
        is_upright = z > _MIN_MEAN_Z and np.hypot(x, y) < _MAX_LEAN + slack
        return bool(is_upright and _misfit(vectors) < slack)

    def are_normals_without_z(self, is_named: bool) -> bool:
        """Return whether red and green are a normal's X and Y, and blue is empty, as after BC5."""
        if self.pixels.shape[2] < 3 or np.abs(self.colours[..., 2]).max() > _NEARLY_GREY:
            return False
        x, y, _ = _without_padding(self.vectors(self.sample)).T
        is_level = np.hypot(x.mean(), y.mean()) < _MAX_LEAN + _LENGTH_SLACK[is_named]
        fits = np.quantile(np.hypot(x, y), 0.98) <= 1 + _LENGTH_SLACK[False]
        # Without a name it could be a flow map, whose directions are no slopes of one surface.
        return bool(is_level and fits and (is_named or self.green()))

    @property
    def are_weights(self) -> bool:
        """Return whether the channels add up to 1 at each texel, as a terrain's weights do."""
        if self.pixels.shape[2] < 3:
            return False
        is_solid = self.pixels.shape[2] == 3 or self.sample[..., 3].min() >= 1
        weights = self.colours if is_solid else self.sample
        add_up = np.quantile(np.abs(weights.sum(2) - 1), 0.95) <= _SUM_SLACK
        return bool(add_up and (np.ptp(weights, axis=(0, 1)) > _MIN_WEIGHT_RANGE).sum() > 1)

    @property
    def is_unit_length(self) -> bool:
        lengths = np.linalg.norm(self.vectors(self.sample), axis=2)
        return bool(np.median(np.abs(lengths - 1)) < _LENGTH_SLACK[False])

    def green(self, is_clear: bool = True) -> Green | None:
        """Return which way green points, or None if the slopes do not tell.

        Slopes of one surface agree: X changes down the image as Y does across, or as -Y.
        """
        mixed = np.hstack([self._mixed_derivatives(crop) for crop in self._crops()])
        (down, shared), (_, across) = mixed @ mixed.T
        if abs(shared) <= (_CLEAR_CURL if is_clear else _LIKELY_CURL) * np.sqrt(down * across):
            return None
        return "down" if shared > 0 else "up"

    def _crops(self) -> list[np.ndarray]:
        tops, lefts = (
            np.unique(np.linspace(0, max(side - _CROP_SIDE, 0), _CROPS_PER_SIDE).astype(int))
            for side in self.pixels.shape[:2]
        )
        return [self.pixels[y : y + _CROP_SIDE, x : x + _CROP_SIDE] for y in tops for x in lefts]

    def _mixed_derivatives(self, crop: np.ndarray) -> np.ndarray:
        """Return both mixed derivatives.

        Large ones are tamed, since an atlas's edges are no slopes.
        """
        x, y, _ = np.moveaxis(self.vectors(self.transfer.values(crop)), -1, 0)
        mixed = np.array(
            [(x[2:, 1:-1] - x[:-2, 1:-1]).ravel(), (y[1:-1, 2:] - y[1:-1, :-2]).ravel()]
        )
        return mixed / np.sqrt(np.hypot(*mixed) + 1e-3)

    @property
    def fades_with_alpha(self) -> bool:
        """Return whether colour dims just as alpha does.

        Without faint texels, nothing can show that.
        """
        colour, alpha = self.colours.max(2), self.sample[..., -1]
        is_dense = alpha >= alpha.max() / 2
        is_faint = (alpha > 0) & (alpha < colour[is_dense].mean() / 2)
        if is_faint.sum() < _MIN_FAINT_TEXELS:
            return False
        dense, faint = (colour[where].sum() / alpha[where].sum() for where in (is_dense, is_faint))
        return bool(faint > _MIN_FADED_COLOUR * dense)

    @cached_property
    def is_within_alpha(self) -> bool:
        """Return whether colour never exceeds an alpha that is low enough somewhere for that to
        matter.
        """
        if (
            self.pixels.shape[2] not in (2, 4)
            or self.transfer.values(self.pixels[..., -1].min()) >= 1
        ):
            return False
        return all((row[:, :-1] <= row[:, -1:]).all() for row in self.pixels)


def _without_padding(vectors: np.ndarray) -> np.ndarray:
    """Return the vectors that are not black, which is padding or lies under clear texels."""
    vectors = vectors.reshape(-1, vectors.shape[-1])
    is_used = (vectors.max(1) > -0.95) & vectors.any(1)
    return vectors[is_used] if is_used.any() else vectors


def _misfit(vectors: np.ndarray) -> float:
    return float(np.quantile(np.abs(np.linalg.norm(_without_padding(vectors), axis=1) - 1), 0.9))
