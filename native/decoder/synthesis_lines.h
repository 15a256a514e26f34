// Reads and renders spectral lines: the part of a texture that repeats, as Fourier terms with their
// phases.
#ifndef TXC_SYNTHESIS_LINES_H
#define TXC_SYNTHESIS_LINES_H

#include "container_frame.h"
#include "core_planes.h"

typedef struct {
    int cycles[AXES]; // In one period.
    int power;
    float amplitudes[MAX_PLANES][2];
} Line;

// Holds a file's lines. Lines with the same cycles across lie next to each other.
typedef struct {
    int level, period[AXES], count;
    bool are_moved; // To a level whose shaping knows nothing of them, and so must come first.
    Line *items;
} Lines;

// Reads the lines section. Returns false after an error.
bool txc_read_lines(Session *session, Bytes section, int plane_count, int level_count,
                    Lines *lines);

// Stretches the pattern slightly, so that it repeats every torus[axis] pixels.
void txc_fit_lines(Lines *lines, const int torus[AXES]);

// Keeps the lines that a coarser level can show, in its pixels. `torus` is zeros, or that level's.
void txc_move_lines(Lines *lines, int level, const int torus[AXES]);

// Adds the lines to `out`, which covers `rect`. `scratch` has at least two rows of the rectangle's
// width.
void txc_add_lines(const Kernels *kernels, const Lines *lines, Rect rect, const Planes *scratch,
                   const Planes *out);

#endif
