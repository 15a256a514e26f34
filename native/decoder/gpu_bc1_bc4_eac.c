// Encodes the formats of eight bytes a block: BC1, BC4 and EAC.
// Spec: native.md "Blocks for the GPU".
#include "gpu_blocks.h"

#ifndef TXC_NO_BLOCKS
enum {
    HALF_CLEAR = 128, // Below this alpha, BC1 makes a texel clear.
    BC1_CLEAR = 3,    // The index of a clear texel.
    LEVELS = 8,       // In a block of BC4 or EAC.
    INDEX_BITS = 3,
};

// Gives the clear texels the mean colour of the others, so that they do not bend the ramp.
static bool hide_clear(Texels *texels, Integers is_clear[BLOCK_SIDE]) {
    Vector counts = {0};
    for (int y = 0; y < BLOCK_SIDE; y++) {
        is_clear[y] = texels->rows[ALPHA][y] < HALF_CLEAR;
        counts += choose(is_clear[y], splat(0), splat(1));
    }
    float count = sum_of(counts);
    for (int c = 0; c < ALPHA && count < BLOCK_TEXELS && count > 0; c++) {
        Vector *rows = texels->rows[c], sums = {0};
        for (int y = 0; y < BLOCK_SIDE; y++)
            sums += choose(is_clear[y], splat(0), rows[y]);
        for (int y = 0; y < BLOCK_SIDE; y++)
            rows[y] = choose(is_clear[y], rounded(splat(sum_of(sums) / count)), rows[y]);
    }
    return count < BLOCK_TEXELS;
}

// The larger endpoint comes first in a block of four colours, and last in one of three and a hole.
void txc_encode_bc1(const Texels *given, uint8_t block[8]) {
    const Vector COLOUR = {1, 1, 1, 0};
    const Vector LARGEST = {31, 63, 31, 1};
    const Vector PLACES = {1 << 11, 1 << 5, 1, 0};
    Texels texels = *given;
    Integers is_clear[BLOCK_SIDE];
    bool has_holes = hide_clear(&texels, is_clear);
    int levels = 4 - has_holes, codes[2];
    Moments moments = txc_moments_of(&texels);
    PrincipalAxis axis = txc_fit_axis(&texels, &moments, COLOUR);
    Ramp ramp = txc_fit_ramp(&axis, levels);
    for (int i = 0; i < 2; i++) {
        Vector code = rounded(ramp.endpoints[i] * LARGEST / OPAQUE_VALUE);
        codes[i] = (int)sum_of(code * PLACES);
        ramp.endpoints[i] = code * OPAQUE_VALUE / LARGEST;
    }
    bool swaps = (codes[0] < codes[1]) != has_holes;
    Indices indices = txc_nearest_steps(
        &texels, (Vector[]){ramp.endpoints[swaps], ramp.endpoints[!swaps]}, COLOUR, levels);
    for (int y = 0; y < BLOCK_SIDE; y++) {
        // The two endpoints have the first two indices.
        Integers step = indices.rows[y], is_last = step == levels - 1;
        indices.rows[y] =
            ((step - (step > 0)) & ~is_last) | (is_last & 1) | (is_clear[y] & BC1_CLEAR);
    }
    store_word((uint64_t)codes[swaps] | (uint64_t)codes[!swaps] << 16 |
                   txc_pack_indices(&indices, 2) << 32,
               block);
}

// The least and greatest values are the endpoints where they are 0 or 255. Others are fitted.
void txc_encode_bc4(const Vector rows[BLOCK_SIDE], uint8_t block[8]) {
    float range[2], mean = sum_of(rows[0] + rows[1] + rows[2] + rows[3]) / BLOCK_TEXELS;
    PrincipalAxis axis = {
        {mean}, {1}, {rows[0] - mean, rows[1] - mean, rows[2] - mean, rows[3] - mean}, {0}};
    Ramp ramp = txc_fit_ramp(&axis, LEVELS);
    txc_find_range(rows, range);
    int low = range[0] == 0 ? 0 : (int)(ramp.endpoints[0][0] + 0.5f);
    int high = range[1] == OPAQUE_VALUE ? OPAQUE_VALUE : (int)(ramp.endpoints[1][0] + 0.5f);
    float scale = high > low ? (LEVELS - 1) / (float)(high - low) : 0;
    Indices indices;
    for (int y = 0; y < BLOCK_SIDE; y++) {
        Integers step = nearest_integers(clamp(((float)high - rows[y]) * scale, 0, LEVELS - 1));
        Integers is_last = step == LEVELS - 1;
        indices.rows[y] = ((step - (step > 0)) & ~is_last) | (is_last & 1);
    }
    store_word((uint64_t)(high | low << 8) | txc_pack_indices(&indices, INDEX_BITS) << 16, block);
}

// Of EAC's tables, this uses the one whose steps are the most even.
void txc_encode_eac(const Vector rows[BLOCK_SIDE], uint8_t block[8]) {
    enum {
        TABLE = 11,
        MAX_FACTOR = 15,
        HEADER_SHIFT = 48,
    };
    static const float STEPS[LEVELS] = {-10, -7, -5, -2, 1, 4, 6, 9};
    static const float STRETCH = 0.7f;
    static const uint8_t CODES[LEVELS] = {3, 2, 1, 0, 4, 5, 6, 7};
    float range[2];
    txc_find_range(rows, range);
    int factor = (int)((range[1] - range[0]) / (STEPS[LEVELS - 1] - STEPS[0]) + STRETCH);
    factor = factor < MAX_FACTOR ? factor : MAX_FACTOR;
    // A factor of zero stands for an eighth, and the base for the middle of its eight values.
    float unit = factor ? (float)factor : 1 / 8.f, middle = (range[0] + range[1] + unit) / 2;
    int base = middle < OPAQUE_VALUE ? (int)middle : OPAQUE_VALUE;
    uint64_t word = (uint64_t)(base << 8 | factor << 4 | TABLE) << HEADER_SHIFT;
    for (int y = 0; y < BLOCK_SIDE; y++) {
        Vector projections = (rows[y] * (256.f / OPAQUE_VALUE) - (float)base - 0.5f) / unit;
        Integers steps = {0};
        for (int i = 1; i < LEVELS; i++)
            steps -= projections > (STEPS[i - 1] + STEPS[i]) / 2;
        // Texels run down each column, from the highest bits.
        for (int x = 0; x < BLOCK_SIDE; x++)
            word |= (uint64_t)CODES[steps[x]]
                    << (HEADER_SHIFT - INDEX_BITS * (BLOCK_SIDE * x + y + 1));
    }
    store_word(__builtin_bswap64(word), block);
}
#endif
