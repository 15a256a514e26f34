// Blends up to four patches of the picture at each pixel of the plane, and adds the blotches.
// Spec: spec/endless.md "The plane".
#include "endless_plane.h"

#include "core_hash.h"
#include "mipmap_texels.h"

#define LANES 4
#include "kernels_vectors.h"

// A quartet is the area between the middles of four cells, and shows nothing but their patches.
enum { TOP_LEFT, TOP_RIGHT, BOTTOM_LEFT, BOTTOM_RIGHT, CORNERS };
enum {
    ROWS_PER_JOB = 64, // Enough to be worth a thread.
    RUN = 128,         // Pixels of a row that are blended at a time.
    OCTAVES = 2,       // Of the noise that makes the blotches.
    FAR_CELLS = 4,     // Cells between the points of the coarser octave.
    NOISE_BITS = 16,   // The top bits of a hash give a value of noise.
};
// The strength of the coarser octave, against the finer one.
static const float FAR_WEIGHT = 0.5f;
// With this added, an sRGB value is a power of its light, so a factor on it is one on the light.
static const float SRGB_OFFSET = 0.055f;

typedef struct {
    int64_t corner[AXES];
    const int *place; // Where the cell's corner lies in the picture.
} Patch;

// Says where a patch begins, from its cell's corner, and the inverse of the width that it fades in
// over.
typedef struct {
    float start, steepness;
} Cut;

typedef struct {
    Patch patches[CORNERS];
    int64_t index[AXES]; // Of its last cell.
    float noise[OCTAVES][CORNERS];
} Quartet;

// Holds what each column of a run has in every row. The cuts are the top ones of the two lower
// patches.
typedef struct {
    float starts[2][RUN], steepnesses[2][RUN], shares[OCTAVES][RUN];
    int in_picture[CORNERS][RUN];
} Columns;

typedef struct {
    float weights[CORNERS][RUN], noises[RUN];
} Mix;

static uint32_t hash_of(uint64_t seed, int octave, int64_t row, int64_t column) {
    uint32_t key = (uint32_t)seed ^ mix_bits((uint32_t)(seed >> 32));
    return mix_bits(mix_bits(mix_bits(key) + (uint32_t)(OCTAVES * row + octave)) +
                    (uint32_t)column);
}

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

// Returns the first pixel of the next quartet.
static int64_t end_of_quartet(const Table *table, int axis, int64_t index) {
    int64_t cells = table->cells[axis];
    return floor_divide((2 * index + 1) * table->period[axis] + cells - 1, 2 * cells);
}

