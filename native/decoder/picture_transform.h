// Defines the block transform: a DCT-II of each block, after filters across the edges between
// blocks. These are Tran, Liang and Tu's time-domain lapping, which hides the edges and gathers
// energy better.
#ifndef TXC_PICTURE_TRANSFORM_H
#define TXC_PICTURE_TRANSFORM_H

#include "picture_detail.h"

enum {
    MIN_BLOCK_SIDE_LOG = 2, // 4 pixels.
    MAX_BLOCK_SIDE_LOG = 8, // 256 pixels.
    SIDE_LOGS = MAX_BLOCK_SIDE_LOG + 1,
    MIN_BLOCK_SIDE = 1 << MIN_BLOCK_SIDE_LOG,
    MAX_BLOCK_SIDE = 1 << MAX_BLOCK_SIDE_LOG,
};

// Holds a fast inverse DCT. After these reflections of a line's coefficients, its pixel n is at
// order[n].
typedef struct {
    Reflection *reflections;
    int count;
    uint8_t *order;
} Inverse;

// Holds the matrices, by the logarithm of their side. A decoder's `laps` undo an encoder's.
typedef struct {
    const Kernels *kernels;
    float *cosines[SIDE_LOGS], *transposed[SIDE_LOGS], *laps[SIDE_LOGS];
    Inverse inverses[SIDE_LOGS];
} Transform;

// Describes an edge of `length` pixels. `after` is its first pixel on the far side, and the strides
// lead across the edge and along it.
typedef struct {
    float *after;
    ptrdiff_t across, along;
    int length, overlap;
} Edge;

// Makes the matrices for the blocks and overlaps that `detail` can have.
bool txc_prepare_transform(Session *session, const Detail *detail, bool is_forward,
                           Transform *transform);

// Applies the lapping filter across one edge. `scratch` has room for 32 values for each pixel of
// overlap, and for at least 128.
void txc_lap_edge(const Transform *transform, Edge edge, float *scratch);

// Returns the most pixels that may be lapped on a side that is `extent` pixels deep.
int txc_overlap_within(int most, int extent);

// Returns the least side of a block that covers `extent` pixels.
int txc_covering_side(int extent);

// Returns `rect` with all of each tile border's lapped zone that it touches. On an axis that wraps
// it may lie outside the picture, and on another it is cut to it.
Rect txc_with_whole_borders(const Detail *detail, int overlap, Rect rect);

// Laps a layer's planes, which cover `rect`, across each tile border whose zone lies in it.
void txc_lap_borders(const Transform *transform, const Detail *detail, const Layer *layer,
                     Rect rect, const Planes *planes, float *scratch);

#endif
