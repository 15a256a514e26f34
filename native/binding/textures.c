// Compresses pixels that Python or JavaScript holds into blocks. This is not a public interface.
#include "../decoder/gpu_texture.h"

// Fills `texture` from a map's pixels. Of `map`, only the sides, the channels and the depth count.
// Its rows lie back to back.
TXC_API txc_status txc_blocks_from_pixels(const txc_map *map, const txc_meaning *meaning,
                                          uint8_t *pixels, size_t wraps_down, size_t wraps_across,
                                          const txc_texture *texture, const txc_host *host) {
    Session session = txc_begin(host);
    Filtering filtering =
        txc_filtering_for(map, meaning, meaning->holds[0] == TXC_HOLDS_NORMAL && map->channels > 2);
    Extent extent = {{(int)map->height, (int)map->width}, {wraps_down, wraps_across}};
    txc_surface surface = {pixels, (ptrdiff_t)(map->width * map->channels * map->depth / 8)};
    txc_make_texture(&session, &filtering, extent, surface, texture);
    return txc_end(&session);
}