static Quartet make_quartet(const Plane *plane, int64_t y, int64_t x) {
    const Table *table = plane->table;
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
        uint32_t hash = hash_of(plane->seed, 0, cell[DOWN], cell[ACROSS]);
        quartet.patches[n].place =
            table->places[slot * table->choices + (uint16_t)hash % table->choices];
        quartet.noise[0][n] = noise_of(hash);
        quartet.noise[1][n] =
            FAR_WEIGHT * noise_of(hash_of(plane->seed, 1, far[DOWN], far[ACROSS]));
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

static void fill_columns(const Table *table, const Quartet *quartet, Rect rect, Columns *columns) {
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

static void fill_noises(const Table *table, const Quartet *quartet, const Columns *columns,
                        Rect run, float *noises) {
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
static void fill_weights(const Table *table, const Quartet *quartet, const Columns *columns,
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

// Returns a pixel's samples. It reads four, however many the pixel has.
static inline Vector load_pixel(const uint8_t *pixel, int bytes) {
    uint16_t __attribute__((vector_size(2 * LANES))) deep;
    uint8_t __attribute__((vector_size(LANES))) shallow;
    if (bytes == 1) {
        memcpy(&shallow, pixel, sizeof shallow);
        return __builtin_convertvector(__builtin_convertvector(shallow, Integers), Vector);
    }
    memcpy(&deep, pixel, sizeof deep);
    return __builtin_convertvector(__builtin_convertvector(deep, Integers), Vector);
}

__attribute__((always_inline)) static inline void blend(const uint8_t *const rows[CORNERS],
                                                        const Columns *columns, const Mix *mix,
                                                        int count, int channels, int bytes,
                                                        Vector variation, uint8_t *out) {
    float peak = bytes == 1 ? UINT8_MAX : UINT16_MAX;
    for (int x = 0; x < count; x++) {
        Vector sum = {0};
#pragma GCC unroll 4
        for (int n = 0; n < CORNERS; n++)
            if (mix->weights[n][x] > 0)
                sum += mix->weights[n][x] *
                       load_pixel(rows[n] + columns->in_picture[n][x] * channels * bytes, bytes);
        sum += variation * mix->noises[x] * (sum + SRGB_OFFSET * peak);
        Integers codes = nearest_integers(clamp(sum, 0, peak));
#pragma GCC unroll 4
        for (int c = 0; c < channels; c++, out += bytes)
            if (bytes == 1)
                *out = (uint8_t)codes[c];
            else
                memcpy(out, &(uint16_t){(uint16_t)codes[c]}, sizeof(uint16_t));
    }
}

static void write_row(const Plane *plane, uint32_t m, const Columns *columns, Rect run,
                      const int rows[CORNERS], const Mix *mix) {
    const txc_map *map = &plane->header->maps[m];
    const txc_meaning *meaning = &plane->meanings[m];
    int channels = (int)map->channels, bytes = (int)map->depth / 8;
    Vector variation = {0};
    if (meaning->holds[0] == TXC_HOLDS_COLOUR && meaning->is_srgb && !meaning->is_premultiplied)
        for (int c = 0; c < (channels < COLOURS ? 1 : COLOURS); c++)
            variation[c] = (float)plane->table->variation[c] / VARIATION_ONE;
    const uint8_t *from[CORNERS];
    for (int n = 0; n < CORNERS; n++)
        from[n] = (const uint8_t *)plane->picture[m].pixels + rows[n] * plane->picture[m].stride;
    Rect place = relative_to(run, plane->window);
    uint8_t *out = (uint8_t *)plane->surfaces[m].pixels +
                   place.start[DOWN] * plane->surfaces[m].stride +
                   place.start[ACROSS] * channels * bytes;
    // Constants let the compiler make a quick loop of the common case.
    if (channels == COLOURS && bytes == 1)
        blend(from, columns, mix, run.size[ACROSS], COLOURS, 1, variation, out);
    else
        blend(from, columns, mix, run.size[ACROSS], channels, bytes, variation, out);
}

// Writes `rect`, which lies within the quartet and is at most RUN wide.
static void assemble_rect(const Plane *plane, const Quartet *quartet, Rect rect) {
    Columns columns;
    Mix mix;
    fill_columns(plane->table, quartet, rect, &columns);
    for (Rect run = rect; run.start[DOWN] < end_of(rect, DOWN); run.start[DOWN]++) {
        int rows[CORNERS];
        for (int n = 0; n < CORNERS; n++)
            rows[n] = in_picture(plane->table, &quartet->patches[n], DOWN, run.start[DOWN]);
        fill_weights(plane->table, quartet, &columns, run, rows, mix.weights);
        fill_noises(plane->table, quartet, &columns, run, mix.noises);
        for (uint32_t m = 0; m < plane->header->map_count; m++)
            if (plane->surfaces[m].pixels)
                write_row(plane, m, &columns, run, rows, &mix);
    }
}

static void assemble_rows(void *opaque, size_t job, size_t worker) {
    const Plane *plane = opaque;
    int64_t top = plane->window.start[DOWN] + (int64_t)job * ROWS_PER_JOB;
    int64_t bottom = min_of(top + ROWS_PER_JOB, end_of(plane->window, DOWN));
    int64_t right = end_of(plane->window, ACROSS);
    (void)worker;
    for (int64_t y = top, end = bottom; y < bottom; y = end)
        for (int64_t x = plane->window.start[ACROSS]; x < right;) {
            Quartet quartet = make_quartet(plane, y, x);
            int64_t next =
                min_of(end_of_quartet(plane->table, ACROSS, quartet.index[ACROSS]), x + RUN);
            end = min_of(end_of_quartet(plane->table, DOWN, quartet.index[DOWN]), bottom);
            TXC_ASSERT(next > x && end > y);
            assemble_rect(plane, &quartet,
                          (Rect){{y, x}, {(int)(end - y), (int)(min_of(next, right) - x)}});
            x = next;
        }
}

bool txc_assemble_plane(Session *session, const Plane *plane) {
    Plane work = *plane;
    size_t jobs = (size_t)(plane->window.size[DOWN] + ROWS_PER_JOB - 1) / ROWS_PER_JOB;
    return txc_run(session, assemble_rows, &work, jobs);
}
