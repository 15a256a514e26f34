// Reads the detail section, which says how a picture is cut into layers and what each layer's tiles
// share.
#ifndef TXC_PICTURE_DETAIL_H
#define TXC_PICTURE_DETAIL_H

#include "container_image.h"
#include "synthesis_model.h"

enum {
    TILE_SIDE = 512,         // Pixels. Tiles decode independently.
    LAYER_PLANES = 3,        // The most planes that share their blocks.
    GRAIN_BANDS = 6,         // Rings of frequency, each with its own gain of grain.
    MAX_EDGE_FILTERS = 2,    // For one plane.
    MAX_GUIDE_RADIUS = 4,    // Pixels.
    MAX_GUIDES = 3,          // For one plane.
    GRAIN_STRENGTH_ONE = 32, // The stored strength of full grain.
};

// Predicts a plane by a small filter of a plane of an earlier layer.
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

// Describes a few planes that are cut into the same blocks and transformed. Steps are logarithms,
// in 256ths of an octave.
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
    // Tile by tile, and within a tile the layers and then the pixel layers. With synthesised
    // levels, the pixel layers have the tiles of level 0, and so a list of their own.
    Bytes *streams, *pixel_streams;
} Detail;

// Returns the picture's layers and streams, or NULL after an error. `level` is the one that is
// coded. Without a tiles section, every stream is empty.
Detail *txc_read_detail(Session *session, const Bytes sections[SECTION_KINDS], int level,
                        Image *image);

static inline int tiles_along(int side) {
    return (side + TILE_SIDE - 1) / TILE_SIDE;
}

// Returns the pixels of a tile, counted in row order, in a picture of this size.
Rect txc_tile_within(const int size[AXES], int tile);

static inline Rect txc_tile_rect(const Detail *detail, int tile) {
    return txc_tile_within(detail->size, tile);
}

#endif
