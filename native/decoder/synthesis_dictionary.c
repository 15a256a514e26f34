// Computes the taps of the Gabor filters and the round filters of the dictionary.
// Spec: spec/README.md "Shaping".
#include "synthesis_dictionary.h"

#include "core_numbers.h"

#include <math.h>

// Gabor filters: a wave, in one of two phases, under a Gaussian envelope.
enum {
    PHASES = 2, // A cosine and a sine.
    ENVELOPE_COUNT = 3,
    WAVE_COUNT = 4,
};

static const struct {
    double across_crests, along_crests;
} ENVELOPES[ENVELOPE_COUNT] = {{1, 3}, {1, 1}, {2.5, 3}};

static const struct {
    double frequency;
    int directions;
} WAVES[WAVE_COUNT] = {{0.12, 8}, {0.22, 12}, {0.33, 16}, {0.45, 16}};

// A picture's shaping also has round filters, which make specks where the waves make ridges.
enum { ROUND_FILTER_COUNT = 4 };
static const double ROUND_FILTER_WIDTHS[ROUND_FILTER_COUNT] = {0.45, 0.7, 1, 1.4};
// The wider Gaussian that a round filter subtracts is this many times as wide.
static const double SURROUND = 2;

int txc_dictionary_size(bool has_round_filters) {
    int size = has_round_filters ? ROUND_FILTER_COUNT : 0;
    for (int wave = 0; wave < WAVE_COUNT; wave++)
        size += WAVES[wave].directions * ENVELOPE_COUNT * PHASES;
    return size;
}

static void normalise(const double *values, const double *envelope, float *taps) {
    double sum = 0, envelope_sum = 0, squares = 0, centred[FILTER_TAPS];
    for (int i = 0; i < FILTER_TAPS; i++) {
        sum += values[i];
        envelope_sum += envelope[i];
    }
    for (int i = 0; i < FILTER_TAPS; i++) {
        centred[i] = values[i] - envelope[i] * sum / envelope_sum;
        squares += centred[i] * centred[i];
    }
    for (int i = 0; i < FILTER_TAPS; i++)
        taps[i] = (float)(centred[i] / sqrt(squares));
}

static void fill_round_filter(double width, float *taps) {
    double values[FILTER_TAPS], envelope[FILTER_TAPS];
    for (int i = 0; i < FILTER_TAPS; i++) {
        int y = i / FILTER_SIDE - FILTER_SIDE / 2, x = i % FILTER_SIDE - FILTER_SIDE / 2;
        double exponent = -(y * y + x * x) / (2 * width * width);
        values[i] = exp(exponent);
        envelope[i] = exp(exponent / (SURROUND * SURROUND));
    }
    normalise(values, envelope, taps);
}

int txc_dictionary_filter(int index, float taps[FILTER_TAPS]) {
    if (index >= txc_dictionary_size(false)) {
        fill_round_filter(ROUND_FILTER_WIDTHS[index - txc_dictionary_size(false)], taps);
        return SYMMETRIC;
    }
    int wave = 0;
    for (; index >= WAVES[wave].directions * ENVELOPE_COUNT * PHASES; wave++)
        index -= WAVES[wave].directions * ENVELOPE_COUNT * PHASES;
    int directions = WAVES[wave].directions, phase = index / directions % PHASES;
    int shape = index / directions / PHASES;
    double direction = PI * (index % directions) / directions;
    double cosine = cos(direction), sine = sin(direction), values[FILTER_TAPS],
           envelope[FILTER_TAPS];
    for (int i = 0; i < FILTER_TAPS; i++) {
        int y = i / FILTER_SIDE - FILTER_SIDE / 2, x = i % FILTER_SIDE - FILTER_SIDE / 2;
        double distance = x * cosine + y * sine, angle = 2 * PI * WAVES[wave].frequency * distance;
        double u = distance / ENVELOPES[shape].across_crests;
        double v = (y * cosine - x * sine) / ENVELOPES[shape].along_crests;
        envelope[i] = exp(-(u * u + v * v) / 2);
        values[i] = envelope[i] * (phase ? sin(angle) : cos(angle));
    }
    normalise(values, envelope, taps);
    return phase ? ANTISYMMETRIC : SYMMETRIC;
}
