// The public functions.
#include "request.h"

txc_status txc_read_header(const void *data, size_t size, txc_header *header) {
    if (!header || (!data && size))
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(NULL);
    Bytes sections[SECTION_KINDS];
    Image image;
    if (txc_read_frame(&session, (Bytes){data, size}, sections) &&
        txc_read_image(&session, sections[SECTION_IMAGE], &image)) {
        *header = image.header;
        header->is_picture = sections[SECTION_DETAIL].data != NULL;
    }
    return txc_end(&session);
}

txc_status txc_decode(const void *data, size_t size, const txc_request *request,
                      const txc_surface *surfaces, const txc_host *host) {
    if (!request || !surfaces || (!data && size))
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(host);
    File *file = txc_read_file(&session, (Bytes){data, size});
    if (file)
        txc_serve(&session, file, request, surfaces);
    return txc_end(&session);
}

const char *txc_status_text(txc_status status) {
    switch (status) {
    case TXC_OK:
        return "no error";
    case TXC_NOT_TXC:
        return "not a .txc file";
    case TXC_TRUNCATED:
        return "truncated file";
    case TXC_CORRUPT:
        return "corrupt file";
    case TXC_TOO_NEW:
        return "file too new";
    case TXC_UNSUPPORTED:
        return "format 1 and the column model need the Python package";
    case TXC_OVER_LIMIT:
        return "over a limit of size or memory";
    case TXC_NO_MEMORY:
        return "out of memory";
    case TXC_BAD_ARGUMENT:
        return "the request does not suit the file";
    case TXC_CANCELLED:
        return "cancelled";
    }
    return "unknown status";
}
