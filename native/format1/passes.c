// Range-decodes format 1's detail streams, as "Tokens" in docs/spec/version1.md says.
#include "../txc.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TOKENS = 72,                // Symbols in each table.
    PRECISION = 24,             // Bits of a probability.
    WORD_BITS = 32,             // Bits taken in at a time.
    FIRST_TRELLIS_CONTEXT = 18, // Earlier contexts use one plain quantiser.
    ODD_STATE_FEEDBACK = 18,    // The bits that an odd state flips in the next.
    ODD_TOKEN_FEEDBACK = 4,     // The bits that an odd token flips in the next state.
};

// Holds the decoder's state. `point` is the offset into the range.
typedef struct {
    uint64_t point, range, position, word_count;
    uint32_t *words;
} RangeCoder;

// Holds the sum of the frequencies below each token, for each quantiser.
typedef struct {
    uint32_t below[2][TOKENS + 1];
} Table;

static void narrow(RangeCoder *coder, uint32_t below, uint32_t frequency) {
    uint64_t scale = coder->range >> PRECISION;
    coder->point -= scale * below;
    coder->range = scale * frequency;
    if (coder->range >> WORD_BITS == 0) {
        uint32_t word = coder->position < coder->word_count ? coder->words[coder->position++] : 0;
        coder->point = coder->point << WORD_BITS | word;
        coder->range <<= WORD_BITS;
    }
}

static bool read_token(RangeCoder *coder, const uint32_t *below, int32_t *token) {
    uint64_t scale = coder->range >> PRECISION;
    int found = 0;
    while (found < TOKENS && coder->point >= scale * below[found + 1])
        found++;
    if (found == TOKENS)
        return false;
    narrow(coder, below[found], below[found + 1] - below[found]);
    *token = found;
    return true;
}

// Reads one step of the first `count` lanes: those of quantiser 0, and then those of quantiser 1.
static bool read_run(RangeCoder *coder, const Table *table, uint8_t *states, size_t count,
                     int32_t *tokens, uint8_t *quantisers) {
    for (int quantiser = 0; quantiser < 2; quantiser++)
        for (size_t lane = 0; lane < count; lane++)
            if (states[lane] % 2 == quantiser &&
                !read_token(coder, table->below[quantiser], &tokens[lane]))
                return false;
    for (size_t lane = 0; lane < count; lane++) {
        quantisers[lane] = states[lane] % 2;
        states[lane] = (uint8_t)(states[lane] >> 1 ^ ODD_STATE_FEEDBACK * quantisers[lane] ^
                                 ODD_TOKEN_FEEDBACK * (tokens[lane] % 2));
    }
    return true;
}

static bool read_raw_bits(RangeCoder *coder, int token, int32_t *raw) {
    int bits = token < 4 ? 1 : token >> 2;
    uint64_t place = coder->point / (coder->range >> PRECISION);
    if (place >> PRECISION)
        return false;
    *raw = (int32_t)(place >> (PRECISION - bits));
    narrow(coder, (uint32_t)*raw << (PRECISION - bits), 1u << (PRECISION - bits));
    return true;
}

// Reads the pass of these sorted `contexts`. `states` and the results start as zeros.
TXC_API bool txc1_read_pass(RangeCoder *coder, const Table *tables, const uint8_t *contexts,
                            size_t count, uint8_t *states, size_t lanes, int32_t *tokens,
                            uint8_t *quantisers, int32_t *raw) {
    size_t start = 0;
    for (; start < count && contexts[start] < FIRST_TRELLIS_CONTEXT; start++)
        if (!read_token(coder, tables[contexts[start]].below[0], &tokens[start]))
            return false;
    while (start < count) {
        size_t end = start + 1;
        while (end < count && end - start < lanes && contexts[end] == contexts[start])
            end++;
        if (!read_run(coder, &tables[contexts[start]], states, end - start, tokens + start,
                      quantisers + start))
            return false;
        start = end;
    }
    for (size_t i = 0; i < count; i++)
        if (tokens[i] && !read_raw_bits(coder, tokens[i], &raw[i]))
            return false;
    return true;
}
