// Measures how busy a level is round each pixel, as a factor on the next finer level's noise.
#ifndef TXC_SYNTHESIS_ACTIVITY_H
#define TXC_SYNTHESIS_ACTIVITY_H

#include "synthesis_shaping.h"

// Pixels that the two blurs use up on each side.
enum { ACTIVITY_MARGIN = 3 };

// Fills `out` with the factor less one, for all but the margin. `plane` has this size.
void txc_find_activity(const Kernels *kernels, const Shaping *shaping, const Planes *plane,
                       const int size[AXES], float *row, const Planes *out);

#endif
