// Writes one pixel layer of one tile. It mirrors decoder/lossless_reader.c.
#include "../decoder/container_file.h"
#include "../decoder/lossless_model.h"
#include "field_writer.h"

enum {
    // Four slots for each colour keep probes short.
    PALETTE_SLOT_BITS = PALETTE_BITS + 2,
    PALETTE_SLOTS = 1 << PALETTE_SLOT_BITS,
};

// texcodec/native/encoder.py has the same structure.
typedef struct {
    int32_t layer, tile, mode;
    uint8_t *stream;
    size_t stream_size;
} PixelJob;

typedef struct {
    Writer writer;
    PixelModel *model;
    const PixelJob *job;
    uint16_t slots[PALETTE_SLOTS]; // One more than each palette colour's index, by its hash.
} Encoder;

static void write_modelled_bit(Writer *writer, BitModel *bit_model, bool bit) {
    write_bit_with(writer, zero_probability(bit_model), bit);
    update_bit_model(bit_model, bit);
}

// Returns the colour's slot, or the empty one where it would go.
static uint16_t *slot_of(Encoder *encoder, Colour colour) {
    size_t slot = (size_t)(colour * 0x9E3779B97F4A7C15u >> (64 - PALETTE_SLOT_BITS));
    while (encoder->slots[slot] &&
           encoder->model->memory.palette[encoder->slots[slot] - 1] != colour)
        slot = (slot + 1) % PALETTE_SLOTS;
    return &encoder->slots[slot];
}

static bool write_known(Encoder *encoder, const Colour *pixel, int x, Colour wanted) {
    PixelModel *model = encoder->model;
    BitModel *flat = flat_area_model(model, pixel);
    if (flat)
        write_modelled_bit(&encoder->writer, flat, pixel[-1] != wanted);
    if (flat && pixel[-1] == wanted)
        return true;
    Candidate candidates[CANDIDATE_KINDS];
    for (int i = 0, count = txc_list_candidates(model, pixel, x, candidates); i < count; i++) {
        if (!(flat && candidates[i].colour == pixel[-1]))
            write_modelled_bit(&encoder->writer, candidates[i].bit_model,
                               candidates[i].colour != wanted);
        if (candidates[i].colour == wanted)
            return true;
    }
    if (encoder->job->mode != WITH_PALETTE)
        return false;
    int index = *slot_of(encoder, wanted) - 1;
    write_modelled_bit(&encoder->writer, &model->memory.in_palette[history_at(model, x)],
                       index < 0);
    for (int bit = PALETTE_BITS - 1; index >= 0 && bit >= 0; bit--)
        write_modelled_bit(&encoder->writer,
                           &model->memory.palette_tree[(PALETTE_SIZE + index) >> (bit + 1)],
                           index >> bit & 1);
    return index >= 0;
}

static int index_for(int prediction, int wanted) {
    int error = (wanted - nearest_value(prediction)) * rounding_direction(prediction);
    return error > 0 ? 2 * error - 1 : -2 * error;
}

static void write_literal(Encoder *encoder, const Colour *pixel, int x, Colour wanted) {
    PixelModel *model = encoder->model;
    Inputs inputs[4];
    for (int c = 0, hint = 0; c < model->layer->channel_count; c++) {
        gather_inputs(model, pixel, c, &inputs[c]);
        int prediction = predict_channel(model->layer, inputs, c),
            around = errors_around(model, x, c);
        int value = channel_of(wanted, c), index = index_for(prediction, value);
        ErrorTable *table = error_table(model, c, around, hint);
        write_index(&encoder->writer, table->cdf, index);
        hint = record_error(model, table, x, c, around, index);
        inputs[c].differences[PIXEL_INPUTS - 1] = value - inputs[c].above;
    }
}

static void write_pixel(Encoder *encoder, Colour *pixel, int x, const uint16_t *samples) {
    PixelModel *model = encoder->model;
    PixelMode mode = (PixelMode)encoder->job->mode;
    Colour wanted = 0;
    for (int c = 0; c < model->layer->channel_count; c++)
        wanted |= (Colour)samples[c] << 16 * c;
    bool is_literal = mode == LITERALS_ONLY || !write_known(encoder, pixel, x, wanted);
    if (is_literal)
        write_literal(encoder, pixel, x, wanted);
    *pixel = wanted;
    if (is_literal && mode == WITH_PALETTE && model->memory.palette_count < PALETTE_SIZE) {
        add_to_palette(&model->memory, *pixel);
        *slot_of(encoder, *pixel) = (uint16_t)model->memory.palette_count;
    }
    if (mode != LITERALS_ONLY)
        finish_pixel(model, pixel, x, is_literal);
}

static void encode(Session *session, const File *file, const uint16_t *samples, PixelJob *job) {
    const PixelLayer *layer = &file->image.pixel_layers[job->layer];
    Rect rect = txc_tile_rect(file->detail, job->tile);
    Encoder encoder = {
        start_writing(job->stream), txc_allocate_pixel_model(session, rect.size), job, {0}};
    if (!txc_is_ok(session))
        return;
    write_unsigned(&encoder.writer, &(Field){0}, job->mode);
    txc_begin_pixels(encoder.model, layer, (PixelMode)job->mode, rect.size[ACROSS]);
    for (int y = 0; y < rect.size[DOWN]; y++) {
        Colour *row = txc_begin_pixel_row(encoder.model, y);
        for (int x = 0; x < rect.size[ACROSS]; x++, samples += layer->channel_count)
            write_pixel(&encoder, row + x, x, samples);
    }
    job->stream_size = finish_writing(&encoder.writer);
}

// Encodes the layer and tile that `job` names. `data` is the file so far, and `samples` the tile's
// pixels. It is not a public interface.
TXC_API txc_status txc_encode_pixels(const uint8_t *data, size_t size, const uint16_t *samples,
                                     PixelJob *job) {
    Session session = txc_begin(NULL);
    File *file = txc_read_file(&session, (Bytes){data, size});
    if (file)
        encode(&session, file, samples, job);
    return txc_end(&session);
}
