// From one layer's stream for one tile to its planes, still lapped at the tile's borders.
#ifndef TXC_PICTURE_TILE_READER_H
#define TXC_PICTURE_TILE_READER_H

#include "picture_contexts.h"

typedef struct {
    float grain_strength;
    uint64_t key;
} Grain;

// The tile has been begun, and its planes are zeros. Errors go to `session`, which no other thread
// may be using.
void txc_read_tile(Session *session, Bytes stream, Grain grain, Tile *tile, Contexts *contexts);

// How much the step limits the grain, against the model.
#define GRAIN_STEP_WEIGHT 1.7f

#endif
