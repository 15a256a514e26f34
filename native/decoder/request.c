#include "request.h"

#include "picture.h"
#include "sampler.h"

typedef struct {
    const Kernels *kernels;
    const Image *image;
    const txc_surface *surfaces;
} Target;

static bool is_valid_span(const File *file, txc_view view, int32_t start, uint32_t size,
                          uint32_t side) {
    if (size < 1 || size > TXC_MAX_SIDE)
        return false;
    if (view == TXC_TILE)
        return start == 0 && (!file->detail || size == side);
    if (file->detail)
        return start >= 0 && (uint32_t)start + size <= side;
    return -TXC_MAX_ORIGIN <= start && start <= TXC_MAX_ORIGIN;
}

static bool is_valid_request(const File *file, const txc_request *request) {
    const txc_header *header = &file->image.header;
    return (request->view == TXC_TILE || request->view == TXC_WINDOW) &&
           (!request->overrides_grain || (request->grain >= 0 && request->grain <= 1)) &&
           is_valid_span(file, request->view, request->x, request->width, header->width) &&
           is_valid_span(file, request->view, request->y, request->height, header->height);
}

static bool rows_fit(const txc_header *header, const txc_surface *surfaces, uint32_t width) {
    for (uint32_t m = 0; m < header->map_count; m++) {
        ptrdiff_t row = (ptrdiff_t)(width * header->maps[m].channels * header->maps[m].depth / 8);
        if (surfaces[m].pixels && -row < surfaces[m].stride && surfaces[m].stride < row)
            return false;
    }
    return true;
}

static void write_to_target(const void *context, const Planes *planes, Rect place) {
    const Target *target = context;
    txc_write_pixels(target->kernels, target->image, planes, place, target->surfaces);
}

bool txc_serve(Session *session, File *file, const txc_request *request,
               const txc_surface *surfaces) {
    if (file->has_columns && !(file->detail && file->given_spectra))
        return txc_fail(session, TXC_UNSUPPORTED, "the column model");
    if (!is_valid_request(file, request) ||
        !rows_fit(&file->image.header, surfaces, request->width))
        return txc_fail(session, TXC_BAD_ARGUMENT, "request");
    if (!file->detail)
        return txc_sample(session, file, request, surfaces);
    Target target = {session->kernels, &file->image, surfaces};
    return txc_decode_picture(session, file, request, (Sink){write_to_target, &target});
}
