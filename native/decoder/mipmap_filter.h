// Halves a map with Mitchell's filter, in the way that its meaning needs.
#ifndef TXC_MIPMAP_FILTER_H
#define TXC_MIPMAP_FILTER_H

#include "core_extent.h"

// Says how a map's samples are to be averaged. A sample of one, two or four bytes, the last being a
// float, stands for offset + scale * sample. That runs from 0 to 1 for alpha, sRGB colour and
// normals. Results are kept within low..high.
typedef struct {
    int32_t channels, sample_bytes;
    int32_t is_srgb, is_normal, is_premultiplied;
    int32_t has_straight_alpha; // Alpha is opacity, and colour is not premultiplied.
    // Bit n says that channel n is an opacity. A chain of mipmaps keeps the share of it that passes
    // `cutoff`. If that is negative, it is a half for a cut-out, and else none.
    int32_t opacities;
    float cutoff, offset, scale, low[4], high[4];
} Filtering;

// Points to the pixels `rect` of a map.
typedef struct {
    txc_surface surface;
    Rect rect;
} Region;

// Returns the filtering that suits a map. `is_unit` says that it holds vectors of unit length.
Filtering txc_filtering_for(const txc_map *map, const txc_meaning *meaning, bool is_unit);

// Returns what `rect` of the next level is made from, in a level of this extent.
Rect txc_rect_to_halve(Extent extent, Rect rect);

// Fills `to` from the next larger level. `from` covers the rectangle that txc_rect_to_halve gives.
bool txc_halve(Session *session, const Filtering *filtering, Extent extent, Region from, Region to);

#endif
