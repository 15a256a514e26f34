// The image section: a file's maps, and how planes become their pixels.
#ifndef TXC_IMAGE_H
#define TXC_IMAGE_H

#include "frame.h"
#include "planes.h"

enum { MAX_CHANNELS = 16, LONGEST_PIXEL_RUN = 256 };

// value = mean + the planes weighted by `weights`, kept within low..high.
typedef struct {
    float low, high, mean, weights[MAX_PLANES];
    bool two_level;
} Channel;

typedef struct {
    txc_header header;
    int channel_count, plane_count;
    Channel channels[MAX_CHANNELS];
} Image;

bool txc_read_image(Session *session, Bytes section, Image *image);

// Writes `planes` to the pixels `place` of the surfaces.
void txc_write_pixels(const Kernels *kernels, const Image *image, const Planes *planes, Rect place,
                      const txc_surface *surfaces);

#endif
