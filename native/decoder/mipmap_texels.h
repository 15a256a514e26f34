// Converts rows of samples to the four floats a pixel that may be averaged, and back.
#ifndef TXC_MIPMAP_TEXELS_H
#define TXC_MIPMAP_TEXELS_H

#include "mipmap_filter.h"

enum {
    CURVE_STEPS = 256, // Straight pieces in a table of sRGB's curve.
    BYTE_VALUES = 256,
    LANES_PER_TEXEL = 4, // Red, green, blue and alpha.
    ALPHA_LANE = 3,
};

typedef struct {
    Filtering filtering;
    // sRGB's curve by the coded value, and its inverse by the root of the light.
    float to_light[CURVE_STEPS + 2], to_coded[CURVE_STEPS + 2];
    float of_byte[2][BYTE_VALUES]; // For colour, and for alpha.
} Conversion;

static inline float load_value(const Filtering *filtering, const uint8_t *bytes) {
    uint16_t code = *bytes;
    float sample;
    if (filtering->sample_bytes == sizeof code)
        memcpy(&code, bytes, sizeof code);
    if (filtering->sample_bytes == sizeof sample)
        memcpy(&sample, bytes, sizeof sample);
    else
        sample = code;
    return filtering->offset + filtering->scale * sample;
}

// Stores a sample of `size` bytes, which must be within the range of its type.
static inline void store_sample(int size, float sample, uint8_t *bytes) {
    if (size == 1)
        *bytes = (uint8_t)(int32_t)(sample + 0.5f);
    else if (size == sizeof(uint16_t))
        memcpy(bytes, &(uint16_t){(uint16_t)(int32_t)(sample + 0.5f)}, sizeof(uint16_t));
    else
        memcpy(bytes, &sample, sizeof sample);
}

// Fills the tables that this filtering needs.
void txc_prepare_conversion(const Filtering *filtering, Conversion *conversion);

// Converts these `count` columns of a row to texels.
void txc_load_texels(const Conversion *conversion, const uint8_t *row, const int32_t *columns,
                     int count, float *texels);

// Converts texels to the samples of a row, and overwrites `texels` on the way.
void txc_store_texels(const Conversion *conversion, float *texels, int count, uint8_t *row);

#endif
