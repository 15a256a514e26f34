// Tabulates what a layer's model and quantiser steps say about each coefficient of a block.
#ifndef TXC_PICTURE_SPECTRUM_H
#define TXC_PICTURE_SPECTRUM_H

#include "picture_transform.h"

// Frequencies are rounded to 64ths of a cycle a pixel.
enum {
    GRID = 33,              // Points along each axis.
    MAGNITUDE_ONE_BITS = 6, // Fraction bits of a magnitude.
    MAGNITUDE_ONE = 1 << MAGNITUDE_ONE_BITS,
    MAX_MAGNITUDE = 4095, // Steps. The contexts see larger ones as this.
    MAX_EXPECTED = MAX_MAGNITUDE * MAGNITUDE_ONE,
};

// Holds the logarithm of a plane's variance at each frequency, given the earlier planes.
typedef struct {
    int32_t at[GRID][GRID];
} LogVariances;

// Holds the tables of one plane. Each table has GRID rows. A row holds the frequencies across of a
// block of each width in turn, so that coefficient v of a block of width w is at w + v.
typedef struct {
    int32_t *expected; // The model's deviation in steps, times MAGNITUDE_ONE.
    float *steps, *precisions, *grain_gains;
    float *slopes[LAYER_PLANES - 1]; // How much of each earlier plane predicts this one.
} PlaneSpectrum;

typedef struct {
    ptrdiff_t stride;
    PlaneSpectrum planes[LAYER_PLANES];
} Spectrum;

// Fills the tables of each plane of a layer. `given`, if not NULL, has a table for each of the
// picture's planes, in place of the models.
bool txc_prepare_spectrum(Session *session, const Detail *detail, const Layer *layer,
                          const LogVariances *given, Spectrum *spectrum);

// Returns the point of the grid that is nearest to a coefficient's frequency.
static inline int grid_place(int index, int side_log) {
    return (2 * index * (GRID - 1) + (1 << side_log)) >> (side_log + 1);
}

// Returns where row u of a block with these sides starts in a table.
static inline ptrdiff_t table_row(const Spectrum *spectrum, const uint8_t side_logs[AXES], int u) {
    return grid_place(u, side_logs[DOWN]) * spectrum->stride + (1 << side_logs[ACROSS]);
}

#endif
