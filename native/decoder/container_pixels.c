// Mixes planes into channels, and writes them to the caller's pixels.
// Spec: spec/README.md "Image"; spec/pictures.md "Pixel layers".
#include "container_image.h"
#include "core_numbers.h"

#include <string.h>

typedef float Run[MAX_PIXEL_RUN + OVERRUN];

static void mix_channel(const Kernels *kernels, const Channel *channel, const Planes *planes,
                        int count, float *values) {
    kernels->weigh_rows(planes->values, planes->plane_stride, channel->weights, planes->count,
                        count, values);
    if (channel->two_valued)
        for (int x = 0; x < count; x++)
            values[x] = values[x] > 0 ? channel->high : channel->low;
    else
        kernels->shift_and_clamp(values, count, channel->mean, channel->low, channel->high);
}

static inline void fill(float *values, int count, float value) {
    for (int x = 0; x < count; x++)
        values[x] = value;
}

// Overwrites `values`, which are those of the layer's channels, with what the layer keeps exact.
static void replace_values(const PixelLayer *layer, const Planes *planes, int count, Run *values) {
    const float *coded = row_of(planes, layer->first_plane, 0);
    int targets = layer->target_count;
    if (!layer->plateau_count) {
        for (int c = 0; c < targets; c++)
            memcpy(values[c], coded + c * planes->plane_stride, (size_t)count * sizeof(float));
        return;
    }
    for (int x = 0, end; x < count; x = end) {
        for (end = x + 1; end < count && coded[end] == coded[x];)
            end++;
        TXC_ASSERT(coded[x] <= (float)layer->plateau_count);
        for (int c = 0; coded[x] > 0 && c < targets; c++)
            fill(values[c] + x, end - x, layer->plateaus[(int)coded[x] - 1][c]);
    }
}

static void fill_run(const Kernels *kernels, const Image *image, const txc_map *map,
                     int first_channel, Planes run, int count, Run values[4]) {
    run.count = image->plane_count;
    for (uint32_t c = 0; c < map->channels; c++)
        mix_channel(kernels, &image->channels[first_channel + (int)c], &run, count, values[c]);
    if (image->has_unit_vectors[map - image->header.maps])
        kernels->make_unit_length(values[0], sizeof(Run) / sizeof(float), count,
                                  (float)((1 << map->depth) - 1) / 2);
    for (int i = 0; i < image->pixel_layer_count; i++) {
        int place = image->pixel_layers[i].first_target - first_channel;
        if (place >= 0 && place < (int)map->channels)
            replace_values(&image->pixel_layers[i], &run, count, values + place);
    }
    for (uint32_t c = 0, alpha = map->channels - 1; map->is_premultiplied && c < alpha; c++)
        for (int x = 0; x < count; x++)
            values[c][x] = values[c][x] < values[alpha][x] ? values[c][x] : values[alpha][x];
}

static inline void store_words(const int32_t *words, int channels, int count, uint8_t *pixels) {
    for (int x = 0; x < count; x++)
#pragma GCC unroll 4
        for (int c = 0; c < channels; c++)
            pixels[x * channels + c] = (uint8_t)(words[x] >> 8 * c);
}

static void store_bytes(const Kernels *kernels, int channels, Run values[4], int count,
                        uint8_t *pixels) {
    int32_t words[MAX_PIXEL_RUN + OVERRUN];
    kernels->pack_bytes(values[0], sizeof(Run) / sizeof(float), channels, count, words);
    // Constants let the compiler make quick loops of the common cases.
    if (channels == 3)
        store_words(words, 3, count, pixels);
    else if (channels == 4)
        store_words(words, 4, count, pixels);
    else
        store_words(words, channels, count, pixels);
}

static void store_deep(size_t channels, Run values[4], int count, uint8_t *pixels) {
    for (size_t c = 0; c < channels; c++)
        for (size_t x = 0; x < (size_t)count; x++) {
            uint16_t sample = (uint16_t)(int32_t)(values[c][x] + 0.5f);
            memcpy(pixels + (x * channels + c) * sizeof sample, &sample, sizeof sample);
        }
}

static void write_map(const Kernels *kernels, const Image *image, const txc_map *map,
                      int first_channel, const Planes *planes, Rect place, txc_surface surface) {
    int64_t pixel_bytes = map->channels * map->depth / 8;
    Run values[4];
    for (int y = 0; y < place.size[DOWN]; y++) {
        uint8_t *row = (uint8_t *)surface.pixels + (place.start[DOWN] + y) * surface.stride;
        for (int x = 0; x < place.size[ACROSS]; x += MAX_PIXEL_RUN) {
            int count = (int)min_of(MAX_PIXEL_RUN, place.size[ACROSS] - x);
            fill_run(kernels, image, map, first_channel, planes_from(planes, y, x), count, values);
            uint8_t *pixels = row + (place.start[ACROSS] + x) * pixel_bytes;
            if (map->depth == 8)
                store_bytes(kernels, (int)map->channels, values, count, pixels);
            else
                store_deep(map->channels, values, count, pixels);
        }
    }
}

void txc_write_pixels(const Kernels *kernels, const Image *image, const Planes *planes, Rect place,
                      const txc_surface *surfaces) {
    int first_channel = 0;
    for (uint32_t m = 0; m < image->header.map_count; m++) {
        if (surfaces[m].pixels)
            write_map(kernels, image, &image->header.maps[m], first_channel, planes, place,
                      surfaces[m]);
        first_channel += (int)image->header.maps[m].channels;
    }
}
