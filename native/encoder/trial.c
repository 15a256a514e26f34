// Runs single stages of the sampler on the encoder's arrays. Each stage comes as the bytes of a
// section with one level, so the encoder sees just what a decoder will make of it.
#include "../decoder/synthesis_dictionary.h"
#include "../decoder/synthesis_noise.h"
#include "../decoder/synthesis_shaping.h"

static Planes dense_planes(float *values, size_t count, const int size[AXES]) {
    return (Planes){values, (int)count, size[ACROSS], (ptrdiff_t)size[DOWN] * size[ACROSS]};
}

static Planes padded_copy(Session *session, const Planes *dense, const int size[AXES]) {
    Planes copy = allocate_planes(session, dense->count, size[DOWN], size[ACROSS]);
    if (copy.values)
        copy_planes(dense, size, &copy);
    return copy;
}

TXC_API txc_status txc_trial_band(const uint8_t *section, size_t section_size, size_t is_coarsest,
                                  size_t key, float *values, size_t count, size_t height,
                                  size_t width) {
    Session session = txc_begin(NULL);
    Rect rect = {.size = {(int)height, (int)width}};
    Models models;
    Band band;
    BandScratch scratch;
    if (txc_read_models(&session, (Bytes){section, section_size}, (int)count, &models) &&
        txc_prepare_band(&session, &models.levels[0], is_coarsest, key, &band) &&
        txc_allocate_band_scratch(&session, (int)count, rect.size, &scratch)) {
        Planes noise = txc_synthesise_band(session.kernels, &band, (int[AXES]){0}, rect, &scratch);
        Planes out = dense_planes(values, count, rect.size);
        copy_planes(&noise, rect.size, &out);
    }
    return txc_end(&session);
}

// Adds `band` unless it is NULL, and runs the steps. The margin is left as it was.
TXC_API txc_status txc_trial_shaping(const uint8_t *section, size_t section_size, float *band,
                                     float *values, size_t count, size_t height, size_t width) {
    Session session = txc_begin(NULL);
    int size[AXES] = {(int)height, (int)width};
    Shaping shaping;
    ShapingScratch scratch;
    Planes dense = dense_planes(values, count, size), planes = padded_copy(&session, &dense, size);
    Planes noise = dense_planes(band, count, size);
    if (band)
        noise = padded_copy(&session, &noise, size);
    if (txc_read_shapings(&session, (Bytes){section, section_size}, (int)count, 1, true,
                          &shaping) &&
        txc_allocate_shaping_scratch(&session, size, true, &scratch)) {
        if (band)
            txc_add_band(session.kernels, &shaping, &noise, size, &scratch, &planes);
        Planes done = txc_shape(session.kernels, &shaping, size, (bool[AXES]){0}, &scratch, planes);
        int margin = txc_shaping_margin(&shaping);
        Planes inner = planes_from(&dense, margin, margin);
        copy_planes(&done, (int[AXES]){size[DOWN] - 2 * margin, size[ACROSS] - 2 * margin}, &inner);
    }
    return txc_end(&session);
}

// Fills `taps` with every filter, unless it is NULL. Returns their number.
TXC_API int txc_list_dictionary(float *taps) {
    for (int index = 0; taps && index < txc_dictionary_size(true); index++)
        txc_dictionary_filter(index, taps + index * FILTER_TAPS);
    return txc_dictionary_size(true);
}
