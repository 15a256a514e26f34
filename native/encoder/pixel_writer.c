// Writing one pixel layer of one tile. It mirrors decoder/pixel_reader.c.
#include "../decoder/file.h"
#include "../decoder/pixel_model.h"
#include "field_writer.h"

#include <stdlib.h>

enum { PALETTE_SLOT_BITS = PALETTE_BITS + 2, PALETTE_SLOTS = 1 << PALETTE_SLOT_BITS };

// texcodec/native/encoder.py has the same structure.
typedef struct {
    int32_t layer, tile, tools;
    int32_t
        exact_ends; // Bit c keeps channel c's least and greatest value exact, whatever the step.
    uint8_t *stream;
    size_t stream_size;
    double squared_error;
} PixelJob;

typedef struct {
    Writer writer;
    PixelModel *model;
    const PixelJob *job;
    uint16_t slots[PALETTE_SLOTS]; // One more than each palette colour's index, by its hash.
} Encoder;

static void write_chance(Writer *writer, Chance *chance, bool bit) {
    write_bit_with(writer, zero_share(chance), bit);
    learn_chance(chance, bit);
}

static bool must_be_exact(const Encoder *encoder, int channel, int value) {
    const PixelLayer *layer = encoder->model->layer;
    return encoder->job->exact_ends >> channel & 1 &&
           (value == layer->lows[channel] || value == layer->highs[channel]);
}

static bool will_do(const Encoder *encoder, Colour offered, Colour wanted) {
    const PixelLayer *layer = encoder->model->layer;
    if (offered == wanted || layer->step == 1)
        return offered == wanted;
    for (int c = 0; c < layer->channel_count; c++) {
        int value = channel_of(wanted, c);
        if (abs(channel_of(offered, c) - value) >
            (must_be_exact(encoder, c, value) ? 0 : layer->step / 2))
            return false;
    }
    return true;
}

// The colour's slot, or the empty one where it would go.
static uint16_t *slot_of(Encoder *encoder, Colour colour) {
    size_t slot = (size_t)(colour * 0x9E3779B97F4A7C15u >> (64 - PALETTE_SLOT_BITS));
    while (encoder->slots[slot] &&
           encoder->model->memory.palette[encoder->slots[slot] - 1] != colour)
        slot = (slot + 1) % PALETTE_SLOTS;
    return &encoder->slots[slot];
}

static int palette_index(Encoder *encoder, Colour wanted) {
    const PixelMemory *memory = &encoder->model->memory;
    int index = *slot_of(encoder, wanted) - 1;
    for (int i = 0; index < 0 && encoder->model->layer->step > 1 && i < memory->palette_count; i++)
        index = will_do(encoder, memory->palette[i], wanted) ? i : index;
    return index;
}

static bool write_known(Encoder *encoder, Colour *pixel, int x, Colour wanted) {
    PixelModel *model = encoder->model;
    Chance *flat = flat_chance(model, pixel);
    *pixel = pixel[-1];
    if (flat) {
        write_chance(&encoder->writer, flat, !will_do(encoder, *pixel, wanted));
        if (will_do(encoder, *pixel, wanted))
            return true;
    }
    Offer offers[OFFER_KINDS];
    for (int i = 0, count = txc_list_offers(model, pixel, x, offers); i < count; i++) {
        if (flat && offers[i].colour == pixel[-1])
            continue;
        *pixel = offers[i].colour;
        write_chance(&encoder->writer, offers[i].chance, !will_do(encoder, *pixel, wanted));
        if (will_do(encoder, *pixel, wanted))
            return true;
    }
    if (encoder->job->tools != KEEPS_PALETTE)
        return false;
    int index = palette_index(encoder, wanted);
    write_chance(&encoder->writer, &model->memory.in_palette[history_at(model, x)], index < 0);
    for (int bit = PALETTE_BITS - 1; index >= 0 && bit >= 0; bit--)
        write_chance(&encoder->writer,
                     &model->memory.palette_tree[(PALETTE_SIZE + index) >> (bit + 1)],
                     index >> bit & 1);
    if (index >= 0)
        *pixel = model->memory.palette[index];
    return index >= 0;
}

