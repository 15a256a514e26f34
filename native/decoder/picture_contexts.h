// Chooses the probabilities of a block's coefficients, one diagonal after another.
//
// Diagonal d holds the coefficients (u, v) with u + v = d. Nothing on a diagonal depends on the
// rest of it, so all its tables are chosen at once. Everything here is exact.
#ifndef TXC_PICTURE_CONTEXTS_H
#define TXC_PICTURE_CONTEXTS_H

#include "picture_tile.h"

enum {
    ROW_GUARD = 2, // Zeros at each end of a row, for the neighbours of its ends.
    ROW_ROOM = MAX_BLOCK_SIDE + OVERRUN,
};
// Magnitudes come from this plane, from the model, from neighbouring blocks and from earlier
// planes.
enum { CODED, EXPECTED, AROUND, EARLIER, SOURCES };
// These diagonals of each source are kept.
enum { SECOND_LAST, LAST, PRESENT, NEXT, AGES };
// Each source has a row for each age. Then come two wide rows, and the means by row and by column.
enum { ROW_STORAGE = (AGES * SOURCES + 4) * (MAX_BLOCK_SIDE + 2 * ROW_GUARD) };

// The coefficient network is told these about each coefficient, in the spec's order.
enum {
    ON_LAST_DIAGONAL,
    ON_SECOND_LAST_DIAGONAL,
    WIDELY_CODED,
    WIDELY_EXPECTED,
    IN_ITS_ROW,
    IN_ITS_COLUMN,
    EXPECTED_HERE,
    DISTANCE_FROM_EDGES,
    AROUND_HERE,
    AROUND_NEARBY,
    EARLIER_HERE,
    EARLIER_NEARBY
};
enum { SCALE_OUTPUT, SHAPE_OUTPUT };

// Looks up another block's magnitudes at the nearest frequency to each of this block's.
typedef struct {
    const uint16_t *magnitudes;
    int32_t rows[MAX_BLOCK_SIDE], columns[MAX_BLOCK_SIDE];
    int coded_share;
} Lookup;

typedef struct {
    const Tile *tile;
    const Block *block;
    int plane, diagonal, first, count; // The diagonal, and its rows.
    int neighbour_count, zero_diagonals, nonzero_count, latest_nonzeros, step_factor;
    Lookup neighbours[AXES];
    const int32_t *expected;
    int32_t table_rows[MAX_BLOCK_SIDE]; // Where each row starts in the spectrum's tables.
    // Rows by u.
    int32_t *recent[SOURCES][AGES], *wide[2], *by_row, *by_column;
    int32_t sums[SOURCES][2], means[SOURCES], first_diagonals[2];
    int32_t storage[ROW_STORAGE + OVERRUN];
    int32_t shared[INPUTS + OVERRUN], local[INPUTS][ROW_ROOM], choices[OUTPUTS][ROW_ROOM];
} Contexts;

// Starts at diagonal 0, the mean's, which is coded last.
void txc_begin_contexts(Contexts *contexts, const Tile *tile, const Block *block, int plane);

// Moves to the next diagonal, and chooses its scales and shapes.
void txc_next_diagonal(Contexts *contexts);

// Takes in the diagonal's multiples, without their signs. `multiples` has room for MAX_BLOCK_SIDE.
void txc_record_diagonal(Contexts *contexts, const int32_t *multiples);

// Returns the probability, out of PROBABILITY_ONE, that a later diagonal is not all zero.
uint32_t txc_probability_of_more(Contexts *contexts);

// Returns the scale for the mean, once the other coefficients are known.
int txc_scale_of_mean(Contexts *contexts);

// Takes in the index of the block's mean, as a context for later blocks.
void txc_record_mean(Tile *tile, const Block *block, int plane, int index);

// The shape of distribution that means are coded with.
enum { MEAN_SHAPE = 1 };

static inline int diagonal_count(const Block *block) {
    return side_of(block, DOWN) + side_of(block, ACROSS) - 1;
}

static inline int scale_at(const Contexts *contexts, int i) {
    return clamped(contexts->choices[SCALE_OUTPUT][i], 0, SCALES - 1);
}

static inline int shape_at(const Contexts *contexts, int i) {
    return clamped(contexts->choices[SHAPE_OUTPUT][i], 0, SHAPES - 1);
}

#endif
