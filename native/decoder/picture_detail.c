// Reads the layers, the pixel layers and the list of streams of a picture.
// Spec: spec/pictures.md "The detail section", "Bounds".
#include "picture_detail.h"

#include "container_fields.h"
#include "core_numbers.h"
#include "lossless_values.h"

enum {
    STEP_BITS = 13,      // Raw bits of a layer's step.
    FINEST_STEP = -1024, // In 256ths of an octave: a sixteenth of a code value.
    OFFSET_UNIT = 16,    // In 256ths of an octave, for a plane's offset from that step.
    MAX_OFFSET = 64,     // In those units, either way.
    MAX_TILT = 16,       // In 16ths of an octave of step for each octave of frequency.
    MAX_OVERLAP_LOG = 7, // 128 pixels, between blocks.
    MAX_BORDER_LOG = 6,  // 64 pixels, between tiles.
    MAX_GRAIN_GAIN = 64, // Quarter octaves either way.
};
// Pixels, of a coded level below synthesised ones.
enum { MIN_CODED_SIDE = 8 };
enum {
    TAP_ONE = 256,    // The stored tap that stands for 1.
    MAX_TAP = 2047,   // Stored units either way.
    MAX_LIMIT = 64,   // Of an edge filter's clipping, in half octaves either way.
    MAX_WEIGHT = 255, // Of a lossless predictor, in 64ths either way.
};

typedef struct {
    Fields fields;
    Field count, overlap, steps, gain, source, radius, guide_tap, limit, tap, channel, weight;
} Reader;

// Reads an overlap in pixels. It is stored as 0 for none, and as n for 2^n.
static int read_overlap(Reader *reader, int longest_log) {
    int logarithm = txc_read_unsigned(&reader->fields, &reader->overlap, 0, longest_log);
    return logarithm ? 1 << logarithm : 0;
}

static float read_tap(Reader *reader, Field *field) {
    return (float)txc_read_signed(&reader->fields, field, MAX_TAP) / TAP_ONE;
}

static void read_guides(Reader *reader, int earlier_planes, LayerPlane *plane) {
    Fields *fields = &reader->fields;
    plane->guide_count =
        earlier_planes ? txc_read_unsigned(fields, &reader->count, 0, MAX_GUIDES) : 0;
    for (Guide *guide = plane->guides; guide < plane->guides + plane->guide_count; guide++) {
        guide->source = txc_read_unsigned(fields, &reader->source, 0, earlier_planes - 1);
        guide->radius = txc_read_unsigned(fields, &reader->radius, 0, MAX_GUIDE_RADIUS);
        for (int i = 0; i < (2 * guide->radius + 1) * (2 * guide->radius + 1); i++)
            guide->taps[i] = read_tap(reader, &reader->guide_tap);
    }
}

static void read_filters(Reader *reader, LayerPlane *plane) {
    plane->filter_count = txc_read_unsigned(&reader->fields, &reader->count, 0, MAX_EDGE_FILTERS);
    for (EdgeFilter *filter = plane->filters; filter < plane->filters + plane->filter_count;
         filter++) {
        filter->limit =
            (float)half_octaves(txc_read_signed(&reader->fields, &reader->limit, MAX_LIMIT));
        for (int i = 0; i < EDGE_PAIRS; i++) {
            filter->plain[i] = read_tap(reader, &reader->tap);
            filter->clipped[i] = read_tap(reader, &reader->tap);
        }
    }
}

static void read_layer(Reader *reader, bool has_grain, Layer *layer) {
    Fields *fields = &reader->fields;
    layer->step = FINEST_STEP + (int)txc_read_bits(fields, STEP_BITS);
    layer->tilt = txc_read_signed(fields, &reader->steps, MAX_TILT);
    layer->overlap = read_overlap(reader, MAX_OVERLAP_LOG);
    layer->border_overlap = read_overlap(reader, MAX_BORDER_LOG);
    layer->lapping_varies = txc_read_bits(fields, 1);
    layer->slopes_vary = txc_read_bits(fields, 1);
    layer->step_varies = txc_read_bits(fields, 1);
    layer->grain_varies = txc_read_bits(fields, 1);
    for (int k = 0; k < layer->plane_count; k++) {
        LayerPlane *plane = &layer->planes[k];
        plane->step_offset =
            k ? OFFSET_UNIT * txc_read_signed(fields, &reader->steps, MAX_OFFSET) : 0;
        for (int band = 0, gain = 0; has_grain && band < GRAIN_BANDS; band++)
            plane->grain_gains[band] = gain =
                txc_read_change(fields, &reader->gain, gain, MAX_GRAIN_GAIN);
        read_guides(reader, layer->first_plane, plane);
        read_filters(reader, plane);
    }
}

static void read_plateaus(Reader *reader, int depth, PixelLayer *layer) {
    for (int n = 0; n < layer->plateau_count; n++)
        for (int c = 0; c < layer->target_count; c++)
            layer->plateaus[n][c] = (uint16_t)txc_read_bits(&reader->fields, depth);
    layer->channel_count = 1;
    layer->highs[0] = layer->plateau_count;
}

static void read_predictors(Reader *reader, const Channel *channels, PixelLayer *layer) {
    layer->channel_count = layer->target_count;
    for (int c = 0; c < layer->channel_count; c++) {
        layer->lows[c] = (int)channels[c].low;
        layer->highs[c] = (int)channels[c].high;
        // The last input is a channel's own value, which only later channels can use.
        for (int i = 0; i < (c + 1) * PIXEL_INPUTS - 1; i++)
            layer->weights[c][i / PIXEL_INPUTS][i % PIXEL_INPUTS] =
                txc_read_signed(&reader->fields, &reader->weight, MAX_WEIGHT);
    }
}

