// Describes each block format of txc_blocks. A new one needs a row in gpu_formats.c, and an
// encoder.
#ifndef TXC_GPU_FORMATS_H
#define TXC_GPU_FORMATS_H

#include "gpu_blocks.h"

#include <stddef.h>

typedef struct {
    size_t block_bytes;
    bool blackens_clear_texels; // So only an opacity may be its alpha.
    bool drops_normal_z;        // So a normal must have unit length before it is encoded.
    bool needs_fit;             // The other encoders read only the texels of a FittedBlock.
    bool needs_astc_tables;
    void (*encode)(const AstcTables *tables, const FittedBlock *fitted, uint8_t *block);
} BlockFormat;

// Returns the description of a txc_blocks, or NULL if there is no such format.
const BlockFormat *txc_block_format(uint32_t format);

#endif
