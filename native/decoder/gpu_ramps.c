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
Spread txc_spread_of(const Texels *texels) {
    Vector totals[CHANNELS], products[CHANNELS][CHANNELS];
#pragma GCC unroll 4
    for (int c = 0; c < CHANNELS; c++) {
        totals[c] = total_of(texels->rows[c]);
#pragma GCC unroll 4
        for (int other = 0; other <= c; other++)
            products[c][other] = products[other][c] =
                products_of(texels->rows[c], texels->rows[other]);
    }
    Spread spread;
    Vector sums = sums_of(totals);
    spread.mean = sums / BLOCK_TEXELS;
#pragma GCC unroll 4
    for (int c = 0; c < CHANNELS; c++)
        spread.scatter[c] = sums_of(products[c]) - sums[c] * spread.mean;
    return spread;
}

static inline Vector scattered(const Spread *spread, Vector vector) {
    const Vector *rows = spread->scatter;
    return (rows[0] * vector[0] + rows[1] * vector[1]) +
           (rows[2] * vector[2] + rows[3] * vector[3]);
}

static inline void project(const Texels *texels, Vector origin, Vector direction,
                           Vector places[BLOCK_SIDE]) {
    float offset = sum_of(origin * direction);
#pragma GCC unroll 4
    for (int y = 0; y < BLOCK_SIDE; y++)
        places[y] = (texels->rows[0][y] * direction[0] + texels->rows[1][y] * direction[1]) +
                    (texels->rows[2][y] * direction[2] + texels->rows[3][y] * direction[3]) -
                    offset;
}

static int largest_lane(Vector vector) {
    int low = vector[1] > vector[0], high = 2 + (vector[3] > vector[2]);
    return vector[high] > vector[low] ? high : low;
}

static inline Vector variances_of(const Spread *spread) {
    const Vector *rows = spread->scatter;
    return (Vector){rows[0][0], rows[1][1], rows[2][2], rows[3][3]};
}

// Two steps of the power method, from the channel that varies most.
Axis txc_fit_axis(const Texels *texels, const Spread *spread, Vector mask) {
    const Vector *rows = spread->scatter;
    Vector variances = mask * variances_of(spread);
    int widest = largest_lane(variances);
    Vector direction = mask * rows[widest] * (1 / (variances[widest] + TINY));
    direction = mask * scattered(spread, mask * scattered(spread, direction));
    direction *= 1 / (sqrtf(sum_of(direction * direction)) + TINY * TINY);
    Axis axis;
    axis.mean = mask * spread->mean;
    axis.direction = direction;
    project(texels, axis.mean, direction, axis.places);
    axis.misses = variances - direction * scattered(spread, direction);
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

// The texels take steps between the two outermost, and the ends are then fitted to those steps.
Ramp txc_fit_ramp(const Axis *axis, int levels) {
    float range[2], last = (float)(levels - 1);
    txc_find_range(axis->places, range);
    Vector steps[BLOCK_SIDE];
    float scale = last / (range[1] - range[0] + TINY);
#pragma GCC unroll 4
    for (int y = 0; y < BLOCK_SIDE; y++)
        steps[y] = rounded((axis->places[y] - range[0]) * scale);
    Vector sums = sums_of((Vector[]){total_of(steps), products_of(steps, steps),
                                     products_of(steps, axis->places),
                                     products_of(axis->places, axis->places)});
    float mean_step = sums[0] / BLOCK_TEXELS,
          slope = sums[2] / (sums[1] - sums[0] * mean_step + TINY);
    Vector step = slope * axis->direction, start = axis->mean - mean_step * step;
    return (Ramp){{clamp(start, 0, SOLID), clamp(start + last * step, 0, SOLID)},
                  sum_of(axis->misses) + sums[3] - slope * sums[2]};
}

bool txc_has_rim(const Texels *texels, const Spread *spread) {
    if (spread->scatter[ALPHA][ALPHA] < TINY)
        return false;
    float range[2];
    txc_find_range(texels->rows[ALPHA], range);
    return range[0] == 0 || range[1] == SOLID;
}

// What a line through the other channels would miss, if each channel in turn were set apart. That
// is about the sum of the 2 x 2 principal minors of their scatter, over its trace.
static Vector misses_without_each(const Spread *spread) {
    const Vector *rows = spread->scatter;
    Vector variances = variances_of(spread);
    float trace = sum_of(variances);
    Vector minors = variances * trace - products_of(rows, rows);
    return (sum_of(minors) / 2 - minors) / (trace - variances + 1);
}

TwoRamps txc_split(const Texels *texels, const Spread *spread, bool has_rim) {
    TwoRamps split;
    split.channel = has_rim ? ALPHA : largest_lane(-misses_without_each(spread));
    split.mask = choose((Integers)lane_numbers() == split.channel, splat(0), splat(1));
    split.others = txc_fit_axis(texels, spread, split.mask);
    split.own.direction = 1 - split.mask;
    split.own.mean = split.own.direction * spread->mean;
    split.own.misses = splat(0);
    for (int y = 0; y < BLOCK_SIDE; y++)
        split.own.places[y] = texels->rows[split.channel][y] - spread->mean[split.channel];
    return split;
}

Ramp txc_fit_split(const Texels *texels, const TwoRamps *split, int own_levels, int other_levels) {
    Ramp own = txc_fit_ramp(&split->own, own_levels),
         ramp = txc_fit_ramp(&split->others, other_levels);
    float range[2];
    if (split->channel == ALPHA) {
        txc_find_range(texels->rows[ALPHA], range);
        own.ends[0][ALPHA] = range[0];
        own.ends[1][ALPHA] = range[1];
    }
    return (Ramp){{ramp.ends[0] + own.ends[0], ramp.ends[1] + own.ends[1]}, ramp.error + own.error};
}

Indices txc_nearest_steps(const Texels *texels, const Vector ends[2], Vector mask, int levels) {
    Vector span = mask * (ends[1] - ends[0]), places[BLOCK_SIDE];
    float last = (float)(levels - 1);
    project(texels, ends[0], span * (last / (sum_of(span * span) + TINY)), places);
    Indices indices;
#pragma GCC unroll 4
    for (int y = 0; y < BLOCK_SIDE; y++)
        indices.rows[y] = nearest_integers(clamp(places[y], 0, last));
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
