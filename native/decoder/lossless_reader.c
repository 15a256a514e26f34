// Reads each pixel of a lossless layer as a candidate, a colour of the palette or a literal.
// Spec: spec/pictures.md "Pixel layers".
#include "lossless_reader.h"

static inline bool read_modelled_bit(Fields *fields, BitModel *bit_model) {
    bool bit = read_bit_with(fields, zero_probability(bit_model));
    update_bit_model(bit_model, bit);
    return bit;
}

static inline Colour read_literal(Fields *fields, PixelModel *model, const Colour *pixel, int x) {
    const PixelLayer *layer = model->layer;
    Inputs inputs[4];
    Colour colour = 0;
#pragma GCC unroll 4
    for (int c = 0, hint = 0; c < 4; c++) {
        if (c == layer->channel_count)
            break;
        gather_inputs(model, pixel, c, &inputs[c]);
        int prediction = predict_channel(layer, inputs, c), around = errors_around(model, x, c);
        ErrorTable *table = error_table(model, c, around, hint);
        int index = read_index(fields, table->cdf), value = value_of(layer, c, prediction, index);
        hint = record_error(model, table, x, c, around, index);
        inputs[c].differences[PIXEL_INPUTS - 1] = value - inputs[c].above;
        colour |= (Colour)value << 16 * c;
    }
    return colour;
}

// Reads a pixel that is a candidate or in the palette. Returns false for a literal. A 0 accepts a
// candidate.
static inline bool read_known(Fields *fields, PixelModel *model, PixelMode mode, Colour *pixel,
                              int x) {
    BitModel *flat = flat_area_model(model, pixel);
    if (flat && !read_modelled_bit(fields, flat)) {
        *pixel = pixel[-1];
        return true;
    }
    Candidate candidates[CANDIDATE_KINDS];
    for (int i = 0, count = txc_list_candidates(model, pixel, x, candidates); i < count; i++)
        if (!(flat && candidates[i].colour == pixel[-1]) &&
            !read_modelled_bit(fields, candidates[i].bit_model)) {
            *pixel = candidates[i].colour;
            return true;
        }
    PixelMemory *memory = &model->memory;
    if (mode != WITH_PALETTE ||
        read_modelled_bit(fields, &memory->in_palette[history_at(model, x)]))
        return false;
    int node = 1;
    while (node < PALETTE_SIZE)
        node = 2 * node + read_modelled_bit(fields, &memory->palette_tree[node]);
    txc_require(fields, node - PALETTE_SIZE < memory->palette_count);
    *pixel = memory->palette[node - PALETTE_SIZE];
    return true;
}

// Reads on from x while the pixels deep inside an area of one colour keep that colour, and returns
// where it stopped. It decodes what read_known would, with the model's state held in registers.
static inline int read_flat_run(Fields *fields, PixelModel *model, Colour *row, int x, int width) {
    const Colour *above = row - model->stride, *far = above - model->stride, colour = row[x - 1];
    if (above[x - 1] != colour || above[x] != colour || above[x + 1] != colour ||
        row[x - 2] != colour)
        return x;
    PixelMemory *memory = &model->memory;
    int start = x, distance = memory->distance;
    BitModel *shared = &memory->flat[distance != 0][ALL_EQUAL], flat = *shared;
    for (; x < width && above[x + 2] == colour && far[x] == colour; x++) {
        uint64_t split = (fields->width >> PROBABILITY_BITS) * zero_probability(&flat);
        if (fields->value >= split || (distance && row[x - distance] != colour))
            break;
        fields->width = split;
        refill(fields);
        update_bit_model(&flat, false);
        row[x] = colour;
        model->was_literal[x + 1] = false;
        memset(model->rows[0][x], 0, sizeof model->rows[0][x]);
    }
    *shared = flat;
    if (x > start)
        memory->match_length = distance ? memory->match_length + x - start : 0;
    return x;
}

static void read_row(Fields *shared, PixelModel *model, PixelMode mode, Colour *row, int width) {
    Fields fields = *shared; // A copy can live in registers.
    for (int x = 0; x < width; x++) {
        if (mode != LITERALS_ONLY && (x = read_flat_run(&fields, model, row, x, width)) == width)
            break;
        bool is_literal = mode == LITERALS_ONLY || !read_known(&fields, model, mode, row + x, x);
        if (is_literal)
            row[x] = read_literal(&fields, model, row + x, x);
        if (is_literal && mode == WITH_PALETTE)
            add_to_palette(&model->memory, row[x]);
        if (mode != LITERALS_ONLY)
            finish_pixel(model, row + x, x, is_literal);
    }
    *shared = fields;
}

void txc_read_pixels(Session *session, Bytes stream, const PixelLayer *layer, const int size[AXES],
                     PixelModel *model, const Planes *planes) {
    if (!stream.size)
        return;
    Fields fields = txc_open_fields(session, stream, "a tile");
    PixelMode mode =
        (PixelMode)txc_read_unsigned(&fields, &(Field){0}, LITERALS_ONLY, WITH_PALETTE);
    txc_begin_pixels(model, layer, mode, size[ACROSS]);
    for (int y = 0; y < size[DOWN] && txc_is_ok(session); y++) {
        Colour *row = txc_begin_pixel_row(model, y);
        read_row(&fields, model, mode, row, size[ACROSS]);
        for (int c = 0; c < layer->channel_count; c++) {
            float *values = row_of(planes, layer->first_plane + c, y);
            const uint16_t *list = layer->lists[c];
            for (int x = 0; x < size[ACROSS]; x++)
                values[x] = (float)(list ? list[clamped(channel_of(row[x], c), 0, layer->highs[c])]
                                         : channel_of(row[x], c));
        }
    }
}
