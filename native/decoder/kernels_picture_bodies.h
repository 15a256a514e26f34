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
static inline void start_hidden(const Network *network, const int32_t *shared, int32_t *starts) {
    float inputs[INPUTS + LANES];
    for (int i = 0; i < INPUTS; i += LANES)
        store(inputs + i,
              __builtin_convertvector(network_input(load_integers(shared + i)), Vector));
#pragma GCC unroll 4
    for (int h = 0; h < HIDDEN; h += LANES) {
        Vector sums[2] = {load(network->bias + h)};
#pragma GCC unroll 12
        for (int i = 0; i < INPUTS; i++)
            sums[i % 2] += inputs[i] * load(network->shared[i] + h);
        store_integers(starts + h, nearest_integers(sums[0] + sums[1]));
    }
}

static inline void finish_alone(const Network *network, const int32_t *starts, int32_t *out) {
    Vector sums = {0};
    for (int h = 0; h < HIDDEN; h += LANES)
        sums += __builtin_convertvector(activated(load_integers(starts + h)), Vector) *
                load(network->out[0] + h);
    float total = network->out_bias[0];
    for (int lane = 0; lane < LANES; lane++)
        total += sums[lane];
    *out = (int32_t)total >> OUTPUT_SHIFT;
}

static inline Integers hidden_value(const PairedWeights *paired, int h, int32_t start,
                                    const Integers inputs[INPUTS / 2]) {
    Integers sum = start - (Integers){0};
#pragma GCC unroll 6
    for (int i = 0; i < INPUTS / 2; i++)
        sum += dot_pairs(inputs[i], load_integers(paired->local[i][h]));
    return activated(sum);
}

static void run_network(const Network *network, const PairedWeights *paired, const int32_t *shared,
                        const int32_t *local, ptrdiff_t stride, int count, int32_t *out) {
    int32_t starts[HIDDEN];
    start_hidden(network, shared, starts);
    if (!paired)
        finish_alone(network, starts, out);
    for (int x = 0; paired && x < count; x += LANES) {
        Integers inputs[INPUTS / 2], results[OUTPUTS] = {{0}};
#pragma GCC unroll 6
        for (int i = 0; i < INPUTS; i += 2)
            inputs[i / 2] = paired_up(network_input(load_integers(local + i * stride + x)),
                                      network_input(load_integers(local + (i + 1) * stride + x)));
        for (int h = 0; h < HIDDEN; h += 2) {
            Integers hidden = hidden_value(paired, h, starts[h], inputs) |
                              hidden_value(paired, h + 1, starts[h + 1], inputs) << 16;
#pragma GCC unroll 2
            for (int o = 0; o < OUTPUTS; o++)
                results[o] += dot_pairs(hidden, load_integers(paired->out[o][h / 2]));
        }
#pragma GCC unroll 2
        for (int o = 0; o < OUTPUTS; o++)
            store_integers(out + o * stride + x,
                           (results[o] + (int32_t)network->out_bias[o]) >> OUTPUT_SHIFT);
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
