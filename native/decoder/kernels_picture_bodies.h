// Implements the kernels that decode a picture's blocks. It is part of kernels_bodies.h.
// Spec: spec/pictures.md "Blocks", "Networks", "Finishing".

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

static void reflect_rows(const Reflection *reflections, int count, float *strip) {
    for (int i = 0; i < count; i++) {
        const Reflection held = reflections[i];
        float *first = strip + held.first * STRIP, *second = strip + held.second * STRIP;
#pragma GCC unroll 4
        for (int x = 0; x < STRIP; x += LANES) {
            Vector a = load(first + x), b = load(second + x);
            store(first + x, held.cosine * a + held.sine * b);
            store(second + x, held.sine * a - held.cosine * b);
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
    const float UNIT_DEVIATION = 3.46410162f / 65536;
    const float MIDDLE = 32767.5f;
    const GrainRow held = *grain;
    Words places = lane_numbers();
    for (int x = 0; x < count; x += LANES, places += LANES) {
        Shorts sent;
        __builtin_memcpy(&sent, magnitudes + x, sizeof sent);
        Integers is_free =
            (__builtin_convertvector(sent, Integers) == 0) & ((Integers)places < count);
        Integers word = (Integers)(scramble(places + held.counter, held.key) >> 16);
        Vector noise = (__builtin_convertvector(word, Vector) - MIDDLE) *
                       (UNIT_DEVIATION * held.grain_strength);
        Vector steps = load(held.steps + x), kept = load(out + x);
        Vector spread =
            held.model_weight * load(held.precisions + x) * steps * steps + held.step_weight;
        noise *= load(held.gains + x) * steps * inverse_root(spread);
        store(out + x, choose(is_free, kept + noise, kept));
    }
}

// Returns the logarithms of the values, as a float's exponent and the top bits of its mantissa.
static inline Integers network_input(Integers values) {
    enum {
        EXPONENT_BIAS = 127,
        MANTISSA_BITS = 23,
    };
    Integers bits = (Integers) __builtin_convertvector(values, Vector);
    return (bits >> (MANTISSA_BITS - INPUT_FRACTION_BITS)) -
           ((EXPONENT_BIAS << INPUT_FRACTION_BITS) + INPUT_ZERO);
}

static inline Integers activated(Integers sums) {
    Integers value = sums >> HIDDEN_SHIFT;
    value &= value > 0;
    return choose_integers(value < HIDDEN_LIMIT, value, HIDDEN_LIMIT - (Integers){0});
}

static inline Integers paired_up(Integers first, Integers second) {
    return (first & 0xFFFF) | (Integers)((Words)second << 16);
}

// Finds each hidden unit's sum over the shared inputs. `shared` has room for whole vectors.
static inline void start_hidden(const PairedNetwork *network, const int32_t *shared,
                                int32_t starts[HIDDEN]) {
    typedef int16_t Shorts __attribute__((vector_size(2 * LANES)));
    int16_t inputs[INPUTS + LANES];
#pragma GCC unroll 3
    for (int i = 0; i < INPUTS; i += LANES) {
        Shorts some = __builtin_convertvector(network_input(load_integers(shared + i)), Shorts);
        __builtin_memcpy(inputs + i, &some, sizeof some);
    }
#pragma GCC unroll 4
    for (int h = 0; h < HIDDEN; h += LANES) {
        Integers sum = load_integers(network->bias + h);
#pragma GCC unroll 6
        for (int i = 0; i < INPUTS / 2; i++) {
            int32_t pair;
            __builtin_memcpy(&pair, inputs + 2 * i, sizeof pair);
            sum += dot_pairs(pair - (Integers){0}, load_integers(network->shared[i] + h));
        }
        store_integers(starts + h, sum);
    }
}

static int32_t run_shared_network(const PairedNetwork *network, const int32_t *shared) {
    int32_t starts[HIDDEN], total = network->out_bias[0];
    start_hidden(network, shared, starts);
    Integers sums = {0};
#pragma GCC unroll 4
    for (int h = 0; h < HIDDEN; h += LANES)
        sums +=
            dot_pairs(activated(load_integers(starts + h)), load_integers(network->first_out + h));
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++)
        total += sums[lane];
    return total >> OUTPUT_SHIFT;
}

static inline Integers hidden_value(const int32_t weights[INPUTS / 2][MAX_LANES], int32_t start,
                                    const Integers inputs[INPUTS / 2]) {
    Integers sum = start - (Integers){0};
#pragma GCC unroll 6
    for (int i = 0; i < INPUTS / 2; i++)
        sum += dot_pairs(inputs[i], load_integers(weights[i]));
    return activated(sum);
}

static void run_network(const PairedNetwork *network, const int32_t *shared, const int32_t *local,
                        ptrdiff_t stride, int count, int32_t *out) {
    int32_t starts[HIDDEN];
    start_hidden(network, shared, starts);
    for (int x = 0; x < count; x += LANES) {
        Integers inputs[INPUTS / 2], results[OUTPUTS];
#pragma GCC unroll 6
        for (int i = 0; i < INPUTS; i += 2)
            inputs[i / 2] = paired_up(network_input(load_integers(local + i * stride + x)),
                                      network_input(load_integers(local + (i + 1) * stride + x)));
#pragma GCC unroll 2
        for (int o = 0; o < OUTPUTS; o++)
            results[o] = network->out_bias[o] - (Integers){0};
        const UnitPair *units = network->units;
        for (int h = 0; h < HIDDEN; h += 2, units++) {
            Integers hidden = hidden_value(units->local[0], starts[h], inputs) |
                              hidden_value(units->local[1], starts[h + 1], inputs) << 16;
#pragma GCC unroll 2
            for (int o = 0; o < OUTPUTS; o++)
                results[o] += dot_pairs(hidden, load_integers(units->out[o]));
        }
#pragma GCC unroll 2
        for (int o = 0; o < OUTPUTS; o++)
            store_integers(out + o * stride + x, results[o] >> OUTPUT_SHIFT);
    }
}

// The centre is taken from all the neighbours at once, which saves a step for each of them.
static void filter_edges(const EdgeFilter *filter, const ptrdiff_t *offsets, const float *row,
                         int count, float *out) {
    enum { VECTORS = 2 };
    float centre_weight = 1;
    for (int i = 0; i < EDGE_PAIRS; i++)
        centre_weight -= 2 * (filter->plain[i] + filter->clipped[i]);
    for (int x = 0; x < count; x += VECTORS * LANES) {
        Vector sums[VECTORS], lows[VECTORS], highs[VECTORS];
#pragma GCC unroll 2
        for (int n = 0; n < VECTORS; n++) {
            Vector centre = load(row + x + n * LANES);
            sums[n] = centre_weight * centre;
            lows[n] = centre - filter->limit;
            highs[n] = centre + filter->limit;
        }
#pragma GCC unroll 1
        for (int i = 0; i < EDGE_PAIRS; i++) {
            const float *later = row + x + offsets[i], *earlier = row + x - offsets[i];
#pragma GCC unroll 2
            for (int n = 0; n < VECTORS; n++) {
                Vector ahead = load(later + n * LANES), behind = load(earlier + n * LANES);
                sums[n] += filter->plain[i] * (ahead + behind) +
                           filter->clipped[i] * (between(ahead, lows[n], highs[n]) +
                                                 between(behind, lows[n], highs[n]));
            }
        }
#pragma GCC unroll 2
        for (int n = 0; n < VECTORS; n++)
            store(out + x + n * LANES, sums[n]);
    }
}
