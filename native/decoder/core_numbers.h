// Provides the small arithmetic that several files need.
// Spec: spec/pictures.md "Pictures in format 2".
#ifndef TXC_CORE_NUMBERS_H
#define TXC_CORE_NUMBERS_H

#include "core_checked.h"

#include <math.h>
#include <stdint.h>

#define PI 3.14159265358979323846

static inline int64_t min_of(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t max_of(int64_t a, int64_t b) {
    return a > b ? a : b;
}

// Divides, rounding toward minus infinity. `divisor` must be positive.
static inline int64_t floor_divide(int64_t value, int64_t divisor) {
    TXC_ASSERT(divisor > 0);
    return value / divisor - (value % divisor < 0);
}

static inline int64_t modulo(int64_t value, int64_t divisor) {
    return value - divisor * floor_divide(value, divisor);
}

static inline int round_up(int value, int multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

static inline int clamped(int value, int low, int high) {
    return value < low ? low : value > high ? high : value;
}

static inline float clamp_float(float value, float low, float high) {
    return value > low ? (value < high ? value : high) : low;
}

// Returns 2 to the power of count / 2.
static inline double half_octaves(int count) {
    return exp2(count / 2.0);
}

// Returns the base-2 logarithm of a positive number, rounded down.
static inline int floor_log2(uint64_t value) {
    TXC_ASSERT(value > 0);
    return 63 - __builtin_clzll(value);
}

// Logarithms and powers that every machine computes alike. They are in 256ths of an octave, and
// run straight from one power of two to the next.
enum {
    OCTAVE_BITS = 8,
    OCTAVE = 1 << OCTAVE_BITS,
};

// Returns the base-2 logarithm of a positive number, in 256ths of an octave.
static inline int exact_log(uint64_t value) {
    int whole = floor_log2(value);
    return OCTAVE * (whole - 1) + (int)(value << (63 - whole) >> (63 - OCTAVE_BITS));
}

// Returns the inverse of exact_log, rounded down.
static inline int64_t exact_power(int logarithm) {
    TXC_ASSERT(logarithm >= 0);
    return (int64_t)(OCTAVE + logarithm % OCTAVE) << logarithm / OCTAVE >> OCTAVE_BITS;
}

#endif
