// Reads and checks everything that a file holds.
#ifndef TXC_CONTAINER_FILE_H
#define TXC_CONTAINER_FILE_H

#include "container_image.h"
#include "core_extent.h"
#include "picture_spectrum.h"
#include "synthesis_lines.h"
#include "synthesis_shaping.h"

// Holds a file's sections as they have been read. A flat picture has no planes, and so no levels.
typedef struct {
    Image image;
    Models models; // Of the synthesised levels. A picture's coded level is the next after them.
    Shaping shapings[MAX_LEVELS + 1];
    Lines lines;
    Detail *detail;                // NULL for a file of parameters.
    Bytes sections[SECTION_KINDS]; // Those of the endless plane are read only when it is needed.
    // The column model is read by the Python package, which hands its spectra over.
    bool has_columns;
    const LogVariances *given_spectra;
} File;

// Returns the file's contents, or NULL after an error.
File *txc_read_file(Session *session, Bytes bytes);

// Returns the size and tiling of a file that holds a picture.
Extent txc_extent_of(const File *file);

#endif
