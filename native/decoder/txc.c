// The public functions.
#include "sampler.h"

txc_status txc_read_header(const void *data, size_t size, txc_header *header) {
    if (!header || (!data && size))
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(NULL);
    Bytes sections[SECTION_KINDS];
    Image image;
    if (txc_read_frame(&session, (Bytes){data, size}, sections) &&
        txc_read_image(&session, sections[SECTION_IMAGE], &image))
        *header = image.header;
    return txc_end(&session);
}

static bool is_valid_span(txc_view view, int32_t start, uint32_t size) {
    int32_t reach = view == TXC_WINDOW ? TXC_MAX_ORIGIN : 0;
    return -reach <= start && start <= reach && 1 <= size && size <= TXC_MAX_SIDE;
}

static bool is_valid_request(const txc_request *request) {
    return request && (request->view == TXC_TILE || request->view == TXC_WINDOW) &&
           is_valid_span(request->view, request->x, request->width) &&
           is_valid_span(request->view, request->y, request->height);
}

static bool rows_fit(const txc_header *header, const txc_surface *surfaces, uint32_t width) {
    for (uint32_t m = 0; m < header->map_count; m++) {
        ptrdiff_t row = (ptrdiff_t)(width * header->maps[m].channels * header->maps[m].depth / 8);
        if (surfaces[m].pixels && -row < surfaces[m].stride && surfaces[m].stride < row)
            return false;
    }
    return true;
}

txc_status txc_decode(const void *data, size_t size, const txc_request *request,
                      const txc_surface *surfaces, const txc_host *host) {
    if (!is_valid_request(request) || !surfaces || (!data && size))
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(host);
    File *file = txc_read_file(&session, (Bytes){data, size});
    if (file && !rows_fit(&file->image.header, surfaces, request->width))
        txc_fail(&session, TXC_BAD_ARGUMENT, "stride");
    if (txc_is_ok(&session))
        txc_sample(&session, file, request, surfaces);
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
