#include "sampler.h"

#include "band.h"
#include "enlarge.h"
#include "hash.h"
#include "numbers.h"

// Each level is cut into blocks, which are drawn apart, each with the margin that it needs.
enum { LARGEST_BLOCK = 352 };
// On a smaller torus a level's noise would do nothing but shift the tile's colour.
enum { SMALLEST_NOISY_TORUS = 4 };

typedef struct Level {
    const struct Level *coarser;
    const Shaping *shaping;
    const Pattern *pattern;
    Band band;
    int torus[AXES]; // Zeros on the endless plane.
    int margin, blocks[AXES];
    Rect rect;
    Planes planes; // None at level 0, whose blocks go straight to the surfaces.
} Level;

typedef struct {
    Planes planes;
    BandScratch band;
    EnlargeScratch enlarge;
    ShapingScratch shaping;
} Scratch;

typedef struct {
    const Kernels *kernels;
    const Image *image;
    const txc_surface *surfaces;
    const Level *level;
    Scratch *scratch;
} Work;

static Zoom zoom_of(const Level *level) {
    if (!level->torus[DOWN])
        return (Zoom){{2, 2}, {1, 1}};
    return (Zoom){{level->torus[DOWN], level->torus[ACROSS]},
                  {(level->torus[DOWN] + 1) / 2, (level->torus[ACROSS] + 1) / 2}};
}

static bool has_noise(const Level *level) {
    int64_t side = greatest_of(level->torus[DOWN], level->torus[ACROSS]);
    return level->band.plane_count && (side == 0 || side >= SMALLEST_NOISY_TORUS);
}

// The block's place within the level's rectangle.
static Rect block_of(const Level *level, size_t index) {
    size_t across = (size_t)level->blocks[ACROSS];
    int64_t place[AXES] = {(int64_t)(index / across), (int64_t)(index % across)};
    Rect block;
    for (int axis = 0; axis < AXES; axis++) {
        int64_t size = level->rect.size[axis], count = level->blocks[axis];
        block.start[axis] = place[axis] * size / count;
        block.size[axis] = (int)((place[axis] + 1) * size / count - block.start[axis]);
    }
    return block;
}

static void draw_block(void *opaque, size_t index, size_t worker) {
    const Work *work = opaque;
    const Level *level = work->level;
    const Kernels *kernels = work->kernels;
    const Scratch *scratch = &work->scratch[worker];
    Rect block = block_of(level, index), wide = grown(block, level->margin);
    for (int axis = 0; axis < AXES; axis++)
        wide.start[axis] += level->rect.start[axis];
    if (level->coarser)
        txc_enlarge(kernels, zoom_of(level), &level->coarser->planes, level->coarser->rect, wide,
                    &scratch->enlarge, &scratch->planes);
    else
        clear_planes(&scratch->planes, wide.size[DOWN]);
    if (level->pattern)
        txc_add_pattern(kernels, level->pattern, wide, &scratch->shaping.responses,
                        &scratch->planes);
    if (has_noise(level)) {
        Planes band = txc_draw_band(kernels, &level->band, level->torus, wide, &scratch->band);
        txc_add_band(kernels, level->shaping, &band, wide.size, &scratch->shaping,
                     &scratch->planes);
    }
    Planes done = txc_shape(kernels, level->shaping, wide.size, &scratch->shaping, scratch->planes);
    if (level->planes.values) {
        Planes place = planes_from(&level->planes, block.start[DOWN], block.start[ACROSS]);
        copy_planes(&done, block.size, &place);
    } else {
        txc_write_pixels(kernels, work->image, &done, block, work->surfaces);
    }
}

// Works out, from the finest level up, which rectangle of each is needed.
static void lay_out(File *file, const txc_request *request, bool has_threads, int count,
                    Level *levels) {
    levels[0].rect = (Rect){{request->y, request->x}, {(int)request->height, (int)request->width}};
    if (request->view == TXC_TILE)
        memcpy(levels[0].torus, levels[0].rect.size, sizeof levels[0].torus);
    for (int n = 0; n < count; n++) {
        Level *level = &levels[n];
        level->shaping = &file->shapings[n];
        level->margin = txc_shaping_margin(level->shaping);
        for (int axis = 0; axis < AXES; axis++)
            level->blocks[axis] = (level->rect.size[axis] + LARGEST_BLOCK - 1) / LARGEST_BLOCK;
        if (level->rect.size[DOWN] >= LARGEST_BLOCK / 2 && level->blocks[DOWN] < 2 && has_threads)
            level->blocks[DOWN] = 2;
        if (n + 1 == count)
            break;
        level->coarser = level + 1;
        level[1].rect = txc_rect_to_enlarge(zoom_of(level), grown(level->rect, level->margin));
        for (int axis = 0; axis < AXES; axis++)
            level[1].torus[axis] = (level->torus[axis] + 1) / 2;
    }
    if (file->pattern.count) {
        Level *level = &levels[file->pattern.level];
        if (request->view == TXC_TILE)
            txc_fit_pattern(&file->pattern, level->torus);
        level->pattern = &file->pattern;
    }
}

static size_t block_count(const Level *level) {
    return (size_t)level->blocks[DOWN] * (size_t)level->blocks[ACROSS];
}

static Scratch *allocate_scratch(Session *session, const Level *levels, int count, int planes) {
    int size[AXES] = {0};
    size_t jobs = 0;
    for (const Level *level = levels; level < levels + count; level++) {
        jobs = block_count(level) > jobs ? block_count(level) : jobs;
        for (int axis = 0; axis < AXES; axis++) {
            int block = (level->rect.size[axis] + level->blocks[axis] - 1) / level->blocks[axis];
            size[axis] = (int)greatest_of(size[axis], block + 2 * level->margin);
        }
    }
    size_t workers = txc_worker_count(session, jobs);
    Scratch *scratch = txc_allocate(session, workers, sizeof(Scratch));
    for (size_t i = 0; txc_is_ok(session) && i < workers; i++) {
        scratch[i].planes = allocate_planes(session, planes, size[DOWN], size[ACROSS]);
        txc_allocate_band_scratch(session, planes, size, &scratch[i].band);
        txc_allocate_enlarge_scratch(session, size, &scratch[i].enlarge);
        txc_allocate_shaping_scratch(session, size, &scratch[i].shaping);
    }
    return scratch;
}

bool txc_sample(Session *session, File *file, const txc_request *request,
                const txc_surface *surfaces) {
    // A flat picture gets one level, with nothing in it.
    int count = file->models.count ? file->models.count : 1, planes = file->image.plane_count;
    Level *levels = txc_allocate(session, (uint64_t)count, sizeof(Level));
    if (!levels)
        return false;
    lay_out(file, request, txc_worker_count(session, 2) > 1, count, levels);
    for (int n = 0; n < file->models.count; n++) {
        uint64_t key = extend_key(extend_key(request->seed, 0), n);
        txc_prepare_band(session, &file->models.levels[n], n + 1 == count, key, &levels[n].band);
        if (n)
            levels[n].planes = allocate_planes(session, planes, levels[n].rect.size[DOWN],
                                               levels[n].rect.size[ACROSS]);
    }
    Work work = {.kernels = session->kernels, .image = &file->image, .surfaces = surfaces};
    work.scratch = allocate_scratch(session, levels, count, planes);
    for (int n = count - 1; n >= 0; n--) {
        work.level = &levels[n];
        txc_run(session, draw_block, &work, block_count(work.level));
    }
    return txc_is_ok(session);
}
