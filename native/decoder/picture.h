// Decoding a picture with detail, or a window of it, tile by tile.
#ifndef TXC_PICTURE_H
#define TXC_PICTURE_H

#include "file.h"

// Takes finished planes for the pixels `place` of the request. Several threads may call it at once.
typedef struct {
    void (*take)(const void *context, const Planes *planes, Rect place);
    const void *context;
} Sink;

bool txc_decode_picture(Session *session, const File *file, const txc_request *request, Sink sink);

#endif
