// Checking a caller's request, and handing it to the sampler or the picture decoder.
#ifndef TXC_REQUEST_H
#define TXC_REQUEST_H

#include "file.h"

bool txc_serve(Session *session, File *file, const txc_request *request,
               const txc_surface *surfaces);

#endif
