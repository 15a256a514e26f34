// Everything that a file holds, read and checked.
#ifndef TXC_FILE_H
#define TXC_FILE_H

#include "image.h"
#include "lines.h"
#include "shaping.h"
#include "spectrum.h"

// A flat picture has no planes, and so no levels. There may be no lines.
typedef struct {
    Image image;
    Models models;
    Shaping shapings[MAX_LEVELS];
    Lines lines;
    Detail *detail; // NULL for a file of parameters. With detail, only shaping 0 is used.
    // The column model is read by the Python package, which hands its spectra over.
    bool has_columns;
    const LogVariances *given_spectra;
} File;

// NULL after an error.
File *txc_read_file(Session *session, Bytes bytes);

#endif
