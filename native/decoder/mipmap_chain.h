// Makes a map's mipmaps one after another, down to 1 x 1, so that a cut-out keeps its coverage.
#ifndef TXC_MIPMAP_CHAIN_H
#define TXC_MIPMAP_CHAIN_H

#include "mipmap_filter.h"

typedef struct {
    Filtering filtering;
    Extent extent;      // Of the last level.
    txc_surface last;   // As it was filtered, since each level's alpha is rescaled afresh.
    float coverages[4]; // Negative for a channel that is left as it is.
} MipChain;

// Returns a chain that starts from these pixels, and measures their coverage.
MipChain txc_begin_chain(const Filtering *filtering, Extent extent, txc_surface pixels);

static inline bool has_next_level(const MipChain *chain) {
    return chain->extent.size[DOWN] > 1 || chain->extent.size[ACROSS] > 1;
}

// Makes and returns the next level. Its rows lie back to back. `pixels` is NULL after an error.
txc_surface txc_next_level(Session *session, MipChain *chain);

// Cuts a smaller copy of the chain's source out anew, if the source is a cut-out and the copy is
// not, or passes the alpha test far more or less often.
void txc_keep_coverage(const MipChain *source, Extent extent, txc_surface smaller);

// Returns the mean of one channel of the last level.
float txc_mean_alpha(const MipChain *chain, int channel);

#endif
