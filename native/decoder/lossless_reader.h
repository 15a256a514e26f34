// Decodes one pixel layer's stream for one tile into its planes.
#ifndef TXC_LOSSLESS_READER_H
#define TXC_LOSSLESS_READER_H

#include "lossless_model.h"

// Decodes `stream` into the layer's planes. Errors go to `session`, which no other thread may be
// using.
void txc_read_pixels(Session *session, Bytes stream, const PixelLayer *layer, const int size[AXES],
                     PixelModel *model, const Planes *planes);

#endif
