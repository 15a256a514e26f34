// The kernels for any processor (SSE2, NEON, WebAssembly SIMD), and the choice at run time.
#include "kernels.h"

#define LANES 4
#include "kernel_bodies.h"

const Kernels *txc_baseline_kernels(void) {
    return &KERNELS;
}

#ifdef TXC_HAS_AVX2_KERNELS
#include <cpuid.h>
#include <stdbool.h>

static bool runs_avx2(void) {
    const unsigned NEEDED = bit_FMA | bit_OSXSAVE | bit_AVX, SAVES_WIDE_REGISTERS = 6;
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & NEEDED) != NEEDED)
        return false;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    return (a & SAVES_WIDE_REGISTERS) == SAVES_WIDE_REGISTERS &&
           __get_cpuid_count(7, 0, &a, &b, &c, &d) && b & bit_AVX2;
}
#endif

const Kernels *txc_best_kernels(void) {
#ifdef TXC_HAS_AVX2_KERNELS
    if (runs_avx2())
        return txc_avx2_kernels();
#endif
    return &KERNELS;
}
