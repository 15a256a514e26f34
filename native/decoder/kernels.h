// The hot loops. They are written once, in kernels_bodies.h, and built for each kind of processor.
//
// A kernel works on whole vectors, so it may read and write up to OVERRUN values past `count`.
#ifndef TXC_KERNELS_H
#define TXC_KERNELS_H

#include <stddef.h>
#include <stdint.h>

enum {
    OVERRUN = 16,
    KNOTS = 8,
    FILTER_SIDE = 5,
    FILTER_TAPS = FILTER_SIDE * FILTER_SIDE,
    GAIN_PLANES = 3,
    GAIN_INPUT_LIMIT = 3,
    MIN_LOG_GAIN = -5,
    MAX_LOG_GAIN = 3,
};

// A piecewise-linear curve: offset + the sum of bends[k] * |x - knots[k]|.
typedef struct {
    float offset, knots[KNOTS], bends[KNOTS];
} Curve;

// Knots lie at plus and minus these many scales.
enum { KNOT_PAIRS = KNOTS / 2 };
static const double KNOT_POSITIONS[KNOT_PAIRS] = {0.4, 1.2, 2.5, 5};

// A filter adds up to zero, and a half turn leaves it as it is or changes its sign. So the taps
// before its centre tell all. Its response r is in scales, and with m[i] = min(|r|, knot i), its
// curve is the sum of (even[i] + sign(r) odd[i]) m[i].
enum {
    TAP_PAIRS = FILTER_TAPS / 2,
    MAX_FILTERS = 20,
};
typedef struct {
    float taps[TAP_PAIRS], even[KNOT_PAIRS], odd[KNOT_PAIRS];
} Filter;

// Filters a plane, puts each response through a curve, and spreads the results back.
enum { SYMMETRIC, ANTISYMMETRIC, SYMMETRIES };
typedef struct {
    int counts[SYMMETRIES];
    Filter filters[SYMMETRIES][MAX_FILTERS];
} FilterBank;

// The base-2 logarithm of a gain, as a function of its inputs u: the first planes, in their scales.
typedef struct {
    float constant, square_of_first, slopes[GAIN_PLANES];
} Gain;

// Chooses probabilities from what has been decoded. All its numbers are whole, and no sum reaches
// 2^24, so that floats hold them exactly on every machine.
enum {
    INPUTS = 12,
    HIDDEN = 16,
    HIDDEN_SHIFT = 5,
    HIDDEN_LIMIT = 4095,
    OUTPUT_SHIFT = 11,
    OUTPUTS = 2,
    INPUT_FRACTION_BITS = 4,
    INPUT_ZERO = 6 << INPUT_FRACTION_BITS,
};
typedef struct {
    float local[INPUTS][HIDDEN];  // For the inputs of each coefficient.
    float shared[INPUTS][HIDDEN]; // For the inputs that a whole diagonal shares.
    float bias[HIDDEN], out[OUTPUTS][HIDDEN], out_bias[OUTPUTS];
} Network;

// The weights of a network's local inputs and of its outputs, two to a word and alike in each lane.
enum { MAX_LANES = 8 };
typedef struct {
    int32_t local[INPUTS / 2][HIDDEN][MAX_LANES], out[OUTPUTS][HIDDEN / 2][MAX_LANES];
} PairedWeights;

void txc_pair_weights(const Network *network, PairedWeights *paired);

// The neighbours at plus and minus each offset have one plain tap and one clipped tap.
enum {
    EDGE_PAIRS = 10,
    EDGE_RADIUS = 4,
};
typedef struct {
    float limit, plain[EDGE_PAIRS], clipped[EDGE_PAIRS];
} EdgeFilter;

// A row-major matrix.
typedef struct {
    const float *values;
    ptrdiff_t stride;
} Matrix;

// Rows a and b become cosine * a + sine * b, and sine * a - cosine * b.
enum { STRIP = 16 };
typedef struct {
    float cosine, sine;
    uint8_t first, second;
} Reflection;

// A coefficient's grain is uniform noise of deviation dose / sqrt(model_weight / deviation^2 +
// step_weight / step^2), times `gain`. The three rows hold 1 / deviation^2, step and gain.
typedef struct {
    const float *precisions, *steps, *gains;
    float model_weight, step_weight, grain_strength;
    uint64_t key;
    uint32_t counter;
} GrainRow;

