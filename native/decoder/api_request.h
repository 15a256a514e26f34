// Checks a caller's request, and hands it to the sampler or to the picture decoder.
#ifndef TXC_API_REQUEST_H
#define TXC_API_REQUEST_H

#include "picture_decoder.h"

// Holds the arguments of one call of the decoder. `meanings` has one for each of the file's maps.
// Only smaller levels and TXC_ENDLESS need them.
typedef struct {
    Session *session;
    File *file;
    const txc_request *request;
    int level;
    const txc_meaning *meanings;
} DecodeCall;

// Decodes the call's request into `surfaces`, one for each map. Returns false after an error.
bool txc_decode_request(const DecodeCall *call, const txc_surface *surfaces);

// Decodes some rows of the whole picture or tile at its full size, starting and ending at tile
// borders. Only a picture with no synthesised level has borders to exchange: the rows of any other
// file are whole after the first stage.
bool txc_decode_rows(const DecodeCall *call, int top, int height, const txc_surface *surfaces,
                     BorderExchange *exchange);

#ifndef TXC_NO_BLOCKS
// Decodes the call's request, and compresses each wanted map into its texture.
bool txc_decode_to_blocks(const DecodeCall *call, const txc_texture *textures);
#endif

#endif
