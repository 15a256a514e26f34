// Synthesises the large blotches of an endless plane from their model.
#ifndef TXC_ENDLESS_BLOTCHES_H
#define TXC_ENDLESS_BLOTCHES_H

#include "endless_mix.h"

enum {
    BLOTCH_LAYERS = 2, // Periodic samples that are added. Their periods have no common factor.
    BLOTCH_SIDE = 64,  // The first layer's period, in points. Each later one has a point less.
};

typedef struct {
    int points[AXES], period[AXES];   // This many points lie in this many pixels.
    int16_t (*values)[BLOTCH_LAYERS]; // Row by row. It is NULL if the file has no such model.
} Blotches;

// Holds where each column of a run lies in each layer.
typedef struct {
    int before[BLOTCH_LAYERS][RUN];
    float shares[RUN];
} BlotchColumns;

// Reads the model, and samples its layers for a picture of this size and a table of this period.
bool txc_read_blotches(Session *session, Bytes section, const int size[AXES],
                       const int period[AXES], Blotches *blotches);

void txc_find_blotch_columns(const Blotches *blotches, uint64_t seed, Rect rect,
                             BlotchColumns *columns);

// Sets the blotches of the first row of `run`.
void txc_fill_blotches(const Blotches *blotches, uint64_t seed, const BlotchColumns *columns,
                       Rect run, Mix *mix);

#endif
