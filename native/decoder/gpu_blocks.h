// Declares the encoders of one block, for each format that a GPU samples. They are made to be
// quick.
#ifndef TXC_GPU_BLOCKS_H
#define TXC_GPU_BLOCKS_H

#include "gpu_ramps.h"

// ASTC quantises endpoints to one of several ranges. We use those of these many levels.
enum { RANGE_192, RANGE_48, RANGE_16, ENDPOINT_RANGES };
// Holds the nearest code to each byte, and that code's value, for each range.
typedef struct {
    uint8_t codes[ENDPOINT_RANGES][OPAQUE_VALUE + 1], values[ENDPOINT_RANGES][OPAQUE_VALUE + 1];
} AstcTables;

void txc_fill_astc_tables(AstcTables *tables);

void txc_encode_astc(const AstcTables *tables, const FittedBlock *fitted, uint8_t block[16]);
void txc_encode_bc7(const FittedBlock *fitted, uint8_t block[16]);

// Encodes colour. Texels whose alpha is below a half become clear.
void txc_encode_bc1(const Texels *texels, uint8_t block[8]);

// Encodes one channel, as txc_encode_eac does too.
void txc_encode_bc4(const Vector rows[BLOCK_SIDE], uint8_t block[8]);
void txc_encode_eac(const Vector rows[BLOCK_SIDE], uint8_t block[8]);

#endif
