// Chooses a block's indices for the least squared error plus a price for each bit.
#ifndef TXC_TRELLIS_H
#define TXC_TRELLIS_H

#include "../decoder/picture_contexts.h"

typedef struct Stage Stage;

typedef struct {
    float bit_price;
    float (*prices)[SHAPES][QUANTISERS][TOKENS];
    Stage *stages;
    int32_t *indices; // The result, in coding order.
} Trellis;

bool txc_prepare_trellis(Session *session, const Tables *tables, float bit_price, int largest_area,
                         Trellis *trellis);

// Fills the trellis's indices, and returns the number of diagonals to code, with the mean's.
// `sizes` is the block's coefficients in steps, without signs, row after row.
int txc_choose_indices(Trellis *trellis, Contexts *contexts, const Tile *tile, const Block *block,
                       int plane, const float *sizes);

#endif
