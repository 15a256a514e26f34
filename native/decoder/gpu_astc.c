// Encodes ASTC 4 x 4 blocks with one partition, and one or two planes of weights.
// Spec: native.md "Blocks for the GPU".
#include "gpu_blocks.h"

#ifndef TXC_NO_BLOCKS
#include <math.h>

// In squared code values a block: an error that nobody sees.
enum { SMALL_ERROR = 100 };
enum {
    MODE_BITS = 13,          // The block's mode, and its count of partitions.
    DUAL_PLANE = 0x400,      // The bit of the mode that asks for two planes.
    RGB_ENDPOINT_MODE = 8,   // The standard's number for direct RGB.
    RGBA_ENDPOINT_MODE = 12, // The standard's number for direct RGBA.
    BLOCK_BITS = 128,
    TRITS_PER_GROUP = 5,
    QUINTS = 5, // The values that one quint can take.
    QUINTS_PER_GROUP = 3,
    QUINT_GROUP_BITS = 7,
};

// An endpoint has this many bits, and a trit unless its range is of 16 levels. The room that the
// weights leave decides which range it has.
static const int PLAIN_BITS[ENDPOINT_RANGES] = {6, 4, 4};
static const int ENDPOINT_LEVELS[ENDPOINT_RANGES] = {192, 48, 16};

typedef struct {
    int mode, levels, channels, range;
} Layout;

// Those with one plane come first, and each list ends with two planes.
static const Layout OPAQUE_LAYOUTS[] = {{0x242, 16, 3, RANGE_192}, {0x452, 5, 3, RANGE_48}};
static const Layout ALPHA_LAYOUTS[] = {{0x53, 8, 4, RANGE_192},
                                       {0x242, 16, 4, RANGE_48},
                                       {0x442, 4, 4, RANGE_48},
                                       {0x452, 5, 4, RANGE_16}};

// Holds a block before its bits are packed. `own` weights are those of `channel`, if it is set
// apart.
typedef struct {
    const Layout *layout;
    int codes[2 * CHANNELS], channel;
    Indices weights, own;
    float error;
} Candidate;

// Returns an endpoint's value, as the standard's "Endpoint unquantization" has it.
static int value_of(int range, int code) {
    int trit = code >> PLAIN_BITS[range], upper = code % (1 << PLAIN_BITS[range]) >> 1;
    if (range == RANGE_16)
        return code << 4 | code;
    int sum = range == RANGE_192 ? 5 * trit + (upper << 4 | upper >> 4)
                                 : 22 * trit + (upper << 6 | upper);
    return code & 1 ? OPAQUE_VALUE - (sum >> 2) : sum >> 2;
}

void txc_fill_astc_tables(AstcTables *tables) {
    enum { FARTHEST = 8 };
    for (int range = 0; range < ENDPOINT_RANGES; range++)
        for (int distance = FARTHEST; distance >= 0; distance--)
            for (int code = 0; code < ENDPOINT_LEVELS[range]; code++)
                for (int sign = -1; sign <= 1; sign += 2) {
                    int value = value_of(range, code), byte = value + sign * distance;
                    if (byte >= 0 && byte <= OPAQUE_VALUE) {
                        tables->codes[range][byte] = (uint8_t)code;
                        tables->values[range][byte] = (uint8_t)value;
                    }
                }
}

// Packs five trits, by the inverse of the standard's "Integer sequence encoding".
static int packed_trits(const int t[TRITS_PER_GROUP]) {
    int low = t[2] < 2   ? t[2] << 4 | t[1] << 2 | t[0]
              : t[1] < 2 ? t[1] << 4 | t[0] << 2 | 3
                         : 3 << 2 | t[0];
    if (t[4] < 2)
        return t[4] << 7 | t[3] << 5 | low;
    return t[3] < 2 ? t[3] << 7 | 3 << 5 | low : low >> 2 << 5 | 7 << 2 | (low & 3);
}

static int packed_quints(const int q[QUINTS_PER_GROUP]) {
    if (q[0] == 4 && q[1] == 4)
        return q[2] < 4 ? q[2] << 3 | 6 : 7;
    int low = q[1] < 4 ? q[1] << 3 | q[0] : q[0] << 3 | 5;
    return q[2] < 4 ? q[2] << 5 | low : (~low & 6) << 4 | low | 6;
}

