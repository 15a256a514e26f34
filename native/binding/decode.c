// Adds the ways to decode that only the Python package needs. They are not a public interface.
#include "../decoder/api_request.h"
#include "../decoder/picture_decoder.h"

// Decodes the largest maps as txc_decode_level does. `spectra`, if not NULL, are those of the
// file's column model.
TXC_API txc_status txc_decode_with(const uint8_t *data, size_t size, const LogVariances *spectra,
                                   const txc_request *request, size_t level,
                                   const txc_surface *surfaces, const txc_host *host) {
    Session session = txc_begin(host);
    File *file = txc_read_file(&session, (Bytes){data, size});
    txc_meaning meanings[TXC_MAX_MAPS];
    txc_status status =
        level || request->view == TXC_ENDLESS ? txc_read_meanings(data, size, meanings) : TXC_OK;
    if (status)
        txc_fail(&session, status, "the meanings section");
    if (txc_is_ok(&session)) {
        file->given_spectra = spectra;
        txc_decode_request(&(DecodeCall){&session, file, request, (int)level, meanings}, surfaces);
    }
    return txc_end(&session);
}

typedef struct {
    Planes planes;
    int first;
} Chosen;

static void copy_chosen(const void *context, const Planes *planes, Rect place) {
    const Chosen *chosen = context;
    Planes from = *planes,
           to = planes_from(&chosen->planes, place.start[DOWN], place.start[ACROSS]);
    from.values = row_of(planes, chosen->first, 0);
    from.count = to.count;
    copy_planes(&from, place.size, &to);
}

// Decodes some planes of a window of a picture's coded level, before they become pixels.
TXC_API txc_status txc_decode_planes(const uint8_t *data, size_t size, const LogVariances *spectra,
                                     const txc_request *request, size_t first, size_t count,
                                     float *values, const txc_host *host) {
    Session session = txc_begin(host);
    File *file = txc_read_file(&session, (Bytes){data, size});
    ptrdiff_t width = (ptrdiff_t)request->width, height = (ptrdiff_t)request->height;
    Chosen chosen = {{values, (int)count, width, height * width}, (int)first};
    if (file) {
        file->given_spectra = spectra;
        Rect window = {{request->y, request->x}, {(int)height, (int)width}};
        txc_decode_picture(&session, file, request, window, (Sink){copy_chosen, &chosen});
    }
    return txc_end(&session);
}
