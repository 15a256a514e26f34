// Checks each kernel, in each build of it that this processor runs, against a plain loop.
#include "../decoder/kernels.h"
#include "../decoder/core_numbers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    STRIDE = 160,
    ROWS = 32,
    AREA = STRIDE * ROWS,
    LONGEST = STRIDE - 2 * OVERRUN,
    ROUNDS = 40,
};

// Fresh random values for each round. `out` starts as a copy of `start`.
typedef struct {
    const Kernels *kernels;
    int count;
    float first[AREA], second[AREA], start[AREA], out[AREA];
} Round;

static int checks, failures;

static void expect(const char *kernel, double found, double wanted) {
    checks++;
    if (!(fabs(found - wanted) <= 1e-4 * (1 + fabs(wanted))) && failures++ < 20)
        printf("%s gave %g, not %g\n", kernel, found, wanted);
}

static void check_weigh_rows(Round *r) {
    r->kernels->weigh_rows(r->first, STRIDE, r->second, 7, r->count, r->out);
    for (int x = 0; x < r->count; x++) {
        double sum = 0;
        for (int i = 0; i < 7; i++)
            sum += r->second[i] * r->first[i * STRIDE + x];
        expect("weigh_rows", r->out[x], sum);
    }
}

static void add_filtered(const Filter *filter, double sign, const float *patch, double *change) {
    double taps[FILTER_TAPS] = {0}, response = 0, curved = 0;
    for (int i = 0; i < TAP_PAIRS; i++) {
        taps[i] = filter->taps[i];
        taps[FILTER_TAPS - 1 - i] = sign * taps[i];
        taps[TAP_PAIRS] -= (1 + sign) * taps[i];
    }
    for (int i = 0; i < FILTER_TAPS; i++)
        response += taps[i] * patch[i * STRIDE];
    for (int i = 0; i < KNOT_PAIRS; i++)
        curved += (filter->even[i] + (response < 0 ? -1 : 1) * filter->odd[i]) *
                  fmin(fabs(response), KNOT_POSITIONS[i]);
    for (int i = 0; i < FILTER_TAPS; i++)
        change[i] += taps[i] * curved;
}

// Here the taps of a patch lie in a column.
static void check_run_bank(Round *r) {
    FilterBank bank = {.counts = {r->count % 4, 3}};
    float small[sizeof bank.filters / sizeof(float)];
    for (size_t i = 0; i < sizeof small / sizeof *small; i++)
        small[i] = r->second[i] / 8;
    memcpy(bank.filters, small, sizeof small);
    ptrdiff_t offsets[TAP_PAIRS];
    for (int i = 0; i < TAP_PAIRS; i++)
        offsets[i] = (i - TAP_PAIRS) * STRIDE;
    r->kernels->run_bank(&bank, r->first + TAP_PAIRS * STRIDE, offsets, r->count, r->out, STRIDE);
    for (int x = 0; x < r->count; x++) {
        double change[FILTER_TAPS] = {0};
        for (int kind = 0; kind < SYMMETRIES; kind++)
            for (int f = 0; f < bank.counts[kind]; f++)
                add_filtered(&bank.filters[kind][f], kind == SYMMETRIC ? 1 : -1, r->first + x,
                             change);
        for (int i = 0; i < FILTER_TAPS; i++)
            expect("run_bank", r->out[i * STRIDE + x], change[i]);
    }
}

static void check_add_rows(Round *r) {
    r->kernels->add_rows(r->first, STRIDE - 1, r->count, r->out);
    for (int x = 0; x < r->count; x++) {
        double sum = r->start[x];
        for (int i = 0; i < FILTER_SIDE; i++)
            sum += r->first[i * (STRIDE - 1) + x];
        expect("add_rows", r->out[x], sum);
    }
}

static void check_adding(Round *r) {
    r->kernels->add_scaled(r->first, 0.3f, r->count, r->out);
    r->kernels->add_windowed(r->first, r->second, 0.7f, r->count, r->out + STRIDE);
    for (int x = 0; x < r->count; x++) {
        expect("add_scaled", r->out[x], r->start[x] + 0.3 * r->first[x]);
        expect("add_windowed", r->out[STRIDE + x],
               r->start[STRIDE + x] + 0.7 * r->first[x] * r->second[x]);
    }
}

