// Decodes the tiles that a window needs and finishes their interiors, and then finishes their
// borders.
// Spec: spec/pictures.md "Lapping", "Finishing".
#include "picture_decoder.h"

#include "core_hash.h"
#include "lossless_reader.h"
#include "picture_borders.h"
#include "picture_finish.h"
#include "picture_inverse.h"
#include "picture_tile_reader.h"

// Sets a picture's grain apart from the noise of levels, whose key is 0.
enum { GRAIN_KEY = 1 };

typedef struct {
    Session errors;
    Planes planes;
    Tile tile;
    Contexts contexts;
    PixelModel *pixel_model;
    ShapingScratch shaping;
} Worker;

typedef struct {
    const Kernels *kernels;
    const Image *image;
    const Detail *detail;
    const Shaping *shaping;
    Sink sink;
    Rect window;
    Grain grain;
    int plane_count, pixel_layer_count, margin, overlap, tile_count, *tiles;
    Transform transform;
    LayerSetup setup[MAX_PLANES];
    TileBorder **borders; // By tile. NULL for a tile that the window does not need.
    Worker *workers;
} Work;

static Planes planes_of_layer(const Planes *planes, const Layer *layer) {
    return some_planes(planes, layer->first_plane, layer->plane_count);
}

// Finishes `rect` and hands it to the sink. `planes` cover it and the margin round it.
static void deliver(const Work *work, const Worker *worker, Rect rect, Planes planes) {
    Planes done = txc_finish(work->kernels, work->detail, work->shaping,
                             grown(rect, work->margin).size, &worker->shaping, planes);
    work->sink.take(work->sink.context, &done, relative_to(rect, work->window));
}

static void decode_tile(void *opaque, size_t job, size_t worker_index) {
    const Work *work = opaque;
    const Detail *detail = work->detail;
    Worker *worker = &work->workers[worker_index];
    int index = work->tiles[job];
    Rect rect = txc_tile_rect(detail, index);
    const Bytes *streams = detail->streams + index * detail->streams_per_tile;
    Planes exact = some_planes(&worker->planes, work->image->plane_count,
                               work->plane_count - work->image->plane_count);
    clear_planes(&exact, txc_tile_room(detail, DOWN));
    for (int i = 0; i < detail->layer_count && txc_is_ok(&worker->errors); i++) {
        Grain grain = {work->grain.grain_strength,
                       extend_key(extend_key(work->grain.key, index), i)};
        txc_begin_tile(&worker->tile, &work->setup[i], rect.size,
                       planes_of_layer(&worker->planes, &detail->layers[i]));
        txc_read_tile(&worker->errors, streams[i], grain, &worker->tile, &worker->contexts);
    }
    for (int i = 0; i < work->pixel_layer_count && txc_is_ok(&worker->errors); i++)
        txc_read_pixels(&worker->errors, streams[detail->layer_count + i],
                        &work->image->pixel_layers[i], rect.size, worker->pixel_model,
                        &worker->planes);
    txc_keep_border(&worker->planes, work->borders[index]);
    Rect middle = common_part(grown(rect, -work->overlap - work->margin), work->window);
    if (!is_empty(middle) && txc_is_ok(&worker->errors))
        deliver(work, worker, middle,
                planes_within(&worker->planes, rect, grown(middle, work->margin)));
}

static void finish_strip(const Work *work, const Worker *worker, Rect strip) {
    const Detail *detail = work->detail;
    Rect wide = grown(strip, work->margin),
         known = txc_with_whole_borders(detail, work->overlap, wide);
    Rect all = covering(wide, known);
    Planes loaded = planes_within(&worker->planes, all, known);
    txc_load_borders(detail, work->borders, known, &loaded);
    for (const Layer *layer = detail->layers; layer < detail->layers + detail->layer_count;
         layer++) {
        Planes layer_planes = planes_of_layer(&loaded, layer);
        txc_lap_borders(&work->transform, detail, layer, known, &layer_planes,
                        worker->tile.scratch);
    }
    extend_planes(&worker->planes, all, known);
    deliver(work, worker, strip, planes_within(&worker->planes, all, wide));
}

static void finish_border(void *opaque, size_t job, size_t worker) {
    const Work *work = opaque;
    Rect tile = txc_tile_rect(work->detail, work->tiles[job]), strips[BORDER_SIDES];
    txc_border_rects(tile.size, work->overlap + work->margin, strips);
    for (int side = 0; side < BORDER_SIDES; side++) {
        Rect strip = common_part(moved(strips[side], tile.start), work->window);
        if (!is_empty(strip))
            finish_strip(work, &work->workers[worker], strip);
    }
}

// Returns whether a tile, or a wrapped copy of it, meets `needed`.
static bool is_needed(const Detail *detail, Rect tile, Rect needed) {
    for (int axis = 0; axis < AXES; axis++) {
        int64_t ahead = modulo(tile.start[axis] - needed.start[axis], detail->size[axis]);
        if (ahead >= needed.size[axis] && ahead + tile.size[axis] <= detail->size[axis])
            return false;
    }
    return true;
}

