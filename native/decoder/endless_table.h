// Reads the table of an endless plane, which says where each cell may take its patch and where
// patches are cut.
#ifndef TXC_ENDLESS_TABLE_H
#define TXC_ENDLESS_TABLE_H

#include "container_frame.h"
#include "core_planes.h"

enum {
    COLOURS = 3,           // Red, green and blue.
    VARIATION_ONE = 256,   // The stored strength of blotches that stands for 1.
    SIGNED_BIAS = 1 << 15, // Added to a signed number in the table's texture.
};

typedef struct {
    int bend, fade;
} Knot;

// Holds the table. The cuts of an axis run across it, so those of ACROSS part the columns of cells.
typedef struct {
    int size[AXES], period[AXES], cells[AXES], cuts[AXES], knot_counts[AXES];
    int choices, variation[COLOURS];
    int (*places)[AXES]; // `choices` for each cell of the period, row by row.
    Knot *knots[AXES];   // Cut after cut.
} Table;

// Reads the table from its section. Parameters with no such section get a plain table. A picture
// with none gives TXC_BAD_ARGUMENT.
bool txc_read_table(Session *session, Bytes section, const txc_header *header, Table *table);

// Returns the number of rows in the table's texture.
uint32_t txc_table_rows(const Table *table);

// Writes the table as the texels that the shader reads.
void txc_write_table(const Table *table, uint8_t *texels);

#endif