static void put_endpoints(Bits *bits, const int *codes, int count, int range) {
    static const int SHARES[TRITS_PER_GROUP] = {2, 2, 1, 2, 1};
    int plain_bits = PLAIN_BITS[range];
    for (int first = 0; first < count; first += TRITS_PER_GROUP) {
        int trits[TRITS_PER_GROUP] = {0};
        for (int i = 0; i < TRITS_PER_GROUP && first + i < count; i++)
            trits[i] = codes[first + i] >> plain_bits;
        for (int i = 0, rest = packed_trits(trits); i < TRITS_PER_GROUP && first + i < count;
             rest >>= SHARES[i++]) {
            int plain = codes[first + i] & ((1 << plain_bits) - 1),
                share = rest & ((1 << SHARES[i]) - 1);
            put_bits(bits, (uint64_t)(plain | share << plain_bits),
                     plain_bits + (range == RANGE_16 ? 0 : SHARES[i]));
        }
    }
}

// Quantises the endpoints. The darker comes first, since the other order means something else.
static void round_endpoints(const AstcTables *tables, int range, Vector endpoints[2],
                            int codes[2 * CHANNELS]) {
    Integers bytes[2];
    int brightness_change = 0;
    for (int i = 0; i < 2; i++) {
        bytes[i] = nearest_integers(endpoints[i]);
        for (int c = 0; c < ALPHA; c++)
            brightness_change += (2 * i - 1) * tables->values[range][bytes[i][c]];
    }
    for (int i = 0; i < 2; i++)
        for (int c = 0; c < CHANNELS; c++) {
            int byte = bytes[i ^ (brightness_change < 0)][c];
            codes[2 * c + i] = tables->codes[range][byte];
            endpoints[i][c] = tables->values[range][byte];
        }
}

static uint64_t reversed_bits(uint64_t word) {
    const uint64_t NIBBLES = 0x0F0F0F0F0F0F0F0F;
    const uint64_t PAIRS = 0x3333333333333333;
    const uint64_t ODD = 0x5555555555555555;
    word = __builtin_bswap64(word);
    word = (word >> 4 & NIBBLES) | (word & NIBBLES) << 4;
    word = (word >> 2 & PAIRS) | (word & PAIRS) << 2;
    return (word >> 1 & ODD) | (word & ODD) << 1;
}

static Bits weight_bits(const Candidate *candidate) {
    int levels = candidate->layout->levels, width = __builtin_ctz((unsigned)levels);
    Indices weights = candidate->weights;
    if (levels != QUINTS) {
        int planes = candidate->layout->mode & DUAL_PLANE ? 2 : 1;
        for (int y = 0; planes == 2 && y < BLOCK_SIDE; y++)
            weights.rows[y] |= candidate->own.rows[y] << width;
        return (Bits){{txc_pack_indices(&weights, planes * width), 0},
                      planes * width * BLOCK_TEXELS};
    }
    int quints[2 * BLOCK_TEXELS + 1] = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        quints[2 * i] = weights.rows[i / BLOCK_SIDE][i % BLOCK_SIDE];
        quints[2 * i + 1] = candidate->own.rows[i / BLOCK_SIDE][i % BLOCK_SIDE];
    }
    Bits bits = {{0, 0}, 0};
    for (int first = 0; first < 2 * BLOCK_TEXELS; first += QUINTS_PER_GROUP)
        put_bits(&bits, (uint64_t)packed_quints(quints + first), QUINT_GROUP_BITS);
    bits.count -= 2; // The last group has no third quint.
    return bits;
}

// Packs a block's bits. Weights are written backward from the end of the block, and the channel set
// apart just below.
static void write_block(const Candidate *candidate, uint8_t *block) {
    const Layout *layout = candidate->layout;
    Bits bits = {{(uint64_t)layout->mode, 0}, MODE_BITS}, weights = weight_bits(candidate);
    put_bits(&bits, layout->channels == CHANNELS ? RGBA_ENDPOINT_MODE : RGB_ENDPOINT_MODE, 4);
    put_endpoints(&bits, candidate->codes, 2 * layout->channels, layout->range);
    bits.count = BLOCK_BITS - weights.count - 2;
    put_bits(&bits, (uint64_t)candidate->channel, 2);
    store_word(bits.words[0] | reversed_bits(weights.words[1]), block);
    store_word(bits.words[1] | reversed_bits(weights.words[0]), block + 8);
}

