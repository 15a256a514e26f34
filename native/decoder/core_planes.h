// Defines rectangles, and the planes of floats that cover them.
#ifndef TXC_CORE_PLANES_H
#define TXC_CORE_PLANES_H

#include "core_numbers.h"
#include "core_session.h"

#include <string.h>

// As many as a file can have channels.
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

static inline Planes some_planes(const Planes *planes, int first, int count) {
    return (Planes){row_of(planes, first, 0), count, planes->row_stride, planes->plane_stride};
}

// Returns the same memory, with its origin moved.
static inline Planes planes_from(const Planes *planes, int64_t row, int64_t column) {
    Planes part = *planes;
    part.values = row_of(planes, 0, row) + column;
    return part;
}

static inline Rect grown(Rect rect, int margin) {
    for (int axis = 0; axis < AXES; axis++) {
        rect.start[axis] -= margin;
        rect.size[axis] += 2 * margin;
    }
    return rect;
}

// Returns `rect` with one margin added along the axes that wrap, and another along the rest.
static inline Rect grown_by_axis(Rect rect, const bool wraps[AXES], int if_wraps, int otherwise) {
    for (int axis = 0; axis < AXES; axis++) {
        int margin = wraps[axis] ? if_wraps : otherwise;
        rect.start[axis] -= margin;
        rect.size[axis] += 2 * margin;
    }
    return rect;
}

static inline int64_t end_of(Rect rect, int axis) {
    return rect.start[axis] + rect.size[axis];
}

static inline bool is_empty(Rect rect) {
    return rect.size[DOWN] <= 0 || rect.size[ACROSS] <= 0;
}

static inline Rect moved(Rect rect, const int64_t by[AXES]) {
    rect.start[DOWN] += by[DOWN];
    rect.start[ACROSS] += by[ACROSS];
    return rect;
}

static inline Rect relative_to(Rect rect, Rect whole) {
    return moved(rect, (int64_t[AXES]){-whole.start[DOWN], -whole.start[ACROSS]});
}

static inline Rect common_part(Rect a, Rect b) {
    Rect common;
    for (int axis = 0; axis < AXES; axis++) {
        common.start[axis] = max_of(a.start[axis], b.start[axis]);
        common.size[axis] = (int)(min_of(end_of(a, axis), end_of(b, axis)) - common.start[axis]);
    }
    return common;
}

static inline Rect covering(Rect a, Rect b) {
    Rect both;
    for (int axis = 0; axis < AXES; axis++) {
        both.start[axis] = min_of(a.start[axis], b.start[axis]);
        both.size[axis] = (int)(max_of(end_of(a, axis), end_of(b, axis)) - both.start[axis]);
    }
    return both;
}

static inline bool contains(Rect whole, Rect part) {
    Rect both = covering(whole, part);
    return both.size[DOWN] == whole.size[DOWN] && both.size[ACROSS] == whole.size[ACROSS];
}

// Returns whether a kernel that runs past the end of a row of this size stays clear of the next
// row.
static inline bool has_room(const Planes *planes, int height, int width) {
    return width + OVERRUN <= planes->row_stride &&
           height * planes->row_stride <= planes->plane_stride;
}

// Returns the planes that start at `part`, of planes that cover `whole`.
static inline Planes planes_within(const Planes *planes, Rect whole, Rect part) {
    TXC_ASSERT(contains(whole, part));
    return planes_from(planes, part.start[DOWN] - whole.start[DOWN],
                       part.start[ACROSS] - whole.start[ACROSS]);
}

static inline void clear_planes(const Planes *planes, int height) {
    TXC_ASSERT(height * planes->row_stride <= planes->plane_stride);
    for (int k = 0; k < planes->count; k++)
        memset(row_of(planes, k, 0), 0, (size_t)(height * planes->row_stride) * sizeof(float));
}

static inline void copy_planes(const Planes *from, const int size[AXES], const Planes *to) {
    for (int k = 0; k < from->count; k++)
        for (int y = 0; y < size[DOWN]; y++)
            memcpy(row_of(to, k, y), row_of(from, k, y), (size_t)size[ACROSS] * sizeof(float));
}

// Repeats the outermost pixels of `known` out to the edges of `rect`, which `planes` cover.
static inline void extend_planes(const Planes *planes, Rect rect, Rect known) {
    TXC_ASSERT(contains(rect, known) && !is_empty(known));
    int top = (int)(known.start[DOWN] - rect.start[DOWN]), bottom = top + known.size[DOWN];
    int left = (int)(known.start[ACROSS] - rect.start[ACROSS]), right = left + known.size[ACROSS];
    for (int k = 0; k < planes->count; k++) {
        for (int y = top; y < bottom; y++) {
            float *row = row_of(planes, k, y);
            for (int x = 0; x < left; x++)
                row[x] = row[left];
            for (int x = right; x < rect.size[ACROSS]; x++)
                row[x] = row[right - 1];
        }
        for (int y = 0; y < rect.size[DOWN]; y++)
            if (y < top || y >= bottom)
                memcpy(row_of(planes, k, y), row_of(planes, k, y < top ? top : bottom - 1),
                       (size_t)rect.size[ACROSS] * sizeof(float));
    }
}

// Fills the rest of `rect`, which `planes` cover, with copies of `period`.
static inline void wrap_planes(const Planes *planes, Rect rect, Rect period) {
    TXC_ASSERT(contains(rect, period) && !is_empty(period));
    int top = (int)(period.start[DOWN] - rect.start[DOWN]), height = period.size[DOWN];
    int left = (int)(period.start[ACROSS] - rect.start[ACROSS]), width = period.size[ACROSS];
    for (int k = 0; k < planes->count; k++) {
        for (int y = top; y < top + height; y++) {
            float *row = row_of(planes, k, y);
            for (int x = left - 1; x >= 0; x--)
                row[x] = row[x + width];
            for (int x = left + width; x < rect.size[ACROSS]; x++)
                row[x] = row[x - width];
        }
        for (int y = 0; y < rect.size[DOWN]; y++)
            if (y < top || y >= top + height)
                memcpy(row_of(planes, k, y), row_of(planes, k, top + modulo(y - top, height)),
                       (size_t)rect.size[ACROSS] * sizeof(float));
    }
}

// Allocates zeroed planes whose rows have room for kernels to overrun. `values` is NULL after any
// error.
static inline Planes allocate_planes(Session *session, int count, int height, int width) {
    int stride = (width + 2 * OVERRUN - 1) / OVERRUN * OVERRUN;
    uint64_t area = (uint64_t)height * (uint64_t)stride;
    float *values = txc_allocate(session, area * (uint64_t)count, sizeof(float));
    return (Planes){values, count, stride, (ptrdiff_t)area};
}

#endif
