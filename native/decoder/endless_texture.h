// Lays an endless plane's table out as the texture that the shader reads.
#ifndef TXC_ENDLESS_TEXTURE_H
#define TXC_ENDLESS_TEXTURE_H

#include "endless_table.h"

// Returns the number of rows in the table's texture.
uint32_t txc_table_rows(const Table *table);

// Writes the table as the texels that the shader reads.
void txc_write_table(const Table *table, uint8_t *texels);

#endif
