// Lists the block formats, each with its size and its encoder.
// Spec: native.md "Blocks for the GPU".
#include "../txc.h"

#ifndef TXC_NO_BLOCKS
#include "gpu_formats.h"

// Bytes in a block of one channel of BC4 or EAC. BC5 and EAC RG11 join two of them.
enum { CHANNEL_BYTES = 8 };

static void encode_bc1(const AstcTables *tables, const FittedBlock *fitted, uint8_t *block) {
    (void)tables;
    txc_encode_bc1(&fitted->texels, block);
}

static void encode_bc4(const AstcTables *tables, const FittedBlock *fitted, uint8_t *block) {
    (void)tables;
    txc_encode_bc4(fitted->texels.rows[0], block);
}

static void encode_bc5(const AstcTables *tables, const FittedBlock *fitted, uint8_t *block) {
    (void)tables;
    txc_encode_bc4(fitted->texels.rows[0], block);
    txc_encode_bc4(fitted->texels.rows[1], block + CHANNEL_BYTES);
}

static void encode_bc7(const AstcTables *tables, const FittedBlock *fitted, uint8_t *block) {
    (void)tables;
    txc_encode_bc7(fitted, block);
}

static void encode_eac_rg11(const AstcTables *tables, const FittedBlock *fitted, uint8_t *block) {
    (void)tables;
    txc_encode_eac(fitted->texels.rows[0], block);
    txc_encode_eac(fitted->texels.rows[1], block + CHANNEL_BYTES);
}

static const BlockFormat FORMATS[] = {
    [TXC_BC1] = {.block_bytes = 8, .blackens_clear_texels = true, .encode = encode_bc1},
    [TXC_BC4] = {.block_bytes = 8, .encode = encode_bc4},
    [TXC_BC5] = {.block_bytes = 16, .drops_normal_z = true, .encode = encode_bc5},
    [TXC_BC7] = {.block_bytes = 16, .needs_fit = true, .encode = encode_bc7},
    [TXC_ASTC] = {.block_bytes = 16,
                  .needs_fit = true,
                  .needs_astc_tables = true,
                  .encode = txc_encode_astc},
    [TXC_EAC_RG11] = {.block_bytes = 16, .drops_normal_z = true, .encode = encode_eac_rg11},
};

const BlockFormat *txc_block_format(uint32_t format) {
    return format < sizeof FORMATS / sizeof *FORMATS ? &FORMATS[format] : NULL;
}
#endif
