// Runs Viterbi's search over the trellis. A diagonal's probabilities depend on the diagonals before
// it, which are not final until the block ends. The best path so far stands in for them.
#include "trellis.h"

#include <math.h>

#define LANES 4
#include "../decoder/kernels_vectors.h"

enum {
    BRANCHES = 2 * QUANTISERS, // Each quantiser with each parity.
    QUADS = STATES / 4,        // Vectors that hold all the states.
    LONG_ZERO_RUN = 3,         // Diagonals that are all zero.
};
// Steps. A smaller coefficient is never worth ending a block on.
static const float MIN_LAST_SIZE = 1.15f;
// Steps. Nor is one under this, after a long run of zero diagonals.
static const float MIN_SIZE_AFTER_ZERO_RUN = 2.1f;
// The cost of a state that no path leads to.
static const float UNREACHED = 1e18f;

// Holds the best index for each 2 * quantiser + parity, and for each state the parity that led to
// it.
struct Stage {
    int32_t indices[BRANCHES];
    uint32_t parities[LANES];
};

// Holds each diagonal's energy, and the largest size from there on.
typedef struct {
    float energies[2 * MAX_BLOCK_SIDE], peaks[2 * MAX_BLOCK_SIDE];
} Tails;

typedef struct {
    int diagonals, stage_count, state;
} Ending;

bool txc_prepare_trellis(Session *session, const Tables *tables, float bit_price, int largest_area,
                         Trellis *trellis) {
    trellis->bit_price = bit_price;
    trellis->prices = txc_allocate(session, SCALES, sizeof *trellis->prices);
    trellis->stages = txc_allocate(session, (uint64_t)largest_area, sizeof(Stage));
    trellis->indices = txc_allocate(session, (uint64_t)largest_area, sizeof(int32_t));
    for (int table = 0; txc_is_ok(session) && table < SCALES * SHAPES * QUANTISERS; table++) {
        int scale = table / (SHAPES * QUANTISERS), shape = table / QUANTISERS % SHAPES,
            quantiser = table % QUANTISERS;
        const uint16_t *cdf = cdf_of(tables, scale, shape, quantiser);
        for (int token = 0; token < TOKENS; token++) {
            float share = (float)(cdf[token] - (token ? cdf[token - 1] : 0));
            float bits =
                (float)(PROBABILITY_BITS + raw_bits_of(token) + (token > 0)) - log2f(share);
            trellis->prices[scale][shape][quantiser][token] = bit_price * bits;
        }
    }
    return txc_is_ok(session);
}

static void measure_tails(const Block *block, const float *sizes, Tails *tails) {
    int height = side_of(block, DOWN), width = side_of(block, ACROSS);
    memset(tails->energies, 0, (size_t)(height + width) * sizeof(float));
    memset(tails->peaks, 0, (size_t)(height + width) * sizeof(float));
    for (int u = 0; u < height; u++)
        for (int v = 0; v < width; v += LANES) {
            Vector size = load(sizes + u * width + v), peak = load(tails->peaks + u + v);
            store(tails->energies + u + v, load(tails->energies + u + v) + size * size);
            store(tails->peaks + u + v, choose(size > peak, size, peak));
        }
    for (int d = height + width - 2; d > 0; d--)
        tails->peaks[d] = tails->peaks[d + (tails->peaks[d + 1] > tails->peaks[d])];
}

static inline void price_branches(const Trellis *trellis, const Tables *tables, int scale,
                                  int shape, float size, Stage *stage, float costs[BRANCHES]) {
    float(*prices)[TOKENS] = trellis->prices[scale][shape];
    for (int branch = 0; branch < BRANCHES; branch++) {
        int quantiser = branch / 2, least = branch % 2 ? 1 : 2;
        int index = least + 2 * (int)((size + (float)(2 + quantiser - 2 * least)) / 4);
        float error = size - size_in_steps(tables, scale, multiple_of(index, quantiser));
        costs[branch] = error * error + prices[quantiser][token_of(index)];
        float zero = size * size + prices[quantiser][0];
        bool is_zero = least == 2 && zero < costs[branch];
        stage->indices[branch] = is_zero ? 0 : index;
        costs[branch] = is_zero ? zero : costs[branch];
    }
}

// Returns the four values whose places are those from 4 * `quad` on, each XORed with `flips`.
static inline Vector flipped(const Vector *values, int quad, int flips) {
    Vector chosen = values[quad ^ flips / 4];
    return (Vector){chosen[flips % 4], chosen[1 ^ flips % 4], chosen[2 ^ flips % 4],
                    chosen[3 ^ flips % 4]};
}

