// Turns a request for a window, tile or mipmap level into calls of the sampler and the picture
// decoder.
#include "api_request.h"

#include "endless_plane.h"
#include "gpu_texture.h"
#include "mipmap_chain.h"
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
            rect.start[axis] = min_of(rect.start[axis], side_at(extent.size[axis], level) - 1);
    }
    return rect;
}

// Returns the smallest level that can be made directly, without halving the pixels of a larger one.
static int last_direct_level(const File *file, txc_view view) {
    if (!file->detail)
        return (int)max_of(file->models.count - 1, 0);
    if (file->image.pixel_layer_count || view == TXC_ENDLESS)
        return 0;
    return file->lines.count ? file->lines.level : file->models.count;
}

static txc_surface allocate_surface(Session *session, const txc_map *map, Rect rect) {
    ptrdiff_t stride = rect.size[ACROSS] * pixel_bytes(map);
    return (txc_surface){txc_allocate(session, (uint64_t)rect.size[DOWN], (size_t)stride), stride};
}

// Decodes the picture, and assembles `rect` of its endless plane. The picture's grain has the seed
// 0, so that a shader can render any plane from one texture.
static bool make_plane(const DecodeCall *call, Rect rect, const txc_surface *surfaces) {
    const txc_header *header = &call->file->image.header;
    txc_request whole = {.width = header->width,
                         .height = header->height,
                         .overrides_grain = call->request->overrides_grain,
                         .grain = call->request->grain};
    txc_surface picture[TXC_MAX_MAPS] = {0};
    Table table;
    if (!txc_read_table(call->session, call->file->sections, header, &table))
        return false;
    for (uint32_t m = 0; m < header->map_count; m++)
        if (surfaces[m].pixels)
            picture[m] = allocate_surface(call->session, &header->maps[m],
                                          whole_of(txc_extent_of(call->file)));
    Plane plane = {&table, header, call->meanings, picture, surfaces, call->request->seed, rect};
    return txc_is_ok(call->session) &&
           txc_decode_request(&(DecodeCall){call->session, call->file, &whole, 0, NULL}, picture) &&
           txc_assemble_plane(call->session, &plane);
}

// Makes `rect` of level `direct`, on the way to the request's level.
static bool make_level(const DecodeCall *call, int direct, Rect rect, const txc_surface *surfaces) {
    File *file = call->file;
    if (!file->detail)
        return txc_sample(call->session, file, call->request, direct, rect, surfaces);
    if (call->request->view == TXC_ENDLESS)
        return make_plane(call, rect, surfaces);
    if (direct < file->models.count)
        return txc_decode_synthesised_picture(call->session, file, call->request, direct,
                                              call->level, rect, surfaces);
    Target target = {call->session->kernels, &file->image, surfaces};
    return txc_decode_picture(call->session, file, call->request, rect,
                              (Sink){write_to_target, &target});
}

// Does the same as make_level, for a `rect` that may cross an edge that wraps.
static bool make_pieces(const DecodeCall *call, int direct, Rect rect,
                        const txc_surface *surfaces) {
    const txc_header *header = &call->file->image.header;
    Extent extent = extent_at(extent_for(call->file, call->request), direct);
    Rect pieces[MAX_PIECES];
    for (int i = 0, count = cut_at_edges(extent, rect, pieces);
         i < count && txc_is_ok(call->session); i++) {
        Rect place = relative_to(pieces[i], rect);
        txc_surface parts[TXC_MAX_MAPS];
        for (uint32_t m = 0; m < header->map_count; m++) {
            parts[m] = surfaces[m];
            if (parts[m].pixels)
                parts[m].pixels = (uint8_t *)parts[m].pixels + place.start[DOWN] * parts[m].stride +
                                  place.start[ACROSS] * pixel_bytes(&header->maps[m]);
        }
        make_level(call, direct, place_within(extent, pieces[i]), parts);
    }
    return txc_is_ok(call->session);
}

static Filtering filtering_of(const DecodeCall *call, uint32_t m) {
    const Image *image = &call->file->image;
    return txc_filtering_for(&image->header.maps[m], &call->meanings[m],
                             image->has_unit_vectors[m]);
}

static Extent extent_of_rect(Rect rect) {
    return (Extent){{rect.size[DOWN], rect.size[ACROSS]}, {false, false}};
}

