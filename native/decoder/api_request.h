// Checking a caller's request, and handing it to the sampler or the picture decoder.
#ifndef TXC_API_REQUEST_H
#define TXC_API_REQUEST_H

#include "picture_decoder.h"

// `meanings` has one for each of the file's maps. Only smaller levels and TXC_ENDLESS need them.
typedef struct {
    Session *session;
    File *file;
    const txc_request *request;
    int level;
    const txc_meaning *meanings;
} DecodeCall;

bool txc_decode_request(const DecodeCall *call, const txc_surface *surfaces);

// Some rows of a tile at its full size, from one border of a picture's tiles to another. Only a
// picture with no drawn level has rims: the rows of any other file are whole after the first stage.
bool txc_decode_rows(const DecodeCall *call, int top, int height, const txc_surface *surfaces,
                     BorderExchange *exchange);

#ifndef TXC_NO_BLOCKS
bool txc_decode_to_blocks(const DecodeCall *call, const txc_texture *textures);
#endif

#endif
