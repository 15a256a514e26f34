// Runs the hot loops of fitting a filter bank.
#include "../decoder/kernels.h"
#include "../txc.h"

#define LANES 4
#include "../decoder/kernels_vectors.h"

// Finds how a pixel would move if one filter's curve were |response - knot|, for each knot.
// `responses` is (tap, point): the response of the patch that has the point under that tap. `moves`
// is (knot, point). The number of points is a multiple of LANES.
TXC_API void txc_knot_moves(const float *responses, const float *taps, const float *knots,
                            size_t points, float *moves) {
    for (size_t point = 0; point < points; point += LANES) {
        Vector sums[KNOTS] = {0};
        for (size_t tap = 0; tap < FILTER_TAPS; tap++) {
            Vector response = load(responses + tap * points + point);
#pragma GCC unroll 8
            for (size_t k = 0; k < KNOTS; k++)
                sums[k] += taps[tap] * magnitude(response - knots[k]);
        }
        for (size_t k = 0; k < KNOTS; k++)
            store(moves + k * points + point, sums[k]);
    }
}

// Bins of the histogram that stands in for a sort.
enum { BINS = 4096 };

// Finds the values at `rank_count` evenly spaced ranks, from a histogram: far quicker than a sort.
static void rank_row(const float *values, size_t count, size_t rank_count, float *ranked) {
    Vector lows = load(values), highs = lows;
    for (size_t i = 0; i < count; i += LANES) {
        Vector next = load(values + i);
        lows = choose(next < lows, next, lows);
        highs = choose(next > highs, next, highs);
    }
    float low = lows[0], high = highs[0];
    for (int lane = 1; lane < LANES; lane++) {
        low = lows[lane] < low ? lows[lane] : low;
        high = highs[lane] > high ? highs[lane] : high;
    }
    float width = (high - low + 1e-9f) / (BINS - 1);
    int32_t tally[BINS] = {0}, below = 0;
    for (size_t i = 0; i < count; i += LANES) {
        Vector places = clamp((load(values + i) - low) * (1 / width), 0, BINS - 1);
        Integers bins = __builtin_convertvector(places, Integers);
        for (int lane = 0; lane < LANES; lane++)
            tally[bins[lane]]++;
    }
    int32_t stride = (int32_t)(count / rank_count), rank = stride / 2;
    for (int bin = 0; bin < BINS; below += tally[bin++])
        for (; rank < below + tally[bin]; rank += stride)
            *ranked++ = low + width * ((float)bin + (float)(rank - below) / (float)tally[bin]);
}

// Finds those values for each row. `count` is a multiple of LANES and of `rank_count`.
TXC_API void txc_rank_rows(const float *values, size_t rows, size_t count, size_t rank_count,
                           float *ranked) {
    for (size_t row = 0; row < rows; row++)
        rank_row(values + row * count, count, rank_count, ranked + row * rank_count);
}