// Extends the best path to each state by one coefficient. The lower half of the states is reached
// from the even ones, and the upper half from the odd ones. Bit n / 4 of parities[n % 4] is the
// parity that led to state n.
static inline void step_states(Vector totals[QUADS], const float costs[BRANCHES],
                               uint32_t *parities) {
    enum {
        HALF = QUADS / 2,
        ODD_FLIPS = ODD_STATE_FEEDBACK - STATES / 2,
    };
    Vector evens[HALF], odds[HALF];
    for (int i = 0; i < HALF; i++) {
        Vector a = totals[2 * i], b = totals[2 * i + 1];
        evens[i] = (Vector){a[0], a[2], b[0], b[2]};
        odds[i] = (Vector){a[1], a[3], b[1], b[3]};
    }
    Words bits = {0};
#pragma GCC unroll 32
    for (int i = QUADS - 1; i >= 0; i--) {
        const Vector *from = i < HALF ? evens : odds;
        int flips = i < HALF ? 0 : ODD_FLIPS, branch = i < HALF ? 0 : 2;
        Vector even = flipped(from, i % HALF, flips) + costs[branch];
        Vector odd = flipped(from, i % HALF, flips ^ ODD_INDEX_FEEDBACK) + costs[branch + 1];
        Integers is_odd = odd < even;
        totals[i] = choose(is_odd, odd, even);
        bits = bits + bits - (Words)is_odd;
    }
    memcpy(parities, &bits, sizeof bits);
}

static int state_before(int state, int parity) {
    int quantiser = state >= STATES / 2;
    return (state ^ next_state(quantiser, parity)) << 1 | quantiser;
}

// Fills `indices` and, unless it is NULL, `multiples` for the stages from `start` to `end`.
static void trace_back(const Trellis *trellis, int start, int end, int state, int32_t *multiples) {
    for (int n = end - 1; n >= start; n--) {
        int parity = trellis->stages[n].parities[state % LANES] >> state / LANES & 1;
        state = state_before(state, parity);
        trellis->indices[n] = trellis->stages[n].indices[2 * (state % 2) + parity];
        if (multiples)
            multiples[n - start] = multiple_of(trellis->indices[n], state % 2);
    }
}

// Takes the least total from all of them, and returns it.
static float lower_totals(Vector totals[QUADS], int *best_state) {
    Vector lows = totals[0];
    for (int i = 1; i < QUADS; i++)
        lows = choose(totals[i] < lows, totals[i], lows);
    int lane = 0, quad = 0;
    for (int i = 1; i < LANES; i++)
        lane = lows[i] < lows[lane] ? i : lane;
    float least = lows[lane];
    while (quad < QUADS - 1 && totals[quad][lane] != least)
        quad++;
    *best_state = LANES * quad + lane;
    for (int i = 0; i < QUADS; i++)
        totals[i] -= least;
    return least;
}

static bool is_worth_going_on(const Contexts *contexts, const Tails *tails) {
    float peak = tails->peaks[contexts->diagonal + 1];
    return peak >
           (contexts->zero_diagonals >= LONG_ZERO_RUN ? MIN_SIZE_AFTER_ZERO_RUN : MIN_LAST_SIZE);
}

int txc_choose_indices(Trellis *trellis, Contexts *contexts, const Tile *tile, const Block *block,
                       int plane, const float *sizes) {
    Tails tails;
    measure_tails(block, sizes, &tails);
    if (tails.peaks[1] <= MIN_LAST_SIZE)
        return 1;
    Vector totals[QUADS];
    for (int i = 0; i < QUADS; i++)
        totals[i] = splat(UNREACHED);
    int state = tile->adaptive.state, stage_count = 0, width = side_of(block, ACROSS);
    totals[state / 4][state % 4] = 0;
    // `extra` is what the best path costs beyond the best ending, with the rest left out of both.
    Ending best = {0};
    double extra = INFINITY;
    txc_begin_contexts(contexts, tile, block, plane);
    while (true) {
        if (!contexts->zero_diagonals) {
            float more = (float)txc_probability_of_more(contexts) / PROBABILITY_ONE;
            float stop = -trellis->bit_price * log2f(1 - more);
            if (!stage_count || extra + stop < 0) {
                best = (Ending){contexts->diagonal + 1, stage_count, state};
                extra = -stop;
            }
            extra -= trellis->bit_price * log2f(more);
        }
        if (!is_worth_going_on(contexts, &tails))
            break;
        txc_next_diagonal(contexts);
        const float *size = sizes + contexts->first * (width - 1) + contexts->diagonal;
        for (int i = 0; i < contexts->count; i++, size += width - 1) {
            Stage *stage = &trellis->stages[stage_count + i];
            float costs[BRANCHES];
            price_branches(trellis, tile->setup->tables, scale_at(contexts, i),
                           shape_at(contexts, i), *size, stage, costs);
            step_states(totals, costs, stage->parities);
        }
        extra += lower_totals(totals, &state) - tails.energies[contexts->diagonal];
        int32_t multiples[MAX_BLOCK_SIDE];
        trace_back(trellis, stage_count, stage_count + contexts->count, state, multiples);
        stage_count += contexts->count;
        txc_record_diagonal(contexts, multiples);
    }
    trace_back(trellis, 0, best.stage_count, best.state, NULL);
    return best.diagonals;
}