static int index_for(const Encoder *encoder, int channel, int prediction, int wanted) {
    int step = encoder->model->layer->step,
        error = (wanted - nearest_value(prediction)) * lean_of(prediction);
    // An end is overshot, since values are clipped to the ends.
    int steps =
        (abs(error) + (must_be_exact(encoder, channel, wanted) ? step - 1 : (step - 1) / 2)) / step;
    return error > 0 && steps ? 2 * steps - 1 : 2 * steps;
}

static Colour write_spelt(Encoder *encoder, const Colour *pixel, int x, Colour wanted) {
    PixelModel *model = encoder->model;
    Inputs inputs[4];
    Colour colour = 0;
    for (int c = 0, hint = 0; c < model->layer->channel_count; c++) {
        gather_inputs(model, pixel, c, &inputs[c]);
        int prediction = predict_channel(model->layer, inputs, c),
            around = errors_around(model, x, c);
        int index = index_for(encoder, c, prediction, channel_of(wanted, c));
        int value = value_of(model->layer, c, prediction, index);
        ErrorTable *table = error_table(model, c, around, hint);
        write_index(&encoder->writer, table->ends, index);
        hint = learn_error(model, table, x, c, around, index);
        inputs[c].differences[PIXEL_INPUTS - 1] = value - inputs[c].above;
        colour |= (Colour)value << 16 * c;
    }
    return colour;
}

// Returns the pixel's squared error.
static double write_pixel(Encoder *encoder, Colour *pixel, int x, const uint16_t *samples) {
    PixelModel *model = encoder->model;
    PixelTools tools = (PixelTools)encoder->job->tools;
    Colour wanted = 0;
    for (int c = 0; c < model->layer->channel_count; c++)
        wanted |= (Colour)samples[c] << 16 * c;
    bool is_spelt = tools == SPELLS_ONLY || !write_known(encoder, pixel, x, wanted);
    if (is_spelt)
        *pixel = write_spelt(encoder, pixel, x, wanted);
    if (is_spelt && tools == KEEPS_PALETTE && model->memory.palette_count < PALETTE_SIZE) {
        add_to_palette(&model->memory, *pixel);
        *slot_of(encoder, *pixel) = (uint16_t)model->memory.palette_count;
    }
    if (tools != SPELLS_ONLY)
        finish_pixel(model, pixel, x, is_spelt);
    double squares = 0;
    for (int c = 0; *pixel != wanted && c < model->layer->channel_count; c++)
        squares +=
            (double)(channel_of(*pixel, c) - samples[c]) * (channel_of(*pixel, c) - samples[c]);
    return squares;
}

static void encode(Session *session, const File *file, const uint16_t *samples, PixelJob *job) {
    const PixelLayer *layer = &file->image.pixel_layers[job->layer];
    Rect rect = txc_tile_rect(file->detail, job->tile);
    Encoder encoder = {
        start_writing(job->stream), txc_allocate_pixel_model(session, rect.size), job, {0}};
    if (!txc_is_ok(session))
        return;
    write_unsigned(&encoder.writer, &(Field){0}, job->tools);
    txc_begin_pixels(encoder.model, layer, (PixelTools)job->tools, rect.size[ACROSS]);
    for (int y = 0; y < rect.size[DOWN]; y++) {
        Colour *row = txc_begin_pixel_row(encoder.model, y);
        for (int x = 0; x < rect.size[ACROSS]; x++, samples += layer->channel_count)
            job->squared_error += write_pixel(&encoder, row + x, x, samples);
    }
    job->stream_size = finish_writing(&encoder.writer);
}

// `data` is the file so far, and `samples` the tile's pixels. It is not a public interface.
TXC_API txc_status txc_encode_pixels(const uint8_t *data, size_t size, const uint16_t *samples,
                                     PixelJob *job) {
    Session session = txc_begin(NULL);
    File *file = txc_read_file(&session, (Bytes){data, size});
    if (file)
        encode(&session, file, samples, job);
    return txc_end(&session);
}
