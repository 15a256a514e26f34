// Decodes the coded level of such a picture, and synthesises the finer levels on top of it.
// Spec: spec/pictures.md "Synthesised levels".
#include "picture_levels.h"

#include "lossless_reader.h"
#include "picture_decoder.h"
#include "synthesis_level.h"

static void copy_to_planes(const void *context, const Planes *planes, Rect place) {
    Planes out = planes_from(context, place.start[DOWN], place.start[ACROSS]);
    copy_planes(planes, place.size, &out);
}

// Fills the planes of the coded level, whose `held` is known.
static bool decode_coded(Session *session, const File *file, const txc_request *request,
                         Level *level) {
    Extent extent = extent_at(txc_extent_of(file), file->models.count);
    Rect made = part_to_make(extent, level->held), pieces[MAX_PIECES];
    Rect held = level->held = covering(level->held, made), extended = made;
    level->planes =
        allocate_planes(session, file->image.plane_count, held.size[DOWN], held.size[ACROSS]);
    for (int i = 0, count = cut_at_edges(extent, made, pieces); i < count && txc_is_ok(session);
         i++) {
        Planes out = planes_within(&level->planes, held, pieces[i]);
        txc_decode_picture(session, file, request, place_within(extent, pieces[i]),
                           (Sink){copy_to_planes, &out});
    }
    if (!txc_is_ok(session))
        return false;
    for (int axis = 0; axis < AXES; axis++)
        if (!extent.wraps[axis]) {
            extended.start[axis] = held.start[axis];
            extended.size[axis] = held.size[axis];
        }
    Planes part = planes_within(&level->planes, held, extended);
    extend_planes(&part, extended, made);
    wrap_planes(&level->planes, held, extended);
    return true;
}

static void plan_level(const Session *session, File *file, int number, bool is_synthesised,
                       Level *level) {
    Extent fine = extent_at(txc_extent_of(file), number), coarse = extent_at(fine, 1);
    for (int axis = 0; axis < AXES; axis++) {
        level->torus[axis] = fine.wraps[axis] ? fine.size[axis] : 0;
        level->zoom.fine[axis] = fine.size[axis];
        level->zoom.coarse[axis] = coarse.size[axis];
    }
    if (file->lines.count && file->lines.level == number) {
        txc_fit_lines(&file->lines, fine.size);
        level->lines = &file->lines;
    }
    txc_plan_level(session, is_synthesised ? &file->shapings[number] : NULL, false, level);
    Level *coarser = level + 1;
    level->coarser = coarser;
    coarser->rect = coarser->held = txc_coarser_rect(level);
}

static void prepare_noise(Session *session, const File *file, const txc_request *request,
                          int number, Level *level) {
    Band *band = &level->band;
    float grain_strength = request->overrides_grain ? request->grain : 1;
    if (grain_strength > 0 && txc_prepare_noise(session, file, request->seed, number, level))
        for (int k = 0; k < band->plane_count; k++)
            for (int bin = 0; bin < band->period[DOWN] * band->period[ACROSS]; bin++)
                band->amplitudes[k][bin] *= grain_strength;
}

// Holds what the jobs share when level 0 is synthesised in the tiles of the pixel layers.
typedef struct {
    const Kernels *kernels;
    const File *file;
    const Level *level;
    const txc_surface *surfaces;
    Rect tiles; // In whole tiles.
    LevelScratch *scratch;
    PixelModel **models;
    Session *errors;
} Work;

static void synthesise_tile(void *opaque, size_t job, size_t worker) {
    const Work *work = opaque;
    const Image *image = &work->file->image;
    const Level *level = work->level;
    int64_t across = work->tiles.size[ACROSS];
    int index = (int)((work->tiles.start[DOWN] + (int64_t)job / across) *
                          tiles_along(level->zoom.fine[ACROSS]) +
                      work->tiles.start[ACROSS] + (int64_t)job % across);
    Rect tile = txc_tile_within(level->zoom.fine, index), part = common_part(tile, level->rect);
    LevelScratch scratch = work->scratch[worker];
    Planes all = planes_from(&scratch.planes, level->margin, level->margin);
    Planes exact = some_planes(&scratch.planes, image->plane_count, image->pixel_plane_count);
    clear_planes(&exact, tile.size[DOWN] + level->margin);
    const Bytes *streams = work->file->detail->pixel_streams + index * image->pixel_layer_count;
    for (int i = 0; i < image->pixel_layer_count && txc_is_ok(&work->errors[worker]); i++)
        txc_read_pixels(&work->errors[worker], streams[i], &image->pixel_layers[i], tile.size,
                        work->models[worker], &all);
    scratch.planes = planes_within(&scratch.planes, tile, part);
    Planes done = txc_synthesise_rect(work->kernels, level, part, &scratch);
    if (txc_is_ok(&work->errors[worker]))
        txc_write_pixels(work->kernels, image, &done, relative_to(part, level->rect),
                         work->surfaces);
}

static bool synthesise_tiles(Session *session, const File *file, const Level *level,
                             const txc_surface *surfaces) {
    Work work = {.kernels = session->kernels, .file = file, .level = level, .surfaces = surfaces};
    for (int axis = 0; axis < AXES; axis++) {
        work.tiles.start[axis] = level->rect.start[axis] / TILE_SIDE;
        work.tiles.size[axis] =
            tiles_along((int)end_of(level->rect, axis)) - (int)work.tiles.start[axis];
    }
    size_t jobs = (size_t)(work.tiles.size[DOWN] * work.tiles.size[ACROSS]);
    size_t workers = txc_worker_count(session, jobs);
    Rect largest = txc_tile_within(level->zoom.fine, 0);
    work.scratch = txc_allocate_level_scratch(session, workers, file->image.plane_count,
                                              file->image.pixel_plane_count,
                                              grown(largest, level->margin).size);
    work.models = txc_allocate(session, workers, sizeof(PixelModel *));
    work.errors = txc_allocate(session, workers, sizeof(Session));
    for (size_t i = 0; i < workers && txc_is_ok(session); i++)
        work.models[i] = txc_allocate_pixel_model(session, largest.size);
    txc_run(session, synthesise_tile, &work, jobs);
    for (size_t i = 0; i < workers && txc_is_ok(session); i++)
        txc_take_error(session, &work.errors[i]);
    return txc_is_ok(session);
}

bool txc_decode_synthesised_picture(Session *session, File *file, const txc_request *request,
                                    int first, int first_synthesised, Rect rect,
                                    const txc_surface *surfaces) {
    int coded = file->models.count;
    Level *levels = txc_allocate(session, (uint64_t)coded + 1, sizeof(Level));
    if (!levels)
        return false;
    levels[first].rect = rect;
    for (int n = first; n < coded; n++) {
        plan_level(session, file, n, n >= first_synthesised, &levels[n]);
        if (n >= first_synthesised)
            prepare_noise(session, file, request, n, &levels[n]);
    }
    if (!decode_coded(session, file, request, &levels[coded]))
        return false;
    if (!file->image.pixel_layer_count)
        return txc_synthesise_levels(session, &file->image, levels + first, coded - first,
                                     surfaces);
    return txc_synthesise_levels(session, &file->image, levels + 1, coded - 1, NULL) &&
           synthesise_tiles(session, file, levels, surfaces);
}
