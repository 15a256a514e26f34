// Rectangles, and the planes of real numbers that cover them.
#ifndef TXC_PLANES_H
#define TXC_PLANES_H

#include "session.h"

#include <string.h>

enum { MAX_PLANES = 16 };
enum { DOWN, ACROSS, AXES };

typedef struct {
    int64_t start[AXES];
    int size[AXES];
} Rect;

typedef struct {
    float *values;
    int count;
    ptrdiff_t row_stride, plane_stride;
} Planes;

static inline float *row_of(const Planes *planes, int plane, int64_t row) {
    return planes->values + plane * planes->plane_stride + row * planes->row_stride;
}

// The same memory, with its origin moved.
static inline Planes planes_from(const Planes *planes, int64_t row, int64_t column) {
    Planes moved = *planes;
    moved.values = row_of(planes, 0, row) + column;
    return moved;
}

static inline Rect grown(Rect rect, int margin) {
    for (int axis = 0; axis < AXES; axis++) {
        rect.start[axis] -= margin;
        rect.size[axis] += 2 * margin;
    }
    return rect;
}

static inline void clear_planes(const Planes *planes, int height) {
    for (int k = 0; k < planes->count; k++)
        memset(row_of(planes, k, 0), 0, (size_t)(height * planes->row_stride) * sizeof(float));
}

static inline void copy_planes(const Planes *from, const int size[AXES], const Planes *to) {
    for (int k = 0; k < from->count; k++)
        for (int y = 0; y < size[DOWN]; y++)
            memcpy(row_of(to, k, y), row_of(from, k, y), (size_t)size[ACROSS] * sizeof(float));
}

// Each row has room for kernels to overrun. `values` is NULL after any error.
static inline Planes allocate_planes(Session *session, int count, int height, int width) {
    int stride = (width + 2 * OVERRUN - 1) / OVERRUN * OVERRUN;
    uint64_t area = (uint64_t)height * (uint64_t)stride;
    float *values = txc_allocate(session, area * (uint64_t)count, sizeof(float));
    return (Planes){values, count, stride, (ptrdiff_t)area};
}

#endif
