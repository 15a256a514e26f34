// Models the pixels of a lossless layer, in the same way for a reader and a writer. Everything here
// is exact.
//
// A pixel is first compared with a few candidate colours that the picture has had in like
// surroundings, and then with the palette of the colours so far. Failing those it is a literal:
// each channel is predicted from its neighbours and from the channels before it, and the error is
// coded.
#ifndef TXC_LOSSLESS_MODEL_H
#define TXC_LOSSLESS_MODEL_H

#include "container_image.h"
#include "picture_tokens.h"

// Holds four channels of 16 bits, the first lowest.
typedef uint64_t Colour;

// Says how much of the model a tile uses. Photographs do best, and decode fastest, with literals
// only.
typedef enum { LITERALS_ONLY, WITH_CANDIDATES, WITH_PALETTE } PixelMode;

enum {
    PIXEL_BORDER = 2,  // Pixels that the furthest neighbour lies away.
    PALETTE_BITS = 10, // Of an index into the palette.
    PALETTE_SIZE = 1 << PALETTE_BITS,
    HASH_BITS = 15,      // Of an index into a table of neighbourhoods.
    CANDIDATE_KINDS = 5, // Two earlier matches, and three neighbours.
    EQUALITY_SETS = 64,  // The outcomes of six comparisons among neighbours.
    AGREEMENTS = 8,      // The outcomes of three comparisons with a candidate.
    ALL_EQUAL = 3,       // The outcome of a flat area's two comparisons when both hold.
    HISTORIES = 3,       // Classes of how the last pixels were coded.
    SHORT_MATCH = 2,     // Pixels. A match that has run longer is trusted more.
    LONG_MATCH = 16,     // Pixels. One that has run longer is trusted most.
    ERROR_CLASSES = 36,  // Half octaves of the errors round a pixel.
    ERROR_HINTS = 3,     // The last channel's error was small, usual or large.
    WEIGHT_BITS = 6,     // Fraction bits of a predictor's weights.
};

// Holds an adaptive probability. `bias` is that of a 0, less a half, in 65536ths. Starts as zeros.
typedef struct {
    int16_t bias;
    uint16_t count;
} BitModel;

typedef struct {
    uint16_t cdf[TOKENS];
    uint32_t counts[TOKENS], until_update, interval;
} ErrorTable;

typedef struct {
    Colour colour;
    BitModel *bit_model;
} Candidate;

// Holds what has been learnt from the tile so far.
typedef struct {
    BitModel candidates[CANDIDATE_KINDS][EQUALITY_SETS][AGREEMENTS][HISTORIES], flat[4][4];
    BitModel in_palette[HISTORIES], palette_tree[PALETTE_SIZE];
    Colour palette[PALETTE_SIZE];
    // Where each wide and each narrow neighbourhood was last seen.
    int32_t wide_positions[1 << HASH_BITS], narrow_positions[1 << HASH_BITS];
    int palette_count, distance, match_length;
} PixelMemory;

typedef struct {
    const PixelLayer *layer;
    int stride;
    Colour *colours;        // The tile, with a border above, to the left and to the right.
    uint16_t (*errors)[4];  // The last three rows of sizes of errors, with the same border.
    uint16_t (*rows[3])[4]; // This row of errors, and the two above.
    uint8_t *was_literal;   // One row, which holds the row above to the right of the pixel.
    ErrorTable tables[4][ERROR_CLASSES][ERROR_HINTS];
    PixelMemory memory;
} PixelModel;

// Holds one channel's neighbours, as differences from the one above. The last is its own value.
typedef struct {
    int32_t above, differences[PIXEL_INPUTS];
} Inputs;

// Returns a model for tiles of up to this size, or NULL after an error.
PixelModel *txc_allocate_pixel_model(Session *session, const int size[AXES]);
// Resets the model for a new tile.
void txc_begin_pixels(PixelModel *model, const PixelLayer *layer, PixelMode mode, int width);

// Sets up the borders of row y, and returns its first pixel.
Colour *txc_begin_pixel_row(PixelModel *model, int y);

// Lists the distinct candidate colours for a pixel, in coding order. Returns their number.
int txc_list_candidates(PixelModel *model, const Colour *pixel, int x,
                        Candidate candidates[CANDIDATE_KINDS]);

// Makes the table's cdf anew from its counts.
void txc_update_error_table(ErrorTable *table);

static inline int channel_of(Colour colour, int channel) {
    return (int)(colour >> 16 * channel & 0xFFFF);
}

static inline uint32_t zero_probability(const BitModel *bit_model) {
    return (uint32_t)clamped((bit_model->bias + 32768) >> 1, 1, PROBABILITY_ONE - 1);
}

// Adapts the probability to a bit, quickly at first and then steadily.
static inline void update_bit_model(BitModel *bit_model, bool bit) {
    enum { STEADIEST = 254 };
    int shift = floor_log2(bit_model->count + 2u), share = bit_model->bias + 32768;
    share += bit ? -(share >> shift) : (65535 - share + (1 << shift) - 1) >> shift;
    bit_model->bias = (int16_t)(share - 32768);
    bit_model->count = (uint16_t)(bit_model->count + (bit_model->count < STEADIEST));
}

