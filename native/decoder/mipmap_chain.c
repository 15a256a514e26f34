// Halves each level, and rescales its alpha so that as many texels pass the alpha test as in the
// source.
// Spec: games.md "GPU formats".
#include "mipmap_chain.h"

#include "mipmap_texels.h"

#include <math.h>

// Each 8-bit value has a bin of its own.
enum { BINS = 4 * 255 + 1 };
// The alpha test of most engines.
static const float DEFAULT_CUTOFF = 0.5f;
// Up to this alpha, a texel counts as clear in telling a cut-out.
static const float NEARLY_CLEAR = 0.1f;
// Above this alpha, it counts as solid.
static const float NEARLY_SOLID = 0.9f;
// A threshold stays this far from 0 and 1, since alpha is divided by it.
static const float MIN_THRESHOLD = 0.01f;
// A smaller copy of a cut-out keeps its soft edges while its coverage is within this share.
static const float COVERAGE_TOLERANCE = 0.15f;

static uint8_t *sample_at(const MipChain *chain, txc_surface surface, int y, int x, int channel) {
    const Filtering *filtering = &chain->filtering;
    return (uint8_t *)surface.pixels + y * surface.stride +
           (x * filtering->channels + channel) * filtering->sample_bytes;
}

static int bin_of(const Filtering *filtering, const uint8_t *sample) {
    return (int)(clamp_float(load_value(filtering, sample), 0, 1) * (BINS - 1) + 0.5f);
}

// Sets cdf[n] to the share of the last level's texels that are at most n / (BINS - 1).
static void find_cdf(const MipChain *chain, int channel, float cdf[BINS]) {
    uint32_t counts[BINS] = {0};
    const int *size = chain->extent.size;
    for (int y = 0; y < size[DOWN]; y++)
        for (int x = 0; x < size[ACROSS]; x++)
            counts[bin_of(&chain->filtering, sample_at(chain, chain->last, y, x, channel))]++;
    double sum = 0;
    for (int bin = 0; bin < BINS; bin++)
        cdf[bin] = (float)((sum += counts[bin]) / size[DOWN] / size[ACROSS]);
}

static float share_up_to(const float cdf[BINS], float value) {
    return cdf[(int)(value * (BINS - 1))];
}

static float cutoff_of(const Filtering *filtering) {
    return filtering->cutoff > 0 ? filtering->cutoff : DEFAULT_CUTOFF;
}

// Returns the share of texels that pass the alpha test, or -1 if the map is no cut-out: not mostly
// clear or solid.
static float find_coverage(const MipChain *chain, int channel) {
    float cdf[BINS];
    find_cdf(chain, channel, cdf);
    float clear = share_up_to(cdf, NEARLY_CLEAR), solid = 1 - share_up_to(cdf, NEARLY_SOLID);
    float soft = 1 - clear - solid;
    bool is_cut_out = clear > 0 && soft < 2 * solid && soft < 0.5f;
    return is_cut_out || chain->filtering.cutoff > 0
               ? 1 - share_up_to(cdf, cutoff_of(&chain->filtering))
               : -1;
}

MipChain txc_begin_chain(const Filtering *filtering, Extent extent, txc_surface pixels) {
    MipChain chain = {*filtering, extent, pixels, {-1, -1, -1, -1}};
    for (int c = 0; c < filtering->channels && filtering->cutoff != 0; c++)
        if (filtering->opacities >> c & 1)
            chain.coverages[c] = find_coverage(&chain, c);
    return chain;
}

// Returns the middle of the values above which the share of texels is nearest to the coverage.
static float find_threshold(const MipChain *chain, int channel) {
    float cdf[BINS], failing = 1 - chain->coverages[channel];
    find_cdf(chain, channel, cdf);
    int first = 0;
    for (int bin = 1; bin < BINS; bin++)
        first = fabsf(cdf[bin] - failing) < fabsf(cdf[first] - failing) ? bin : first;
    int end = first;
    while (end < BINS - 1 && cdf[end] == cdf[first])
        end++;
    return clamp_float((float)(first + end) / (2 * (BINS - 1)), MIN_THRESHOLD, 1 - MIN_THRESHOLD);
}

static void store_value(const Filtering *filtering, int channel, float value, uint8_t *bytes) {
    float sample = (value - filtering->offset) / filtering->scale;
    store_sample(filtering->sample_bytes,
                 clamp_float(sample, filtering->low[channel], filtering->high[channel]), bytes);
}

