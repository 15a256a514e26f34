// Computes the cumulative probabilities of the tokens, for each scale, shape and quantiser.
// Spec: spec/pictures.md "Token tables".
#include "picture_tokens.h"

// A multiple l has the weight (spread / (spread + l^2))^power: Student's t, from heavy tails to
// light.
static const int POWERS[SHAPES] = {2, 3, 5, 12};
// 256 times 2^(i / 3): the variance of each scale within half an octave.
static const int VARIANCE_STEPS[SCALES_PER_OCTAVE / 2] = {256, 323, 406};
enum {
    WEIGHT_BITS = 30, // Fraction bits of a token's weight.
    // Those of VARIANCE_STEPS, and of the unit scale.
    SPREAD_FRACTION_BITS = 8 + 2 * UNIT_SCALE / SCALES_PER_OCTAVE,
    BOOST_BITS = 8, // Fraction bits of a trained factor.
};

static int between_knots(const int16_t *knots, int scale) {
    int knot = scale / SCALE_SPACING, rest = scale % SCALE_SPACING;
    return (int)floor_divide(knots[knot] * (SCALE_SPACING - rest) + knots[knot + 1] * rest,
                             SCALE_SPACING);
}

static uint64_t weight_of(int token, int quantiser, uint64_t spread, int power) {
    int bits = raw_bits_of(token);
    uint64_t multiple = (uint64_t)(multiple_of(first_index_of(token), quantiser) + (1 << bits) - 1);
    uint64_t total = spread + (multiple * multiple << SPREAD_FRACTION_BITS);
    int excess = (int)max_of(floor_log2(total) - WEIGHT_BITS, 0);
    uint64_t ratio = (spread >> excess << WEIGHT_BITS) / (total >> excess), weight = ratio;
    for (int i = 1; i < power && weight; i++)
        weight = weight * ratio >> WEIGHT_BITS;
    // Every index but 0 stands for two signs.
    return weight << (bits + (token > 0));
}

static void fill_table(int scale, int shape, int quantiser, uint16_t *cdf) {
    int half_octaves = scale / (SCALES_PER_OCTAVE / 2), power = POWERS[shape];
    uint64_t spread = (uint64_t)(VARIANCE_STEPS[scale % (SCALES_PER_OCTAVE / 2)] * (2 * power - 1))
                      << half_octaves;
    uint64_t weights[TOKENS] = {0}, total = 0, end = PROBABILITY_ONE;
    for (int token = 0; token < TOKENS && (token == 0 || weights[token - 1]); token++)
        weights[token] = weight_of(token, quantiser, spread, power);
    for (int token = 0; token < TOKENS; token++) {
        if (token < BOOSTED_TOKENS) {
            int boost =
                between_knots(txc_trained.boosts[quantiser][token], scale) + BOOST_BITS * OCTAVE;
            weights[token] = weights[token] * (uint64_t)exact_power(boost) >> BOOST_BITS;
        }
        total += weights[token];
    }
    // Token 0 gets what the rounding leaves over.
    for (int token = TOKENS - 1; token >= 0; token--) {
        cdf[token] = (uint16_t)end;
        end -= 1 + (weights[token] ? weights[token] * (PROBABILITY_ONE - TOKENS) / total : 0);
    }
}

Tables *txc_make_tables(Session *session) {
    Tables *tables = txc_allocate(session, 1, sizeof(Tables));
    for (int scale = 0; tables && scale < SCALES; scale++) {
        for (int shape = 0; shape < SHAPES; shape++)
            for (int quantiser = 0; quantiser < QUANTISERS; quantiser++)
                fill_table(scale, shape, quantiser, tables->cdf[scale * SHAPES + shape][quantiser]);
        for (int multiple = 1; multiple <= SHIFTED_MULTIPLES; multiple++)
            tables->shifts[scale][multiple] =
                (float)between_knots(txc_trained.shifts[multiple - 1], scale) / SHIFT_ONE;
    }
    if (tables) {
        txc_pair_weights(&txc_trained.coefficient, &tables->coefficient);
        txc_pair_weights(&txc_trained.ending, &tables->ending);
        txc_pair_weights(&txc_trained.mean, &tables->mean);
    }
    return tables;
}
