// Synthesises a texture from its parameters, level by level from the coarsest.
#ifndef TXC_SYNTHESIS_SAMPLER_H
#define TXC_SYNTHESIS_SAMPLER_H

#include "container_file.h"

// Synthesises `rect` of level `first`, which for a tile is the whole of it.
bool txc_sample(Session *session, File *file, const txc_request *request, int first, Rect rect,
                const txc_surface *surfaces);

#endif
