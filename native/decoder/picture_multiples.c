// Reads each token, its raw bits and its sign, with a range decoder that is made for speed.
// Spec: spec/pictures.md "Coefficients".
#include "picture_multiples.h"

#define LANES 4
#include "kernels_vectors.h"

enum {
    // A token takes at most 15 bits, its raw bits 19 and its sign 1. A refill looks two bytes
    // ahead.
    MAX_BYTES_PER_COEFFICIENT = 8,
    COMMON_TOKENS = 4, // These are found by arithmetic, and the others by a search.
};

// Holds the state of Fields, for reads that check no bounds and have few unpredictable branches.
typedef struct {
    uint64_t value, width;
    const uint8_t *next;
} Range;

// Takes in up to two bytes, which is as many as one symbol can use up.
static inline void refill_range(Range *range) {
    unsigned bits = (unsigned)__builtin_clz((uint32_t)range->width) & ~7u;
    range->value =
        (range->value << 16 | (unsigned)range->next[0] << 8 | range->next[1]) >> (16 - bits);
    range->width <<= bits;
    range->next += bits / 8;
}

static inline int read_even_bit(Range *range) {
    uint64_t half = range->width >> 1, bit = range->value >= half;
    range->value -= half & -bit;
    range->width = half + (range->width & bit);
    refill_range(range);
    return (int)bit;
}

// Reads an index that is known not to be 0. `unit` is the range's width for a probability of 1.
static inline int read_nonzero_index(Range *range, uint64_t unit, const uint16_t *cdf) {
    int token = 1;
#pragma GCC unroll 4
    for (int i = 1; i < COMMON_TOKENS; i++)
        token += range->value >= unit * cdf[i];
    while (token < TOKENS - 1 && range->value >= unit * cdf[token])
        token++;
    uint64_t start = unit * cdf[token - 1];
    range->value -= start;
    range->width = (token == TOKENS - 1 ? range->width : unit * cdf[token]) - start;
    refill_range(range);
    if (token < DIRECT_TOKENS)
        return token;
    int rest = 0;
    for (int bits = raw_bits_of(token); bits; bits--)
        rest = rest << 1 | read_even_bit(range);
    return first_index_of(token) + rest;
}

static inline Integers within(Integers values, int32_t most) {
    values &= values > 0;
    return choose_integers(values < most, values, most - (Integers){0});
}

// Finds each coefficient's first index into Tables.cdf.
static void find_tables(const Contexts *contexts, int32_t choices[MAX_BLOCK_SIDE]) {
    for (int i = 0; i < contexts->count; i += LANES) {
        Integers scale = within(load_integers(contexts->choices[SCALE_OUTPUT] + i), SCALES - 1);
        Integers shape = within(load_integers(contexts->choices[SHAPE_OUTPUT] + i), SHAPES - 1);
        store_integers(choices + i, scale * SHAPES + shape);
    }
}

// Reads a diagonal from bytes that are sure to be enough for it.
static int read_unchecked(Range *shared, const Contexts *contexts, int state, Diagonal *diagonal) {
    const Tables *tables = contexts->tile->setup->tables;
    int32_t choices[MAX_BLOCK_SIDE];
    find_tables(contexts, choices);
    Range range = *shared; // A copy can live in registers.
    int found = 0;
    for (int i = 0, count = contexts->count; i < count; i++) {
        int quantiser = state & 1;
        const uint16_t *cdf = tables->cdf[choices[i]][quantiser];
        uint64_t unit = range.width >> PROBABILITY_BITS;
        if (range.value < unit * cdf[0]) {
            range.width = unit * cdf[0];
            refill_range(&range);
            diagonal->multiples[i] = 0;
            state = next_state(state, 0);
            continue;
        }
        int index = read_nonzero_index(&range, unit, cdf);
        state = next_state(state, index);
        diagonal->multiples[i] = 2 * index - quantiser;
        diagonal->places[found] = (uint8_t)i;
        diagonal->is_negative[found++] = (uint8_t)read_even_bit(&range);
    }
    diagonal->nonzero_count = found;
    *shared = range;
    return state;
}

int txc_read_multiples(Fields *fields, const Contexts *contexts, int state, Diagonal *diagonal) {
    uint8_t padded[MAX_BLOCK_SIDE * MAX_BYTES_PER_COEFFICIENT];
    size_t most = (size_t)contexts->count * MAX_BYTES_PER_COEFFICIENT;
    size_t used = fields->position < fields->bytes.size ? fields->position : fields->bytes.size;
    const uint8_t *start = fields->bytes.data + used;
    // Near the end, a copy supplies the zeros that a writer trims.
    if (fields->bytes.size - used < most) {
        memset(padded, 0, most);
        start = memcpy(padded, start, fields->bytes.size - used);
    }
    Range range = {fields->value, fields->width, start};
    state = read_unchecked(&range, contexts, state, diagonal);
    fields->value = range.value;
    fields->width = range.width;
    fields->position += (size_t)(range.next - start);
    txc_require(fields, fields->position <= fields->bytes.size + MAX_TRIMMED);
    return state;
}
