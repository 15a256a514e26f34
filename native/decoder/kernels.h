// Declares the hot loops, which are written once, in kernels_bodies.h, and built for each kind of
// processor.
//
// A kernel works on whole vectors, so it may read and write up to OVERRUN values past `count`.
#ifndef TXC_KERNELS_H
#define TXC_KERNELS_H

#include <stddef.h>
#include <stdint.h>

enum {
    OVERRUN = 16,    // Values: two of the widest vectors.
    KNOTS = 8,       // The corners of a piecewise-linear curve.
    FILTER_SIDE = 5, // Pixels each way, in a filter of a bank.
    FILTER_TAPS = FILTER_SIDE * FILTER_SIDE,
    GAIN_PLANES = 3,      // The planes that steer the gain of the noise.
    GAIN_INPUT_LIMIT = 3, // In the scales of those planes, either way.
    MIN_LOG_GAIN = -5,    // Octaves.
    MAX_LOG_GAIN = 3,     // Octaves.
};

// Holds a piecewise-linear curve: offset + the sum of bends[k] * |x - knots[k]|.
typedef struct {
    float offset, knots[KNOTS], bends[KNOTS];
} Curve;

enum { KNOT_PAIRS = KNOTS / 2 };
// Knots lie at plus and minus these many scales.
static const double KNOT_POSITIONS[KNOT_PAIRS] = {0.4, 1.2, 2.5, 5};

enum {
    TAP_PAIRS = FILTER_TAPS / 2, // Opposite taps, round the centre.
    MAX_FILTERS = 20,            // In one bank.
};
// Holds one filter of a bank, and its curve. The taps add up to zero, and a half turn leaves them
// as they are or changes their sign, so those before the centre tell all. The response r is in
// scales, and with m[i] = min(|r|, knot i), the curve is the sum of (even[i] + sign(r) odd[i])
// m[i].
typedef struct {
    float taps[TAP_PAIRS], even[KNOT_PAIRS], odd[KNOT_PAIRS];
} Filter;

enum { SYMMETRIC, ANTISYMMETRIC, SYMMETRIES };
// Holds filters that each take a response from a plane, put it through a curve, and spread the
// result back.
typedef struct {
    int counts[SYMMETRIES];
    Filter filters[SYMMETRIES][MAX_FILTERS];
} FilterBank;

// Gives the base-2 logarithm of a gain, as a function of the first planes in their scales.
typedef struct {
    float constant, square_of_first, slopes[GAIN_PLANES];
} Gain;

enum {
    INPUTS = 12,                           // Of each kind: local, and shared.
    HIDDEN = 16,                           // Units in the one hidden layer.
    HIDDEN_SHIFT = 5,                      // Fraction bits of the hidden layer's weights.
    HIDDEN_LIMIT = 4095,                   // Keeps an activation within 16 bits.
    OUTPUT_SHIFT = 11,                     // Fraction bits of the output's sum.
    OUTPUTS = 2,                           // A scale and a shape.
    INPUT_FRACTION_BITS = 4,               // Inputs are logarithms, in 16ths of an octave.
    INPUT_ZERO = 6 << INPUT_FRACTION_BITS, // The logarithm that becomes 0.
};
// Holds a small neural network that chooses probabilities from what has been decoded. Its weights
// fit 16 bits.
typedef struct {
    int32_t local[INPUTS][HIDDEN];  // For the inputs of each coefficient.
    int32_t shared[INPUTS][HIDDEN]; // For the inputs that a whole diagonal shares.
    int32_t bias[HIDDEN], out[OUTPUTS][HIDDEN], out_bias[OUTPUTS];
} Network;

// Floats in the widest vector.
enum { MAX_LANES = 8 };
// Holds the weights into and out of two hidden units, alike in each lane.
typedef struct {
    int32_t local[2][INPUTS / 2][MAX_LANES], out[OUTPUTS][MAX_LANES];
} UnitPair;

// Holds a network with two weights to a word, as the kernels' 16-bit multiplications take them.
typedef struct {
    UnitPair units[HIDDEN / 2];
    int32_t shared[INPUTS / 2][HIDDEN], bias[HIDDEN];
    int32_t first_out[HIDDEN]; // The weights of output 0, each paired with a zero.
    int32_t out_bias[MAX_LANES];
} PairedNetwork;

void txc_pair_weights(const Network *network, PairedNetwork *paired);

enum {
    EDGE_PAIRS = 10, // Pairs of opposite neighbours that an edge filter reads.
    EDGE_RADIUS = 4, // Pixels to the furthest of them.
};
// Holds a filter that removes ringing. Each pair of neighbours has one plain tap and one clipped
// tap.
typedef struct {
    float limit, plain[EDGE_PAIRS], clipped[EDGE_PAIRS];
} EdgeFilter;

// Points to a row-major matrix.
typedef struct {
    const float *values;
    ptrdiff_t stride;
} Matrix;

// Lines that the inverse DCT works on side by side.
enum { STRIP = 16 };
// Turns rows a and b into cosine * a + sine * b, and sine * a - cosine * b.
typedef struct {
    float cosine, sine;
    uint8_t first, second;
} Reflection;

