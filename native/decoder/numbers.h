// Small arithmetic that several files need.
#ifndef TXC_NUMBERS_H
#define TXC_NUMBERS_H

#include <stdint.h>

#define PI 3.14159265358979323846

static inline int64_t least_of(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t greatest_of(int64_t a, int64_t b) {
    return a > b ? a : b;
}

// Rounds toward minus infinity, for a positive `divisor`.
static inline int64_t floor_divide(int64_t value, int64_t divisor) {
    return value / divisor - (value % divisor < 0);
}

static inline int64_t modulo(int64_t value, int64_t divisor) {
    return value - divisor * floor_divide(value, divisor);
}

static inline int round_up(int value, int multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

#endif
