// Implements the kernels of kernels.h. The file that includes this one sets LANES and the target
// processor.
// Spec: spec/README.md "Noise", "Shaping".
#include "kernels_vectors.h"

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

// A bank works on this many vectors at a time, so that each weight is fetched once for all of them.
enum { RUN = 4 };
typedef Vector Run[RUN];

// Makes two weighted sums of the same runs. The second's weights lie `apart` after the first's.
static inline void weigh_runs(Run *runs, int count, const float *weights, ptrdiff_t stride,
                              ptrdiff_t apart, Run sums[2]) {
    Run first = {0}, second = {0};
#pragma GCC unroll 1
    for (int i = 0; i < count; i++, weights += stride)
#pragma GCC unroll 4
        for (int n = 0; n < RUN; n++) {
            first[n] += weights[0] * runs[i][n];
            second[n] += weights[apart] * runs[i][n];
        }
#pragma GCC unroll 4
    for (int n = 0; n < RUN; n++) {
        sums[0][n] = first[n];
        sums[1][n] = second[n];
    }
}

static inline Vector curved(const Filter *filter, Vector response) {
    Vector size = magnitude(response), limited = at_most(size, (float)KNOT_POSITIONS[0]);
    Vector even = filter->even[0] * limited, odd = filter->odd[0] * limited;
#pragma GCC unroll 4
    for (int i = 1; i < KNOT_PAIRS; i++) {
        limited = at_most(size, (float)KNOT_POSITIONS[i]);
        even += filter->even[i] * limited;
        odd += filter->odd[i] * limited;
    }
    return even + (Vector)((Integers)odd ^ ((Integers)response & INT32_MIN));
}

// Turns the sums or differences of opposite taps into the change that these filters make to each
// pair.
static void run_filters(const Filter *filters, int count, Run folded[TAP_PAIRS]) {
    enum { FILTER_FLOATS = sizeof(Filter) / sizeof(float) };
    Run responses[MAX_FILTERS];
    for (int f = 0; f < count; f += 2)
        weigh_runs(folded, TAP_PAIRS, filters[f].taps, 1, FILTER_FLOATS, responses + f);
    for (int f = 0; f < count; f++)
#pragma GCC unroll 4
        for (int n = 0; n < RUN; n++)
            responses[f][n] = curved(&filters[f], responses[f][n]);
#pragma GCC unroll 1
    for (int i = 0; i < TAP_PAIRS; i += 2)
        weigh_runs(responses, count, filters->taps + i, FILTER_FLOATS, 1, folded + i);
}

