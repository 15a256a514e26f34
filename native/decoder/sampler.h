// Drawing a texture from its parameters, level by level from the coarsest.
#ifndef TXC_SAMPLER_H
#define TXC_SAMPLER_H

#include "file.h"

bool txc_sample(Session *session, File *file, const txc_request *request,
                const txc_surface *surfaces);

#endif
