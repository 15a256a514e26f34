// Runs what follows the inverse transform: guides, edge filters and shaping.
#ifndef TXC_PICTURE_FINISH_H
#define TXC_PICTURE_FINISH_H

#include "picture_detail.h"
#include "synthesis_shaping.h"

// Returns how far a finished pixel depends on its neighbours.
int txc_finish_margin(const Detail *detail, const Shaping *shaping);

// Finishes `planes` in place. Returns the part of `planes` that is valid: all but the margin.
Planes txc_finish(const Kernels *kernels, const Detail *detail, const Shaping *shaping,
                  const int size[AXES], const ShapingScratch *scratch, Planes planes);

#endif
