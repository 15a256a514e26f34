// Finds a pixel's candidate colours, and adapts the tables that code the errors of literals.
// Spec: spec/pictures.md "Candidates", "Predicted pixels".
#include "lossless_model.h"

enum {
    FIRST_INTERVAL = 4,    // Errors before a table is first made anew.
    MAX_INTERVAL = 512,    // The intervals grow until they reach this many errors.
    MAX_COUNTED = 1 << 19, // Above this total the counts are halved, so that they adapt.
    PRIOR_COUNT = 256,     // The total of the counts that a table starts with.
};

PixelModel *txc_allocate_pixel_model(Session *session, const int size[AXES]) {
    PixelModel *model = txc_allocate(session, 1, sizeof(PixelModel));
    if (!model)
        return NULL;
    uint64_t stride = (uint64_t)size[ACROSS] + 2 * PIXEL_BORDER;
    model->colours =
        txc_allocate(session, stride * (uint64_t)(size[DOWN] + PIXEL_BORDER), sizeof(Colour));
    model->errors = txc_allocate(session, 3 * stride, sizeof *model->errors);
    model->was_literal = txc_allocate(session, stride, 1);
    return model;
}

void txc_update_error_table(ErrorTable *table) {
    uint32_t total = 1, end = PROBABILITY_ONE;
    for (int token = 0; token < TOKENS; token++)
        total += table->counts[token];
    uint64_t scale = ((uint64_t)(PROBABILITY_ONE - TOKENS) << 32) / total;
    for (int token = TOKENS - 1; token >= 0; token--) {
        table->cdf[token] = (uint16_t)end;
        end -= 1 + (uint32_t)(table->counts[token] * scale >> 32);
        table->counts[token] >>= total > MAX_COUNTED;
    }
    table->interval += table->interval < MAX_INTERVAL ? table->interval / 4 : 0;
    table->until_update = table->interval;
}

// Gives a table its first counts. Before anything is seen, index i has a weight that falls as 1 /
// (usual + i)^2.
static void start_error_table(ErrorTable *table, int error_class) {
    int64_t usual = exact_power((error_class + 2) * (OCTAVE / 2));
    for (int token = 0; token < TOKENS; token++) {
        int64_t first = 8 * (int64_t)first_index_of(token), end = first + (8 << raw_bits_of(token));
        table->counts[token] =
            (uint32_t)(PRIOR_COUNT * usual * (end - first) / ((usual + first) * (usual + end)));
    }
    table->interval = FIRST_INTERVAL;
    txc_update_error_table(table);
}

void txc_begin_pixels(PixelModel *model, const PixelLayer *layer, PixelMode mode, int width) {
    model->stride = width + 2 * PIXEL_BORDER;
    size_t stride = (size_t)model->stride;
    model->layer = layer;
    memset(model->colours, 0, PIXEL_BORDER * stride * sizeof(Colour));
    memset(model->errors, 0, 3 * stride * sizeof *model->errors);
    memset(model->was_literal, 0, stride);
    if (mode != LITERALS_ONLY)
        memset(&model->memory, 0, sizeof model->memory);
    for (int error_class = 0; error_class < ERROR_CLASSES; error_class++) {
        ErrorTable first;
        start_error_table(&first, error_class);
        for (int i = 0; i < layer->channel_count * ERROR_HINTS; i++)
            model->tables[i / ERROR_HINTS][error_class][i % ERROR_HINTS] = first;
    }
}

Colour *txc_begin_pixel_row(PixelModel *model, int y) {
    Colour *row = model->colours + (y + PIXEL_BORDER) * model->stride + PIXEL_BORDER,
           *above = row - model->stride;
    row[-1] = row[-2] = above[0];
    int width = model->stride - 2 * PIXEL_BORDER;
    above[width] = above[width + 1] = above[width - 1];
    for (int age = 0; age < 3; age++)
        model->rows[age] = model->errors + (y + 3 - age) % 3 * model->stride + PIXEL_BORDER;
    model->memory.distance = model->memory.match_length = 0;
    return row;
}

static uint64_t hash_colour(uint64_t hash, Colour colour) {
    return (hash ^ hash >> 32 ^ colour) * 0x9E3779B97F4A7C15u;
}

// Returns how far back this neighbourhood was last seen, if its left and upper pixels are the same,
// or else 0.
static int find_match(const PixelModel *model, int32_t *places, uint64_t hash,
                      const Colour *pixel) {
    int32_t *slot = &places[hash >> (64 - HASH_BITS)], last = *slot,
            here = (int32_t)(pixel - model->colours);
    *slot = here;
    // The border lets any earlier pixel be asked for its left and upper neighbours.
    TXC_ASSERT(!last || (model->stride < last && last < here));
    const Colour *there = model->colours + last;
    return last && there[-1] == pixel[-1] && there[-model->stride] == pixel[-model->stride]
               ? here - last
               : 0;
}

int txc_list_candidates(PixelModel *model, const Colour *pixel, int x,
                        Candidate candidates[CANDIDATE_KINDS]) {
    PixelMemory *memory = &model->memory;
    const Colour *above = pixel - model->stride;
    Colour west = pixel[-1], north = above[0], corner = above[-1], far = above[-model->stride];
    uint64_t narrow = hash_colour(hash_colour(hash_colour(0, west), north), corner);
    uint64_t wide = hash_colour(
        hash_colour(hash_colour(hash_colour(narrow, above[1]), pixel[-2]), far), above[2]);
    int seen_wide = find_match(model, memory->wide_positions, wide, pixel);
    int seen_narrow = find_match(model, memory->narrow_positions, narrow, pixel);
    memory->distance = memory->distance ? memory->distance : seen_wide;
    const Colour *places[CANDIDATE_KINDS] = {pixel - memory->distance, pixel - seen_narrow,
                                             pixel - 1, above, above + 1};
    int equalities = (west == north) | (west == corner) << 1 | (north == corner) << 2 |
                     (north == above[1]) << 3 | (west == pixel[-2]) << 4 | (north == far) << 5;
    int count = 0;
    for (int kind = 0; kind < CANDIDATE_KINDS; kind++) {
        bool is_new = places[kind] != pixel;
        for (int i = 0; i < count; i++)
            is_new &= candidates[i].colour != *places[kind];
        if (!is_new)
            continue;
        Colour colour = *places[kind];
        int agreement = (colour == west) | (colour == north) << 1 |
                        (kind ? count > 0 : seen_narrow && colour == *places[1]) << 2;
        int history =
            kind ? history_at(model, x)
                 : (memory->match_length > SHORT_MATCH) + (memory->match_length > LONG_MATCH);
        candidates[count++] =
            (Candidate){colour, &memory->candidates[kind][equalities][agreement][history]};
    }
    return count;
}
