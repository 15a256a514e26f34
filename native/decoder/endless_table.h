// The table of an endless plane: where each cell may take its patch, and where patches are cut.
#ifndef TXC_ENDLESS_TABLE_H
#define TXC_ENDLESS_TABLE_H

#include "container_frame.h"
#include "core_planes.h"

enum {
    COLOURS = 3,
    VARIATION_ONE = 256,
    SIGNED_BIAS = 1 << 15,
};

typedef struct {
    int bend, fade;
} Knot;

// The cuts of an axis run across it, so those of ACROSS part the columns of cells.
typedef struct {
    int size[AXES], period[AXES], cells[AXES], cuts[AXES], knot_counts[AXES];
    int choices, variation[COLOURS];
    int (*places)[AXES]; // `choices` for each cell of the period, row by row.
    Knot *knots[AXES];   // Cut after cut.
} Table;

// Parameters with no such section get a plain table. A picture with none gives TXC_BAD_ARGUMENT.
bool txc_read_table(Session *session, Bytes section, const txc_header *header, Table *table);

uint32_t txc_table_rows(const Table *table);

// As the shader reads it.
void txc_write_table(const Table *table, uint8_t *texels);

#endif
