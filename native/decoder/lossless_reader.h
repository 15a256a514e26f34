// From one pixel layer's stream for one tile to its planes.
#ifndef TXC_LOSSLESS_READER_H
#define TXC_LOSSLESS_READER_H

#include "lossless_model.h"

// Errors go to `session`, which no other thread may be using.
void txc_read_pixels(Session *session, Bytes stream, const PixelLayer *layer, const int size[AXES],
                     PixelModel *model, const Planes *planes);

#endif
