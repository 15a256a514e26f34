#include "api_request.h"

#include "endless_plane.h"
#include "gpu_texture.h"
#include "mipmap_filter.h"
#include "picture_levels.h"
#include "synthesis_sampler.h"

typedef struct {
    const Kernels *kernels;
    const Image *image;
    const txc_surface *surfaces;
} Target;

static bool is_valid_span(const File *file, txc_view view, int level, int32_t start, uint32_t size,
                          uint32_t side) {
    if (size < 1 || size > TXC_MAX_SIDE)
        return false;
    if (view == TXC_TILE)
        return start == 0 && (!file->detail || size == side);
    if (file->detail && view == TXC_WINDOW)
        return start >= 0 && (uint32_t)start + size <= side;
    // A smaller window would cost far more than its area.
    return -TXC_MAX_ORIGIN <= start && start <= TXC_MAX_ORIGIN && size >> level;
}

static bool is_valid_request(const File *file, const txc_request *request, int level) {
    const txc_header *header = &file->image.header;
    return (uint32_t)request->view <= TXC_ENDLESS &&
           (!request->overrides_grain || (request->grain >= 0 && request->grain <= 1)) &&
           is_valid_span(file, request->view, level, request->x, request->width, header->width) &&
           is_valid_span(file, request->view, level, request->y, request->height, header->height);
}

static ptrdiff_t pixel_bytes(const txc_map *map) {
    return (ptrdiff_t)(map->channels * map->depth / 8);
}

static bool rows_fit(const txc_header *header, const txc_surface *surfaces, int width) {
    for (uint32_t m = 0; m < header->map_count; m++) {
        ptrdiff_t row = width * pixel_bytes(&header->maps[m]);
        if (surfaces[m].pixels && -row < surfaces[m].stride && surfaces[m].stride < row)
            return false;
    }
    return true;
}

static void write_to_target(const void *context, const Planes *planes, Rect place) {
    const Target *target = context;
    txc_write_pixels(target->kernels, target->image, planes, place, target->surfaces);
}

static Extent extent_for(const File *file, const txc_request *request) {
    if (file->detail && request->view != TXC_ENDLESS)
        return txc_extent_of(file);
    if (request->view != TXC_TILE)
        return (Extent){{0, 0}, {false, false}};
    return (Extent){{(int)request->height, (int)request->width}, {true, true}};
}

static Rect rect_at(const txc_request *request, Extent extent, int level) {
    Rect rect = {{request->y, request->x}, {(int)request->height, (int)request->width}};
    for (int axis = 0; axis < AXES; axis++) {
        rect.start[axis] = floor_divide(rect.start[axis], 1 << level);
        rect.size[axis] = side_at(rect.size[axis], level);
        if (extent.size[axis])
            rect.start[axis] = least_of(rect.start[axis], side_at(extent.size[axis], level) - 1);
    }
    return rect;
}

// The smallest level that can be made without the pixels of a larger one.
static int last_own_level(const File *file, txc_view view) {
    if (!file->detail)
        return (int)greatest_of(file->models.count - 1, 0);
    if (file->image.pixel_layer_count || view == TXC_ENDLESS)
        return 0;
    return file->lines.count ? file->lines.level : file->models.count;
}

static txc_surface allocate_surface(Session *session, const txc_map *map, Rect rect) {
    ptrdiff_t stride = rect.size[ACROSS] * pixel_bytes(map);
    return (txc_surface){txc_allocate(session, (uint64_t)rect.size[DOWN], (size_t)stride), stride};
}

