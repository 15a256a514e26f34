// Everything that a file holds, read and checked.
#ifndef TXC_CONTAINER_FILE_H
#define TXC_CONTAINER_FILE_H

#include "container_image.h"
#include "core_extent.h"
#include "picture_spectrum.h"
#include "synthesis_lines.h"
#include "synthesis_shaping.h"

// A flat picture has no planes, and so no levels. There may be no lines.
typedef struct {
    Image image;
    Models models; // Of the levels that are drawn. A picture's coded level is the next after them.
    Shaping shapings[MAX_LEVELS + 1];
    Lines lines;
    Detail *detail; // NULL for a file of parameters.
    Bytes endless;  // It is read only when it is needed.
    // The column model is read by the Python package, which hands its spectra over.
    bool has_columns;
    const LogVariances *given_spectra;
} File;

// NULL after an error.
File *txc_read_file(Session *session, Bytes bytes);

// Of a picture.
Extent txc_extent_of(const File *file);

#endif
