// Assembles a picture's endless plane from its pixels and its table.
#ifndef TXC_ENDLESS_PLANE_H
#define TXC_ENDLESS_PLANE_H

#include "endless_table.h"

// Describes a window of the plane to assemble. There is one of `meanings`, `picture` and `surfaces`
// for each map. Skipped maps have no surface. The picture is in the session's memory, which may be
// read a little beyond its end.
typedef struct {
    const Table *table;
    const txc_header *header;
    const txc_meaning *meanings;
    const txc_surface *picture, *surfaces;
    uint64_t seed;
    Rect window;
} Plane;

bool txc_assemble_plane(Session *session, const Plane *plane);

#endif
