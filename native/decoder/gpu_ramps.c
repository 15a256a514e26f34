// Finds the principal axis of a block's colours, fits endpoints along it, and chooses indices.
// Spec: native.md "Blocks for the GPU".
#include "gpu_ramps.h"

#ifndef TXC_NO_BLOCKS
#include <math.h>

// Less than this is no spread at all.
static const float TINY = 1e-3f;

static Vector sums_of(const Vector parts[4]) {
    Vector sums = {0};
#pragma GCC unroll 4
    for (int lane = 0; lane < LANES; lane++)
        sums += (Vector){parts[0][lane], parts[1][lane], parts[2][lane], parts[3][lane]};
    return sums;
}

static inline Vector total_of(const Vector rows[BLOCK_SIDE]) {
    return (rows[0] + rows[1]) + (rows[2] + rows[3]);
}

static inline Vector products_of(const Vector a[BLOCK_SIDE], const Vector b[BLOCK_SIDE]) {
    return (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]);
}

// The sums are of whole numbers below 2^24, and so exact.
Moments txc_moments_of(const Texels *texels) {
    Vector totals[CHANNELS], products[CHANNELS][CHANNELS];
#pragma GCC unroll 4
    for (int c = 0; c < CHANNELS; c++) {
        totals[c] = total_of(texels->rows[c]);
#pragma GCC unroll 4
        for (int other = 0; other <= c; other++)
            products[c][other] = products[other][c] =
                products_of(texels->rows[c], texels->rows[other]);
    }
    Moments moments;
    Vector sums = sums_of(totals);
    moments.mean = sums / BLOCK_TEXELS;
#pragma GCC unroll 4
    for (int c = 0; c < CHANNELS; c++)
        moments.scatter[c] = sums_of(products[c]) - sums[c] * moments.mean;
    return moments;
}

static inline Vector scattered(const Moments *moments, Vector vector) {
    const Vector *rows = moments->scatter;
    return (rows[0] * vector[0] + rows[1] * vector[1]) +
           (rows[2] * vector[2] + rows[3] * vector[3]);
}

static inline void project(const Texels *texels, Vector origin, Vector direction,
                           Vector projections[BLOCK_SIDE]) {
    float offset = sum_of(origin * direction);
#pragma GCC unroll 4
    for (int y = 0; y < BLOCK_SIDE; y++)
        projections[y] = (texels->rows[0][y] * direction[0] + texels->rows[1][y] * direction[1]) +
                         (texels->rows[2][y] * direction[2] + texels->rows[3][y] * direction[3]) -
                         offset;
}

static int largest_lane(Vector vector) {
    int low = vector[1] > vector[0], high = 2 + (vector[3] > vector[2]);
    return vector[high] > vector[low] ? high : low;
}

static inline Vector variances_of(const Moments *moments) {
    const Vector *rows = moments->scatter;
    return (Vector){rows[0][0], rows[1][1], rows[2][2], rows[3][3]};
}

// Two steps of the power method, from the channel that varies most.
PrincipalAxis txc_fit_axis(const Texels *texels, const Moments *moments, Vector mask) {
    const Vector *rows = moments->scatter;
    Vector variances = mask * variances_of(moments);
    int widest = largest_lane(variances);
    Vector direction = mask * rows[widest] * (1 / (variances[widest] + TINY));
    direction = mask * scattered(moments, mask * scattered(moments, direction));
    direction *= 1 / (sqrtf(sum_of(direction * direction)) + TINY * TINY);
    PrincipalAxis axis;
    axis.mean = mask * moments->mean;
    axis.direction = direction;
    project(texels, axis.mean, direction, axis.projections);
    axis.residuals = variances - direction * scattered(moments, direction);
    return axis;
}

void txc_find_range(const Vector rows[BLOCK_SIDE], float range[2]) {
    Vector low = rows[0], high = rows[0];
#pragma GCC unroll 3
    for (int y = 1; y < BLOCK_SIDE; y++) {
        low = choose(rows[y] < low, rows[y], low);
        high = choose(high < rows[y], rows[y], high);
    }
    Vector lows = {low[0], low[1], -high[0], -high[1]},
           others = {low[2], low[3], -high[2], -high[3]};
    lows = choose(others < lows, others, lows);
    others = (Vector){lows[1], lows[0], lows[3], lows[2]};
    lows = choose(others < lows, others, lows);
    range[0] = lows[0];
    range[1] = -lows[2];
}

