// The values section: pixel layers that code each sample's place in a list of the values in use.
#ifndef TXC_LOSSLESS_VALUES_H
#define TXC_LOSSLESS_VALUES_H

#include "container_image.h"

// Gives the image's pixel layers their lists, and moves their ranges to places in those.
bool txc_read_values(Session *session, Bytes section, Image *image);

#endif