// The picture's own grain has the seed 0, so that a shader can draw any plane from one texture.
static bool make_plane(const Order *order, Rect rect, const txc_surface *surfaces) {
    const txc_header *header = &order->file->image.header;
    txc_request whole = {.width = header->width,
                         .height = header->height,
                         .overrides_grain = order->request->overrides_grain,
                         .grain = order->request->grain};
    txc_surface picture[TXC_MAX_MAPS] = {0};
    Table table;
    if (!txc_read_table(order->session, order->file->endless, header, &table))
        return false;
    for (uint32_t m = 0; m < header->map_count; m++)
        if (surfaces[m].pixels)
            picture[m] = allocate_surface(order->session, &header->maps[m],
                                          whole_of(txc_extent_of(order->file)));
    Plane plane = {&table, header, order->meanings, picture, surfaces, order->request->seed, rect};
    return txc_is_ok(order->session) &&
           txc_serve(&(Order){order->session, order->file, &whole, 0, NULL}, picture) &&
           txc_draw_plane(order->session, &plane);
}

// Makes `rect` of level `own`, on the way to the request's level.
static bool make_level(const Order *order, int own, Rect rect, const txc_surface *surfaces) {
    File *file = order->file;
    if (!file->detail)
        return txc_sample(order->session, file, order->request, own, rect, surfaces);
    if (order->request->view == TXC_ENDLESS)
        return make_plane(order, rect, surfaces);
    if (own < file->models.count)
        return txc_draw_picture(order->session, file, order->request, own, order->level, rect,
                                surfaces);
    Target target = {order->session->kernels, &file->image, surfaces};
    return txc_decode_picture(order->session, file, order->request, rect,
                              (Sink){write_to_target, &target});
}

// As make_level, where `rect` may cross an edge that wraps.
static bool make_pieces(const Order *order, int own, Rect rect, const txc_surface *surfaces) {
    const txc_header *header = &order->file->image.header;
    Extent extent = extent_at(extent_for(order->file, order->request), own);
    Rect pieces[MAX_PIECES];
    for (int i = 0, count = cut_at_edges(extent, rect, pieces);
         i < count && txc_is_ok(order->session); i++) {
        Rect place = relative_to(pieces[i], rect);
        txc_surface parts[TXC_MAX_MAPS];
        for (uint32_t m = 0; m < header->map_count; m++) {
            parts[m] = surfaces[m];
            if (parts[m].pixels)
                parts[m].pixels = (uint8_t *)parts[m].pixels + place.start[DOWN] * parts[m].stride +
                                  place.start[ACROSS] * pixel_bytes(&header->maps[m]);
        }
        make_level(order, own, place_within(extent, pieces[i]), parts);
    }
    return txc_is_ok(order->session);
}

// `rects` has a rectangle for each level.
static void halve_map(const Order *order, uint32_t m, int own, const Rect *rects, txc_surface from,
                      txc_surface last) {
    const Image *image = &order->file->image;
    const txc_map *map = &image->header.maps[m];
    Filtering filtering = txc_filtering_for(map, &order->meanings[m], image->has_unit_vectors[m]);
    for (int n = own; n < order->level && txc_is_ok(order->session); n++) {
        txc_surface to =
            n + 1 < order->level ? allocate_surface(order->session, map, rects[n + 1]) : last;
        txc_halve(order->session, &filtering, extent_at(extent_for(order->file, order->request), n),
                  (Piece){from, rects[n]}, (Piece){to, rects[n + 1]});
        from = to;
    }
}

static bool make_and_halve(const Order *order, int own, Rect rect, const txc_surface *surfaces) {
    const txc_header *header = &order->file->image.header;
    Rect rects[TXC_MAX_LEVEL + 1];
    rects[order->level] = rect;
    for (int n = order->level - 1; n >= own; n--)
        rects[n] =
            txc_rect_to_halve(extent_at(extent_for(order->file, order->request), n), rects[n + 1]);
    txc_surface large[TXC_MAX_MAPS] = {0};
    for (uint32_t m = 0; m < header->map_count; m++)
        if (surfaces[m].pixels)
            large[m] = allocate_surface(order->session, &header->maps[m], rects[own]);
    make_pieces(order, own, rects[own], large);
    for (uint32_t m = 0; m < header->map_count; m++)
        if (surfaces[m].pixels)
            halve_map(order, m, own, rects, large[m], surfaces[m]);
    return txc_is_ok(order->session);
}

