// Decoding a picture with detail, or a window of it, tile by tile.
#ifndef TXC_PICTURE_H
#define TXC_PICTURE_H

#include "file.h"

// Takes finished planes for the pixels `place` of the window. Several threads may call it at once.
typedef struct {
    void (*take)(const void *context, const Planes *planes, Rect place);
    const void *context;
} Sink;

// Gives this window of the coded level. The request has the seed and the grain.
bool txc_decode_picture(Session *session, const File *file, const txc_request *request, Rect window,
                        Sink sink);

#endif
