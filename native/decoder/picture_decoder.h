// Decodes the coded level of a picture, or a window of it, tile by tile.
#ifndef TXC_PICTURE_DECODER_H
#define TXC_PICTURE_DECODER_H

#include "container_file.h"

// Takes finished planes for the pixels `place` of the window. Several threads may call it at once.
typedef struct {
    void (*take)(const void *context, const Planes *planes, Rect place);
    const void *context;
} Sink;

// Decodes this window of the coded level, and hands it to `sink`. The request has the seed and the
// grain.
bool txc_decode_picture(Session *session, const File *file, const txc_request *request, Rect window,
                        Sink sink);

// Lets decoders that share no memory split a picture. Each does the interiors of some rows of
// tiles. One of them then takes the borders of all, in the order of their tiles, and finishes the
// picture.
typedef struct {
    enum { BOTH_STAGES, INTERIORS_ONLY, BORDERS_ONLY } stage;
    float *borders; // Given for BORDERS_ONLY. Otherwise it is set, to memory of the session.
    uint64_t value_count;
} BorderExchange;

// Does the stage of txc_decode_picture that `exchange` names.
bool txc_decode_picture_stage(Session *session, const File *file, const txc_request *request,
                              Rect window, Sink sink, BorderExchange *exchange);

#endif
