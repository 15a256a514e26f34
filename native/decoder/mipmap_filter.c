// Chooses how a map is filtered, and halves it down and then across.
// Spec: spec/README.md "Smaller sizes".
#include "mipmap_filter.h"

#include "mipmap_texels.h"

#include <math.h>

enum {
    RADIUS = 2,                // Of the filter, in coarse pixels.
    MAX_TAPS = 2 * RADIUS * 3, // Three fine pixels may become one.
    ROWS_PER_JOB = 64,         // Enough to be worth a thread.
};

typedef float Texel __attribute__((vector_size(LANES_PER_TEXEL * sizeof(float))));

typedef struct {
    int64_t first;
    float weights[MAX_TAPS];
} Taps;

// Says that along one axis, `fine` pixels become `coarse` ones.
typedef struct {
    int64_t fine, coarse;
    int tap_count;
} Ratio;

typedef struct {
    const Kernels *kernels;
    Conversion conversion;
    Extent extent;
    Region from, to;
    Rect read; // It may reach beyond `from`, where the picture ends or repeats.
    Ratio ratios[AXES];
    bool is_sharp;
    Taps *across;
    int32_t *columns;
    Planes *rows; // For each worker: the last rows that were loaded, their sum, and the result.
} Work;

Filtering txc_filtering_for(const txc_map *map, const txc_meaning *meaning, bool is_unit) {
    float peak = (float)((1 << map->depth) - 1);
    bool is_light =
        meaning->holds[0] == TXC_HOLDS_COLOUR || meaning->holds[0] == TXC_HOLDS_EMISSION;
    bool has_opacity =
        map->channels % 2 == 0 && meaning->holds[map->channels - 1] == TXC_HOLDS_OPACITY;
    int32_t opacities = 0;
    for (uint32_t c = 0; c < map->channels; c++)
        opacities |= (meaning->holds[c] == TXC_HOLDS_OPACITY) << c;
    // A range matters only in that alpha must be known for what it is.
    bool needs_range = map->is_float && opacities && !is_unit && map->low < map->high;
    return (Filtering){.opacities = opacities,
                       .cutoff = -1,
                       .channels = (int32_t)map->channels,
                       .sample_bytes = (int32_t)map->depth / 8,
                       .is_srgb = meaning->is_srgb && !map->is_float,
                       .is_normal = is_unit,
                       .is_premultiplied = has_opacity && meaning->is_premultiplied,
                       .has_straight_alpha = is_light && has_opacity && !meaning->is_premultiplied,
                       .offset = needs_range ? map->low : 0,
                       .scale = (needs_range ? map->high - map->low : 1) / peak,
                       .high = {peak, peak, peak, peak}};
}

static Ratio ratio_of(Extent extent, int axis) {
    int64_t fine = extent.size[axis] ? extent.size[axis] : 2, coarse = side_at(fine, 1);
    return (Ratio){fine, coarse, (int)((2 * RADIUS * fine + coarse - 1) / coarse)};
}

// Returns the first fine pixel whose centre lies within the filter's reach.
static int64_t first_tap(Ratio ratio, int64_t position) {
    return floor_divide((2 * (position - RADIUS) + 1) * ratio.fine + ratio.coarse,
                        2 * ratio.coarse);
}

// Evaluates Mitchell and Netravali's cubic, with B = C = 1/3.
static double cubic(double x) {
    return x < 1        ? (7 * x - 12) * x * x + 16 / 3.0
           : x < RADIUS ? ((-7 / 3.0 * x + 12) * x - 20) * x + 32 / 3.0
                        : 0;
}

// Returns the taps of one coarse pixel. Unless they are sharp, no weight is negative, so that the
// result is safe to divide by.
static Taps taps_at(Ratio ratio, bool is_sharp, int64_t position) {
    Taps taps = {.first = first_tap(ratio, position)};
    double weights[MAX_TAPS], sum = 0;
    for (int i = 0; i < ratio.tap_count; i++) {
        int64_t apart = (2 * (taps.first + i) + 1) * ratio.coarse - (2 * position + 1) * ratio.fine;
        double weight = cubic(fabs((double)apart / (double)(2 * ratio.fine)));
        sum += weights[i] = is_sharp || weight > 0 ? weight : 0;
    }
    for (int i = 0; i < ratio.tap_count; i++)
        taps.weights[i] = (float)(weights[i] / sum);
    return taps;
}

static Rect rect_to_read(Extent extent, Rect rect) {
    for (int axis = 0; axis < AXES; axis++) {
        Ratio ratio = ratio_of(extent, axis);
        int64_t end = first_tap(ratio, end_of(rect, axis) - 1) + ratio.tap_count;
        rect.start[axis] = first_tap(ratio, rect.start[axis]);
        rect.size[axis] = (int)(end - rect.start[axis]);
    }
    return rect;
}

Rect txc_rect_to_halve(Extent extent, Rect rect) {
    return part_to_make(extent, rect_to_read(extent, rect));
}

