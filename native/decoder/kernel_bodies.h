// The kernels of kernels.h. The file that includes this one sets LANES and the target processor.
// Spec: format.md "Noise", "Shaping".
#include "vectors.h"

static void weigh_rows(const float *rows, ptrdiff_t stride, const float *weights, int row_count,
                       int count, float *out) {
    for (int x = 0; x < count; x += 2 * LANES) {
        Vector near = {0}, far = {0};
        for (int i = 0; i < row_count; i++) {
            near += weights[i] * load(rows + i * stride + x);
            far += weights[i] * load(rows + i * stride + x + LANES);
        }
        store(out + x, near);
        store(out + x + LANES, far);
    }
}

// Ten sums stay in registers while the rows stream past.
static void multiply(const float *weights, int out_count, const float *const *rows, int row_count,
                     int count, float *out, ptrdiff_t out_stride) {
    for (int x = 0; x < count; x += 2 * LANES)
        for (int first = 0; first < out_count; first += ROW_GROUP) {
            Vector left[ROW_GROUP] = {0}, right[ROW_GROUP] = {0};
            for (int i = 0; i < row_count; i++) {
                Vector near = load(rows[i] + x), far = load(rows[i] + x + LANES);
#pragma GCC unroll 5
                for (int m = 0; m < ROW_GROUP; m++) {
                    left[m] += weights[i * out_count + first + m] * near;
                    right[m] += weights[i * out_count + first + m] * far;
                }
            }
#pragma GCC unroll 5
            for (int m = 0; m < ROW_GROUP; m++) {
                store(out + (first + m) * out_stride + x, left[m]);
                store(out + (first + m) * out_stride + x + LANES, right[m]);
            }
        }
}

static void add_rows(const float *rows, ptrdiff_t stride, int count, float *out) {
    for (int x = 0; x < count; x += LANES) {
        Vector sum = load(out + x);
        for (int i = 0; i < FILTER_SIDE; i++)
            sum += load(rows + i * stride + x);
        store(out + x, sum);
    }
}

static void add_scaled(const float *row, float scale, int count, float *out) {
    for (int x = 0; x < count; x += LANES)
        store(out + x, load(out + x) + scale * load(row + x));
}

static void add_windowed(const float *row, const float *window, float scale, int count,
                         float *out) {
    for (int x = 0; x < count; x += LANES)
        store(out + x, load(out + x) + scale * load(window + x) * load(row + x));
}

static void apply_curve(const Curve *curve, const float *row, const float *base, int count,
                        float *out) {
    const Curve held = *curve; // A copy cannot alias `out`, so it stays in registers.
    for (int x = 0; x < count; x += LANES) {
        Vector value = load(row + x), sum = splat(held.offset);
#pragma GCC unroll 8
        for (int k = 0; k < KNOTS; k++)
            sum += held.bends[k] * magnitude(value - held.knots[k]);
        store(out + x, base ? sum + load(base + x) : sum);
    }
}

static void shift_and_clamp(float *row, int count, float shift, float low, float high) {
    for (int x = 0; x < count; x += LANES)
        store(row + x, clamp(load(row + x) + shift, low, high));
}

static void add_gained(const Gain *gain, const float *inputs, ptrdiff_t stride, const float *row,
                       int count, float *out) {
    const Gain held = *gain;
    for (int x = 0; x < count; x += LANES) {
        Vector first = load(inputs + x), sum = held.constant + held.square_of_first * first * first;
        for (int i = 0; i < GAIN_PLANES; i++)
            sum += held.slopes[i] * load(inputs + i * stride + x);
        Vector factor = power_of_two(clamp(sum, LEAST_LOG_GAIN, GREATEST_LOG_GAIN));
        store(out + x, load(out + x) + factor * load(row + x));
    }
}

// The multipliers are those of Chris Wellons's "lowbias32".
static inline Words scramble(Words counters, uint64_t key) {
    Words word = counters + (uint32_t)key;
    word = (word ^ word >> 16) * 0x7FEB352Du ^ (uint32_t)(key >> 32);
    word = (word ^ word >> 15) * 0x846CA68Bu;
    return word ^ word >> 16;
}

static void draw_noise(uint64_t key, const float *amplitudes, int count, Split out) {
    const float MIDDLE = 32767.5f;
    Words counters = lane_numbers();
    for (int x = 0; x < count; x += LANES, counters += LANES) {
        Words word = scramble(counters, key);
        Vector low = __builtin_convertvector((Integers)(word & 0xFFFF), Vector);
        Vector high = __builtin_convertvector((Integers)(word >> 16), Vector);
        store(out.re + x, (low - MIDDLE) * load(amplitudes + x));
        store(out.im + x, (high - MIDDLE) * load(amplitudes + x));
    }
}

static void subtract_product(Split first, Split second, int count, Split out) {
    for (int x = 0; x < count; x += LANES) {
        Vector a = load(first.re + x), b = load(first.im + x);
        Vector c = load(second.re + x), d = load(second.im + x);
        store(out.re + x, load(out.re + x) - a * c + b * d);
        store(out.im + x, load(out.im + x) - a * d - b * c);
    }
}

static inline void butterfly(Split values, int upper, int lower, int width, float cosine,
                             float sine) {
    for (int x = 0; x < width; x += LANES) {
        Vector a = load(values.re + upper + x), b = load(values.im + upper + x);
        Vector c = load(values.re + lower + x), d = load(values.im + lower + x);
        store(values.re + upper + x, a + c);
        store(values.im + upper + x, b + d);
        store(values.re + lower + x, (a - c) * cosine - (b - d) * sine);
        store(values.im + lower + x, (a - c) * sine + (b - d) * cosine);
    }
}

// Radix 2, by decimation in frequency.
static void transform_columns(Split values, int height, int width, int spacing, Split twiddles) {
    for (int half = height / 2, pace = 1; half; half /= 2, pace *= 2)
        for (int n = 0; n < half; n++)
            for (int row = n, leap = (spacing > 2 * half ? spacing : 2 * half); row < height;
                 row += leap)
                butterfly(values, row * width, (row + half) * width, width, twiddles.re[n * pace],
                          twiddles.im[n * pace]);
}

static void transpose(const float *values, const uint8_t *order, int height, int width,
                      float *out) {
    for (int y = 0; y < height; y += 4)
        for (int x = 0; x < width; x += 4) {
            Quad rows[4];
#pragma GCC unroll 4
            for (int i = 0; i < 4; i++)
                rows[i] = load_quad(values + order[y + i] * width + x);
#pragma GCC unroll 4
            for (int i = 0; i < 4; i++)
                store_quad(out + (x + i) * height + y,
                           (Quad){rows[0][i], rows[1][i], rows[2][i], rows[3][i]});
        }
}

#include "detail_kernel_bodies.h"

static const Kernels KERNELS = {
    .weigh_rows = weigh_rows,
    .multiply = multiply,
    .add_rows = add_rows,
    .add_scaled = add_scaled,
    .add_windowed = add_windowed,
    .apply_curve = apply_curve,
    .shift_and_clamp = shift_and_clamp,
    .add_gained = add_gained,
    .draw_noise = draw_noise,
    .subtract_product = subtract_product,
    .transform_columns = transform_columns,
    .transpose = transpose,
    .multiply_matrices = multiply_matrices,
    .multiply_mirrored_across = multiply_mirrored_across,
    .multiply_mirrored_down = multiply_mirrored_down,
    .add_predicted = add_predicted,
    .add_grain = add_grain,
    .run_network = run_network,
    .filter_edges = filter_edges,
};
