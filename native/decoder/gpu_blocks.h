// Encoders of one block for each format that a GPU samples. They are made to be quick.
#ifndef TXC_GPU_BLOCKS_H
#define TXC_GPU_BLOCKS_H

#include "gpu_ramps.h"

// For each of ASTC's ranges of ends that we use: the nearest code to each byte, and its value.
enum { RANGE_192, RANGE_48, RANGE_16, ENDPOINT_RANGES };
typedef struct {
    uint8_t codes[ENDPOINT_RANGES][OPAQUE_VALUE + 1], values[ENDPOINT_RANGES][OPAQUE_VALUE + 1];
} AstcTables;

void txc_fill_astc_tables(AstcTables *tables);

void txc_encode_astc(const AstcTables *tables, const Texels *texels, uint8_t block[16]);
void txc_encode_bc7(const Texels *texels, uint8_t block[16]);

// Texels whose alpha is below a half become clear.
void txc_encode_bc1(const Texels *texels, uint8_t block[8]);

// One channel each.
void txc_encode_bc4(const Vector rows[BLOCK_SIDE], uint8_t block[8]);
void txc_encode_eac(const Vector rows[BLOCK_SIDE], uint8_t block[8]);

#endif
