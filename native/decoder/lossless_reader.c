// Spec: format-pictures.md "Pixel layers".
#include "lossless_reader.h"

static inline bool read_chance(Fields *fields, Chance *chance) {
    bool bit = read_bit_with(fields, zero_share(chance));
    learn_chance(chance, bit);
    return bit;
}

static inline Colour read_spelt(Fields *fields, PixelModel *model, const Colour *pixel, int x) {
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
        int index = read_index(fields, table->ends), value = value_of(layer, c, prediction, index);
        hint = learn_error(model, table, x, c, around, index);
        inputs[c].differences[PIXEL_INPUTS - 1] = value - inputs[c].above;
        colour |= (Colour)value << 16 * c;
    }
    return colour;
}

// False if the pixel has to be spelt out. A 0 accepts an offer.
static inline bool read_known(Fields *fields, PixelModel *model, PixelTools tools, Colour *pixel,
                              int x) {
    Chance *flat = flat_chance(model, pixel);
    if (flat && !read_chance(fields, flat)) {
        *pixel = pixel[-1];
        return true;
    }
    Offer offers[OFFER_KINDS];
    for (int i = 0, count = txc_list_offers(model, pixel, x, offers); i < count; i++)
        if (!(flat && offers[i].colour == pixel[-1]) && !read_chance(fields, offers[i].chance)) {
            *pixel = offers[i].colour;
            return true;
        }
    PixelMemory *memory = &model->memory;
    if (tools != KEEPS_PALETTE || read_chance(fields, &memory->in_palette[history_at(model, x)]))
        return false;
    int node = 1;
    while (node < PALETTE_SIZE)
        node = 2 * node + read_chance(fields, &memory->palette_tree[node]);
    txc_require(fields, node - PALETTE_SIZE < memory->palette_count);
    *pixel = memory->palette[node - PALETTE_SIZE];
    return true;
}

static void read_row(Fields *shared, PixelModel *model, PixelTools tools, Colour *row, int width) {
    Fields fields = *shared; // A copy can live in registers.
    for (int x = 0; x < width; x++) {
        bool is_spelt = tools == SPELLS_ONLY || !read_known(&fields, model, tools, row + x, x);
        if (is_spelt)
            row[x] = read_spelt(&fields, model, row + x, x);
        if (is_spelt && tools == KEEPS_PALETTE)
            add_to_palette(&model->memory, row[x]);
        if (tools != SPELLS_ONLY)
            finish_pixel(model, row + x, x, is_spelt);
    }
    *shared = fields;
}

void txc_read_pixels(Session *session, Bytes stream, const PixelLayer *layer, const int size[AXES],
                     PixelModel *model, const Planes *planes) {
    if (!stream.size)
        return;
    Fields fields = txc_open_fields(session, stream, "a tile");
    PixelTools tools =
        (PixelTools)txc_read_unsigned(&fields, &(Field){0}, SPELLS_ONLY, KEEPS_PALETTE);
    txc_begin_pixels(model, layer, tools, size[ACROSS]);
    for (int y = 0; y < size[DOWN] && txc_is_ok(session); y++) {
        Colour *row = txc_begin_pixel_row(model, y);
        read_row(&fields, model, tools, row, size[ACROSS]);
        for (int c = 0; c < layer->channel_count; c++) {
            float *values = row_of(planes, layer->first_plane + c, y);
            const uint16_t *list = layer->lists[c];
            for (int x = 0; x < size[ACROSS]; x++)
                values[x] = (float)(list ? list[clamped(channel_of(row[x], c), 0, layer->highs[c])]
                                         : channel_of(row[x], c));
        }
    }
}
