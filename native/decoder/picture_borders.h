// Keeps the borders of decoded tiles until their neighbours are known.
//
// A tile's interior is finished as soon as it is decoded. Only what lies near its borders has to
// wait, so the decoder never holds the whole picture as floats.
#ifndef TXC_PICTURE_BORDERS_H
#define TXC_PICTURE_BORDERS_H

#include "picture_detail.h"

enum { BORDER_SIDES = 4 };

// Holds the strips at a tile's top and bottom, and between them at its left and right. A side may
// be empty.
typedef struct {
    Rect rects[BORDER_SIDES]; // Within the tile.
    Planes planes[BORDER_SIDES];
} TileBorder;

// Finds the four parts of a tile of this size that lie within `depth` of its sides.
void txc_border_rects(const int size[AXES], int depth, Rect rects[BORDER_SIDES]);

// Lays a border out in `values`, which may be NULL. Returns how many values it takes.
size_t txc_lay_out_border(int plane_count, const int size[AXES], int depth, float *values,
                          TileBorder *tile_border);

// Copies a tile's border out of its planes.
void txc_keep_border(const Planes *tile, const TileBorder *tile_border);

// Fills `out` with `rect` of the picture, wrapped round. All of it must lie in the tiles' borders.
void txc_load_borders(const Detail *detail, TileBorder *const *borders, Rect rect,
                      const Planes *out);

#endif
