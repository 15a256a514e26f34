// ASTC 4 x 4 with one partition, and one or two planes of weights.
// Spec: native.md "Blocks for the GPU".
#include "blocks.h"

#ifndef TXC_NO_BLOCKS
#include <stddef.h>

// In squared code values a block: an error that nobody sees, and what the coarse ends add.
enum { SMALL_ERROR = 100, COARSE_ROUNDING = 80 };
enum { MODE_BITS = 13, RGB_ENDS = 8, RGBA_ENDS = 12, TRITS = 3, TRITS_A_GROUP = 5 };

// An end is a trit and this many bits. The bits that the weights leave decide which range it has.
static const int PLAIN_BITS[END_RANGES] = {6, 4};

typedef struct {
    int mode, weight_bits, channels, range;
} Layout;

static const Layout OPAQUE = {0x242, 4, 3, FINE_ENDS}, WITH_ALPHA = {0x53, 3, 4, FINE_ENDS},
                    TWO_PLANES = {0x442, 2, 4, COARSE_ENDS};

// As the standard's "Endpoint unquantization" has it.
static int value_of(int range, int code) {
    int trit = code >> PLAIN_BITS[range], upper = code % (1 << PLAIN_BITS[range]) >> 1;
    int sum = range == FINE_ENDS ? 5 * trit + (upper << 4 | upper >> 4)
                                 : 22 * trit + (upper << 6 | upper);
    return code & 1 ? SOLID - (sum >> 2) : sum >> 2;
}

void txc_fill_astc_tables(AstcTables *tables) {
    enum { FARTHEST = 3 };
    for (int range = 0; range < END_RANGES; range++)
        for (int distance = FARTHEST; distance >= 0; distance--)
            for (int code = 0; code < TRITS << PLAIN_BITS[range]; code++)
                for (int sign = -1; sign <= 1; sign += 2) {
                    int value = value_of(range, code), byte = value + sign * distance;
                    if (byte >= 0 && byte <= SOLID) {
                        tables->codes[range][byte] = (uint8_t)code;
                        tables->values[range][byte] = (uint8_t)value;
                    }
                }
}

// The inverse of the standard's "Integer sequence encoding".
static int packed_trits(const int t[TRITS_A_GROUP]) {
    int low = t[2] < 2   ? t[2] << 4 | t[1] << 2 | t[0]
              : t[1] < 2 ? t[1] << 4 | t[0] << 2 | 3
                         : 3 << 2 | t[0];
    if (t[4] < 2)
        return t[4] << 7 | t[3] << 5 | low;
    return t[3] < 2 ? t[3] << 7 | 3 << 5 | low : low >> 2 << 5 | 7 << 2 | (low & 3);
}

static void put_ends(Bits *bits, const int *codes, int count, int plain_bits) {
    static const int SHARES[TRITS_A_GROUP] = {2, 2, 1, 2, 1};
    for (int first = 0; first < count; first += TRITS_A_GROUP) {
        int trits[TRITS_A_GROUP] = {0};
        for (int i = 0; i < TRITS_A_GROUP && first + i < count; i++)
            trits[i] = codes[first + i] >> plain_bits;
        for (int i = 0, rest = packed_trits(trits); i < TRITS_A_GROUP && first + i < count;
             rest >>= SHARES[i++]) {
            int plain = codes[first + i] & ((1 << plain_bits) - 1),
                share = rest & ((1 << SHARES[i]) - 1);
            put_bits(bits, (uint64_t)(plain | share << plain_bits), plain_bits + SHARES[i]);
        }
    }
}

// The darker end comes first, since the other order means something else.
static void round_ends(const AstcTables *tables, int range, Vector ends[2],
                       int codes[2 * CHANNELS]) {
    Integers bytes[2];
    int lean = 0;
    for (int i = 0; i < 2; i++) {
        bytes[i] = nearest_integers(ends[i]);
        for (int c = 0; c < ALPHA; c++)
            lean += (2 * i - 1) * tables->values[range][bytes[i][c]];
    }
    for (int i = 0; i < 2; i++)
        for (int c = 0; c < CHANNELS; c++) {
            int byte = bytes[i ^ (lean < 0)][c];
            codes[2 * c + i] = tables->codes[range][byte];
            ends[i][c] = tables->values[range][byte];
        }
}

static uint64_t reversed_bits(uint64_t word) {
    const uint64_t NIBBLES = 0x0F0F0F0F0F0F0F0F, PAIRS = 0x3333333333333333,
                   ODD = 0x5555555555555555;
    word = __builtin_bswap64(word);
    word = (word >> 4 & NIBBLES) | (word & NIBBLES) << 4;
    word = (word >> 2 & PAIRS) | (word & PAIRS) << 2;
    return (word >> 1 & ODD) | (word & ODD) << 1;
}

// `split` is NULL for one plane. Weights are written backward from the end of the block.
static void write_block(const AstcTables *tables, const Texels *texels, Layout layout, Ramp ramp,
                        const TwoRamps *split, uint8_t *block) {
    int codes[2 * CHANNELS], width = layout.weight_bits;
    round_ends(tables, layout.range, ramp.ends, codes);
    Bits bits = {{(uint64_t)layout.mode, 0}, MODE_BITS};
    put_bits(&bits, layout.channels == CHANNELS ? RGBA_ENDS : RGB_ENDS, 4);
    put_ends(&bits, codes, 2 * layout.channels, PLAIN_BITS[layout.range]);
    Indices weights =
        txc_nearest_steps(texels, ramp.ends, split ? split->mask : splat(1), 1 << width);
    if (split) {
        Indices own = txc_nearest_steps(texels, ramp.ends, 1 - split->mask, 1 << width);
        for (int y = 0; y < BLOCK_SIDE; y++)
            weights.rows[y] |= own.rows[y] << width;
        put_bits(&bits, (uint64_t)split->channel, 2);
    }
    store_word(bits.words[0], block);
    store_word(bits.words[1] | reversed_bits(txc_pack_indices(&weights, split ? 2 * width : width)),
               block + 8);
}

void txc_encode_astc(const AstcTables *tables, const Texels *texels, uint8_t block[16]) {
    Spread spread = txc_spread_of(texels);
    Axis axis = txc_fit_axis(texels, &spread, splat(1));
    Layout layout = spread.mean[ALPHA] == SOLID ? OPAQUE : WITH_ALPHA;
    Ramp whole = txc_fit_ramp(&axis, 1 << layout.weight_bits);
    bool has_rim = txc_has_rim(texels, &spread);
    if (has_rim || sum_of(axis.misses) > SMALL_ERROR) {
        TwoRamps split = txc_split(texels, &spread, has_rim);
        Ramp ramp = txc_fit_split(texels, &split, 4, 4);
        if (has_rim || ramp.error + COARSE_ROUNDING < whole.error) {
            write_block(tables, texels, TWO_PLANES, ramp, &split, block);
            return;
        }
    }
    write_block(tables, texels, layout, whole, NULL, block);
}
#endif
