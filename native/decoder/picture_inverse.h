// Inverts the DCT of a block. With few coefficients it is a product of matrices, and with many a
// sequence of reflections (Plonka and Tasche's factorisation), whose rounding errors stay small.
#ifndef TXC_PICTURE_INVERSE_H
#define TXC_PICTURE_INVERSE_H

#include "picture_transform.h"

// Rows of scratch are this much longer than a block, so that its columns do not fight over cache.
enum { SCRATCH_SKEW = 16 };

// Plans a fast inverse for each large side that `transform` has matrices for.
void txc_plan_inverses(Session *session, Transform *transform);

// Turns a block's coefficients into pixels, in place. Only the first `used` rows and columns are
// not zero. `scratch` has room for the block, and for SCRATCH_SKEW + STRIP values for each pixel of
// its longer side.
void txc_invert(const Transform *transform, const uint8_t side_logs[AXES], int used, float *values,
                ptrdiff_t stride, float *scratch);

#endif