// Keeps the coverage of the cut-outs in a level that was made from coarse planes, with no sight of
// level 0. Bit c of `two_valued` is set if channel c had two values, so that its mean tells.
static void keep_mean_coverage(const DecodeCall *call, uint32_t two_valued, Rect rect,
                               const txc_surface *surfaces) {
    const txc_header *header = &call->file->image.header;
    for (uint32_t m = 0; m < header->map_count; two_valued >>= header->maps[m++].channels) {
        MipChain chain = {
            filtering_of(call, m), extent_of_rect(rect), surfaces[m], {-1, -1, -1, -1}};
        for (int c = 0; c < chain.filtering.channels && surfaces[m].pixels; c++)
            if ((two_valued & (uint32_t)chain.filtering.opacities) >> c & 1)
                chain.coverages[c] = txc_mean_alpha(&chain, c);
        txc_keep_coverage(&chain, chain.extent, surfaces[m]);
    }
}

// Halves map `m` from level `direct` down to the request's level. `rects` has a rectangle for each
// level.
static void halve_map(const DecodeCall *call, uint32_t m, int direct, const Rect *rects,
                      txc_surface from, txc_surface last) {
    const txc_map *map = &call->file->image.header.maps[m];
    Filtering filtering = filtering_of(call, m);
    if (!txc_is_ok(call->session))
        return;
    MipChain source = txc_begin_chain(&filtering, extent_of_rect(rects[direct]), from);
    for (int n = direct; n < call->level && txc_is_ok(call->session); n++) {
        txc_surface to =
            n + 1 < call->level ? allocate_surface(call->session, map, rects[n + 1]) : last;
        txc_halve(call->session, &filtering, extent_at(extent_for(call->file, call->request), n),
                  (Region){from, rects[n]}, (Region){to, rects[n + 1]});
        from = to;
    }
    if (txc_is_ok(call->session) && !direct)
        txc_keep_coverage(&source, extent_of_rect(rects[call->level]), last);
}

static bool make_and_halve(const DecodeCall *call, int direct, Rect rect,
                           const txc_surface *surfaces) {
    const txc_header *header = &call->file->image.header;
    Rect rects[TXC_MAX_LEVEL + 1];
    rects[call->level] = rect;
    for (int n = call->level - 1; n >= direct; n--)
        rects[n] =
            txc_rect_to_halve(extent_at(extent_for(call->file, call->request), n), rects[n + 1]);
    txc_surface large[TXC_MAX_MAPS] = {0};
    for (uint32_t m = 0; m < header->map_count; m++)
        if (surfaces[m].pixels)
            large[m] = allocate_surface(call->session, &header->maps[m], rects[direct]);
    make_pieces(call, direct, rects[direct], large);
    for (uint32_t m = 0; m < header->map_count; m++)
        if (surfaces[m].pixels)
            halve_map(call, m, direct, rects, large[m], surfaces[m]);
    return txc_is_ok(call->session);
}

// Returns whether a picture's window may be of a cut-out, whose level depends on all its texels.
static bool needs_whole_level(const DecodeCall *call, const txc_surface *surfaces) {
    const File *file = call->file;
    bool has_opacity = false;
    for (uint32_t m = 0; call->level && m < file->image.header.map_count; m++)
        has_opacity |= surfaces[m].pixels && filtering_of(call, m).opacities;
    return has_opacity && file->detail && call->request->view == TXC_WINDOW;
}

static bool crop_whole_level(const DecodeCall *call, Rect rect, const txc_surface *surfaces) {
    const txc_header *header = &call->file->image.header;
    txc_request whole = *call->request;
    whole.view = TXC_TILE;
    whole.x = whole.y = 0;
    whole.width = header->width;
    whole.height = header->height;
    Rect all = whole_of(extent_at(txc_extent_of(call->file), call->level));
    txc_surface level[TXC_MAX_MAPS] = {0};
    for (uint32_t m = 0; m < header->map_count; m++)
        if (surfaces[m].pixels)
            level[m] = allocate_surface(call->session, &header->maps[m], all);
    DecodeCall inner = {call->session, call->file, &whole, call->level, call->meanings};
    if (!txc_is_ok(call->session) || !txc_decode_request(&inner, level))
        return false;
    for (uint32_t m = 0; m < header->map_count; m++) {
        ptrdiff_t size = pixel_bytes(&header->maps[m]);
        for (int y = 0; surfaces[m].pixels && y < rect.size[DOWN]; y++)
            memcpy((uint8_t *)surfaces[m].pixels + y * surfaces[m].stride,
                   (uint8_t *)level[m].pixels + (rect.start[DOWN] + y) * level[m].stride +
                       rect.start[ACROSS] * size,
                   (size_t)(rect.size[ACROSS] * size));
    }
    return true;
}

