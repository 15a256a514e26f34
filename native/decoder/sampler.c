// Spec: format.md "Drawing a sample".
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
    const Lines *lines;
    Band band;       // Without planes if the level has no noise.
    int torus[AXES]; // Zeros on the endless plane.
    int margin, blocks[AXES];
    // Where one block spans a whole period, it wraps round in place of a margin. So a thin or tiny
    // tile costs no more than its area.
    bool wraps[AXES];
    Rect rect;     // What is drawn. In a tile that is one period.
    Rect held;     // What the next finer level reads.
    Planes planes; // Over `held`. None at level 0, whose blocks go straight to the surfaces.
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

static bool is_noisy(const Level *level) {
    int64_t side = greatest_of(level->torus[DOWN], level->torus[ACROSS]);
    return side == 0 || side >= SMALLEST_NOISY_TORUS;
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

static Rect with_margin(const Level *level, Rect rect) {
    return grown_by_axis(rect, level->wraps, 0, level->margin);
}

// The scratch memory that a block needs.
static Rect with_room(const Level *level, Rect rect) {
    return grown_by_axis(rect, level->wraps, WIDEST_STEP_MARGIN, level->margin);
}

static Planes draw_rect(const Kernels *kernels, const Level *level, Rect rect,
                        const Scratch *scratch) {
    Rect wide = with_margin(level, rect), room = with_room(level, rect);
    Planes planes = planes_within(&scratch->planes, room, wide);
    if (level->coarser)
        txc_enlarge(kernels, zoom_of(level), &level->coarser->planes, level->coarser->held, wide,
                    &scratch->enlarge, &planes);
    else
        clear_planes(&scratch->planes, room.size[DOWN]);
    if (level->lines)
        txc_add_lines(kernels, level->lines, wide, &scratch->shaping.taps, &planes);
    if (level->band.plane_count) {
        Planes band = txc_draw_band(kernels, &level->band, level->torus, wide, &scratch->band);
        txc_add_band(kernels, level->shaping, &band, wide.size, &scratch->shaping, &planes);
    }
    return txc_shape(kernels, level->shaping, wide.size, level->wraps, &scratch->shaping, planes);
}

static void draw_block(void *opaque, size_t index, size_t worker) {
    const Work *work = opaque;
    const Level *level = work->level;
    Rect block = block_of(level, index), rect = moved(block, level->rect.start);
    Planes done = draw_rect(work->kernels, level, rect, &work->scratch[worker]);
    if (level->planes.values) {
        Planes place = planes_within(&level->planes, level->held, rect);
        copy_planes(&done, block.size, &place);
    } else {
        txc_write_pixels(work->kernels, work->image, &done, block, work->surfaces);
    }
}

static void cut_into_blocks(Level *level, bool has_threads) {
    for (int axis = 0; axis < AXES; axis++)
        level->blocks[axis] = (level->rect.size[axis] + LARGEST_BLOCK - 1) / LARGEST_BLOCK;
    if (level->rect.size[DOWN] >= LARGEST_BLOCK / 2 && level->blocks[DOWN] < 2 && has_threads)
        level->blocks[DOWN] = 2;
    for (int axis = 0; axis < AXES; axis++)
        level->wraps[axis] = level->torus[axis] && level->blocks[axis] == 1;
}

static void place_coarser(Level *level, Level *coarser) {
    Zoom zoom = zoom_of(level);
    level->coarser = coarser;
    coarser->rect = coarser->held = txc_rect_to_enlarge(zoom, with_margin(level, level->rect));
    if (level->torus[DOWN]) {
        memcpy(coarser->torus, zoom.coarse, sizeof coarser->torus);
        coarser->rect = (Rect){.size = {zoom.coarse[DOWN], zoom.coarse[ACROSS]}};
    }
}

// Works out, from the finest level up, which rectangle of each is needed.
static void lay_out(File *file, const txc_request *request, bool has_threads, int count,
                    Level *levels) {
    levels[0].rect = (Rect){{request->y, request->x}, {(int)request->height, (int)request->width}};
    if (request->view == TXC_TILE)
        memcpy(levels[0].torus, levels[0].rect.size, sizeof levels[0].torus);
    for (int n = 0; n < count; n++) {
        levels[n].shaping = &file->shapings[n];
        levels[n].margin = txc_shaping_margin(levels[n].shaping);
        cut_into_blocks(&levels[n], has_threads);
        if (n + 1 < count)
            place_coarser(&levels[n], &levels[n + 1]);
    }
    if (file->lines.count) {
        Level *level = &levels[file->lines.level];
        if (request->view == TXC_TILE)
            txc_fit_lines(&file->lines, level->torus);
        level->lines = &file->lines;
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
        // The last block is never smaller than another.
        Rect room = with_room(level, block_of(level, block_count(level) - 1));
        for (int axis = 0; axis < AXES; axis++)
            size[axis] = (int)greatest_of(size[axis], room.size[axis]);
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
        if (is_noisy(&levels[n]))
            txc_prepare_band(session, &file->models.levels[n], n + 1 == count, key,
                             &levels[n].band);
        if (n)
            levels[n].planes = allocate_planes(session, planes, levels[n].held.size[DOWN],
                                               levels[n].held.size[ACROSS]);
    }
    Work work = {.kernels = session->kernels, .image = &file->image, .surfaces = surfaces};
    work.scratch = allocate_scratch(session, levels, count, planes);
    for (int n = count - 1; n >= 0; n--) {
        work.level = &levels[n];
        if (txc_run(session, draw_block, &work, block_count(work.level)) && n)
            wrap_planes(&levels[n].planes, levels[n].held, levels[n].rect);
    }
    return txc_is_ok(session);
}
