// Enlarges a level to the next finer one, with Lanczos's kernel of three lobes.
#ifndef TXC_SYNTHESIS_ENLARGE_H
#define TXC_SYNTHESIS_ENLARGE_H

#include "core_planes.h"

// Holds the ratio of two levels' sizes. Along each axis, `fine` pixels cover `coarse` ones. That is
// 2 for 1, but for a tile of odd size.
typedef struct {
    int fine[AXES], coarse[AXES];
} Zoom;

typedef struct Taps Taps;

typedef struct {
    Taps *taps;
    Planes widened, phases;
} EnlargeScratch;

// Returns the coarse pixels that `rect` is made from.
Rect txc_rect_to_enlarge(Zoom zoom, Rect rect);

bool txc_allocate_enlarge_scratch(Session *session, const int size[AXES], EnlargeScratch *scratch);

// Fills `out` with `rect`, from `coarse`, which covers `coarse_rect`.
void txc_enlarge(const Kernels *kernels, Zoom zoom, const Planes *coarse, Rect coarse_rect,
                 Rect rect, const EnlargeScratch *scratch, const Planes *out);

#endif
