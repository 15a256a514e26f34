// Reads integer fields with an adaptive binary range decoder.
//
// Every read takes the field's allowed range. A value outside it marks the file as corrupt, and
// from then on reads return their least value, so callers need only check once at the end.
#ifndef TXC_CONTAINER_FIELDS_H
#define TXC_CONTAINER_FIELDS_H

#include "container_frame.h"

enum {
    MAX_FIELD_BITS = 32,   // The longest Exp-Golomb prefix.
    MIN_RANGE = 1 << 24,   // Below this width, the decoder takes in a byte.
    SEARCHED_AT_ONCE = 16, // Values of a cdf, in two vectors.
    MAX_TRIMMED = 8,       // Bytes of zeros that a writer may leave off the end.
    PROBABILITY_BITS = 15, // The precision of a given probability.
    PROBABILITY_ONE = 1 << PROBABILITY_BITS,
};

// Counts how often a flag has been 0 and 1: the spec's counts, less one. Starts as zeros.
typedef struct {
    uint8_t seen[2];
} Flag;

// Holds the adaptive model of one named field: a flag for each bit of its prefix. Starts as zeros.
typedef struct {
    Flag longer[MAX_FIELD_BITS];
} Field;

// Holds the range decoder's state within one section.
typedef struct {
    Session *session;
    const char *section_name;
    Bytes bytes;
    size_t position;
    uint64_t value, width;
} Fields;

// Starts to read a section. `section_name` is what an error will blame.
Fields txc_open_fields(Session *session, Bytes bytes, const char *section_name);
bool txc_read_flag(Fields *fields, Flag *flag);
// Returns `count` equally likely bits, the highest first.
uint32_t txc_read_bits(Fields *fields, int count);
// Returns a field that must lie within `least` and `most`.
int txc_read_unsigned(Fields *fields, Field *field, int least, int most);
// Returns a field that may be at most `most` in size.
int txc_read_signed(Fields *fields, Field *field, int most);

// Returns `last` plus a signed field. The sum may be at most `most` in size.
int txc_read_change(Fields *fields, Field *field, int last, int most);

// Marks the file as corrupt unless `condition` holds, which it returns.
static inline bool txc_require(Fields *fields, bool condition) {
    return condition || txc_fail(fields->session, TXC_CORRUPT, fields->section_name);
}

// Returns the part of `width` that stands for a 0.
static inline uint64_t split_for(const Flag *flag, uint64_t width) {
    return width * (flag->seen[0] + 1u) / (flag->seen[0] + flag->seen[1] + 2u);
}

static inline void update_flag(Flag *flag, bool bit) {
    enum {
        COUNT_STEP = 2,    // Added for each bit seen.
        COUNT_LIMIT = 120, // Above this total the counts are halved, so that they adapt.
    };
    flag->seen[bit] += COUNT_STEP;
    if (flag->seen[0] + flag->seen[1] + 2 > COUNT_LIMIT) {
        flag->seen[0] >>= 1;
        flag->seen[1] >>= 1;
    }
}

// Takes in bytes until the range is wide enough. It supplies the zeros that a writer trims, but not
// without end.
static inline void refill(Fields *fields) {
    for (; fields->width < MIN_RANGE; fields->width <<= 8, fields->position++) {
        fields->value <<= 8;
        if (fields->position < fields->bytes.size)
            fields->value |= fields->bytes.data[fields->position];
        else if (fields->position >= fields->bytes.size + MAX_TRIMMED)
            txc_fail(fields->session, TXC_CORRUPT, fields->section_name);
    }
}

static inline bool read_split(Fields *fields, uint64_t split) {
    bool bit = fields->value >= split;
    fields->value -= bit ? split : 0;
    fields->width = bit ? fields->width - split : split;
    refill(fields);
    return bit;
}

// Reads a bit whose probability of being 0 is `zero_probability`, out of PROBABILITY_ONE.
static inline bool read_bit_with(Fields *fields, uint32_t zero_probability) {
    return read_split(fields, (fields->width >> PROBABILITY_BITS) * zero_probability);
}

// Returns how many of a cdf's first SEARCHED_AT_ONCE values are at most `point`, with no branch.
static inline int count_up_to(const uint16_t *cdf, uint16_t point) {
    typedef uint16_t Shorts __attribute__((vector_size(SEARCHED_AT_ONCE)));
    const uint64_t ADDS_LANES = 0x0001000100010001;
    Shorts halves[2];
    __builtin_memcpy(halves, cdf, sizeof halves);
    Shorts counts = (Shorts)(-(halves[0] <= point) - (halves[1] <= point));
    uint64_t words[2];
    __builtin_memcpy(words, &counts, sizeof words);
    return (int)((words[0] + words[1]) * ADDS_LANES >> 48);
}

// Reads a symbol, where symbol i has the probability (cdf[i] - cdf[i - 1]) / PROBABILITY_ONE.
// There are more than SEARCHED_AT_ONCE of them.
static inline int read_symbol(Fields *fields, const uint16_t *cdf, int count) {
    TXC_ASSERT(fields->value < fields->width && count > SEARCHED_AT_ONCE);
    uint32_t unit = (uint32_t)(fields->width >> PROBABILITY_BITS),
             point = (uint32_t)fields->value / unit;
    // The last symbol also has what the rounding of `unit` leaves over.
    point = point < PROBABILITY_ONE ? point : PROBABILITY_ONE - 1;
    int symbol = count_up_to(cdf, (uint16_t)point);
    while (cdf[symbol] <= point)
        symbol++;
    uint64_t start = (uint64_t)unit * cdf[symbol - (symbol > 0)] * (symbol > 0);
    fields->value -= start;
    fields->width = (symbol == count - 1 ? fields->width : (uint64_t)unit * cdf[symbol]) - start;
    refill(fields);
    return symbol;
}

#endif
