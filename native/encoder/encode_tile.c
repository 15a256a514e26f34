// Lets the Python package call the tile writer. It is not a public interface.
#include "../decoder/container_file.h"
#include "tile_writer.h"

static void load_wrapped(const Planes *picture, const int size[AXES], Rect rect,
                         const Planes *out) {
    for (int k = 0; k < out->count; k++)
        for (int y = 0; y < rect.size[DOWN]; y++) {
            const float *row = row_of(picture, k, modulo(rect.start[DOWN] + y, size[DOWN]));
            for (int64_t x = 0, run; x < rect.size[ACROSS]; x += run) {
                int64_t column = modulo(rect.start[ACROSS] + x, size[ACROSS]);
                run = min_of(rect.size[ACROSS] - x, size[ACROSS] - column);
                memcpy(row_of(out, k, y) + x, row + column, (size_t)run * sizeof(float));
            }
        }
}

static void encode(Session *session, const Detail *detail, const LogVariances *spectra,
                   float *values, TileJob *job) {
    const Layer *layer = &detail->layers[job->layer];
    Transform transform;
    LayerSetup setup = {
        .layer = layer, .tables = txc_make_tables(session), .transform = &transform};
    Tile tile;
    txc_prepare_transform(session, detail, true, &transform);
    txc_prepare_spectrum(session, detail, layer, spectra, &setup.spectrum);
    txc_allocate_tile(session, detail, &tile);
    int radius = 2 * layer->border_overlap;
    Planes planes = allocate_planes(session, layer->plane_count, tile.room[DOWN] + radius,
                                    tile.room[ACROSS] + radius);
    if (!planes.values)
        return;
    Rect rect = txc_tile_rect(detail, job->tile),
         wide = txc_with_whole_borders(detail, layer->border_overlap, rect);
    Planes picture = {values, layer->plane_count, detail->size[ACROSS],
                      (ptrdiff_t)detail->size[DOWN] * detail->size[ACROSS]};
    load_wrapped(&picture, detail->size, wide, &planes);
    txc_lap_borders(&transform, detail, layer, wide, &planes, tile.scratch);
    txc_begin_tile(&tile, &setup, rect.size, planes_within(&planes, wide, rect));
    txc_write_tile(session, &tile, job);
}

// Encodes the layer and tile that `job` names. `data` is the file so far, which needs no tiles.
// `values` are the layer's planes, whole.
TXC_API txc_status txc_encode_tile(const uint8_t *data, size_t size, const LogVariances *spectra,
                                   float *values, TileJob *job) {
    Session session = txc_begin(NULL);
    File *file = txc_read_file(&session, (Bytes){data, size});
    if (file)
        encode(&session, file->detail, spectra, values, job);
    return txc_end(&session);
}
