// Compresses a map's pixels into the blocks of a texture, with its mipmaps.
#ifndef TXC_GPU_TEXTURE_H
#define TXC_GPU_TEXTURE_H

#include "mipmap_filter.h"

#ifndef TXC_NO_BLOCKS
// Fills `texture`, which has room for the blocks. The samples have one or two bytes.
bool txc_make_texture(Session *session, const Filtering *filtering, Extent extent,
                      txc_surface pixels, const txc_texture *texture);
#endif

#endif
