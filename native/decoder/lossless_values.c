// Reads the lists of values, and gives them to the pixel layers.
// Spec: spec/pictures.md "Lists of values".
#include "lossless_values.h"

#include "container_fields.h"

// All that 16 bits can hold.
enum { MAX_VALUES = 1 << 16 };

typedef struct {
    Fields fields;
    Field count, gap;
    uint16_t *list;
    int length;
} Reader;

static void read_list(Reader *reader) {
    Fields *fields = &reader->fields;
    reader->length = txc_read_unsigned(fields, &reader->count, 0, MAX_VALUES);
    reader->list = txc_allocate(fields->session, (uint64_t)reader->length, sizeof(uint16_t));
    for (int i = 0, value = -1, gap = 0; i < reader->length && txc_is_ok(fields->session); i++) {
        value += gap = txc_read_change(fields, &reader->gap, gap, MAX_VALUES);
        txc_require(fields, gap > 0 && value < MAX_VALUES);
        reader->list[i] = (uint16_t)value;
    }
}

static int index_of(Reader *reader, int value) {
    int index = 0;
    while (index < reader->length && reader->list[index] != value)
        index++;
    return txc_require(&reader->fields, index < reader->length) ? index : 0;
}

bool txc_read_values(Session *session, Bytes section, Image *image) {
    Reader reader = {.fields = txc_open_fields(session, section, "the lists of values")};
    for (int i = 0; i < image->pixel_layer_count; i++) {
        PixelLayer *layer = &image->pixel_layers[i];
        for (int c = 0; c < layer->channel_count && !layer->plateau_count; c++) {
            if (txc_read_bits(&reader.fields, 1))
                read_list(&reader);
            if (reader.length && txc_is_ok(session)) {
                layer->lists[c] = reader.list;
                layer->lows[c] = index_of(&reader, layer->lows[c]);
                layer->highs[c] = index_of(&reader, layer->highs[c]);
            }
        }
    }
    return txc_is_ok(session);
}