static float error_of(const Texels *texels, const Vector endpoints[2], const Candidate *candidate) {
    Vector step = (endpoints[1] - endpoints[0]) / (float)(candidate->layout->levels - 1),
           errors = {0};
    for (int c = 0; c < CHANNELS; c++) {
        const Indices *weights = c == candidate->channel ? &candidate->own : &candidate->weights;
        for (int y = 0; y < BLOCK_SIDE; y++) {
            Vector miss = endpoints[0][c] +
                          step[c] * __builtin_convertvector(weights->rows[y], Vector) -
                          texels->rows[c][y];
            errors += miss * miss;
        }
    }
    return sum_of(errors);
}

// Makes this layout the best candidate if its error is less. The channels where `mask` is one
// choose the weights of the first plane.
static void try_layout(const AstcTables *tables, const Texels *texels, const Layout *layout,
                       Ramp ramp, Vector mask, int channel, Candidate *best) {
    Candidate candidate = {.layout = layout, .channel = channel};
    round_endpoints(tables, layout->range, ramp.endpoints, candidate.codes);
    candidate.own = candidate.weights =
        txc_nearest_steps(texels, ramp.endpoints, mask, layout->levels);
    if (layout->mode & DUAL_PLANE)
        candidate.own = txc_nearest_steps(texels, ramp.endpoints, 1 - mask, layout->levels);
    candidate.error = error_of(texels, ramp.endpoints, &candidate);
    if (candidate.error < best->error)
        *best = candidate;
}

// Returns the ramp from the least alpha to the greatest, with the colours that go with them.
static Ramp ramp_along_alpha(const Texels *texels, const Moments *moments) {
    float range[2];
    txc_find_range(texels->rows[ALPHA], range);
    Vector slope = moments->scatter[ALPHA] / moments->scatter[ALPHA][ALPHA];
    Ramp ramp = {0};
    for (int i = 0; i < 2; i++)
        ramp.endpoints[i] =
            clamp(moments->mean + slope * (range[i] - moments->mean[ALPHA]), 0, OPAQUE_VALUE);
    return ramp;
}

void txc_encode_astc(const AstcTables *tables, const FittedBlock *fitted, uint8_t block[16]) {
    const Texels *texels = &fitted->texels;
    Moments moments = fitted->moments;
    PrincipalAxis axis = fitted->axis;
    bool is_opaque = moments.mean[ALPHA] == OPAQUE_VALUE,
         has_alpha_edge = txc_has_alpha_edge(texels, &moments);
    const Layout *layout = is_opaque ? OPAQUE_LAYOUTS : ALPHA_LAYOUTS,
                 *end = layout +
                        (is_opaque ? sizeof OPAQUE_LAYOUTS : sizeof ALPHA_LAYOUTS) / sizeof *layout;
    Candidate best = {.error = INFINITY};
    // On an edge of alpha, alpha alone chooses the weights, so that clear and solid stay exact.
    Vector mask = has_alpha_edge ? (Vector){0, 0, 0, 1} : splat(1);
    for (; !(layout->mode & DUAL_PLANE) && best.error > SMALL_ERROR; layout++) {
        Ramp ramp = has_alpha_edge                  ? ramp_along_alpha(texels, &moments)
                    : layout->levels == FINE_LEVELS ? fitted->ramp
                                                    : txc_fit_ramp(&axis, layout->levels);
        try_layout(tables, texels, layout, ramp, mask, 0, &best);
    }
    if (best.error > SMALL_ERROR && (has_alpha_edge || sum_of(axis.residuals) > SMALL_ERROR)) {
        TwoRamps split = txc_split(texels, &moments, has_alpha_edge);
        for (; layout < end && best.error > SMALL_ERROR; layout++) {
            Ramp ramp = txc_fit_split(texels, &split, layout->levels, layout->levels);
            try_layout(tables, texels, layout, ramp, split.mask, split.channel, &best);
        }
    }
    write_block(&best, block);
}
#endif
