// Builds the kernels for any processor (SSE2, NEON, WebAssembly SIMD), and chooses a set at run
// time.
#include "kernels.h"

#define LANES 4
#include "kernels_bodies.h"

const Kernels *txc_baseline_kernels(void) {
    return &KERNELS;
}

static int32_t pair_of(int32_t first, int32_t second) {
    return second * 65536 + (uint16_t)first;
}

static void fill_lanes(int32_t value, int32_t lanes[MAX_LANES]) {
    for (int lane = 0; lane < MAX_LANES; lane++)
        lanes[lane] = value;
}

void txc_pair_weights(const Network *network, PairedNetwork *paired) {
    for (int h = 0; h < HIDDEN; h++) {
        UnitPair *units = &paired->units[h / 2];
        for (int i = 0; i < INPUTS; i += 2) {
            fill_lanes(pair_of(network->local[i][h], network->local[i + 1][h]),
                       units->local[h % 2][i / 2]);
            paired->shared[i / 2][h] = pair_of(network->shared[i][h], network->shared[i + 1][h]);
        }
        for (int o = 0; o < OUTPUTS && h % 2 == 0; o++)
            fill_lanes(pair_of(network->out[o][h], network->out[o][h + 1]), units->out[o]);
        paired->bias[h] = network->bias[h];
        paired->first_out[h] = pair_of(network->out[0][h], 0);
    }
    for (int o = 0; o < OUTPUTS; o++)
        paired->out_bias[o] = network->out_bias[o];
}

#ifdef TXC_HAS_AVX2_KERNELS
#include <cpuid.h>
#include <stdbool.h>

static bool runs_avx2(void) {
    const unsigned NEEDED = bit_FMA | bit_OSXSAVE | bit_AVX;
    const unsigned SAVES_WIDE_REGISTERS = 6;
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
