// Builds the kernels again, for x86-64 with AVX2 and FMA. No compiler flag is needed.
#include "kernels.h"

#ifdef TXC_HAS_AVX2_KERNELS

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#pragma GCC optimize("fp-contract=fast")
#endif

#define LANES 8
#include "kernels_bodies.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Kernels *txc_avx2_kernels(void) {
    return &KERNELS;
}

#endif
