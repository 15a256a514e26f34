"""Tell a surface that can go on along one axis only, such as a road or a wall with a base."""

from ..features import features_of
from .filters import band_of, resized
from .surface import Surface

# The surface is looked at with this many pixels a side.
_SIDE = 64
# In those pixels: the blur that leaves broad bands, and takes rows of planks or bricks away.
_BROAD = 2
# Broad bands that run right across must hold this share of a feature's variance.
_MIN_SHARE = 0.4
# In 8-bit codes: the least deviation of such bands.
_MIN_CONTRAST = 8
# Bands are looked for in features that hold these.
_SHOWING_BANDS = "colour", "opacity"


def find_fixed_axis(surface: Surface) -> int | None:
    """Return the axis along which broad bands follow each other, if the surface has such bands."""
    features = features_of(surface.pixels, surface.maps)
    showing = [each for each in features if each.content in _SHOWING_BANDS] or features[:1]
    for small in (resized(each.values, (_SIDE, _SIDE)) for each in showing):
        broad = band_of(small, _BROAD)
        for axis in 0, 1:
            variance = broad.mean(1 - axis).var()
            if variance > max(_MIN_SHARE * small.var(), _MIN_CONTRAST**2):
                return axis
    return None