static bool is_decodable(const DecodeCall *call, const txc_surface *surfaces) {
    const File *file = call->file;
    int level = call->level;
    if (file->has_columns && !(file->detail && file->given_spectra))
        return txc_fail(call->session, TXC_UNSUPPORTED, "the column model");
    if (!is_valid_request(file, call->request, level) ||
        !rows_fit(&file->image.header, surfaces, side_at(call->request->width, level)))
        return txc_fail(call->session, TXC_BAD_ARGUMENT, "request");
    return true;
}

bool txc_decode_request(const DecodeCall *call, const txc_surface *surfaces) {
    File *file = call->file;
    int level = call->level;
    if (!is_decodable(call, surfaces))
        return false;
    Rect rect = rect_at(call->request, extent_for(file, call->request), level);
    if (needs_whole_level(call, surfaces))
        return crop_whole_level(call, rect, surfaces);
    int direct = (int)min_of(level, last_direct_level(file, call->request->view));
    // A coarse plane holds the mean of a channel of two values, which is what a mipmap shows.
    uint32_t two_valued = 0;
    for (int c = 0; direct && c < file->image.channel_count; c++) {
        two_valued |= (uint32_t)file->image.channels[c].two_valued << c;
        file->image.channels[c].two_valued = false;
    }
    bool is_made = direct == level ? make_level(call, direct, rect, surfaces)
                                   : make_and_halve(call, direct, rect, surfaces);
    if (is_made && two_valued)
        keep_mean_coverage(call, two_valued, rect, surfaces);
    return is_made;
}

bool txc_decode_rows(const DecodeCall *call, int top, int height, const txc_surface *surfaces,
                     BorderExchange *exchange) {
    const File *file = call->file;
    Rect rows = {{top, 0}, {height, (int)call->request->width}};
    Target target = {call->session->kernels, &file->image, surfaces};
    if (!is_decodable(call, surfaces))
        return false;
    if (file->detail && !file->models.count)
        return txc_decode_picture_stage(call->session, file, call->request, rows,
                                        (Sink){write_to_target, &target}, exchange);
    return exchange->stage == BORDERS_ONLY || make_level(call, 0, rows, surfaces);
}

#ifndef TXC_NO_BLOCKS
static bool can_hold(const txc_texture *texture, const txc_map *map, const int size[AXES]) {
    size_t needed = txc_texture_size(texture->format, (uint32_t)size[ACROSS], (uint32_t)size[DOWN],
                                     texture->has_mipmaps);
    return needed && needed <= texture->size &&
           (!map->is_float || (map->low == 0 && map->high == 1));
}

bool txc_decode_to_blocks(const DecodeCall *call, const txc_texture *textures) {
    const txc_header *header = &call->file->image.header;
    if (!is_valid_request(call->file, call->request, call->level))
        return txc_fail(call->session, TXC_BAD_ARGUMENT, "request");
    Extent whole = extent_at(extent_for(call->file, call->request), call->level), extent;
    Rect rect = rect_at(call->request, extent_for(call->file, call->request), call->level);
    for (int axis = 0; axis < AXES; axis++) {
        extent.size[axis] = rect.size[axis];
        extent.wraps[axis] = whole.wraps[axis] && rect.size[axis] == whole.size[axis];
    }
    txc_surface surfaces[TXC_MAX_MAPS] = {0};
    for (uint32_t m = 0; m < header->map_count; m++)
        if (textures[m].blocks && !can_hold(&textures[m], &header->maps[m], rect.size))
            return txc_fail(call->session, TXC_BAD_ARGUMENT, "texture");
        else if (textures[m].blocks)
            surfaces[m] = allocate_surface(call->session, &header->maps[m], rect);
    if (!txc_is_ok(call->session) || !txc_decode_request(call, surfaces))
        return false;
    for (uint32_t m = 0; m < header->map_count; m++) {
        const txc_meaning *meaning = &call->meanings[m];
        bool is_normal = meaning->holds[0] == TXC_HOLDS_NORMAL && header->maps[m].channels > 2;
        Filtering filtering = txc_filtering_for(&header->maps[m], meaning, is_normal);
        if (textures[m].blocks)
            txc_make_texture(call->session, &filtering, extent, surfaces[m], &textures[m]);
    }
    return txc_is_ok(call->session);
}
#endif
