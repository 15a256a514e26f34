// The hot loops. They are written once, in kernel_bodies.h, and built for each kind of processor.
//
// A kernel works on whole vectors, so it may read and write up to OVERRUN values past `count`.
#ifndef TXC_KERNELS_H
#define TXC_KERNELS_H

#include <stddef.h>
#include <stdint.h>

enum { OVERRUN = 16, KNOTS = 8, FILTER_SIDE = 5, FILTER_TAPS = FILTER_SIDE * FILTER_SIDE };
// `multiply` makes this many rows at a time.
enum { ROW_GROUP = 5 };
enum { GAIN_PLANES = 3, GAIN_LEVEL_LIMIT = 3, LEAST_LOG_GAIN = -5, GREATEST_LOG_GAIN = 3 };

// A piecewise-linear curve: offset + the sum of bends[k] * |x - knots[k]|.
typedef struct {
    float offset, knots[KNOTS], bends[KNOTS];
} Curve;

// The base-2 logarithm of a gain, as a function of the first planes' levels u.
typedef struct {
    float constant, square_of_first, slopes[GAIN_PLANES];
} Gain;

// Complex numbers, with their parts apart.
typedef struct {
    float *re, *im;
} Split;

typedef struct {
    // out = the sum of weights[i] times the row at rows + i * stride.
    void (*weigh_rows)(const float *rows, ptrdiff_t stride, const float *weights, int row_count,
                       int count, float *out);
    // Row m of out = the sum of weights[i * out_count + m] times rows[i].
    void (*multiply)(const float *weights, int out_count, const float *const *rows, int row_count,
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
    // out += row * 2^gain(levels), for GAIN_PLANES rows of levels.
    void (*add_gained)(const Gain *gain, const float *levels, ptrdiff_t stride, const float *row,
                       int count, float *out);
    // Uniform noise from -32767.5 to 32767.5 in each part, times `amplitudes`.
    void (*draw_noise)(uint64_t key, const float *amplitudes, int count, Split out);
    void (*subtract_product)(Split first, Split second, int count, Split out);
    // The unscaled inverse DFT down each column, in place. Rows come out in bit-reversed order.
    // `twiddles` holds exp(2 pi i n / height).
    void (*transform_columns)(Split values, int height, int width, Split twiddles);
    // Column x of out is the row order[x] of values. Both sides are multiples of 4.
    void (*transpose)(const float *values, const uint8_t *order, int height, int width, float *out);
} Kernels;

const Kernels *txc_baseline_kernels(void);
const Kernels *txc_avx2_kernels(void);
const Kernels *txc_best_kernels(void);

#if defined(__x86_64__) && !defined(TXC_BASELINE_ONLY)
#define TXC_HAS_AVX2_KERNELS
#endif

#endif
