// Makes the matrices of the DCT and of lapping, and laps the edges of blocks and the borders of
// tiles.
// Spec: spec/pictures.md "Lapping".
#include "picture_transform.h"

#include "core_numbers.h"

#include <math.h>

#define LANES 4
#include "kernels_vectors.h"

// Stretching the smoothest difference across an edge makes the decoder's basis fade out smoothly.
static const double LAP_STRETCH = 1.25;
// Pixels along an edge that are lapped at a time.
enum { EDGE_RUN = 16 };

int txc_overlap_within(int most, int extent) {
    int overlap = extent < MIN_BLOCK_SIDE ? 0 : 1 << floor_log2((uint64_t)extent / 2);
    return overlap < most ? overlap : most;
}

int txc_covering_side(int extent) {
    return extent <= MIN_BLOCK_SIDE ? MIN_BLOCK_SIDE : 2 << floor_log2((uint64_t)extent - 1);
}

// Fills the orthonormal DCT of type II, or with `shift` 1 of type IV, with one basis vector in each
// row.
static void fill_cosines(int side, int shift, float *matrix) {
    float turn[8 * MAX_BLOCK_SIDE];
    for (int n = 0; n <= 4 * side; n++)
        turn[n] = turn[(8 * side - n) % (8 * side)] =
            (float)(sqrt(2.0 / side) * cos(PI * n / (4 * side)));
    for (int k = 0; k < side; k++)
        for (int n = 0; n < side; n++)
            matrix[k * side + n] = k || shift ? turn[(2 * k + shift) * (2 * n + 1) & (8 * side - 1)]
                                              : (float)sqrt(1.0 / side);
}

// Returns the matrix of half of what lapping adds to the differences across an edge, nearest pair
// of pixels first. Its transpose follows it.
static float *make_lap(Session *session, int overlap, bool is_forward) {
    int area = overlap * overlap;
    float *lap = txc_allocate(session, 2 * (uint64_t)area, sizeof(float));
    float *second = txc_allocate(session, 2 * (uint64_t)area, sizeof(float));
    if (!second)
        return NULL;
    float *fourth = second + area;
    fill_cosines(overlap, 0, second);
    fill_cosines(overlap, 1, fourth);
    const float *out = is_forward ? second : fourth, *in = is_forward ? fourth : second;
    for (int k = 0; k < overlap; k++) {
        float scale = (float)(k ? 1 : is_forward ? LAP_STRETCH : 1 / LAP_STRETCH) / 2;
        for (int i = 0; i < overlap; i++)
            for (int j = 0; j < overlap; j++)
                lap[area - 1 - (i * overlap + j)] +=
                    scale * out[k * overlap + i] * in[k * overlap + j];
    }
    for (int i = 0; i < overlap; i++)
        lap[i * overlap + i] -= 0.5f;
    for (int i = 0; i < area; i++)
        lap[area + i] = lap[i % overlap * overlap + i / overlap];
    return lap;
}

bool txc_prepare_transform(Session *session, const Detail *detail, bool is_forward,
                           Transform *transform) {
    *transform = (Transform){.kernels = session->kernels};
    int longest = (int)max_of(detail->size[DOWN], detail->size[ACROSS]), overlap = 0;
    for (const Layer *layer = detail->layers; layer < detail->layers + detail->layer_count; layer++)
        overlap = (int)max_of(overlap, max_of(layer->overlap, layer->border_overlap));
    for (int log = 1; 1 << log <= txc_overlap_within(overlap, longest); log++)
        transform->laps[log] = make_lap(session, 1 << log, is_forward);
    for (int log = MIN_BLOCK_SIDE_LOG; log < SIDE_LOGS && 1 << log <= txc_covering_side(longest);
         log++) {
        int side = 1 << log;
        float *cosines = txc_allocate(session, 2 * (uint64_t)(side * side), sizeof(float));
        if (!cosines)
            return false;
        transform->cosines[log] = cosines;
        transform->transposed[log] = cosines + side * side;
        fill_cosines(side, 0, cosines);
        for (int i = 0; i < side * side; i++)
            transform->transposed[log][i] = cosines[(i & (side - 1)) << log | i >> log];
    }
    return txc_is_ok(session);
}

// Laps one line across the edge, at any overlap. `differences` has room for that many.
static inline void lap_line(const float *lap, int overlap, float *after, ptrdiff_t across,
                            float *differences) {
    for (int i = 0; i < overlap; i++)
        differences[i] = after[-(i + 1) * across] - after[i * across];
    for (int i = 0; i < overlap; i++) {
        float change = 0;
        for (int j = 0; j < overlap; j++)
            change += lap[i * overlap + j] * differences[j];
        after[-(i + 1) * across] += change;
        after[i * across] -= change;
    }
}

