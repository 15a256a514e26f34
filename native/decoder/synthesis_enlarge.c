// Enlarges planes across and then down, with a quick path for an exact doubling.
// Spec: spec/README.md "Enlarging".
#include "synthesis_enlarge.h"

#include "core_numbers.h"

enum {
    LOBES = 3, // Of Lanczos's kernel, on each side.
    TAP_COUNT = 2 * LOBES,
};

struct Taps {
    int64_t first;
    float weights[TAP_COUNT];
};

// Returns the centre of a fine pixel, in coarse pixels times 2 * fine.
static int64_t scaled_centre(Zoom zoom, int axis, int64_t position) {
    return (2 * position + 1) * zoom.coarse[axis] - zoom.fine[axis];
}

static int64_t first_tap(Zoom zoom, int axis, int64_t position) {
    return floor_divide(scaled_centre(zoom, axis, position), 2 * zoom.fine[axis]) - (LOBES - 1);
}

static double lanczos(double distance) {
    double angle = PI * distance;
    return distance == 0 ? 1 : LOBES * sin(angle) * sin(angle / LOBES) / (angle * angle);
}

static Taps taps_at(Zoom zoom, int axis, int64_t position) {
    int64_t whole = 2 * zoom.fine[axis];
    double fraction = (double)modulo(scaled_centre(zoom, axis, position), whole) / (double)whole;
    double weights[TAP_COUNT], sum = 0;
    for (int i = 0; i < TAP_COUNT; i++)
        sum += weights[i] = lanczos(fraction + (LOBES - 1) - i);
    Taps taps = {.first = first_tap(zoom, axis, position)};
    for (int i = 0; i < TAP_COUNT; i++)
        taps.weights[i] = (float)(weights[i] / sum);
    return taps;
}

Rect txc_rect_to_enlarge(Zoom zoom, Rect rect) {
    Rect coarse;
    for (int axis = 0; axis < AXES; axis++) {
        coarse.start[axis] = first_tap(zoom, axis, rect.start[axis]);
        int64_t last = first_tap(zoom, axis, rect.start[axis] + rect.size[axis] - 1);
        coarse.size[axis] = (int)(last - coarse.start[axis]) + TAP_COUNT;
    }
    return coarse;
}

bool txc_allocate_enlarge_scratch(Session *session, const int size[AXES], EnlargeScratch *scratch) {
    scratch->taps = txc_allocate(session, (uint64_t)(size[DOWN] + size[ACROSS]), sizeof(Taps));
    // In resizing a level to a mipmap, the coarse side is one more than the fine one.
    scratch->widened = allocate_planes(session, 1, size[DOWN] + 1 + TAP_COUNT, size[ACROSS]);
    scratch->phases = allocate_planes(session, 1, 2, size[ACROSS]);
    return txc_is_ok(session);
}

static bool is_doubling(Zoom zoom, int axis) {
    return zoom.fine[axis] == 2 * zoom.coarse[axis];
}

// Finds the taps of each pixel along an axis. A doubling has only two sets of weights.
static void fill_taps(Zoom zoom, int axis, Rect rect, Taps *taps) {
    for (int i = 0; i < rect.size[axis]; i++) {
        bool repeats = i >= 2 && is_doubling(zoom, axis);
        taps[i] = repeats ? taps[i - 2] : taps_at(zoom, axis, rect.start[axis] + i);
        taps[i].first += repeats;
    }
}

// Enlarges one row across. `row` starts at the first tap of all.
static void widen(const float *row, const Taps *taps, int count, float *out) {
    for (int x = 0; x < count; x++) {
        const float *near = row + (taps[x].first - taps->first), *weights = taps[x].weights;
        float sum = 0;
        for (int i = 0; i < TAP_COUNT; i++)
            sum += weights[i] * near[i];
        out[x] = sum;
    }
}

// Does the same for a doubling, with the even pixels and the odd ones each in a row of `phases`.
static void double_row(const Kernels *kernels, const float *row, const Taps *taps, int count,
                       const Planes *phases, float *restrict out) {
    float *even = row_of(phases, 0, 0), *odd = row_of(phases, 0, 1);
    int pairs = (count + 1) / 2;
    kernels->weigh_rows(row, 1, taps[0].weights, TAP_COUNT, pairs, even);
    kernels->weigh_rows(row + (taps[1].first - taps->first), 1, taps[1].weights, TAP_COUNT, pairs,
                        odd);
    for (int x = 0; x < pairs; x++) {
        out[2 * x] = even[x];
        out[2 * x + 1] = odd[x];
    }
}

void txc_enlarge(const Kernels *kernels, Zoom zoom, const Planes *coarse, Rect coarse_rect,
                 Rect rect, const EnlargeScratch *scratch, const Planes *out) {
    Taps *taps[AXES] = {scratch->taps, scratch->taps + rect.size[DOWN]};
    for (int axis = 0; axis < AXES; axis++)
        fill_taps(zoom, axis, rect, taps[axis]);
    Rect needed = txc_rect_to_enlarge(zoom, rect);
    const Planes *widened = &scratch->widened;
    Planes source = planes_within(coarse, coarse_rect, needed);
    int width = rect.size[ACROSS];
    TXC_ASSERT(has_room(widened, needed.size[DOWN], rect.size[ACROSS]));
    TXC_ASSERT(has_room(out, rect.size[DOWN], rect.size[ACROSS]));
    for (int k = 0; k < out->count; k++) {
        for (int y = 0; y < needed.size[DOWN]; y++) {
            float *row = row_of(widened, 0, y);
            if (is_doubling(zoom, ACROSS) && width > 1)
                double_row(kernels, row_of(&source, k, y), taps[ACROSS], width, &scratch->phases,
                           row);
            else
                widen(row_of(&source, k, y), taps[ACROSS], width, row);
        }
        for (int y = 0; y < rect.size[DOWN]; y++)
            kernels->weigh_rows(row_of(widened, 0, taps[DOWN][y].first - needed.start[DOWN]),
                                widened->row_stride, taps[DOWN][y].weights, TAP_COUNT,
                                rect.size[ACROSS], row_of(out, k, y));
    }
}
