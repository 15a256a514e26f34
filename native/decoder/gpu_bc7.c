// Encodes BC7 blocks with one subset: mode 6 for one ramp, and modes 4 and 5 for two.
// Spec: native.md "Blocks for the GPU".
#include "gpu_blocks.h"

#ifndef TXC_NO_BLOCKS
// Errors are sums over a block, of squared code values.
enum {
    SMALL_ERROR = 100,     // Nobody sees this much.
    MODE_4_ROUNDING = 160, // What mode 4's coarse endpoints add.
};

// Packs the indices. The first has no top bit, so the endpoints swap places if it would need one.
static uint64_t anchored(Indices indices, int width, Vector mask, Integers codes[2]) {
    uint64_t packed = txc_pack_indices(&indices, width), top = (uint64_t)1 << (width - 1);
    if (packed & top) {
        Integers change = (codes[0] ^ codes[1]) & (mask > 0);
        codes[0] ^= change;
        codes[1] ^= change;
        packed ^= UINT64_MAX >> (64 - BLOCK_TEXELS * width);
    }
    return (packed & (top - 1)) | packed >> width << (width - 1);
}

// Rounds an endpoint to seven bits a channel, and a lowest bit that they share. A clear or solid
// one stays so.
static Vector with_shared_bit(Vector end) {
    Vector even = 2 * rounded(at_most(end / 2, OPAQUE_VALUE / 2)),
           odd = 2 * rounded(clamp(end / 2 - 0.5f, 0, OPAQUE_VALUE / 2)) + 1;
    bool is_odd = sum_of((odd - end) * (odd - end)) < sum_of((even - end) * (even - end));
    return end[ALPHA] > OPAQUE_VALUE - 0.5f || (is_odd && end[ALPHA] > 0.5f) ? odd : even;
}

static Bits one_ramp(const Texels *texels, Ramp ramp) {
    enum {
        MODE = 6,
        ENDPOINT_BITS = 7,
        INDEX_BITS = 4,
    };
    Vector endpoints[2] = {with_shared_bit(ramp.endpoints[0]), with_shared_bit(ramp.endpoints[1])};
    Integers codes[2] = {nearest_integers(endpoints[0]), nearest_integers(endpoints[1])};
    Indices indices = txc_nearest_steps(texels, endpoints, splat(1), 1 << INDEX_BITS);
    uint64_t packed = anchored(indices, INDEX_BITS, splat(1), codes);
    Integers pairs = codes[0] >> 1 | codes[1] >> 1 << ENDPOINT_BITS;
    Bits bits = {{1 << MODE, 0}, MODE + 1};
#pragma GCC unroll 4
    for (int c = 0; c < CHANNELS; c++)
        put_bits(&bits, (uint64_t)pairs[c], 2 * ENDPOINT_BITS);
    put_bits(&bits, (uint64_t)((codes[0][0] & 1) | (codes[1][0] & 1) << 1), 2);
    put_bits(&bits, packed, BLOCK_TEXELS * INDEX_BITS - 1);
    return bits;
}

typedef struct {
    int mode, endpoint_bits, own_index_bits, other_index_bits;
} Layout;

// Packs a block of mode 4 or 5. The channel that is set apart trades places with alpha, and its
// endpoints have one more bit.
static Bits two_ramps(const Texels *texels, const TwoRamps *split, Ramp ramp, Layout layout) {
    Vector own = 1 - split->mask, largest = (float)(1 << layout.endpoint_bits) * (1 + own) - 1,
           endpoints[2];
    Integers codes[2];
    for (int i = 0; i < 2; i++) {
        Vector code = rounded(ramp.endpoints[i] * largest / OPAQUE_VALUE);
        codes[i] = nearest_integers(code);
        endpoints[i] = code * OPAQUE_VALUE / largest;
    }
    int widths[2] = {layout.other_index_bits, layout.own_index_bits};
    uint64_t packed[2];
    for (int i = 0; i < 2; i++) {
        Vector mask = i ? own : split->mask;
        packed[i] = anchored(txc_nearest_steps(texels, endpoints, mask, 1 << widths[i]), widths[i],
                             mask, codes);
    }
    bool are_swapped = widths[0] > widths[1];
    Bits bits = {{(uint64_t)1 << layout.mode, 0}, layout.mode + 1};
    put_bits(&bits, (uint64_t)(split->channel + 1) % CHANNELS, 2);
    put_bits(&bits, are_swapped, widths[0] != widths[1]);
    for (int place = 0; place < CHANNELS; place++) {
        int c = place == ALPHA ? split->channel : place == split->channel ? ALPHA : place;
        for (int i = 0; i < 2; i++)
            put_bits(&bits, (uint64_t)codes[i][c], layout.endpoint_bits + (place == ALPHA));
    }
    for (int i = 0; i < 2; i++)
        put_bits(&bits, packed[i ^ are_swapped], BLOCK_TEXELS * widths[i ^ are_swapped] - 1);
    return bits;
}

static Bits best_bits(const FittedBlock *fitted) {
    const Texels *texels = &fitted->texels;
    Ramp whole = fitted->ramp;
    bool has_alpha_edge = txc_has_alpha_edge(texels, &fitted->moments);
    if (!has_alpha_edge && sum_of(fitted->axis.residuals) < SMALL_ERROR)
        return one_ramp(texels, whole);
    TwoRamps split = txc_split(texels, &fitted->moments, has_alpha_edge);
    Layout layout = {.mode = 5, .endpoint_bits = 7, .own_index_bits = 2, .other_index_bits = 2};
    Ramp ramp = txc_fit_split(texels, &split, 4, 4);
    if (ramp.error > MODE_4_ROUNDING) {
        bool is_own_finer =
            txc_fit_ramp(&split.own, 4).error > (ramp.error - sum_of(split.others.residuals)) / 2;
        Layout coarse = {4, 5, 2 + is_own_finer, 3 - is_own_finer};
        Ramp finer =
            txc_fit_split(texels, &split, 1 << coarse.own_index_bits, 1 << coarse.other_index_bits);
        if ((finer.error += MODE_4_ROUNDING) < ramp.error) {
            layout = coarse;
            ramp = finer;
        }
    }
    return has_alpha_edge || ramp.error < whole.error ? two_ramps(texels, &split, ramp, layout)
                                                      : one_ramp(texels, whole);
}

void txc_encode_bc7(const FittedBlock *fitted, uint8_t block[16]) {
    Bits bits = best_bits(fitted);
    store_word(bits.words[0], block);
    store_word(bits.words[1], block + 8);
}
#endif