// Laps a run of an edge that lies along the rows. Its length and overlap are multiples of LANES.
static void lap_between_rows(const Kernels *kernels, const float *lap, Edge edge, float *scratch) {
    float *differences = scratch, *changes = scratch + edge.overlap * EDGE_RUN;
    float *before = edge.after - edge.across, *after = edge.after;
    for (int i = 0; i < edge.overlap; i++, before -= edge.across, after += edge.across)
        for (int n = 0; n < edge.length; n += LANES)
            store(differences + i * EDGE_RUN + n, load(before + n) - load(after + n));
    kernels->multiply_matrices((Matrix){lap, edge.overlap}, (Matrix){differences, EDGE_RUN},
                               edge.overlap, edge.overlap, edge.length, changes, EDGE_RUN);
    before = edge.after - edge.across, after = edge.after;
    for (int i = 0; i < edge.overlap; i++, before -= edge.across, after += edge.across)
        for (int n = 0; n < edge.length; n += LANES) {
            Vector change = load(changes + i * EDGE_RUN + n);
            store(before + n, load(before + n) + change);
            store(after + n, load(after + n) - change);
        }
}

// Laps a run of an edge that lies along the columns, likewise.
static void lap_between_columns(const Kernels *kernels, const float *lap, Edge edge,
                                float *scratch) {
    int overlap = edge.overlap;
    float *differences = scratch, *changes = scratch + overlap * EDGE_RUN, *after = edge.after;
    for (int n = 0; n < edge.length; n++, after += edge.along)
        for (int i = 0; i < overlap; i += LANES)
            store(differences + n * overlap + i,
                  reversed(load(after - LANES - i)) - load(after + i));
    Matrix transposed = {lap + overlap * overlap, overlap};
    kernels->multiply_matrices((Matrix){differences, overlap}, transposed, edge.length, overlap,
                               overlap, changes, overlap);
    after = edge.after;
    for (int n = 0; n < edge.length; n++, after += edge.along)
        for (int i = 0; i < overlap; i += LANES) {
            Vector change = load(changes + n * overlap + i);
            store(after - LANES - i, load(after - LANES - i) + reversed(change));
            store(after + i, load(after + i) - change);
        }
}

void txc_lap_edge(const Transform *transform, Edge edge, float *scratch) {
    if (!edge.overlap)
        return;
    const float *lap = transform->laps[floor_log2((uint64_t)edge.overlap)];
    TXC_ASSERT(lap != NULL && (edge.along == 1 || edge.across == 1));
    int in_runs = edge.overlap < LANES ? 0 : edge.length / LANES * LANES;
    for (int start = 0; start < in_runs; start += EDGE_RUN) {
        Edge run = edge;
        run.after += start * edge.along;
        run.length = (int)min_of(EDGE_RUN, in_runs - start);
        if (edge.along == 1)
            lap_between_rows(transform->kernels, lap, run, scratch);
        else
            lap_between_columns(transform->kernels, lap, run, scratch);
    }
    // A constant lets the compiler unroll the least overlap, which is common.
    for (int n = in_runs; n < edge.length; n++)
        if (edge.overlap == 2)
            lap_line(lap, 2, edge.after + n * edge.along, edge.across, (float[2]){0});
        else
            lap_line(lap, edge.overlap, edge.after + n * edge.along, edge.across, scratch);
}

// Returns the last border at or before this position, counting those of wrapped copies of the
// picture.
static int64_t border_before(const Detail *detail, int axis, int64_t position) {
    return position - modulo(position, detail->size[axis]) % TILE_SIDE;
}

static int64_t border_after(const Detail *detail, int axis, int64_t border) {
    return border + min_of(TILE_SIDE, detail->size[axis] - modulo(border, detail->size[axis]));
}

static int overlap_at(const Detail *detail, int axis, int most, int64_t border) {
    if (modulo(border, detail->size[axis]) == 0 && !detail->wraps[axis])
        return 0;
    int64_t before = border - border_before(detail, axis, border - 1);
    return txc_overlap_within(most,
                              (int)min_of(before, border_after(detail, axis, border) - border));
}

Rect txc_with_whole_borders(const Detail *detail, int overlap, Rect rect) {
    for (int axis = 0; axis < AXES; axis++) {
        int64_t start = rect.start[axis], end = start + rect.size[axis];
        if (!detail->wraps[axis]) {
            start = max_of(start, 0);
            end = min_of(end, detail->size[axis]);
        }
        int64_t last = border_after(detail, axis, border_before(detail, axis, end - 1));
        for (int64_t border = border_before(detail, axis, start); border <= last;
             border = border_after(detail, axis, border)) {
            int zone = overlap_at(detail, axis, overlap, border);
            if (start < border + zone && border - zone < end) {
                start = min_of(start, border - zone);
                end = max_of(end, border + zone);
            }
        }
        rect.start[axis] = start;
        rect.size[axis] = (int)(end - start);
    }
    return rect;
}

void txc_lap_borders(const Transform *transform, const Detail *detail, const Layer *layer,
                     Rect rect, const Planes *planes, float *scratch) {
    ptrdiff_t strides[AXES] = {planes->row_stride, 1};
    for (int axis = 0; axis < AXES; axis++) {
        int64_t start = rect.start[axis], end = start + rect.size[axis];
        for (int64_t border = border_before(detail, axis, start); border < end;
             border = border_after(detail, axis, border)) {
            int overlap = overlap_at(detail, axis, layer->border_overlap, border);
            for (int k = 0;
                 start <= border - overlap && border + overlap <= end && k < layer->plane_count;
                 k++) {
                float *after = row_of(planes, k, 0) + (border - start) * strides[axis];
                Edge edge = {after, strides[axis], strides[!axis], rect.size[!axis], overlap};
                txc_lap_edge(transform, edge, scratch);
            }
        }
    }
}
