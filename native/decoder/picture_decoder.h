// Decoding a picture with detail, or a window of it, tile by tile.
#ifndef TXC_PICTURE_DECODER_H
#define TXC_PICTURE_DECODER_H

#include "container_file.h"

// Takes finished planes for the pixels `place` of the window. Several threads may call it at once.
typedef struct {
    void (*take)(const void *context, const Planes *planes, Rect place);
    const void *context;
} Sink;

// Gives this window of the coded level. The request has the seed and the grain.
bool txc_decode_picture(Session *session, const File *file, const txc_request *request, Rect window,
                        Sink sink);

// Decoders that share no memory can each do the middles of some rows of tiles. One of them then
// takes the rims of all, in the order of their tiles, and finishes the picture.
typedef struct {
    enum { BOTH_STAGES, INTERIORS_ONLY, BORDERS_ONLY } stage;
    float *borders; // Given for BORDERS_ONLY. Otherwise it is set, to memory of the session.
    uint64_t value_count;
} BorderExchange;

bool txc_decode_picture_stage(Session *session, const File *file, const txc_request *request,
                              Rect window, Sink sink, BorderExchange *exchange);

#endif
