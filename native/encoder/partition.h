// Cuts a tile into the blocks that are estimated to take the fewest bits.
#ifndef TXC_PARTITION_H
#define TXC_PARTITION_H

#include "../decoder/picture_tile.h"

// Says what becomes of a node. A tree is a list of these, each node before its halves.
typedef enum { PLAIN_LEAF, LAPPED_LEAF, HALVES_HEIGHT, HALVES_WIDTH } Choice;

typedef struct {
    // For plain and for lapped blocks, bit 8 * (log height - 2) + log width - 2 allows that shape.
    uint64_t shapes[2];
    // A coefficient of c steps is taken to cost log2(1 + sharpness * c^2), and a block
    // `leaf_price`.
    float sharpness, leaf_price, plain_price;
    int32_t plane_count;
} SearchSettings;

// Fills `tree`, and returns its length. The tile's planes hold its pixels, and `steps` each plane's
// step.
size_t txc_search_partition(Session *session, const Tile *tile, const SearchSettings *settings,
                            const float *steps, uint8_t *tree);

#endif
