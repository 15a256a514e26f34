// Splits the decoding of one file into stripes of rows, for workers that share no memory. This is
// not a public interface.
#include "../decoder/api_request.h"

#include <stdlib.h>

typedef struct {
    void *bytes;
    size_t size;
} BorderBytes;

static txc_status decode_rows(Session *session, Bytes bytes, const txc_request *request, size_t top,
                              size_t height, const txc_surface *surfaces,
                              BorderExchange *exchange) {
    File *file = txc_read_file(session, bytes);
    if (file)
        txc_decode_rows(&(DecodeCall){.session = session, .file = file, .request = request},
                        (int)top, (int)height, surfaces, exchange);
    return session->status;
}

// Decodes some rows of the largest maps, but for the borders of their tiles. The caller frees
// `borders->bytes`.
TXC_API txc_status txc_decode_stripe(const uint8_t *data, size_t size, const txc_request *request,
                                     size_t top, size_t height, const txc_surface *surfaces,
                                     BorderBytes *borders) {
    Session session = txc_begin(NULL);
    BorderExchange exchange = {.stage = INTERIORS_ONLY};
    *borders = (BorderBytes){0};
    if (!decode_rows(&session, (Bytes){data, size}, request, top, height, surfaces, &exchange) &&
        exchange.value_count) {
        borders->size = (size_t)exchange.value_count * sizeof(float);
        if ((borders->bytes = malloc(borders->size)))
            memcpy(borders->bytes, exchange.borders, borders->size);
        else
            txc_fail(&session, TXC_NO_MEMORY, "memory");
    }
    return txc_end(&session);
}

// Finishes the picture. `surfaces` hold the rows of all the stripes, and `borders` their borders,
// from the top down.
TXC_API txc_status txc_join_stripes(const uint8_t *data, size_t size, const txc_request *request,
                                    const txc_surface *surfaces, float *borders,
                                    size_t border_bytes) {
    Session session = txc_begin(NULL);
    decode_rows(&session, (Bytes){data, size}, request, 0, request->height, surfaces,
                &(BorderExchange){BORDERS_ONLY, borders, border_bytes / sizeof(float)});
    return txc_end(&session);
}
