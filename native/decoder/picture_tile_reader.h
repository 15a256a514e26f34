// Decodes one layer's stream for one tile into its planes, which are still lapped at the tile's
// borders.
#ifndef TXC_PICTURE_TILE_READER_H
#define TXC_PICTURE_TILE_READER_H

#include "picture_contexts.h"

typedef struct {
    float grain_strength;
    uint64_t key;
} Grain;

// Decodes `stream` into the tile, which has been begun. Errors go to `session`, which no other
// thread may be using.
void txc_read_tile(Session *session, Bytes stream, Grain grain, Tile *tile, Contexts *contexts);

// How much the step limits the grain, against the model.
#define GRAIN_STEP_WEIGHT 1.7f

#endif
