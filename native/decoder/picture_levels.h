// Decodes a picture whose finest levels are synthesised from the model.
#ifndef TXC_PICTURE_LEVELS_H
#define TXC_PICTURE_LEVELS_H

#include "container_file.h"

// Makes `rect` of level `first`, which is finer than the coded one. Levels that are finer than
// `first_synthesised` are merely enlarged.
bool txc_decode_synthesised_picture(Session *session, File *file, const txc_request *request,
                                    int first, int first_synthesised, Rect rect,
                                    const txc_surface *surfaces);

#endif
