// Finds the four patches that can show at each pixel of the plane, and their weights.
// Spec: spec/endless.md "The plane".
#include "endless_patches.h"

#define LANES 4
#include "kernels_vectors.h"

enum {
    FAR_CELLS = 4,   // Cells between the points of the coarser octave.
    NOISE_BITS = 16, // The top bits of a hash give a value of noise.
};
// The strength of the coarser octave, against the finer one.
static const float FAR_WEIGHT = 0.5f;

// Says where a patch begins, from its cell's corner, and the inverse of the width that it fades in
// over.
typedef struct {
    float start, steepness;
} Cut;

static float noise_of(uint32_t hash) {
    return (float)(hash >> NOISE_BITS) / (1 << (NOISE_BITS - 1)) - 1;
}

static inline Vector eased(Vector share) {
    share = clamp(share, 0, 1);
    return share * share * (3 - 2 * share);
}

static int64_t quartet_at(const Table *table, int axis, int64_t position) {
    int64_t period = table->period[axis];
    return floor_divide((2 * position + 1) * table->cells[axis] + period, 2 * period);
}

int64_t txc_end_of_quartet(const Table *table, const Quartet *quartet, int axis) {
    int64_t cells = table->cells[axis];
    return floor_divide((2 * quartet->index[axis] + 1) * table->period[axis] + cells - 1,
                        2 * cells);
}

Quartet txc_quartet_at(const Table *table, uint64_t seed, int64_t y, int64_t x) {
    Quartet quartet = {.index = {quartet_at(table, DOWN, y), quartet_at(table, ACROSS, x)}};
    for (int n = 0; n < CORNERS; n++) {
        int64_t steps[AXES] = {n / 2, n % 2}, cell[AXES], far[AXES], slot = 0;
        for (int axis = 0; axis < AXES; axis++) {
            cell[axis] = quartet.index[axis] - 1 + steps[axis];
            far[axis] = floor_divide(quartet.index[axis] - 1, FAR_CELLS) + steps[axis];
            slot = slot * table->cells[axis] + modulo(cell[axis], table->cells[axis]);
            quartet.patches[n].corner[axis] =
                floor_divide(cell[axis] * table->period[axis], table->cells[axis]);
        }
        uint32_t hash = hash_of(seed, 0, table->is_fixed[DOWN] ? 0 : cell[DOWN],
                                table->is_fixed[ACROSS] ? 0 : cell[ACROSS]);
        quartet.patches[n].place =
            table->places[slot * table->choices + choice_of(hash, table->choices)];
        quartet.noise[0][n] = noise_of(hash);
        quartet.noise[1][n] = FAR_WEIGHT * noise_of(hash_of(seed, 1, far[DOWN], far[ACROSS]));
    }
    return quartet;
}

static int in_picture(const Table *table, const Patch *patch, int axis, int64_t position) {
    return (int)modulo(patch->place[axis] + position - patch->corner[axis], table->size[axis]);
}

// Returns a patch's cut along an axis. `along` is a position in the picture, on the other axis.
static Cut cut_of(const Table *table, const Patch *patch, int axis, int along) {
    int size = table->size[axis], cuts = table->cuts[axis], count = table->knot_counts[axis];
    int index = (patch->place[axis] * cuts + size / 2) / size;
    float place = ((float)along + 0.5f) * (float)count / (float)table->size[!axis];
    const Knot *knots = table->knots[axis] + index % cuts * count;
    Knot before = knots[(int)place % count], after = knots[((int)place + 1) % count];
    float share = place - (float)(int)place;
    float max_shift = (float)table->period[axis] / (float)(2 * table->cells[axis]) - 1;
    float fade =
        clamp_float((float)before.fade + share * (float)(after.fade - before.fade), 1, max_shift);
    float start = (float)(index * size - patch->place[axis] * cuts) / (float)cuts +
                  (float)before.bend + share * (float)(after.bend - before.bend);
    return (Cut){clamp_float(start, fade - max_shift, max_shift - fade), 0.5f / fade};
}

// Returns how far a patch has faded in. `distances` are from the cell's corner to the pixels' near
// edges.
static inline Vector weights_past(Vector starts, Vector steepnesses, Vector distances) {
    return eased(0.5f + (distances + 0.5f - starts) * steepnesses);
}

