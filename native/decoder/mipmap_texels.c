// Undoes sRGB and weights colour by alpha before filtering, and reverses both after it.
// Spec: spec/README.md "Smaller sizes".
#include "mipmap_texels.h"

#include <math.h>

#define LANES 4
#include "kernels_vectors.h"

// The weight of the colour under clear texels, which so survives where nothing is visible.
static const float HIDDEN_WEIGHT = 1e-4f;
// The straight piece of sRGB's curve, and the offset of the power that follows it.
static const double TOE = 0.04045;
static const double TOE_SLOPE = 12.92;
static const double CURVE_OFFSET = 0.055;

static const double CURVE_POWER = 2.4;

static double light_of(double coded) {
    if (coded <= TOE)
        return coded / TOE_SLOPE;
    return pow((coded + CURVE_OFFSET) / (1 + CURVE_OFFSET), CURVE_POWER);
}

static inline float looked_up(const float *table, float value) {
    float place = clamp_float(value, 0, 1) * CURVE_STEPS;
    int step = (int)place;
    return table[step] + (place - (float)step) * (table[step + 1] - table[step]);
}

static bool is_tabled(const Filtering *filtering) {
    return filtering->sample_bytes == 1 && !filtering->is_premultiplied;
}

static void fill_curves(Conversion *conversion) {
    float *to_light = conversion->to_light;
    for (int step = 0; step <= CURVE_STEPS + 1; step++)
        to_light[step] = (float)light_of((double)step / CURVE_STEPS);
    for (int step = 0, below = 0; step <= CURVE_STEPS; step++) {
        float light = (float)(step * step) / (CURVE_STEPS * CURVE_STEPS);
        while (to_light[below + 1] < light)
            below++;
        float rest = (light - to_light[below]) / (to_light[below + 1] - to_light[below]);
        conversion->to_coded[step] = ((float)below + rest) / CURVE_STEPS;
    }
}

void txc_prepare_conversion(const Filtering *filtering, Conversion *conversion) {
    *conversion = (Conversion){.filtering = *filtering};
    if (filtering->is_srgb)
        fill_curves(conversion);
    for (int byte = 0; byte < BYTE_VALUES; byte++) {
        float value = conversion->of_byte[1][byte] =
            filtering->offset + filtering->scale * (float)byte;
        conversion->of_byte[0][byte] = filtering->is_srgb && is_tabled(filtering)
                                           ? looked_up(conversion->to_light, value)
                                           : value;
    }
}

static int colour_count(const Filtering *filtering) {
    return filtering->channels < 3 ? 1 : 3;
}

static int lane_of(const Filtering *filtering, int channel) {
    return channel < colour_count(filtering) ? channel : ALPHA_LANE;
}

static void load_channel(const Conversion *conversion, const uint8_t *row, const int32_t *columns,
                         int count, int channel, float *texels) {
    const Filtering *filtering = &conversion->filtering;
    int lane = lane_of(filtering, channel), step = filtering->channels * filtering->sample_bytes;
    const float *of_byte = conversion->of_byte[lane == ALPHA_LANE];
    const uint8_t *samples = row + channel * filtering->sample_bytes;
    float *out = texels + lane;
    for (int x = 0; filtering->sample_bytes == 1 && x < count; x++)
        out[LANES_PER_TEXEL * x] = of_byte[samples[columns[x] * step]];
    for (int x = 0; filtering->sample_bytes > 1 && x < count; x++)
        out[LANES_PER_TEXEL * x] = load_value(filtering, samples + columns[x] * step);
}

static void load_rgb(const float *of_byte, const uint8_t *row, const int32_t *columns, int count,
                     float *texels) {
    for (int x = 0; x < count; x++, texels += LANES_PER_TEXEL) {
        const uint8_t *pixel = row + 3 * columns[x];
        store(texels, (Vector){of_byte[pixel[0]], of_byte[pixel[1]], of_byte[pixel[2]]});
    }
}

// Returns what a texel's sRGB colour has been multiplied by: its alpha if it is premultiplied, and
// else 1.
static inline float weight_of(const Filtering *filtering, const float *texel) {
    return filtering->is_premultiplied ? clamp_float(texel[ALPHA_LANE], HIDDEN_WEIGHT, 1) : 1;
}

