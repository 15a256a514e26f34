// Gives each stone of each repeat of the picture the tone of another stone of its kind.
#ifndef TXC_ENDLESS_STONES_H
#define TXC_ENDLESS_STONES_H

#include "endless_mix.h"

typedef struct {
    int centre[AXES];           // Among the labels. It ties a stone to one repeat of the picture.
    int kind_first, kind_count; // The stones that it may take its tone from.
    int tone[COLOURS];          // Its mean colour, in 8 bits.
} Stone;

typedef struct {
    int count;       // Zero if the plane has no stones.
    int size[AXES];  // Of the picture.
    int shape[AXES]; // Of the map of labels.
    Stone *list;
    uint16_t *labels; // Row by row: 0 between the stones, and else a stone's number plus 1.
} Stones;

// Holds where each column of a run lies among the labels, and the factors of the rows of labels
// above and below the run, which many rows of pixels share.
typedef struct {
    Between places[RUN];
    int64_t row;
    float factors[2][RUN][COLOURS];
} StoneColumns;

bool txc_read_stones(Session *session, Bytes section, const int size[AXES], Stones *stones);

void txc_find_stone_columns(const Stones *stones, Rect rect, StoneColumns *columns);

// Finds the factors on the colours of the first row of `run`.
void txc_fill_tones(const Stones *stones, uint64_t seed, StoneColumns *columns, Rect run,
                    float factors[RUN][COLOURS]);

#endif
