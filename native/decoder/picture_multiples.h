// Reads the coefficients of one diagonal, as multiples of their step.
#ifndef TXC_PICTURE_MULTIPLES_H
#define TXC_PICTURE_MULTIPLES_H

#include "picture_contexts.h"

// Holds a diagonal's multiples without their signs, and lists those that are not zero.
typedef struct {
    int32_t multiples[MAX_BLOCK_SIDE];
    int nonzero_count;
    uint8_t places[MAX_BLOCK_SIDE], is_negative[MAX_BLOCK_SIDE];
} Diagonal;

// Reads the diagonal that `contexts` has come to, from a state of the trellis. Returns the next.
int txc_read_multiples(Fields *fields, const Contexts *contexts, int state, Diagonal *diagonal);

#endif
