// Finds the activity of a plane: the blurred size of its finest detail.
// Spec: spec/pictures.md "Picture shaping".
#include "synthesis_activity.h"

#include "core_blur.h"

#include <math.h>

enum {
    NARROW_TAPS = 3, // Of the blur whose remainder is the finest detail.
    BROAD_TAPS = 5,  // Of the blur that averages the size of that detail.
    MAX_FACTOR = 4,  // The most that activity may multiply the noise by.
};
static const float NARROW[NARROW_TAPS] = {1 / 4.f, 2 / 4.f, 1 / 4.f};
static const float BROAD[BROAD_TAPS] = {1 / 16.f, 4 / 16.f, 6 / 16.f, 4 / 16.f, 1 / 16.f};

void txc_find_activity(const Kernels *kernels, const Shaping *shaping, const Planes *plane,
                       const int size[AXES], float *row, const Planes *out) {
    Rect all = {.size = {size[DOWN], size[ACROSS]}};
    Rect inner = grown(all, -1), done = grown(all, -ACTIVITY_MARGIN);
    TXC_ASSERT(has_room(out, inner.size[DOWN], inner.size[ACROSS]));
    blur(kernels, NARROW, NARROW_TAPS, plane, size, row, out);
    for (int y = 0; y < inner.size[DOWN]; y++) {
        const float *restrict sharp = row_of(plane, 0, y + 1) + 1;
        float *restrict values = row_of(out, 0, y);
        for (int x = 0; x < inner.size[ACROSS]; x++)
            values[x] = shaping->activity_gain * fabsf(sharp[x] - values[x]);
    }
    blur(kernels, BROAD, BROAD_TAPS, out, inner.size, row, out);
    for (int y = 0; y < done.size[DOWN]; y++)
        kernels->shift_and_clamp(row_of(out, 0, y), done.size[ACROSS], shaping->calm_gain - 1, -1,
                                 MAX_FACTOR - 1);
}