static bool can_serve(const Order *order, const txc_surface *surfaces) {
    const File *file = order->file;
    int level = order->level;
    if (file->has_columns && !(file->detail && file->given_spectra))
        return txc_fail(order->session, TXC_UNSUPPORTED, "the column model");
    if (!is_valid_request(file, order->request, level) ||
        !rows_fit(&file->image.header, surfaces, side_at(order->request->width, level)))
        return txc_fail(order->session, TXC_BAD_ARGUMENT, "request");
    return true;
}

bool txc_serve(const Order *order, const txc_surface *surfaces) {
    File *file = order->file;
    int level = order->level;
    if (!can_serve(order, surfaces))
        return false;
    Rect rect = rect_at(order->request, extent_for(file, order->request), level);
    int own = (int)least_of(level, last_own_level(file, order->request->view));
    // A coarse plane holds the mean of a channel of two values, which is what a mipmap shows.
    for (int c = 0; own && c < file->image.channel_count; c++)
        file->image.channels[c].two_valued = false;
    return own == level ? make_level(order, own, rect, surfaces)
                        : make_and_halve(order, own, rect, surfaces);
}

bool txc_serve_rows(const Order *order, int top, int height, const txc_surface *surfaces,
                    Relay *relay) {
    const File *file = order->file;
    Rect rows = {{top, 0}, {height, (int)order->request->width}};
    Target target = {order->session->kernels, &file->image, surfaces};
    if (!can_serve(order, surfaces))
        return false;
    if (file->detail && !file->models.count)
        return txc_relay_picture(order->session, file, order->request, rows,
                                 (Sink){write_to_target, &target}, relay);
    return relay->stage == RIMS_ONLY || make_level(order, 0, rows, surfaces);
}

#ifndef TXC_NO_BLOCKS
static bool can_hold(const txc_texture *texture, const txc_map *map, const int size[AXES]) {
    size_t needed = txc_texture_size(texture->format, (uint32_t)size[ACROSS], (uint32_t)size[DOWN],
                                     texture->has_mipmaps);
    return needed && needed <= texture->size &&
           (!map->is_float || (map->low == 0 && map->high == 1));
}

bool txc_serve_blocks(const Order *order, const txc_texture *textures) {
    const txc_header *header = &order->file->image.header;
    if (!is_valid_request(order->file, order->request, order->level))
        return txc_fail(order->session, TXC_BAD_ARGUMENT, "request");
    Extent whole = extent_at(extent_for(order->file, order->request), order->level), extent;
    Rect rect = rect_at(order->request, extent_for(order->file, order->request), order->level);
    for (int axis = 0; axis < AXES; axis++) {
        extent.size[axis] = rect.size[axis];
        extent.wraps[axis] = whole.wraps[axis] && rect.size[axis] == whole.size[axis];
    }
    txc_surface surfaces[TXC_MAX_MAPS] = {0};
    for (uint32_t m = 0; m < header->map_count; m++)
        if (textures[m].blocks && !can_hold(&textures[m], &header->maps[m], rect.size))
            return txc_fail(order->session, TXC_BAD_ARGUMENT, "texture");
        else if (textures[m].blocks)
            surfaces[m] = allocate_surface(order->session, &header->maps[m], rect);
    if (!txc_is_ok(order->session) || !txc_serve(order, surfaces))
        return false;
    for (uint32_t m = 0; m < header->map_count; m++) {
        const txc_meaning *meaning = &order->meanings[m];
        bool is_normal = meaning->holds[0] == TXC_HOLDS_NORMAL && header->maps[m].channels > 2;
        Filtering filtering = txc_filtering_for(&header->maps[m], meaning, is_normal);
        if (textures[m].blocks)
            txc_make_texture(order->session, &filtering, extent, surfaces[m], &textures[m]);
    }
    return txc_is_ok(order->session);
}
#endif
