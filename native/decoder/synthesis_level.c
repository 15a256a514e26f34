// Makes a level piece by piece: it enlarges the coarser level, adds lines and noise, and runs the
// shaping.
// Spec: spec/README.md "Synthesising a sample"; spec/pictures.md "Synthesised levels".
#include "synthesis_level.h"

#include "core_hash.h"
#include "synthesis_activity.h"

// A level is cut into pieces of at most this many pixels a side. Each is synthesised apart, with
// the margin that it needs, and stays in the cache.
enum { MAX_PIECE_SIDE = 352 };
// Enlarging and activity need fewer than this many pixels beyond half of a rectangle's size.
enum { COARSER_SLACK = 16 };

static const Shaping NO_SHAPING;

typedef struct {
    const Kernels *kernels;
    const Image *image;
    const txc_surface *surfaces;
    const Level *level;
    LevelScratch *scratch;
} Work;

// Returns a piece's position within the level's rectangle.
static Rect piece_of(const Level *level, size_t index) {
    size_t across = (size_t)level->pieces[ACROSS];
    int64_t place[AXES] = {(int64_t)(index / across), (int64_t)(index % across)};
    Rect piece;
    for (int axis = 0; axis < AXES; axis++) {
        int64_t size = level->rect.size[axis], count = level->pieces[axis];
        piece.start[axis] = place[axis] * size / count;
        piece.size[axis] = (int)((place[axis] + 1) * size / count - piece.start[axis]);
    }
    return piece;
}

static Rect with_margin(const Level *level, Rect rect) {
    return grown_by_axis(rect, level->wraps, 0, level->margin);
}

// Returns the rectangle of scratch memory that a piece needs.
static Rect with_room(const Level *level, Rect rect) {
    return grown_by_axis(rect, level->wraps, MAX_STEP_MARGIN, level->margin);
}

void txc_plan_level(const Session *session, const Shaping *shaping, bool is_period, Level *level) {
    level->shaping = shaping ? shaping : &NO_SHAPING;
    level->margin = txc_shaping_margin(level->shaping);
    for (int axis = 0; axis < AXES; axis++)
        level->pieces[axis] = (level->rect.size[axis] + MAX_PIECE_SIDE - 1) / MAX_PIECE_SIDE;
    bool has_threads = txc_worker_count(session, 2) > 1;
    if (level->rect.size[DOWN] >= MAX_PIECE_SIDE / 2 && level->pieces[DOWN] < 2 && has_threads)
        level->pieces[DOWN] = 2;
    for (int axis = 0; axis < AXES; axis++)
        level->wraps[axis] =
            is_period && level->pieces[axis] == 1 && level->rect.size[axis] == level->torus[axis];
}

Rect txc_coarser_rect(const Level *level) {
    return grown(txc_rect_to_enlarge(level->zoom, with_margin(level, level->rect)),
                 level->shaping->follows_activity ? ACTIVITY_MARGIN : 0);
}

bool txc_prepare_noise(Session *session, const File *file, uint64_t seed, int number,
                       Level *level) {
    bool is_coarsest = !file->detail && number + 1 == file->models.count;
    return txc_prepare_band(session, &file->models.levels[number], is_coarsest,
                            extend_key(extend_key(seed, 0), number), &level->band);
}

static void follow_activity(const Kernels *kernels, const Level *level, Rect rect,
                            const LevelScratch *scratch, const Planes *band) {
    const Planes *factors = &scratch->shaping.change;
    Rect needed = txc_rect_to_enlarge(level->zoom, rect), read = grown(needed, ACTIVITY_MARGIN);
    Planes coarse = planes_within(&level->coarser->planes, level->coarser->held, read);
    txc_find_activity(kernels, level->shaping, &coarse, read.size, scratch->shaping.taps.values,
                      &scratch->activity);
    txc_enlarge(kernels, level->zoom, &scratch->activity, needed, rect, &scratch->enlarge, factors);
    for (int k = 0; k < band->count; k++)
        for (int y = 0; y < rect.size[DOWN]; y++)
            kernels->add_windowed(row_of(band, k, y), row_of(factors, 0, y), 1, rect.size[ACROSS],
                                  row_of(band, k, y));
}

