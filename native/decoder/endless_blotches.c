// Samples the model of the large blotches, and interpolates the sample at each pixel.
// Spec: spec/endless.md "Blotches from a model".
#include "endless_blotches.h"

#include "synthesis_noise.h"

#include <math.h>

enum {
    POINTS_PER_PICTURE = 8, // Along each side. Finer variation stays in the picture.
    VALUE_ONE = 4096,       // The stored value of a blotch of strength 1.
};

static int side_of(int layer) {
    return BLOTCH_SIDE - layer;
}

static bool sample_layer(Session *session, const Model *model, int layer, Blotches *blotches) {
    int side = side_of(layer), torus[AXES] = {side, side};
    Band *band = txc_allocate(session, 1, sizeof *band);
    BandScratch scratch;
    if (!band || !txc_prepare_band(session, model, true, extend_key(0, layer), band) ||
        !txc_allocate_band_scratch(session, 1, torus, &scratch))
        return false;
    Planes sample =
        txc_synthesise_band(session->kernels, band, torus, (Rect){.size = {side, side}}, &scratch);
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++) {
            float value = clamp_float(row_of(&sample, 0, y)[x] * VALUE_ONE, -INT16_MAX, INT16_MAX);
            blotches->values[y * BLOTCH_SIDE + x][layer] = (int16_t)floorf(value + 0.5f);
        }
    return true;
}

bool txc_read_blotches(Session *session, Bytes section, const int size[AXES],
                       const int period[AXES], Blotches *blotches) {
    Models *models = txc_allocate(session, 1, sizeof *models);
    blotches->values = txc_allocate(session, BLOTCH_SIDE * BLOTCH_SIDE, sizeof *blotches->values);
    if (!txc_is_ok(session) || !txc_read_models(session, section, 1, models))
        return false;
    if (models->count != 1)
        return txc_fail(session, TXC_CORRUPT, "the blotches");
    for (int axis = 0; axis < AXES; axis++) {
        int points = (POINTS_PER_PICTURE * period[axis] + size[axis] / 2) / size[axis];
        blotches->points[axis] = points ? points : 1;
        blotches->period[axis] = period[axis];
    }
    for (int layer = 0; layer < BLOTCH_LAYERS && txc_is_ok(session); layer++)
        sample_layer(session, &models->levels[0], layer, blotches);
    return txc_is_ok(session);
}

// Returns a point's place in a layer. Each seed moves each layer by another amount.
static int in_layer(uint64_t seed, int layer, int axis, int64_t point) {
    int side = side_of(layer);
    return (int)modulo(point + choice_of(hash_of(seed, 1, layer, axis), side), side);
}

void txc_find_blotch_columns(const Blotches *blotches, uint64_t seed, Rect rect,
                             BlotchColumns *columns) {
    for (int x = 0; x < rect.size[ACROSS]; x++) {
        Between place = between_points(rect.start[ACROSS] + x, blotches->points[ACROSS],
                                       blotches->period[ACROSS]);
        columns->shares[x] = place.share;
        for (int layer = 0; layer < BLOTCH_LAYERS; layer++)
            columns->before[layer][x] = in_layer(seed, layer, ACROSS, place.before);
    }
}

void txc_fill_blotches(const Blotches *blotches, uint64_t seed, const BlotchColumns *columns,
                       Rect run, Mix *mix) {
    Between place = between_points(run.start[DOWN], blotches->points[DOWN], blotches->period[DOWN]);
    memset(mix->blotches, 0, sizeof mix->blotches);
    for (int layer = 0; layer < BLOTCH_LAYERS; layer++) {
        int side = side_of(layer), above = in_layer(seed, layer, DOWN, place.before);
        int below = (above + 1) % side;
        float row[BLOTCH_SIDE + 1];
        for (int x = 0; x < side; x++) {
            float upper = blotches->values[above * BLOTCH_SIDE + x][layer];
            float lower = blotches->values[below * BLOTCH_SIDE + x][layer];
            row[x] = (upper + place.share * (lower - upper)) / VALUE_ONE;
        }
        row[side] = row[0];
        for (int x = 0; x < run.size[ACROSS]; x++) {
            const float *pair = row + columns->before[layer][x];
            mix->blotches[x] += pair[0] + columns->shares[x] * (pair[1] - pair[0]);
        }
    }
}