// Returns the eased way from one point of the noise to the next, in a lane for each octave.
static Vector shares_at(const Table *table, const Quartet *quartet, int axis, int64_t position) {
    int64_t period = table->period[axis], index = quartet->index[axis];
    float near = (float)((2 * position + 1) * table->cells[axis] - (2 * index - 1) * period) /
                 (float)(2 * period);
    return eased((Vector){near, ((float)modulo(index - 1, FAR_CELLS) + near) / FAR_CELLS});
}

void txc_find_patch_columns(const Table *table, const Quartet *quartet, Rect rect,
                            PatchColumns *columns) {
    for (int x = 0; x < round_up(rect.size[ACROSS], LANES); x++) {
        Vector shares = shares_at(table, quartet, ACROSS, rect.start[ACROSS] + x);
        for (int n = 0; n < CORNERS; n++)
            columns->in_picture[n][x] =
                in_picture(table, &quartet->patches[n], ACROSS, rect.start[ACROSS] + x);
        for (int n = 0; n < 2; n++) {
            Cut cut = cut_of(table, &quartet->patches[BOTTOM_LEFT + n], DOWN,
                             columns->in_picture[BOTTOM_LEFT + n][x]);
            columns->starts[n][x] = cut.start;
            columns->steepnesses[n][x] = cut.steepness;
            columns->shares[n][x] = shares[n];
        }
    }
}

void txc_fill_noise(const Table *table, const Quartet *quartet, const PatchColumns *columns,
                    Rect run, Mix *mix) {
    float *noises = mix->blotches;
    Vector shares = shares_at(table, quartet, DOWN, run.start[DOWN]);
    memset(noises, 0, RUN * sizeof(float));
    for (int octave = 0; octave < OCTAVES; octave++) {
        const float *corners = quartet->noise[octave];
        float left =
            corners[TOP_LEFT] + shares[octave] * (corners[BOTTOM_LEFT] - corners[TOP_LEFT]);
        float right =
            corners[TOP_RIGHT] + shares[octave] * (corners[BOTTOM_RIGHT] - corners[TOP_RIGHT]);
        for (int x = 0; x < run.size[ACROSS]; x += LANES)
            store(noises + x,
                  load(noises + x) + left + load(columns->shares[octave] + x) * (right - left));
    }
}

// Finds the weight of each of the four patches. Each patch lies over those before it, from its own
// cuts on.
static void fill_weights(const Table *table, const Quartet *quartet, const PatchColumns *columns,
                         Rect run, const int rows[CORNERS], float weights[CORNERS][RUN]) {
    const Patch *last = &quartet->patches[BOTTOM_RIGHT];
    Cut upper = cut_of(table, &quartet->patches[TOP_RIGHT], ACROSS, rows[TOP_RIGHT]);
    Cut lower = cut_of(table, last, ACROSS, rows[BOTTOM_RIGHT]);
    Vector down = splat((float)(run.start[DOWN] - last->corner[DOWN]));
    Vector across = (float)(run.start[ACROSS] - last->corner[ACROSS]) +
                    __builtin_convertvector((Integers)lane_numbers(), Vector);
    for (int x = 0; x < run.size[ACROSS]; x += LANES, across += LANES) {
        Vector top_right = weights_past(splat(upper.start), splat(upper.steepness), across);
        Vector right = weights_past(splat(lower.start), splat(lower.steepness), across);
        Vector left = (1 - right) * weights_past(load(columns->starts[0] + x),
                                                 load(columns->steepnesses[0] + x), down);
        right *=
            weights_past(load(columns->starts[1] + x), load(columns->steepnesses[1] + x), down);
        store(weights[TOP_LEFT] + x, (1 - left - right) * (1 - top_right));
        store(weights[TOP_RIGHT] + x, (1 - left - right) * top_right);
        store(weights[BOTTOM_LEFT] + x, left);
        store(weights[BOTTOM_RIGHT] + x, right);
    }
}

void txc_mix_patches(const Table *table, const Quartet *quartet, const PatchColumns *columns,
                     Rect run, Mix *mix) {
    int rows[CORNERS];
    for (int n = 0; n < CORNERS; n++) {
        rows[n] = in_picture(table, &quartet->patches[n], DOWN, run.start[DOWN]);
        for (int x = 0; x < run.size[ACROSS]; x++)
            mix->in_picture[DOWN][n][x] = rows[n];
    }
    memcpy(mix->in_picture[ACROSS], columns->in_picture, sizeof columns->in_picture);
    fill_weights(table, quartet, columns, run, rows, mix->weights);
}
