// Smooths one plane with the same short filter down and across.
#ifndef TXC_CORE_BLUR_H
#define TXC_CORE_BLUR_H

#include "core_planes.h"

// Filters `in` with `count` taps each way. The result is smaller by count - 1 each way, and starts
// at the origin of `out`, which may be `in`.
static inline void blur(const Kernels *kernels, const float *taps, int count, const Planes *in,
                        const int size[AXES], float *row, const Planes *out) {
    for (int y = 0; y + count <= size[DOWN]; y++) {
        kernels->weigh_rows(row_of(in, 0, y), in->row_stride, taps, count, size[ACROSS], row);
        kernels->weigh_rows(row, 1, taps, count, size[ACROSS] - count + 1, row_of(out, 0, y));
    }
}

#endif
