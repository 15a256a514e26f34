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

enum {
    RUN = 8,                   // Vectors whose responses go through a curve together.
    HALF_PAIRS = TAP_PAIRS / 2 // So many sums and differences fit the registers together.
};
typedef Vector Responses[MAX_FILTERS][RUN];

// Finds each filter's response to the patches round one vector of pixels, which is the run's nth.
__attribute__((always_inline)) static inline void respond(const FilterBank *bank, int symmetry,
                                                          const float *here,
                                                          const ptrdiff_t *offsets, int n,
                                                          Responses responses) {
    Vector folded[TAP_PAIRS], centre = 2 * load(here);
#pragma GCC unroll 12
    for (int i = 0; i < TAP_PAIRS; i++) {
        Vector before = load(here + offsets[i]), after = load(here - offsets[i]);
        folded[i] = symmetry == SYMMETRIC ? before + after - centre : before - after;
    }
    for (int f = 0; f < bank->counts[symmetry]; f++) {
        const float *taps = bank->filters[symmetry][f].taps;
        Vector sum = taps[0] * folded[0];
#pragma GCC unroll 12
        for (int i = 1; i < TAP_PAIRS; i++)
            sum += taps[i] * folded[i];
        responses[f][n] = sum;
    }
}

static inline void apply_filter_curve(const Filter *filter, int vectors, Vector responses[RUN]) {
    const Filter held = *filter;
    for (int n = 0; n < vectors; n++) {
        Vector size = magnitude(responses[n]), limited = at_most(size, (float)KNOT_POSITIONS[0]);
        Vector even = held.even[0] * limited, odd = held.odd[0] * limited;
#pragma GCC unroll 4
        for (int i = 1; i < KNOT_PAIRS; i++) {
            limited = at_most(size, (float)KNOT_POSITIONS[i]);
            even += held.even[i] * limited;
            odd += held.odd[i] * limited;
        }
        responses[n] = even + (Vector)((Integers)odd ^ ((Integers)responses[n] & INT32_MIN));
    }
}

// Stores the change to HALF_PAIRS pairs of taps from `first` on, and returns what they gain in the
// mean.
static inline Vector spread(const FilterBank *bank, Responses responses[SYMMETRIES], int n,
                            int first, float *out, ptrdiff_t out_stride) {
    Vector changes[SYMMETRIES][HALF_PAIRS] = {{{0}}}, total = {0};
#pragma GCC unroll 2
    for (int symmetry = 0; symmetry < SYMMETRIES; symmetry++)
        for (int f = 0; f < bank->counts[symmetry]; f++)
#pragma GCC unroll 6
            for (int i = 0; i < HALF_PAIRS; i++)
                changes[symmetry][i] +=
                    bank->filters[symmetry][f].taps[first + i] * responses[symmetry][f][n];
#pragma GCC unroll 6
    for (int i = 0; i < HALF_PAIRS; i++) {
        Vector sum = changes[SYMMETRIC][i], difference = changes[ANTISYMMETRIC][i];
        store(out + (first + i) * out_stride, sum + difference);
        store(out + (FILTER_TAPS - 1 - first - i) * out_stride, sum - difference);
        total += sum;
    }
    return total;
}

static void run_bank(const FilterBank *bank, const float *centres, const ptrdiff_t *offsets,
                     int count, float *out, ptrdiff_t out_stride) {
    Responses responses[SYMMETRIES];
    for (; count > 0; count -= RUN * LANES, centres += RUN * LANES, out += RUN * LANES) {
        int vectors = count < RUN * LANES ? (count + LANES - 1) / LANES : RUN;
#pragma GCC unroll 2
        for (int symmetry = 0; symmetry < SYMMETRIES; symmetry++) {
            for (int n = 0; n < vectors; n++)
                respond(bank, symmetry, centres + n * LANES, offsets, n, responses[symmetry]);
            for (int f = 0; f < bank->counts[symmetry]; f++)
                apply_filter_curve(&bank->filters[symmetry][f], vectors, responses[symmetry][f]);
        }
        for (int n = 0; n < vectors; n++) {
            float *here = out + n * LANES;
            Vector total = spread(bank, responses, n, 0, here, out_stride) +
                           spread(bank, responses, n, HALF_PAIRS, here, out_stride);
            store(here + TAP_PAIRS * out_stride, -2 * total);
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