static void check_apply_curve(Round *r) {
    Curve curve;
    memcpy(&curve, r->second, sizeof curve);
    const float *base = r->count % 2 ? r->start : NULL;
    r->kernels->apply_curve(&curve, r->first, base, r->count, r->out);
    for (int x = 0; x < r->count; x++) {
        double sum = curve.offset + (base ? base[x] : 0);
        for (int k = 0; k < KNOTS; k++)
            sum += curve.bends[k] * fabsf(r->first[x] - curve.knots[k]);
        expect("apply_curve", r->out[x], sum);
    }
}

static void check_shift_and_clamp(Round *r) {
    r->out[0] = r->start[0] = NAN;
    r->kernels->shift_and_clamp(r->out, r->count, 0.5f, -1, 1);
    for (int x = 0; x < r->count; x++)
        expect("shift_and_clamp", r->out[x], fmin(fmax(r->start[x] + 0.5, -1), 1));
}

static void check_add_gained(Round *r) {
    Gain gain;
    memcpy(&gain, r->second + STRIDE, sizeof gain);
    r->kernels->add_gained(&gain, r->first, STRIDE, r->second, r->count, r->out);
    for (int x = 0; x < r->count; x++) {
        double sum = gain.constant + gain.square_of_first * r->first[x] * r->first[x];
        for (int i = 0; i < GAIN_PLANES; i++)
            sum += gain.slopes[i] * r->first[i * STRIDE + x];
        double factor = exp2(fmin(fmax(sum, MIN_LOG_GAIN), MAX_LOG_GAIN));
        expect("add_gained", r->out[x], r->start[x] + factor * r->second[x]);
    }
}

static uint32_t scrambled(uint32_t counter, uint64_t key) {
    uint32_t word = counter + (uint32_t)key;
    word = (word ^ word >> 16) * 0x7FEB352Du ^ (uint32_t)(key >> 32);
    word = (word ^ word >> 15) * 0x846CA68Bu;
    return word ^ word >> 16;
}

static void check_make_noise(Round *r) {
    uint64_t key = (uint64_t)rand() << 33 | (uint64_t)rand();
    r->kernels->make_noise(key, r->first, r->count, (ComplexRows){r->out, r->out + STRIDE});
    for (int x = 0; x < r->count; x++) {
        uint32_t word = scrambled((uint32_t)x, key);
        expect("make_noise", r->out[x], (word % 65536 - 32767.5) * r->first[x]);
        expect("make_noise", r->out[STRIDE + x], ((word >> 16) - 32767.5) * r->first[x]);
    }
}

static void check_subtract_product(Round *r) {
    ComplexRows a = {r->first, r->first + STRIDE}, b = {r->second, r->second + STRIDE};
    r->kernels->subtract_product(a, b, r->count, (ComplexRows){r->out, r->out + STRIDE});
    for (int x = 0; x < r->count; x++) {
        expect("subtract_product", r->out[x], r->start[x] - a.re[x] * b.re[x] + a.im[x] * b.im[x]);
        expect("subtract_product", r->out[STRIDE + x],
               r->start[STRIDE + x] - a.re[x] * b.im[x] - a.im[x] * b.re[x]);
    }
}

static void check_fourier_transform(Round *r) {
    enum {
        HEIGHT = 16,
        WIDTH = 32,
        PART = HEIGHT * WIDTH,
    };
    const uint8_t reversed[HEIGHT] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    float cosines[HEIGHT], sines[HEIGHT];
    for (int n = 0; n < HEIGHT; n++) {
        cosines[n] = (float)cos(2 * PI * n / HEIGHT);
        sines[n] = (float)sin(2 * PI * n / HEIGHT);
    }
    int spacing = 1 << r->count % 3;
    r->kernels->transform_columns((ComplexRows){r->out, r->out + PART}, HEIGHT, WIDTH, spacing,
                                  (ComplexRows){cosines, sines});
    r->kernels->transpose((Matrix){r->out, WIDTH}, reversed, HEIGHT, WIDTH, r->first, HEIGHT);
    for (int y = 0; y < HEIGHT / spacing; y++)
        for (int x = 0; x < WIDTH; x++) {
            double re = 0, im = 0;
            for (int n = 0; n < HEIGHT; n++) {
                double a = r->start[n * WIDTH + x], b = r->start[PART + n * WIDTH + x];
                re += a * cosines[n * y % HEIGHT] - b * sines[n * y % HEIGHT];
                im += a * sines[n * y % HEIGHT] + b * cosines[n * y % HEIGHT];
            }
            expect("transform_columns", r->out[PART + reversed[y] * WIDTH + x], im);
            expect("transpose", r->first[x * HEIGHT + y], re);
        }
}

