// Defines the tokens that code the sizes of coefficients, and their tables of probabilities.
//
// Coefficients are trellis-coded (Marcellin and Fischer). Quantiser 0 has the even multiples of the
// step, and quantiser 1 the odd ones and zero. A state picks the quantiser, and the parity of each
// index picks the next state.
#ifndef TXC_PICTURE_TOKENS_H
#define TXC_PICTURE_TOKENS_H

#include "container_fields.h"
#include "core_numbers.h"

// The first tokens are indices. Each later one covers half an octave, with raw bits after it.
enum {
    DIRECT_TOKEN_BITS = 3, // Indices of this many bits are tokens themselves.
    DIRECT_TOKENS = 1 << DIRECT_TOKEN_BITS,
    TOKENS = 42, // Enough to reach MAX_INDEX.
    MAX_INDEX = (1 << 20) - 1,
    SCALES = 96,           // Widths of distribution that have a table.
    SCALES_PER_OCTAVE = 6, // Of deviation.
    UNIT_SCALE = 18,       // The scale whose deviation is one step.
    SHAPES = 4,            // From heavy tails to light ones.
    QUANTISERS = 2,        // The even multiples, and the odd ones.
};
// Ungerboeck's code with 128 states.
enum {
    STATES = 128,            // Of the trellis.
    ODD_STATE_FEEDBACK = 78, // The bits that an odd state flips in the next.
    ODD_INDEX_FEEDBACK = 43, // The bits that an odd index flips in the next state.
};
// What was trained for each scale is stored for every eighth one.
enum {
    SCALE_SPACING = 8, // Scales from one stored value to the next.
    SCALE_KNOTS = SCALES / SCALE_SPACING + 1,
    BOOSTED_TOKENS = 2,    // The first tokens have a trained factor on their probability.
    SHIFTED_MULTIPLES = 3, // The first multiples have a trained offset.
    SHIFT_ONE = 64,        // The stored offset that stands for one step.
};

typedef struct {
    uint16_t cdf[SCALES * SHAPES][QUANTISERS][TOKENS];
    // A small multiple stands for the middle of the values that get it, which lies a little off.
    float shifts[SCALES][SHIFTED_MULTIPLES + 1];
    PairedNetwork coefficient, ending, mean;
} Tables;

// Holds the numbers that scripts/train_contexts.py makes.
typedef struct {
    Network coefficient, ending, mean;
    int16_t boosts[QUANTISERS][BOOSTED_TOKENS][SCALE_KNOTS], shifts[SHIFTED_MULTIPLES][SCALE_KNOTS];
} Trained;

extern const Trained txc_trained;

// Returns the tables, or NULL after an error.
Tables *txc_make_tables(Session *session);

static inline const uint16_t *cdf_of(const Tables *tables, int scale, int shape, int quantiser) {
    return tables->cdf[scale * SHAPES + shape][quantiser];
}

static inline int raw_bits_of(int token) {
    return token < DIRECT_TOKENS ? 0 : (token - DIRECT_TOKENS) / 2 + DIRECT_TOKEN_BITS - 1;
}

static inline int first_index_of(int token) {
    return token < DIRECT_TOKENS ? token : (2 + token % 2) << raw_bits_of(token);
}

// Reads a token and its raw bits, and returns the index that they stand for.
__attribute__((always_inline)) static inline int read_index(Fields *fields, const uint16_t *cdf) {
    int token = read_symbol(fields, cdf, TOKENS), index = 0;
    for (int bits = raw_bits_of(token); bits; bits--)
        index = index << 1 | read_split(fields, fields->width >> 1);
    return first_index_of(token) + index;
}

static inline int token_of(int index) {
    if (index < DIRECT_TOKENS)
        return index;
    int bits = floor_log2((uint64_t)index) - 1;
    return DIRECT_TOKENS + 2 * (bits - (DIRECT_TOKEN_BITS - 1)) + (index >> bits & 1);
}

static inline int multiple_of(int index, int quantiser) {
    return index ? 2 * index - quantiser : 0;
}

static inline int next_state(int state, int index) {
    return state >> 1 ^ ODD_STATE_FEEDBACK * (state & 1) ^ ODD_INDEX_FEEDBACK * (index & 1);
}

static inline float size_in_steps(const Tables *tables, int scale, int multiple) {
    return (float)multiple +
           tables->shifts[scale][multiple < SHIFTED_MULTIPLES ? multiple : SHIFTED_MULTIPLES];
}

#endif
