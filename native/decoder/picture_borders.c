// Spec: format-pictures.md "Lapping".
#include "picture_borders.h"

#include "core_numbers.h"

void txc_rim_rects(const int size[AXES], int depth, Rect rects[RIM_SIDES]) {
    int near[AXES], far[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        near[axis] = (int)least_of(depth, size[axis]);
        far[axis] = (int)greatest_of(near[axis], size[axis] - depth);
    }
    int middle = far[DOWN] - near[DOWN];
    rects[0] = (Rect){{0, 0}, {near[DOWN], size[ACROSS]}};
    rects[1] = (Rect){{far[DOWN], 0}, {size[DOWN] - far[DOWN], size[ACROSS]}};
    rects[2] = (Rect){{near[DOWN], 0}, {middle, near[ACROSS]}};
    rects[3] = (Rect){{near[DOWN], far[ACROSS]}, {middle, size[ACROSS] - far[ACROSS]}};
}

size_t txc_place_rim(int plane_count, const int size[AXES], int depth, float *values, Rim *rim) {
    size_t count = 0;
    txc_rim_rects(size, depth, rim->rects);
    for (int side = 0; side < RIM_SIDES; side++) {
        const int *extent = rim->rects[side].size;
        rim->planes[side] = (Planes){values ? values + count : NULL, plane_count, extent[ACROSS],
                                     extent[DOWN] * extent[ACROSS]};
        count += (size_t)(plane_count * extent[DOWN] * extent[ACROSS]);
    }
    return count;
}

void txc_keep_rim(const Planes *tile, const Rim *rim) {
    for (int side = 0; side < RIM_SIDES; side++)
        if (!is_empty(rim->rects[side])) {
            Planes part =
                planes_from(tile, rim->rects[side].start[DOWN], rim->rects[side].start[ACROSS]);
            copy_planes(&part, rim->rects[side].size, &rim->planes[side]);
        }
}

// Copies what `rim`, of the tile whose corner is at `corner`, has of `rect`. Returns its area.
static int load_rim(const Rim *rim, const int64_t corner[AXES], Rect rect, const Planes *out) {
    int area = 0;
    for (int side = 0; side < RIM_SIDES; side++) {
        Rect held = moved(rim->rects[side], corner), shared = common_part(held, rect);
        if (is_empty(shared))
            continue;
        Planes from = planes_within(&rim->planes[side], held, shared),
               to = planes_within(out, rect, shared);
        copy_planes(&from, shared.size, &to);
        area += shared.size[DOWN] * shared.size[ACROSS];
    }
    return area;
}

void txc_load_rims(const Detail *detail, Rim *const *rims, Rect rect, const Planes *out) {
    int area = 0;
    for (int64_t y = rect.start[DOWN], next_y = 0; y < end_of(rect, DOWN); y = next_y)
        for (int64_t x = rect.start[ACROSS]; x < end_of(rect, ACROSS);) {
            int64_t row = modulo(y, detail->size[DOWN]), column = modulo(x, detail->size[ACROSS]);
            int tile = (int)(row / TILE_SIDE * detail->tiles[ACROSS] + column / TILE_SIDE);
            int64_t corner[AXES] = {y - row % TILE_SIDE, x - column % TILE_SIDE};
            TXC_ASSERT(rims[tile] != NULL);
            area += load_rim(rims[tile], corner, rect, out);
            next_y = corner[DOWN] + txc_tile_rect(detail, tile).size[DOWN];
            x = corner[ACROSS] + txc_tile_rect(detail, tile).size[ACROSS];
        }
    TXC_ASSERT(area == rect.size[DOWN] * rect.size[ACROSS]);
}