static int32_t place_in_source(const Work *work, int axis, int64_t position) {
    int64_t place = position - work->from.rect.start[axis], size = work->from.rect.size[axis];
    return (int32_t)(work->extent.wraps[axis] ? modulo(place, size)
                                              : min_of(max_of(place, 0), size - 1));
}

static uint8_t *row_in(Region piece, int64_t row) {
    return (uint8_t *)piece.surface.pixels + row * piece.surface.stride;
}

// Halves a row of even length, where every pixel has the same symmetric taps.
static void halve_even_row(const float *taps, const Texel *near, int count, Texel *out) {
    float outer = taps[0], second = taps[1], third = taps[2], inner = taps[3];
    for (int x = 0; x < count; x++, near += 2)
        out[x] = (outer * (near[0] + near[7]) + second * (near[1] + near[6])) +
                 (third * (near[2] + near[5]) + inner * (near[3] + near[4]));
}

static void halve_row(const Work *work, const float *row, float *out) {
    const Texel *texels = (const Texel *)row;
    if (work->ratios[ACROSS].fine == 2 * work->ratios[ACROSS].coarse) {
        halve_even_row(work->across->weights, texels, work->to.rect.size[ACROSS], (Texel *)out);
        return;
    }
    for (int x = 0; x < work->to.rect.size[ACROSS]; x++) {
        const Taps *taps = &work->across[x];
        const Texel *near = texels + (taps->first - work->read.start[ACROSS]);
        Texel sum = {0};
        for (int i = 0; i < work->ratios[ACROSS].tap_count; i++)
            sum += taps->weights[i] * near[i];
        ((Texel *)out)[x] = sum;
    }
}

// Makes one job's rows of the next level. Fine row n is kept in row n % count of a ring.
static void halve_rows(void *opaque, size_t job, size_t worker) {
    const Work *work = opaque;
    const Planes *ring = &work->rows[worker];
    int count = work->ratios[DOWN].tap_count, width = work->read.size[ACROSS];
    int top = (int)job * ROWS_PER_JOB,
        end = (int)min_of(top + ROWS_PER_JOB, work->to.rect.size[DOWN]);
    float *sum = row_of(ring, 0, count), *result = row_of(ring, 0, count + 1), weights[MAX_TAPS];
    int64_t next = INT64_MIN;
    for (int y = top; y < end; y++) {
        Taps taps = taps_at(work->ratios[DOWN], work->is_sharp, work->to.rect.start[DOWN] + y);
        for (next = max_of(next, taps.first); next < taps.first + count; next++)
            txc_load_texels(&work->conversion,
                            row_in(work->from, place_in_source(work, DOWN, next)), work->columns,
                            width, row_of(ring, 0, modulo(next, count)));
        for (int i = 0; i < count; i++)
            weights[modulo(taps.first + i, count)] = taps.weights[i];
        work->kernels->weigh_rows(ring->values, ring->row_stride, weights, count,
                                  LANES_PER_TEXEL * width, sum);
        halve_row(work, sum, result);
        txc_store_texels(&work->conversion, result, work->to.rect.size[ACROSS],
                         row_in(work->to, y));
    }
}

static void prepare_columns(Session *session, Work *work) {
    Rect read = work->read, rect = work->to.rect;
    work->across = txc_allocate(session, (uint64_t)rect.size[ACROSS], sizeof(Taps));
    work->columns = txc_allocate(session, (uint64_t)read.size[ACROSS], sizeof(int32_t));
    for (int x = 0; txc_is_ok(session) && x < rect.size[ACROSS]; x++)
        work->across[x] = taps_at(work->ratios[ACROSS], work->is_sharp, rect.start[ACROSS] + x);
    for (int x = 0; txc_is_ok(session) && x < read.size[ACROSS]; x++)
        work->columns[x] = place_in_source(work, ACROSS, read.start[ACROSS] + x);
}

bool txc_halve(Session *session, const Filtering *filtering, Extent extent, Region from,
               Region to) {
    Work work = {.kernels = session->kernels,
                 .extent = extent,
                 .from = from,
                 .to = to,
                 .read = rect_to_read(extent, to.rect),
                 .ratios = {ratio_of(extent, DOWN), ratio_of(extent, ACROSS)},
                 .is_sharp = !filtering->has_straight_alpha && !filtering->is_premultiplied};
    txc_prepare_conversion(filtering, &work.conversion);
    prepare_columns(session, &work);
    size_t jobs = (size_t)(to.rect.size[DOWN] + ROWS_PER_JOB - 1) / ROWS_PER_JOB;
    size_t workers = txc_worker_count(session, jobs);
    work.rows = txc_allocate(session, workers, sizeof(Planes));
    for (size_t i = 0; i < workers && txc_is_ok(session); i++)
        work.rows[i] = allocate_planes(session, 1, work.ratios[DOWN].tap_count + 2,
                                       LANES_PER_TEXEL * work.read.size[ACROSS]);
    return txc_run(session, halve_rows, &work, jobs);
}
