// Describes the edges of a picture, and cuts rectangles that cross them.
#ifndef TXC_CORE_EXTENT_H
#define TXC_CORE_EXTENT_H

#include "core_planes.h"

// Holds a picture's size, and whether it tiles. Beyond its edge a picture repeats if it wraps, and
// else its last pixel does. The endless plane has a size of zero.
typedef struct {
    int size[AXES];
    bool wraps[AXES];
} Extent;

// A rectangle can cross one edge along each axis.
enum { MAX_PIECES = 4 };

// Returns the side of a mipmap level.
static inline int side_at(int64_t side, int level) {
    return side ? (int)max_of(side >> level, 1) : 0;
}

static inline Extent extent_at(Extent extent, int level) {
    for (int axis = 0; axis < AXES; axis++)
        extent.size[axis] = side_at(extent.size[axis], level);
    return extent;
}

static inline Rect whole_of(Extent extent) {
    return (Rect){.size = {extent.size[DOWN], extent.size[ACROSS]}};
}

// Returns what must be decoded to know all of `rect`, which meets the picture. It may cross an edge
// that wraps, but is never longer than the picture.
static inline Rect part_to_make(Extent extent, Rect rect) {
    for (int axis = 0; axis < AXES; axis++) {
        int side = extent.size[axis];
        bool is_whole = extent.wraps[axis] && rect.size[axis] >= side;
        if (side && (is_whole || !extent.wraps[axis])) {
            int64_t end = is_whole ? side : min_of(end_of(rect, axis), side);
            rect.start[axis] = is_whole ? 0 : max_of(rect.start[axis], 0);
            rect.size[axis] = (int)(end - rect.start[axis]);
        }
    }
    return rect;
}

// Cuts a result of part_to_make at the edges that it crosses. Returns the number of pieces.
static inline int cut_at_edges(Extent extent, Rect rect, Rect pieces[MAX_PIECES]) {
    int count = 1;
    pieces[0] = rect;
    for (int axis = 0; axis < AXES; axis++) {
        int side = extent.size[axis];
        int before = side ? side - (int)modulo(rect.start[axis], side) : rect.size[axis];
        for (int i = 0, uncut = count; before < rect.size[axis] && i < uncut; i++, count++) {
            pieces[count] = pieces[i];
            pieces[i].size[axis] = before;
            pieces[count].start[axis] += before;
            pieces[count].size[axis] -= before;
        }
    }
    return count;
}

// Returns the position of such a piece within the picture itself.
static inline Rect place_within(Extent extent, Rect piece) {
    for (int axis = 0; axis < AXES; axis++)
        if (extent.size[axis])
            piece.start[axis] = modulo(piece.start[axis], extent.size[axis]);
    return piece;
}

#endif
