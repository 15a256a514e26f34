// Copies the strips along a tile's four sides out, and puts any rectangle of them together again.
// Spec: spec/pictures.md "Lapping".
#include "picture_borders.h"

#include "core_numbers.h"

void txc_border_rects(const int size[AXES], int depth, Rect rects[BORDER_SIDES]) {
    int near[AXES], far[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        near[axis] = (int)min_of(depth, size[axis]);
        far[axis] = (int)max_of(near[axis], size[axis] - depth);
    }
    int middle = far[DOWN] - near[DOWN];
    rects[0] = (Rect){{0, 0}, {near[DOWN], size[ACROSS]}};
    rects[1] = (Rect){{far[DOWN], 0}, {size[DOWN] - far[DOWN], size[ACROSS]}};
    rects[2] = (Rect){{near[DOWN], 0}, {middle, near[ACROSS]}};
    rects[3] = (Rect){{near[DOWN], far[ACROSS]}, {middle, size[ACROSS] - far[ACROSS]}};
}

size_t txc_lay_out_border(int plane_count, const int size[AXES], int depth, float *values,
                          TileBorder *tile_border) {
    size_t count = 0;
    txc_border_rects(size, depth, tile_border->rects);
    for (int side = 0; side < BORDER_SIDES; side++) {
        const int *extent = tile_border->rects[side].size;
        tile_border->planes[side] = (Planes){values ? values + count : NULL, plane_count,
                                             extent[ACROSS], extent[DOWN] * extent[ACROSS]};
        count += (size_t)(plane_count * extent[DOWN] * extent[ACROSS]);
    }
    return count;
}

void txc_keep_border(const Planes *tile, const TileBorder *tile_border) {
    for (int side = 0; side < BORDER_SIDES; side++)
        if (!is_empty(tile_border->rects[side])) {
            Planes part = planes_from(tile, tile_border->rects[side].start[DOWN],
                                      tile_border->rects[side].start[ACROSS]);
            copy_planes(&part, tile_border->rects[side].size, &tile_border->planes[side]);
        }
}

// Copies what the border of the tile at `corner` has of `rect`. Returns its area.
static int load_border(const TileBorder *tile_border, const int64_t corner[AXES], Rect rect,
                       const Planes *out) {
    int area = 0;
    for (int side = 0; side < BORDER_SIDES; side++) {
        Rect held = moved(tile_border->rects[side], corner), shared = common_part(held, rect);
        if (is_empty(shared))
            continue;
        Planes from = planes_within(&tile_border->planes[side], held, shared),
               to = planes_within(out, rect, shared);
        copy_planes(&from, shared.size, &to);
        area += shared.size[DOWN] * shared.size[ACROSS];
    }
    return area;
}

void txc_load_borders(const Detail *detail, TileBorder *const *borders, Rect rect,
                      const Planes *out) {
    int area = 0;
    for (int64_t y = rect.start[DOWN], next_y = 0; y < end_of(rect, DOWN); y = next_y)
        for (int64_t x = rect.start[ACROSS]; x < end_of(rect, ACROSS);) {
            int64_t row = modulo(y, detail->size[DOWN]), column = modulo(x, detail->size[ACROSS]);
            int tile = (int)(row / TILE_SIDE * detail->tiles[ACROSS] + column / TILE_SIDE);
            int64_t corner[AXES] = {y - row % TILE_SIDE, x - column % TILE_SIDE};
            TXC_ASSERT(borders[tile] != NULL);
            area += load_border(borders[tile], corner, rect, out);
            next_y = corner[DOWN] + txc_tile_rect(detail, tile).size[DOWN];
            x = corner[ACROSS] + txc_tile_rect(detail, tile).size[ACROSS];
        }
    TXC_ASSERT(area == rect.size[DOWN] * rect.size[ACROSS]);
}