Planes txc_synthesise_rect(const Kernels *kernels, const Level *level, Rect rect,
                           const LevelScratch *scratch) {
    Rect wide = with_margin(level, rect), room = with_room(level, rect);
    Planes planes = planes_within(&scratch->planes, room, wide);
    if (level->coarser)
        txc_enlarge(kernels, level->zoom, &level->coarser->planes, level->coarser->held, wide,
                    &scratch->enlarge, &planes);
    else
        clear_planes(&scratch->planes, room.size[DOWN]);
    if (level->lines && !level->lines->are_moved)
        txc_add_lines(kernels, level->lines, wide, &scratch->shaping.taps, &planes);
    if (level->band.plane_count) {
        Planes band =
            txc_synthesise_band(kernels, &level->band, level->torus, wide, &scratch->band);
        if (level->shaping->follows_activity)
            follow_activity(kernels, level, wide, scratch, &band);
        txc_add_band(kernels, level->shaping, &band, wide.size, &scratch->shaping, &planes);
    }
    planes = txc_shape(kernels, level->shaping, wide.size, level->wraps, &scratch->shaping, planes);
    if (level->lines && level->lines->are_moved)
        txc_add_lines(kernels, level->lines, rect, &scratch->shaping.taps, &planes);
    return planes;
}

static void synthesise_piece(void *opaque, size_t index, size_t worker) {
    const Work *work = opaque;
    const Level *level = work->level;
    Rect piece = piece_of(level, index), rect = moved(piece, level->rect.start);
    Planes done = txc_synthesise_rect(work->kernels, level, rect, &work->scratch[worker]);
    if (level->planes.values) {
        Planes place = planes_within(&level->planes, level->held, rect);
        copy_planes(&done, piece.size, &place);
    } else {
        txc_write_pixels(work->kernels, work->image, &done, piece, work->surfaces);
    }
}

static size_t piece_count(const Level *level) {
    return (size_t)level->pieces[DOWN] * (size_t)level->pieces[ACROSS];
}

LevelScratch *txc_allocate_level_scratch(Session *session, size_t workers, int plane_count,
                                         int extra, const int size[AXES]) {
    LevelScratch *scratch = txc_allocate(session, workers, sizeof(LevelScratch));
    for (size_t i = 0; txc_is_ok(session) && i < workers; i++) {
        scratch[i].planes = allocate_planes(session, plane_count + extra, size[DOWN], size[ACROSS]);
        scratch[i].planes.count = plane_count;
        scratch[i].activity = allocate_planes(session, 1, size[DOWN] / 2 + COARSER_SLACK,
                                              size[ACROSS] / 2 + COARSER_SLACK);
        txc_allocate_band_scratch(session, plane_count, size, &scratch[i].band);
        txc_allocate_enlarge_scratch(session, size, &scratch[i].enlarge);
        txc_allocate_shaping_scratch(session, size, false, &scratch[i].shaping);
    }
    return scratch;
}

bool txc_synthesise_levels(Session *session, const Image *image, Level *levels, int count,
                           const txc_surface *surfaces) {
    int size[AXES] = {0};
    size_t jobs = 0;
    for (Level *level = levels; level < levels + count; level++) {
        jobs = piece_count(level) > jobs ? piece_count(level) : jobs;
        // The last piece is never smaller than another.
        Rect room = with_room(level, piece_of(level, piece_count(level) - 1));
        for (int axis = 0; axis < AXES; axis++)
            size[axis] = (int)max_of(size[axis], room.size[axis]);
        if (level > levels || !surfaces)
            level->planes = allocate_planes(session, image->plane_count, level->held.size[DOWN],
                                            level->held.size[ACROSS]);
    }
    Work work = {.kernels = session->kernels, .image = image, .surfaces = surfaces};
    work.scratch = txc_allocate_level_scratch(session, txc_worker_count(session, jobs),
                                              image->plane_count, 0, size);
    for (int n = count - 1; n >= 0; n--) {
        work.level = &levels[n];
        if (txc_run(session, synthesise_piece, &work, piece_count(work.level)) &&
            levels[n].planes.values)
            wrap_planes(&levels[n].planes, levels[n].held, levels[n].rect);
    }
    return txc_is_ok(session);
}