static void choose_tiles(Session *session, Rect needed, Work *work) {
    const Detail *detail = work->detail;
    int count = detail->tiles[DOWN] * detail->tiles[ACROSS];
    work->tiles = txc_allocate(session, (uint64_t)count, sizeof(int));
    work->borders = txc_allocate(session, (uint64_t)count, sizeof(TileBorder *));
    for (int tile = 0; tile < count && txc_is_ok(session); tile++)
        if (is_needed(detail, txc_tile_rect(detail, tile), needed) &&
            (work->borders[tile] = txc_allocate(session, 1, sizeof(TileBorder))))
            work->tiles[work->tile_count++] = tile;
}

// Lays the tiles' borders out in `values`, which may be NULL. Returns how many values they take.
static uint64_t lay_out_borders(const Work *work, float *values) {
    uint64_t count = 0;
    for (const int *tile = work->tiles; tile < work->tiles + work->tile_count; tile++)
        count += txc_lay_out_border(work->plane_count, txc_tile_rect(work->detail, *tile).size,
                                    work->overlap + 2 * work->margin,
                                    values ? values + count : NULL, work->borders[*tile]);
    return count;
}

static void prepare_borders(Session *session, BorderExchange *exchange, Work *work) {
    Rect around =
        txc_with_whole_borders(work->detail, work->overlap, grown(work->window, work->margin));
    choose_tiles(session, exchange->stage == INTERIORS_ONLY ? work->window : around, work);
    if (!txc_is_ok(session))
        return;
    uint64_t count = lay_out_borders(work, NULL);
    if (exchange->stage != BORDERS_ONLY)
        exchange->borders = txc_allocate(session, exchange->value_count = count, sizeof(float));
    else if (exchange->value_count != count)
        txc_fail(session, TXC_BAD_ARGUMENT, "tile borders");
    if (txc_is_ok(session))
        lay_out_borders(work, exchange->borders);
}

static void allocate_worker(Session *session, const Work *work, Worker *worker) {
    if (work->detail->layer_count)
        txc_allocate_tile(session, work->detail, &worker->tile);
    if (work->pixel_layer_count)
        worker->pixel_model =
            txc_allocate_pixel_model(session, txc_tile_rect(work->detail, 0).size);
    int size[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        int room = txc_tile_room(work->detail, axis);
        size[axis] = room + 2 * (work->margin + 2 * txc_overlap_within(work->overlap, room));
    }
    worker->planes = allocate_planes(session, work->plane_count, size[DOWN], size[ACROSS]);
    size[DOWN] = txc_shaping_margin(work->shaping) ? size[DOWN] : 0;
    txc_allocate_shaping_scratch(session, size, work->shaping->has_wide_banks, &worker->shaping);
}

static void prepare_layers(Session *session, const File *file, Work *work) {
    const Detail *detail = work->detail;
    const Tables *tables = txc_make_tables(session);
    txc_prepare_transform(session, detail, false, &work->transform);
    txc_plan_inverses(session, &work->transform);
    for (int i = 0; i < detail->layer_count; i++) {
        work->setup[i] = (LayerSetup){
            .layer = &detail->layers[i], .tables = tables, .transform = &work->transform};
        txc_prepare_spectrum(session, detail, &detail->layers[i], file->given_spectra,
                             &work->setup[i].spectrum);
        work->overlap = (int)max_of(work->overlap, detail->layers[i].border_overlap);
    }
}

bool txc_decode_picture_stage(Session *session, const File *file, const txc_request *request,
                              Rect window, Sink sink, BorderExchange *exchange) {
    const Detail *detail = file->detail;
    Work work = {.kernels = session->kernels,
                 .detail = detail,
                 .shaping = &file->shapings[file->models.count],
                 .sink = sink,
                 .image = &file->image,
                 .window = window,
                 .plane_count = file->image.plane_count};
    // Pixel layers belong to level 0.
    if (!file->models.count) {
        work.pixel_layer_count = file->image.pixel_layer_count;
        work.plane_count += file->image.pixel_plane_count;
    }
    work.grain.grain_strength = request->overrides_grain
                                    ? request->grain
                                    : (float)detail->grain_strength / GRAIN_STRENGTH_ONE;
    work.grain.key = extend_key(request->seed, GRAIN_KEY);
    work.margin = txc_finish_margin(detail, work.shaping);
    if (detail->layer_count)
        prepare_layers(session, file, &work);
    prepare_borders(session, exchange, &work);
    size_t workers = txc_worker_count(session, (size_t)work.tile_count);
    work.workers = txc_allocate(session, workers, sizeof(Worker));
    for (size_t i = 0; i < workers && txc_is_ok(session); i++)
        allocate_worker(session, &work, &work.workers[i]);
    if (exchange->stage != BORDERS_ONLY)
        txc_run(session, decode_tile, &work, (size_t)work.tile_count);
    for (size_t i = 0; i < workers && txc_is_ok(session); i++)
        txc_take_error(session, &work.workers[i].errors);
    if (exchange->stage != INTERIORS_ONLY)
        txc_run(session, finish_border, &work, (size_t)work.tile_count);
    return txc_is_ok(session);
}

bool txc_decode_picture(Session *session, const File *file, const txc_request *request, Rect window,
                        Sink sink) {
    return txc_decode_picture_stage(session, file, request, window, sink, &(BorderExchange){0});
}
