// The kernels that decode detail. Part of kernel_bodies.h.
// Spec: format-pictures.md "Blocks", "Networks"; format1.md "Filters".

static inline void multiply_narrow(Matrix left, Matrix right, int depth, float *out,
                                   ptrdiff_t out_stride) {
    Quad sums[4] = {0};
    for (int i = 0; i < depth; i++) {
        Quad row = load_quad(right.values + i * right.stride);
#pragma GCC unroll 4
        for (int y = 0; y < 4; y++)
            sums[y] += left.values[y * left.stride + i] * row;
    }
#pragma GCC unroll 4
    for (int y = 0; y < 4; y++)
        store_quad(out + y * out_stride, sums[y]);
}

static inline void multiply_wide(Matrix left, Matrix right, int depth, float *out,
                                 ptrdiff_t out_stride) {
    Vector near_sums[4] = {0}, far_sums[4] = {0};
    for (int i = 0; i < depth; i++) {
        const float *row = right.values + i * right.stride;
        Vector near = load(row), far = load(row + LANES);
#pragma GCC unroll 4
        for (int y = 0; y < 4; y++) {
            near_sums[y] += left.values[y * left.stride + i] * near;
            far_sums[y] += left.values[y * left.stride + i] * far;
        }
    }
#pragma GCC unroll 4
    for (int y = 0; y < 4; y++) {
        store(out + y * out_stride, near_sums[y]);
        store(out + y * out_stride + LANES, far_sums[y]);
    }
}

static void multiply_matrices(Matrix left, Matrix right, int height, int depth, int width,
                              float *out, ptrdiff_t out_stride) {
    for (int x = 0; x < width;) {
        int run = width - x >= 2 * LANES ? 2 * LANES : 4;
        Matrix columns = {right.values + x, right.stride};
        for (int y = 0; y < height; y += 4) {
            Matrix rows = {left.values + y * left.stride, left.stride};
            if (run == 4)
                multiply_narrow(rows, columns, depth, out + y * out_stride + x, out_stride);
            else
                multiply_wide(rows, columns, depth, out + y * out_stride + x, out_stride);
        }
        x += run;
    }
}

// Four rows of the product, as the sums of its even terms and of its odd terms.
static inline void sum_by_parity(Matrix left, Matrix right, int depth, Vector evens[4],
                                 Vector odds[4]) {
    for (int i = 0; i < depth; i += 2) {
        Vector even = load(right.values + i * right.stride),
               odd = load(right.values + (i + 1) * right.stride);
#pragma GCC unroll 4
        for (int y = 0; y < 4; y++) {
            evens[y] += left.values[y * left.stride + i] * even;
            odds[y] += left.values[y * left.stride + i + 1] * odd;
        }
    }
}

static void multiply_mirrored_across(Matrix left, Matrix right, int height, int depth, int width,
                                     float *out, ptrdiff_t out_stride) {
    for (int x = 0; x < width / 2; x += LANES)
        for (int top = 0; top < height; top += 4) {
            Vector evens[4] = {0}, odds[4] = {0};
            sum_by_parity((Matrix){left.values + top * left.stride, left.stride},
                          (Matrix){right.values + x, right.stride}, depth, evens, odds);
#pragma GCC unroll 4
            for (int y = 0; y < 4; y++) {
                store(out + (top + y) * out_stride + x, evens[y] + odds[y]);
                store(out + (top + y) * out_stride + width - LANES - x,
                      reversed(evens[y] - odds[y]));
            }
        }
}

static void multiply_mirrored_down(Matrix left, Matrix right, int height, int depth, int width,
                                   float *out, ptrdiff_t out_stride) {
    for (int x = 0; x < width; x += LANES)
        for (int top = 0; top < height / 2; top += 4) {
            Vector evens[4] = {0}, odds[4] = {0};
            sum_by_parity((Matrix){left.values + top * left.stride, left.stride},
                          (Matrix){right.values + x, right.stride}, depth, evens, odds);
#pragma GCC unroll 4
            for (int y = 0; y < 4; y++) {
                store(out + (top + y) * out_stride + x, evens[y] + odds[y]);
                store(out + (height - 1 - top - y) * out_stride + x, evens[y] - odds[y]);
            }
        }
}

static void add_predicted(const float *row, const float *weights, float shift, int count,
                          float *out) {
    for (int x = 0; x < count; x += 4)
        store_quad(out + x,
                   load_quad(out + x) + load_quad(row + x) * (load_quad(weights + x) + shift));
}