static void run_bank(const FilterBank *bank, const float *centres, const ptrdiff_t *offsets,
                     int count, float *out, ptrdiff_t out_stride) {
    Run sums[TAP_PAIRS] = {{{0}}}, differences[TAP_PAIRS] = {{{0}}};
    for (; count > 0; count -= RUN * LANES, centres += RUN * LANES, out += RUN * LANES) {
        int vectors = count < RUN * LANES ? (count + LANES - 1) / LANES : RUN;
        for (int n = 0; n < vectors; n++) {
            const float *here = centres + n * LANES;
            Vector centre = 2 * load(here);
#pragma GCC unroll 12
            for (int i = 0; i < TAP_PAIRS; i++) {
                Vector before = load(here + offsets[i]), after = load(here - offsets[i]);
                sums[i][n] = before + after - centre;
                differences[i][n] = before - after;
            }
        }
        run_filters(bank->filters[SYMMETRIC], bank->counts[SYMMETRIC], sums);
        run_filters(bank->filters[ANTISYMMETRIC], bank->counts[ANTISYMMETRIC], differences);
        for (int n = 0; n < vectors; n++) {
            float *first = out + n * LANES, *last = first + (FILTER_TAPS - 1) * out_stride;
            Vector rest = {0};
#pragma GCC unroll 12
            for (int i = 0; i < TAP_PAIRS; i++, first += out_stride, last -= out_stride) {
                Vector sum = sums[i][n], difference = differences[i][n];
                store(first, sum + difference);
                store(last, sum - difference);
                rest -= sum;
            }
            store(first, 2 * rest);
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
        Vector factor = power_of_two(clamp(sum, MIN_LOG_GAIN, MAX_LOG_GAIN));
        store(out + x, load(out + x) + factor * load(row + x));
    }
}

// Returns a hash of each counter. The multipliers are those of Chris Wellons's "lowbias32".
static inline Words scramble(Words counters, uint64_t key) {
    Words word = counters + (uint32_t)key;
    word = (word ^ word >> 16) * 0x7FEB352Du ^ (uint32_t)(key >> 32);
    word = (word ^ word >> 15) * 0x846CA68Bu;
    return word ^ word >> 16;
}

static void make_noise(uint64_t key, const float *amplitudes, int count, ComplexRows out) {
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

static void subtract_product(ComplexRows first, ComplexRows second, int count, ComplexRows out) {
    for (int x = 0; x < count; x += LANES) {
        Vector a = load(first.re + x), b = load(first.im + x);
        Vector c = load(second.re + x), d = load(second.im + x);
        store(out.re + x, load(out.re + x) - a * c + b * d);
        store(out.im + x, load(out.im + x) - a * d - b * c);
    }
}

typedef struct {
    Vector re, im;
} ComplexVector;

static inline ComplexVector load_complex(ComplexRows values, int place) {
    return (ComplexVector){load(values.re + place), load(values.im + place)};
}

// Stores re + i im, turned by the angle whose cosine and sine are given.
static inline void store_rotated(ComplexRows values, int place, Vector re, Vector im,
                                 const float turn[2]) {
    store(values.re + place, re * turn[0] - im * turn[1]);
    store(values.im + place, re * turn[1] + im * turn[0]);
}

static inline void butterfly(ComplexRows values, int upper, int apart, int width,
                             ComplexRows twiddles, int n) {
    const float turn[2] = {twiddles.re[n], twiddles.im[n]};
    for (int x = upper; x < upper + width; x += LANES) {
        ComplexVector a = load_complex(values, x), b = load_complex(values, x + apart);
        store(values.re + x, a.re + b.re);
        store(values.im + x, a.im + b.im);
        store_rotated(values, x + apart, a.re - b.re, a.im - b.im, turn);
    }
}

// Does two stages of the FFT at once, on four rows.
static inline void radix4_butterfly(ComplexRows values, int upper, int apart, int width,
                                    ComplexRows twiddles, int n) {
    const float once[2] = {twiddles.re[n], twiddles.im[n]};
    const float twice[2] = {twiddles.re[2 * n], twiddles.im[2 * n]};
    const float thrice[2] = {twiddles.re[3 * n], twiddles.im[3 * n]};
    for (int x = upper; x < upper + width; x += LANES) {
        ComplexVector a = load_complex(values, x), b = load_complex(values, x + apart);
        ComplexVector c = load_complex(values, x + 2 * apart),
                      d = load_complex(values, x + 3 * apart);
        ComplexVector even = {a.re + c.re, a.im + c.im}, odd = {b.re + d.re, b.im + d.im};
        ComplexVector near = {a.re - c.re, a.im - c.im}, far = {d.im - b.im, b.re - d.re};
        store(values.re + x, even.re + odd.re);
        store(values.im + x, even.im + odd.im);
        store_rotated(values, x + apart, even.re - odd.re, even.im - odd.im, twice);
        store_rotated(values, x + 2 * apart, near.re + far.re, near.im + far.im, once);
        store_rotated(values, x + 3 * apart, near.re - far.re, near.im - far.im, thrice);
    }
}

// Transforms by decimation in frequency.
static void transform_columns(ComplexRows values, int height, int width, int spacing,
                              ComplexRows twiddles) {
    int half = height / 2, pace = 1;
    for (; half >= 2 && half >= spacing; half /= 4, pace *= 4)
        for (int n = 0; n < half / 2; n++)
            for (int row = n; row < height; row += 2 * half)
                radix4_butterfly(values, row * width, half / 2 * width, width, twiddles, n * pace);
    for (; half; half /= 2, pace *= 2)
        for (int n = 0; n < half; n++)
            for (int row = n, leap = (spacing > 2 * half ? spacing : 2 * half); row < height;
                 row += leap)
                butterfly(values, row * width, half * width, width, twiddles, n * pace);
}

static void transpose(Matrix from, const uint8_t *order, int height, int width, float *out,
                      ptrdiff_t out_stride) {
    for (int y = 0; y < height; y += 4)
        for (int x = 0; x < width; x += 4) {
            Quad rows[4];
#pragma GCC unroll 4
            for (int i = 0; i < 4; i++)
                rows[i] = load_quad(from.values + (order ? order[y + i] : y + i) * from.stride + x);
#pragma GCC unroll 4
            for (int i = 0; i < 4; i++)
                store_quad(out + (x + i) * out_stride + y,
                           (Quad){rows[0][i], rows[1][i], rows[2][i], rows[3][i]});
        }
}

static void make_unit_length(float *rows, ptrdiff_t stride, int count, float radius) {
    for (float *row = rows; row < rows + count; row += LANES) {
        Vector x = load(row) - radius, y = load(row + stride) - radius,
               z = load(row + 2 * stride) - radius;
        Vector square = x * x + y * y + z * z + 1e-12f, root = inverse_root(square);
        // A third step of Newton's method gives what 16 bits need.
        Vector scale = radius * root * (1.5f - 0.5f * square * root * root);
        store(row, clamp(radius + scale * x, 0, 2 * radius));
        store(row + stride, clamp(radius + scale * y, 0, 2 * radius));
        store(row + 2 * stride, clamp(radius + scale * z, 0, 2 * radius));
    }
}

static void pack_bytes(const float *rows, ptrdiff_t stride, int channels, int count, int32_t *out) {
    for (int x = 0; x < count; x += LANES) {
        Words word = {0};
        // The nudge sends a half upward, and not to the even neighbour.
        for (int c = 0; c < channels; c++)
            word |= (Words)nearest_integers(load(rows + c * stride + x) + 1.f / 65536) << 8 * c;
        store_integers(out + x, (Integers)word);
    }
}

#include "kernels_picture_bodies.h"

static const Kernels KERNELS = {
    .weigh_rows = weigh_rows,
    .run_bank = run_bank,
    .add_rows = add_rows,
    .add_scaled = add_scaled,
    .add_windowed = add_windowed,
    .apply_curve = apply_curve,
    .shift_and_clamp = shift_and_clamp,
    .add_gained = add_gained,
    .make_noise = make_noise,
    .subtract_product = subtract_product,
    .transform_columns = transform_columns,
    .transpose = transpose,
    .make_unit_length = make_unit_length,
    .pack_bytes = pack_bytes,
    .multiply_matrices = multiply_matrices,
    .reflect_rows = reflect_rows,
    .add_predicted = add_predicted,
    .add_grain = add_grain,
    .run_network = run_network,
    .run_shared_network = run_shared_network,
    .filter_edges = filter_edges,
};
