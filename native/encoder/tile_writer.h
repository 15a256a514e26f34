// Quantises and writes one layer of one tile. It mirrors decoder/picture_tile_reader.c.
#ifndef TXC_TILE_WRITER_H
#define TXC_TILE_WRITER_H

#include "partition.h"
#include "trace.h"

enum { STEP_REGIONS = TILE_SIDE / STEP_REGION };

// texcodec/native/encoder.py has the same structure.
typedef struct {
    int32_t layer, tile, step;
    float bit_price, slope_price;
    SearchSettings search;
    int8_t region_steps[STEP_REGIONS][STEP_REGIONS];
    // The tree is searched for if its size is zero, and else used as it is.
    uint8_t *tree, *stream;
    size_t tree_size, stream_size;
    float squared_errors[LAYER_PLANES];
    Trace trace;
} TileJob;

// Writes the tile to the job's stream. Its planes hold its pixels, which are used up.
bool txc_write_tile(Session *session, Tile *tile, TileJob *job);

#endif
