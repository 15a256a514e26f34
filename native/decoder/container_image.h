// Reads the image section, which lists a file's maps and says how planes become their pixels.
#ifndef TXC_CONTAINER_IMAGE_H
#define TXC_CONTAINER_IMAGE_H

#include "container_frame.h"
#include "core_planes.h"

enum {
    MAX_CHANNELS = 16,   // In all the maps together.
    MAX_PIXEL_RUN = 256, // Pixels converted at a time, few enough for the stack.
};

// Says how a channel is made: it is `mean` plus the planes weighted by `weights`, kept within
// low..high.
typedef struct {
    float low, high, mean, weights[MAX_PLANES];
    bool two_valued;
} Channel;

enum {
    PIXEL_INPUTS = 8,  // Neighbours that predict a losslessly coded sample.
    MAX_PLATEAUS = 15, // Flat colours that one map may keep exact.
};

// Describes channels of one map that are coded without loss, pixel by pixel. Their values replace
// what the planes give. With plateaus, a single channel is coded instead: n picks plateau n, and 0
// replaces nothing.
typedef struct {
    int first_target, target_count, plateau_count;
    uint16_t plateaus[MAX_PLATEAUS][4];
    int first_plane, channel_count, lows[4], highs[4];
    int32_t weights[4][4][PIXEL_INPUTS]; // By channel, channel predicted from, and input.
    const uint16_t *lists[4]; // If not NULL, a channel codes indices into this list of values.
} PixelLayer;

// Describes the maps, and the planes that they are made from. The pixel layers come from the detail
// section. Their planes follow the first `plane_count`.
typedef struct {
    txc_header header;
    int channel_count, plane_count, pixel_layer_count, pixel_plane_count;
    bool has_unit_vectors[TXC_MAX_MAPS];
    PixelLayer *pixel_layers;
    Channel channels[MAX_CHANNELS];
} Image;

// Fills `image` from the image section and, if there is one, the roles section.
bool txc_read_image(Session *session, const Bytes sections[SECTION_KINDS], Image *image);

// Writes `planes` to the pixels `place` of the surfaces.
void txc_write_pixels(const Kernels *kernels, const Image *image, const Planes *planes, Rect place,
                      const txc_surface *surfaces);

#endif