// Describes the grain of one row of coefficients. It is uniform noise of deviation grain_strength /
// sqrt(model_weight / deviation^2 + step_weight / step^2), times `gain`. The three rows hold 1 /
// deviation^2, step and gain.
typedef struct {
    const float *precisions, *steps, *gains;
    float model_weight, step_weight, grain_strength;
    uint64_t key;
    uint32_t counter;
} GrainRow;

// Points to complex numbers whose real and imaginary parts lie apart.
typedef struct {
    float *re, *im;
} ComplexRows;

typedef struct {
    // Sets out to the sum of weights[i] times the row at rows + i * stride.
    void (*weigh_rows)(const float *rows, ptrdiff_t stride, const float *weights, int row_count,
                       int count, float *out);
    // Finds the bank's change to the patch round each pixel of `centres`, as a row of `out` for
    // each tap. `offsets` lead from a centre to the TAP_PAIRS taps before it.
    void (*run_bank)(const FilterBank *bank, const float *centres, const ptrdiff_t *offsets,
                     int count, float *out, ptrdiff_t out_stride);
    // Adds to out the FILTER_SIDE rows at rows + i * stride.
    void (*add_rows)(const float *rows, ptrdiff_t stride, int count, float *out);
    void (*add_scaled)(const float *row, float scale, int count, float *out);
    void (*add_windowed)(const float *row, const float *window, float scale, int count, float *out);
    // Sets out to curve(row) + base, where `base` may be NULL.
    void (*apply_curve)(const Curve *curve, const float *row, const float *base, int count,
                        float *out);
    // Adds `shift` to the row in place, and limits it to low..high. NaN becomes `low`.
    void (*shift_and_clamp)(float *row, int count, float shift, float low, float high);
    // Adds row * 2^gain(inputs) to out, for GAIN_PLANES rows of inputs.
    void (*add_gained)(const Gain *gain, const float *inputs, ptrdiff_t stride, const float *row,
                       int count, float *out);
    // Fills each part with uniform noise from -32767.5 to 32767.5, times `amplitudes`.
    void (*make_noise)(uint64_t key, const float *amplitudes, int count, ComplexRows out);
    void (*subtract_product)(ComplexRows first, ComplexRows second, int count, ComplexRows out);
    // Takes the unscaled inverse DFT down each column, in place. Rows come out in bit-reversed
    // order. Only every `spacing`-th row is finished, which gives the first height / spacing
    // results. `twiddles` holds exp(2 pi i n / height).
    void (*transform_columns)(ComplexRows values, int height, int width, int spacing,
                              ComplexRows twiddles);
    // Transposes a matrix. Column x of out is the row order[x], or x if `order` is NULL. Sides are
    // multiples of 4.
    void (*transpose)(Matrix from, const uint8_t *order, int height, int width, float *out,
                      ptrdiff_t out_stride);
    // Moves three rows of values to the sphere that has `radius` for its radius and its centre.
    void (*make_unit_length)(float *rows, ptrdiff_t stride, int count, float radius);
    // Packs each pixel into a word, from rows of values in 0..255. The first channel is the lowest
    // byte.
    void (*pack_bytes)(const float *rows, ptrdiff_t stride, int channels, int count, int32_t *out);
    // The next four never overrun what they write, and their counts are multiples of 4.
    // out (height x width) = left (height x depth) times right. `depth` may be any number.
    void (*multiply_matrices)(Matrix left, Matrix right, int height, int depth, int width,
                              float *out, ptrdiff_t out_stride);
    // Makes each reflection in turn, on rows of STRIP values.
    void (*reflect_rows)(const Reflection *reflections, int count, float *strip);
    // Adds row * (weights + shift) to out.
    void (*add_predicted)(const float *row, const float *weights, float shift, int count,
                          float *out);
    // Adds grain to `out` wherever `magnitudes` is zero.
    void (*add_grain)(const GrainRow *grain, const uint16_t *magnitudes, int count, float *out);
    // Runs the network for `count` coefficients. Output i goes to row i of `out`, which has the
    // same stride as `local`. Row i of `local` holds input i of each coefficient. Inputs lie in
    // 1..2^24, and the network sees their logarithms.
    void (*run_network)(const PairedNetwork *network, const int32_t *shared, const int32_t *local,
                        ptrdiff_t stride, int count, int32_t *out);
    // Returns the first output of a network that has only shared inputs.
    int32_t (*run_shared_network)(const PairedNetwork *network, const int32_t *shared);
    // Applies an edge filter to a row. `offsets` are those of the EDGE_PAIRS neighbours.
    void (*filter_edges)(const EdgeFilter *filter, const ptrdiff_t *offsets, const float *row,
                         int count, float *out);
} Kernels;

const Kernels *txc_baseline_kernels(void);
const Kernels *txc_avx2_kernels(void);
// Returns the fastest set that this processor runs.
const Kernels *txc_best_kernels(void);

#if defined(__x86_64__) && !defined(TXC_BASELINE_ONLY)
#define TXC_HAS_AVX2_KERNELS
#endif

#endif