static void add_grain(const GrainRow *grain, const uint16_t *magnitudes, int count, float *out) {
    typedef uint16_t Shorts __attribute__((vector_size(2 * LANES)));
    const float UNIT_DEVIATION = 3.46410162f / 65536, MIDDLE = 32767.5f;
    const GrainRow held = *grain;
    Words places = lane_numbers();
    for (int x = 0; x < count; x += LANES, places += LANES) {
        Shorts sent;
        __builtin_memcpy(&sent, magnitudes + x, sizeof sent);
        Integers is_free =
            (__builtin_convertvector(sent, Integers) == 0) & ((Integers)places < count);
        Integers word = (Integers)(scramble(places + held.counter, held.key) >> 16);
        Vector noise =
            (__builtin_convertvector(word, Vector) - MIDDLE) * (UNIT_DEVIATION * held.dose);
        Vector steps = load(held.steps + x), kept = load(out + x);
        Vector spread =
            held.model_weight * load(held.precisions + x) * steps * steps + held.step_weight;
        noise *= load(held.gains + x) * steps * inverse_root(spread);
        store(out + x, choose(is_free, kept + noise, kept));
    }
}

// A float's exponent and the top bits of its mantissa are a logarithm.
static inline Vector network_input(Integers values) {
    enum { EXPONENT_BIAS = 127, MANTISSA_BITS = 23 };
    Integers bits = (Integers) __builtin_convertvector(values, Vector);
    Integers logarithm =
        (bits >> (MANTISSA_BITS - INPUT_FRACTION_BITS)) - (EXPONENT_BIAS << INPUT_FRACTION_BITS);
    return __builtin_convertvector(logarithm - INPUT_ZERO, Vector);
}

static inline Vector activated(Vector sums) {
    Vector bounded = clamp(sums, 0, HIDDEN_LIMIT << HIDDEN_SHIFT);
    return __builtin_convertvector(__builtin_convertvector(bounded, Integers) >> HIDDEN_SHIFT,
                                   Vector);
}

// `shared` has room for whole vectors.
static inline void start_hidden(const Network *network, const int32_t *shared, float *starts) {
    float inputs[INPUTS + LANES];
    for (int i = 0; i < INPUTS; i += LANES)
        store(inputs + i, network_input(load_integers(shared + i)));
#pragma GCC unroll 4
    for (int h = 0; h < HIDDEN; h += LANES) {
        Vector sums = load(network->bias + h);
#pragma GCC unroll 12
        for (int i = 0; i < INPUTS; i++)
            sums += inputs[i] * load(network->shared[i] + h);
        store(starts + h, sums);
    }
}

static inline void finish_alone(const Network *network, const float *starts, int32_t *out) {
    Vector sums = {0};
    for (int h = 0; h < HIDDEN; h += LANES)
        sums += activated(load(starts + h)) * load(network->out[0] + h);
    float total = network->out_bias[0];
    for (int lane = 0; lane < LANES; lane++)
        total += sums[lane];
    *out = (int32_t)total >> OUTPUT_SHIFT;
}

static void run_network(const Network *network, const int32_t *shared, const int32_t *local,
                        ptrdiff_t stride, int count, int32_t *out) {
    enum { AT_ONCE = 8 };
    float starts[HIDDEN];
    start_hidden(network, shared, starts);
    if (!local)
        finish_alone(network, starts, out);
    for (int x = 0; local && x < count; x += LANES) {
        Vector inputs[INPUTS],
            results[OUTPUTS] = {splat(network->out_bias[0]), splat(network->out_bias[1])};
        for (int i = 0; i < INPUTS; i++)
            inputs[i] = network_input(load_integers(local + i * stride + x));
        for (int first = 0; first < HIDDEN; first += AT_ONCE) {
            Vector sums[AT_ONCE];
#pragma GCC unroll 8
            for (int h = 0; h < AT_ONCE; h++)
                sums[h] = splat(starts[first + h]);
            for (int i = 0; i < INPUTS; i++)
#pragma GCC unroll 8
                for (int h = 0; h < AT_ONCE; h++)
                    sums[h] += network->local[i][first + h] * inputs[i];
#pragma GCC unroll 8
            for (int h = 0; h < AT_ONCE; h++)
                for (int o = 0; o < OUTPUTS; o++)
                    results[o] += network->out[o][first + h] * activated(sums[h]);
        }
        for (int o = 0; o < OUTPUTS; o++) {
            Integers whole = __builtin_convertvector(results[o], Integers) >> OUTPUT_SHIFT;
            __builtin_memcpy(out + o * stride + x, &whole, sizeof whole);
        }
    }
}

static void filter_edges(const EdgeFilter *filter, const ptrdiff_t *offsets, const float *row,
                         int count, float *out) {
    const EdgeFilter held = *filter;
    for (int x = 0; x < count; x += LANES) {
        Vector centre = load(row + x), plain = centre, clipped = {0};
#pragma GCC unroll 10
        for (int i = 0; i < EDGE_PAIRS; i++) {
            Vector ahead = load(row + x + offsets[i]) - centre;
            Vector behind = load(row + x - offsets[i]) - centre;
            plain += held.plain[i] * (ahead + behind);
            clipped += held.clipped[i] * (clamp(ahead, -held.limit, held.limit) +
                                          clamp(behind, -held.limit, held.limit));
        }
        store(out + x, plain + clipped);
    }
}