// Complex numbers, with their parts apart.
typedef struct {
    float *re, *im;
} ComplexRows;

typedef struct {
    // out = the sum of weights[i] times the row at rows + i * stride.
    void (*weigh_rows)(const float *rows, ptrdiff_t stride, const float *weights, int row_count,
                       int count, float *out);
    // What the bank asks of the patch round each pixel of `centres`: a row of `out` for each tap.
    // `offsets` lead from a centre to the TAP_PAIRS taps before it.
    void (*run_bank)(const FilterBank *bank, const float *centres, const ptrdiff_t *offsets,
                     int count, float *out, ptrdiff_t out_stride);
    // out += the sum over i below FILTER_SIDE of the row at rows + i * stride.
    void (*add_rows)(const float *rows, ptrdiff_t stride, int count, float *out);
    void (*add_scaled)(const float *row, float scale, int count, float *out);
    void (*add_windowed)(const float *row, const float *window, float scale, int count, float *out);
    // out = curve(row) + base, where `base` may be NULL.
    void (*apply_curve)(const Curve *curve, const float *row, const float *base, int count,
                        float *out);
    // out = (row + shift) limited to low..high, in place. NaN becomes `low`.
    void (*shift_and_clamp)(float *row, int count, float shift, float low, float high);
    // out += row * 2^gain(inputs), for GAIN_PLANES rows of inputs.
    void (*add_gained)(const Gain *gain, const float *inputs, ptrdiff_t stride, const float *row,
                       int count, float *out);
    // Uniform noise from -32767.5 to 32767.5 in each part, times `amplitudes`.
    void (*make_noise)(uint64_t key, const float *amplitudes, int count, ComplexRows out);
    void (*subtract_product)(ComplexRows first, ComplexRows second, int count, ComplexRows out);
    // The unscaled inverse DFT down each column, in place. Rows come out in bit-reversed order.
    // Only every `spacing`-th row is finished, which gives the first height / spacing results.
    // `twiddles` holds exp(2 pi i n / height).
    void (*transform_columns)(ComplexRows values, int height, int width, int spacing,
                              ComplexRows twiddles);
    // Column x of out is the row order[x], or x if `order` is NULL. Sides are multiples of 4.
    void (*transpose)(Matrix from, const uint8_t *order, int height, int width, float *out,
                      ptrdiff_t out_stride);
    // Moves three rows of values to the sphere that has `radius` for its radius and its centre.
    void (*make_unit_length)(float *rows, ptrdiff_t stride, int count, float radius);
    // One pixel a word, from rows of values in 0..255. The first channel is the lowest byte.
    void (*pack_bytes)(const float *rows, ptrdiff_t stride, int channels, int count, int32_t *out);
    // The next four never overrun what they write, and their counts are multiples of 4.
    // out (height x width) = left (height x depth) times right. `depth` may be any number.
    void (*multiply_matrices)(Matrix left, Matrix right, int height, int depth, int width,
                              float *out, ptrdiff_t out_stride);
    // Makes each reflection in turn, on rows of STRIP values.
    void (*reflect_rows)(const Reflection *reflections, int count, float *strip);
    // out += row * (weights + shift).
    void (*add_predicted)(const float *row, const float *weights, float shift, int count,
                          float *out);
    // Adds grain to `out` wherever `magnitudes` is zero.
    void (*add_grain)(const GrainRow *grain, const uint16_t *magnitudes, int count, float *out);
    // Output i goes to row i of `out`, which has the same stride as `local`.
    // Row i of `local` holds input i of each coefficient. Inputs lie in 1..2^24, and the network
    // sees their logarithms. Without `paired`, it runs once on `shared` alone.
    void (*run_network)(const Network *network, const PairedWeights *paired, const int32_t *shared,
                        const int32_t *local, ptrdiff_t stride, int count, int32_t *out);
    // `offsets` are those of the EDGE_PAIRS neighbours.
    void (*filter_edges)(const EdgeFilter *filter, const ptrdiff_t *offsets, const float *row,
                         int count, float *out);
} Kernels;

const Kernels *txc_baseline_kernels(void);
const Kernels *txc_avx2_kernels(void);
const Kernels *txc_best_kernels(void);

#if defined(__x86_64__) && !defined(TXC_BASELINE_ONLY)
#define TXC_HAS_AVX2_KERNELS
#endif

#endif
