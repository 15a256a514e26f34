// Mixes up to four pixels of the picture into each pixel of the plane, and varies their colour.
// Spec: spec/endless.md "The plane".
#include "endless_plane.h"

#include "endless_patches.h"

#define LANES 4
#include "kernels_vectors.h"

enum { ROWS_PER_JOB = 64 }; // Enough to be worth a thread.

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

// `changes` are the shares by which the samples grow, where `is_varied` is 1.
__attribute__((always_inline)) static inline void blend(txc_surface picture, const Mix *mix,
                                                        const Vector *changes, Vector is_varied,
                                                        int count, int channels, int bytes,
                                                        uint8_t *out) {
    float peak = bytes == 1 ? UINT8_MAX : UINT16_MAX;
    for (int x = 0; x < count; x++) {
        Vector sum = {0};
#pragma GCC unroll 4
        for (int n = 0; n < CORNERS; n++)
            if (mix->weights[n][x] > 0) {
                ptrdiff_t offset = mix->in_picture[DOWN][n][x] * picture.stride +
                                   mix->in_picture[ACROSS][n][x] * channels * bytes;
                sum += mix->weights[n][x] * load_pixel((uint8_t *)picture.pixels + offset, bytes);
            }
        sum += is_varied * changes[x] * (sum + SRGB_OFFSET * peak);
        Integers codes = nearest_integers(clamp(sum, 0, peak));
#pragma GCC unroll 4
        for (int c = 0; c < channels; c++, out += bytes)
            if (bytes == 1)
                *out = (uint8_t)codes[c];
            else
                memcpy(out, &(uint16_t){(uint16_t)codes[c]}, sizeof(uint16_t));
    }
}

static void write_row(const Plane *plane, uint32_t m, Rect run, const Mix *mix,
                      const Vector *changes) {
    const txc_map *map = &plane->header->maps[m];
    const txc_meaning *meaning = &plane->meanings[m];
    int channels = (int)map->channels, bytes = (int)map->depth / 8;
    Vector is_varied = {0};
    if (meaning->holds[0] == TXC_HOLDS_COLOUR && meaning->is_srgb && !meaning->is_premultiplied)
        for (int c = 0; c < (channels < COLOURS ? 1 : COLOURS); c++)
            is_varied[c] = 1;
    Rect place = relative_to(run, plane->window);
    uint8_t *out = (uint8_t *)plane->surfaces[m].pixels +
                   place.start[DOWN] * plane->surfaces[m].stride +
                   place.start[ACROSS] * channels * bytes;
    // Constants let the compiler make a quick loop of the common case.
    if (channels == COLOURS && bytes == 1)
        blend(plane->picture[m], mix, changes, is_varied, run.size[ACROSS], COLOURS, 1, out);
    else
        blend(plane->picture[m], mix, changes, is_varied, run.size[ACROSS], channels, bytes, out);
}

// Finds the share by which the blotches and the stones' tones change each pixel's colour.
static void find_changes(const Plane *plane, StoneColumns *stones, Rect run, const Mix *mix,
                         Vector *changes) {
    Vector variation = {0};
    float factors[RUN][COLOURS];
    for (int c = 0; c < COLOURS; c++)
        variation[c] = (float)plane->table->variation[c] / VARIATION_ONE;
    for (int x = 0; x < run.size[ACROSS]; x++)
        changes[x] = variation * mix->blotches[x];
    if (!plane->table->stones.count)
        return;
    txc_fill_tones(&plane->table->stones, plane->seed, stones, run, factors);
    for (int x = 0; x < run.size[ACROSS]; x++)
        changes[x] = (1 + changes[x]) * (Vector){factors[x][0], factors[x][1], factors[x][2]} - 1;
}

// Writes `rect`, which lies within the quartet and is at most RUN wide.
static void assemble_rect(const Plane *plane, const Quartet *quartet, Rect rect) {
    const Table *table = plane->table;
    PatchColumns patches;
    BlotchColumns blotches;
    StoneColumns stones;
    Mix mix;
    Vector changes[RUN];
    txc_find_patch_columns(table, quartet, rect, &patches);
    if (table->blotches.values)
        txc_find_blotch_columns(&table->blotches, plane->seed, rect, &blotches);
    if (table->stones.count)
        txc_find_stone_columns(&table->stones, rect, &stones);
    for (Rect run = rect; run.start[DOWN] < end_of(rect, DOWN); run.start[DOWN]++) {
        if (table->courses.count)
            txc_mix_courses(&table->courses, plane->seed, run, &mix);
        else
            txc_mix_patches(table, quartet, &patches, run, &mix);
        if (table->blotches.values)
            txc_fill_blotches(&table->blotches, plane->seed, &blotches, run, &mix);
        else if (table->courses.count)
            memset(mix.blotches, 0, sizeof mix.blotches);
        else
            txc_fill_noise(table, quartet, &patches, run, &mix);
        find_changes(plane, &stones, run, &mix, changes);
        for (uint32_t m = 0; m < plane->header->map_count; m++)
            if (plane->surfaces[m].pixels)
                write_row(plane, m, run, &mix, changes);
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
            Quartet quartet = txc_quartet_at(plane->table, plane->seed, y, x);
            int64_t next = min_of(txc_end_of_quartet(plane->table, &quartet, ACROSS), x + RUN);
            end = min_of(txc_end_of_quartet(plane->table, &quartet, DOWN), bottom);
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