void txc_load_texels(const Conversion *conversion, const uint8_t *row, const int32_t *columns,
                     int count, float *texels) {
    const Filtering filtering = conversion->filtering;
    const float *end = texels + LANES_PER_TEXEL * count;
    bool is_quick = filtering.sample_bytes == 1 && filtering.channels == 3;
    if (is_quick)
        load_rgb(conversion->of_byte[0], row, columns, count, texels);
    for (int channel = 0; !is_quick && channel < filtering.channels; channel++)
        load_channel(conversion, row, columns, count, channel, texels);
    bool needs_curve = filtering.is_srgb && !is_tabled(&filtering);
    for (float *texel = texels; needs_curve && texel < end; texel += LANES_PER_TEXEL) {
        float weight = weight_of(&filtering, texel);
        for (int c = 0; c < colour_count(&filtering); c++)
            texel[c] = weight * looked_up(conversion->to_light, texel[c] / weight);
    }
    for (float *texel = texels; filtering.has_straight_alpha && texel < end;
         texel += LANES_PER_TEXEL)
        for (int c = 0; c < colour_count(&filtering); c++)
            texel[c] *= clamp_float(texel[ALPHA_LANE], 0, 1) + HIDDEN_WEIGHT;
}

// Normalises a vector that is coded in 0..1. Vectors that cancel out point straight up.
static void make_unit_length(float *texel) {
    const float NUDGE = 1e-6f;
    float vector[3] = {texel[0] - 0.5f, texel[1] - 0.5f, texel[2] - 0.5f + NUDGE};
    float length = sqrtf(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
    for (int c = 0; c < 3; c++)
        texel[c] = 0.5f + vector[c] * (0.5f / length);
}

// Applies sRGB's curve to the first three lanes of a texel that has been multiplied by `weight`.
static inline void code_light(const float *to_coded, float weight, float *texel) {
    Vector places = clamp(load(texel) * (1 / weight), 0, 1), below = {0}, above = {0};
#pragma GCC unroll 4
    for (int c = 0; c < LANES; c++)
        places[c] = __builtin_sqrtf(places[c]) * CURVE_STEPS;
    Integers steps = nearest_integers(places - 0.499f);
#pragma GCC unroll 3
    for (int c = 0; c < ALPHA_LANE; c++) {
        below[c] = to_coded[steps[c]];
        above[c] = to_coded[steps[c] + 1];
    }
    float alpha = texel[ALPHA_LANE];
    Vector coded =
        weight * (below + (places - __builtin_convertvector(steps, Vector)) * (above - below));
    coded[ALPHA_LANE] = alpha;
    store(texel, coded);
}

static void store_channel(const Filtering *filtering, const float *texels, int count, int channel,
                          uint8_t *row) {
    int bytes = filtering->sample_bytes, step = filtering->channels * bytes;
    float offset = filtering->offset, inverse = 1 / filtering->scale;
    float low = filtering->low[channel], high = filtering->high[channel];
    texels += lane_of(filtering, channel);
    row += channel * bytes;
    for (int x = 0; x < count; x++, row += step)
        store_sample(bytes,
                     clamp_float((texels[LANES_PER_TEXEL * x] - offset) * inverse, low, high), row);
}

static void store_rgb(const Filtering *filtering, const float *texels, int count, uint8_t *row) {
    Vector low = load(filtering->low), high = load(filtering->high);
    float offset = filtering->offset, inverse = 1 / filtering->scale;
    for (int x = 0; x < count; x++, row += 3, texels += LANES_PER_TEXEL) {
        Vector samples = (load(texels) - offset) * inverse;
        samples = choose(samples > low, samples, low);
        Integers codes = nearest_integers(choose(samples < high, samples, high) + 1.f / 65536);
#pragma GCC unroll 3
        for (int c = 0; c < 3; c++)
            row[c] = (uint8_t)codes[c];
    }
}

void txc_store_texels(const Conversion *conversion, float *texels, int count, uint8_t *row) {
    const Filtering filtering = conversion->filtering;
    const float *end = texels + LANES_PER_TEXEL * count;
    for (float *texel = texels; filtering.has_straight_alpha && texel < end;
         texel += LANES_PER_TEXEL)
        for (int c = 0; c < colour_count(&filtering); c++)
            texel[c] /= clamp_float(texel[ALPHA_LANE], 0, 1) + HIDDEN_WEIGHT;
    for (float *texel = texels; filtering.is_srgb && texel < end; texel += LANES_PER_TEXEL)
        code_light(conversion->to_coded, weight_of(&filtering, texel), texel);
    for (float *texel = texels; filtering.is_normal && texel < end; texel += LANES_PER_TEXEL)
        make_unit_length(texel);
    bool is_quick = filtering.sample_bytes == 1 && filtering.channels == 3;
    if (is_quick)
        store_rgb(&filtering, texels, count, row);
    for (int channel = 0; !is_quick && channel < filtering.channels; channel++)
        store_channel(&filtering, texels, count, channel, row);
}