static void check_multiply_matrices(Round *r) {
    enum {
        HEIGHT = 8,
        DEPTH = 5,
    };
    int width = round_up(r->count, 4);
    r->kernels->multiply_matrices((Matrix){r->first, STRIDE}, (Matrix){r->second, STRIDE}, HEIGHT,
                                  DEPTH, width, r->out, STRIDE);
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < width; x++) {
            double sum = 0;
            for (int i = 0; i < DEPTH; i++)
                sum += r->first[y * STRIDE + i] * r->second[i * STRIDE + x];
            expect("multiply_matrices", r->out[y * STRIDE + x], sum);
        }
    expect("multiply_matrices", r->out[width], r->start[width]);
}

static void check_reflect_rows(Round *r) {
    r->kernels->reflect_rows((Reflection[]){{0.6f, 0.8f, 2, 0}, {0, 1, 0, 1}}, 2, r->out);
    for (int x = 0; x < STRIP; x++) {
        double a = r->start[2 * STRIP + x], b = r->start[x];
        expect("reflect_rows", r->out[x], r->start[STRIP + x]);
        expect("reflect_rows", r->out[STRIP + x], 0.8 * a - 0.6 * b);
        expect("reflect_rows", r->out[2 * STRIP + x], 0.6 * a + 0.8 * b);
    }
}

static void check_add_predicted(Round *r) {
    int count = round_up(r->count, 4);
    r->kernels->add_predicted(r->first, r->second, 0.25f, count, r->out);
    for (int x = 0; x < count + OVERRUN; x++)
        expect("add_predicted", r->out[x],
               r->start[x] + (x < count ? r->first[x] * (r->second[x] + 0.25) : 0));
}

static void check_add_grain(Round *r) {
    uint16_t magnitudes[STRIDE];
    for (int x = 0; x < STRIDE; x++) {
        magnitudes[x] = (uint16_t)(rand() % 2);
        r->first[x] = fabsf(r->first[x]);
    }
    GrainRow grain = {r->first, r->second, r->second + STRIDE,     0.3f,
                      1.7f,     0.6f,      (uint64_t)rand() << 20, 77};
    r->kernels->add_grain(&grain, magnitudes, r->count, r->out);
    for (int x = 0; x < r->count + OVERRUN; x++) {
        double noise =
            ((scrambled(77 + (uint32_t)x, grain.key) >> 16) - 32767.5) * sqrt(12) / 65536;
        double step = grain.steps[x],
               size = 0.6 * grain.gains[x] * step / sqrt(0.3 * r->first[x] * step * step + 1.7);
        expect("add_grain", r->out[x],
               r->start[x] + (x < r->count && !magnitudes[x] ? noise * size : 0));
    }
}

static int64_t plain_network(const Network *network, const int32_t *shared, const int32_t *local,
                             int output) {
    int64_t total = (int64_t)network->out_bias[output];
    for (int h = 0; h < HIDDEN; h++) {
        int64_t sum = (int64_t)network->bias[h];
        for (int i = 0; i < INPUTS; i++) {
            sum +=
                (int64_t)network->shared[i][h] * (exact_log((uint64_t)shared[i]) / 16 - INPUT_ZERO);
            sum += local ? (int64_t)network->local[i][h] *
                               (exact_log((uint64_t)local[i * STRIDE]) / 16 - INPUT_ZERO)
                         : 0;
        }
        total +=
            (int64_t)network->out[output][h] * clamped((int)(sum >> HIDDEN_SHIFT), 0, HIDDEN_LIMIT);
    }
    return total >> OUTPUT_SHIFT;
}