// Returns the model of the flag that says whether an area of one colour goes on, or NULL outside
// such an area.
static inline BitModel *flat_area_model(PixelModel *model, const Colour *pixel) {
    const Colour *above = pixel - model->stride;
    Colour left = pixel[-1];
    if (left != above[0] || left != above[-1] || left != above[1])
        return NULL;
    const PixelMemory *memory = &model->memory;
    int equalities = (left == pixel[-2]) + 2 * (left == above[-model->stride] && left == above[2]);
    int match = !memory->distance                  ? 0
                : pixel[-memory->distance] == left ? 1
                                                   : 2 + (memory->match_length > LONG_MATCH);
    return &model->memory.flat[match][equalities];
}

static inline int history_at(const PixelModel *model, int x) {
    return model->was_literal[x] + model->was_literal[x + 1];
}

static inline void finish_pixel(PixelModel *model, const Colour *pixel, int x, bool is_literal) {
    PixelMemory *memory = &model->memory;
    bool matches = memory->distance && pixel[-memory->distance] == *pixel;
    memory->match_length = matches ? memory->match_length + 1 : 0;
    memory->distance = matches ? memory->distance : 0;
    model->was_literal[x + 1] = is_literal;
    if (!is_literal)
        memset(model->rows[0][x], 0, sizeof model->rows[0][x]);
}

static inline void gather_inputs(const PixelModel *model, const Colour *pixel, int channel,
                                 Inputs *inputs) {
    const Colour *above = pixel - model->stride;
    int north = inputs->above = channel_of(above[0], channel);
    int west = channel_of(pixel[-1], channel) - north,
        corner = channel_of(above[-1], channel) - north;
    int32_t *input = inputs->differences;
    *input++ = west;
    *input++ = corner;
    *input++ = channel_of(above[1], channel) - north;
    *input++ = channel_of(pixel[-2], channel) - north;
    *input++ = channel_of(above[-model->stride], channel) - north;
    *input++ = channel_of(above[1 - model->stride], channel) - north;
    // The plane through three neighbours, kept between two of them, follows hard edges.
    *input++ = clamped(west - corner, west < 0 ? west : 0, west < 0 ? 0 : west);
    *input = 0;
}

// Returns a channel's predicted value, in 64ths. `inputs` has this channel and those before it.
static inline int predict_channel(const PixelLayer *layer, const Inputs *inputs, int channel) {
    int32_t sum = inputs[channel].above << WEIGHT_BITS;
    for (int source = 0; source <= channel; source++)
        for (int i = 0; i < PIXEL_INPUTS; i++)
            sum += layer->weights[channel][source][i] * inputs[source].differences[i];
    return clamped(sum, layer->lows[channel] << WEIGHT_BITS, layer->highs[channel] << WEIGHT_BITS);
}

static inline int nearest_value(int prediction) {
    return (prediction + (1 << (WEIGHT_BITS - 1))) >> WEIGHT_BITS;
}

// Returns the side of its nearest value that the prediction lies on. Errors are numbered 0, 1, -1,
// 2 and so on, starting on that side.
static inline int rounding_direction(int prediction) {
    return prediction >= nearest_value(prediction) << WEIGHT_BITS ? 1 : -1;
}

static inline int value_of(const PixelLayer *layer, int channel, int prediction, int index) {
    int error = (index % 2 ? (index + 1) / 2 : -index / 2) * rounding_direction(prediction);
    return clamped(nearest_value(prediction) + error, layer->lows[channel], layer->highs[channel]);
}

static inline int errors_around(const PixelModel *model, int x, int channel) {
    uint16_t(*const *rows)[4] = model->rows;
    return 2 * (rows[0][x - 1][channel] + rows[1][x][channel]) + rows[1][x - 1][channel] +
           rows[1][x + 1][channel] + rows[0][x - 2][channel] + rows[2][x][channel];
}

// Returns the table for a channel's error. The hint says how the last channel's error compared with
// what was expected of it.
static inline ErrorTable *error_table(PixelModel *model, int channel, int around, int hint) {
    int error_class = exact_log((uint64_t)around + 2) / (OCTAVE / 2) - 2;
    return &model->tables[channel][error_class < ERROR_CLASSES ? error_class : ERROR_CLASSES - 1]
                         [hint];
}

// Adapts the table to an error, and returns the hint for the next channel.
static inline int record_error(PixelModel *model, ErrorTable *table, int x, int channel, int around,
                               int index) {
    enum { COUNT_STEP = 32 };
    table->counts[token_of(index)] += COUNT_STEP;
    if (--table->until_update == 0)
        txc_update_error_table(table);
    model->rows[0][x][channel] = (uint16_t)min_of(index, UINT16_MAX);
    return (16 * index > around) + (4 * index > around + 4);
}

static inline void add_to_palette(PixelMemory *memory, Colour colour) {
    if (memory->palette_count < PALETTE_SIZE)
        memory->palette[memory->palette_count++] = colour;
}

#endif
