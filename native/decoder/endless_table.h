// Reads the table of an endless plane, which says where each cell may take its patch and where
// patches are cut.
#ifndef TXC_ENDLESS_TABLE_H
#define TXC_ENDLESS_TABLE_H

#include "endless_blotches.h"
#include "endless_courses.h"
#include "endless_stones.h"

// The stored strength of blotches that stands for 1.
enum { VARIATION_ONE = 256 };

typedef struct {
    int bend, fade;
} Knot;

// Holds the table. The cuts of an axis run across it, so those of ACROSS part the columns of cells.
typedef struct {
    int size[AXES], period[AXES], cells[AXES], cuts[AXES], knot_counts[AXES];
    int choices, variation[COLOURS];
    int (*places)[AXES]; // `choices` for each cell of the period, row by row.
    Knot *knots[AXES];   // Cut after cut.
    int form;            // What the encoder calls it, or 0. It does not change the plane.
    bool is_fixed[AXES]; // Along such an axis, all cells make the same choice.
    Blotches blotches;
    Courses courses;
    Stones stones;
} Table;

// Reads the table from a file's sections. Parameters with no endless section get a plain table. A
// picture with none gives TXC_BAD_ARGUMENT.
bool txc_read_table(Session *session, const Bytes sections[SECTION_KINDS], const txc_header *header,
                    Table *table);

static inline int place_count(const Table *table) {
    return table->cells[DOWN] * table->cells[ACROSS] * table->choices;
}

static inline int knot_total(const Table *table, int axis) {
    return table->cuts[axis] * table->knot_counts[axis];
}

#endif
