// The detail section: how a picture is cut into layers, and what each layer's tiles share.
#ifndef TXC_PICTURE_DETAIL_H
#define TXC_PICTURE_DETAIL_H

#include "container_image.h"
#include "synthesis_model.h"

enum {
    TILE_SIDE = 512,
    LAYER_PLANES = 3,
    GRAIN_BANDS = 6,
    MAX_EDGE_FILTERS = 2,
    MAX_GUIDE_RADIUS = 4,
    MAX_GUIDES = 3,
    GRAIN_STRENGTH_ONE = 32,
};

// Adds a small filter of a plane of an earlier layer.
typedef struct {
    int source, radius;
    float taps[(2 * MAX_GUIDE_RADIUS + 1) * (2 * MAX_GUIDE_RADIUS + 1)];
} Guide;

typedef struct {
    int step_offset, grain_gains[GRAIN_BANDS];
    int guide_count, filter_count;
    Guide guides[MAX_GUIDES];
    EdgeFilter filters[MAX_EDGE_FILTERS];
} LayerPlane;

// A few planes that are cut into the same blocks and transformed. Steps are logarithms, in 256ths
// of an octave.
typedef struct {
    int first_plane, plane_count, step, tilt;
    int overlap, border_overlap; // The most pixels lapped on each side of an edge.
    bool lapping_varies, slopes_vary, step_varies, grain_varies;
    const Model *model; // NULL for a flat spectrum.
    LayerPlane planes[LAYER_PLANES];
} Layer;

typedef struct {
    bool wraps[AXES];
    int size[AXES], tiles[AXES], grain_strength, layer_count, streams_per_tile;
    Layer layers[MAX_PLANES];
    Model models[MAX_PLANES];
    // Tile by tile, and within a tile the layers and then the pixel layers. If levels are drawn,
    // the pixel layers have the tiles of level 0, and so a list of their own.
    Bytes *streams, *pixel_streams;
} Detail;

// `level` is the one that is coded. NULL after an error. Without a tiles section, every stream is
// empty.
Detail *txc_read_detail(Session *session, const Bytes sections[SECTION_KINDS], int level,
                        Image *image);

static inline int tiles_along(int side) {
    return (side + TILE_SIDE - 1) / TILE_SIDE;
}

Rect txc_tile_within(const int size[AXES], int tile);

static inline Rect txc_tile_rect(const Detail *detail, int tile) {
    return txc_tile_within(detail->size, tile);
}

#endif
