// Reads the values section, with which a pixel layer codes each sample as an index into a list of
// the values in use.
#ifndef TXC_LOSSLESS_VALUES_H
#define TXC_LOSSLESS_VALUES_H

#include "container_image.h"

// Gives the image's pixel layers their lists, and moves their ranges to indices into those.
bool txc_read_values(Session *session, Bytes section, Image *image);

#endif
