// Defines vectors of LANES numbers, in the vector extensions of gcc and clang.
#include <stdint.h>
#ifdef __aarch64__
#include <arm_neon.h>
#endif

typedef float Vector __attribute__((vector_size(4 * LANES)));
typedef int32_t Integers __attribute__((vector_size(4 * LANES)));
typedef uint32_t Words __attribute__((vector_size(4 * LANES)));
typedef float Quad __attribute__((vector_size(16)));

static inline Vector load(const float *values) {
    Vector vector;
    __builtin_memcpy(&vector, values, sizeof vector);
    return vector;
}

static inline void store(float *values, Vector vector) {
    __builtin_memcpy(values, &vector, sizeof vector);
}

static inline Integers load_integers(const int32_t *values) {
    Integers vector;
    __builtin_memcpy(&vector, values, sizeof vector);
    return vector;
}

static inline void store_integers(int32_t *values, Integers vector) {
    __builtin_memcpy(values, &vector, sizeof vector);
}

static inline Integers choose_integers(Integers mask, Integers if_set, Integers if_clear) {
    return (if_set & mask) | (if_clear & ~mask);
}

// Returns the sum of two products in each lane, which holds two signed numbers of 16 bits.
static inline Integers dot_pairs(Integers a, Integers b) {
    typedef int16_t Halves __attribute__((vector_size(4 * LANES)));
    Halves left = (Halves)a, right = (Halves)b;
#if LANES == 8
    return __builtin_ia32_pmaddwd256(left, right);
#elif defined(__SSE2__)
    return __builtin_ia32_pmaddwd128(left, right);
#elif defined(__wasm_simd128__)
    return __builtin_wasm_dot_s_i32x4_i16x8(left, right);
#elif defined(__aarch64__)
    return vpaddq_s32(vmull_s16(vget_low_s16(left), vget_low_s16(right)),
                      vmull_high_s16(left, right));
#else
    for (int lane = 0; lane < LANES; lane++)
        a[lane] = left[2 * lane] * right[2 * lane] + left[2 * lane + 1] * right[2 * lane + 1];
    return a;
#endif
}

static inline Quad load_quad(const float *values) {
    Quad quad;
    __builtin_memcpy(&quad, values, sizeof quad);
    return quad;
}

static inline void store_quad(float *values, Quad quad) {
    __builtin_memcpy(values, &quad, sizeof quad);
}

static inline Vector splat(float value) {
    return value - (Vector){0};
}

static inline Vector magnitude(Vector vector) {
    return (Vector)((Integers)vector & INT32_MAX);
}

static inline Vector choose(Integers mask, Vector if_set, Vector if_clear) {
    return (Vector)(((Integers)if_set & mask) | ((Integers)if_clear & ~mask));
}

static inline Vector at_most(Vector vector, float high) {
    return choose(vector < high, vector, splat(high));
}

// Limits each lane to its own low..high. NaN becomes `low`.
static inline Vector between(Vector vector, Vector low, Vector high) {
    vector = choose(vector > low, vector, low);
    return choose(vector < high, vector, high);
}

static inline Vector clamp(Vector vector, float low, float high) {
    return between(vector, splat(low), splat(high));
}

// Adding this to a float of under 2^22 leaves its nearest integer in the lowest bits. That is
// quicker than a conversion, above all in WebAssembly.
#define ROUNDER 12582912.f

static inline Integers nearest_integers(Vector vector) {
    return (Integers)(vector + ROUNDER) - (Integers)splat(ROUNDER);
}

static inline Vector reversed(Vector vector) {
    Vector result = vector;
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++)
        result[lane] = vector[LANES - 1 - lane];
    return result;
}

static inline Words lane_numbers(void) {
    Words numbers = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        numbers[lane] = lane;
    return numbers;
}

// Returns 1 / sqrt(x), from a first guess by the bits of x and two steps of Newton's method.
static inline Vector inverse_root(Vector x) {
    Vector root = (Vector)(0x5F375A86 - ((Integers)x >> 1));
    root *= 1.5f - 0.5f * x * root * root;
    return root * (1.5f - 0.5f * x * root * root);
}

// Returns 2^x for x from -126 to 126, by Taylor's series about the nearest integer.
static inline Vector power_of_two(Vector x) {
    enum {
        EXPONENT_BIAS = 127,
        MANTISSA_BITS = 23,
    };
    const float LN2 = 0.69314718f;
    Integers biased = nearest_integers(x) + EXPONENT_BIAS;
    Vector rest = LN2 * (x - __builtin_convertvector(biased - EXPONENT_BIAS, Vector));
    Vector tail = 1.f / 6 + rest * (1.f / 24 + rest * (1.f / 120 + rest * (1.f / 720)));
    return (1 + rest * (1 + rest * (0.5f + rest * tail))) * (Vector)(biased << MANTISSA_BITS);
}