// Sets a texel's alpha, which premultiplied colour follows.
static void store_alpha(const Filtering *filtering, int channel, float alpha, uint8_t *sample) {
    float before = load_value(filtering, sample);
    store_value(filtering, channel, alpha, sample);
    for (int c = 0; filtering->is_premultiplied && before > 0 && c < channel; c++) {
        uint8_t *colour = sample - (channel - c) * filtering->sample_bytes;
        store_value(filtering, c, load_value(filtering, colour) * alpha / before, colour);
    }
}

// Moves the threshold to the cutoff, while clear and solid stay as they are.
static void rescale_alpha(const MipChain *chain, int channel, txc_surface level) {
    const Filtering *filtering = &chain->filtering;
    float threshold = find_threshold(chain, channel), cutoff = cutoff_of(filtering);
    for (int y = 0; y < chain->extent.size[DOWN]; y++)
        for (int x = 0; x < chain->extent.size[ACROSS]; x++) {
            uint8_t *sample = sample_at(chain, level, y, x, channel);
            float alpha = load_value(filtering, sample);
            float rescaled = alpha < threshold ? alpha * cutoff / threshold
                                               : 1 - (1 - alpha) * (1 - cutoff) / (1 - threshold);
            store_alpha(filtering, channel, rescaled, sample);
        }
}

// Makes the most opaque texels of the last level solid, up to the coverage, and the others clear.
// Of texels that tie, as all those of a fine fence do, an even share passes.
static void cut_out(const MipChain *chain, int channel) {
    float cdf[BINS], failing = 1 - chain->coverages[channel], owed = 0.5f;
    find_cdf(chain, channel, cdf);
    int tie = 1;
    while (tie < BINS - 1 && cdf[tie] <= failing)
        tie++;
    float tied = cdf[tie] - cdf[tie - 1], share = tied > 0 ? (cdf[tie] - failing) / tied : 0;
    for (int y = 0; y < chain->extent.size[DOWN]; y++)
        for (int x = 0; x < chain->extent.size[ACROSS]; x++) {
            uint8_t *sample = sample_at(chain, chain->last, y, x, channel);
            int bin = bin_of(&chain->filtering, sample);
            owed += bin == tie ? share : 0;
            bool has_turn = bin == tie && owed >= 1;
            owed -= has_turn;
            store_alpha(&chain->filtering, channel, bin > tie || has_turn, sample);
        }
}

void txc_keep_coverage(const MipChain *source, Extent extent, txc_surface smaller) {
    MipChain chain = *source;
    chain.extent = extent;
    chain.last = smaller;
    for (int c = 0; c < chain.filtering.channels; c++) {
        float wanted = chain.coverages[c];
        if (wanted >= 0 && fabsf(find_coverage(&chain, c) - wanted) > COVERAGE_TOLERANCE * wanted)
            cut_out(&chain, c);
    }
}

float txc_mean_alpha(const MipChain *chain, int channel) {
    float cdf[BINS], sum = 0;
    find_cdf(chain, channel, cdf);
    for (int bin = 0; bin < BINS - 1; bin++)
        sum += 1 - cdf[bin];
    return sum / (BINS - 1);
}

static txc_surface allocate_level(Session *session, const MipChain *chain) {
    const Filtering *filtering = &chain->filtering;
    int stride = chain->extent.size[ACROSS] * filtering->channels * filtering->sample_bytes;
    return (txc_surface){txc_allocate(session, (uint64_t)chain->extent.size[DOWN], (size_t)stride),
                         stride};
}

txc_surface txc_next_level(Session *session, MipChain *chain) {
    Extent fine = chain->extent;
    Region from = {chain->last, whole_of(fine)};
    chain->extent = extent_at(fine, 1);
    txc_surface level = chain->last = allocate_level(session, chain);
    txc_halve(session, &chain->filtering, fine, from, (Region){level, whole_of(chain->extent)});
    for (int c = 0; c < chain->filtering.channels && txc_is_ok(session); c++) {
        if (chain->coverages[c] < 0)
            continue;
        if (level.pixels == chain->last.pixels && (level = allocate_level(session, chain)).pixels)
            memcpy(level.pixels, chain->last.pixels,
                   (size_t)(level.stride * chain->extent.size[DOWN]));
        if (level.pixels)
            rescale_alpha(chain, c, level);
    }
    return txc_is_ok(session) ? level : (txc_surface){0};
}
