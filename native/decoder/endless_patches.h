// Lays a plane in patches: each cell of a grid shows the picture at one of its own places.
#ifndef TXC_ENDLESS_PATCHES_H
#define TXC_ENDLESS_PATCHES_H

#include "endless_table.h"

typedef struct {
    int64_t corner[AXES];
    const int *place; // Where the cell's corner lies in the picture.
} Patch;

// Holds the area between the middles of four cells, which shows nothing but their patches.
typedef struct {
    Patch patches[CORNERS];
    int64_t index[AXES]; // Of its last cell.
    float noise[OCTAVES][CORNERS];
} Quartet;

// Holds what each column of a run has in every row. The cuts are the top ones of the two lower
// patches.
typedef struct {
    float starts[2][RUN], steepnesses[2][RUN], shares[OCTAVES][RUN];
    int in_picture[CORNERS][RUN];
} PatchColumns;

// Returns the quartet that holds a pixel.
Quartet txc_quartet_at(const Table *table, uint64_t seed, int64_t y, int64_t x);

// Returns the first pixel after a quartet, along an axis.
int64_t txc_end_of_quartet(const Table *table, const Quartet *quartet, int axis);

// `rect` lies within the quartet, and is at most RUN wide.
void txc_find_patch_columns(const Table *table, const Quartet *quartet, Rect rect,
                            PatchColumns *columns);

// Sets the weights and the places in the picture for the first row of `run`.
void txc_mix_patches(const Table *table, const Quartet *quartet, const PatchColumns *columns,
                     Rect run, Mix *mix);

// Sets the blotches of the first row of `run` from value noise, for a file with no model of them.
void txc_fill_noise(const Table *table, const Quartet *quartet, const PatchColumns *columns,
                    Rect run, Mix *mix);

#endif