// The texels take steps between the two outermost, and the endpoints are then fitted to those
// steps.
Ramp txc_fit_ramp(const PrincipalAxis *axis, int levels) {
    float range[2], last = (float)(levels - 1);
    txc_find_range(axis->projections, range);
    Vector steps[BLOCK_SIDE];
    float scale = last / (range[1] - range[0] + TINY);
#pragma GCC unroll 4
    for (int y = 0; y < BLOCK_SIDE; y++)
        steps[y] = rounded((axis->projections[y] - range[0]) * scale);
    Vector sums = sums_of((Vector[]){total_of(steps), products_of(steps, steps),
                                     products_of(steps, axis->projections),
                                     products_of(axis->projections, axis->projections)});
    float mean_step = sums[0] / BLOCK_TEXELS,
          slope = sums[2] / (sums[1] - sums[0] * mean_step + TINY);
    Vector step = slope * axis->direction, start = axis->mean - mean_step * step;
    return (Ramp){{clamp(start, 0, OPAQUE_VALUE), clamp(start + last * step, 0, OPAQUE_VALUE)},
                  sum_of(axis->residuals) + sums[3] - slope * sums[2]};
}

// Each stage is a long chain of dependent steps, so the processor is given several blocks to
// overlap.
void txc_fit_blocks(FittedBlock *blocks, int count) {
    for (int n = 0; n < count; n++)
        blocks[n].moments = txc_moments_of(&blocks[n].texels);
    for (int n = 0; n < count; n++)
        blocks[n].axis = txc_fit_axis(&blocks[n].texels, &blocks[n].moments, splat(1));
    for (int n = 0; n < count; n++)
        blocks[n].ramp = txc_fit_ramp(&blocks[n].axis, FINE_LEVELS);
}

bool txc_has_alpha_edge(const Texels *texels, const Moments *moments) {
    if (moments->scatter[ALPHA][ALPHA] < TINY)
        return false;
    float range[2];
    txc_find_range(texels->rows[ALPHA], range);
    return range[0] == 0 || range[1] == OPAQUE_VALUE;
}

// Returns what a line through the other channels would miss, if each channel in turn were set
// apart. That is about the sum of the 2 x 2 principal minors of their scatter, over its trace.
static Vector residuals_without_each(const Moments *moments) {
    const Vector *rows = moments->scatter;
    Vector variances = variances_of(moments);
    float trace = sum_of(variances);
    Vector minors = variances * trace - products_of(rows, rows);
    return (sum_of(minors) / 2 - minors) / (trace - variances + 1);
}

TwoRamps txc_split(const Texels *texels, const Moments *moments, bool has_alpha_edge) {
    TwoRamps split;
    split.channel = has_alpha_edge ? ALPHA : largest_lane(-residuals_without_each(moments));
    split.mask = choose((Integers)lane_numbers() == split.channel, splat(0), splat(1));
    split.others = txc_fit_axis(texels, moments, split.mask);
    split.own.direction = 1 - split.mask;
    split.own.mean = split.own.direction * moments->mean;
    split.own.residuals = splat(0);
    for (int y = 0; y < BLOCK_SIDE; y++)
        split.own.projections[y] = texels->rows[split.channel][y] - moments->mean[split.channel];
    return split;
}

Ramp txc_fit_split(const Texels *texels, const TwoRamps *split, int own_levels, int other_levels) {
    Ramp own = txc_fit_ramp(&split->own, own_levels),
         ramp = txc_fit_ramp(&split->others, other_levels);
    float range[2];
    if (split->channel == ALPHA) {
        txc_find_range(texels->rows[ALPHA], range);
        own.endpoints[0][ALPHA] = range[0];
        own.endpoints[1][ALPHA] = range[1];
    }
    return (Ramp){{ramp.endpoints[0] + own.endpoints[0], ramp.endpoints[1] + own.endpoints[1]},
                  ramp.error + own.error};
}

Indices txc_nearest_steps(const Texels *texels, const Vector endpoints[2], Vector mask,
                          int levels) {
    Vector span = mask * (endpoints[1] - endpoints[0]), projections[BLOCK_SIDE];
    float last = (float)(levels - 1);
    project(texels, endpoints[0], span * (last / (sum_of(span * span) + TINY)), projections);
    Indices indices;
#pragma GCC unroll 4
    for (int y = 0; y < BLOCK_SIDE; y++)
        indices.rows[y] = nearest_integers(clamp(projections[y], 0, last));
    return indices;
}

uint64_t txc_pack_indices(const Indices *indices, int width) {
    const Integers *rows = indices->rows;
    Integers upper = rows[0] | rows[1] << BLOCK_SIDE * width,
             lower = rows[2] | rows[3] << BLOCK_SIDE * width;
    uint64_t packed = 0;
#pragma GCC unroll 4
    for (int x = 0; x < BLOCK_SIDE; x++)
        packed |= ((uint64_t)upper[x] | (uint64_t)lower[x] << 2 * BLOCK_SIDE * width) << x * width;
    return packed;
}
#endif