// This one must be exact.
static void check_run_network(Round *r) {
    static int32_t inputs[(INPUTS + 1) * STRIDE], out[OUTPUTS * STRIDE];
    for (int i = 0; i < (INPUTS + 1) * STRIDE; i++)
        inputs[i] = 1 + rand() % (1 << rand() % 24);
    int32_t weights[sizeof(Network) / sizeof(int32_t)];
    for (size_t i = 0; i < sizeof weights / sizeof *weights; i++)
        weights[i] = (int32_t)(125 * r->first[i]);
    Network network;
    memcpy(&network, weights, sizeof network);
    static PairedNetwork paired;
    txc_pair_weights(&network, &paired);
    const int32_t *local = inputs + STRIDE;
    r->kernels->run_network(&paired, inputs, local, STRIDE, r->count, out);
    for (int x = 0; x < r->count; x++)
        for (int o = 0; o < OUTPUTS; o++)
            expect("run_network",
                   (double)(out[o * STRIDE + x] - plain_network(&network, inputs, local + x, o)),
                   0);
    int32_t alone = r->kernels->run_shared_network(&paired, inputs);
    expect("run_shared_network", (double)(alone - plain_network(&network, inputs, NULL, 0)), 0);
}

static void check_filter_edges(Round *r) {
    const ptrdiff_t offsets[EDGE_PAIRS] = {1, 2, 3, 5, 8, 13, 21, 34, 55, STRIDE};
    const float *row = r->first + STRIDE;
    EdgeFilter filter;
    memcpy(&filter, r->second, sizeof filter);
    filter.limit = 0.8f;
    r->kernels->filter_edges(&filter, offsets, row, r->count, r->out);
    for (int x = 0; x < r->count; x++) {
        double sum = row[x];
        for (int i = 0; i < 2 * EDGE_PAIRS; i++) {
            double difference = row[x + (i % 2 ? 1 : -1) * offsets[i / 2]] - row[x];
            sum += filter.plain[i / 2] * difference +
                   filter.clipped[i / 2] * fmin(fmax(difference, -0.8), 0.8);
        }
        expect("filter_edges", r->out[x], sum);
    }
}

static void check_make_unit_length(Round *r) {
    for (int i = 0; i < 3 * STRIDE; i++)
        r->out[i] = r->first[i] + 1;
    r->kernels->make_unit_length(r->out, STRIDE, r->count, 1);
    for (int x = 0; x < r->count; x++) {
        double length = hypot(hypot(r->first[x], r->first[STRIDE + x]), r->first[2 * STRIDE + x]);
        for (int c = 0; c < 3; c++)
            expect("make_unit_length", r->out[c * STRIDE + x],
                   1 + r->first[c * STRIDE + x] / length);
    }
}

static void check_pack_bytes(Round *r) {
    static int32_t out[STRIDE];
    for (int i = 0; i < AREA; i++)
        r->first[i] = (float)(rand() % (4 * 255 + 1)) / 4;
    r->kernels->pack_bytes(r->first, STRIDE, 4, r->count, out);
    for (int x = 0; x < r->count; x++)
        for (int c = 0; c < 4; c++)
            expect("pack_bytes", out[x] >> 8 * c & 255, floor(r->first[c * STRIDE + x] + 0.5));
}

static void (*const CHECKS[])(Round *) = {
    check_weigh_rows,       check_run_bank,          check_add_rows,          check_adding,
    check_apply_curve,      check_shift_and_clamp,   check_add_gained,        check_make_noise,
    check_subtract_product, check_fourier_transform, check_multiply_matrices, check_add_predicted,
    check_add_grain,        check_run_network,       check_filter_edges,      check_pack_bytes,
    check_make_unit_length, check_reflect_rows,
};

static void fill(float *values) {
    for (int i = 0; i < AREA; i++)
        values[i] = (float)(rand() % 4001 - 2000) / 1000;
}

int main(void) {
    static Round round;
    for (int n = 0; n < ROUNDS; n++)
        for (size_t check = 0; check < sizeof CHECKS / sizeof *CHECKS; check++) {
            round.kernels = n % 2 ? txc_best_kernels() : txc_baseline_kernels();
            round.count = 1 + rand() % LONGEST;
            fill(round.first);
            fill(round.second);
            fill(round.start);
            memcpy(round.out, round.start, sizeof round.out);
            CHECKS[check](&round);
        }
    printf("kernels: %d values checked, %d wrong\n", checks, failures);
    return failures != 0;
}
