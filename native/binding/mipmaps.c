// Makes mipmaps of the Python package's own arrays. This is not a public interface.
#include "../decoder/mipmap_chain.h"

TXC_API void txc_choose_filtering(const txc_map *map, const txc_meaning *meaning, size_t is_unit,
                                  Filtering *filtering) {
    *filtering = txc_filtering_for(map, meaning, is_unit);
}

// Does to a smaller copy of `pixels` what txc_decode_level does to a level's cut-outs.
TXC_API void txc_keep_cut_outs(const Filtering *filtering, uint8_t *pixels, size_t height,
                               size_t width, uint8_t *smaller, size_t new_height,
                               size_t new_width) {
    ptrdiff_t size = filtering->channels * filtering->sample_bytes;
    MipChain source =
        txc_begin_chain(filtering, (Extent){{(int)height, (int)width}, {false, false}},
                        (txc_surface){pixels, size * (ptrdiff_t)width});
    txc_keep_coverage(&source, (Extent){{(int)new_height, (int)new_width}, {false, false}},
                      (txc_surface){smaller, size * (ptrdiff_t)new_width});
}

// Writes the first `count` levels after `pixels` to `levels`, back to back.
TXC_API txc_status txc_make_mipmaps(const Filtering *filtering, uint8_t *pixels, size_t height,
                                    size_t width, size_t wraps_down, size_t wraps_across,
                                    size_t count, uint8_t *levels, const txc_host *host) {
    Session session = txc_begin(host);
    Extent extent = {{(int)height, (int)width}, {wraps_down, wraps_across}};
    ptrdiff_t stride = (ptrdiff_t)width * filtering->channels * filtering->sample_bytes;
    MipChain chain = txc_begin_chain(filtering, extent, (txc_surface){pixels, stride});
    for (txc_surface level; count-- && (level = txc_next_level(&session, &chain)).pixels;) {
        size_t size = (size_t)(level.stride * chain.extent.size[DOWN]);
        memcpy(levels, level.pixels, size);
        levels += size;
    }
    return txc_end(&session);
}
