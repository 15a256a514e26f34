// One file on several workers that share no memory. This is not a public interface.
#include "../decoder/api_request.h"

#include <stdlib.h>

typedef struct {
    void *bytes;
    size_t size;
} Rims;

static txc_status serve_rows(Session *session, Bytes bytes, const txc_request *request, size_t top,
                             size_t height, const txc_surface *surfaces, Relay *relay) {
    File *file = txc_read_file(session, bytes);
    if (file)
        txc_serve_rows(&(Order){.session = session, .file = file, .request = request}, (int)top,
                       (int)height, surfaces, relay);
    return session->status;
}

// Some rows of the largest maps, but for the rims of their tiles. The caller frees `rims->bytes`.
TXC_API txc_status txc_decode_share(const uint8_t *data, size_t size, const txc_request *request,
                                    size_t top, size_t height, const txc_surface *surfaces,
                                    Rims *rims) {
    Session session = txc_begin(NULL);
    Relay relay = {.stage = MIDDLES_ONLY};
    *rims = (Rims){0};
    if (!serve_rows(&session, (Bytes){data, size}, request, top, height, surfaces, &relay) &&
        relay.rim_count) {
        rims->size = (size_t)relay.rim_count * sizeof(float);
        if ((rims->bytes = malloc(rims->size)))
            memcpy(rims->bytes, relay.rims, rims->size);
        else
            txc_fail(&session, TXC_NO_MEMORY, "memory");
    }
    return txc_end(&session);
}

// `surfaces` hold the rows of all the shares, and `rims` their rims, from the top down.
TXC_API txc_status txc_join_shares(const uint8_t *data, size_t size, const txc_request *request,
                                   const txc_surface *surfaces, float *rims, size_t rim_bytes) {
    Session session = txc_begin(NULL);
    serve_rows(&session, (Bytes){data, size}, request, 0, request->height, surfaces,
               &(Relay){RIMS_ONLY, rims, rim_bytes / sizeof(float)});
    return txc_end(&session);
}
