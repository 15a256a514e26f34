// The lines section: the part of a texture that repeats, as Fourier terms with their phases.
#ifndef TXC_LINES_H
#define TXC_LINES_H

#include "frame.h"
#include "planes.h"

typedef struct {
    int cycles[AXES]; // In one period.
    int power;
    float amplitudes[MAX_PLANES][2];
} Line;

// Lines with the same cycles across lie next to each other.
typedef struct {
    int level, period[AXES], count;
    Line *items;
} Lines;

bool txc_read_lines(Session *session, Bytes section, int plane_count, int level_count,
                    Lines *lines);

// Stretches the pattern slightly, so that it repeats every torus[axis] pixels.
void txc_fit_lines(Lines *lines, const int torus[AXES]);

// `scratch` has at least two rows of the rectangle's width.
void txc_add_lines(const Kernels *kernels, const Lines *lines, Rect rect, const Planes *scratch,
                   const Planes *out);

#endif