// Reads the pixel layers. Each lies within one map, and after the one before it.
static void read_pixel_layers(Reader *reader, Image *image) {
    Fields *fields = &reader->fields;
    int count = txc_read_unsigned(fields, &reader->count, 0, image->channel_count), next = 0;
    image->pixel_layers = txc_allocate(fields->session, (uint64_t)count, sizeof(PixelLayer));
    if (!image->pixel_layers)
        return;
    const txc_map *map = image->header.maps;
    for (int map_end = (int)map->channels;
         image->pixel_layer_count < count && txc_require(fields, next < image->channel_count);) {
        PixelLayer *layer = &image->pixel_layers[image->pixel_layer_count++];
        layer->first_target =
            next + txc_read_unsigned(fields, &reader->channel, 0, image->channel_count - 1 - next);
        while (layer->first_target >= map_end)
            map_end += (int)(++map)->channels;
        layer->target_count =
            1 + txc_read_unsigned(fields, &reader->channel, 0, map_end - layer->first_target - 1);
        next = layer->first_target + layer->target_count;
        layer->plateau_count = txc_read_unsigned(fields, &reader->count, 0, MAX_PLATEAUS);
        if (layer->plateau_count)
            read_plateaus(reader, (int)map->depth, layer);
        else
            read_predictors(reader, image->channels + layer->first_target, layer);
        layer->first_plane = image->plane_count + image->pixel_plane_count;
        image->pixel_plane_count += layer->channel_count;
    }
}

static void read_layers(Session *session, Bytes section, Image *image, Detail *detail) {
    int plane_count = image->plane_count;
    Reader reader = {.fields = txc_open_fields(session, section, "the detail section")};
    for (int axis = 0; axis < AXES; axis++)
        detail->wraps[axis] = txc_read_bits(&reader.fields, 1);
    detail->grain_strength =
        txc_read_unsigned(&reader.fields, &reader.count, 0, GRAIN_STRENGTH_ONE);
    for (int first = 0; first < plane_count;) {
        Layer *layer = &detail->layers[detail->layer_count++];
        int most = (int)min_of(LAYER_PLANES, plane_count - first);
        layer->first_plane = first;
        first += layer->plane_count =
            1 + txc_read_unsigned(&reader.fields, &reader.count, 0, most - 1);
        read_layer(&reader, detail->grain_strength, layer);
    }
    read_pixel_layers(&reader, image);
}

static void read_models(Session *session, Bytes section, Detail *detail) {
    int plane_counts[MAX_PLANES];
    for (int i = 0; i < detail->layer_count; i++) {
        plane_counts[i] = detail->layers[i].plane_count;
        detail->layers[i].model = &detail->models[i];
    }
    txc_read_model_list(session, section, detail->layer_count, plane_counts, detail->models);
}

// Finds each tile's streams. The lengths of all streams but the last come first, so that a window
// can skip to its tiles.
static void read_streams(Session *session, Bytes section, size_t count, Bytes *streams) {
    uint64_t total = 0, length = 0;
    for (size_t i = 0; i + 1 < count && txc_is_ok(session); i++) {
        if (!txc_take_varint(&section, &length) || (total += length) > section.size)
            txc_fail(session, TXC_CORRUPT, "the list of tiles");
        streams[i].size = (size_t)length;
    }
    for (size_t i = 0; i < count && txc_is_ok(session); i++) {
        streams[i] = (Bytes){section.data, i + 1 < count ? streams[i].size : section.size};
        section = (Bytes){section.data + streams[i].size, section.size - streams[i].size};
    }
}

Detail *txc_read_detail(Session *session, const Bytes sections[SECTION_KINDS], int level,
                        Image *image) {
    Detail *detail = txc_allocate(session, 1, sizeof(Detail));
    if (!detail)
        return NULL;
    int sides[AXES] = {(int)image->header.height, (int)image->header.width};
    for (int axis = 0; axis < AXES; axis++) {
        detail->size[axis] = sides[axis] >> level;
        detail->tiles[axis] = tiles_along(detail->size[axis]);
        if (level && detail->size[axis] < MIN_CODED_SIDE)
            txc_fail(session, TXC_CORRUPT, "the number of drawn levels");
    }
    read_layers(session, sections[SECTION_DETAIL], image, detail);
    if (txc_is_ok(session) && sections[SECTION_VALUES].data)
        txc_read_values(session, sections[SECTION_VALUES], image);
    if (txc_is_ok(session) && sections[SECTION_MODEL].data)
        read_models(session, sections[SECTION_MODEL], detail);
    detail->streams_per_tile = detail->layer_count + (level ? 0 : image->pixel_layer_count);
    int coded = detail->tiles[DOWN] * detail->tiles[ACROSS] * detail->streams_per_tile;
    int exact = tiles_along(sides[DOWN]) * tiles_along(sides[ACROSS]) * image->pixel_layer_count;
    size_t count = (size_t)(coded + (level ? exact : 0));
    if (!(detail->streams = txc_allocate(session, count, sizeof(Bytes))))
        return NULL;
    detail->pixel_streams = detail->streams + coded;
    if (sections[SECTION_TILES].data)
        read_streams(session, sections[SECTION_TILES], count, detail->streams);
    return txc_is_ok(session) ? detail : NULL;
}

Rect txc_tile_within(const int size[AXES], int tile) {
    int across = tiles_along(size[ACROSS]);
    Rect rect = {.start = {tile / across * TILE_SIDE, tile % across * TILE_SIDE}};
    for (int axis = 0; axis < AXES; axis++)
        rect.size[axis] = (int)min_of(TILE_SIDE, size[axis] - rect.start[axis]);
    return rect;
}
